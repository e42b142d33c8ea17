from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.examples.separators import EXAMPLES
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.k_separator import METHODS, PROBLEM
from cutscope.engine.search.relaxation import Relaxation
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.run import solve
from tests.engine.problems.k_separator.separators import (
    from_networkx,
    optimum,
    random_case,
    request_for,
    solved,
    weighted,
)

PETERSEN = from_networkx(nx.petersen_graph())
PATH = from_networkx(nx.path_graph(3))


def assert_solves(graph, k, method, **values):
    result, best = solved(graph, k, method, **values), optimum(graph, k)
    assert result.status == "optimal"
    assert result.value == pytest.approx(best, rel=1e-8, abs=0)
    assert result.bound <= best + 1e-12 * abs(best)


@pytest.mark.parametrize("method", ["auto", "cut", "compact", "stable", "treewidth"])
@pytest.mark.parametrize("seed", range(6))
def test_exact_methods_equal_brute_force(method, seed):
    assert_solves(*random_case(seed, 7 if method == "compact" else 9), method)


@pytest.mark.parametrize("seed", range(12))
def test_paths_and_cycles_equal_brute_force(seed):
    parts = nx.cycle_graph(3 + seed % 5), nx.path_graph(1 + seed % 4)
    for method in ("path-dp", "path-lp"):
        assert_solves(
            weighted(from_networkx(nx.disjoint_union(*parts)), seed), 1 + seed // 3, method
        )


@pytest.mark.parametrize("seed", range(24))
def test_circular_arcs_equal_brute_force(seed):
    graph = generate("circular-arc", {"nodes": 8, "longest": 60 + 12 * seed}, seed)
    assert_solves(weighted(graph, seed), 1 + seed % 5, "circular-arc")


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.id)
@pytest.mark.parametrize("weights", [[2], [-1, 0, 3]])
def test_without_edges_only_negative_weights_count(method, weights):
    angles = dict.fromkeys(("arc_start", "arc_end"), np.arange(len(weights), dtype=float))
    graph = Graph.from_edges(len(weights), [], weights, node_columns=angles)
    assert solved(graph, 5, method.id).bound == pytest.approx(min(*weights, 0), abs=1e-6)


@pytest.mark.parametrize("method", ["rounding", "greedy", "primal-dual"])
@pytest.mark.parametrize("seed", range(6))
def test_approximations_keep_their_ratio_to_their_own_bound(method, seed):
    graph, k = random_case(seed)
    graph = replace(graph, node_weights=abs(graph.node_weights) ** (method != "greedy"))
    result = solved(graph, k, method)
    assert result.bound <= optimum(graph, k) * (1 + 1e-9)
    assert result.value <= (k + 1) * result.bound * (1 + 1e-4)


@pytest.mark.parametrize(("k", "hitting", "stable"), [(2, 10 / 3, 4), (3, 2.5, 25 / 7)])
def test_the_petersen_graph_has_its_known_values(k, hitting, stable):
    assert solved(PETERSEN, k).value == 4
    assert solved(PETERSEN, k, "hitting-lp").bound == pytest.approx(hitting)
    assert solved(PETERSEN, k, "stable-lp").bound == pytest.approx(stable)
    assert hitting - 1e-6 <= solved(PETERSEN, k, "cut-lp").bound <= 4
    assert 0 < solved(PETERSEN, k, "compact-lp").bound <= 4


def test_the_printed_rows_of_ip2_are_weaker_than_ip1_on_three_nodes():
    assert solved(PATH, 2, "hitting-lp").bound == pytest.approx(1)
    assert solved(PATH, 2, "stable-lp").bound == pytest.approx(1)
    assert solved(PATH, 2, "stable-lp", conflicts="pairs").bound == pytest.approx(0, abs=1e-6)
    assert_solves(PATH, 2, "stable", conflicts="pairs")
    request = request_for(PATH, 2, "stable-lp", conflicts="pairs")
    model = request.method.formulate(request.instance, request.method_parameters)
    free = replace(model, lower=-9 * model.costs)
    assert Relaxation(free, lambda: False).solve().bound == pytest.approx(-0.5)


@pytest.mark.parametrize("heavy", [np.pi, 1e30])
def test_weights_that_no_best_separator_has_leave_the_proof_exact(heavy):
    result = solved(replace(PATH, node_weights=[heavy, 1, heavy]), 2)
    assert (result.status, result.value, result.bound) == ("optimal", 1, 1)


def test_the_check_names_a_component_that_is_too_large():
    with pytest.raises(CheckError, match="keeps 3 nodes"):
        PROBLEM.check(request_for(PATH, 2).instance, node_set(PATH, []))


def test_components_are_drawn_and_exported_with_their_sizes():
    graph = from_networkx(nx.path_graph(6))
    instance, draft = request_for(graph, 2).instance, node_set(graph, [2])
    small, large, deleted = PROBLEM.draw(instance, draft).marks
    assert (small.badges, large.name, large.badges) == (("2",), "Too large", ("3",))
    assert deleted.nodes.tolist() == [2]
    assert PROBLEM.further_columns(instance, draft)["component"].tolist() == [1, 1, 0, 2, 2, 2]


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ("compact", "nonzeros"),
        ("stable", "connected sets"),
        ("treewidth", "wider"),
        ("path-dp", "neighbours"),
        ("circular-arc", "arc_start"),
    ],
)
def test_methods_refuse_what_they_cannot_take(method, cause):
    with pytest.raises(InputError, match=cause):
        solved(from_networkx(nx.grid_2d_graph(20, 20)), 12, method)


def test_arcs_that_contradict_the_edges_are_refused():
    graph = generate("circular-arc", {})
    fewer = replace(graph, edges=graph.edges[1:], edge_weights=graph.edge_weights[1:])
    with pytest.raises(InputError, match="disagree"):
        solved(fewer, 2, "circular-arc")


@pytest.mark.parametrize("example", [e for e in EXAMPLES if e.is_story], ids=lambda e: e.id)
def test_the_stories_are_illustrated(example):
    events = []
    assert solve(example.request(example.load().graph), events.append).value > 0
    assert any(isinstance(event, Illustration) for event in events)
