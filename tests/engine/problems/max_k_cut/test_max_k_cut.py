"""Maximum and minimum k-cut against brute force."""

import itertools
import math
import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import CheckError
from cutscope.engine.graph.chordal import complete
from cutscope.engine.problems.max_cut.board import Board, Network
from cutscope.engine.problems.max_k_cut.annealing import Annealer
from cutscope.engine.problems.max_k_cut.cut import KCutClient
from cutscope.engine.problems.max_k_cut.dolls import doll_steps
from cutscope.engine.problems.max_k_cut.edge_model import most_cut_pairs, pairs_of
from cutscope.engine.problems.max_k_cut.elimination import elimination_steps
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.solving.events import Formulation, Illustration, Round
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve
from tests.engine.problems.max_cut import oracle
from tests.engine.problems.max_cut.oracle import assert_optimal, random_graph
from tests.engine.problems.max_cut.spectral.graphs import NAMED, converted, figure_in


def run(graph, method, listener=None, **values):
    return oracle.run(graph, method, listener, "max-k-cut", **values)


def all_cuts(node_count, pairs, k):
    parts = np.arange(k ** max(node_count - 1, 0))[:, None] // k ** np.arange(node_count) % k
    return parts[:, pairs[:, 0]] != parts[:, pairs[:, 1]]


def optimum(graph, k, sense="max"):
    cuts = all_cuts(graph.node_count, graph.edges, k)
    values = cuts @ graph.edge_weights
    return math.fsum(
        graph.edge_weights[cuts[values.argmax() if sense == "max" else values.argmin()]]
    )


def case(seed):
    """A graph of up to eight nodes, with k and the sense."""
    values = {"k": (3, 2, 4, 3, 3)[seed % 5], "sense": "min" if seed % 3 == 0 else "max"}
    return random_graph(seed, n=min(seed // 2, 8 - seed % 2)), values


def board_of(graph, k):
    return Board(Network.of(graph.node_count, graph.edges, graph.edge_weights), parts=k)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("method", ["auto", "cut", "branch-and-bound"])
def test_exact_methods_match_brute_force(method, seed):
    graph, values = case(seed)
    result = run(graph, method, threads=1 + seed % 2, **values)
    assert_optimal(result, optimum(graph, **values))
    assert set(result.incumbent.solution.nodes) <= set(range(1, values["k"] + 1))


@pytest.mark.parametrize("seed", [seed for seed in range(32) if seed % 8 < 6])
def test_each_search_finds_the_optimum_without_annealing(seed, monkeypatch):
    graph, k = random_graph(seed, n=8, density=(0.4, 0.7, 1)[seed % 3]), 2 + seed // 2 % 3
    completion, best = complete(8, graph.edges), optimum(graph, k)
    monkeypatch.setattr(Annealer, "polish", lambda self, parts: self._board.submit(parts))

    def branch_and_cut(board):
        client = KCutClient(board, graph, completion, Annealer(board, (0,)))
        return Search(client, SearchOptions(), lambda: False).steps()

    for steps in (doll_steps, lambda board: elimination_steps(board, completion), branch_and_cut):
        board = board_of(graph, k)
        assert all(board.bound >= best for _ in steps(board))
        assert board.best == board.bound == best


def test_branch_and_cut_agrees_with_dynamic_programming_on_a_spin_glass():
    torus = converted(nx.grid_2d_graph(6, 6, periodic=True))
    graph = replace(torus, edge_weights=np.random.default_rng(0).integers(-99, 100, 72))
    by_cuts, by_tables = run(graph, "cut"), board_of(graph, 3)
    list(elimination_steps(by_tables, complete(36, graph.edges)))
    assert_optimal(by_cuts, by_tables.best)
    assert by_cuts.effort.cuts["Cycle"] > 0


@pytest.mark.parametrize("sense", ["max", "min"])
def test_two_parts_of_a_larger_graph_are_left_to_max_cut(sense):
    graph = converted(nx.circular_ladder_graph(17))
    sign = 1 if sense == "max" else -1
    graph = replace(graph, edge_weights=sign * graph.edge_weights)
    assert run(graph, "auto", k=2, sense=sense).value == sign * (3 * 17 - 2)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_methods_agree_beyond_brute_force(seed):
    graph = random_graph(seed, n=22, density=0.8 if seed == 1 else 0.3)
    best = run(graph, "branch-and-bound").value
    assert_optimal(run(graph, "auto"), best)
    assert run(graph, "annealing", runs=10).value == best


def test_auto_adds_up_separate_pieces_and_what_hangs_from_them():
    pieces = nx.disjoint_union_all([nx.complete_graph(5), nx.wheel_graph(6), nx.complete_graph(17)])
    pieces.add_edges_from([(0, "a"), (5, "a"), ("a", "b")])
    pieces.add_node("alone")
    assert_optimal(run(converted(pieces), "auto"), 8 + 9 + most_cut_pairs(17, 3) + 3)


def test_more_parts_than_nodes():
    graph = replace(NAMED["C5"], edge_weights=[1, -1, 2, -2, 3])
    for method in ("auto", "cut", "branch-and-bound"):
        assert_optimal(run(graph, method, k=100), 6)


@pytest.mark.parametrize("parts", [[1, 2, 3, 4, 1], [0, 1, 2, 1, 2], [1, 2], [1, 2, 1.5, 1, 2]])
def test_the_checker_refuses_what_is_no_partition(parts):
    request = make_request(NAMED["C5"], "max-k-cut", {"k": 3})
    with pytest.raises(CheckError):
        request.problem.check(request.instance, Solution(np.array(parts)))


@pytest.mark.parametrize("seed", range(30))
def test_the_spectral_bounds_bracket_brute_force(seed):
    graph, values = case(seed)
    result = run(graph, "spectral", r=(0, -0.3, -1, -2.5)[seed % 4], shift=seed % 7 == 0, **values)
    lead = result.bound - optimum(graph, **values)
    assert result.status == "bound"
    assert (lead if values["sense"] == "max" else -lead) >= -1e-12


@pytest.mark.parametrize(
    ("name", "best", "nikiforov", "full"),
    [
        ("C5", 5, 6.0301, 5.3970),
        ("C7", 7, 8.8712, 7.9870),
        ("K5", 8, 8.3333, 8.1667),
        ("W5", 9, 9.9027, 9.6028),
        ("Petersen", 15, 16.6667, 16.4333),
    ],
)
def test_the_known_bounds_on_three_parts(name, best, nikiforov, full):
    assert_optimal(run(NAMED[name], "auto"), best)
    result = run(NAMED[name], "spectral", r=-2)
    assert figure_in(result) == pytest.approx(full, abs=1e-4)
    assert float(result.reason.split()[-1][:-1]) == pytest.approx(nikiforov, abs=1e-4)


def test_the_laplacian_bound_and_the_closed_form_of_complete_graphs():
    assert "van Dam and Sotirov 12," in run(NAMED["W5"], "spectral").reason  # 6 · 2/6 · 6
    result = run(converted(nx.complete_graph(50)), "spectral", k=4, r=-3)
    assert figure_in(result) == pytest.approx((3 * 50**2 - 4) / 8)


def test_the_scan_is_plotted_and_can_beat_the_usual_r():
    events = []
    result = run(NAMED["C7"], "spectral", events.append)
    plots = [plot for event in events if isinstance(event, Illustration) for plot in event.plots]
    curve = [plot for plot in plots if plot.x_name == "r"][-1].parts[2].paths[0]
    assert figure_in(result) == pytest.approx(curve[:, 1].min(), abs=1e-4)
    assert figure_in(result) < dict(curve.tolist())[-2] - 1e-3


def test_every_cut_is_valid_violated_and_explained():
    graph, events = random_graph(2, n=9, density=0.9), []
    run(graph, "cut", events.append)
    narrator = next(event.narrator for event in events if isinstance(event, Formulation))
    narrator, families = pickle.loads(pickle.dumps(narrator)), set()
    cuts = all_cuts(9, pairs_of(board_of(graph, 3).network, complete(9, graph.edges)), 3)
    for event in (event for event in events if isinstance(event, Round)):
        for cut in (Inequality.among(event.cuts, index) for index in range(event.cuts.size)):
            assert (cuts[:, cut.columns] @ cut.values).max() == cut.limit
            assert cut.violation(event.point) > 0
            assert narrator.explain(cut).marks
            families.add(narrator.families[cut.family].id)
    assert families == {"triangle", "clique"}


@pytest.mark.parametrize("method", ["auto", "cut", "branch-and-bound", "annealing"])
def test_a_stopped_run_has_a_cut_and_claims_no_proof(method):
    asked = itertools.count()
    request = make_request(random_graph(0, n=70, density=0.5), "max-k-cut", {}, method_id=method)
    result = solve(request, stop_requested=lambda: next(asked) > 0)
    assert result.status == "feasible"
    assert result.bound > result.value
