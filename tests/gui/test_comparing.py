"""Queueing runs, comparing them, and keeping them in the project."""

import csv

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

from cutscope.engine.editing import operations
from cutscope.gui.comparing.methods_dialog import MethodsDialog
from cutscope.gui.document import jobs
from cutscope.gui.panels.time_chart import Framing
from tests.gui.driver import solve_until_stopped
from tests.gui.generated import grid_graph


def cells(table):
    columns = range(table.columnCount())
    return [
        [table.cell(line, place).text() for place in columns] for line in range(table.rowCount())
    ]


def test_methods_are_queued_compared_and_saved(window, user, hands, tmp_path):
    hands.adopt(grid_graph(3))
    menu, log = window.commands.solve, window.runs
    menu.queue_methods.trigger()
    dialog = window.findChild(MethodsDialog)
    dialog.methods.item(1).setCheckState(Qt.CheckState.Checked)
    user.pick(dialog.varied, "k")
    dialog.values.setText("2, x")
    assert "k must be a whole number" in dialog.summary.text()
    dialog.values.setText("2; 3")
    assert dialog.summary.text().startswith("4 runs")
    dialog.accept()
    runs = menu.runs_window
    user.wait(lambda: len(log.entries) == 4 and cells(runs.table)[3][0] == "4")
    assert len(runs.chart.lines) == 2  # those with the last run's k
    for line in (0, 2):
        runs.table.cell(line, 0).setCheckState(Qt.CheckState.Checked)
    rows, results = cells(runs.table), [entry.result for entry in log.entries]
    assert [(r.request.method_id, row[2]) for r, row in zip(results, rows, strict=True)] == [
        (method, f"k={k}") for method in ("auto", "cut") for k in (2, 3)
    ]
    assert [row[3:5] for row in rows[:2]] == [row[3:5] for row in rows[2:]]
    for line, result in zip(runs.chart.lines, results, strict=True):
        assert (line.curves.best[-1, 1], line.curves.bound[-1, 1]) == (result.value, result.bound)
    runs.table.cell(0, 0).setCheckState(Qt.CheckState.Unchecked)
    assert len(runs.chart.lines) == 3

    runs.pair.choose(log.entries[0], log.entries[3])
    assert [canvas.scene.drawing.class_count for canvas in runs.pair.maps.canvases] == [2, 3]
    assert runs.pair.verdict.text().startswith("The solutions differ")
    user.choose_file(runs.save_table, tmp_path / "runs.csv")
    user.wait(lambda: not window.exporter.pending)
    user.choose_file(runs.save_chart, tmp_path / "runs.svg")
    user.wait(lambda: not window.exporter.pending)
    assert "Run 4 · Branch-and-cut · k=3" in (tmp_path / "runs.svg").read_text("utf-8")
    saved = list(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    assert [float(row["value"]) for row in saved] == [result.value for result in results]

    runs.table.selectRow(0)
    runs.remove.trigger()
    user.wait(lambda: runs.table.rowCount() == 3)
    runs.table.selectRow(1)
    runs.show_run.trigger()
    assert (window.solver.method_id, window.result.headline.text()) == ("cut", "Proved optimal")
    user.choose_file(window.commands.file.save, tmp_path / "runs.cutscope")
    user.wait(lambda: (tmp_path / "runs.cutscope").exists())
    user.open(tmp_path / "runs.cutscope")
    assert window.runner.result is log.entries[1].result
    assert not window.keeper.is_modified
    for entry, result in zip(log.entries, results[1:], strict=True):
        assert np.array_equal(entry.result.curves.bound, result.curves.bound)
        assert (entry.result.effort and vars(entry.result.effort)) == (
            result.effort and vars(result.effort)
        )


def test_no_two_actions_share_a_key(window):
    keys = [key.toString() for own in window.findChildren(QAction) for key in own.shortcuts()]
    assert sorted(keys) == sorted(set(keys))


def test_rounding_error_is_no_gap_on_the_chart():
    framing = Framing.of(0, 1, [82.99999999999957, 83.0])
    assert framing.value_ticks(200) == {83.0: "83"}


def test_stop_holds_the_queue_and_undo_recalls_a_result(window, user, hands, monkeypatch):
    hands.adopt(grid_graph(3))
    menu, log = window.commands.solve, window.runs
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "run", solve_until_stopped)
        menu.queue_settings.trigger()
        window.solver.set_values({"seed": 5})
        menu.queue_settings.trigger()
        user.wait(lambda: window.runner.trace.step_count > 1 and window.canvas.scene.drawing)
        window.stop()
        user.wait_for_result()
    runs = menu.runs_window
    user.wait(lambda: cells(runs.table)[1][2:4] == ["seed=5", "held"])
    window.editor.do("Add", lambda graph: operations.add(graph, [(3, 0)], (2, 9)))
    runs.resume.trigger()
    user.wait(lambda: len(log.entries) == 2 and cells(runs.table)[1][3] == "optimal")
    assert cells(runs.table)[0][3].endswith("on an earlier graph")
    assert runs.pair.maps.canvases[0].scene.outdated
    window.document.undo_stack.undo()
    assert window.runner.current_result().incumbent is log.entries[0].result.incumbent
