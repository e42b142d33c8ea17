"""Runs that wait their turn. They go one at a time, so that their times can be compared."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, QTimer, Signal

from cutscope.engine.errors import InputError
from cutscope.engine.project import Setup
from cutscope.gui.document.document import Document
from cutscope.gui.document.runner import Runner
from cutscope.gui.panels.solver_form import SolverForm


class RunQueue(QObject):
    """Starts the next of the ``waiting`` whenever the solver is free. Stop holds them back."""

    changed = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, runner: Runner, form: SolverForm) -> None:
        super().__init__(runner)
        self.waiting: list[Setup] = []
        self.is_held = False
        self._document, self._runner, self._form = document, runner, form
        self._turn = QTimer(self, singleShot=True, interval=0)  # after all have heard of an end
        self._turn.timeout.connect(self._start_next)
        for signal in (runner.changed, document.activity_changed):
            signal.connect(self._turn.start)
        runner.stopped.connect(self._hold)
        document.replaced.connect(self.clear)

    def add(self, setups: Iterable[Setup] = ()) -> None:
        """Queue runs, and go on with any that were held."""
        self.waiting += setups
        self._document.undo_stack.resetClean()  # a comparison is work that is worth saving
        self.is_held = False
        self._turn.start()
        self.changed.emit()

    def remove(self, places: Iterable[int]) -> None:
        """Take runs out of the queue."""
        gone = set(places)
        self.waiting = [setup for place, setup in enumerate(self.waiting) if place not in gone]
        self.changed.emit()

    def clear(self) -> None:
        """Empty the queue."""
        self.remove(range(len(self.waiting)))

    def _hold(self) -> None:
        self.is_held = True
        self.changed.emit()

    def _start_next(self) -> None:
        if self.is_held or self._runner.is_active or not (self.waiting and self._document.is_ready):
            return
        setup = self.waiting.pop(0)
        try:
            request = setup.request(self._document.graph)
        except InputError as error:
            self.failed.emit(error)
            self._turn.start()
        else:
            if not self._form.asks_for(request):  # or its result would count as outdated
                self._form.restore(setup)
            self._runner.start(request)
        self.changed.emit()
