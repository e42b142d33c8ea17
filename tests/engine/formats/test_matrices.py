import numpy as np
import pytest

from tests.engine.formats.tables import links, said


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


@pytest.mark.parametrize(("tick", "blank"), [("x", ""), ("TRUE", "FALSE"), ("✓", "-")])
def test_a_matrix_of_ticks(read, tick, blank):
    dataset = read(",A,B,C\nA,0,1,1\nB,1,0,0\nC,1,0,0\n".replace("0", blank).replace("1", tick))
    assert (dataset.format, links(dataset)) == ("adjacency-matrix", {("A", "B"): 1, ("A", "C"): 1})
