"""The report's tables and its chart of the balance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from cutscope.engine.solving.marks import deviation_text, number_text
from cutscope.gui.export.report.atlas import Atlas
from cutscope.gui.export.report.pages import (
    LEFT,
    NOTE,
    SMALL,
    SMALL_STRONG,
    WIDTH,
    Pages,
    Style,
    rule,
)
from cutscope.gui.scene import marks
from cutscope.gui.theme import LIGHT

_GUTTER, _PADDING, _BADGE_COLUMN, _BADGE_HEIGHT = 11, 3, 30, 15
_NARROWEST_TEXT = 90
_MOST_LINES = 4
_RIGHT, _CENTRE = Qt.AlignmentFlag.AlignRight, Qt.AlignmentFlag.AlignHCenter


class Column(NamedTuple):
    """Text wraps and stands on the left; numbers stand on the right."""

    heading: str
    is_text: bool = False


class Row(NamedTuple):
    """Cells, after the badge of a ``district`` if there is one."""

    cells: Sequence[str]
    district: int | None = None
    is_total: bool = False


def add_table(pages: Pages, atlas: Atlas, columns: Sequence[Column], rows: Sequence[Row]) -> None:
    """Add a table, with its headings again on each page."""
    indent = _BADGE_COLUMN if any(row.district for row in rows) else 0
    widths = _widths(columns, rows, WIDTH - indent)
    lefts = LEFT + indent + np.cumsum([0, *widths[:-1]]) + _GUTTER * np.arange(len(widths))

    def wrapped(cells: Sequence[str], style: Style) -> list[list[str]]:
        return [
            style.lines(cell, width + 1, _MOST_LINES)
            for cell, width in zip(cells, widths, strict=True)
        ]

    def add_row(cells: list[list[str]], style: Style, colour: str) -> None:
        top = pages.y + _PADDING
        for column, lines, left, width in zip(columns, cells, lefts, widths, strict=True):
            side = Qt.AlignmentFlag.AlignLeft if column.is_text else _RIGHT
            for number, line in enumerate(lines):
                pages.y = top + number * style.pitch
                pages.put_text(style, line, left, width, side)
        pages.y = top + max(map(len, cells)) * style.pitch + _PADDING
        pages.add_rule(colour)

    headings = wrapped([column.heading for column in columns], SMALL_STRONG)
    pages.need(7 * SMALL.pitch)
    add_row(headings, SMALL_STRONG, LIGHT.ink)
    for row in rows:
        style = SMALL_STRONG if row.is_total else SMALL
        cells = wrapped(row.cells, style)
        if max(map(len, cells)) * style.pitch + 2 * _PADDING > pages.room:
            pages.turn()
            add_row(headings, SMALL_STRONG, LIGHT.ink)
        if row.district:
            centre = QPointF(LEFT + 11, pages.y + _PADDING + style.pitch / 2)
            box = marks.badge_box(centre, str(row.district), _BADGE_HEIGHT)
            pages.put(atlas.badge(row.district), box)
        add_row(cells, style, LIGHT.border)
    pages.y += 10


def _widths(columns: Sequence[Column], rows: Sequence[Row], room: float) -> list[float]:
    """Give numbers what they need, and share the rest among the columns of text."""
    needs = np.array(
        [
            max(SMALL_STRONG.width(text) for text in (heading, *(row.cells[i] for row in rows)))
            for i, (heading, _) in enumerate(columns)
        ]
    )
    is_text = np.array([column.is_text for column in columns])
    room -= _GUTTER * (len(columns) - 1)
    if needs.sum() <= room:
        return list(needs + (room - needs.sum()) / len(needs))
    for_text = max(room - needs[~is_text].sum(), _NARROWEST_TEXT * is_text.sum())
    shares = np.sqrt(needs[is_text])
    needs[is_text] = for_text * shares / shares.sum()
    return list(needs * room / needs.sum())


def paint_balance(atlas: Atlas, painter: QPainter, box: QRectF) -> None:
    """Paint a column for each district's workload, from zero, and a line at their mean."""
    card = atlas.card
    loads = [row.workload for row in card.rows]
    low, high = min(0, *loads), max(0, *loads)
    mean_text = number_text(round(card.mean) if abs(card.mean) >= 1000 else card.mean)
    plot = box.adjusted(max(NOTE.width(mean_text), NOTE.width("Mean")) + 8, 18, 0, -20)

    def level(load: float) -> float:
        return plot.bottom() - plot.height() * (load - low) / (high - low or 1)

    pitch = plot.width() / len(loads)
    labels = ["" if row.deviation is None else deviation_text(row.deviation) for row in card.rows]
    has_room = max(map(NOTE.width, labels)) + 3 < pitch
    stride = next(
        s for s in (1, 2, 5, 10, 20, 50, 100, 200) if s * pitch > 7 * len(str(len(loads))) + 3
    )
    for index, (load, label) in enumerate(zip(loads, labels, strict=True)):
        left, width = plot.left() + index * pitch, min(0.72 * pitch, 54)
        bar = QRectF(left + (pitch - width) / 2, level(load), width, level(0) - level(load))
        painter.fillRect(bar.normalized(), QColor(atlas.colour(index + 1)))
        if has_room:
            top = min(level(load), level(card.mean), level(0))
            NOTE.write(painter, QRectF(left, top - 17, pitch, 15), label, _CENTRE)
        if (index + 1) % stride == 0:
            SMALL.write(
                painter, QRectF(left, plot.bottom() + 3, pitch, 15), str(index + 1), _CENTRE
            )
    rule(painter, plot.left(), plot.right(), level(0), LIGHT.muted)
    painter.setPen(marks.dashed(marks.round_pen(LIGHT.ink, 1)))
    painter.drawLine(QLineF(plot.left(), level(card.mean), plot.right(), level(card.mean)))
    axis = QRectF(box.left(), level(card.mean) - 14, plot.left() - box.left() - 6, 14)
    NOTE.write(painter, axis, "Mean", _RIGHT)
    NOTE.write(painter, axis.translated(0, 13), mean_text, _RIGHT)
    if abs(level(0) - level(card.mean)) > 24:
        axis.moveTop(level(0) - 7)
        NOTE.write(painter, axis, "0", _RIGHT)
