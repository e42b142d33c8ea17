"""The most imbalanced orientation: auto beside MIP1 and MIP2 in HiGHS, and CP-SAT, on one thread.

python -m tests.benchmarks.orientation [sparse] [tight] [streets] [relaxations]

A cell gives the seconds to a proof, or else the value and the bound that were reached.
"""

import argparse
from importlib.util import find_spec
from itertools import product

import networkx as nx
import numpy as np

from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import load
from cutscope.engine.problems.orientation.models import mip1_size, mip2_size
from cutscope.engine.problems.orientation.problem import degrees_of, orientation_of
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.orientation_peers import by_cp_sat
from tests.benchmarks.processes import in_own_process
from tests.benchmarks.suites import header, row, run_suites

#: What a peer may take beyond its limit, to build its model and to notice the time.
GRACE_SECONDS = 4
SWITCHES = tuple(product((False, True), repeat=2))


def solved(graph, method, seconds, **values):
    settings = RunSettings(time_limit=seconds, threads=1)
    return solve(make_request(graph, "orientation", values, method_id=method, settings=settings))


def by_model(graph, method, seconds):
    result = solved(graph, method, seconds)
    return result.value, result.bound, result.seconds


def cell(value, bound, seconds):
    return f"{seconds:.3f} s" if value == bound else f"{value:.0f} ≤ {bound:.0f}"


def peer_cells(graph, seconds):
    for method, size in (("mip1", mip1_size), ("mip2", mip2_size)):
        if size(graph).objection(""):
            yield "too large"
            continue
        answer = in_own_process(seconds + GRACE_SECONDS, __name__, by_model, graph, method, seconds)
        yield cell(*answer[:3]) if answer else "no answer"
    if not find_spec("ortools"):
        yield "not installed"
        return
    module = "ortools.sat.python.cp_model"
    answer = in_own_process(seconds + GRACE_SECONDS, module, by_cp_sat, graph, seconds)
    if answer and answer[0] is not None:
        yield cell(np.abs(orientation_of(graph, answer[0]).nodes).min(), *answer[1:])
    else:
        yield "no answer"


def compare(graphs, arguments):
    header("Graph", "Nodes", "Edges", "δ", "Value", "auto", "MIP1", "MIP2", "CP-SAT")
    for name, graph in graphs.items():
        value, *rest = by_model(graph, "auto", arguments.seconds)
        sizes = f"{graph.node_count:,}", f"{graph.edge_count:,}", degrees_of(graph).min()
        peers = peer_cells(graph, arguments.peer_seconds)
        row(name, *sizes, f"{value:.0f}", cell(value, *rest), *peers)


def from_network(network):
    network = nx.convert_node_labels_to_integers(network)
    return Graph.from_edges(len(network), list(network.edges))


def sparse(arguments):
    cases = [(kind, 1000, seed) for kind in ("random", "gnm") for seed in (0, 2)]
    graphs = {
        f"{kind}, seed {seed}": generate(kind, {"nodes": n, "edges": 6 * n}, seed)
        for kind, n, seed in [*cases, ("random", 3750, 1)]
    }
    compare(graphs, arguments)


def tight(arguments):
    graphs = {
        "triangulation": generate("triangulation", {"nodes": 1000}, 0),
        "12-regular": from_network(nx.random_regular_graph(12, 1000, 0)),
        "12-regular, large": from_network(nx.random_regular_graph(12, 3750, 0)),
        "gnp 0.5": generate("gnp", {"nodes": 100, "density": 0.5}, 0),
        "gnp 0.3": generate("gnp", {"nodes": 300, "density": 0.3}, 0),
    }
    compare(graphs, arguments)


def streets(arguments):
    graph = load(arguments.data / "maps" / "sao-paulo-centre.osm.pbf").graph
    loops = from_network(nx.k_core(nx.Graph(graph.edges.tolist()), 2))
    compare({"São Paulo": graph, "São Paulo, no dead ends": loops}, arguments)


def relaxations(arguments):
    header("Graph", "MIP1", "MIP2", "Thresholds", "Cliques", "Both", "Value")
    for density in (0.5, 0.7, 0.9):
        graph, seconds = generate("gnp", {"nodes": 15, "density": density}, 0), arguments.seconds
        families = ({"thresholds": one, "cliques": two} for two, one in SWITCHES)
        results = [solved(graph, "mip1-lp", seconds)]
        results += [solved(graph, "mip2-lp", seconds, **own) for own in families]
        bounds = (f"{result.bound:.3f}" for result in results)
        row(f"gnp {density}, 15 nodes", *bounds, f"{solved(graph, 'auto', seconds).value:.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=6, help="the time limit of auto")
    parser.add_argument("--peer-seconds", type=float, default=5, help="that of the others")
    run_suites(parser, (sparse, tight, streets, relaxations), (streets,))
