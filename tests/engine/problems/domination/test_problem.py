from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.domination import METHODS, PROBLEM, reach
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import solve
from tests.engine.problems.domination.instances import (
    VARIANTS,
    all_solutions,
    from_networkx,
    random_instance,
    request_for,
    solved,
)

PATH = from_networkx(nx.path_graph(3))


def street(corners, **changes):
    """A straight street with a corner every 100 m."""
    places = np.column_stack((100.0 * np.arange(corners), np.zeros(corners)))
    graph = from_networkx(nx.path_graph(corners), np.arange(corners) + 50)
    return replace(graph, positions=places, crs="EPSG:32635", **changes)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_check_accepts_exactly_the_solutions(variant):
    for seed in range(6):
        graph = random_instance(seed, variant, 6)
        instance = request_for(graph, variant=variant).instance
        allowed = all_solutions(graph, variant).tolist()
        for nodes in np.ndindex((2,) * graph.node_count):
            if list(nodes) in allowed:
                value = PROBLEM.check(instance, Solution(np.array(nodes))).value
                assert value == pytest.approx(graph.node_weights @ nodes)
            else:
                with pytest.raises(CheckError, match="that it needs"):
                    PROBLEM.check(instance, Solution(np.array(nodes)))


@pytest.mark.parametrize("method", [method.id for method in METHODS])
def test_a_demand_that_cannot_be_met_names_its_node(method):
    graph = replace(from_networkx(nx.path_graph(3), needs=[1, 1, 2]), labels=("a", "b", "Elm"))
    result = solved(graph, method, variant="total")
    assert result.status == "infeasible"
    assert "node Elm needs 2 chosen nodes, but has 1 neighbour" in result.reason


@pytest.mark.parametrize(
    ("graph", "values", "complaint"),
    [
        (PATH, {"demand": "2"}, "Set variant"),
        (PATH, {"demand": "1.5"}, "whole number"),
        (PATH, {"demand": "-1"}, "whole number"),
        (PATH, {"demand": "need"}, "no node column"),
        (from_networkx(nx.path_graph(3), needs=[1, np.nan, 1]), {}, "no value at node 1"),
        (replace(PATH, node_columns={"f": np.array(list("abc"), object)}), {}, "holds text"),
        (replace(PATH, edge_weights=np.array([1, -1])), {"radius": 1}, "on 1 – 2"),
        (from_networkx(nx.cycle_graph(3)), {"method": "tree"}, "has a cycle"),
        (Graph.from_edges(0, []), {}, "no nodes"),
    ],
)
def test_bad_input_is_refused_with_its_cause(graph, values, complaint):
    with pytest.raises(InputError, match=complaint):
        request_for(graph, **values)


def test_a_radius_reaches_what_networkx_reaches():
    shape = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 15))
    lengths = np.random.default_rng(0).integers(0, 5, len(shape.edges))
    nx.set_edge_attributes(shape, dict(zip(shape.edges, lengths, strict=True)), "weight")
    near = reach.neighbour_matrix(replace(from_networkx(shape), edge_weights=lengths), 4.0)
    for node, found in nx.all_pairs_dijkstra_path_length(shape, cutoff=4):
        assert set(near[[node]].indices) == set(found) - {node}


def test_too_many_pairs_within_the_radius_are_refused(monkeypatch):
    monkeypatch.setattr(reach, "MOST_PAIRS", 50)
    with pytest.raises(InputError, match="smaller radius"):
        solved(street(20), radius=1000)


@pytest.mark.parametrize("costs", [np.ones(400), np.geomspace(0.01, 1000, 400)])
def test_stop_is_heard_while_a_radius_is_explored(costs):
    request, answers = request_for(street(400, node_weights=costs), radius=300, map_costs=True), []

    def stop_at_the_second_question():
        answers.append(bool(answers))
        return answers[-1]

    assert solve(request, stop_requested=stop_at_the_second_question).status == "unknown"
    assert solve(request).status == "optimal"


@pytest.mark.parametrize("edge_weight", [1, 7, 100])
def test_posts_on_a_map_are_counted_and_reach_so_many_metres(edge_weight):
    result = solved(street(15, edge_weights=np.full(14, edge_weight)), radius=200)
    assert (result.status, result.value) == ("optimal", 3)
    assert result.as_json()["details"]["worst_distance"] == 200
    columns = PROBLEM.further_columns(result.request.instance, result.incumbent.solution)
    assert columns["distance"].tolist() == [200, 100, 0, 100, 200] * 3


def test_weights_are_costs_on_a_map_on_request():
    assert solved(street(15), radius=200, map_costs=True).value == 52 + 57 + 62


@pytest.mark.parametrize("radius", [0, 1])
def test_a_prohibitive_cost_does_not_blunt_the_proof(radius):
    graph = from_networkx(nx.cycle_graph(6), [0.5, 0.25, 1e30, 0.5, 0.26, 0.7])
    assert PROBLEM.objective(request_for(graph, radius=radius).instance).precision < 1e-8
    assert solved(graph, radius=radius).value == 0.51
