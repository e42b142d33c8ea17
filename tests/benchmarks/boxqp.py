"""Measure ``boxqp`` beside SCIP, and its relaxations against the published table.

    CUTSCOPE_DATA=... python -m tests.benchmarks.boxqp [proofs] [siblings] [bounds] [extended]

SCIP gets the same function and a relative gap of 10⁻⁴, in a process of its own. Cutscope keeps its
default of 10⁻⁶. Both use one thread, and both answers are valued by the problem's checker.
"""

import argparse
import csv
import time
from pathlib import Path

import numpy as np

from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.solving.events import Incumbent
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.processes import in_own_process
from tests.benchmarks.suites import header, row, run_suites

GAP, SECONDS = 1e-4, 120
SIBLINGS = ((40, 100), (50, 100), (60, 100), (80, 75), (100, 100), (125, 25), (125, 50), (125, 75))
RELAXATIONS = {
    "z_lp": ("mccormick", {}),
    "z_qp": ("convex", {}),
    "z_lp_oddcycle": ("odd-cycles", {}),
    "z_qp_oddcycle": ("odd-cycles", {"convex": True}),
}


def public_instances(arguments):
    """Yield the name, graph and optimum of each file."""
    with (arguments.data / "optima.csv").open() as stream:
        for line in csv.DictReader(stream):
            name = Path(line["file"]).stem
            if line["problem"] == "boxqp" and (not arguments.only or name in arguments.only):
                yield name, load(arguments.data / line["file"]).graph, float(line["value"])


def request_for(graph, seconds, method="auto", **values):
    return make_request(
        graph, "boxqp", values, method_id=method, settings=RunSettings(seconds, 0, 1)
    )


def scip(request):
    import pyscipopt

    graph, model = request.instance.graph, pyscipopt.Model()
    model.hideOutput()
    x, value = [model.addVar(ub=1) for _ in graph.ids], model.addVar(lb=None)
    own = zip(x, graph.node_weights.tolist(), graph.node_columns["diagonal"].tolist(), strict=True)
    pairs = zip(graph.edges.tolist(), graph.edge_weights.tolist(), strict=True)
    terms = [c * t + q / 2 * t * t for t, c, q in own] + [q * x[i] * x[j] for (i, j), q in pairs]
    model.addCons(value <= pyscipopt.quicksum(terms))
    model.setObjective(value, "maximize")
    model.setParams({"limits/time": request.settings.time_limit, "limits/gap": GAP})
    started = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - started
    point = np.clip([model.getVal(t) if model.getNSols() else 0.0 for t in x], 0, 1)
    checked = request.problem.check(request.instance, Solution(point))
    return checked.value, model.getDualbound(), seconds


def cell(value, bound, seconds):
    if bound - value <= 1.01 * GAP * abs(value):
        return f"**{seconds:.2f} s**"
    return f"{float(f'{100 * (bound - value) / bound:.2g}'):g}%"


def race(instances, arguments):
    header("Instance", "Optimum", "Found after", "Cutscope", "Nodes", "SCIP", "SCIP's value")
    for name, graph, known in instances:
        events = []
        result = solve(
            request_for(graph, SECONDS), lambda e, to=events: type(e) is Incumbent and to.append(e)
        )
        assert known is None or abs(result.value - known) <= 1e-6 * known, "The value is wrong."
        found = next(event.seconds for event in events if event.value >= result.value * (1 - 1e-6))
        request = request_for(graph, arguments.peer_seconds)
        theirs = in_own_process(None, "pyscipopt", scip, request)[:-1]
        assert theirs[0] <= result.bound * (1 + 1e-12), "The bound is wrong."
        ours, nodes = cell(result.value, result.bound, result.seconds), result.effort.nodes
        values = f"{result.value:,.2f}", f"{theirs[0]:,.2f}"
        row(name, values[0], f"{found:.3f} s", ours, nodes, cell(*theirs), values[1])


def proofs(arguments):
    race(public_instances(arguments), arguments)


def siblings(arguments):
    shapes = (({"nodes": n, "density": d / 100}, f"n = {n}, {d}%") for n, d in SIBLINGS)
    race(((name, generate("spar", shape, 1), None) for shape, name in shapes), arguments)


def bounds(arguments):
    with (arguments.data.parent / "specs/tables/perscheid-boxqp.csv").open() as stream:
        published = {line["instance"]: line for line in csv.DictReader(stream)}
    header("Instance", "LP", "QP", "LP + cycles", "QP + cycles", "Largest difference")
    for name, graph, _ in public_instances(arguments):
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
    for name, graph, _ in public_instances(arguments):
        for method in ("extended", "extended-full") * (graph.node_count <= 30):
            result = solve(request_for(graph, SECONDS, method))
            found = {finding.key: finding.text for finding in result.findings}
            keys = "formulation_seconds", "cutting_plane_value", "cutting_plane_seconds"
            bound = f"{result.bound:,.2f}" if result.bound else "none"
            row(name, f"`{method}`", found["rows"], bound, *(found.get(key, "") for key in keys))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-seconds", type=float, default=30, help="SCIP's limit")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="of the public instances")
    run_suites(parser, (proofs, siblings, bounds, extended), (proofs, bounds, extended))


if __name__ == "__main__":
    main()
