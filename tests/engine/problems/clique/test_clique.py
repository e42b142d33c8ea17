import csv

import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.problems.clique import PROBLEM, orders, roots
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.node_sets import Weighting, node_set
from cutscope.engine.solving.problem import Instance
from tests.engine.problems.clique.oracle import (
    WEIGHTS,
    assert_proves,
    heaviest_clique,
    random_graph,
    solved,
)


def test_the_checker_names_a_node_that_misses_another():
    graph = Graph.from_edges(3, [(0, 1), (1, 2)])
    instance = Instance(graph, Weighting())
    assert PROBLEM.check(instance, node_set(graph, [1, 2])).value == 2
    with pytest.raises(CheckError, match="node 0 is not joined"):
        PROBLEM.check(instance, node_set(graph, [0, 1, 2]))


@pytest.mark.parametrize("weights", WEIGHTS)
def test_auto_equals_brute_force(weights):
    for seed in range(30):
        graph = random_graph(seed, 1 + seed, (0, 0.2, 0.4, 0.6, 0.8, 0.9, 1)[seed % 7], weights)
        assert_proves(solved(graph), heaviest_clique(graph))


@pytest.mark.parametrize("weights", ["unit", "small", "varied"])
@pytest.mark.parametrize(("nodes", "density"), [(32, 0.85), (50, 0.7), (150, 0.45)])
def test_the_search_resumes_and_bounds_the_optimum_throughout(monkeypatch, weights, nodes, density):
    monkeypatch.setattr(roots, "BATCH", 300)
    graph = random_graph(nodes, nodes, density, weights)
    optimum = heaviest_clique(graph)
    search = roots.RootSearch(WeightedGraph.from_edges(graph.edges, graph.node_weights), 500)
    while search.bound > search.value:
        search.advance()
        assert search.bound >= optimum
    assert (
        PROBLEM.check(Instance(graph, Weighting()), node_set(graph, search.clique)).value == optimum
    )


def test_a_dense_spot_in_a_sparse_graph_goes_through_its_complement(monkeypatch):
    monkeypatch.setattr("cutscope.engine.problems.clique.auto.BATCH", 8)
    spot, events = random_graph(1, 70, 0.7), []
    ring = np.column_stack((np.arange(69, 999), np.arange(70, 1000)))
    result = solved(
        Graph.from_edges(1000, 999 - np.vstack((spot.edges, ring))), listener=events.append
    )
    assert_proves(result, heaviest_clique(spot))
    assert any(getattr(event, "text", "") == "Reducing the graph" for event in events)


@pytest.mark.parametrize("density", [0.4, 0.9])
@pytest.mark.parametrize("polls", [0, 12])
def test_a_stopped_run_has_a_clique_and_a_bound(density, polls):
    events = []
    result = solved(random_graph(0, 700, density), listener=events.append, polls=polls)
    assert result.status == "feasible"
    assert 1 < result.value < result.bound < 350
    assert not polls or any(isinstance(event, Illustration) for event in events)


def test_weights_can_be_ignored():
    graph = Graph.from_edges(4, [(0, 1), (1, 2), (0, 2)], [1, -1, 1, 5])
    assert (solved(graph).value, solved(graph, weighted=False).value) == (5, 3)


@pytest.mark.parametrize("weights", ["unit", "signed", "real"])
def test_the_pair_model_is_exact_and_the_core_bound_valid(weights):
    for seed in range(6):
        graph = random_graph(seed, 1 + 2 * seed, seed / 5, weights)
        optimum = heaviest_clique(graph)
        assert_proves(solved(graph, method="ip"), optimum)
        assert solved(graph, method="core", listener=[].append).bound >= optimum


def test_a_large_sparse_graph_has_no_pair_model():
    with pytest.raises(InputError, match="Use auto"):
        solved(Graph.from_edges(50_000, [(0, 1)]), method="ip")


def test_core_numbers_equal_those_of_networkx():
    import networkx as nx

    for seed in range(20):
        graph = generate("gnm", {"nodes": 60, "edges": 20 + 15 * seed}, seed)
        expected = nx.core_number(nx.Graph(graph.edges.tolist()))
        _, cores = orders.cores(WeightedGraph.from_edges(graph.edges, graph.node_weights))
        assert cores.tolist() == [expected.get(node, 0) for node in range(60)]
    result = solved(graph, method="core")
    assert (result.status, result.bound) == ("bound", max(expected.values()) + 1)


def test_auto_proves_the_public_instances(data_folder):
    with (data_folder / "optima.csv").open() as stream:
        lines = [line for line in csv.DictReader(stream) if line["file"].startswith("clique/")]
    assert lines
    for line in lines:
        graph = load(data_folder / line["file"], InputOptions()).graph
        assert_proves(solved(graph, line["problem"]), int(line["value"]))
