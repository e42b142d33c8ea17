"""Saves the window's work, keeps an automatic copy of it, and asks before any is lost."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QFileInfo, QLocale, QObject, QTimer, Signal
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit

from cutscope.engine.errors import InputError
from cutscope.engine.examples import Example
from cutscope.engine.project import SUFFIX, Project, Setup, save_project
from cutscope.gui import preferences
from cutscope.gui.dialogs import files
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.projects import prompts
from cutscope.gui.projects.prompts import Answer
from cutscope.gui.projects.recovery import RecoveryCopy
from cutscope.gui.projects.snapshot import restore_snapshot, take_snapshot

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow

_AUTOSAVE_MILLISECONDS = 5_000
_ORIGIN = "recovered_from"


class Keeper(QObject):
    """``path`` is the project that Save writes to. ``changed`` tells of a new name or state."""

    changed = Signal()
    saved = Signal(object)
    failed = Signal(object)

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.path: Path | None = None
        self.copy = RecoveryCopy.new(preferences.recovery_folder())
        self.autosave = QTimer(self, singleShot=True, interval=_AUTOSAVE_MILLISECONDS)
        self.autosave.timeout.connect(self._save_copy)
        self._window, self._document = window, window.document
        # One thread writes and removes files, so that these happen in the order asked for.
        self._writer = EngineThread(self)
        self._saves_under_way = 0
        self._after_saving: Callable[[], object] | None = None
        self._orphan: RecoveryCopy | None = None
        self._saved: tuple[Setup, object] | None = None
        self._is_closed = False
        self._document.confirm_discard = self._confirm
        for signal in (self._document.changed, window.solver.changed, window.runs.changed):
            signal.connect(self._note_change)
        self._document.replaced.connect(self._forget_saved_state)
        self._document.undo_stack.cleanChanged.connect(self._note_change)

    @property
    def name(self) -> str:
        """What the open work is called."""
        source, dataset = self.path or self._document.source, self._document.dataset
        if isinstance(source, Example):
            return source.title
        if source and source != self.copy.path:
            return source.name
        return (dataset and dataset.graph.name) or "Untitled"

    @property
    def is_modified(self) -> bool:
        """Whether there are unsaved edits or, in a project, other settings or results."""
        if not self._document.undo_stack.isClean():
            return True
        return bool(self.path) and self._saved != (
            self._window.solver.setup(),
            self._window.runs.state,
        )

    def begin(self, project: Project | None) -> None:
        """Take charge of a newly opened document, which may have come from a project."""
        source, orphan = self._document.source, self._orphan
        self.path = self._orphan = None
        self._remove_copy()
        if project:
            restore_snapshot(self._window, project)
        if project and orphan and source == orphan.path:
            origin = project.view.get(_ORIGIN)
            self.copy, self.path = orphan, Path(origin) if isinstance(origin, str) else None
            self._document.undo_stack.resetClean()
        elif isinstance(source, Path):
            # Under another name, such as .zip, saving asks for a proper one.
            self.path = source if project and source.suffix.lower() == SUFFIX else None
            preferences.add_recent_file(source)
        self._saved = self._window.solver.setup(), self._window.runs.state
        self._note_change()

    def offer_recovery(self) -> bool:
        """Ask about the work of a window that crashed, and say whether it is being opened."""
        while orphan := RecoveryCopy.orphan(preferences.recovery_folder()):
            made = QFileInfo(orphan.path).lastModified()
            when = QLocale().toString(made, QLocale.FormatType.ShortFormat)
            answer = prompts.ask_about_recovery(self._window, when)
            if answer is Answer.KEEP:
                self._orphan = orphan
                self._document.open(orphan.path)
                return True
            if answer is Answer.CANCEL or not orphan.discard():
                orphan.release()
                break
        return False

    def save(self, *, ask: bool = False, then: Callable[[], object] | None = None) -> None:
        """Write the project in the background. ``then`` follows if that succeeds."""
        self._finish_typing()
        path = self.path
        if ask or path is None:
            suggestion = files.file_name(self.path.stem if self.path else self._document.graph.name)
            path = files.ask_file_to_save(self._window, "Save", "Project", suggestion + SUFFIX)
        if path is None:
            return
        project, before, stack = take_snapshot(self._window), self.path, self._document.undo_stack

        def succeed(_nothing: None) -> None:
            self._saves_under_way -= 1
            preferences.add_recent_file(path)
            if not self.is_modified:
                self._remove_copy()
            self.saved.emit(path)
            if self._after_saving and not self._saves_under_way:
                follow_up, self._after_saving = self._after_saving, None
                follow_up()

        def fail(error: Exception) -> None:
            self._saves_under_way -= 1
            self.path, self._after_saving = before, None
            stack.resetClean()
            self.failed.emit(error)

        # Marked as saved now, so that edits made while it is written count as new.
        self._saves_under_way += 1
        self.path, self._after_saving = path, then
        self._saved = project.setup, self._window.runs.state
        stack.setClean()
        self._writer.submit(Task(lambda _channel: save_project(path, project), succeed, fail))
        self.changed.emit()

    def allows_closing(self) -> bool:
        """Say whether the window may close now. If it has to save first, it is closed later."""
        if not self._is_closed and self._may_discard(self._window.close):
            self._is_closed = True
        return self._is_closed

    def close(self) -> None:
        """End the thread. Unless the user has agreed to closing, leave a copy to recover."""
        self.autosave.stop()
        self._writer.close()
        if self._is_closed:
            self.copy.discard()
        elif (self.is_modified or self._saves_under_way) and self.copy.claim():
            with suppress(InputError):  # there is no window left to say it in
                save_project(self.copy.path, self._recoverable())
            self.copy.release()

    def _confirm(self, proceed: Callable[[], None]) -> None:
        if self._may_discard(proceed):
            proceed()

    def _may_discard(self, after_saving: Callable[[], object]) -> bool:
        self._finish_typing()
        if self._saves_under_way and not self.is_modified:
            self._after_saving = after_saving
            return False
        if not self.is_modified:
            return True
        answer = prompts.ask_about_unsaved(self._window, self.name)
        if answer is Answer.KEEP:
            self.save(then=after_saving)
        return answer is Answer.DISCARD

    def _finish_typing(self) -> None:
        """Let a field hand over its text, as it does on losing the keyboard."""
        field = self._window.focusWidget()
        if isinstance(field, QLineEdit | QAbstractSpinBox):
            field.clearFocus()
            if field.isVisible():
                field.setFocus()

    def _recoverable(self) -> Project:
        project, origin = take_snapshot(self._window), self.path and str(self.path.absolute())
        return replace(project, view={**project.view, _ORIGIN: origin})

    def _forget_saved_state(self) -> None:
        """Count it as a change when the source is read again, which has no undo."""
        self._saved = None

    def _note_change(self) -> None:
        if not self.autosave.isActive():
            self.autosave.start()
        self.changed.emit()

    def _save_copy(self) -> None:
        def complain(error: Exception) -> None:
            cause = getattr(error, "cause", error)
            self.failed.emit(InputError(f"Autosave failed, so save your work yourself. {cause}"))

        if not self.is_modified:
            if not self._saves_under_way:
                self._remove_copy()
            return
        self.copy.claim()
        path, project = self.copy.path, self._recoverable()
        self._writer.submit(Task(lambda _: save_project(path, project), lambda _: None, complain))

    def _remove_copy(self) -> None:
        path = self.copy.path
        task = Task(lambda _: path.unlink(missing_ok=True), lambda _: None, lambda _: None)
        self._writer.submit(task)
