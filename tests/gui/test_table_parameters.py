from PySide6.QtWidgets import QTableWidgetItem

from cutscope.engine.dataset import Dataset
from cutscope.gui.dialogs.table_editor import TableEditor
from tests.engine.problems.networks.instances import DESIGN, lettered, solved


def test_a_table_is_edited_and_a_slider_solves_again(user, window, monkeypatch, qtbot, tmp_path):
    monkeypatch.setattr(window.runner, "prepare", lambda *_: None)
    window.document.adopt(Dataset(lettered("AB BC CA"), "generated"))
    user.wait_for_data()
    window.solver.choose(DESIGN, {}, "metric")
    user.chosen_file = tmp_path / "trips.csv"
    user.chosen_file.write_text("origin;destination;volume\nA;B;2,5\nA;Z;1\n")

    def edit(editor):
        editor.buttons["Generate"].click()
        assert editor.cells.rowCount() == 3 + 1
        editor.buttons["Import…"].click()
        editor.accept()
        assert "row 2: 'Z' is no node" in editor.notice.text()
        editor.cells.setItem(1, 1, QTableWidgetItem("C"))
        editor.accept()
        return editor.result()

    monkeypatch.setattr(TableEditor, "exec", edit)
    button = window.solver.basic.fields["demands"]
    assert button.text() == "Generated…"
    button.click()
    assert (button.text(), button.table) == ("2 rows…", "from,to,amount\nA,B,2.5\nA,C,1")

    started = []
    window.runner.restore(
        solved(window.document.graph, DESIGN, demands=button.table), window.document.revision
    )
    monkeypatch.setattr(window.runner, "start", lambda request, **_: started.append(request))
    window.solver.advanced.sliders["alpha"].setValue(35)
    qtbot.waitUntil(lambda: bool(started))
    assert started[0].values["alpha"] == 0.35
