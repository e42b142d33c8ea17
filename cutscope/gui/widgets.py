"""Small widgets that the panels share. Their ``role`` picks a rule of the style sheet."""

import html
import re
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QDockWidget,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from cutscope.gui.appearance import set_icon

PANEL_MARGIN = 12
_LONG_WORD = re.compile(r"\S{28}(?=\S{4})")


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def plain_tooltip(text: str) -> str:
    """Return a tooltip that wraps, and in which nothing is read as markup."""
    return f"<qt>{html.escape(text)}</qt>"


class Text(QLabel):
    """Wrapped text that is never read as markup and never widens its panel."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMinimumWidth(1)
        self.setIndent(0)
        self.setProperty("role", role)

    def say(self, text: str) -> None:
        """Show a text, or take no room if it is empty. A long file name may break anywhere."""
        self.setText(_LONG_WORD.sub("\\g<0>\u200b", text))
        self.setVisible(bool(text))


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Pass the wheel on to the panel."""
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget):
            event.ignore()
            return not watched.hasFocus()
        return False


def guard_wheel(field: QWidget) -> None:
    """Keep scrolling a panel from changing a field that the pointer passes over."""
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.installEventFilter(_WheelGuard(field))


class Choice(QComboBox):
    """A drop-down list of values with plain names, which never widens its panel."""

    def __init__(self, tooltip: str = "") -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)
        if tooltip:
            self.setToolTip(plain_tooltip(tooltip))
        guard_wheel(self)

    def offer(self, names: Mapping[Any, str], current: Any = None) -> None:
        """Replace the values. The first is chosen unless ``current`` is among them."""
        self.clear()
        for value, name in names.items():
            self.addItem(name, value)
        self.choose(current)

    def choose(self, value: Any) -> None:
        """Show a value, or else the first."""
        self.setCurrentIndex(max(self.findData(value), 0))

    def showPopup(self) -> None:
        """Open wide enough for the names, within reason: some are a user's columns."""
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 480))
        super().showPopup()


class Fold(QWidget):
    """A heading that shows or hides the widgets under it."""

    def __init__(self, title: str, *contents: QWidget, is_open: bool = False) -> None:
        super().__init__()
        self.heading = QToolButton()
        self.heading.setText(title)
        self.heading.setCheckable(True)
        self.heading.setChecked(is_open)
        self.heading.setProperty("role", "flat")
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._body = QWidget()
        column(self._body, *contents)
        column(self, self.heading, self._body).setSpacing(2)
        self.heading.toggled.connect(self._set_open)
        self._set_open(is_open)

    def _set_open(self, is_open: bool) -> None:
        set_icon(self.heading, "chevron-down" if is_open else "chevron-right")
        self._body.setVisible(is_open)


class Dock(QDockWidget):
    """A movable panel with a title bar of our own: the style's is illegible when dark."""

    def __init__(self, title: str, panel: QWidget, parent: QWidget) -> None:
        super().__init__(title, parent)
        self.setObjectName(title)
        self.setWidget(panel)
        close = QAction(f"Hide {title}", self)
        close.triggered.connect(self.close)
        set_icon(close, "close")
        button = tool_button(close)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the View menu serves the keyboard
        bar = QFrame()
        bar.setProperty("role", "title")
        bar.setFrameShape(QFrame.Shape.StyledPanel)
        row = QHBoxLayout(bar)
        row.setContentsMargins(PANEL_MARGIN, 1, 4, 1)
        row.addWidget(QLabel(title), 1)
        row.addWidget(button)
        self.setTitleBarWidget(bar)


def column(owner: QWidget, *contents: QWidget, margin: int = 0) -> QVBoxLayout:
    """Stack widgets in ``owner``."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for widget in contents:
        layout.addWidget(widget)
    return layout


def side_by_side(*parts: QWidget, spacing: int = 6) -> QWidget:
    """Return a row in which all but labels share the room."""
    strip = QWidget()
    layout = column(strip)
    layout.setDirection(layout.Direction.LeftToRight)
    layout.setSpacing(spacing)
    for part in parts:
        layout.addWidget(part, 0 if type(part) is QLabel else 1)
    return strip


def form(owner: QWidget) -> QFormLayout:
    """Give ``owner`` rows of labelled fields."""
    layout = QFormLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
    return layout


def add_field(layout: QFormLayout, title: str, field: QWidget) -> None:
    """Add a row whose field lines up with those of the other forms. The title stays text."""
    label = QLabel()
    letter = label.fontMetrics().averageCharWidth()
    shown = label.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, letter * 24)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(shown.replace("&", "&&"))
    label.setBuddy(field)
    label.setToolTip(field.toolTip() if shown == title else plain_tooltip(title))
    label.setMinimumWidth(letter * 14)
    field.setAccessibleName(title)
    layout.addRow(label, field)


def rule() -> QFrame:
    """Return a thin horizontal line."""
    line = QFrame()
    line.setProperty("role", "rule")
    line.setFixedHeight(1)
    return line


def scrolling(contents: list[QWidget]) -> QScrollArea:
    """Return a page of contents that scroll if they must."""
    page = QWidget()
    layout = column(page, *contents, margin=PANEL_MARGIN)
    layout.setSpacing(8)
    layout.addStretch()
    area = QScrollArea(widgetResizable=True)
    area.setWidget(page)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setMinimumWidth(area.fontMetrics().averageCharWidth() * 40)
    return area


def footing(content: QWidget) -> QWidget:
    """Return a strip that holds a widget at one end of a panel."""
    strip = QWidget()
    column(strip, content, margin=PANEL_MARGIN - 2)
    strip.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    return strip


def scrolling_panel(panel: QWidget, contents: list[QWidget], footer: QWidget) -> None:
    """Fill ``panel`` with contents that scroll if they must, over a footer that stays."""
    column(panel, scrolling(contents), rule(), footing(footer)).setSpacing(0)


def tool_button(action: QAction, role: str = "flat") -> QToolButton:
    """Return a button for an action, which the Tab key reaches."""
    button = QToolButton()
    button.setDefaultAction(action)
    button.setProperty("role", role)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setAccessibleName(action.iconText())
    return button
