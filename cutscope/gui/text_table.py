"""A small table of texts."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from cutscope.gui.scene.marks import printable
from cutscope.gui.widgets import plain_tooltip

_WIDEST_COLUMN, _PADDING = 260, 8
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TextTable(QTableWidget):
    """Rows under headings. Only the columns named as ``texts`` stand on the left."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        lines, columns = self.verticalHeader(), self.horizontalHeader()
        lines.hide()
        lines.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        lines.setDefaultSectionSize(self.fontMetrics().height() + 6)
        columns.setHighlightSections(False)
        columns.setMaximumSectionSize(_WIDEST_COLUMN)
        columns.setResizeContentsPrecision(60)

    def fill(
        self,
        headings: Sequence[str],
        rows: Sequence[Sequence[str]],
        texts: Sequence[int] = (0,),
        tips: Sequence[str] = (),
    ) -> None:
        """Replace the content."""
        self.setRowCount(len(rows))
        self.setColumnCount(len(headings))
        for place, heading in enumerate(headings):
            item = QTableWidgetItem(heading)
            item.setToolTip(plain_tooltip(tips[place]) if tips else "")
            self.setHorizontalHeaderItem(place, item)
        for line, row in enumerate(rows):
            for place, text in enumerate(row):
                item = QTableWidgetItem(printable(text))
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
                if place not in texts:
                    item.setTextAlignment(_RIGHT)
                self.setItem(line, place, item)
        for place in range(len(headings)):
            self.fit_column(place)

    def fit_column(self, place: int) -> None:
        """Make a column as wide as its content, and a little more."""
        self.resizeColumnToContents(place)
        self.setColumnWidth(place, self.columnWidth(place) + _PADDING)

    def cell(self, line: int, place: int) -> QTableWidgetItem:
        """Return a cell that has been filled."""
        item = self.item(line, place)
        assert item is not None
        return item
