"""Measure ``auto`` for cliques and stable sets on graphs that are too large for the peers.

    CUTSCOPE_DATA=... python -m tests.benchmarks.clique [million] [maps]

Everything has one thread, and each run on a million edges has a process of its own.
"""

import argparse

import numpy as np

from cutscope.engine.graph.graph import Graph, distinct_edges
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.processes import in_own_process, peak_memory
from tests.benchmarks.suites import header, row, run_suites

MAPS = (
    "krems.osm.gz",
    "nyc-midtown.overpass.json",
    "nyc-lower-manhattan.graphml",
    "campinas-barao-geraldo.graphml",
    "sao-paulo-centre.osm.pbf",
    "campo-grande.osm.gz",
)


def of_pairs(nodes, pairs):
    return Graph.from_edges(nodes, pairs[distinct_edges(pairs)[:1_000_000]])


def sparse(nodes, exponent=None, planted=0):
    """Draw a million edges, with degrees that are even or follow a power law."""
    random = np.random.default_rng(0)
    shares = np.arange(1.0, nodes + 1) ** (1 / (1 - exponent) if exponent else 0)
    drawn = random.choice(nodes, (1_300_000, 2), p=shares / shares.sum())
    clique = random.permutation(nodes)[np.argwhere(~np.tri(planted, dtype=bool))]
    return of_pairs(nodes, np.vstack((clique, drawn)))


MILLION = {
    "Uniform, 200,000 nodes": ("clique", 200_000),
    "Uniform, 10,000 nodes": ("clique", 10_000),
    "Power law": ("clique", 200_000, 2.2),
    "Planted clique of 30": ("clique", 100_000, None, 30),
    "Uniform, 1,000,000 nodes": ("stable-set", 1_000_000),
    "Power law, 200,000 nodes": ("stable-set", 200_000, 2.2),
    "Uniform, irreducible": ("stable-set", 200_000),
}


def request_for(graph, problem, seconds, **values):
    return make_request(graph, problem, values, settings=RunSettings(seconds, 0, 1))


def cell(value, bound, seconds):
    if bound < value + 0.999:
        return f"**{seconds:.2f} s**" if seconds >= 0.01 else "**under 0.01 s**"
    return f"{value:,.0f} to {int(bound + 1e-6):,}" if bound < 1e19 else "no bound"


def ours(request):
    result = solve(request)
    return result.value, result.bound, result.seconds


def run_million(problem, *shape):
    outcome = ours(request_for(sparse(*shape), problem, 10))
    return f"{outcome[0]:,.0f}", cell(*outcome), f"{outcome[2]:.2f} s", peak_memory()


def million(_arguments):
    header("A million edges, 10 s", "Problem", "Best", "Proof or range", "Time", "Peak memory")
    for name, (problem, *shape) in MILLION.items():
        row(name, problem, *in_own_process(None, "cutscope", run_million, problem, *shape)[:-1])


def maps(arguments):
    header("Stable sets of streets, 10 s", "Nodes", "Edges", "Counted", "Weighted")
    for name in MAPS:
        graph = load(arguments.data / "maps" / name, InputOptions()).graph
        requests = (request_for(graph, "stable-set", 10, weighted=way) for way in (False, True))
        cells = (cell(*ours(request)) for request in requests)
        row(name.split(".")[0], f"{graph.node_count:,}", f"{graph.edge_count:,}", *cells)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    run_suites(parser, (million, maps), (maps,))


if __name__ == "__main__":
    main()
