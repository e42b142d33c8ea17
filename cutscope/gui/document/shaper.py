"""Re-weights the document as its shaping changes, and keeps the tallies of its incidents."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from cutscope.engine.editing.changes import Weighting
from cutscope.engine.errors import InputError
from cutscope.engine.loading import Incidents, Shaping, reshaped
from cutscope.engine.maps.tallies import Tallies, tally
from cutscope.gui.document.document import Document
from cutscope.gui.document.history import Transition
from cutscope.gui.engine_thread import Task

_ACTIVITY = "Shaping the workload…"


class Shaper(QObject):
    """One re-weighting runs at a time. Changes made meanwhile are all made by the next one."""

    changed = Signal()

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        #: Those of the document's incidents, or for a moment still those before the last change.
        self.tallies: Tallies | None = None
        self._tallied: Incidents | None = None
        self._tallying: Task | None = None
        self._wanted: tuple[str, Shaping] | None = None
        document.changed.connect(self._follow)
        document.activity_changed.connect(self._follow_activity)
        self._follow()

    @property
    def incidents(self) -> Incidents | None:
        """The document's incidents."""
        return self._document.dataset.incidents if self._document.dataset else None

    @property
    def shaping(self) -> Shaping:
        """The shaping as it will be once the work under way is done."""
        if self._wanted:
            return self._wanted[1]
        return self.incidents.shaping if self.incidents else Shaping()

    @property
    def is_open(self) -> bool:
        """Whether changes are taken."""
        return self.incidents is not None and self._document.activity in ("", _ACTIVITY)

    def change(self, text: str, **fields: Any) -> None:
        """Set fields of the shaping, as an entry of the undo stack with this text."""
        self.attempt(text, lambda: fields)

    def attempt(self, text: str, read_fields: Callable[[], dict[str, Any]]) -> None:
        """Set the fields that a function reads from the user's input, or say what is wrong."""
        try:
            shaping = replace(self.shaping, **read_fields())
        except InputError as error:
            self._document.failed.emit(error)
        else:
            if self.is_open and shaping != self.shaping:
                is_running, self._wanted = self._wanted is not None, (text, shaping)
                if not is_running:
                    self._start()
        self.changed.emit()

    def _start(self) -> None:
        wanted, dataset, options = self._wanted, self._document.dataset, self._document.options
        assert wanted is not None
        assert dataset is not None
        text, shaping = wanted

        def prepare() -> Transition | None:
            changed = reshaped(dataset, shaping)
            assert changed.incidents is not None
            assert dataset.incidents is not None
            if changed.incidents.shaping == dataset.incidents.shaping:
                return None
            # The options carry it on to a reading of the same file with other columns or streets.
            fields = dict(vars(changed.incidents.shaping))
            return Transition(Weighting.of(changed), replace(options, incidents_shaping=fields))

        def end(error: Exception | None) -> None:
            if self._wanted and self._wanted is not wanted:
                self._start()
                return
            self._document.cancel()
            if isinstance(error, InputError) and error.option == "date_order":
                self._document.option_needed.emit(
                    error, lambda order: self.change(text, **vars(shaping) | {"date_order": order})
                )
            elif error:
                self._document.failed.emit(error)

        self._document.change_later(text, _ACTIVITY, prepare, end)

    def _follow_activity(self) -> None:
        if self._document.activity != _ACTIVITY:  # done, cancelled, or pushed aside by a load
            self._wanted = None
        self.changed.emit()

    def _follow(self) -> None:
        incidents, last = self.incidents, self._tallied
        if incidents is not last:
            if not (incidents and last and incidents.ledger is last.ledger):
                self.tallies = None
            self._tallied = incidents
            if self._tallying:
                self._tallying.abandon()
            if incidents:
                task = Task(lambda _: tally(incidents), self._take, self._document.failed.emit)
                self._tallying = self._document.sums.submit(task)
        self.changed.emit()

    def _take(self, tallies: Tallies) -> None:
        self.tallies = tallies
        self.changed.emit()
