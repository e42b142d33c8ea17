"""The cutting-plane schemes on random LPs, beside the full LP in HiGHS and Neto's findings.

python -m tests.benchmarks.linear_program [schemes] [largest] [whole]
"""

import argparse
import time
from statistics import mean

from highspy import Highs, HighsModelStatus

from cutscope.engine.graph.generators import generate
from cutscope.engine.problems.linear_program.problem import program_of
from cutscope.engine.search.compact import load_model
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.suites import header, row, run_suites

#: What Neto (2019, sections 1.2.3 and 1.3.4) reports, on random LPs whose law is not given.
PUBLISHED = {
    ("in-out", 0.3): "slower than classical",
    ("in-out", 0.8): "robust; often faster",
    ("in-out", 0.99): "often faster",
    ("multiple-points", 20): "under half the time on the largest",
    ("multiple-points", 50): "under 1/6 of the rounds at 600 × 10,000",
}
IN_OUT = [("in-out", {"alpha": alpha}) for alpha in (0.1, 0.3, 0.5, 0.8, 0.99)]
POINTS = [("multiple-points", {"points": points}) for points in (5, 20, 50, 0)]


def drawn(variables, constraints, count):
    size = {"variables": variables, "constraints": constraints}
    return [generate("linear-program", size, seed) for seed in range(count)]


def solved(graph, seconds, method="auto", **values):
    settings = RunSettings(time_limit=seconds, threads=1)
    return solve(make_request(graph, "linear-program", values, method_id=method, settings=settings))


def full_lp(graph, solver, seconds):
    """Return the time that HiGHS takes for all rows at once, and its value if it finishes."""
    model, highs = program_of(make_request(graph, "linear-program", {}).instance).model, Highs()
    settings = {"output_flag": False, "threads": 1, "solver": solver, "time_limit": seconds}
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    began = time.perf_counter()
    with own_scheduler():
        load_model(highs, model, 1.0)
        highs.run()
    is_solved = highs.getModelStatus() == HighsModelStatus.kOptimal
    return time.perf_counter() - began, highs.getObjectiveValue() if is_solved else None


def _compared(graphs, setups, seconds):
    header("Method", "Settings", "Rounds", "Cuts", "Seconds", "Mean optimum", "Thesis")
    for solver in ("simplex", "ipm"):
        times, values = zip(*(full_lp(graph, solver, seconds) for graph in graphs), strict=True)
        value = "unsolved" if None in values else f"{mean(values):.6f}"
        row("HiGHS, full LP", solver, "", "", f"{mean(times):.2f}", value, "")
    for method, values in setups:
        results = [solved(graph, seconds, method, **values) for graph in graphs]
        is_solved = all(result.status == "optimal" for result in results)
        efforts = [result.effort for result in results if result.effort]
        row(
            method,
            ", ".join(f"{key}={own}" for key, own in values.items()),
            f"{mean(effort.rounds for effort in efforts):,.0f}" if efforts else "",
            f"{mean(sum(effort.cuts.values()) for effort in efforts):,.0f}" if efforts else "",
            f"{mean(result.seconds for result in results):.2f}",
            f"{mean(result.value for result in results):.6f}" if is_solved else "unsolved",
            PUBLISHED.get((method, next(iter(values.values()), None)), ""),
        )


def schemes(arguments):
    setups = [("classical", {}), *IN_OUT, *POINTS]
    weak = [(method, values | {"oracle": "first"}) for method, values in setups[:-2]]
    print("100 variables, 3,000 constraints\n")
    graphs = drawn(100, 3000, arguments.samples)
    _compared(graphs, [("auto", {}), *setups, *weak], arguments.peer_seconds)


def largest(arguments):
    print("300 variables, 5,000 constraints\n")
    setups = [("auto", {}), ("classical", {}), IN_OUT[1], IN_OUT[3], *POINTS[1:3]]
    _compared(drawn(300, 5000, 1), setups, arguments.peer_seconds)
    print("\n600 variables, 10,000 constraints\n")
    _compared(drawn(600, 10_000, 1), setups[:1], arguments.peer_seconds)


def whole(arguments):
    header("Integer variables", "Rounds", "Seconds", "Seconds of auto", "Equal optima")
    for variables in (2, 4, 6, 8):
        size = {"variables": variables, "constraints": 2 * variables}
        graphs = [generate("integer-program", size, seed) for seed in range(arguments.samples)]
        exact, auto = (
            [solved(graph, arguments.peer_seconds / 4, method) for graph in graphs]
            for method in ("lexicographic", "auto")
        )
        equal = sum(a.value == b.value for a, b in zip(exact, auto, strict=True))
        times = (f"{mean(result.seconds for result in own):.3f}" for own in (exact, auto))
        rounds = mean(result.effort.rounds for result in exact)
        row(variables, f"{rounds:,.0f}", *times, f"{equal} of {len(graphs)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-seconds", type=float, default=25, help="the limit of each run")
    parser.add_argument("--samples", type=int, default=2, help="programs for each mean")
    run_suites(parser, (schemes, largest, whole), ())
