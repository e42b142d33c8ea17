"""Writes the window's pictures, results and graphs in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication, QImage

from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.request import Request
from cutscope.engine.solving.result import Result
from cutscope.engine.solving.worker import Channel, Job, JobStoppedError
from cutscope.gui.document import jobs
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.export.pictures import Picture, picture_image, write_picture


class Exporter(QObject):
    """Each export ends in ``done(message)`` or ``failed(error)``, and then in ``settled``.

    ``activity`` tells how far a long export is. That one can be cancelled.
    """

    done = Signal(str)
    failed = Signal(object)
    settled = Signal()
    activity_changed = Signal()

    def __init__(self, parent: QObject, files: EngineThread) -> None:
        super().__init__(parent)
        self.pending = 0
        self.activity = ""
        self._long_task: Task | None = None
        self._files = files
        self._painting = EngineThread(self)

    def export_picture(self, path: Path, picture: Picture) -> None:
        """Write a picture in the format that the path's suffix says."""
        self._submit(self._painting, lambda _: write_picture(path, picture), lambda _: _saved(path))

    def export_result(self, path: Path, result: Result) -> None:
        """Write a result."""
        self._submit(self._files, partial(jobs.save, path, result), lambda _: _saved(path))

    def export_files(self, job: Job[tuple[Path, ...]]) -> None:
        """Run a job that lists the files that it has written."""
        self._submit(self._files, job, lambda paths: _saved(*paths))

    def export_model(self, path: Path, request: Request, cuts: Cuts) -> None:
        """Write the model of a request's method, with cuts."""
        job = partial(jobs.write_model, path, request, cuts)
        self._submit(self._files, job, lambda _: _saved(path))

    def export_slowly(self, path: Path, write: Callable[[Callable[[float], None]], None]) -> None:
        """Run a writer, which calls its argument with the share that it has done."""

        def job(channel: Channel) -> None:
            told = None

            def tell(share: float) -> None:
                nonlocal told
                if channel.stop_requested():
                    raise JobStoppedError
                if told != (percent := int(100 * share)):
                    told = percent
                    channel.emit(percent)

            write(tell)

        def begin() -> None:
            self._long_task = task

        task = self._task(job, lambda _: _saved(path))
        task.on_start = begin
        task.on_events = lambda percents: self._report(f"Saving {path.name}: {percents[-1]}%")
        self._painting.submit(task)

    def cancel(self) -> None:
        """Give up the long export under way, which then leaves no file."""
        if self._long_task:
            self._long_task.stop.set()

    def copy_picture(self, picture: Picture) -> None:
        """Put a picture on the clipboard."""

        def put(image: QImage) -> str:
            QGuiApplication.clipboard().setImage(image)
            return "Copied the picture"

        self._submit(self._painting, lambda _: picture_image(picture), put)

    def close(self) -> None:
        """End the painting thread."""
        self._painting.close()

    def _submit(self, thread: EngineThread, job: Job[Any], finish: Callable[[Any], str]) -> None:
        thread.submit(self._task(job, finish))

    def _task(self, job: Job[Any], finish: Callable[[Any], str]) -> Task:
        def end(outcome: Any) -> None:
            self.pending -= 1
            if task is self._long_task:
                self._long_task = None
                self._report("")
            if isinstance(outcome, JobStoppedError):
                self.done.emit("The export was cancelled")
            elif isinstance(outcome, Exception):
                self.failed.emit(outcome)
            else:
                self.done.emit(finish(outcome))
            self.settled.emit()

        self.pending += 1
        task = Task(job, end, end)
        return task

    def _report(self, activity: str) -> None:
        self.activity = activity
        self.activity_changed.emit()


def _saved(*paths: Path) -> str:
    others = f"{len(paths) - 1} files beside it" if len(paths) > 2 else paths[-1]
    return f"Saved {paths[0]}" + f" and {others}" * (len(paths) > 1)
