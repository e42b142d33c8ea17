"""Shows the log."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QFontDatabase, QGuiApplication, QTextCursor
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from cutscope.gui.help.log import MOST_BYTES, log_path
from cutscope.gui.widgets import PANEL_MARGIN, Text, column


class LogDialog(QDialog):
    """The latest entries, to read or to copy into a report."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Log")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        path = log_path()
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName("Log")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        note = Text(f"{path}\nIt names your files, but leaves out what is in them.", "muted")
        note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        try:
            entries = path.read_bytes()[-MOST_BYTES:].decode(errors="replace")
        except OSError:
            entries = ""
            self.text.setPlaceholderText("There is no log, because its folder cannot be written.")
        self.text.setPlainText(entries)
        self.text.moveCursor(QTextCursor.MoveOperation.End)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, self)
        buttons.rejected.connect(self.reject)
        folder = QUrl.fromLocalFile(path.parent)
        for title, slot in (
            ("Copy", lambda: QGuiApplication.clipboard().setText(entries)),
            ("Open Folder", lambda: QDesktopServices.openUrl(folder)),
        ):
            button = buttons.addButton(title, QDialogButtonBox.ButtonRole.ActionRole)
            button.setEnabled(bool(entries))
            button.setAutoDefault(False)
            button.clicked.connect(slot)
        column(self, self.text, note, buttons, margin=PANEL_MARGIN)
        self.resize(900, 520)
