"""Measure ``p-median`` beside the textbook model in HiGHS, CP-SAT, SCIP and spopt.

    CUTSCOPE_DATA=... python -m tests.benchmarks.p_median [proofs] [siblings] [city]

Each peer runs in a process of its own, which is killed if it overstays its limit. Its time includes
building the model, but neither its imports nor the shortest paths; ours includes the paths.
"""

import argparse
import csv
import statistics
from pathlib import Path

from scipy.sparse.csgraph import dijkstra

from cutscope.engine.loading import InputOptions, load
from cutscope.engine.problems.p_median.region import region_of
from cutscope.engine.solving.events import Bound, Incumbent
from tests.benchmarks import p_median_peers as peers
from tests.benchmarks.processes import in_own_process, peak_memory
from tests.benchmarks.suites import header, row, run_suites
from tests.engine.problems.p_median.instances import like_or_library, solved

PEERS = {
    "HiGHS": (peers.highs, "highspy"),
    "CP-SAT": (peers.cp_sat, "ortools.sat.python.cp_model"),
    "SCIP": (peers.scip, "pyscipopt"),
    "spopt": (peers.spopt, "spopt.locate"),
}
#: A peer's own clock starts after its model is built, and some look at it seldom.
GRACE_SECONDS = 8
SIBLINGS = ((400, 10), (400, 133), (600, 5), (600, 60), *((900, p) for p in (5, 10, 20, 90, 200)))


def cell(value, bound, seconds):
    if bound is None or abs(bound) > 1e19:
        return "no bound"
    if value - bound < 0.999:
        return f"**{seconds:.2f} s**"
    return f"{float(f'{100 * (value - bound) / value:.2g}'):g}%"


def peer_cell(name, costs, p, known, arguments):
    (function, module), seconds = PEERS[name], arguments.peer_seconds
    found = in_own_process(
        seconds + GRACE_SECONDS, module, function, costs, p, seconds, arguments.threads
    )
    if found is None or found[0] is None or len(found[0]) != p:
        return "killed" if found is None else "no plan"
    value = costs[:, found[0]].min(axis=1).sum()
    assert value >= known, "A peer has beaten the optimum."
    return cell(value, *found[1:])


def proofs(arguments):
    with (arguments.data / "optima.csv").open() as stream:
        lines = [line for line in csv.DictReader(stream) if line["problem"] == "p-median"]
    header("Instance", "Nodes", "p", "Cutscope", *PEERS)
    for line in sorted(lines, key=lambda line: (len(line["file"]), line["file"])):
        if arguments.only and Path(line["file"]).stem not in arguments.only:
            continue
        dataset, known = load(arguments.data / line["file"]), float(line["value"])
        result, p = solved(dataset.graph, **dataset.defaults), dataset.defaults["p"]
        assert result.bound <= known <= result.value, "The bound or the value is wrong."
        costs = dijkstra(region_of(result.request.instance).matrix())
        cells = [peer_cell(name, costs, p, known, arguments) for name in PEERS]
        own = cell(result.value, result.bound, result.seconds)
        row(Path(line["file"]).stem, dataset.graph.node_count, p, own, *cells)


def siblings(arguments):
    header("Nodes", "p", "Proved in 30 s", "Median", "Slowest")
    for n, p in SIBLINGS:
        graphs = (like_or_library(n, seed) for seed in range(arguments.seeds))
        results = [solved(graph, seconds=30, p=p) for graph in graphs]
        proved = sum(result.status == "optimal" for result in results)
        times = (f"{f(one.seconds for one in results):.2f} s" for f in (statistics.median, max))
        row(n, p, f"{proved} of {len(results)}", *times)


def _place_stations(maps, p, seconds):
    incidents = maps / "incidents" / "sao-paulo-crashes-2014.csv.gz"
    graph = load(maps / "sao-paulo-centre.osm.pbf", InputOptions(incidents=incidents)).graph
    latest, near = {}, []

    def listen(event):
        if isinstance(event, Bound | Incumbent):
            latest[type(event)] = event.value
            if len(latest) == 2 and latest[Incumbent] <= 1.01 * latest[Bound]:
                near.append(event.seconds)

    result = solved(graph, listener=listen, seconds=seconds, p=p)
    return (
        f"{graph.node_count:,}",
        result.incumbent.summary.figures[0].text,
        f"{near[0]:.1f} s" if near else "never",
        "proved" if result.status == "optimal" else f"{1 - result.bound / result.value:.3%}",
        f"{result.seconds:.1f} s",
        peak_memory(),
    )


def city(arguments):
    header("São Paulo, p", "Nodes", "Mean distance", "Within 1%", "Gap", "Time", "Peak memory")
    for p in (3, 10, 50):
        task = _place_stations, arguments.data / "maps", p, arguments.city_seconds
        row(p, *in_own_process(None, "cutscope", *task)[:-1])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-seconds", type=float, default=30, help="each peer's limit")
    parser.add_argument("--city-seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3, help="graphs of each size")
    parser.add_argument("--threads", type=int, default=2, help="of the peers; auto uses one")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="of the public instances")
    run_suites(parser, (proofs, siblings, city), (proofs, city))


if __name__ == "__main__":
    main()
