import gzip
import io
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import InputOptions, load, looks_like_incidents
from cutscope.engine.saving import save_graph
from tests.engine.maps.town import open_town, write
from tests.engine.test_saving import NUMBERS, assert_same

CLEAN = "source,target,weight\nÅsa,Bo,1.5\nBo,Cy,2\nCy,Åsa,3\nCy,Di,4\n"
LINKS = {("Åsa", "Bo"): 1.5, ("Bo", "Cy"): 2, ("Cy", "Åsa"): 3, ("Cy", "Di"): 4}
BODY = CLEAN.split("\n", 1)[1]
NODES = "Id,Label,weight,club\nÅsa,Å. A.,5,007\nBo,B. B.,6,12\nCy,,7,12\nDi,D. D.,8,9\nEd,E,9,1\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="a.csv", **options):
        return load(write(tmp_path / name, content), InputOptions(**options))

    return read


def links(dataset):
    graph = dataset.graph
    ends = [(graph.ids[u], graph.ids[v]) for u, v in graph.edges]
    return dict(zip(ends, graph.edge_weights, strict=True))


def said(dataset):
    return " ".join(dataset.notes)


def write_workbook(path, **sheets):
    workbook = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = workbook.create_sheet(name)
        for line in text.splitlines():
            cells = line.split(",")
            sheet.append([float(c) if c[:1] in tuple("123456789") else c or None for c in cells])
    workbook.save(path)
    return path


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("cp1252"),
        gzip.compress(CLEAN.encode()),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\n,,\r\n\r\n"),
        CLEAN.replace(",", " , "),
        f"Friends, 2024 edition\n\n{CLEAN}",
        f"Friends,,\nWho,Whom,Weight\n{BODY}",
        f"# FromNodeId,ToNodeId,WEIGHT\n{BODY}",
        f"node_1,node_2,weight\n{BODY}",
        f"u,v,weight\n{BODY}",
        BODY,
        CLEAN.replace("Åsa", "A\u030asa\u00a0", 1),
        f"# made by hand, in May\n{BODY}",
        ",Weight,To,From\n0,1.5,Bo,Åsa\n1,2,Cy,Bo\n2,3,Åsa,Cy\n3,4,Di,Cy",
        "no,who,whom,weight\n1,Åsa,Bo,1.5\n2,Bo,Cy,2\n3,Cy,Åsa,3\n4,Cy,Di,4",
    ],
    ids=range(19),
)
def test_spellings_of_one_edge_table(read, content):
    dataset = read(content)
    assert (dataset.format, links(dataset)) == ("edge-table", LINKS)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("a,b\nb,c", 2),
        ("1,2\n2,3", 2),
        ("0,1\n2,3\n3,4", 3),
        ("u,v\nv,w", 2),
        ("a,b", 1),
        ("ID,MT\nMT,ND\nND,SD", 3),
        ("source,a\na,target\nsource,target", 3),
        ("1,2,5\n2,3,1\n3,1,4", 3),
        ("a,knows,b\nb,knows,c", 2),
    ],
)
def test_a_table_without_a_header_keeps_its_first_row(read, text, count):
    dataset = read(text)
    assert (dataset.format, dataset.graph.edge_count) == ("edge-table", count)


def test_a_first_row_that_may_be_a_header_is_asked_about(read, refusal):
    text = "Person,Friend\nAnn,Bo\nBo,Cy"
    assert refusal(text, "an edge or a header").option == "header"
    assert read(text, header="yes").graph.ids == read(text, source="person").graph.ids
    assert [read(text, header=answer).graph.edge_count for answer in ("yes", "no")] == [2, 3]


def test_skipped_rows_are_counted_by_cause(read):
    dataset = read(f"Title\n{CLEAN},Bo,1\nTotal,,9\nEd\n{CLEAN}Bo,Bo,1\nbo,Cy,1")
    for fact in (
        "1 title row",
        "1 row without source, on line 7",
        "2 rows without target, the first on line 8",
        "1 row repeating the header",
        "1 loop",
        "4 repeated edges",
        "'Bo' and 'bo'",
    ):
        assert fact in said(dataset)


@pytest.mark.parametrize("name", ["a.txt", "a.dat", "a"])
@pytest.mark.parametrize("separator", [" ", "\t", ";"])
def test_a_table_under_another_name(read, name, separator):
    assert links(read(CLEAN.replace(",", separator), name)) == LINKS


def test_naming_a_column_makes_a_table_of_a_list(read):
    assert (
        read("1\t2\t3\n2\t4\t5", "a.txt", source="column 1", target="column 3").graph.ids[1] == "3"
    )


def test_ids_that_pandas_turned_into_floats(read, tmp_path):
    write(tmp_path / "a-nodes.csv", "id\n1.0\n2.0\n3.0")
    assert read("source,target\n1,2.0\n2,3.0\n3,").graph.ids == ("1", "2", "3")


def test_lines_are_counted_through_a_long_table(refusal):
    rows = [f'{n},{n + 1},1,"two\nlines"' if n == 300 else f"{n},{n + 1},1," for n in range(700)]
    rows[500] = ""
    text = "\n".join(["source,target,weight,note", *rows])
    assert refusal(f"{text}\na,b,heavy", "heavy").line == 703
    assert refusal(f'{text}\n"a,b\nb,c', "never closed").line == 703


def test_columns_can_be_mapped(read, refusal):
    text = "trip,day,boards,leaves,fare,line\n1,Mon,a,b,2.5,x\n2,Mon,b,c,3,x"
    assert refusal(text, "Nothing shows in which column").option == "source"
    assert "boards" not in refusal(text, "edge ends", source="Boards").choices
    assert refusal(text, "no column 'nope'", source="nope").option == "source"
    dataset = read(text, source="leaves", target="boards", edge_weight="FARE")
    assert links(dataset) == {("b", "a"): 2.5, ("c", "b"): 3}
    assert dataset.graph.edge_columns["trip"].tolist() == [1, 2]
    assert ("Bo", "Åsa") in links(read(CLEAN, source="target"))


@pytest.mark.parametrize(
    ("types", "option", "is_directed"),
    [
        (("Directed", "directed"), None, True),
        (("Directed", "Undirected"), None, False),
        (("friend", "foe"), None, False),
        (("friend", "foe"), "directed", True),
        (("Directed", "Directed"), "undirected", False),
    ],
)
def test_direction(read, types, option, is_directed):
    graph = read("Source,Target,Type\na,b,{}\nb,c,{}".format(*types), direction=option).graph
    assert graph.directed is is_directed
    assert ("Type" in graph.edge_columns) is ("foe" in types)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (f"{CLEAN}Di,Ed,NaN", "not a finite number", 6),
        (f"{CLEAN}Di,Ed,-inf", "not a finite number", 6),
        (f"{CLEAN}Di,Ed,heavy", "'heavy' for weight", 6),
        (f"{CLEAN}Di,Ed,1,5", "4 cells", 6),
        ('source,target,weight\na,b,"1,234"', "decimals or thousands", 2),
        ("1,2,#DIV/0!\n2,3,1\n3,4,1\n4,1,2", "not a finite number", 1),
        ("source,target\n", "no rows", None),
        ("source,target\n,a", "no rows.*1 row without source", None),
        (",,\n,,", "no rows", None),
        ("1," * 20_000, "more than 16,384 columns", 1),
        ("names\nAnn\nBo", "one column", None),
        ("id,kind,lon,lat\n1,theft,24.9,60.1\n2,theft,24.8,60.2", "If it holds incidents", None),
        ("1,3,24.91,60.11\n2,1,24.82,60.22\n3,2,24.73,60.3", "If it holds incidents", None),
        ("385001,667201\n385002,667202\n385003,667203\n385004,667204", "Nothing shows", None),
        (",a,b,c\na,0,1,1\nb,1,0,1", "2 rows and 3 columns", None),
        (",a,b,c\na,0,1,1\nb,1,0,1\nd,1,1,0", "row 'd'", 4),
        (",a,b,c\na,0,1,1\nb,1,0,inf\nc,1,1,0", "'inf' in the matrix", 3),
        ("0,1,1,0\n1,0,1,0\n1,1,0,1", "not square", None),
    ],
    ids=lambda value: str(value)[-16:],
)
def test_what_cannot_be_read_is_explained(refusal, text, cause, line):
    assert refusal(text, cause).line == line


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("0,2.5,0\n2.5,0,1\n0,1,0", "123"),
        (";2,5;\n2,5;;1\n;1;", "123"),
        ("Distances\n,a,b,c\na,0,2.5,0\nb,2.5,0,1\nc,0,1,0", "abc"),
        ("name,c,a,b\na,0,-,2.5\nb,1,2.5,-\nc,-,0,1", "abc"),
        ("a,b,c\na,0,2.5,0\nb,2.5,0,1\nc,0,1,0", "abc"),
        (",A,B,C\na,0,2.5,0\nb,2.5,0,1\nc,0,1,0", "abc"),
        ("a,b,c\n0,2.5,0\n2.5,0,1\n0,1,0", "abc"),
        ("a,0,2.5,0\nb,2.5,0,1\nc,0,1,0", "abc"),
        (",0,1,2\n0,0,2.5,0\n1,2.5,0,1\n2,0,1,0", "012"),
        ("0,1,2\n0,2.5,0\n2.5,0,1\n0,1,0", "012"),
    ],
)
def test_spellings_of_one_matrix(read, text, ids):
    dataset = read(text)
    assert (dataset.format, dataset.graph.ids) == ("adjacency-matrix", tuple(ids))
    assert links(dataset) == {tuple(ids[:2]): 2.5, tuple(ids[1:]): 1}
    assert not dataset.graph.directed


def test_a_blank_diagonal_is_not_the_corner_of_labels(read):
    assert links(read(",5,3\n5,,2\n3,2,")) == {("1", "2"): 5, ("1", "3"): 3, ("2", "3"): 2}


def test_a_matrix_that_is_not_symmetric_follows_the_one_rule(read):
    assert read(",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0").graph.directed
    dataset = read(",a,b\na,7,1\nb,2,0")
    assert (links(dataset), dataset.graph.directed) == ({("a", "b"): 1}, True)
    assert dataset.graph.edge_columns["reverse_weight"].tolist() == [2]
    assert "1 loop" in said(dataset)


@pytest.mark.parametrize("is_triangle", [False, True])
def test_a_large_matrix(read, is_triangle):
    lower = np.tril(np.random.default_rng(1).random((70, 70)) < 0.1, -1).astype(int)
    rows = [row[: n + 1] for n, row in enumerate(lower)] if is_triangle else lower + lower.T
    graph = read("\n".join(",".join(map(str, row)) for row in rows)).graph
    assert (graph.node_count, graph.edge_count) == (70, lower.sum())


def test_a_square_that_could_be_either_is_asked_about(read, refusal):
    text = "0,1,4\n2,0,3\n1,2,0"
    error = refusal(text, "list of edges or an adjacency matrix")
    assert [read(text, format=kind).graph.ids[0] for kind in error.choices] == ["0", "1"]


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


@pytest.mark.parametrize(("tick", "blank"), [("x", ""), ("TRUE", "FALSE"), ("✓", "-")])
def test_a_matrix_of_ticks(read, tick, blank):
    dataset = read(",A,B,C\nA,0,1,1\nB,1,0,0\nC,1,0,0\n".replace("0", blank).replace("1", tick))
    assert (dataset.format, links(dataset)) == ("adjacency-matrix", {("A", "B"): 1, ("A", "C"): 1})


def test_a_list_of_nodes_in_one_cell_is_pointed_out(read):
    assert "'Bo, Cy' was read as one node" in said(read('from,to\nAl,"Bo, Cy"\nBo,Cy\n'))
    assert "one node" not in said(read('from,to\nAl,"Lee, Bo"\nBo,Cy\n'))


@pytest.mark.parametrize(("header", "name"), [("i,j,J,id", "J"), ("u,v,w,id", "w")])
def test_numbers_that_are_not_taken_as_weights_are_pointed_out(read, header, name):
    dataset = read(f"{header}\n1,2,1.5,1\n2,3,-2,2\n")
    assert f"Every edge weighs 1. Columns that may serve as weights: {name}." in dataset.notes
