"""The open data. Only an undoable change or a load that succeeds alters it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from cutscope.engine.arrays import Floats
from cutscope.engine.editing import operations
from cutscope.engine.editing.changes import Edit, Weighting, with_positions
from cutscope.engine.editing.steps import Rows, Steps
from cutscope.engine.errors import InputError
from cutscope.engine.examples import Example
from cutscope.engine.graph.conventions import are_read_alike
from cutscope.engine.graph.graph import Graph
from cutscope.engine.graph.layouts import Layout
from cutscope.engine.loading import Dataset, InputOptions
from cutscope.engine.project import Project
from cutscope.engine.solving.worker import Job, Worker
from cutscope.gui.document import jobs
from cutscope.gui.document.history import Command, Transition
from cutscope.gui.document.surveyor import Surveyor
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.scene.areas import Cells
from cutscope.gui.scene.shapes import Shapes, make_shapes

Source = Path | Example
_WEIGHING = "Weighing the map…"


class Document(QObject):
    """A dataset with positions, where it came from, its selection and its history.

    Attributes
    ----------
    revision
        A token that stays the same for as long as a solution holds, and returns with an undo.
        On opening it is the graph as it was given.
    can_reload
        Whether the source can be read again with other options.
    confirm_discard
        Is given whatever would replace the open data, and calls it if the user agrees.

    Signals
    -------
    replaced, changed, opened(project)
        A load emits the first two, and ``opened`` if the source is another. An edit, an undo or
        a redo emits ``changed``.
    table_found(path, incidents)
        A file to open is a table, whose columns the user should confirm.
    reshaped
        The shapes are others, for the same dataset.
    laid_out
        A layout has just been found and applied.
    activity_changed
        Work in the background began or ended. Meanwhile nothing can be edited.
    option_needed(error, retry)
        A load needs ``error.option``; ``retry`` takes its value, or a dict of several options.
    """

    replaced = Signal()
    changed = Signal()
    opened = Signal(object)
    table_found = Signal(object, object)
    reshaped = Signal()
    laid_out = Signal()
    selection_changed = Signal()
    activity_changed = Signal()
    option_needed = Signal(object, object)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.source: Source | None = None
        self.options = InputOptions()
        self.dataset: Dataset | None = None
        self.shapes: Shapes | None = None
        self.selection = Rows()
        self.revision = object()
        self.can_reload = False
        self.activity = ""
        self.undo_stack = QUndoStack(self)
        self.confirm_discard: Callable[[Callable[[], None]], None] = lambda proceed: proceed()
        #: Reads and writes files, so that neither waits for the solver or its compilation.
        self.files = EngineThread(self, Worker(grace_seconds=0))
        #: Does numpy's work on the open data, which is too large to send to a process each time.
        self.sums = EngineThread(self)
        self._task: Task | None = None
        self._opening: tuple[Source, InputOptions] | None = None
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

    def open(self, source: Source, options: InputOptions | None = None) -> None:
        """Load a file or an example, in place of any load under way."""
        self.confirm_discard(partial(self._load, source, options or InputOptions(), is_new=True))

    def adopt(self, dataset: Dataset, source: Path | None = None) -> None:
        """Show a ready dataset as a newly opened document."""

        def show(shapes: Shapes) -> None:
            self.source, self.options, self.can_reload = source, InputOptions(), False
            self._replace(dataset, shapes, None, is_new=True)

        def measure() -> None:
            if dataset.graph.node_count:
                job = partial(jobs.measure, dataset.graph)
                self._start("Opening…", Task(job, show, self._fail))
            else:  # a blank sheet need not wait for the worker to start
                self.cancel()
                show(make_shapes(dataset.graph))

        self.confirm_discard(measure)

    def open_files(self, paths: list[Path]) -> None:
        """Open a graph, its incidents or both, telling them apart by content."""
        interrupted = self._opening

        def route(sorted_files: tuple[list[Path], list[Path], bool]) -> None:
            graphs, tables, is_table = sorted_files
            if not graphs:
                self.set_incidents(tables[0])
                return
            self._finish()
            incidents = tables[0] if tables else None
            if is_table:
                self.table_found.emit(graphs[0], incidents)
            else:
                self.open(graphs[0], InputOptions(incidents=incidents))

        job = partial(jobs.sort_files, paths)
        self._start(f"Opening {paths[0].name}…", Task(job, route, self._fail))
        self._opening = interrupted

    def set_option(self, name: str, value: Any) -> None:
        """Change one of the `InputOptions`; any but those of the incidents reloads the file."""
        self.set_options(**{name: value})

    def set_options(self, **values: Any) -> None:
        """Change several options at once."""
        options = self._opening[1] if self._opening else self.options
        self._apply_options(replace(options, **values))

    def read_for(self, problem_id: str) -> None:
        """Read the file again if a problem takes other weights from it."""
        if self.dataset is None or self.activity or self.graph.is_map or not self.can_reload:
            return
        present = self.options.problem or self.dataset.suggested_problem
        if not are_read_alike(present, problem_id):
            self.set_option("problem", problem_id)

    def set_incidents(self, path: Path | None) -> None:
        """Weigh the map, be it open or still opening, by this file's incidents or by none."""
        if self.dataset is None and self._opening is None:
            self._fail(InputError("Incidents need a map. Open one first, then add them.", path))
            return
        options = self._opening[1] if self._opening else self.options
        # The last table's columns and coordinate system say nothing about this one.
        self._apply_options(replace(_without_incidents(options), incidents=path))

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

        self.change_later(text, _WEIGHING, prepare, end)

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

    def _apply_options(self, options: InputOptions) -> None:
        if self._opening:  # the user has agreed to this load already
            source = self._opening[0]
            self._load(source, options, is_new=source is not self.source)
        elif _without_incidents(options) == _without_incidents(self.options):
            self._reweigh(options)
        else:
            assert self.source is not None
            self.activity_changed.emit()  # the choices spring back unless the load goes ahead
            self.confirm_discard(partial(self._load, self.source, options, is_new=False))

    def _reweigh(self, options: InputOptions) -> None:
        assert self.dataset is not None
        verb = "Change" if self.dataset.incidents else "Add"

        def take(weighting: Weighting) -> None:
            text = f"{verb if weighting.incidents else 'Remove'} Incidents"
            self._push(text, Transition(weighting, options))
            self._finish()

        def ask_or_fail(error: Exception) -> None:
            if self.can_reload or _is_of_incidents(getattr(error, "option", None) or ""):
                self._ask_or_fail(options, self._apply_options, error)
            else:
                self._fail(error)

        job = partial(jobs.reweigh, self.dataset, options)
        self._start(_WEIGHING, Task(job, take, ask_or_fail))

    def _load(self, source: Source, options: InputOptions, *, is_new: bool) -> None:
        def show(loaded: tuple[Dataset, Shapes, Project | None]) -> None:
            self.source, self.options = source, options
            self.can_reload = isinstance(source, Path) and loaded[2] is None
            self._replace(*loaded, is_new=is_new)

        if isinstance(source, Path):
            job, activity = partial(jobs.load, source, options), f"Opening {source.name}…"
        else:
            job, activity = partial(jobs.load, source.id, options), "Opening the example…"
        again = partial(self._load, source, is_new=is_new)
        self._start(activity, Task(job, show, partial(self._ask_or_fail, options, again)))
        self._opening = source, options

    def _replace(
        self, dataset: Dataset, shapes: Shapes, project: Project | None, *, is_new: bool
    ) -> None:
        self.dataset, self.shapes = with_positions(dataset, shapes.positions), shapes
        self.revision, self.selection = dataset.graph, Rows()
        self._has_land = shapes.cells is not None
        self._surveyor.want(None)
        self.replaced.emit()  # first, so that the last data's run is never drawn on this
        self.undo_stack.clear()
        self.changed.emit()
        self.selection_changed.emit()
        self._finish()
        if is_new:
            self.opened.emit(project)

    def _ask_or_fail(
        self, options: InputOptions, again: Callable[[InputOptions], None], error: Exception
    ) -> None:
        if not isinstance(error, InputError) or error.option not in vars(options):
            self._fail(error)
            return

        def retry(answer: Any) -> None:
            answers = answer if isinstance(answer, Mapping) else {str(error.option): answer}
            again(replace(options, **answers))

        self._finish()
        self.option_needed.emit(error, retry)

    def _start(self, activity: str, task: Task, thread: EngineThread | None = None) -> None:
        if self._task:
            self._task.abandon()
        self._task, self._opening, self.activity = task, None, activity
        (thread or self.files).submit(task)
        self.activity_changed.emit()

    def _finish(self) -> None:
        self._task, self._opening, self.activity = None, None, ""
        self.activity_changed.emit()

    def _fail(self, error: Exception) -> None:
        self._finish()
        self.failed.emit(error)


def _is_of_incidents(option: str) -> bool:
    return option.startswith("incidents")


def _without_incidents(options: InputOptions) -> InputOptions:
    kept = {name: value for name, value in vars(options).items() if not _is_of_incidents(name)}
    return InputOptions(**kept)
