"""GraphML, networkx JSON and .in files as ordinary graphs."""

import json
import math

import networkx as nx
import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.loading import InputOptions, load
from tests.engine.formats.opening import edges_of, opened
from tests.engine.maps.town import write

WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "adjacency": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "edges": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "links": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
}
INSTANCE = """nnodes nedges type
3 2 graph
nodename posx posy weight
0 24.940 60.170 5
1 24.942 60.170 0
2 24.942 60.171 2.5
endpoint1 endpoint2
0 1
2 1
"""


@pytest.fixture(params=WRITERS)
def reopen(request, tmp_path):
    def reopen(graph, **options):
        return load(
            write(tmp_path / "graph", WRITERS[request.param](graph)), InputOptions(**options)
        )

    return reopen


@pytest.fixture
def counties():
    graph = nx.Graph()
    for number, name in enumerate("abc"):
        graph.add_node(name, TOTPOP=10 * number, C_X=number + 0.5, C_Y=2.0, GEOID=f"0{number}")
    graph.add_edge("a", "b", border=1.5)
    return graph


def test_columns_positions_and_all_components_are_kept(reopen, counties):
    dataset = reopen(counties)
    graph = dataset.graph
    assert (graph.ids, graph.edges.tolist(), graph.is_map) == (("a", "b", "c"), [[0, 1]], False)
    assert graph.positions[:, 0].tolist() == [0.5, 1.5, 2.5]
    assert graph.node_columns["GEOID"].tolist() == ["00", "01", "02"]
    assert dataset.notes == ("Every node weighs 1. Columns that could serve as weights: TOTPOP.",)


def test_weight_columns_are_chosen_in_any_case(reopen, counties):
    graph = reopen(counties, node_weight="totpop", edge_weight="BORDER").graph
    assert (graph.node_weights.tolist(), graph.edge_weights.tolist()) == ([0, 10, 20], [1.5])
    assert graph.weight_name == "TOTPOP"


def test_an_unknown_column_offers_the_numeric_ones(reopen, counties):
    with pytest.raises(InputError, match="no column 'people'") as caught:
        reopen(counties, node_weight="people")
    assert (caught.value.option, caught.value.choices) == ("node_weight", ("TOTPOP",))


def test_negative_weights_load_and_edges_default_to_one(reopen):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, -2, "Weight")
    graph.edges[1, 2]["weight"] = -4
    loaded = reopen(graph).graph
    assert (loaded.node_weights.tolist(), loaded.edge_weights.tolist()) == ([-2] * 3, [1, -4])
    assert loaded.positions is None


@pytest.mark.parametrize("values", [{"weight": math.nan}, {"weight": math.inf}, {}])
def test_a_node_without_a_finite_weight_is_refused(reopen, values):
    graph = nx.Graph()
    graph.add_nodes_from([("a", {"weight": 1.0}), ("b", values)])
    with pytest.raises(InputError, match="Node 'b' has"):
        reopen(graph)


def test_loops_and_repeats_are_dropped_with_a_note(reopen):
    dataset = reopen(nx.MultiDiGraph([(0, 0), (0, 1), (0, 1), (1, 0), (1, 2)]))
    assert dataset.graph.edges.tolist() == [[0, 1], [1, 2]]
    assert dataset.graph.directed
    assert dataset.notes[0] == "Dropped 1 loop."
    assert "1 repeated edge" in dataset.notes[1]
    assert "Opposite arcs" in dataset.notes[2]


def test_direction_is_kept(reopen):
    graph = reopen(nx.DiGraph([(0, 1), (2, 1)])).graph
    assert (graph.directed, graph.edges.tolist()) == (True, [[0, 1], [2, 1]])


def test_graphml_defaults_prefixes_and_nesting(tmp_path):
    text = """<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns">
    <g:key id="w" for="node" attr.name="weight" attr.type="int"><g:default>7</g:default></g:key>
    <g:graph><g:edge source="a" target="b"/><g:node id="a"><g:data key="w"> 2 </g:data>
    <g:graph><g:node id="b"/></g:graph></g:node></g:graph></g:graphml>"""
    graph = load(write(tmp_path / "a.graphml", text)).graph
    assert dict(zip(graph.ids, graph.node_weights, strict=True)) == {"a": 2, "b": 7}
    assert graph.edge_count == 1


def test_json_keys_in_another_letter_case(tmp_path):
    text = '{"Nodes": [{"ID": 1}, {"ID": 0}], "LINKS": [{"Source": 0, "Target": 1, "Weight": 4}]}'
    graph = load(write(tmp_path / "a.json", text)).graph
    assert (graph.ids, graph.edges.tolist(), graph.edge_weights[0]) == (("1", "0"), [[1, 0]], 4)
    with pytest.raises(InputError, match="line 1: The JSON is broken"):
        load(write(tmp_path / "a.json", f"A title\n{text}"))


def test_json_edges_by_index_and_positions_as_lists(tmp_path):
    nodes = [{"id": [0, 0], "pos": [0, 1]}, {"id": "b", "pos": [2, 3]}]
    text = json.dumps({"nodes": nodes, "links": [{"source": 1, "target": 0}]})
    graph = load(write(tmp_path / "a.json", text)).graph
    assert (graph.ids, graph.edges.tolist()) == (("[0, 0]", "b"), [[1, 0]])
    assert graph.positions.tolist() == [[0, 1], [2, 3]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"nodes": [], "edges": []}', "no nodes"),
        ('{"nodes": [1, "1"], "edges": []}', "Two nodes have the id '1'"),
        ('{"nodes": [1], "edges": [{"source": 1}]}', "needs: source, target"),
        ('{"nodes": [1], "adjacency": []}', "one list for each"),
        ('{"nodes": [1]}', 'no "edges"'),
        (
            '<graphml><graph><node id="a"/>\n<edge source="a" target="b"/></graph></graphml>',
            "line 2",
        ),
        ("<graphml><graph>\n\n<node/></graph></graphml>", "line 3: This <node> has no id"),
        (INSTANCE.replace("3 2 graph", "1000000000000 2 graph"), "line 7: Expected node 4"),
        (INSTANCE.replace("3 2 graph", "2 2 graph"), "line 6: Expected the heading"),
        (INSTANCE.replace("3 2 graph", "3 3 graph"), "line 9: The file is cut short"),
        (INSTANCE.replace("3 2 graph", "3 1 graph"), "line 9: The file goes on"),
        (INSTANCE.replace("3 2 graph", "three"), "line 2: Expected the numbers"),
        (INSTANCE.replace("2.5", "nan"), "line 6: Node '2' has 'nan'"),
        (INSTANCE.replace("2.5", "nan").replace("weight", "weight\0"), "has 'nan' for weight"),
        (INSTANCE.replace("\n2 1\n", "\n3 1\n"), "line 9: An edge ends at '3'"),
    ],
    ids=lambda value: value[-20:],
)
def test_faulty_files_are_explained(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load(write(tmp_path / "graph", text))


def test_an_instance_is_a_map_only_with_a_coordinate_system(tmp_path):
    path = write(tmp_path / "a.in", INSTANCE)
    assert not load(path).graph.is_map
    graph = load(path, InputOptions(crs="4326")).graph
    assert (graph.crs, graph.node_weights.tolist()) == ("EPSG:32635", [5, 0, 2.5])
    assert math.dist(*graph.positions[:2]) == pytest.approx(111, abs=1)


@pytest.mark.parametrize(
    ("crs", "cause"), [("EPSG:3879", "look like longitude"), ("x", "not a known")]
)
def test_a_wrong_coordinate_system_is_refused(tmp_path, crs, cause):
    with pytest.raises(InputError, match=cause) as caught:
        load(write(tmp_path / "a.in", INSTANCE), InputOptions(crs=crs))
    assert caught.value.option == "crs"


@pytest.mark.parametrize("edge", [{"from": "a", "to": "b", "weight": 2}, ["a", "b", 2]])
def test_json_edges_in_other_usual_forms(tmp_path, edge):
    graph = opened(tmp_path, json.dumps({"nodes": ["a", "b"], "edges": [edge]})).graph
    assert edges_of(graph) == {"a b": 2}


def test_d3_names_are_labels(tmp_path):
    document = {"nodes": [{"name": "Ann"}, {"name": "Bo"}], "links": [{"source": 0, "target": 1}]}
    assert opened(tmp_path, json.dumps(document)).graph.labels == ("Ann", "Bo")


@pytest.mark.parametrize(("label", "is_noted"), [("5", True), ("road", False)])
def test_numbers_on_edges_that_are_not_their_weights_are_pointed_out(tmp_path, label, is_noted):
    notes = opened(tmp_path, f"graph {{ a -- b [label={label}] }}").notes
    assert any("serve as weights: label" in note for note in notes) == is_noted
