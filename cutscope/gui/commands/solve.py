"""The Solve menu."""

from typing import TYPE_CHECKING

from cutscope.engine.project import Setup
from cutscope.gui.commands.menu import Menu
from cutscope.gui.comparing.methods_dialog import MethodsDialog
from cutscope.gui.comparing.runs_window import RunsWindow

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class SolveMenu(Menu):
    """Runs, stops, and compares runs."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "&Solve")
        self.run = self.add("&Run", window.run, "Ctrl+R; F5; Ctrl+Return")
        self.run_paused = self.add("Run Step &by Step", self._run_paused, "Ctrl+Shift+R")
        self.stop = self.add("&Stop", window.stop, "Esc; Ctrl+.")
        self.live = self.add(
            "Solve as I &Draw", self._switch_live, "", "flash-outline", checked=False
        )
        self.menu.addSeparator()
        self.queue_methods = self.add("Queue &Methods…", self._ask_methods, "Ctrl+M")
        self.queue_settings = self.add(
            "&Queue These Settings", self._queue_settings, "Ctrl+Shift+M"
        )
        self.compare = self.add("&Compare Runs…", self._show_runs, "Ctrl+Shift+L")
        self.runs_window: RunsWindow | None = None

    def refresh(self) -> None:
        """Enable what can be done now."""
        document, runner = self.window.document, self.window.runner
        for action in (self.run, self.run_paused):
            action.setEnabled(document.is_ready and not runner.is_active)
        for action in (self.queue_methods, self.queue_settings):
            action.setEnabled(document.is_ready)
        if self.runs_window:
            self.runs_window.set_theme(self.window.theme)
        self.stop.setEnabled(
            runner.is_active or bool(document.activity or self.window.exporter.activity)
        )

    def shut_down(self) -> None:
        """Close the comparison, and end its threads."""
        if self.runs_window:
            self.runs_window.shut_down()

    def _show_runs(self) -> None:
        if self.runs_window is None:
            self.runs_window = RunsWindow(self.window, (self.queue_methods, self.queue_settings))
        self.runs_window.show()
        self.runs_window.raise_()

    def _queue(self, setups: list[Setup]) -> None:
        self._show_runs()
        self.window.queue.add(setups)

    def _queue_settings(self) -> None:
        self._queue([self.window.solver.setup()])

    def _ask_methods(self) -> None:
        window = self.window
        dialog = MethodsDialog(window, window.solver.setup(), window.document.graph)
        dialog.chosen.connect(self._queue)
        dialog.open()

    def _run_paused(self) -> None:
        self.window.run(paused=True)

    def _switch_live(self) -> None:
        self.window.live_solving.switch(self.live.isChecked())
