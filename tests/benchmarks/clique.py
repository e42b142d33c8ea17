"""Measure ``auto`` for cliques and stable sets beside igraph, networkx, CP-SAT, SCIP and HiGHS.

    CUTSCOPE_DATA=... python -m tests.benchmarks.clique [million] [proofs] [siblings] [maps]

Everything has one thread. Each peer, and each run on a million edges, has a process of its own,
which is killed if it overruns. A peer's time includes building its graph or model.
"""

import argparse
import csv
from itertools import combinations
from pathlib import Path

import numpy as np

from cutscope.engine.graph.graph import Graph, distinct_edges
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks import clique_peers as peers
from tests.benchmarks.processes import in_own_process, peak_memory
from tests.benchmarks.suites import header, row, run_suites

PEERS = {
    "igraph": (peers.igraph, "igraph"),
    "networkx": (peers.networkx, "networkx"),
    "CP-SAT": (peers.cp_sat, "ortools.sat.python.cp_model"),
    "SCIP": (peers.scip, "pyscipopt"),
    "HiGHS": (peers.highs, "highspy"),
}
#: The integer programs are not built beyond this.
MOST_ROWS = 2_000_000
GRACE_SECONDS = 1
MAPS = (
    "krems.osm.gz",
    "nyc-midtown.overpass.json",
    "nyc-lower-manhattan.graphml",
    "campinas-barao-geraldo.graphml",
    "sao-paulo-centre.osm.pbf",
    "campo-grande.osm.gz",
)


def of_matrix(is_joined):
    return Graph.from_edges(len(is_joined), np.argwhere(np.triu(is_joined, 1)))


def of_pairs(nodes, pairs):
    return Graph.from_edges(nodes, pairs[distinct_edges(pairs)[:1_000_000]])


def spread(nodes, low, high):
    """Give each node a density from a range, as in the p_hat graphs."""
    random = np.random.default_rng(0)
    own = random.uniform(low, high, nodes)
    return of_matrix(random.random((nodes, nodes)) < (own[:, None] + own) / 2)


def code(words, distance):
    words = np.array(words)
    return of_matrix(np.bitwise_count(words[:, None] ^ words) >= distance)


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


def peer_answer(name, request):
    """Return a peer's checked value, its bound and its time, or else a word on its failure."""
    graph, limit = request.instance.graph, request.settings.time_limit
    peer, library = PEERS[name]
    try:
        found = in_own_process(
            limit + GRACE_SECONDS, library, peer, graph, request.problem_id, limit
        )
    except EOFError:
        return "failed"
    if found is None or found[1] is None:
        return "timed out"
    nodes, bound, seconds = found
    if nodes is None:
        return bound, bound, seconds
    chosen = node_set(graph, np.array(nodes, int))
    return request.problem.check(request.instance, chosen).value, bound, seconds


def compare(instances, arguments):
    header("Instance", "Problem", "Nodes", "Edges", "Best", "Cutscope", *PEERS)
    for name, problem, graph, known in instances:
        if arguments.only and name not in arguments.only:
            continue
        value, bound, seconds = ours(request_for(graph, problem, 60))
        assert known is None or value <= known <= bound, "The answer is wrong."
        request, n = request_for(graph, problem, arguments.peer_seconds), graph.node_count
        rows = n * (n - 1) // 2 - graph.edge_count if problem == "clique" else graph.edge_count
        cells = [cell(value, bound, seconds)]
        for peer in PEERS:
            answer = "too large"
            if rows <= MOST_ROWS or peer in ("igraph", "networkx"):
                answer = peer_answer(peer, request)
            assert isinstance(answer, str) or answer[0] <= bound, f"{peer} beats the bound."
            cells.append(answer if isinstance(answer, str) else cell(*answer))
        row(name, problem, f"{n:,}", f"{graph.edge_count:,}", f"{value:,.0f}", *cells)


def proofs(arguments):
    with (arguments.data / "optima.csv").open() as stream:
        lines = [line for line in csv.DictReader(stream) if line["file"].startswith("clique/")]
    graphs = (load(arguments.data / line["file"], InputOptions()).graph for line in lines)
    instances = (
        (Path(line["file"]).name, line["problem"], graph, int(line["value"]))
        for line, graph in zip(lines, graphs, strict=True)
    )
    compare(instances, arguments)


def siblings(arguments):
    pairs = [(1 << i) + (1 << j) for i, j in combinations(range(16), 2)]
    instances = (
        ("G(500, 0.5)", "clique", spread(500, 0.5, 0.5), None),
        ("G(200, 0.9)", "clique", spread(200, 0.9, 0.9), None),
        ("Like p_hat700-2", "clique", spread(700, 0, 1), None),
        ("hamming10-2", "clique", code(range(1024), 2), 512),
        ("johnson16-2-4", "clique", code(pairs, 4), 8),
        ("G(200, 0.05)", "stable-set", spread(200, 0.05, 0.05), None),
    )
    compare(instances, arguments)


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
    parser.add_argument("--peer-seconds", type=float, default=5, help="each peer's limit")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="of those that the peers get")
    run_suites(parser, (million, proofs, siblings, maps), (proofs, maps))


if __name__ == "__main__":
    main()
