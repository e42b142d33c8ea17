import csv
import json
import multiprocessing
from functools import partial

import numpy as np

from cutscope.engine.examples import EXAMPLES
from cutscope.gui.document import jobs
from cutscope.gui.document.runner import RunState
from cutscope.gui.scene.scene import Layer
from tests.gui import driver


def test_open_incidents_run_stop_run_export(user, window, town, incidents, tmp_path, monkeypatch):
    assert not window.setup.run_button.isEnabled()
    graph = user.open(town).graph
    assert f"{graph.node_count} nodes" in window.data.size_text.text()
    assert user.add_incidents(incidents).incidents.used == 300
    assert "300" in window.data.report.text()
    assert window.canvas.scene.shows(Layer.INCIDENTS)
    assert not window.commands.file.exports.results[".csv"].isEnabled()

    with monkeypatch.context() as patch:
        patch.setattr(jobs, "run", driver.solve_until_stopped)
        first = user.run_until_first_solution(k=4)
    assert window.result.headline.text() == "Solving…"
    assert window.canvas.scene.drawing is first.drawing
    user.press("Stop")
    assert user.wait_for_result().value >= first.value

    user.press("Run", k=3)
    result = user.wait_for_result()
    assert window.result.headline.text() == "Proved optimal"
    assert window.result.sentence.text().startswith("3 connected districts")
    assert window.result.reason.text() == result.reason
    assert window.result.chart.bars.values.min() == result.value
    user.wait(lambda: list(window.progress.best_curve.getData()[1][-1:]) == [result.value])

    districts = dict(zip(graph.ids, result.incumbent.solution.nodes.tolist(), strict=True))
    exports = window.commands.file.exports
    saved = {
        end: user.export(tmp_path / f"plan{end}") for end in exports.pictures | exports.results
    }
    assert json.loads(saved[".json"].read_bytes())["solution"]["nodes"] == districts
    rows = csv.DictReader(saved[".csv"].read_text(encoding="utf-8-sig").splitlines())
    assert {row["id"]: int(row["district"]) for row in rows} == districts
    features = json.loads(saved[".geojson"].read_bytes())["features"]
    assert {1, 2, 3} <= {feature["properties"].get("district") for feature in features}
    assert "3 connected districts" in saved[".svg"].read_text(encoding="utf-8")
    assert saved[".png"].read_bytes().startswith(b"\x89PNG")
    assert saved[".pdf"].read_bytes().startswith(b"%PDF")
    assert window.messages.isHidden()

    user.export(tmp_path / "missing" / "plan.png")
    assert "cannot be written" in window.messages.text.text()

    window.solver.set_values({"k": 5})
    assert window.result.notice.isVisible()
    window.solver.set_values({"k": 3})
    assert not window.result.notice.isVisible()
    window.commands.file.remove_incidents.trigger()
    assert np.array_equal(user.wait_for_data().graph.node_weights, graph.node_weights)
    assert window.result.headline.text() == "Your plan"
    assert window.result.chart.bars.values.sum() == graph.node_weights.sum()
    assert not window.commands.file.exports.results[".csv"].isEnabled()
    user.open(town)
    assert window.runner.result is None
    assert window.canvas.scene.drawing is None


def test_a_solver_that_hangs_or_dies_loses_no_plan(user, window, town, monkeypatch):
    user.open(town)
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "run", driver.solve_and_hang)
        best = user.run_until_first_solution(k=6)
        user.press("Stop")
        assert user.wait_for_result().incumbent is best
        assert window.messages.isHidden()

        best = user.run_until_first_solution()
        pid = window.runner.solver.worker.pid
        next(child for child in multiprocessing.active_children() if child.pid == pid).kill()
        assert user.wait_for_result().incumbent is best
    assert "background process" in window.messages.text.text()
    assert window.canvas.scene.drawing is best.drawing
    assert window.commands.file.exports.results[".csv"].isEnabled()

    user.press("Run", k=1)
    assert user.wait_for_result().status == "optimal"
    assert window.messages.isHidden()

    user.press("Run", k=100_000)
    assert user.wait_for_result().status == "infeasible"
    assert window.result.headline.text() == "No solution exists"
    assert not window.commands.file.exports.results[".csv"].isEnabled()


def test_a_run_of_drafts_alone_shows_the_last_as_a_draft(user, window, town, monkeypatch):
    monkeypatch.setattr(jobs, "run", driver.sketch_in_vain)
    user.open(town)
    user.press("Run", k=2)
    assert user.wait_for_result().status == "unknown"
    assert window.result.headline.text() == "No solution found"
    assert "draft" in window.result.sentence.text()
    assert window.canvas.scene.drawing.class_count == 2
    exports = window.commands.file.exports.results
    assert (exports[".json"].isEnabled(), exports[".csv"].isEnabled()) == (True, False)


def test_compiling_delays_no_load_and_survives_a_stop(user, window, town, tmp_path, monkeypatch):
    compiled = tmp_path / "compiled"
    monkeypatch.setattr(jobs, "prepare", partial(driver.prepare_until, compiled))
    window.prepare_method()
    assert user.open(town) is not None
    assert "Compiling" in window.status.text.text()
    pid = window.runner.solver.worker.pid
    user.press("Run")
    assert window.runner.state is RunState.WAITING
    user.press("Stop")
    assert not window.runner.is_active
    compiled.touch()
    user.wait(lambda: not window.runner.is_preparing)
    assert window.runner.solver.worker.pid == pid
    assert window.status.text.text() == "Ready"


def test_the_example_runs_by_itself_and_closing_leaves_no_process(
    user, window, tmp_path, monkeypatch
):
    monkeypatch.setattr(jobs, "run", driver.solve_and_hang)
    window.commands.examples.by_id[EXAMPLES[0].id].trigger()
    user.wait(lambda: window.canvas.scene and window.canvas.scene.drawing)
    assert window.canvas.scene.drawing.class_count == EXAMPLES[0].values["k"]
    assert window.data.incidents_name.text() == "Made-up incidents"
    pids = {window.runner.solver.worker.pid, window.document.files.worker.pid}
    assert pids <= {child.pid for child in multiprocessing.active_children()}

    user.chosen_file = tmp_path / "late.svg"
    window.commands.file.exports.pictures[".svg"].trigger()
    window.close()
    user.wait(window.isHidden)
    picture = user.chosen_file.read_text(encoding="utf-8")
    assert "Incidents are made up" in picture
    assert "Not the final result" in picture
    assert not pids & {child.pid for child in multiprocessing.active_children()}
