"""The Help menu."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction

from cutscope.gui.commands.menu import Menu
from cutscope.gui.dialogs.help import show_shortcuts
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.help import desktop
from cutscope.gui.help.about import AboutDialog
from cutscope.gui.help.log_dialog import LogDialog
from cutscope.gui.help.manual import Manual, manual_folder
from cutscope.gui.help.manual_window import ManualWindow

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow

#: The pages of the manual that have an entry of their own.
GUIDES = {
    "Walk-through for &Planners": "docs/planning.md",
    "&Watching a Solver": "docs/watching.md",
}


class HelpMenu(Menu):
    """``all_actions`` gives those of every menu, for the list of keys."""

    def __init__(self, window: "MainWindow", all_actions: Callable[[], list[QAction]]) -> None:
        super().__init__(window, "&Help")
        self.manual_window: ManualWindow | None = None
        self.add("&Manual", self.show_manual, "F1", "book-open-variant")
        for title, page in GUIDES.items():
            self.add(title, partial(self.show_manual, page))
        self.add("&Keyboard and Mouse", lambda: show_shortcuts(window, all_actions()), "Ctrl+F1")
        self.menu.addSeparator()
        self.desktop_entry = self.add("Add to Applications M&enu", self._switch_desktop_entry)
        self.add("Show &Log", lambda: LogDialog(window).open())
        self.menu.addSeparator()
        self.add("&About Cutscope", lambda: AboutDialog(window, window.theme).open())
        self.menu.aboutToShow.connect(self._name_desktop_entry)

    def show_manual(self, page: str | None = None) -> None:
        """Open the manual at a page, or where it was left."""
        if self.manual_window is None:
            manual = Manual(manual_folder())
            self.manual_window = ManualWindow(self.window, manual, self.window.theme)
        self.manual_window.turn_to(page)

    def refresh(self) -> None:
        """Keep the manual in the window's theme."""
        if self.manual_window:
            self.manual_window.view.set_theme(self.window.theme)

    def _name_desktop_entry(self) -> None:
        verb = "Remove from" if desktop.is_installed() else "Add to"
        self.desktop_entry.setText(f"{verb} Applications M&enu")
        self.desktop_entry.setVisible(desktop.applies())

    def _switch_desktop_entry(self) -> None:
        if desktop.is_installed():
            change, news = desktop.remove, "Cutscope was removed from the applications menu"
        else:
            change, news = desktop.install, "Cutscope was added to the applications menu"
        thread = EngineThread(self.window)  # the desktop may take seconds to renew its caches

        def end(error: Exception | None) -> None:
            thread.close()
            thread.deleteLater()
            self.desktop_entry.setEnabled(True)
            if error:
                self.window.messages.report(error)
            else:
                self.window.status.announce(news)

        self.desktop_entry.setEnabled(False)
        thread.submit(Task(lambda _channel: change(), end, end))
