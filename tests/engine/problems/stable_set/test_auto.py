import gc
import re
from dataclasses import replace
from itertools import islice, product

import networkx as nx
import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher
from scipy.optimize import linprog

from cutscope.engine.graph.conventions import LOOP_COLUMN
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.stable_set.auto import METHOD, race
from cutscope.engine.problems.stable_set.auto.annealing import Annealer
from cutscope.engine.problems.stable_set.auto.cutting import cut_steps
from cutscope.engine.problems.stable_set.auto.elimination import elimination_steps, window_steps
from cutscope.engine.problems.stable_set.auto.halves import relax
from cutscope.engine.problems.stable_set.auto.piece import Piece
from cutscope.engine.problems.stable_set.auto.reductions import Reduction
from cutscope.engine.solving.events import Illustration
from tests.engine.problems.clique.oracle import (
    WEIGHTS,
    assert_proves,
    heaviest_stable_set,
    random_graph,
    solved,
)

WHOLE = ["unit", "small", "varied", "huge"]
SEARCHES = {
    "_colour": "colouring",
    "_grow": "reductions",
    "_cut": "its cuts|branch-and-cut",
    "_eliminate": "dynamic",
}


def bare(graph):
    return WeightedGraph.from_edges(graph.edges, graph.node_weights)


def weight_of(graph, is_chosen):
    assert not is_chosen[graph.edges].all(axis=1).any()
    return graph.node_weights[is_chosen].sum()


def outcome(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def from_networkx(graph, weights="unit"):
    graph = nx.convert_node_labels_to_integers(graph)
    values = WEIGHTS[weights](np.random.default_rng(0), len(graph))
    return Graph.from_edges(len(graph), list(graph.edges), values)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_auto_equals_brute_force(weights):
    for seed in range(30):
        graph = random_graph(seed, 1 + seed, (0, 0.1, 0.2, 0.3, 0.5, 0.8, 1)[seed % 7], weights)
        assert_proves(solved(graph, "stable-set"), heaviest_stable_set(graph))


@pytest.mark.parametrize("weights", WHOLE)
@pytest.mark.parametrize("growth", [None, (-1, 30), (2, 100), (12, 1000)])
def test_reductions_keep_the_optimum_and_lift_it(weights, growth):
    for seed in range(15):
        graph = random_graph(seed, 12 + seed, (0.15, 0.25, 0.4)[seed % 3], weights)
        reduction = Reduction(bare(graph))
        sum(reduction.apply_rules(*growth) if growth else reduction.exhaust(4))
        left = Piece(reduction.graph)
        if left.graph.size:
            sum(race.Race(left, 0, lambda: False).whole_steps())
        assert weight_of(graph, reduction.lift(left.is_chosen)) == heaviest_stable_set(graph)
        assert reduction.gain + left.value == heaviest_stable_set(graph)


@pytest.mark.parametrize(
    "graph",
    [nx.cycle_graph(1001), nx.star_graph(2000), nx.complete_graph(80), nx.turan_graph(120, 3)],
    ids=["folding", "pendant", "domination", "twins"],
)
def test_the_rules_alone_finish_easy_graphs(graph):
    reduction = Reduction(bare(from_networkx(graph)))
    sum(reduction.apply_rules(-1, 30))
    assert reduction.graph.size == 0


@pytest.mark.parametrize("weights", ["unit", "small", "varied"])
def test_the_flow_solves_the_edge_relaxation(weights):
    for seed in range(15):
        graph = random_graph(seed, 40, 0.04 + seed / 200, weights)
        halves = outcome(relax(bare(graph)))
        rows = np.eye(40)[graph.edges].sum(axis=1)
        best = linprog(-graph.node_weights, rows, np.ones(len(rows)), bounds=(0, 1))
        assert (rows @ halves <= 2).all()
        assert graph.node_weights @ halves == pytest.approx(-2 * best.fun)


def test_the_relaxation_of_a_bipartite_graph_is_whole():
    assert set(outcome(relax(bare(from_networkx(nx.hypercube_graph(6)))))) == {0, 2}


@pytest.mark.parametrize("weights", WHOLE)
def test_covers_bound_annealing_finds_and_cuts_prove_the_optimum(weights):
    for seed in range(4):
        graph = random_graph(seed, 26, 0.15 + seed / 10, weights)
        optimum, annealed, cut = heaviest_stable_set(graph), Piece(bare(graph)), Piece(bare(graph))
        assert annealed.bound >= optimum
        steps = Annealer(annealed, seed).steps()
        for _ in range(12):
            next(steps)
        assert weight_of(graph, annealed.is_chosen) == annealed.value >= 0.95 * optimum
        sum(cut_steps(cut, seed, lambda: False))
        assert weight_of(graph, cut.is_chosen) == cut.bound == optimum


@pytest.mark.parametrize("weights", WHOLE)
def test_elimination_is_exact_and_so_is_a_window_that_holds_everything(weights):
    for seed in range(8):
        graph = random_graph(seed, 20, 0.3 + seed / 40, weights)
        whole, windowed = Piece(bare(graph)), Piece(bare(graph))
        sum(elimination_steps(whole))
        sum(islice(window_steps(windowed, seed), 8))
        assert weight_of(graph, whole.is_chosen) == whole.bound == heaviest_stable_set(graph)
        assert weight_of(graph, windowed.is_chosen) == whole.bound


def test_windows_add_up_to_a_good_set_on_a_large_mesh():
    graph = from_networkx(nx.triangular_lattice_graph(8, 120), "varied")
    whole, windowed = Piece(bare(graph)), Piece(bare(graph))
    sum(elimination_steps(whole))
    sum(islice(window_steps(windowed, 0), 60))
    assert 0.9 * whole.bound <= weight_of(graph, windowed.is_chosen) <= whole.bound


def test_a_hidden_partition_into_cliques_is_found():
    random, homes = np.random.default_rng(0), np.arange(240) % 12
    is_joined = (homes[:, None] == homes) | (random.random((240, 240)) < 0.3)
    is_joined[:12, :12] = False
    graph = Graph.from_edges(240, random.permutation(240)[np.argwhere(np.triu(is_joined, 1))])
    piece = Piece(bare(graph))
    assert piece.bound > 12
    sum(race.Race(piece, 0, lambda: False)._partition())
    assert weight_of(graph, piece.is_chosen) == piece.bound == 12


def test_merging_takes_the_better_set_in_each_place():
    piece = Piece(bare(Graph.from_edges(4, [(0, 1), (2, 3)], [1, 2, 4, 3])))
    piece.offer(np.array([0, 2]))
    piece.merge(np.array([False, True, False, True]))
    assert (piece.value, np.flatnonzero(piece.is_chosen).tolist()) == (6, [1, 2])


@pytest.mark.parametrize(
    ("alone", "weights"),
    [
        ("_grow", "unit"),
        ("_grow", "varied"),
        *product(["_colour", "_cut", "_eliminate"], ["unit", "real"]),
    ],
)
def test_each_search_proves_two_pieces_alone(monkeypatch, weights, alone):
    """Narrow bands resist the reductions, and are easy for the oracle."""
    monkeypatch.setattr(race, "_TINY", 0)
    monkeypatch.setattr(race.Race, "_partition", lambda _: iter(()))
    for name in set(SEARCHES) - {alone}:
        monkeypatch.setattr(race.Race, name, lambda *_: iter(()))
    band = nx.cartesian_product(nx.path_graph(4), nx.cycle_graph(7))
    graph = from_networkx(nx.disjoint_union(band, band), weights)
    graph = replace(graph, node_weights=graph.node_weights + 20 * graph.node_weights.max())
    result = solved(graph, "stable-set", polls=300)
    assert_proves(result, heaviest_stable_set(graph))
    assert re.search(SEARCHES[alone], result.reason)


def test_a_node_with_a_loop_is_never_chosen():
    graph = Graph.from_edges(
        3, [(0, 1)], [5, 1, 1], node_columns={LOOP_COLUMN: np.array([1.0, 0, 1])}
    )
    assert_proves(solved(graph, "stable-set"), 1)
    assert_proves(solved(graph, "stable-set", loops=False), 6)
    assert_proves(solved(replace(graph, node_weights=-np.ones(3)), "stable-set"), 0)


def test_a_run_may_stop_anywhere_and_repeats_exactly():
    parts = [nx.random_regular_graph(6, size, 0) for size in (20, 70, 80)]
    graph, events = from_networkx(nx.disjoint_union_all(parts)), []
    finished = solved(graph, "stable-set", listener=events.append)
    assert finished.status == "optimal"
    assert any(isinstance(event, Illustration) for event in events)
    for polls in range(0, 24, 2):
        first, second = (solved(graph, "stable-set", polls=polls) for _ in range(2))
        assert 0 < first.value <= finished.value <= first.bound
        assert np.array_equal(first.incumbent.solution.nodes, second.incumbent.solution.nodes)


def test_nothing_is_compiled_after_preparing():
    def signatures():
        return sum(
            len(one.signatures)
            for one in gc.get_objects()
            if type(one) in Dispatcher.__subclasses__()
        )

    METHOD.prepare()
    before = signatures()
    solved(random_graph(0, 250, 0.05, "varied"), "stable-set", polls=80)
    assert signatures() == before > 0


@pytest.mark.parametrize("weighted", [False, True])
def test_a_street_map_is_proved(data_folder, weighted):
    graph = load(data_folder / "maps" / "chicago-logan-square.osm", InputOptions()).graph
    assert solved(graph, "stable-set", weighted=weighted).status == "optimal"
