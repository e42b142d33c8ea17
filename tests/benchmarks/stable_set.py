"""The relaxations of the stable set polytope on random graphs, beside Perscheid's findings.

python -m tests.benchmarks.stable_set [gaps] [formulations] [wheels]
"""

import argparse
from statistics import mean

from cutscope.engine.graph.generators import generate
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.suites import header, row, run_suites

#: The mean gaps of the edge and the cycle relaxation in percent (Perscheid 2020, tables 4.1-4.3).
PUBLISHED = {
    (50, 0.05): (0.83, 0.03),
    (50, 0.1): (15.09, 0.61),
    (50, 0.2): (40.24, 12.58),
    (100, 0.05): (14.35, 0.97),
    (100, 0.1): (38.82, 13.41),
    (100, 0.15): (51.96, 28.04),
}


def solved(graph, method, **values):
    settings = RunSettings(time_limit=120, threads=1)
    return solve(make_request(graph, "stable-set", values, method_id=method, settings=settings))


def drawn(nodes, density, count):
    return [generate("gnp", {"nodes": nodes, "density": density}, seed) for seed in range(count)]


def gaps(arguments):
    header("Nodes", "Density", "Edge gap", "Thesis", "Cycle gap", "Thesis")
    for (nodes, density), published in PUBLISHED.items():
        graphs = drawn(nodes, density, arguments.samples)
        optima, cells = [solved(graph, "auto").value for graph in graphs], []
        for method, printed in zip(("edge-lp", "cycle-lp"), published, strict=True):
            shares = (a / solved(g, method).bound for g, a in zip(graphs, optima, strict=True))
            cells += [f"{100 * (1 - mean(shares)):.1f}%", f"{printed:.1f}%"]
        row(nodes, f"{density:.0%}", *cells)


def _compared(graphs, setups):
    header("Method", "Settings", "Rows", "Seconds", "Mean bound")
    for method, values in setups:
        results = [solved(graph, method, **values) for graph in graphs]
        rows = mean(result.as_json()["details"].get("rows", 0) for result in results)
        settings = ", ".join(f"{key}={own}" for key, own in values.items() if key != "compare")
        seconds, bound = (mean(getattr(r, key) for r in results) for key in ("seconds", "bound"))
        row(method, settings, f"{rows:,.0f}" if rows else "", f"{seconds:.3f}", f"{bound:.5f}")


def formulations(_arguments):
    alone = {"compare": False}
    extended = [(f"cycle-ef{end}", alone) for end in ("-direct", "-yannakakis", "")]
    by_simplex = "cycle-ef", alone | {"algorithm": "simplex"}
    _compared(drawn(50, 0.1, 3), [("cycle-lp", {}), *extended, by_simplex])


def wheels(_arguments):
    separators = [("wheel-lp", {"separator": name}) for name in ("cheng-cunningham", "de-vries")]
    _compared(drawn(50, 0.2, 3), separators)
    print()
    extended = [(method, {"compare": False}) for method in ("wheel-ef", "wheel-ef-dense")]
    _compared(drawn(8, 0.6, 3), [*separators, *extended])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=100, help="graphs for each mean gap")
    run_suites(parser, (gaps, formulations, wheels), ())
