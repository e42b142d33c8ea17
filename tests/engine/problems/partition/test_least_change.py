"""Rebalancing a given plan, on graphs too large for brute force."""

import numpy as np
import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.problems.partition import auto
from cutscope.engine.problems.partition.ruled import rebalancing
from tests.engine.problems.partition.oracle import request_for, run
from tests.engine.problems.partition.rule_cases import grid, path, with_rules

SIDE = 24
ROW, COLUMN = np.divmod(np.arange(SIDE * SIDE), SIDE)
QUARTERS = 1 + 2 * (ROW >= 12) + (COLUMN >= 12)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(rebalancing, "_MOST_WORK", 8_000_000)
    monkeypatch.setattr(auto, "_tidying_budget", lambda *_: 8_000_000)


def rebalance(graph, k=4, tolerance=0.02):
    return run("auto", graph, k=k, objective="least-change", tolerance=tolerance)


def test_it_needs_a_plan_and_a_tolerance():
    with pytest.raises(InputError, match="no current plan"):
        request_for("auto", path(4), objective="least-change", tolerance=0.1)
    with pytest.raises(InputError, match="tolerance above 0"):
        request_for("auto", with_rules(path(4), plan=1), objective="least-change")


def test_a_plan_that_is_fine_comes_back_unchanged():
    plan = QUARTERS.copy()
    plan[11] = 2  # a longer border, which is not ours to mend
    result = rebalance(with_rules(grid(SIDE), plan=plan))
    assert (result.status, result.value) == ("optimal", 0)
    assert (result.incumbent.solution.nodes == plan).all()
    assert result.incumbent.summary.sentence.startswith("No node moved.")


def test_the_moves_meet_the_bound_and_leave_a_straight_border():
    result = rebalance(with_rules(grid(SIDE), plan=1 + (COLUMN >= 10)), k=2, tolerance=0.001)
    assert (result.status, result.value, result.incumbent.evaluation.blemish) == ("optimal", 48, 24)
    assert result.incumbent.summary.sentence.startswith("48 of 576 nodes moved, with 8.3% of the")
    assert result.as_json()["details"]["moved_weight"] == 48


@pytest.mark.parametrize("seed", range(3))
def test_from_ten_percent_to_two_it_moves_under_half_of_what_a_fresh_plan_would(seed):
    random = np.random.default_rng(seed)
    weights = random.integers(50, 150, SIDE * SIDE)
    plan = run("auto", grid(SIDE, weights), k=6, tolerance=0.02).incumbent.solution.nodes
    # Since that plan was made, the workload has risen in one district and fallen in another.
    weights = np.rint(weights * np.array([0, 1.12, 0.9, 1, 1, 1, 1])[plan])
    loads = np.bincount(plan, weights)[1:]
    assert abs(loads / loads.mean() - 1).max() >= 0.09
    graph = with_rules(grid(SIDE, weights), plan=plan)
    fresh = run("auto", graph, k=6, tolerance=0.02).incumbent.solution.nodes
    result = rebalance(graph, k=6)
    assert result.bound <= result.value < np.count_nonzero(fresh != plan) / 2


@pytest.mark.parametrize(
    ("plan", "k", "moved"),
    [
        (np.where((ROW + COLUMN) % 3, QUARTERS, 0), 4, 0),  # unassigned nodes
        (np.where((ROW == 3) & (COLUMN == 3), 4, QUARTERS), 4, 1),  # a stray piece
        (np.where(QUARTERS == 2, 7, QUARTERS), 4, 144),  # a number above k, and one unused
        (np.where(QUARTERS == 2, 1, QUARTERS), 4, 142),  # a district too few
    ],
)
def test_a_faulty_plan_is_mended(plan, k, moved):
    result = rebalance(with_rules(grid(SIDE), plan=plan), k)
    assert (result.status, result.value) == ("optimal", moved)


def test_it_obeys_the_rules():
    lock = np.where(QUARTERS == 4, 4, 0)
    result = rebalance(with_rules(grid(SIDE), plan=QUARTERS, lock=lock, station={14: 1}))
    assert (result.value, result.incumbent.solution.nodes[14]) == (4, 1)
