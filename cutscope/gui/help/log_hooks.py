"""Writes to the log what the window does, and what Qt complains of."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMessageLogContext, QObject, QtMsgType, qInstallMessageHandler

from cutscope.engine.examples import Example
from cutscope.engine.solving.result import Result
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.help.log import LOG, is_recording, log_crashes, log_path

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


@contextmanager
def logging_qt_messages() -> Iterator[None]:
    """Log Qt's warnings as well as printing them. A repeat would only crowd out the rest."""
    last = ""

    def take(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        nonlocal last
        print(message, file=sys.stderr)
        if kind not in (QtMsgType.QtDebugMsg, QtMsgType.QtInfoMsg) and message != last:
            last = message
            LOG.warning("Qt: %s", message)

    earlier = qInstallMessageHandler(take)
    try:
        yield
    finally:
        qInstallMessageHandler(earlier)


class WindowLog(QObject):
    """Notes files and runs. Errors are noted where they are put into words, by ``explain``."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._document, self._runner = window.document, window.runner
        self._incidents: Path | None = None
        self._result: Result | None = None
        window.document.replaced.connect(self._note_source)
        window.document.changed.connect(self._note_incidents)
        window.runner.restarted.connect(self._note_start)
        window.runner.changed.connect(self._note_outcome)
        window.runner.stopped.connect(lambda: LOG.info("The run was stopped on request"))
        window.keeper.saved.connect(lambda path: LOG.info("Saved %s", path))
        window.exporter.done.connect(lambda news: LOG.info("%s", news))
        window.document.activity_changed.connect(self._watch_reader)
        self._watch_reader()

    def _watch_reader(self) -> None:
        if not self._document.activity:
            _watch(self._document.files)

    def _note_source(self) -> None:
        source, graph = self._document.source, self._document.graph
        name = f"the example {source.id}" if isinstance(source, Example) else source
        sizes = graph.node_count, graph.edge_count
        LOG.info("Opened %s: %d nodes, %d edges", name or "a new graph or map", *sizes)
        self._incidents = None

    def _note_incidents(self) -> None:
        path = self._document.options.incidents
        if path and path != self._incidents:
            LOG.info("Added the incidents of %s", path)
        self._incidents = path

    def _note_start(self) -> None:
        runner, self._result = self._runner, None
        if runner.is_active and (request := runner.request):
            values = request.values | vars(request.settings)
            settings = " ".join(f"{name}={value}" for name, value in values.items())
            LOG.info("Running %s by %s: %s", request.problem_id, request.method_id, settings)
            _watch(runner.solver)

    def _note_outcome(self) -> None:
        result = self._runner.result
        if result and result is not self._result:
            self._result = result
            figures = result.status, result.value, result.bound, result.seconds
            LOG.info("Result: %s, value %s, bound %s, after %.2f s", *figures)


def _watch(thread: EngineThread) -> None:
    """Log a crash in a worker's next job. Stop may have replaced its process since the last."""
    if is_recording() and sys.platform != "win32":  # there, an open file could not be rotated
        thread.submit(Task(partial(log_crashes, log_path()), lambda _: None, lambda _: None))
