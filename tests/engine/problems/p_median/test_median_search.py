import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.problems.p_median import auto, catalogue, swaps, tree
from cutscope.engine.problems.p_median.region import region_of
from cutscope.engine.solving.events import Illustration, Incumbent, Visit
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve
from tests.engine.problems.p_median.instances import (
    digraph,
    distances,
    like_or_library,
    random_arcs,
    random_case,
    solved,
    value_of,
)


def assert_is_exact(result, best):
    if best is None:
        assert result.status == "infeasible"
        assert "unserved" in result.reason or "can be reached from" in result.reason
        return
    precision = result.request.problem.objective(result.request.instance).precision
    assert result.status == "optimal"
    assert result.value == pytest.approx(best, rel=0, abs=precision)
    assert result.bound <= best + precision / 1000


def table_of(graph):
    costs = dict(zip(map(tuple, graph.edges.tolist()), graph.edge_weights, strict=True))
    return distances(graph.node_count, costs | {(v, u): cost for (u, v), cost in costs.items()})


@pytest.fixture
def short_lists(monkeypatch):
    for name, value in (("FEW_ENTRIES", 0), ("_SPARE_SITES", 2), ("_CATCHMENTS", 0)):
        monkeypatch.setattr(catalogue, name, value)


@pytest.fixture
def no_swaps(monkeypatch):
    """Leave the finding of good plans to the tree, so that a wrong bound loses the optimum."""
    descend = swaps.descend

    def only_value(starts, sites, costs, fallbacks, opening, centres, paid, _work):
        closed = np.full(len(opening), 1e300)
        closed[centres] = 0
        return descend(starts, sites, costs, fallbacks, closed, centres, paid, 0)

    monkeypatch.setattr(swaps, "descend", only_value)


@pytest.mark.parametrize(
    ("method", "options", "count"),
    [
        ("auto", {}, 200),
        ("mip", {}, 60),
        ("cut", {}, 60),
        ("cut", {"separator": "line-digraph", "rounding": False, "scheme": "in-out"}, 60),
    ],
)
def test_exact_methods_equal_brute_force(method, options, count):
    for seed in range(count):
        graph, values, best = random_case(seed)
        assert_is_exact(solved(graph, method, **values, **options), best)


@pytest.mark.usefixtures("short_lists", "no_swaps")
def test_the_tree_is_exact_by_itself_and_on_lists_that_are_cut_short():
    for seed in range(200, 320):
        graph, values, best = random_case(seed)
        assert_is_exact(solved(graph, **values), best)


@pytest.mark.usefixtures("no_swaps")
def test_a_tree_that_has_to_branch_equals_brute_force(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_PRICES", 40)
    nodes = 0
    for seed in range(24):
        costs = random_arcs(random.Random(seed), 14, 150, lambda rng: rng.randint(20, 40))
        table, plans = distances(14, costs, by_paths=False), itertools.combinations(range(14), 3)
        result = solved(digraph(14, costs), p=3, model="one-arc")
        assert_is_exact(result, min(value_of(table, np.ones(14), list(plan)) for plan in plans))
        nodes += result.effort.nodes
    assert nodes > 2 * 24


@pytest.mark.parametrize("sites", ["", "3, 9, 14, 20, 33, 41"])
def test_lists_that_grow_or_start_from_few_sites_give_the_optimum(sites, request):
    graph = like_or_library(50, 1)
    graph = replace(graph, node_weights=np.arange(50) % 4)
    best = solved(graph, "mip", p=3, candidates=sites).value
    assert_is_exact(solved(graph, p=3, candidates=sites), best)
    request.getfixturevalue("short_lists")
    assert_is_exact(solved(graph, p=3, candidates=sites), best)


def test_merged_customers_leave_a_valid_bound_and_say_so(monkeypatch):
    graph = generate("grid", {"rows": 9, "columns": 9})
    best = solved(graph, p=2).value
    monkeypatch.setattr(catalogue, "FIRST_ENTRIES", 2000)
    result = solved(graph, p=2)
    assert 0.7 * best < result.bound < best <= result.value < 1.1 * best
    assert "merged" in result.reason


@pytest.mark.parametrize("is_broken_off", [False, True])
def test_one_descent_ends_where_no_swap_helps(monkeypatch, is_broken_off):
    if is_broken_off:
        monkeypatch.setattr(auto, "_SWAPS_SHOWN", 1)
        monkeypatch.setattr(swaps, "_WORK_BETWEEN_STOPS", 0)
        monkeypatch.setattr(swaps, "_MOST_BATCHES", 1)
    graph = like_or_library(30, 2)
    table, events = table_of(graph), []
    result = solved(graph, "swap", events.append, p=4, patience=0)
    centres = sorted({int(name) for name in result.incumbent.solution.nodes})
    for place, site in itertools.product(range(4), range(30)):
        other = [*centres[:place], site, *centres[place + 1 :]]
        assert value_of(table, np.ones(30), other) >= result.value
    assert (result.status, result.bound) == ("feasible", None)
    step = [event for event in events if isinstance(event, Incumbent)][1]
    assert [len(mark.nodes) for mark in step.drawing.marks[-2:]] == [1, 1]


def test_restarts_find_what_one_descent_misses():
    graph = like_or_library(120, 0)
    once, often = (solved(graph, "swap", p=25, patience=tries).value for tries in (0, 200))
    assert once > often == solved(graph, p=25).value


def test_watching_shows_the_ascent_and_the_tree_and_changes_nothing():
    graph, events = generate("grid", {"rows": 8, "columns": 8}), []
    watched, alone = solved(graph, listener=events.append, p=7), solved(graph, p=7)
    assert (watched.value, watched.effort.nodes) == (alone.value, alone.effort.nodes)
    shown = [event for event in events if isinstance(event, Illustration)]
    assert shown[0].shares.node_fill.sum() == pytest.approx(7)
    assert shown[-1].plots
    assert sum(isinstance(event, Visit) for event in events) == watched.effort.nodes


@pytest.mark.parametrize("method", ["auto", "swap"])
@pytest.mark.parametrize("polls", [0, 2, 9])
def test_a_stopped_run_keeps_a_plan(method, polls):
    request = make_request(like_or_library(150, 0), "p-median", {"p": 5}, method_id=method)
    asked = itertools.count()
    result = solve(request, stop_requested=lambda: next(asked) >= polls)
    assert result.status == "feasible"
    assert result.reason.startswith("Stopped on request")
    assert len(set(region_of(request.instance).numbers_of(result.incumbent.solution))) == 5


@pytest.mark.parametrize(
    ("number", "optimum"), [(1, 5819), (2, 4093), (5, 1355), (6, 7824), (13, 4374), (21, 9138)]
)
def test_or_library(data_folder, number, optimum):
    dataset = load(data_folder / "pmedian" / f"pmed{number}.txt")
    assert_is_exact(solved(dataset.graph, **dataset.defaults), optimum)
