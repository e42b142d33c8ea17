"""Each kernel alone, since a good neighbour would hide its faults in a whole run."""

import itertools

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.graph.generators import generate
from cutscope.engine.problems.partition.kernels import enumeration
from cutscope.engine.problems.partition.kernels.anneal import anneal
from cutscope.engine.problems.partition.kernels.board import (
    CUT,
    NO_LEASH,
    Network,
    make_board,
    seed_thread,
    set_plan,
)
from cutscope.engine.problems.partition.kernels.exchange import ANY_CUT, trade
from cutscope.engine.problems.partition.kernels.market import make_market
from cutscope.engine.problems.partition.kernels.repair import repair
from cutscope.engine.problems.partition.kernels.subset_sum import make_lists
from cutscope.engine.problems.partition.plans import recombine
from cutscope.engine.solving.units import to_units


def network_of(graph):
    return Network(*graph.adjacency, graph.edges, to_units(graph.node_weights, 1e-6).counts)


def assert_is_plan(graph, district, k):
    whole = nx.empty_graph(graph.node_count)
    whole.add_edges_from(graph.edges.tolist())
    assert set(district) == set(range(k))
    assert all(nx.is_connected(whole.subgraph(np.flatnonzero(district == i))) for i in range(k))


def assert_is_consistent(graph, network, board):
    k, ends = len(board.load), board.district[graph.edges]
    assert_is_plan(graph, board.district, k)
    assert board.load.tolist() == np.bincount(board.district, network.weights, k).tolist()
    border = board.border[: board.counters[CUT]]
    assert sorted(border) == np.flatnonzero(ends[:, 0] != ends[:, 1]).tolist()


@pytest.fixture(params=range(30))
def scene(request):
    """A random graph, from a tree to a dense one, with a poor plan on the board."""
    seed = request.param
    seed_thread(seed)
    k, edges = 2 + seed % 5, (59, 66, 80, 120, 400, 70)[seed % 6]
    graph = generate("random", {"nodes": 60, "edges": edges, "min_weight": 0}, seed)
    network = network_of(graph)
    board = make_board(network, k)
    labels = np.random.default_rng(seed).integers(1 + seed % 9, size=60, dtype=np.int32)
    set_plan(network, board, repair(network, labels, k))
    share = int(network.weights.sum()) // k
    return graph, network, board, (share, share + 1)


def test_repair_makes_a_plan_of_any_labelling(scene):
    assert_is_consistent(*scene[:3])


def test_annealing_keeps_the_districts_connected(scene):
    graph, network, board, window = scene
    before = board.district.copy()
    visited_another = False
    for _ in range(10):
        anneal(
            network, board, NO_LEASH, np.ones(len(board.load), bool), window, 200, 10**9, 3.0, 1e-7
        )
        assert_is_consistent(graph, network, board)
        visited_another |= (board.district != before).any()
    assert visited_another


def test_trades_keep_the_districts_connected_and_report_their_gain(scene):
    graph, network, board, window = scene
    market = make_market(network, len(board.load))

    def excess():
        return np.maximum(np.maximum(window[0] - board.load, board.load - window[1]), 0).sum()

    for _ in range(25):
        before = excess()
        gain = trade(network, board, market, NO_LEASH, window, 1, make_lists(512), ANY_CUT, True)
        assert_is_consistent(graph, network, board)
        assert gain == before - excess() >= 0


@pytest.mark.parametrize("objective", ["max-min", "min-max"])
def test_recombination_gives_a_plan(scene, objective):
    graph, network, board, _ = scene
    chosen = np.arange(len(board.load)) < 3
    assert_is_plan(graph, recombine(network, board.district, chosen, objective), len(chosen))


def canonical(labels):
    names = {}
    return tuple(names.setdefault(label, len(names)) for label in labels)


def enumerate_all(network, k, window):
    stack, found = enumeration.make_stack(network, k), []
    while (outcome := enumeration.advance(network, stack, window, 7)) != enumeration.EXHAUSTED:
        if outcome == enumeration.FOUND:
            found.append(canonical(stack.district.tolist()))
    return found


@pytest.mark.parametrize("seed", range(90))
def test_enumeration_meets_every_plan_in_the_window_once(seed, small_graph, brute_force):
    graph = small_graph(seed)
    network = network_of(graph)
    total = int(network.weights.sum())
    for k in range(2, min(graph.node_count, 4) + 1):
        plans = {
            label: np.bincount(label, network.weights) for label, _, _ in brute_force(graph, k)
        }
        lows, highs = (0, total // (2 * k)), (total, 3 * total // (2 * k))
        for low, high, width in itertools.product(lows, highs, (total, total // 4)):
            expected = [
                label
                for label, loads in plans.items()
                if low <= loads.min() and loads.max() <= high and np.ptp(loads) <= width
            ]
            assert sorted(enumerate_all(network, k, (low, high, width))) == sorted(expected)


@pytest.mark.parametrize("seed", range(90))
def test_enumeration_reaches_the_optimum_as_its_window_narrows(seed, small_graph, brute_force):
    graph = small_graph(seed)
    network = network_of(graph)
    total = int(network.weights.sum())
    for k in range(max(2, graph.components[0]), min(graph.node_count, 4) + 1):
        stack, spread = enumeration.make_stack(network, k), total + 1
        while (
            enumeration.advance(network, stack, (0, total, spread - 1), 10**9) == enumeration.FOUND
        ):
            loads = np.bincount(stack.district % k, network.weights)
            assert np.ptp(loads) < spread
            spread = int(np.ptp(loads))
        plans = brute_force(graph, k)
        assert spread == min(np.ptp(np.bincount(label, network.weights)) for label, _, _ in plans)
