"""The manual's window: contents or search results beside the page."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence, QPixmap
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSplitter,
    QWidget,
)

from cutscope.engine.formats.wording import counted
from cutscope.gui.appearance import set_icon
from cutscope.gui.help.manual import Manual, Place
from cutscope.gui.help.page_view import PageView
from cutscope.gui.theme import Theme
from cutscope.gui.widgets import PANEL_MARGIN, column, plain_tooltip, rule, tool_button

_PREFERRED_SIZE = QSize(1120, 820)
_LIST_WIDTH = 300
_FRONT = "Overview"
_MOST_HITS = 60
_TYPING_MILLISECONDS = 150


class ManualWindow(QWidget):
    """Stays open beside the main window, so that a walk-through can be followed."""

    def __init__(self, parent: QWidget, manual: Manual, theme: Theme) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.manual, self.view = manual, PageView(manual, theme)
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.list = QListWidget()
        self._places: list[Place | None] = []
        self._contents = manual.contents()
        self.back = self._action("Back", "Alt+Left", self.view.backward, "arrow-left")
        self.forward = self._action("Forward", "Alt+Right", self.view.forward, "arrow-right")
        self._action("Search", "Ctrl+F", self._begin_search)
        self._action("Close", "Ctrl+W", self.close)
        self._action("Leave", "Esc", self._leave)
        self._lay_out()
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._typing.timeout.connect(self._fill_list)
        self.search.textChanged.connect(lambda: self._typing.start())
        self.search.returnPressed.connect(self._next_hit)
        self.list.currentRowChanged.connect(self._turn_to_row)
        self.list.itemClicked.connect(lambda item: self._turn_to_row(self.list.row(item)))
        self.view.moved.connect(self._show_place)
        self._unread = manual.paths()
        self._fill_list()
        self._read_ahead()

    def turn_to(self, page: str | None = None) -> None:
        """Come to the front, with a page such as ``docs/planning.md`` or else the last one."""
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()
        if page:
            self.search.clear()
            self.view.go(Place(self.manual.folder / page))
        self.view.setFocus()

    def _action(self, text: str, keys: str, slot: Callable[[], object], icon: str = "") -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.setToolTip(f"{text} ({keys})")
        action.triggered.connect(lambda: slot())
        if icon:
            set_icon(action, icon)
        self.addAction(action)
        return action

    def _lay_out(self) -> None:
        self.list.setAccessibleName("Contents")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.list.setSpacing(2)
        self.list.setStyleSheet("QListWidget { background: transparent; margin: 4px 0 0 6px; }")
        bar, side, splitter = QWidget(), QWidget(), QSplitter(childrenCollapsible=False)
        row = QHBoxLayout(bar)
        row.setContentsMargins(6, 6, PANEL_MARGIN, 6)
        for widget in (tool_button(self.back), tool_button(self.forward), self.search):
            row.addWidget(widget)
        column(side, bar, rule(), self.list).setSpacing(0)
        splitter.addWidget(side)
        splitter.addWidget(self.view)
        splitter.setStretchFactor(1, 1)
        column(self, splitter)
        self.resize(_PREFERRED_SIZE.boundedTo(self.screen().availableSize() - QSize(40, 60)))
        splitter.setSizes([_LIST_WIDTH, self.width() - _LIST_WIDTH])

    def _read_ahead(self) -> None:
        """Read a page at a time, since the full contents and a search need them all."""
        if self._unread:
            self.manual.page(self._unread.pop())
            QTimer.singleShot(1, self, self._read_ahead)
        elif not self.search.text():
            self._fill_list()

    def _fill_list(self) -> None:
        self._typing.stop()
        words = self.search.text().split()
        self._places = []
        self.list.clear()
        if words:
            hits = self.manual.search(words)
            cut = f", the best {_MOST_HITS} shown" * (len(hits) > _MOST_HITS)
            self._add(f"{counted(len(hits), 'section')}{cut}" if hits else "Nothing was found")
            for hit in hits[:_MOST_HITS]:
                self._add(hit.title, hit.place).setToolTip(plain_tooltip(hit.excerpt))
        else:
            self._list_contents()
        self.view.highlight([word for word in words if len(word) > 1])
        self._show_place()

    def _list_contents(self) -> None:
        entries, manual = self._contents, self.manual
        parts = {} if self._unread else manual.parts([entry.path for entry in entries])
        has_groups = len({entry.group for entry in entries}) > 1
        indent = QPixmap(8, 8)
        indent.fill(Qt.GlobalColor.transparent)
        self._add(_FRONT, Place(manual.front), is_bold=True)
        for index, entry in enumerate(entries):
            if has_groups and (index == 0 or entry.group != entries[index - 1].group):
                self._add(entry.group)
            self._add(entry.title, Place(entry.path), is_bold=True)
            for path in parts.get(entry.path, ()):
                self._add(manual.page(path).title, Place(path)).setIcon(indent)

    def _add(
        self, text: str, place: Place | None = None, *, is_bold: bool = False
    ) -> QListWidgetItem:
        """Append a line that leads to a place, or else a heading."""
        self._places.append(place)
        item = QListWidgetItem(text, self.list)
        font = self.list.font()
        font.setBold(is_bold or place is None)
        item.setFont(font)
        if place is None:
            item.setFlags(Qt.ItemFlag.NoItemFlags)
            item.setSizeHint(QSize(1, 2 * self.list.fontMetrics().height()))
            item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        return item

    def _turn_to_row(self, row: int) -> None:
        if 0 <= row < len(self._places) and (place := self._places[row]):
            self.view.go(place)
            self.view.reveal_highlight()

    def _show_place(self) -> None:
        place = self.view.place
        self.back.setEnabled(bool(self.view.earlier))
        self.forward.setEnabled(bool(self.view.later))
        title = _FRONT if place.path == self.manual.front else self.manual.page(place.path).title
        self.setWindowTitle(f"{title} – Cutscope Manual")
        listed = [known for known in (place, Place(place.path)) if known in self._places]
        self.list.blockSignals(True)
        self.list.setCurrentRow(self._places.index(listed[0]) if listed else -1)
        self.list.blockSignals(False)

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _next_hit(self) -> None:
        if self._typing.isActive():
            self._fill_list()
        if self.search.text().strip() and (hits := len(self._places) - 1):
            self._turn_to_row(max(self.list.currentRow(), 0) % hits + 1)

    def _leave(self) -> None:
        if self.search.text():
            self.search.clear()
        else:
            self.close()
