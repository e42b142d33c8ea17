import numpy as np
import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.graph.conventions import are_read_alike
from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.saving import save_as_project, save_graph
from tests.engine.formats.opening import edges_of, opened, refusal, short

SPAR = "3\n1 -2 0\n4 5 0\n5 -6 7.5\n0 7.5 0\n"
MATRIX = "4 5 0\n5 -6 7.5\n0 7.5 0\n"
WIDE = "7\n" + "1 2 3 4 5 6 7\n" * 8


def coefficients(dataset):
    graph = dataset.graph
    return graph.node_weights.tolist(), graph.node_columns["diagonal"].tolist(), edges_of(graph)


def assert_is_the_sample(dataset, linear=(1, -2, 0)):
    assert coefficients(dataset) == (list(linear), [4, -6, 0], {"1 2": 5, "2 3": 7.5})
    assert dataset.suggested_problem == "boxqp"


@pytest.mark.parametrize("name", ["spar003.in", "program", "program.txt"])
@pytest.mark.parametrize(
    "content",
    [
        SPAR,
        SPAR.replace("\n", " "),
        SPAR.replace(" ", "\n"),
        SPAR.replace("\n", " \r\n\r\n").replace(" ", "\t"),
        SPAR.replace("\n", "\r").encode("utf-16"),
        "\ufeff# a remark\n" + SPAR.replace("3\n1", "3.0 +1e0"),
        "3 1 -2\n0 4 5\n0 5 -6\n7.5 0 7.5\n0",
    ],
    ids=short,
)
def test_a_spar_file_is_recognised_however_it_is_laid_out(tmp_path, content, name):
    dataset = opened(tmp_path, content, name)
    assert dataset.format == "spar"
    assert_is_the_sample(dataset)


def test_an_asymmetric_matrix_is_symmetrised_with_a_note(tmp_path):
    dataset = opened(tmp_path, "3\n1 -2 0\n4 10 1\n0 -6 7\n-1 8 0\n")
    assert_is_the_sample(dataset)
    assert "not symmetric" in dataset.notes[0]


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (SPAR[:-3], "a.in", "line 5: The file is cut short: it holds 11 of the 12 numbers"),
        (SPAR[:-8], "a.in", "cut short: it holds 9 of"),
        ("3", "a.in", "cut short: it holds 0 of"),
        (WIDE[:-40], "a.txt", "cut short"),
        (WIDE[:-14], "spar007.txt", "cut short"),
        (SPAR + "9", "a.in", "line 6: The file goes on after"),
        (SPAR.replace("-6", "x"), "a.in", "line 4: The coefficient 'x' is not a finite number"),
        (SPAR.replace("-6", "1e999"), "a", "not a finite number"),
        (SPAR.replace("7.5", "7,5"), "a.in", "Write decimals with a point"),
        ("99999999999\n1 2\n", "a.in", "announces 99,999,999,999 variables; the limit is 5,000"),
        ("0\n", "a.in", "Expected the number of variables"),
        ("-3\n1 2 3\n", "a.in", "Expected the number of variables"),
    ],
    ids=short,
)
def test_a_damaged_file_is_refused(tmp_path, content, name, cause):
    assert cause in refusal(tmp_path, content, name)


@pytest.mark.parametrize(
    ("content", "name", "format_id"),
    [
        ("1 2 5\n", "a.txt", "edge-list"),
        ("1 2\n2 3\n", "a.in", "edge-list"),
        (WIDE[:-14], "a", "plain-matrix"),
    ],
    ids=short,
)
def test_other_formats_are_left_alone(tmp_path, content, name, format_id):
    assert opened(tmp_path, content, name).format == format_id


@pytest.mark.parametrize("suffix", [".in", ".spar", ".graphml", ".json", ".gml", ".cutscope"])
def test_a_program_survives_saving(tmp_path, suffix):
    dataset, path = opened(tmp_path, SPAR), tmp_path / f"saved{suffix}"
    if suffix == ".cutscope":
        save_as_project(path, dataset)
    else:
        save_graph(path, dataset.graph)
    assert_is_the_sample(load(path))
    assert_is_the_sample(load(path, InputOptions(problem="boxqp")))


def test_bounds_are_not_lost_in_silence(tmp_path):
    graph = generate("spar", {"nodes": 3})
    graph.node_columns["upper"] = np.full(3, 2.0)
    with pytest.raises(InputError, match="cannot hold the bounds"):
        save_graph(tmp_path / "saved.spar", graph)


@pytest.mark.parametrize(
    ("content", "name", "note"),
    [
        (MATRIX, "q.txt", "Read as the Q of ½x'Qx + c'x"),
        ("4 10 0\n-6 15\n0\n", "q.txt", "not symmetric"),
        (MATRIX.replace(" ", ","), "q.csv", "Read as the Q of"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n3 3 4\n1 1 4\n2 1 5\n2 2 -6\n3 2 7.5",
            "q.mtx",
            "c is 0",
        ),
        ("1 1 4\n1 2 5\n2 2 -6\n2 3 7.5\n", "q.edges", "a loop ½w·x_i²"),
    ],
    ids=short,
)
def test_a_matrix_or_a_list_opens_for_the_problem(tmp_path, content, name, note):
    dataset = opened(tmp_path, content, name, problem="boxqp")
    assert_is_the_sample(dataset, linear=(0, 0, 0))
    assert note in " ".join(dataset.notes)
    assert ("not symmetric" in " ".join(dataset.notes)) == (note == "not symmetric")


def test_a_qubo_keeps_its_meaning_and_its_sense(tmp_path):
    dataset = opened(tmp_path, "2 3\n1 1 -1\n1 2 2\n2 2 -3\n", "q.sparse", problem="boxqp")
    assert (dataset.graph.node_weights.tolist(), edges_of(dataset.graph)) == ([-1, -3], {"1 2": 4})
    assert dataset.defaults == {"sense": "min"}
    assert dataset.notes[0].startswith("This is a QUBO. Its diagonal serves as c")


def test_another_problem_gets_a_warning(tmp_path):
    assert "quadratic program on a box" in opened(tmp_path, SPAR, problem="qubo").notes[0]
    assert not are_read_alike("boxqp", "max-cut")
