"""Measure the schemes on network design and multicommodity flow, beside the arc-flow LP in HiGHS.

    python -m tests.benchmarks.networks [design] [thesis] [flow]

A cell has the processor time and the rounds of a run that is proved optimal, or else its gap.
"""

import argparse
import time

from cutscope.engine.errors import InputError
from cutscope.engine.solving import registry
from tests.benchmarks.suites import header, row, run_suites
from tests.engine.problems.networks.instances import DESIGN, FLOW, random_network, solved

SCHEMES = {
    "Classical": {"scheme": "classical"},
    **{f"In/Out {a}": {"scheme": "in-out", "alpha": a} for a in (0.95, 0.8, 0.5, 0.2)},
    **{f"{count} points": {"scheme": "multiple-points", "points": count} for count in (3, 20)},
}
#: Nodes, edges, demands and, for a design, failure states.
DESIGNS = (12, 30, 20, 10), (20, 50, 30, 15)
LARGE_DESIGNS = (25, 80, 50, 15), (40, 200, 110, 30)
FLOWS = (40, 200, 110), (100, 400, 1000), (300, 1200, 2000)


class Contest:
    """Runs methods on one instance, and holds each one's value against the others' bounds."""

    def __init__(self, problem, size, seconds):
        self._problem, self._seconds, self._results = problem, seconds, []
        self._graph = random_network(*size[:2], seed=0)
        self._values = dict(zip(("demand_count", "state_count"), size[2:], strict=False))
        if problem == FLOW:  # generated once, and not within every run
            found = solved(self._graph, FLOW, **self._values).as_json()["details"]
            self._values["capacity"] = str(found["capacity"])

    def cell(self, method, **values):
        registry.find_method(self._problem, method).prepare()
        began, values = time.process_time(), self._values | values
        try:
            result = solved(self._graph, self._problem, method, seconds=self._seconds, **values)
        except InputError:
            return "too large"
        seconds = time.process_time() - began
        if result.value is None:
            return "no solution"
        self._results.append(result)
        bound = max(own.bound for own in self._results)
        assert bound <= (1 + 1e-7) * min(own.value for own in self._results), "A bound is wrong."
        figures = {figure.key: figure.value for figure in result.findings}
        rounds = figures.get("rounds") or (result.effort and result.effort.rounds)
        gap = float(f"{100 * (1 - result.bound / result.value):.2g}")
        text = f"{seconds:.2f} s" if result.status == "optimal" else f"{gap:g}%"
        return f"{text} ({rounds:,})" if rounds else text


def table(problem, sizes, seconds, named):
    """Print a row for each method, and a column for each size."""
    contests = [Contest(problem, size, seconds) for size in sizes]
    header("Method", *(" / ".join(f"{count:,}" for count in size) for size in sizes))
    methods = {"`auto`": ("auto", {}), "Arc-flow LP, interior point": ("arc-flow", {})}
    for name, (method, values) in (methods | named).items():
        row(name, *(contest.cell(method, **values) for contest in contests))


def metric(oracles, names):
    return {
        f"{name}, {oracle}": ("metric", {"oracle": oracle, **SCHEMES[name]})
        for oracle in oracles
        for name in names
    }


def design(arguments):
    table(DESIGN, DESIGNS, arguments.peer_seconds / 2, metric(("strong", "weak"), SCHEMES))
    print(
        "\nNeto (2019): α near 0.8 is robust, α below 0.5 slows a strong oracle, and a weak oracle "
        "with α < 1 more than halved some times."
    )


def thesis(arguments):
    named = metric(["strong"], ["Classical", "In/Out 0.8", "20 points"])
    table(DESIGN, LARGE_DESIGNS, arguments.peer_seconds, named)
    print("\nNeto (2019): at 40 / 200 / 110 / 30, using all points divided the rounds by over 6.")


def flow(arguments):
    named = {"Arc-flow LP, simplex": ("arc-flow", {"algorithm": "simplex"})}
    named |= {name: ("columns", values) for name, values in SCHEMES.items()}
    table(FLOW, FLOWS, arguments.peer_seconds, named)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-seconds", type=float, default=12, help="half of it in design")
    run_suites(parser, [design, thesis, flow], [])
