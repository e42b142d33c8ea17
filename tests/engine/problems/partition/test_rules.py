"""The checker, the conflicts and their words, the bounds, and the search on larger graphs."""

import itertools

import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.districts import Rules
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.partition import METHODS, PROBLEM, auto
from cutscope.engine.problems.partition.kernels.anneal import anneal
from cutscope.engine.problems.partition.kernels.board import CUT, NO_LEASH, make_board, set_plan
from cutscope.engine.problems.partition.ruled import balancing
from cutscope.engine.problems.partition.ruled.teams import Teams
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.engine.problems.partition.oracle import request_for, run
from tests.engine.problems.partition.rule_cases import grid, path, with_rules

NAMES = ("North", "South")
CORNERS = {0: 1, 143: 1, 11: 2, 132: 2}


@pytest.fixture(autouse=True)
def short_tidying(monkeypatch):
    monkeypatch.setattr(auto, "_tidying_budget", lambda *_: 2_000_000)


@pytest.mark.parametrize(
    "rules",
    [
        {"pin": {0: 2}},
        {"station": {3: 1}},
        {"station": {0: 1, 1: 1}},
        {"lock": {0: 1}},
        {"lock": {0: 1, 1: 1, 2: 1}},
        {"together": {1: 9, 2: 9}},
    ],
)
def test_the_checker_refuses_a_broken_rule(rules):
    plan = Solution(np.array([1, 1, 2, 2]))
    obeyed = with_rules(
        path(4), pin={0: 1}, station={3: 2}, lock=[1, 1, 0, 0], together=[0, 0, 5, 5]
    )
    assert PROBLEM.check(request_for("auto", obeyed).instance, plan).value == 2
    with pytest.raises(CheckError):
        PROBLEM.check(request_for("auto", with_rules(path(4), **rules)).instance, plan)


@pytest.mark.parametrize("method", [method.id for method in METHODS[1:]])
def test_named_methods_refuse_rules_and_a_plan_to_keep(method):
    with pytest.raises(InputError, match="cannot obey pins"):
        request_for(method, with_rules(path(4), pin={0: 2}))
    with pytest.raises(InputError, match="auto"):
        request_for(method, with_rules(path(4), plan=1), objective="least-change", tolerance=0.1)


def test_a_rule_column_must_hold_district_numbers():
    with pytest.raises(InputError, match="plan_pin must hold whole numbers"):
        request_for("auto", with_rules(path(4), pin={0: 1.5}))


CONFLICTS = [
    (
        2,
        {"pin": {0: 1}, "station": {0: 2}},
        "node 0 is the station of South and is pinned to North",
    ),
    (6, {"pin": {4: 7}}, "node 4 is pinned to District 7, but the plan is to have only 6"),
    (2, {"station": {0: 1, 8: 1}}, "North has 2 stations, at nodes 0 and 8"),
    (2, {"lock": {0: 1}, "pin": {1: 1}}, "North is locked without node 1 (pinned to North)"),
    (3, {"lock": {0: 1, 1: 1, 8: 1}}, "falls into 2 separate pieces; the smallest has node 8"),
    (2, {"pin": {0: 1, 1: 2}, "together": {0: 4, 1: 4}}, "holds both node 0 (pinned to North)"),
    (2, {"lock": {0: 2}, "together": {0: 1, 1: 1}}, "node 0 inside the locked South and node 1"),
    (3, {"lock": {3: 2, 4: 2, 5: 2}, "pin": {0: 1, 8: 1}}, "leads through the locked South"),
    (2, {"pin": {0: 1, 8: 1, 1: 2, 3: 2}}, "leads through nodes that South must have"),
    (2, {"lock": {3: 2, 4: 2, 5: 2}}, "the locked South cuts off 3 nodes at node 0"),
    (4, {"lock": [1] * 7 + [0, 0]}, "nodes for at most 3 districts, not 4"),
    (1, {"lock": {0: 1}}, "every district is locked, and none is left for the 8 nodes"),
]


@pytest.mark.parametrize(("k", "rules", "words"), CONFLICTS)
def test_a_conflict_is_named(k, rules, words):
    result = run("auto", with_rules(grid(3), NAMES, **rules), k=k)
    assert result.status == "infeasible"
    assert words in result.reason


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"lock": {0: 1}}, "North is locked at 1, which is 67% below the average"),
        ({"pin": {0: 2, 5: 2}}, "cannot be less than 6, because the rules tie that much to South"),
        ({"pin": {0: 1, 1: 2}}, "cannot be more than 1, because the rules for other districts let"),
    ],
)
def test_a_conflict_with_the_tolerance_is_named(rules, words):
    result = run("auto", with_rules(path(9), NAMES, **rules), k=3, tolerance=0.4)
    assert result.status == "infeasible"
    assert words in result.reason


def test_pins_that_alternate_round_a_face_cannot_be_joined():
    result = run("auto", with_rules(grid(12), NAMES, pin=CORNERS), k=2)
    assert result.status == "infeasible"
    assert "would have to cross" in result.reason
    assert all(f"node {node}" in result.reason for node in CORNERS)


def test_an_exhaustive_search_names_only_the_rules_at_fault():
    pins, groups = {0: 1, 15: 1, 3: 2, 12: 2, 13: 2}, {1: 1, 2: 1}
    result = run("auto", with_rules(grid(4), NAMES, pin=pins, together=groups), k=2)
    assert result.status == "infeasible"
    assert result.reason.endswith(
        "all of these rules: node 0 pinned to North, node 3 pinned to South, node 13 pinned to "
        "South and node 15 pinned to North. Remove one of them."
    )


def test_what_is_not_proved_impossible_is_unknown(monkeypatch):
    monkeypatch.setattr(balancing, "_FIRST_PLAN_WORK", 1)
    clique = itertools.combinations([60, 144, 145, 146, 147], 2)  # spoils planarity, helps no pin
    graph = Graph.from_edges(148, [*grid(12).edges.tolist(), *clique])
    result = run("auto", with_rules(graph, NAMES, pin=CORNERS), k=2)
    assert result.status == "unknown"
    assert all(words in result.reason for words in ("no way was found to join", *NAMES))


@pytest.mark.parametrize(
    ("objective", "rows", "value"), [("max-min", 1, 20), ("min-max", 8, 160), ("spread", 1, 75)]
)
def test_a_lock_fixes_the_value_and_the_others_still_come_out_even(objective, rows, value):
    graph = with_rules(grid(20), NAMES, lock=dict.fromkeys(range(20 * rows), 2))
    result = run("auto", graph, k=5, objective=objective)
    loads = np.bincount(result.incumbent.solution.nodes)[[1, 3, 4, 5]]
    assert (result.status, result.value) == ("optimal", value)
    assert (loads == (400 - 20 * rows) / 4).all()
    assert "South" in result.reason
    assert "not locked have" in result.incumbent.summary.sentence


@pytest.mark.parametrize("objective", ["max-min", "min-max", "spread"])
@pytest.mark.parametrize("threads", [1, 2])
def test_every_kind_of_rule_at_once_is_solved_to_the_bound(objective, threads):
    side = 30
    graph = with_rules(
        generate("grid", {"rows": side, "columns": side, "min_weight": 1, "max_weight": 9}),
        station={95: 1, 805: 4},
        pin={**dict.fromkeys(range(870, 880), 2), 440: 3, 449: 3, 620: 3},
        lock=dict.fromkeys(
            [row * side + column for row in range(12) for column in range(18, 30)], 5
        ),
        together={300: 1, 305: 1, 395: 1, 700: 2, 701: 2},
    )
    values, settings = {"k": 6, "objective": objective}, RunSettings(threads=threads)
    assert solve(make_request(graph, "partition", values, settings=settings)).status == "optimal"


def test_a_district_lies_round_its_station():
    graph = grid(30)
    station = 15 * 30 + 15  # where four districts would meet
    nodes = run("auto", with_rules(graph, station={station: 3}), k=4, tolerance=0.05)
    places = np.column_stack(np.divmod(np.flatnonzero(nodes.incumbent.solution.nodes == 3), 30))
    assert np.hypot(*(places.mean(axis=0) - 15)) < 5  # a quadrant's middle is 10 away


def test_groups_in_pieces_can_change_district():
    # Each group is a row of three with a gap, which another node of that row must fill.
    groups = {
        row * 18 + start + step: row * 6 + start // 3 + 1
        for row in range(0, 18, 2)
        for start in range(0, 18, 3)
        for step in (0, 2)
    }
    result = run("auto", with_rules(grid(18), together=groups), k=4)
    assert (result.status, result.value) == ("optimal", 81)


def test_annealing_counts_every_edge_of_merged_nodes():
    graph = with_rules(grid(12), together=[node // 36 * 12 + node % 12 + 1 for node in range(144)])
    territory = Territory(Teams(graph, Rules.of(graph), 2), np.ones(144, np.int64))
    network, board = territory.network, make_board(territory.network, 2)
    set_plan(network, board, (territory.origin % 12 < 6).astype(np.int32))
    anneal(network, board, NO_LEASH, np.ones(2, bool), (0, 144), 5000, 10**9, 1e-9, 0.0)
    assert board.counters[CUT] <= 12  # when frozen, no move may lengthen the border


@pytest.mark.parametrize("method", ["auto", "tree", "flow"])
def test_districts_are_numbered_after_the_plan(method):
    graph = with_rules(path(9), plan=[2, 2, 0, 2, 3, 3, 1, 1, 1])
    assert run(method, graph, k=3).incumbent.solution.nodes.tolist() == [2] * 3 + [3] * 3 + [1] * 3


def test_a_rule_comes_before_the_plan_in_the_numbering():
    graph = with_rules(path(9), plan=[2] * 3 + [3] * 3 + [1] * 3, pin={0: 1})
    assert run("auto", graph, k=3).incumbent.solution.nodes.tolist() == [1] * 3 + [3] * 3 + [2] * 3


def test_a_piece_that_a_lock_cuts_off_leaves_the_other_districts_even():
    graph = with_rules(grid(20), NAMES, lock={1: 1, 20: 1, 21: 1})
    result = run("auto", graph, k=6)
    assert (result.status, result.value) == ("optimal", 1)
    assert "the pieces left beside the locked North need districts of their own" in result.reason
    assert sorted(np.bincount(result.incumbent.solution.nodes)[1:]) == [1, 3, 99, 99, 99, 99]
