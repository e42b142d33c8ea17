import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.loading import load
from cutscope.engine.problems.domination.auto import elimination, finisher, prover
from cutscope.engine.problems.domination.auto.elimination import Plan
from cutscope.engine.problems.domination.auto.local_search import LocalSearch
from cutscope.engine.problems.domination.auto.prices import price_bounds
from cutscope.engine.problems.domination.auto.reductions import reduce
from cutscope.engine.search import compact
from cutscope.engine.solving.run import Run, solve
from tests.engine.problems.domination.instances import (
    VARIANTS,
    cover_of,
    from_networkx,
    never,
    optimum,
    random_instance,
    request_for,
    solved,
    with_demands,
)

each_variant = pytest.mark.parametrize("variant", VARIANTS)


def assert_proves_the_optimum(graph, method, variant):
    result, best = solved(graph, method, variant=variant), optimum(graph, variant)
    assert result.status == "optimal"
    assert result.value == pytest.approx(best, rel=1e-14, abs=1e-8 * min(abs(best), 1))


@each_variant
@pytest.mark.parametrize("method", ["auto", "cut", "ip"])
def test_exact_methods_agree_with_brute_force(method, variant):
    for seed in range(10):
        graph = random_instance(seed, variant)
        if method != "ip" or graph.node_weights.min() < 1e12:  # beyond the tolerances of HiGHS
            assert_proves_the_optimum(graph, method, variant)


@each_variant
def test_the_tree_program_agrees_with_brute_force(variant):
    for seed in range(22):
        shape = nx.random_labeled_tree(1 + seed % 11, seed=seed)
        shape.remove_edges_from(list(shape.edges)[: seed % 2])
        graph = with_demands(shape, variant, np.random.default_rng(seed))
        assert_proves_the_optimum(graph, "tree", variant)


@each_variant
def test_each_part_of_auto_agrees_with_brute_force(variant):
    for seed in range(8):
        random = np.random.default_rng(seed)
        shape = nx.cycle_graph(9)
        shape.add_edges_from(nx.gnp_random_graph(9, 0.2, seed).edges)
        graph = with_demands(shape, variant, random, random.integers(1, 2 + seed % 6, 9))
        cover, best = cover_of(graph, variant), optimum(graph, variant)
        by_tables = Plan(cover, random.permutation(9)).solve(never)
        for found in (by_tables, LocalSearch(cover, seed).advance(600_000)):
            assert (cover.received(found) >= cover.needs).all()
            assert cover.cost(found) == best
        assert max(bound for bound, _ in zip(price_bounds(cover), range(5), strict=False)) <= best
        is_taken, _, rest = reduce(cover, np.ones(9, bool), never)
        left = Plan(rest, np.arange(rest.size)).solve(never) if rest.size else []
        assert cover.cost(is_taken) + rest.cost(left) == best


@pytest.mark.parametrize(("threads", "own_nonzeros"), [(1, 0), (2, 0), (1, 99)])
@pytest.mark.parametrize("base", [0.5, 1, 1e15 / 16])
def test_auto_proves_pieces_that_are_too_wide_for_tables(monkeypatch, threads, own_nonzeros, base):
    monkeypatch.setattr(elimination, "_MOST_NEED", 0)
    monkeypatch.setattr(finisher, "_MOST_OWN_NONZEROS", own_nonzeros)
    monkeypatch.setattr(compact, "_MOST_SOLVES", 3)  # after which the own search takes over
    costs = base + np.random.default_rng(1).integers(0, 2, 12)
    graph = from_networkx(nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(7)), costs)
    result = solved(graph, threads=threads)
    assert (result.status, result.value) == ("optimal", optimum(graph, "plain"))


@pytest.mark.parametrize("most_need", [0, 30])
def test_auto_solves_a_forest_with_or_without_the_general_tables(monkeypatch, most_need):
    monkeypatch.setattr(elimination, "_MOST_NEED", most_need)
    graph = from_networkx(nx.random_labeled_tree(300, seed=0), 1 + np.arange(300) % 3)
    result, by_tree = (solved(graph, method, variant="f", demand=2) for method in ("auto", "tree"))
    assert result.findings[0].value > 0
    assert result.bound == result.value == by_tree.value


@pytest.mark.parametrize("lp_work", [0, 10**9])
def test_the_clock_has_no_say_in_a_run(monkeypatch, lp_work):
    """Whether HiGHS or our search has the piece, a clock that races gives the same set."""
    monkeypatch.setattr(prover, "_MOST_LP_WORK", lp_work)
    graph, ticks = from_networkx(nx.gnm_random_graph(70, 230, 1)), itertools.count()
    calm = solved(graph)
    monkeypatch.setattr(Run, "seconds", property(lambda _: 10.0 * next(ticks)))
    racing = solved(graph, seconds=1e9)
    assert calm.status == racing.status == "optimal"
    assert calm.incumbent.solution.nodes.tolist() == racing.incumbent.solution.nodes.tolist()


def test_highs_may_interrupt_the_search_of_auto(monkeypatch):
    graph = from_networkx(nx.gnm_random_graph(70, 350, 1))
    alone = solved(graph)
    monkeypatch.setattr(finisher, "_FIRST_TRY", 0)
    monkeypatch.setattr(finisher, "_LATEST_TRY", 0)
    turns, take = [], finisher.HighsTurn.take
    monkeypatch.setattr(finisher.HighsTurn, "take", lambda turn: turns.append(take(turn)))
    interrupted = solved(graph)
    assert turns
    assert "branch-and-cut" in interrupted.reason
    assert alone.bound == alone.value == interrupted.bound == interrupted.value


def test_auto_adds_up_many_components():
    graph = from_networkx(nx.disjoint_union_all(nx.cycle_graph(n) for n in range(3, 70, 4)))
    result = solved(graph)
    assert result.bound == result.value == sum(math.ceil(n / 3) for n in range(3, 70, 4))


@each_variant
def test_greedy_keeps_its_ratio(variant):
    for seed in range(15):
        graph = random_instance(seed, variant)
        graph = replace(graph, node_weights=np.abs(graph.node_weights))
        result, best = solved(graph, "greedy", variant=variant), optimum(graph, variant)
        most = np.diff(graph.adjacency.starts).max() + max(graph.node_columns["f"].max(), 1)
        ratio = result.as_json()["details"]["guarantee"]
        assert ratio <= 1 + math.log(most)
        assert result.bound <= best * (1 + 1e-12)
        assert result.value <= ratio * best * (1 + 1e-12)


def test_auto_stopped_at_once_has_a_set_and_a_bound():
    graph = from_networkx(nx.grid_2d_graph(16, 16))
    result = solve(request_for(graph), stop_requested=lambda: True)
    assert result.status == "feasible"
    assert 0 < result.bound <= 60 <= result.value  # ⌊18·18/5⌋ − 4, by Gonçalves and others (2011)


def test_auto_proves_an_instance_of_pace(data_folder):
    result = solved(load(data_folder / "domination" / "bremen_subgraph_200.gr").graph)
    assert (result.status, result.value) == ("optimal", 57)
