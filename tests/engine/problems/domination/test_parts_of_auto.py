"""The reductions, the cuts, the simplex method and the search, each against brute force."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from cutscope.engine.problems.domination.auto import prover
from cutscope.engine.problems.domination.auto.cuts import Cutter
from cutscope.engine.problems.domination.auto.elimination import Planner
from cutscope.engine.problems.domination.auto.inequalities import Inequalities
from cutscope.engine.problems.domination.auto.piece import Piece
from cutscope.engine.problems.domination.auto.reductions import reduce
from cutscope.engine.problems.domination.auto.tableau import Tableau
from cutscope.engine.problems.domination.kernels.simplex import OPTIMAL
from tests.engine.problems.domination.instances import (
    VARIANTS,
    all_solutions,
    cover_of,
    from_networkx,
    never,
    optimum,
)

each_variant = pytest.mark.parametrize("variant", VARIANTS)


def regular(seed, variant, size, degree=4):
    """A graph with small demands, and with equal, whole or real costs."""
    random = np.random.default_rng(seed)
    costs = (np.ones(size), random.integers(1, 20, size), 1 + random.random(size))[seed % 3]
    needs = random.integers(1, 2 if variant == "plain" else 2 + seed % 4, size)
    return from_networkx(nx.random_regular_graph(degree, size, seed), costs, needs)


def by_tables(cover):
    planner = Planner(cover, 0)
    planner.advance()
    best = planner.solve(never)
    assert (cover.received(best) >= cover.needs).all()
    return cover.cost(best)


@each_variant
def test_the_reductions_keep_a_best_set(variant):
    for seed in range(25):
        graph = regular(seed, variant, 10, 4 + seed % 2)
        cover = cover_of(graph, variant)
        is_taken, _, rest = reduce(cover, np.ones(10, bool), never)
        left = by_tables(rest) if rest.size else 0
        assert cover.cost(is_taken) + left == pytest.approx(optimum(graph, variant))


def test_a_node_is_struck_if_cheaper_ones_together_do_its_job():
    cover = cover_of(from_networkx(nx.cycle_graph(6), [9, 2, 9, 2, 9, 2]), "plain")
    _, nodes, rest = reduce(cover, np.ones(6, bool), never)
    assert 9 not in cover.costs[nodes[rest.is_useful]]


@each_variant
def test_cuts_hold_for_every_set_and_cut_the_point_off(variant):
    count = 0
    for seed in range(8):
        graph, random = regular(seed, variant, 11), np.random.default_rng(seed)
        cover, sets = cover_of(graph, variant), all_solutions(graph, variant)
        lp = Tableau(cover, 1e-9, random)
        for _ in range(3):
            lp.solve(np.inf, 10**9)
            assert lp.certify(np.inf) <= (sets @ cover.costs).min()
            if (cuts := Cutter(lp.demands, lp.costs, random).cuts(lp.rows, lp.point, 0, 1)) is None:
                break
            matrix = np.zeros((len(cuts.needs), 11))
            matrix[cuts.rows, cuts.columns] = cuts.amounts
            assert (sets @ matrix.T >= cuts.needs).all()
            assert (matrix @ lp.point < cuts.needs).all()
            assert Inequalities.from_cuts(cuts.as_cuts()).slacks(lp.point).tolist() == (
                cuts.slacks(lp.point).tolist()
            )
            lp.exchange_cuts(cuts)
            count += len(cuts.needs)
    assert count > 8


def test_cuts_find_the_odd_cycle_of_nodes_that_need_all_their_neighbours():
    cover = cover_of(from_networkx(nx.petersen_graph(), needs=[3] * 10), "f")
    rows, halves = Inequalities.of(cover), np.full(10, 0.5)
    cuts = Cutter(rows, cover.costs, np.random.default_rng(0)).cuts(rows, halves, 5, 9)
    assert cuts.slacks(halves).max() == -0.5


@each_variant
def test_the_simplex_method_agrees_with_highs_after_a_fixing_and_a_restart(variant):
    cover = cover_of(regular(2, variant, 150), variant)
    lp, bounds = Tableau(cover, 1e-9, np.random.default_rng(0)), np.tile([0, 1], (150, 1))
    for step in range(3):
        assert lp.solve(np.inf, 10**9)[0] == OPTIMAL
        best = linprog(cover.costs, -cover.matrix, -cover.needs, bounds=bounds).fun
        assert lp.certify(np.inf) == pytest.approx(best, abs=1e-6)
        column = abs(lp.point - 0.5).argmin()
        bounds[column] = 1
        lp.fix(column, 1)
        if step:
            lp.restart()


@each_variant
@pytest.mark.parametrize("queue_bytes", [0, 10**6])
def test_the_search_finds_and_proves_the_optimum_alone(monkeypatch, variant, queue_bytes):
    """Without cuts there is a tree to search; it has no set to start from."""
    monkeypatch.setattr(prover, "_QUEUE_BYTES", queue_bytes)
    monkeypatch.setattr(Cutter, "cuts", lambda *_: None)
    nodes = 0
    for seed in range(9):
        graph = regular(seed, variant, 12 if seed < 6 else 24)
        cover = cover_of(graph, variant)
        best = optimum(graph, variant) if seed < 6 else by_tables(cover)
        piece = Piece(np.arange(cover.size), cover, 1e-8 * (seed % 3 == 2))
        search = prover.Prover(piece, seed)
        for _ in search.steps():
            assert piece.bound <= best + 1e-12
        assert piece.is_settled()
        assert piece.value == pytest.approx(best)
        nodes += search.nodes
    assert nodes > 4
