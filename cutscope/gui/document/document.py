"""The open data. Only an undoable change or a load that succeeds alters it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from cutscope.engine.editing.changes import Weighting
from cutscope.engine.errors import InputError
from cutscope.engine.examples import Example
from cutscope.engine.graph.conventions import are_read_alike
from cutscope.engine.loading import Dataset, InputOptions
from cutscope.engine.project import Project
from cutscope.gui.document import jobs
from cutscope.gui.document.editable import WEIGHING, Editable
from cutscope.gui.document.history import Transition
from cutscope.gui.engine_thread import Task
from cutscope.gui.scene.shapes import Shapes, make_shapes

Source = Path | Example


class Document(Editable):
    """Editable data, and the files that they and their incidents come from.

    Attributes
    ----------
    can_reload
        Whether the source can be read again with other options.
    confirm_discard
        Is given whatever would replace the open data, and calls it if the user agrees.

    Signals
    -------
    opened(project)
        Follows a load, if the source is another.
    table_found(path, incidents)
        A file to open is a table, whose columns the user should confirm.
    option_needed(error, retry)
        A load needs ``error.option``; ``retry`` takes its value, or a dict of several options.
    """

    opened = Signal(object)
    table_found = Signal(object, object)
    option_needed = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.source: Source | None = None
        self.can_reload = False
        self.confirm_discard: Callable[[Callable[[], None]], None] = lambda proceed: proceed()
        self._opening: tuple[Source, InputOptions] | None = None
        self.activity_changed.connect(self._forget_opening)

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
        self._start(WEIGHING, Task(job, take, ask_or_fail))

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

    def _replace(
        self, dataset: Dataset, shapes: Shapes, project: Project | None, *, is_new: bool
    ) -> None:
        self._begin_with(dataset, shapes)
        if is_new:
            self.opened.emit(project)

    def _forget_opening(self) -> None:
        """Note that other work, or none, has taken the place of the load."""
        self._opening = None


def _is_of_incidents(option: str) -> bool:
    return option.startswith("incidents")


def _without_incidents(options: InputOptions) -> InputOptions:
    kept = {name: value for name, value in vars(options).items() if not _is_of_incidents(name)}
    return InputOptions(**kept)
