"""k-separators by auto, beside the approximations and compact models in CP-SAT and HiGHS.

python -m tests.benchmarks.k_separator [small] [maps] [--seconds S] [--peer-seconds S]

A cell is value / bound (seconds). Everything runs on one thread.
"""

import argparse
from importlib.util import find_spec

from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.k_separator_peers import cp_sat
from tests.benchmarks.processes import in_own_process
from tests.benchmarks.suites import header, row, run_suites

MAPS = (
    ("krems.osm.gz", 10),
    ("chicago-logan-square.osm", 3),
    ("chicago-logan-square.osm", 10),
    ("chicago-logan-square.osm", 50),
    ("nyc-midtown.overpass.json", 10),
    ("sao-paulo-centre.osm.pbf", 10),
    ("campo-grande.osm.gz", 10),
)
SMALL = (
    ("grid", {"rows": 6, "columns": 6}, 5),
    ("random", {"nodes": 40, "edges": 100}, 4),
    ("triangulation", {"nodes": 50}, 6),
)


def cell(value, bound, seconds):
    texts = ("none" if number is None else f"{number:,.0f}" for number in (value, bound))
    return f"{' / '.join(texts)} ({seconds:.2f})"


def ours(graph, k, method, seconds):
    settings = RunSettings(time_limit=seconds, threads=1)
    result = solve(
        make_request(graph, "k-separator", {"k": k}, method_id=method, settings=settings)
    )
    return cell(result.value, result.bound, result.seconds)


def peer(graph, k, seconds):
    if not find_spec("ortools"):
        return "not installed"
    data = graph.node_weights.astype(int).tolist(), graph.edges.tolist(), k, seconds
    answer = in_own_process(seconds + 10, "ortools.sat.python.cp_model", cp_sat, *data)
    return cell(*answer) if answer else "killed"


def compare(cases, methods, arguments):
    header("Graph", "Nodes", "k", "auto", *methods, "CP-SAT")
    for name, graph, k in cases:
        cells = [ours(graph, k, "auto", arguments.seconds)]
        cells += [ours(graph, k, method, arguments.peer_seconds) for method in methods]
        row(name, f"{graph.node_count:,}", k, *cells, peer(graph, k, arguments.peer_seconds))


def small(arguments):
    cases = ((kind, generate(kind, values), k) for kind, values, k in SMALL)
    compare(cases, ("greedy", "primal-dual", "rounding", "cut", "compact", "stable"), arguments)


def maps(arguments):
    cases = ((name, load(arguments.data / "maps" / name).graph, k) for name, k in MAPS)
    compare(cases, ("greedy", "primal-dual"), arguments)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of auto")
    parser.add_argument("--peer-seconds", type=float, default=10, help="that of all others")
    run_suites(parser, (small, maps), (maps,))
