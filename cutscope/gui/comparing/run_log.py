"""The finished runs on the open data, which a project keeps."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Signal

from cutscope.engine.project import Project
from cutscope.engine.solving.model import NO_CUTS
from cutscope.engine.solving.result import Result
from cutscope.gui.document.document import Document
from cutscope.gui.document.runner import Runner

MOST_RUNS = 200


@dataclass(frozen=True, eq=False)
class Entry:
    """A result, the revision of the document that it is of, and its number in the table."""

    result: Result
    revision: object
    number: int


class RunLog(QObject):
    """Holds the last `MOST_RUNS` runs that the user asked for, and knows which one is shown."""

    changed = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(runner)
        self.entries: tuple[Entry, ...] = ()
        self._document, self._runner = document, runner
        self._count = 0
        #: What the canvas shows or, during a run, showed before. It need not be among the entries.
        self._shown: Entry | None = None
        document.replaced.connect(self._forget)
        document.changed.connect(self._recall)
        runner.finished.connect(self._add)
        runner.changed.connect(self._follow)

    @property
    def state(self) -> object:
        """Something that is equal again only if the same would be saved."""
        return self.entries, self._shown

    def is_current(self, entry: Entry) -> bool:
        """Say whether a run was on the graph as it is now."""
        return entry.revision is self._document.revision

    def show(self, entry: Entry) -> None:
        """Put a run's result on the canvas."""
        self._shown = entry
        self._runner.restore(entry.result, entry.revision)

    def remove(self, entries: Iterable[Entry]) -> None:
        """Forget runs, and take them off the canvas."""
        gone = set(entries)
        self.entries = tuple(entry for entry in self.entries if entry not in gone)
        if self._shown in gone:
            self._shown = None
            if not self._runner.is_active:
                self._runner.clear()
        self.changed.emit()

    def to_save(self) -> tuple[tuple[Result, ...], int | None]:
        """Return the results, and the place from their end of the one that is shown."""
        entries = list(dict.fromkeys(filter(None, (*self.entries, self._shown))))
        graph = self._document.graph
        results = (own.result.on(graph) if self.is_current(own) else own.result for own in entries)
        return tuple(results), entries.index(self._shown) - len(entries) if self._shown else None

    def load(self, project: Project) -> None:
        """Take the results of the project that has just been opened."""
        for result in project.results:
            graph = result.request.instance.graph
            self._add(result, self._document.revision if graph is project.dataset.graph else graph)
        self._shown = None
        for entry in self.entries:
            if project.shown and entry.result.request is project.shown.request:
                self.show(entry)

    def _add(self, result: Result, revision: object) -> None:
        self._count += 1
        self._shown = Entry(replace(result, cuts=NO_CUTS), revision, self._count)  # those are large
        self.entries = (*self.entries[1 - MOST_RUNS :], self._shown)
        self.changed.emit()

    def _follow(self) -> None:
        runner, shown = self._runner, self._shown
        if runner.is_active or runner.request is (shown and shown.result.request):
            return
        self._shown = Entry(runner.result, runner.revision, 0) if runner.result else None
        self.changed.emit()

    def _recall(self) -> None:
        """Bring back the last result of the graph to which an undo or a redo has led."""
        if self._runner.is_outdated and not self._runner.is_active:
            for entry in [*filter(self.is_current, self.entries)][-1:]:
                self.show(entry)

    def _forget(self) -> None:
        self.entries, self._shown, self._count = (), None, 0
        self.changed.emit()
