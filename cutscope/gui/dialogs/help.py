"""The list of keys."""

import html
from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMessageBox, QWidget

_CANVAS_KEYS = (
    ("Move the map", "Middle button, arrows"),
    ("Zoom the map", "Wheel, or + and −"),
    ("Describe a node", "Point at it, or Enter"),
    ("Add to the selection", "Shift"),
    ("Label or weigh", "Double click"),
    ("Cancel a drag", "Esc"),
)


def show_shortcuts(parent: QWidget, actions: Iterable[QAction]) -> None:
    """List the keys of the canvas, and the shortcut of every action that has one."""
    native = QKeySequence.SequenceFormat.NativeText
    rows = [
        (action.toolTip().rpartition(" (")[0].rstrip("…"), action.shortcut().toString(native))
        for action in actions
        if not action.shortcut().isEmpty()
    ]
    cells = [
        f"<td style='padding-right: 8px'><nobr>{html.escape(name)}</nobr></td>"
        f"<td style='padding-right: 24px'><nobr><b>{html.escape(keys)}</b></nobr></td>"
        for name, keys in (*_CANVAS_KEYS, *rows)
    ]
    half = (len(cells) + 1) // 2  # one column would not fit on a small screen
    lines = "".join(f"<tr>{''.join(cells[line::half])}</tr>" for line in range(half))
    title, text = "Keyboard and Mouse", f"<table cellspacing='3'>{lines}</table>"
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, text, QMessageBox.StandardButton.Ok, parent)
    box.setIconPixmap(parent.windowIcon().pixmap(56))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
