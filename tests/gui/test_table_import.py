import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from cutscope.engine.loading import load
from cutscope.engine.solving.worker import Worker
from cutscope.gui.dialogs import files
from cutscope.gui.dialogs.table_import import TableImport
from cutscope.gui.engine_thread import EngineThread
from tests.engine.formats.tables import CLEAN, NODES, write_workbook
from tests.engine.maps.town import write


@pytest.fixture
def settled(qtbot):
    def settled(dialog):
        qtbot.waitUntil(lambda: dialog.count.text() != "Reading…", timeout=30_000)
        return dialog.count.text()

    return settled


@pytest.fixture
def show(qtbot, settled):
    parent, threads = QWidget(), []
    qtbot.addWidget(parent)

    def show(path, worker=None):
        threads.append(EngineThread(parent, worker))
        dialog = TableImport(parent, threads[-1], path)
        dialog.show()
        settled(dialog)
        return dialog

    yield show
    for thread in threads:
        thread.close()


def pick(dialog, option, text):
    field = dialog.fields[option]
    assert field.isVisible()
    field.setCurrentIndex(field.findText(text))
    field.activated.emit(field.currentIndex())


def test_the_preview_and_the_count_come_from_a_process(show, tmp_path):
    path = write(tmp_path / "a.csv", f"Friends\n{CLEAN}<b>Ed</b>,,1\n")
    dialog = show(path, Worker(grace_seconds=0))
    grid = dialog.grids[0]
    assert (dialog.count.text(), grid.rowCount()) == ("4 nodes, 4 edges", 5)
    assert (grid.item(4, 0).text(), grid.verticalHeaderItem(4).text()) == ("<b>Ed</b>", "7")
    assert "1 row without target, on line 7" in dialog.notes.text()
    assert dialog.fields["source"].currentText() == "source (automatic)"
    assert not dialog.fields["layer"].isVisible()


def test_columns_are_mapped_until_the_table_opens(show, settled, qtbot, tmp_path):
    path = write(tmp_path / "a.csv", "trip,day,on,off,fare\n1,Mon,a,b,2.5\n2,Mon,b,c,3")
    dialog = show(path)
    assert (dialog.count.text(), dialog.open_button.isEnabled()) == ("A choice is needed", False)
    choices = {"source": "on", "target": "off", "edge_weight": "fare", "direction": "Directed"}
    for option, text in choices.items():
        pick(dialog, option, text)
    assert settled(dialog) == "3 nodes, 2 directed edges"
    with qtbot.waitSignal(dialog.chosen) as signal:
        dialog.open_button.click()
    assert load(path, signal.args[0]).graph.edge_weights.tolist() == [2.5, 3]


def test_sheets_and_node_tables(show, settled, tmp_path, monkeypatch):
    path = write_workbook(tmp_path / "a.xlsx", May=CLEAN, June=",Bo,Cy\nBo,,1\nCy,1,", Nodes=NODES)
    dialog = show(path)
    assert "several sheets" in dialog.fault.text()
    pick(dialog, "layer", "June")
    assert (settled(dialog), dialog.tabs.tabText(1)) == ("5 nodes, 1 edge", "Nodes")
    assert not dialog.fields["source"].isVisible()
    pick(dialog, "node_table", "None")
    assert (settled(dialog), dialog.tabs.isTabVisible(1)) == ("2 nodes, 1 edge", False)

    people = write(tmp_path / "people.csv", "name,age\nBo,3\nCy,4\nDi,5")
    monkeypatch.setattr(files, "_ask", lambda _dialog, _suggestion: people)
    pick(dialog, "node_table", "Another file…")
    assert settled(dialog) == "3 nodes, 1 edge"
    assert dialog.fields["node_table"].currentText() == "people.csv"


def test_a_damaged_table_is_explained(show, tmp_path):
    dialog = show(write(tmp_path / "a.csv", 'source,target\n"a,b\n'))
    assert "line 2: A quotation mark" in dialog.fault.text()
    assert not dialog.open_button.isEnabled()
    ragged = show(write(tmp_path / "b.csv", "source,target\na,b\nb,c,d"))
    assert ("3 cells" in ragged.fault.text(), ragged.grids[0].item(2, 2).text()) == (True, "d")


def test_enter_opens_the_table(show, qtbot, tmp_path):
    dialog = show(write(tmp_path / "a.csv", CLEAN))
    qtbot.waitUntil(lambda: dialog.focusWidget() is not None)
    with qtbot.waitSignal(dialog.chosen, timeout=1_000):
        qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
