"""Solves again whenever the result is outdated, or a slider has moved after a quick run."""

from contextlib import suppress

from PySide6.QtCore import QObject, QTimer

from cutscope.engine.errors import InputError
from cutscope.gui.document.document import Document
from cutscope.gui.document.runner import Runner
from cutscope.gui.panels.solver_form import SolverForm

_PAUSE_MILLISECONDS = 120
_QUICK_SECONDS = 2.0


class LiveSolving(QObject):
    """Once switched on, follows edits of the graph and of the form."""

    def __init__(self, document: Document, runner: Runner, form: SolverForm) -> None:
        super().__init__(runner)
        self.is_on = False
        self._document, self._runner, self._form = document, runner, form
        self._pause = QTimer(self, interval=_PAUSE_MILLISECONDS, singleShot=True)
        self._pause.timeout.connect(self._solve)
        for signal in (document.changed, document.activity_changed, form.changed):
            signal.connect(self._pause.start)
        self._rest = QTimer(self, interval=_PAUSE_MILLISECONDS, singleShot=True)
        self._rest.timeout.connect(self._follow_slider)
        form.slid.connect(self._rest.start)

    def switch(self, is_on: bool) -> None:
        """Start or stop following."""
        self.is_on = is_on
        self._pause.start()

    def _solve(self) -> None:
        request = self._runner.request
        is_current = request and not self._runner.is_outdated and self._form.asks_for(request)
        if self.is_on and not is_current:
            self._start()

    def _follow_slider(self) -> None:
        runner = self._runner
        was_quick = runner.result.seconds < _QUICK_SECONDS if runner.result else runner.is_quiet
        if was_quick and runner.request and runner.request.problem_id == self._form.problem_id:
            self._start()

    def _start(self) -> None:
        if self._document.is_ready:
            with suppress(InputError):  # a graph that is half drawn is no mistake
                self._runner.start(self._form.request(self._document.graph), quietly=True)
