import gzip

import pytest

from tests.engine.formats.tables import BODY, CLEAN, LINKS, links, said
from tests.engine.maps.town import write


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


def test_a_list_of_nodes_in_one_cell_is_pointed_out(read):
    assert "'Bo, Cy' was read as one node" in said(read('from,to\nAl,"Bo, Cy"\nBo,Cy\n'))
    assert "one node" not in said(read('from,to\nAl,"Lee, Bo"\nBo,Cy\n'))


@pytest.mark.parametrize(("header", "name"), [("i,j,J,id", "J"), ("u,v,w,id", "w")])
def test_numbers_that_are_not_taken_as_weights_are_pointed_out(read, header, name):
    dataset = read(f"{header}\n1,2,1.5,1\n2,3,-2,2\n")
    assert f"Every edge weighs 1. Columns that could serve as weights: {name}." in dataset.notes
