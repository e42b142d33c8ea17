"""The relaxations of the most imbalanced orientation, beside its optimum.

python -m tests.benchmarks.orientation
"""

import argparse
from itertools import product

from cutscope.engine.graph.generators import generate
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.suites import header, row, run_suites

SWITCHES = tuple(product((False, True), repeat=2))


def solved(graph, method, seconds, **values):
    settings = RunSettings(time_limit=seconds, threads=1)
    return solve(make_request(graph, "orientation", values, method_id=method, settings=settings))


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
    parser.add_argument("--seconds", type=float, default=6, help="the limit of each run")
    run_suites(parser, (relaxations,), ())
