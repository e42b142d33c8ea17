import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import InputOptions, load, looks_like_incidents
from cutscope.engine.saving import save_graph
from tests.engine.formats.tables import CLEAN, LINKS, NODES, links, said, write_workbook
from tests.engine.maps.town import open_town, write
from tests.engine.test_saving import NUMBERS, assert_same


@pytest.mark.parametrize(
    ("edges", "nodes"),
    [
        ("got-edges.csv", "got-nodes.csv"),
        ("x [Edges].csv", "x [Nodes].csv"),
        ("links.tsv", "NODES.csv"),
        ("club.csv", "club_nodes.csv"),
    ],
)
def test_a_pair_is_joined_whichever_is_opened(tmp_path, edges, nodes):
    paths = write(tmp_path / edges, CLEAN), write(tmp_path / nodes, NODES)
    for opened, other in (paths, paths[::-1]):
        dataset = load(opened)
        graph = dataset.graph
        assert (links(dataset), graph.node_weights.tolist()) == (LINKS, [5, 6, 7, 8, 9])
        assert graph.labels == ("Å. A.", "B. B.", "Cy", "D. D.", "E")
        assert graph.node_columns["club"][0] == "007"
        assert other.name in said(dataset)
        assert "No edge ends at 1 node, such as 'Ed'" in said(dataset)
    assert load(paths[0], InputOptions(node_table="none")).graph.node_count == 4


def test_a_node_table_with_places_is_no_incident_table(tmp_path):
    nodes = write(tmp_path / "nodes.csv", "id,lon,lat\na,24.93,60.17\nb,24.94,60.17")
    assert looks_like_incidents(nodes)
    write(tmp_path / "edges.csv", "from,to\na,b")
    assert not looks_like_incidents(nodes)
    assert load(nodes, InputOptions(crs="EPSG:4326")).graph.is_map


def test_a_chosen_node_table(read, refusal, tmp_path):
    people = str(write(tmp_path / "people.csv", "id,who,town\n1,Bo,Ii\n2,Cy,Oulu"))
    dataset = read(CLEAN, node_table=people, node_label="town")
    assert dataset.graph.labels == ("Ii", "Oulu", "Åsa", "Di")
    assert "Added 2 nodes" in said(dataset)
    assert refusal(CLEAN, "No end of an edge", node_table=people, node_id="id").option == "node_id"
    assert refusal(CLEAN, "no node table", node_id="id").option == "node_table"
    write(tmp_path / "people.csv", "id\nBo\nCy\nBo")
    error = refusal(CLEAN, "Two nodes have the id 'Bo'", node_table=people)
    assert (error.path.name, error.line) == ("people.csv", 4)


def test_a_node_table_alone_has_no_edges(read):
    read(NODES, "a.csv")  # named like its edge table, but none
    dataset = read(NODES, "a-nodes.csv")
    assert (dataset.format, dataset.graph.node_count, links(dataset)) == ("node-table", 5, {})


def test_the_sheets_of_a_workbook(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", About="By Bo", People=NODES, Ties=CLEAN)
    for layer in (None, "people", "Ties"):
        dataset = load(path, InputOptions(layer=layer))
        assert (links(dataset), dataset.graph.node_count) == (LINKS, 5)
    write_workbook(path, May=CLEAN, June=",a,b\na,,1\nb,1,")
    with pytest.raises(InputError, match="several sheets") as caught:
        load(path)
    assert (caught.value.option, caught.value.choices) == ("layer", ("May", "June"))
    assert links(load(path, InputOptions(layer="June"))) == {("a", "b"): 1}


def test_a_workbook_that_claims_too_many_rows_is_refused(refusal, tmp_path):
    damaged = io.BytesIO()
    with (
        zipfile.ZipFile(write_workbook(tmp_path / "a.xlsx", Ties=CLEAN)) as sound,
        zipfile.ZipFile(damaged, "w") as archive,
    ):
        for name in sound.namelist():
            archive.writestr(name, sound.read(name).replace(b'row r="5"', b'row r="1000000000000"'))
    assert refusal(damaged.getvalue(), "claims more than", name="b.xlsx")


def test_a_public_pair(data_folder):
    for half in ("edges", "nodes"):
        graph = load(data_folder / "formats" / f"asoiaf-book1-{half}.csv").graph
        assert (graph.node_count, graph.edge_count) == (187, 684)


TEXT = st.text("ab01 \t\n\"'<&>=+-@%_\\,;#é日", max_size=5) | st.sampled_from(
    ["=1+1", "source", "id"]
)


@st.composite
def graphs(draw):
    def column(values, size):
        return draw(st.lists(values, min_size=size, max_size=size))

    edges = draw(st.lists(st.sampled_from([(0, 1), (2, 1), (0, 2)]), unique=True))
    return Graph(
        tuple(draw(st.lists(TEXT, min_size=4, max_size=4, unique=True))),
        np.array(edges),
        column(NUMBERS, 4),
        column(NUMBERS, len(edges)),
        draw(st.sampled_from([None, [[0.1, 2], [3, -4], [1e-9, 6], [1.234, 0]]])),
        draw(st.none() | st.tuples(TEXT, TEXT, TEXT, TEXT)),
        {
            "=<note>": np.array(["007", *column(TEXT, 3)], dtype=object),
            "size": np.array([np.nan, *column(NUMBERS, 3)]),
        },
        {"toll": np.array(column(NUMBERS, len(edges)))} if edges else {},
        directed=bool(edges) and draw(st.booleans()),
        name="any",
    )


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(graph=graphs())
def test_any_graph_reads_back_the_same(tmp_path_factory, graph):
    for path in save_graph(tmp_path_factory.mktemp("pair") / "any.csv", graph):
        assert_same(replace(load(path).graph, name="any"), graph)


def test_written_tables_run_no_formula(tmp_path):
    graph = replace(Graph.from_edges(3, [(0, 1)]), ids=("=1+1", "-5", "@a"))
    edges, nodes = save_graph(tmp_path / "a-edges.csv", graph)
    assert edges.read_text().split() == ["source,target,type,weight", "'=1+1,-5,Undirected,1"]
    assert (nodes.name, nodes.read_text().split()[3]) == ("a-nodes.csv", "'@a,1")
    with pytest.raises(InputError, match=r"would overwrite a-nodes\.csv"):
        save_graph(tmp_path / "a.csv", graph)


def test_a_map_is_written_in_degrees(tmp_path):
    town = open_town(tmp_path).graph
    save_graph(tmp_path / "a.csv", town)
    read = load(tmp_path / "a.csv", InputOptions(crs="EPSG:4326")).graph
    assert np.abs(read.geometry.points - town.geometry.points).max() < 0.02
    assert read.edge_columns["name"].tolist() == town.edge_columns["name"].tolist()
