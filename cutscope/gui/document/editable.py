"""A dataset with its selection, its history, and the background work that may change it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from cutscope.engine.arrays import Floats
from cutscope.engine.editing import operations
from cutscope.engine.editing.changes import Edit, with_positions
from cutscope.engine.editing.steps import Rows, Steps
from cutscope.engine.graph.graph import Graph
from cutscope.engine.graph.layouts import Layout
from cutscope.engine.loading import Dataset, InputOptions
from cutscope.engine.solving.worker import Job, Worker
from cutscope.gui.document import jobs
from cutscope.gui.document.history import Command, Transition
from cutscope.gui.document.surveyor import Surveyor
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.scene.areas import Cells
from cutscope.gui.scene.shapes import Shapes

WEIGHING = "Weighing the map…"


class Editable(QObject):
    """The part of a `Document` that knows nothing of where its data came from.

    Attributes
    ----------
    revision
        A token that stays the same for as long as a solution holds, and returns with an undo.
        On opening it is the graph as it was given.
    options
        How the data were read, which an undo of their incidents restores too.

    Signals
    -------
    replaced, changed
        A load emits both. An edit, an undo or a redo emits ``changed``.
    reshaped
        The shapes are others, for the same dataset.
    laid_out
        A layout has just been found and applied.
    activity_changed
        Work in the background began or ended. Meanwhile nothing can be edited.
    """

    replaced = Signal()
    changed = Signal()
    reshaped = Signal()
    laid_out = Signal()
    selection_changed = Signal()
    activity_changed = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.options = InputOptions()
        self.dataset: Dataset | None = None
        self.shapes: Shapes | None = None
        self.selection = Rows()
        self.revision = object()
        self.activity = ""
        self.undo_stack = QUndoStack(self)
        #: Reads and writes files, so that neither waits for the solver or its compilation.
        self.files = EngineThread(self, Worker(grace_seconds=0))
        #: Does numpy's work on the open data, which is too large to send to a process each time.
        self.sums = EngineThread(self)
        self._task: Task | None = None
        self._has_land = False
        self._surveyor = Surveyor(self, self.files)
        self._surveyor.surveyed.connect(self._take_cells)

    @property
    def graph(self) -> Graph:
        """The graph of the dataset, which must be open."""
        assert self.dataset is not None
        return self.dataset.graph

    @property
    def is_ready(self) -> bool:
        """Whether there is data, and no work is about to change it."""
        return self.dataset is not None and not self.activity

    def cancel(self) -> None:
        """Give up the work under way, if any."""
        if self._task:
            self._task.abandon()
        self._finish()

    def select(self, rows: Rows) -> None:
        """Replace the selection."""
        self.selection = rows
        self.selection_changed.emit()

    def edit(self, text: str, steps: Steps) -> None:
        """Change the graph, as one entry of the undo stack. New rows become the selection."""
        if steps:
            self._push(text, Transition(Edit(steps)))

    def read_aside(
        self, activity: str, job: Job[Any], take: Callable[[Any], None], fail: Callable[[Any], None]
    ) -> None:
        """Read something for the open data, which meanwhile stay as they are."""

        def end(handle: Callable[[Any], None], outcome: Any) -> None:
            self._finish()
            handle(outcome)

        self._start(activity, Task(job, partial(end, take), partial(end, fail)))

    def edit_later(
        self, text: str, prepare: Callable[[], Transition], then: Callable[[], None]
    ) -> None:
        """Make an edit that may reach very many incidents, such as a crop, in the background."""

        def end(error: Exception | None) -> None:
            self._finish()
            if error:
                self.failed.emit(error)
            else:
                then()

        self.change_later(text, WEIGHING, prepare, end)

    def change_later(
        self,
        text: str,
        activity: str,
        prepare: Callable[[], Transition | None],
        end: Callable[[Exception | None], None],
    ) -> None:
        """Prepare a change in the background, and make it. ``end`` has to end the activity."""

        def take(transition: Transition | None) -> None:
            if transition:
                self._push(text, transition)
            end(None)

        self._start(activity, Task(lambda _channel: prepare(), take, end), self.sums)

    def close(self) -> None:
        """End the threads and the process."""
        self.files.close()
        self.sums.close()

    def lay_out(self, layout: Layout) -> None:
        """Find new positions in the background."""

        def take(outcome: tuple[Floats, float]) -> None:
            positions, spacing = outcome
            change = Edit(operations.lay_out(positions))
            self._push(f"{layout.title} Layout", Transition(change, spacing=spacing))
            self._finish()
            self.laid_out.emit()

        job = partial(jobs.lay_out, self.graph, layout.id)
        self._start("Laying out the graph…", Task(job, take, self._fail))

    def _push(self, text: str, transition: Transition) -> None:
        self.undo_stack.push(Command(text, transition, self._make))

    def _make(self, transition: Transition) -> Transition:
        """Make a transition, and return the one that leads back."""
        assert self.dataset is not None
        assert self.shapes is not None
        outcome, shapes = transition.change.apply(self.dataset), self.shapes
        options, spacing = transition.options, transition.spacing
        back = Transition(
            outcome.inverse, options and self.options, spacing and shapes.spacing, self.revision
        )
        self.dataset, self.options = outcome.dataset, options or self.options
        if not outcome.is_cosmetic:
            self.revision = transition.revision
        if spacing:
            shapes = replace(shapes, spacing=spacing, cells=None)
        if outcome.added is not None:
            self.selection = outcome.added
        has_moved = not np.array_equal(operations.positions_of(self.graph), shapes.positions)
        if has_moved or spacing or outcome.added is not None:
            self.shapes = shapes.following(self.graph, outcome.origins)
            self._surveyor.want(self.graph if self._has_land else None)
        self.changed.emit()
        self.selection_changed.emit()
        return back

    def _take_cells(self, cells: Cells | None) -> None:
        assert self.shapes is not None
        self.shapes = replace(self.shapes, cells=cells)
        self.reshaped.emit()

    def _start(self, activity: str, task: Task, thread: EngineThread | None = None) -> None:
        if self._task:
            self._task.abandon()
        self._task, self.activity = task, activity
        (thread or self.files).submit(task)
        self.activity_changed.emit()

    def _finish(self) -> None:
        self._task, self.activity = None, ""
        self.activity_changed.emit()

    def _fail(self, error: Exception) -> None:
        self._finish()
        self.failed.emit(error)

    def _begin_with(self, dataset: Dataset, shapes: Shapes) -> None:
        self.dataset, self.shapes = with_positions(dataset, shapes.positions), shapes
        self.revision, self.selection = dataset.graph, Rows()
        self._has_land = shapes.cells is not None
        self._surveyor.want(None)
        self.replaced.emit()  # first, so that the last data's run is never drawn on this
        self.undo_stack.clear()
        self.changed.emit()
        self.selection_changed.emit()
        self._finish()
