"""Measure districting under rules, and rebalancing, beside the plain solver on city maps.

    CUTSCOPE_DATA=... python -m tests.benchmarks.rules [rules] [rebalancing]

A stale plan is one that was made with a tolerance of 10%. Moves are counted here, from the labels.
"""

import argparse

import numpy as np

from cutscope.engine.graph.districts import matched_numbers
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.suites import header, row, run_suites
from tests.engine.problems.partition.rule_cases import with_rules

MAPS = (
    ("Chicago", "chicago-logan-square.osm", "chicago-aggravated-assaults.csv.gz", 6),
    ("São Paulo", "sao-paulo-centre.osm.pbf", "sao-paulo-crashes-2014.csv.gz", 10),
    ("Campo Grande", "campo-grande.osm.gz", None, 12),
)


def city_maps(arguments):
    folder = arguments.data / "maps"
    for name, streets, incidents, k in MAPS:
        options = InputOptions(incidents=incidents and folder / "incidents" / incidents)
        yield f"{name}, k = {k}", load(folder / streets, options).graph, k


def solved(graph, arguments, seed_offset=0, **values):
    settings = RunSettings(10.0, arguments.seed + seed_offset, arguments.threads)
    return solve(make_request(graph, "partition", values, settings=settings))


def labels(result):
    return result.incumbent.solution.nodes


def cut(result):
    return result.incumbent.evaluation.blemish if result.incumbent else ""


def rules(arguments):
    header("Map", "Rules", "Seconds", "Status", "Below the bound", "Cut")
    for name, graph, k in city_maps(arguments):
        random, n = np.random.default_rng(1), graph.node_count
        plan = labels(solved(graph, arguments, k=k, tolerance=0.05))
        centres = graph.positions[random.choice(n, 5)]
        areas = [np.argsort(np.hypot(*(graph.positions - at).T))[: n // k // 4] for at in centres]
        cases = {
            "none": {},
            "4 stations": {"station": dict(zip(random.permutation(n), range(1, 5), strict=False))},
            "an area pinned": {"pin": dict.fromkeys(areas[0], 1)},
            "25 pins from a plan": {"pin": {node: plan[node] for node in random.choice(n, 25)}},
            "5 areas together": {
                "together": {node: index for index, area in enumerate(areas, 1) for node in area}
            },
            "a district locked": {"lock": np.where(plan == 1, 1, 0)},
        }
        for case, columns in cases.items():
            result = solved(with_rules(graph, **columns), arguments, k=k)
            gap = f"{100 * (1 - result.value / result.bound):.2g}%" if result.incumbent else ""
            row(
                name * (case == "none"),
                case,
                f"{result.seconds:.2f}",
                result.status,
                gap,
                cut(result),
            )


def rebalancing(arguments):
    header("Map", "Stale plan is off by", "To 2% by", "Seconds", "Nodes moved", "Bound", "Cut")
    for name, graph, k in city_maps(arguments):
        plan = labels(solved(graph, arguments, k=k, tolerance=0.1))
        loads = np.bincount(plan, graph.node_weights)[1:]
        lead = name, f"{abs(loads / loads.mean() - 1).max():.1%}"
        for offset in range(3):  # the first shares the stale plan's seed, and often its layout
            fresh = solved(graph, arguments, offset, k=k, tolerance=0.02)
            moved = np.count_nonzero(matched_numbers(labels(fresh), plan)[labels(fresh)] != plan)
            way = f"a fresh solve, seed {arguments.seed + offset}"
            row(*lead, way, f"{fresh.seconds:.2f}", moved, "", cut(fresh))
            lead = "", ""
        stale = with_rules(graph, plan=plan)
        least = solved(stale, arguments, k=k, tolerance=0.02, objective="least-change")
        moved = np.count_nonzero(labels(least) != plan)
        row("", "", "least-change", f"{least.seconds:.2f}", moved, least.bound, cut(least))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=2)
    run_suites(parser, (rules, rebalancing), (rules, rebalancing))


if __name__ == "__main__":
    main()
