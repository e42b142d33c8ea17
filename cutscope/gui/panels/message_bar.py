"""Tells the user what went wrong and what to do, without blocking the window."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from cutscope.engine.errors import InputError
from cutscope.engine.solving.worker import JobFailedError, WorkerLostError
from cutscope.gui.appearance import set_icon
from cutscope.gui.help.log import log_error
from cutscope.gui.widgets import Text, tool_button

_LONGEST_MESSAGE = 700


def explain(error: BaseException) -> tuple[str, str]:
    """Return a message for the user and, if the fault is ours, the details for a report.

    Every error that is shown comes through here, so this is where it is logged.
    """
    log_error(error)
    if isinstance(error, InputError):
        name = Path(error.path).name if error.path else None
        return str(InputError(error.cause, name, error.line)), ""
    if isinstance(error, WorkerLostError):
        message = f"The background process {error}. Your data and the best solution so far are kept"
        return f"{message}, and you can try again.", ""
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}. Try another file or folder.", ""
    failure = error if isinstance(error, JobFailedError) else JobFailedError.of(error)
    message = (
        f"Something unexpected went wrong ({str(failure)[:200]}). Your data is kept, and you can "
        "try again. If it happens again, please report it with the details."
    )
    return message, failure.details


class MessageBar(QFrame):
    """A strip above the canvas, hidden until there is something to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "message")
        self.text = Text()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._details = ""
        self.copy_button = QPushButton("Copy details")
        self.copy_button.clicked.connect(lambda: QGuiApplication.clipboard().setText(self._details))
        dismiss = QAction("Dismiss", self)
        set_icon(dismiss, "close")
        dismiss.triggered.connect(self.hide)
        row = QHBoxLayout(self)
        row.addWidget(self.text, 1)
        row.addWidget(self.copy_button)
        row.addWidget(tool_button(dismiss), alignment=Qt.AlignmentFlag.AlignTop)
        self.hide()

    def report(self, error: BaseException) -> None:
        """Show an error in place of the last one."""
        message, self._details = explain(error)
        self.text.say(message[:_LONGEST_MESSAGE] + "…" * (len(message) > _LONGEST_MESSAGE))
        self.copy_button.setVisible(bool(self._details))
        self.show()
