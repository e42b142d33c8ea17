import os
from itertools import islice
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.auto import proofs
from cutscope.engine.problems.k_separator.auto.columns import Master, components_of
from cutscope.engine.problems.k_separator.auto.piece import Piece
from cutscope.engine.problems.k_separator.kernels.sets import EXACT
from cutscope.engine.problems.k_separator.narrator import SeparatorNarrator
from cutscope.engine.problems.k_separator.problem import remainder
from cutscope.engine.solving.run import Run, solve
from tests.engine.problems.k_separator.separators import (
    all_separators,
    from_networkx,
    optimum,
    request_for,
    solved,
)


def case(seed):
    """Return a connected graph, and a piece of it whose best separator is a second best."""
    graph, k = generate("random", {"nodes": 10, "edges": 13 + seed}, seed), 2 + seed % 3
    solutions = all_separators(graph, k)
    values = solutions @ graph.node_weights
    second = solutions[np.where(values > values.min(), values, np.inf).argmin()]
    return graph, Piece(WeightedGraph.from_edges(graph.edges, graph.node_weights), k, second == 1)


def converged(piece, cycles):
    master = Master(piece, 0)
    for _ in range(cycles):
        sum((*master.price(EXACT, np.inf), *master.solve(120, 0.05), *master.cut()))
    return master


@pytest.mark.parametrize("seed", range(4))
def test_rough_prices_give_a_valid_bound_and_lose_no_better_separator(seed):
    graph, piece = case(seed)
    master, best = converged(piece, 2 + 2 * seed), optimum(graph, piece.k)
    assert 0 <= master.bound <= best
    listing = master.candidates(10_000)
    listing.finish(lambda: False)
    listed = {frozenset(own) - {-1} for own in listing.sets.tolist()}
    solutions = all_separators(graph, piece.k)
    for better in solutions[solutions @ graph.node_weights < piece.value]:
        for own in components_of(Piece(piece.graph, piece.k, better == 1)).tolist():
            assert frozenset(own) - {-1} in listed
    proofs.finish(
        piece, master, listing.sets, Run(request_for(graph, piece.k), None, lambda: False)
    )
    assert piece.value == piece.bound == best


def test_triples_raise_the_bound_above_the_stable_set_relaxation():
    graph = from_networkx(nx.grid_2d_graph(4, 4))
    piece = Piece(WeightedGraph.from_edges(graph.edges, np.ones(16)), 5, np.arange(16) > 0)
    bound = converged(piece, 15).bound
    assert solved(graph, 5, "stable-lp").bound + 0.1 < bound <= solved(graph, 5, "treewidth").value


@pytest.mark.parametrize("seed", range(3))
def test_cuts_settle_a_piece(seed):
    graph, piece = case(seed)
    sum(islice(proofs.by_cuts(piece, SeparatorNarrator(graph, piece.k), lambda: False), 10_000))
    assert piece.value == piece.bound == optimum(graph, piece.k)


@pytest.mark.parametrize("seed", range(6))
def test_merging_finds_the_best_choice_among_the_components_of_two_separators(seed):
    graph, piece = case(seed)
    solutions = all_separators(graph, piece.k) == 1
    pair = solutions[np.random.default_rng(seed).integers(len(solutions), size=2)]

    def parts(is_deleted):
        labels = remainder(graph.edges, is_deleted)[0]
        return {tuple(np.flatnonzero(labels == own)) for own in labels[~is_deleted]}

    offered = parts(pair[0]) | parts(pair[1])
    near = solutions[(solutions >= pair.all(axis=0)).all(axis=1)]
    best = next(own for own in near[np.argsort(near @ graph.node_weights)] if parts(own) <= offered)
    piece = Piece(piece.graph, piece.k, pair[0])
    piece.merge(pair[1])
    assert piece.value == best @ graph.node_weights
    assert remainder(graph.edges, piece.is_deleted)[1].max() <= piece.k


def test_components_are_solved_apart_and_vertex_covers_as_stable_sets():
    graph = from_networkx(nx.disjoint_union_all([nx.petersen_graph()] * 3 + [nx.path_graph(2)]))
    for k, best in ((1, 19), (3, 12)):
        result = solved(graph, k)
        assert (result.status, result.value) == ("optimal", best)


@pytest.mark.skipif("CUTSCOPE_DATA" not in os.environ, reason="needs the public data")
def test_a_street_map_soon_beats_both_approximations_and_their_bounds():
    graph = load(Path(os.environ["CUTSCOPE_DATA"], "maps", "chicago-logan-square.osm")).graph
    polls = iter(range(60))
    result = solve(request_for(graph, 10), None, lambda: next(polls, None) is None)
    for other in (solved(graph, 10, "greedy"), solved(graph, 10, "primal-dual")):
        assert other.bound <= result.bound <= result.value < other.value
