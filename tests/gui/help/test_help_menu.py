import signal
import sys
from importlib import metadata

import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from cutscope import __version__
from cutscope.gui.help import desktop, log
from cutscope.gui.help.about import AboutDialog
from cutscope.gui.help.log_dialog import LogDialog
from cutscope.gui.help.log_hooks import WindowLog
from cutscope.gui.theme import DARK


@pytest.mark.skipif(sys.platform != "linux", reason="relies on the XDG folders")
def test_every_entry_of_the_help_menu_works(window, qtbot, tmp_path):
    menu = window.commands.help
    actions = {action.iconText(): action for action in menu.actions}
    (tmp_path / "path.edges").write_text("a b\nb c\nc d\n")
    with log.recording():
        WindowLog(window)
        with qtbot.waitSignal(window.document.opened, timeout=60_000):
            window.document.open(tmp_path / "path.edges")
        window.solver.choose("spanning-tree", {})
        window.run()
        qtbot.waitUntil(lambda: window.runner.result is not None, timeout=120_000)
        solver = psutil.Process(window.runner.solver.worker.pid)
        solver.rlimit(psutil.RLIMIT_CORE, (0, 0))
        solver.send_signal(signal.SIGSEGV)
        qtbot.waitUntil(lambda: "Segmentation fault" in log.log_path().read_text())
        actions["Show Log"].trigger()
    dialog = window.findChild(LogDialog)
    for expected in (__version__, "path.edges: 4 nodes", "Running spanning-tree", "optimal"):
        assert expected in dialog.text.toPlainText()
    dialog.close()

    actions["About Cutscope"].trigger()
    about = window.findChild(AboutDialog)
    qtbot.waitUntil(about.copy_button.isEnabled, timeout=30_000)
    assert "the Cutscope authors" in about.pages["Licence"].toPlainText()
    assert "LGPL-3.0" in about.pages["Libraries"].toPlainText()
    about.copy_button.click()
    assert f"llvmlite {metadata.version('llvmlite')}" in QGuiApplication.clipboard().text()
    assert "pytest-qt" not in QGuiApplication.clipboard().text()
    about.close()

    for verb in ("Add to", "Remove from"):
        menu.menu.aboutToShow.emit()
        assert menu.desktop_entry.iconText() == f"{verb} Applications Menu"
        menu.desktop_entry.trigger()
        qtbot.waitUntil(menu.desktop_entry.isEnabled, timeout=30_000)
    assert not desktop.is_installed()

    with qtbot.waitActive(window):
        window.activateWindow()
    qtbot.keyClick(window, Qt.Key.Key_F1)
    assert menu.manual_window.isVisible()
    actions["Watching a Solver"].trigger()
    window.set_theme("dark")
    assert menu.manual_window.view.place.path.name == "watching.md"
    assert menu.manual_window.view.theme == DARK
