"""Measure ``boxqp`` on dense instances, and its relaxations against the published table.

CUTSCOPE_DATA=... python -m tests.benchmarks.boxqp [siblings] [bounds] [extended]
"""

import argparse
import csv
from pathlib import Path

from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.suites import header, row, run_suites

SECONDS = 120
SIBLINGS = ((40, 100), (50, 100), (60, 100), (80, 75), (100, 100), (125, 25), (125, 50), (125, 75))
RELAXATIONS = {
    "z_lp": ("mccormick", {}),
    "z_qp": ("convex", {}),
    "z_lp_oddcycle": ("odd-cycles", {}),
    "z_qp_oddcycle": ("odd-cycles", {"convex": True}),
}


def public_instances(arguments):
    """Yield the name and graph of each file."""
    with (arguments.data / "optima.csv").open() as stream:
        for line in csv.DictReader(stream):
            name = Path(line["file"]).stem
            if line["problem"] == "boxqp" and (not arguments.only or name in arguments.only):
                yield name, load(arguments.data / line["file"]).graph


def request_for(graph, seconds, method="auto", **values):
    return make_request(
        graph, "boxqp", values, method_id=method, settings=RunSettings(seconds, 0, 1)
    )


def siblings(_arguments):
    header("Variables", "Density", "Status", "Time")
    for n, density in SIBLINGS:
        graph = generate("spar", {"nodes": n, "density": density / 100}, 1)
        result = solve(request_for(graph, SECONDS))
        row(n, f"{density}%", result.status, f"{result.seconds:.2f} s")


def bounds(arguments):
    with (arguments.data.parent / "specs/tables/perscheid-boxqp.csv").open() as stream:
        published = {line["instance"]: line for line in csv.DictReader(stream)}
    header("Instance", "LP", "QP", "LP + cycles", "QP + cycles", "Largest difference")
    for name, graph in public_instances(arguments):
        cells, differences = [], []
        for key, (method, values) in RELAXATIONS.items():
            result = solve(request_for(graph, SECONDS, method, **values))
            cells.append(f"{result.bound:,.2f} in {result.seconds:.2f} s")
            if published[name][key]:
                differences.append(abs(result.bound + float(published[name][key])))
        row(name, *cells, f"{max(differences):.3f}")
        assert max(differences) <= 0.01, "A bound differs from the table."


def extended(arguments):
    header("Instance", "Method", "Rows", "Bound", "Time", "Bound by cuts", "Their time")
    for name, graph in public_instances(arguments):
        for method in ("extended", "extended-full") * (graph.node_count <= 30):
            result = solve(request_for(graph, SECONDS, method))
            found = {finding.key: finding.text for finding in result.findings}
            keys = "formulation_seconds", "cutting_plane_value", "cutting_plane_seconds"
            bound = f"{result.bound:,.2f}" if result.bound else "none"
            row(name, f"`{method}`", found["rows"], bound, *(found.get(key, "") for key in keys))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", metavar="NAME", help="of the public instances")
    run_suites(parser, (siblings, bounds, extended), (bounds, extended))


if __name__ == "__main__":
    main()
