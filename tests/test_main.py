"""The command line, as its users see it."""

import csv
import json
import os
import signal
import subprocess
import sys

import networkx as nx
import pytest

from cutscope.engine.project import load_project
from cutscope.gui import system

COMMAND = [sys.executable, "-m", "cutscope"]
SOLVE = ("solve", "grid.in", "--problem", "partition")
HARD_GRID = ("rows=14", "columns=14", "min_weight=100000000", "max_weight=1000000000")
needs_qt = pytest.mark.skipif(system.missing_libraries() is not None, reason="Qt cannot load")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="concerns Linux only")


def without_display():
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return {name: value for name, value in os.environ.items() if name not in hidden}


def test_info_counts(cutscope):
    status, answer, _ = cutscope("info", "grid.in", "--json")
    facts = json.loads(answer)
    assert (status, facts["nodes"], facts["edges"], facts["components"]) == (0, 42, 71, 1)
    assert facts["format"] == "bcp"
    assert f"total node weight  {facts['total_node_weight']}" in cutscope("info", "grid.in")[1]


def test_the_json_answer_holds_a_plan_that_networkx_confirms(cutscope):
    cutscope("convert", "grid.in", "grid.graphml")
    graph = nx.read_graphml("grid.graphml")
    status, answer, remarks = cutscope(*SOLVE, "--set", "k=3", "--seed", "5", "--json")
    result = json.loads(answer)
    districts = nx.utils.groups(result["solution"]["nodes"])
    assert sorted(districts) == [1, 2, 3]
    assert all(nx.is_connected(graph.subgraph(nodes)) for nodes in districts.values())
    loads = [sum(graph.nodes[node]["weight"] for node in nodes) for nodes in districts.values()]
    assert (status, result["status"]) == (0, "optimal")
    assert result["value"] == result["bound"] == min(loads) == sum(loads) // 3
    assert (result["problem"], result["method"]) == ("partition", "auto")
    assert (result["parameters"]["k"], result["settings"]["seed"]) == (3, 5)
    assert "bound" in remarks


def test_outputs_agree_with_each_other(cutscope, tmp_path):
    status, answer, _ = cutscope(*SOLVE, "--output", "plan.CSV", "--output", "plan.json")
    saved = json.loads((tmp_path / "plan.json").read_text())["solution"]["nodes"]
    rows = csv.DictReader((tmp_path / "plan.CSV").read_text("utf-8-sig").splitlines())
    assert {row["id"]: int(row["district"]) for row in rows} == saved
    assert (status, "Optimal" in answer) == (0, True)


def test_an_infeasible_run_ends_normally(cutscope, tmp_path):
    status, answer, remarks = cutscope(*SOLVE, "--set", "k=43", "--json", "--output", "plan.csv")
    result = json.loads(answer)
    assert (status, result["status"], result["value"]) == (0, "infeasible", None)
    assert "no solution" in remarks
    assert not (tmp_path / "plan.csv").exists()


def test_methods_lists_the_registry(cutscope):
    listed = json.loads(cutscope("methods", "--json")[1])
    auto, *others = (method for method in listed if method["problem"] == "partition")
    flow = next(method for method in others if method["method"] == "flow")
    assert [known["name"] for known in flow["parameters"]][-2:] == ["warm_start", "version"]
    assert (auto["problem"], auto["method"], auto["kind"]) == ("partition", "auto", "exact")
    assert [known["name"] for known in auto["parameters"]] == ["k", "objective", "tolerance"]
    assert "tolerance=0.0" in cutscope("methods")[1]


@pytest.mark.parametrize(
    ("argv", "complaint"),
    [
        (("solve", "grid.in"), "--problem"),
        (("solve", "grid.in", "--problem", "sudoku"), "Known: partition"),
        (("solve", "absent.in", "--problem", "partition"), "absent.in"),
        ((*SOLVE, "-k", "3"), "--set NAME=VALUE"),
        ((*SOLVE, "--method", "magic"), "Known: auto"),
        ((*SOLVE, "--set", "k"), "NAME=VALUE"),
        ((*SOLVE, "--time-limit", "soon"), "must be a number"),
        ((*SOLVE, "--threads", "0"), "at least 1"),
        ((*SOLVE, "--output", "absent/plan.csv"), "folder does not exist"),
        ((*SOLVE, "--output", "plan.geojson"), "Use --crs"),
        ((*SOLVE, "--incidents-crs", "EPSG:3879"), "without --incidents"),
        pytest.param((*SOLVE, "--output", "plan.bmp"), ".png", marks=needs_qt),
        (("convert", "grid.in", "grid.bmp"), ".graphml"),
        (("solv",), "no such command"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(cutscope, argv, complaint):
    status, answer, remarks = cutscope(*argv)
    assert (status, answer) == (2, "")
    assert complaint in remarks


def test_an_input_is_never_overwritten(cutscope, tmp_path):
    cutscope("convert", "grid.in", "grid.json")
    before = (tmp_path / "grid.json").read_bytes()
    assert cutscope("solve", "grid.json", *SOLVE[2:], "--output", "./grid.json")[0] == 2
    assert (tmp_path / "grid.json").read_bytes() == before


def test_a_table_is_mapped_by_flags(cutscope, tmp_path):
    (tmp_path / "trips.csv").write_text("no,day,on,off,line\n1,Mon,a,b,x\n2,Mon,b,c,x")
    (tmp_path / "stops.csv").write_text("stop,riders\na,1\nb,2\nc,3\nd,4")
    assert "Use --source." in cutscope("info", "trips.csv")[2]
    flags = "--source on --target off --node-table stops.csv --node-weight riders --json"
    facts = json.loads(cutscope("info", "trips.csv", *flags.split())[1])
    assert (facts["nodes"], facts["edges"], facts["total_node_weight"]) == (4, 2, 10)


def test_both_halves_of_a_pair_of_tables_are_inputs(cutscope):
    assert "grid.csv and grid-nodes.csv" in cutscope("convert", "grid.in", "grid.csv")[2]
    status, _, remarks = cutscope("solve", "grid.csv", *SOLVE[2:], "--output", "grid-nodes.csv")
    assert (status, "would overwrite an input" in remarks) == (2, True)


def test_projects_are_written_by_every_command(cutscope, tmp_path):
    assert cutscope("generate", "grid", "new.cutscope")[0] == 0
    assert load_project(tmp_path / "new.cutscope").dataset.graph.node_count > 0
    cutscope("convert", "grid.in", "a.cutscope")
    solving = ("--problem", "partition", "--json")
    first = cutscope("solve", "a.cutscope", *solving, "--set", "k=3", "--output", "b.cutscope")
    cutscope("convert", "b.cutscope", "c.cutscope")
    (result,) = load_project(tmp_path / "c.cutscope").results
    assert result.value == json.loads(first[1])["value"]
    assert json.loads(cutscope("solve", "c.cutscope", *solving)[1])["parameters"]["k"] == 3


@on_linux
def test_ctrl_c_reports_the_best_plan_so_far(cutscope):
    cutscope("generate", "grid", "grid.in", *(f"--set={value}" for value in HARD_GRID))
    command = [*COMMAND, *SOLVE, "--set", "k=20", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        next(line for line in process.stderr if " best " in line)
        for _ in range(2):  # as timeout(1) does
            process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["status"]) == (0, "feasible")
    assert result["reason"].startswith("Stopped on request")
    assert len(result["solution"]["nodes"]) == 196


def test_what_native_code_prints_stays_out_of_the_answer():
    script = (
        "import os; from cutscope import main; output = main._reserve_output();"
        "os.write(1, b'noise'); print('answer', file=output)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert (done.stdout, done.stderr) == ("answer\n", "noise")


@on_linux
@needs_qt
def test_with_no_display_the_example_is_solved_into_a_picture(tmp_path):
    (tmp_path / "cutscope-example.png").write_text("mine")
    done = subprocess.run(
        COMMAND, cwd=tmp_path, env=without_display(), capture_output=True, text=True, check=True
    )
    assert "no display" in done.stderr
    assert "Optimal" in done.stdout
    assert (tmp_path / "cutscope-example.png").read_text() == "mine"
    assert (tmp_path / "cutscope-example-2.png").read_bytes().startswith(b"\x89PNG")


@on_linux
def test_missing_system_libraries_are_named_by_package(cutscope, monkeypatch):
    absent = ("libqxcb.so", "libxcb-cursor.so.0", "libEGL.so.1")
    monkeypatch.setattr(
        system, "_load_failure", lambda name: "no" if name.endswith(absent) else None
    )
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    status, _, remarks = cutscope()
    assert status == 2
    assert "apt-get install libegl1 libxcb-cursor0\n" in remarks
    assert "dnf install libglvnd-egl xcb-util-cursor" in remarks


def test_the_window_can_list_methods_without_loading_the_solver():
    script = (
        "import sys; from cutscope import main; from cutscope.engine.solving import registry;"
        "registry.problems(); print([m for m in ('numba', 'scipy', 'PySide6') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
