"""Measure ``p-median`` on graphs that are too large for the peers.

CUTSCOPE_DATA=... python -m tests.benchmarks.p_median [siblings] [city]
"""

import argparse
import statistics

from cutscope.engine.loading import InputOptions, load
from cutscope.engine.solving.events import Bound, Incumbent
from tests.benchmarks.processes import in_own_process, peak_memory
from tests.benchmarks.suites import header, row, run_suites
from tests.engine.problems.p_median.instances import like_or_library, solved

SIBLINGS = ((400, 10), (400, 133), (600, 5), (600, 60), *((900, p) for p in (5, 10, 20, 90, 200)))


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
    parser.add_argument("--city-seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3, help="graphs of each size")
    run_suites(parser, (siblings, city), (city,))


if __name__ == "__main__":
    main()
