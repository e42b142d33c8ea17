"""Edits a parameter that is a table."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from cutscope.engine.errors import InputError
from cutscope.engine.formats.layers import TABLE_SUFFIXES
from cutscope.engine.formats.parameter_tables import read_table_file, table_records, table_text
from cutscope.engine.parameters import Parameter
from cutscope.gui.dialogs import files
from cutscope.gui.widgets import PANEL_MARGIN, Text, column


class TableEditor(QDialog):
    """The rows of a table, with a blank one at the end to type in.

    ``generate`` writes the rows that stand in for an empty table, and ``check`` judges a table's
    text. Both raise `InputError`.
    """

    def __init__(
        self,
        parent: QWidget,
        parameter: Parameter,
        text: str,
        generate: Callable[[], str],
        check: Callable[[str], None],
    ) -> None:
        super().__init__(parent)
        assert parameter.table
        self._name, self._shape, self._check = parameter.name, parameter.table, check
        self.setWindowTitle(parameter.label)
        self.cells = QTableWidget(0, len(self._shape.columns))
        self.cells.setAccessibleName(parameter.label)
        self.cells.setHorizontalHeaderLabels([own.name for own in self._shape.columns])
        self.cells.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.notice = Text(role="notice")
        verbs: dict[str, Callable[[], object]] = {
            "&Import…": self._import,
            "&Paste": self._paste,
            "&Generate": lambda: self._attempt(lambda: self._show(generate())),
            "&Remove Rows": self._remove,
            "C&lear": lambda: self._show(""),
        }
        tools, self.buttons = QWidget(), dict[str, QPushButton]()
        row = QHBoxLayout(tools)
        row.setContentsMargins(0, 0, 0, 0)
        for title, verb in verbs.items():
            button = self.buttons[title.replace("&", "")] = QPushButton(title, autoDefault=False)
            button.clicked.connect(verb)
            row.addWidget(button)
        self.buttons["Generate"].setVisible(self._shape.generate is not None)
        for key, verb in (
            (QKeySequence.StandardKey.Paste, self._paste),
            (QKeySequence.StandardKey.Delete, self._remove),
        ):
            shortcut = QShortcut(QKeySequence(key), self.cells)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(verb)
        kinds = QDialogButtonBox.StandardButton
        ending = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        ending.accepted.connect(self.accept)
        ending.rejected.connect(self.reject)
        about = Text(parameter.help, "muted")
        column(self, about, tools, self.cells, self.notice, ending, margin=PANEL_MARGIN)
        self.resize(520, 520)
        self._set_rows([])
        self._attempt(lambda: self._show(text))
        self.cells.cellChanged.connect(self._keep_blank_row)

    def text(self) -> str:
        """Return the table as its parameter's value."""
        return table_text(self._rows(), self._shape)

    def accept(self) -> None:
        """Close only on a table that can be used."""
        if self._attempt(lambda: self._check(self.text())):
            super().accept()

    def _rows(self) -> list[Sequence[str]]:
        cells, width = self.cells, self.cells.columnCount()
        items = ([cells.item(r, c) for c in range(width)] for r in range(cells.rowCount()))
        rows = ([item.text().strip() if item else "" for item in row] for row in items)
        return [row for row in rows if any(row)]

    def _set_rows(self, rows: Sequence[Sequence[str]]) -> None:
        self.cells.blockSignals(True)
        self.cells.setRowCount(0)
        self.cells.setRowCount(len(rows) + 1)
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                self.cells.setItem(number, place, QTableWidgetItem(cell))
        self.cells.blockSignals(False)

    def _show(self, text: str) -> None:
        self._set_rows(table_records(text, self._shape, self._name))

    def _attempt(self, step: Callable[[], None]) -> bool:
        self.notice.say("")
        try:
            step()
        except InputError as error:
            self.notice.say(str(error))
            return False
        return True

    def _keep_blank_row(self, row: int) -> None:
        if row == self.cells.rowCount() - 1:
            self.cells.insertRow(row + 1)

    def _import(self) -> None:
        patterns = (f"*{suffix}" for suffix in TABLE_SUFFIXES)
        if path := files.ask_file_to_open(self, f"Import {self.windowTitle()}", "Tables", patterns):

            def read() -> None:
                text, notes = read_table_file(path, self._shape)
                self._show(text)
                self.notice.say(" ".join(notes))

            self._attempt(read)

    def _paste(self) -> None:
        text, shape = QGuiApplication.clipboard().text(), self._shape
        self._attempt(
            lambda: self._set_rows([*self._rows(), *table_records(text, shape, "The clipboard")])
        )
        self.cells.scrollToBottom()

    def _remove(self) -> None:
        rows = {index.row() for index in self.cells.selectedIndexes()}
        for row in sorted(rows - {self.cells.rowCount() - 1}, reverse=True):
            self.cells.removeRow(row)
