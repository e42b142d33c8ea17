"""The table in which categories of incidents are ticked and weighted."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QPushButton, QTableView, QWidget

from cutscope.engine.formats.numbers import written_number
from cutscope.gui.document.shaper import Shaper
from cutscope.gui.scene.marks import printable
from cutscope.gui.widgets import Text, column, plain_tooltip, side_by_side

NAME, COUNT, WEIGHT = range(3)
_TITLES = ("Category", "Incidents", "Weight")
_MOST_ROWS_IN_SIGHT = 7
_ROW_HEIGHT = 21
_TICKING = "Choose Categories"
_Role, _Flag = Qt.ItemDataRole, Qt.ItemFlag
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class CategoryModel(QAbstractTableModel):
    """A row for each category, the most common first."""

    def __init__(self, parent: QWidget, shaper: Shaper) -> None:
        super().__init__(parent)
        self._shaper = shaper
        self.names: list[str] = []
        self._counts: list[int] = []
        self._ticked: set[str] = set()
        self._weights: dict[str, float] = {}

    def refresh(self) -> None:
        """Follow the shaper, keeping the selection and any open editor if the rows stay."""
        incidents, tallies, shaping = (
            self._shaper.incidents,
            self._shaper.tallies,
            self._shaper.shaping,
        )
        known = incidents.ledger.category_names if incidents and incidents.ledger else ()
        order = tallies.category_order if tallies else ()
        names = [known[place] for place in order]
        counts = tallies.by_category[list(order)].tolist() if tallies else []
        ticked = set(known if shaping.categories is None else shaping.categories)
        weights = dict(shaping.category_weights)
        if names != self.names:
            self.beginResetModel()
            self.names, self._counts, self._ticked, self._weights = names, counts, ticked, weights
            self.endResetModel()
        elif names:
            self._counts, self._ticked, self._weights = counts, ticked, weights
            self.dataChanged.emit(self.index(0, NAME), self.index(len(names) - 1, WEIGHT))

    def rowCount(self, parent: _Index = _ROOT) -> int:
        """Count the categories."""
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        """Count the columns."""
        return 0 if parent.isValid() else len(_TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        """Title the columns."""
        is_title = orientation == Qt.Orientation.Horizontal and role == _Role.DisplayRole
        return _TITLES[section] if is_title else None

    def flags(self, index: _Index) -> Qt.ItemFlag:
        """Let names be ticked and weights be typed."""
        own = {NAME: _Flag.ItemIsUserCheckable, WEIGHT: _Flag.ItemIsEditable}
        return _Flag.ItemIsEnabled | _Flag.ItemIsSelectable | own.get(index.column(), _Flag(0))

    def data(self, index: _Index, role: int = 0) -> Any:
        """Describe a cell."""
        name, part = self.names[index.row()], index.column()
        if role in (_Role.DisplayRole, _Role.EditRole):
            weight = self._weights.get(name, 1)
            return (printable(name), f"{self._counts[index.row()]:,}", f"{weight:.10g}")[part]
        if role == _Role.CheckStateRole and part == NAME:
            return Qt.CheckState.Checked if name in self._ticked else Qt.CheckState.Unchecked
        if role == _Role.ToolTipRole:
            hint = "How many times each counts. Double-click to change it."
            return plain_tooltip(hint if part == WEIGHT else printable(name))
        if role == _Role.TextAlignmentRole and part != NAME:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        """Pass a tick or a weight on to the shaper."""
        name = self.names[index.row()]
        if role == _Role.CheckStateRole:
            is_ticked = Qt.CheckState(value) == Qt.CheckState.Checked
            ticked = self._ticked | {name} if is_ticked else self._ticked - {name}
            self._shaper.change(_TICKING, categories=tuple(sorted(ticked)))
        else:
            weights = self._weights | {name: written_number(str(value).strip() or "1", ".")}
            self._shaper.change("Weigh Category", category_weights=tuple(sorted(weights.items())))
        return True


class CategoryFields(QWidget):
    """The table, under buttons that tick all categories or only the selected ones."""

    def __init__(self, shaper: Shaper) -> None:
        super().__init__()
        self._shaper = shaper
        self.model, self.table = CategoryModel(self, shaper), QTableView()
        table = self.table
        table.setModel(self.model)
        table.setAccessibleName("Categories")
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setTabKeyNavigation(False)
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.verticalHeader().hide()
        table.verticalHeader().setMinimumSectionSize(_ROW_HEIGHT)
        table.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        header = table.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        for part in (COUNT, WEIGHT):
            header.resizeSection(part, self.fontMetrics().horizontalAdvance(_TITLES[part]) + 14)
        self.all, self.only = QPushButton("All"), QPushButton("Only")
        self.all.setToolTip("Tick every category")
        self.only.setToolTip("Tick only the selected rows")
        for button in (self.all, self.only):
            button.setFixedWidth(self.fontMetrics().averageCharWidth() * 8)
        self.all.clicked.connect(lambda: shaper.change(_TICKING, categories=None))
        self.only.clicked.connect(self._keep_selected)
        table.selectionModel().selectionChanged.connect(self._enable_buttons)
        heading = side_by_side(Text("Categories", role="heading"), self.only, self.all)
        column(self, heading, table).setSpacing(4)

    def refresh(self) -> None:
        """Show the shaper's categories."""
        self.model.refresh()
        rows, table = min(len(self.model.names), _MOST_ROWS_IN_SIGHT), self.table
        rim = table.horizontalHeader().sizeHint().height() + 2 * table.frameWidth()
        table.setFixedHeight(rows * _ROW_HEIGHT + rim)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        self.only.setEnabled(self.table.selectionModel().hasSelection())

    def _keep_selected(self) -> None:
        names = [
            self.model.names[index.row()] for index in self.table.selectionModel().selectedRows()
        ]
        self._shaper.change(_TICKING, categories=tuple(sorted(names)))
