import gzip
import math

import pytest

from cutscope.engine.examples import EXAMPLES
from cutscope.engine.loading import load
from cutscope.engine.project import load_project
from cutscope.engine.saving import save_as_project, save_graph, save_model
from cutscope.engine.solving.run import solve
from tests.engine.formats.opening import edges_of, opened, refusal
from tests.engine.problems.linear_program.programs import solved

LP = r"""\* A comment *\
Maximize
 profit: 3x + 2 y - z
   + 0 spare + 1e1 \ the constant
Subject To
 wood: x + y + x <= 8
 -1 <= y - z <= 2
 x: 2 * x + 1 >= - 3
 fixed: spare =
   4
Bounds
 x <= 3
 -inf <= y <= 5
 z free
 2 >= w
General
 y
Binary
 w
End
"""
MPS = """* A comment
NAME demo
OBJSENSE
    MAX
ROWS
 N profit
 L wood
 E c2
 G x
 E fixed
 N idle
COLUMNS
 x profit 3 wood 2
 x x 2 idle 7
 M1 'MARKER' 'INTORG'
 y profit 2 wood 1
 y c2 1
 M2 'MARKER' 'INTEND'
 z profit -1 c2 -1
 spare fixed 1
 w profit 0
RHS
 RHS profit -1D1 wood 8
 RHS c2 2 x -4
 RHS fixed 4
 OTHER wood 99
RANGES
 c2 -3
BOUNDS
 UP B x 3
 MI B y
 UP B y 5
 FR B z
 BV B w
ENDATA
"""
FIXED = """NAME          FIXED
ROWS
 N  COST
 G  MY ROW
COLUMNS
    MY VAR    COST               1.5   MY ROW             2.0
RHS
              MY ROW             3.0
ENDATA
"""


def facts(graph):
    columns = (graph.node_columns[name].tolist() for name in ("role", "lower", "upper"))
    rows = zip(graph.node_weights.tolist(), *columns, strict=True)
    nodes = {
        name: tuple(None if own != own else own for own in row)
        for name, row in zip(graph.ids, rows, strict=True)
    }
    return graph.weight_name, nodes, edges_of(graph)


@pytest.mark.parametrize(
    ("text", "name"),
    [(LP, "a.lp"), (MPS, "a.mps"), (LP, "a.txt"), (gzip.compress(MPS.encode()), "a.gz")],
    ids=["lp", "mps", "unnamed", "packed"],
)
def test_both_formats_give_the_same_program(tmp_path, text, name):
    dataset = opened(tmp_path, text, name)
    assert dataset.suggested_problem == "linear-program"
    assert facts(dataset.graph) == (
        "objective to maximise",
        {
            "x": (3, "variable", 0, 3),
            "y": (2, "integer", None, 5),
            "z": (-1, "variable", None, None),
            "spare": (0, "variable", 0, None),
            "w": (0, "integer", 0, 1),
            "wood": (0, "constraint", None, 8),
            "c2": (0, "constraint", -1, 2),
            "x'": (0, "constraint", -4, None),
            "fixed": (0, "constraint", 4, 4),
            "constant": (10, "constant", None, None),
        },
        {"wood x": 2, "wood y": 1, "c2 y": 1, "c2 z": -1, "x x'": 2, "fixed spare": 1},
    )


def test_a_program_survives_graphml_projects_and_its_own_model(tmp_path):
    dataset = opened(tmp_path, LP, "a.lp")
    result = solved(dataset.graph)
    record = result.as_json()
    assert (record["status"], record["value"]) == ("optimal", 23)
    assert record["solution"]["nodes"].keys() == {"x", "y", "z", "spare", "w"}
    save_graph(tmp_path / "a.graphml", dataset.graph)
    assert facts(load(tmp_path / "a.graphml").graph) == facts(dataset.graph)
    save_as_project(tmp_path / "a.cutscope", dataset, result)
    assert load_project(tmp_path / "a.cutscope").results[0].value == 23
    for name in ("b.lp", "b.mps"):
        save_model(tmp_path / name, result.request)
        assert solved(load(tmp_path / name).graph).value == 23


@pytest.mark.parametrize("name", ["tree.lp", "tree.mps"])
def test_the_model_of_another_problem_has_the_same_optimum(tmp_path, name):
    example = next(example for example in EXAMPLES if example.id == "tree-flow")
    request = example.request(example.load().graph)
    save_model(tmp_path / name, request)
    assert solved(load(tmp_path / name).graph).value == pytest.approx(solve(request).value)


def test_fixed_columns_allow_blanks_in_names(tmp_path):
    record = solved(opened(tmp_path, FIXED, "a.mps").graph).as_json()
    assert (record["value"], record["solution"]) == (2.25, {"nodes": {"MY VAR": 1.5}})


def mps(rest, kind="L", column=" x r 1"):
    return f"NAME\nROWS\n N o\n {kind} r\nCOLUMNS\n{column}\n{rest}\nENDATA\n"


@pytest.mark.parametrize(
    ("kind", "width", "limits"),
    [("L", -2, (3, 5)), ("G", -2, (5, 7)), ("E", 2, (5, 7)), ("E", -2, (3, 5))],
)
def test_ranges(tmp_path, kind, width, limits):
    text = mps(f"RHS\n R r 5\nRANGES\n R r {width}", kind)
    assert facts(opened(tmp_path, text).graph)[1]["r"][2:] == limits


@pytest.mark.parametrize(
    ("bound", "read"),
    [
        ("UP B x -2", ("variable", None, -2)),
        ("LO x -1e30", ("variable", None, None)),
        ("FX B x 2.5", ("variable", 2.5, 2.5)),
        ("PL x", ("variable", 0, None)),
        ("LI B x 2", ("integer", 2, None)),
        ("UI B x 9", ("integer", 0, 9)),
    ],
)
def test_bound_types(tmp_path, bound, read):
    assert facts(opened(tmp_path, mps(f"BOUNDS\n {bound}")).graph)[1]["x"][1:] == read


def test_a_marked_variable_without_bounds_is_binary_with_a_note(tmp_path):
    dataset = opened(tmp_path, mps("", column=" M 'MARKER' 'INTORG'\n x r 1"))
    assert facts(dataset.graph)[1]["x"][1:] == ("integer", 0, 1)
    assert "binary" in dataset.notes[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("min\n x\nst\n x >= 1\nbounds\n 3 <= x <= 5\nsemi-continuous\n x\nend", 3),
        (mps("RHS\n r 2\nBOUNDS\n LO x 3\n SC x 5", column=" x o -1 r 1"), 0),
        ("max\n x + y\nst\n [ x^2 + y ^ 2 ] <= 2\nend", 2),
        ("max\n x + y\nst\n - [ x^2 + x * y + y * y ] >= -1\nend", 2 / math.sqrt(3)),
        ("min\n -2 x + [ 2 x^2 ] / 2\nst\nbounds\n x free\nend", -1),
        ("max\n 2 x - [ 2 x^2 ] / 2\nst\n x <= 7\nend", 1),
        (mps("RHS\n r 4\nQCMATRIX r\n x x 1", column=" x o -1"), -2),
        (mps("QUADOBJ\n x x 2\n x y 1\n y y 2", "G", " x o -3\n y o -3"), -3),
        (mps("QMATRIX\n x x 2\n x y 1\n y x 1\n y y 2", "G", " x o -3\n y o -3"), -3),
    ],
)
def test_semicontinuous_variables_and_products(tmp_path, text, value):
    result = solved(opened(tmp_path, text).graph)
    assert (result.status, result.value) == ("optimal", pytest.approx(value, abs=2e-6))


@pytest.mark.parametrize(
    ("text", "old", "new", "complaint"),
    [
        (LP, "End\n", "", "line 19: The file is cut short"),
        (LP, "<= 8", "8", "line 6: Expected +, −, <=, >= or =, but found '8'"),
        (LP, "<= 8", "<= 8,5", "line 6: Expected a number, but found '8,5'. Write decimals"),
        (LP, "<= 8", "<= 8 z", "line 6: Expected the end of the constraint"),
        (LP, "<= 8", "<= 8 + z", "line 6: Expected the end of the constraint"),
        (LP, "<= 8", "<= -inf", "line 6: Nothing can be"),
        (LP, "x + y + x", "x * y", "line 6: Expected a linear term"),
        (LP, "x + y + x", "w = 1 -> x", "line 6: Indicator"),
        (LP, "3x + 2 y", "3x 2 y", "line 3: Expected +, − or Subject To"),
        (LP, "z free", "z", "line 15: Expected"),
        (LP, "End", "SOS\n s: S1:: x:1\nEnd", "line 21: Special ordered sets"),
        (LP, "Maximize", "Maximal", "line 2: A program has one objective"),
        (MPS, "ENDATA\n", "", "line 34: The file is cut short"),
        (MPS, "y c2 1", "y c9 1", "line 17: There is no row 'c9'"),
        (MPS, "y c2 1", "y c2 one", "line 17: Expected a number"),
        (MPS, "y c2 1", "y wood 1", "line 17: 'y' is in the row 'wood' twice"),
        (MPS, "y c2 1", "y c2", "line 17: Expected a name"),
        (MPS, "FR B z", "XX B z", "line 33: There is no bound type 'XX'"),
        (MPS, "FR B z", "FR B v", "line 33: There is no variable 'v'"),
        (MPS, " G x", " G wood", "line 9: Two rows"),
        (MPS, "RANGES", "SOS", "line 27: The section SOS"),
    ],
    ids=lambda value: value[:12],
)
def test_errors_name_their_line(tmp_path, text, old, new, complaint):
    name = "a.lp" if text is LP else "a.mps"
    assert complaint in refusal(tmp_path, text.replace(old, new), name)
