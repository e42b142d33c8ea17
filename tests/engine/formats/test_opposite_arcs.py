from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.editing import operations
from cutscope.engine.errors import InputError
from cutscope.engine.graph.arcs import arcs_of
from cutscope.engine.graph.graph import EdgeGeometry, Graph
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.saving import save_graph

COSTS = {("a", "b"): 1, ("b", "a"): 7, ("b", "c"): 2, ("d", "c"): 3, ("c", "d"): 3}


def costs_of(graph):
    tails, heads, weights, *_ = arcs_of(graph)
    return {(graph.ids[u], graph.ids[v]): w for u, v, w in zip(tails, heads, weights, strict=True)}


def edited(graph, steps):
    for step in steps:
        graph = step.apply(graph)[0]
    return graph


@pytest.fixture
def graph(tmp_path):
    made = nx.DiGraph(
        (*arc, {"weight": w, "lanes": w % 4, "road": "B"}) for arc, w in COSTS.items()
    )
    nx.write_graphml(made, tmp_path / "in.graphml")
    return replace(load(tmp_path / "in.graphml").graph, positions=np.arange(8.0) ** 2)


def test_opposite_arcs_share_an_edge_and_keep_their_values(graph, tmp_path):
    assert (graph.directed, graph.edge_count, costs_of(graph)) == (True, 3, COSTS)
    assert set(graph.edge_columns) == {"lanes", "lanes (reverse)", "road", "reverse_weight"}
    by_lanes = load(tmp_path / "in.graphml", InputOptions(edge_weight="lanes")).graph
    assert costs_of(by_lanes) == {arc: cost % 4 for arc, cost in COSTS.items()}


@pytest.mark.parametrize(
    "suffix", ["graphml", "gexf", "gml", "json", "dot", "csv", "in", "geojson"]
)
def test_they_survive_saving(graph, tmp_path, suffix):
    graph = replace(graph, crs="EPSG:3857" if suffix == "geojson" else None)
    save_graph(tmp_path / f"out.{suffix}", graph)
    again = load(tmp_path / f"out.{suffix}").graph
    assert (again.directed, costs_of(again)) == (True, COSTS)
    if suffix != "in":
        assert again.edge_columns["lanes (reverse)"][0] == 3


def test_other_programs_find_two_arcs_each_with_its_own_curve(graph, tmp_path):
    lines = EdgeGeometry(np.arange(0, 7, 2), graph.positions[graph.edges.ravel()])
    save_graph(tmp_path / "out.graphml", replace(graph, geometry=lines))
    found = nx.read_graphml(tmp_path / "out.graphml")
    assert nx.get_edge_attributes(found, "weight") == COSTS
    assert set(found["b"]["a"]) == {"weight", "geometry", "lanes", "road"}
    assert found["b"]["a"]["geometry"] != found["a"]["b"]["geometry"]


def test_drawing_an_arc_against_another_makes_it_two_way():
    graph = Graph.from_edges(3, [(0, 1), (1, 2)], positions=np.arange(6), directed=True)
    for pair in ((1, 0), (2, 1)):
        graph = edited(graph, operations.add(graph, pair=pair))
        with pytest.raises(InputError, match="joined already"):
            operations.add(graph, pair=pair)
    assert (graph.edge_count, len(costs_of(graph))) == (2, 4)


def test_reversing_an_edge_exchanges_its_arcs(graph):
    turned = edited(graph, operations.reverse(graph, np.arange(3)))
    assert costs_of(turned) == {(v, u): cost for (u, v), cost in COSTS.items()}


def test_in_or_library_files_the_last_edge_counts(tmp_path):
    (tmp_path / "pmed.txt").write_text(" 3 4 2\n 1 2 5\n 2 3 1\n 1 2 4\n 2 1 9\n")
    dataset = load(tmp_path / "pmed.txt", InputOptions(problem="p-median"))
    assert (dataset.graph.edge_weights.tolist(), dataset.defaults) == ([1, 9], {"p": 2})
    assert any("the last counts" in note for note in dataset.notes)
