"""Values, bounds and infeasibility under rules, against brute force."""

import random
from contextlib import suppress

import numpy as np
import pytest

from cutscope.engine.graph.districts import Rules
from cutscope.engine.problems.partition import auto
from cutscope.engine.problems.partition.kernels import enumeration
from cutscope.engine.problems.partition.ruled.diagnosis import crossing
from cutscope.engine.problems.partition.ruled.teams import Teams
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.problems.partition.ruled.wording import ConflictError
from tests.engine.problems.partition.oracle import run
from tests.engine.problems.partition.rule_cases import grid, random_case, ruled_plans, with_rules

SEEDS = range(36)
#: Less is better.
COSTS = {
    "max-min": lambda loads: -min(loads),
    "min-max": max,
    "spread": lambda loads: max(loads) - min(loads),
}


@pytest.fixture(autouse=True)
def no_tidying(monkeypatch):
    monkeypatch.setattr(auto, "_tidying_budget", lambda *_: 20_000)


def near(value):
    return pytest.approx(float(value), abs=1e-6, rel=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_and_then_the_balance_of_the_free_districts(seed):
    graph, k, rules = random_case(seed)
    plans = ruled_plans(graph, k, rules)
    for objective, cost in COSTS.items():
        result = run("auto", with_rules(graph, **rules), k=k, objective=objective)
        assert result.status == ("optimal" if plans else "infeasible")
        if not plans:
            return

        def costs(loads, cost=cost):
            free = [load for key, load in loads.items() if key not in rules["lock"].values()]
            return round(cost(loads.values()), 9), cost(free or [0])

        overall, free = min(costs(loads) for _, loads, _ in plans)
        numbers = result.incumbent.solution.nodes.tolist()
        (loads,) = (loads for own, loads, _ in plans if own == numbers)
        assert (result.value, result.bound) == (near(abs(overall)), near(abs(overall)))
        assert float(costs(loads)[1]) == near(free)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tolerance_is_met_or_proved_impossible(seed):
    graph, k, rules = random_case(seed + 100_000)
    tolerance, objective = (0.2, 0.5, 1)[seed % 3], list(COSTS)[seed // 3 % 3]
    plans = ruled_plans(graph, k, rules, tolerance)
    result = run("auto", with_rules(graph, **rules), k=k, objective=objective, tolerance=tolerance)
    if not plans:
        assert result.status == "infeasible"
        return
    assert result.incumbent.solution.nodes.tolist() in [numbers for numbers, _, _ in plans]
    bound = -result.bound if objective == "max-min" else result.bound
    assert bound <= min(COSTS[objective](loads.values()) for _, loads, _ in plans) + 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_the_least_change_and_then_the_smallest_cut(seed):
    graph, k, rules = random_case(seed + 200_000)
    rng, tolerance = random.Random(seed), (0.3, 0.6, 1, 1)[seed % 4]
    if seed % 3 == 0:
        rules = {name: {} for name in rules}
    anything = ruled_plans(graph, k, {name: {} for name in rules})
    given = rng.choice(anything)[0] if anything else [1] * graph.node_count
    given = [rng.randint(0, k + 1) if rng.random() < seed % 5 / 5 else own for own in given]
    given[0] = given[0] or 1
    plans = ruled_plans(graph, k, rules, tolerance)
    graph = with_rules(graph, plan=given, **rules)
    result = run("auto", graph, k=k, objective="least-change", tolerance=tolerance)
    assert result.status == ("optimal" if plans else "infeasible")
    if plans:
        moved, cut = min(
            (sum(0 < old != new for old, new in zip(given, numbers, strict=True)), cut)
            for numbers, _, cut in plans
        )
        assert (result.value, result.bound) == (moved, moved)
        assert result.incumbent.evaluation.blemish == cut


def test_pins_are_said_to_cross_only_if_the_enumeration_finds_no_plan():
    rng, crossings = random.Random(0), 0
    rim = [node for node in range(16) if node not in (5, 6, 9, 10)]
    for _ in range(60):
        pins = dict(zip(rng.sample(rim, 5), (1, 1, 2, 2, rng.randint(1, 3)), strict=True))
        graph, k = with_rules(grid(4), pin=pins), max(pins.values())
        with suppress(ConflictError):
            territory = Territory(Teams(graph, Rules.of(graph), k), np.ones(16, np.int64))
            stack = enumeration.make_stack(territory.network, k, territory.team)
            outcome = enumeration.advance(territory.network, stack, (0, 16, 16), 10**9)
            if crossing(territory):
                crossings += 1
                assert outcome == enumeration.EXHAUSTED
    assert crossings
