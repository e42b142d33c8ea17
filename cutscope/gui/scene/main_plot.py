"""A plot in the graph's place. It moves and grows with the view, as the graph would."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from cutscope.engine.solving.plots import Plot
from cutscope.gui.scene import marks
from cutscope.gui.scene.axes import Frame, figure_frame, ticks
from cutscope.gui.scene.page import floor_of, whole_view
from cutscope.gui.scene.plots import PartPainter, paint_key
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.view import View
from cutscope.gui.theme import Theme

_TEXT_SIZE = 12
#: Page units around the frame: the title and two rows of the key, the numbers, the buttons.
_TOP, _LEFT, _BOTTOM, _RIGHT = 72, 62, 36, 48
_MARGIN, _TITLE_HEIGHT = 14, 32
_TICK_ROOM = 60
#: A window that is more oblong than this is stretched, and not drawn to scale.
_MOST_OBLONG = 4


def paint_main_plot(painter: QPainter, plot: Plot, scene: Scene, view: View) -> None:
    """Paint the title and the key, and under them the parts between their axes."""
    theme, whole = scene.theme, whole_view(scene, view.width, view.height)
    corners = whole.to_world(0, 0), whole.to_world(view.width, floor_of(scene, view))
    page = QRectF(*(QPointF(*corner) for corner in view.to_page(np.array(corners)).tolist()))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    heading, font = page.adjusted(_MARGIN, 0, -_RIGHT, 0), marks.page_font(14, bold=True)
    painter.setFont(font)
    painter.setPen(QColor(theme.ink))
    title = marks.elided(font, plot.title, heading.width())
    painter.drawText(heading.topLeft() + QPointF(0, _TITLE_HEIGHT - 9), title)
    paint_key(painter, plot, heading.adjusted(0, _TITLE_HEIGHT + 2, 0, 0), theme, _TEXT_SIZE)
    if (box := page.adjusted(_LEFT, _TOP, -_RIGHT, -_BOTTOM)).isValid():
        frame = _frame(plot, box)
        _paint_axes(painter, plot, frame, theme)
        parts = PartPainter(painter, frame, theme, is_chart=False, text_size=_TEXT_SIZE)
        for part in plot.parts:
            parts.paint(part)
        parts.write_labels(page)
    painter.restore()


def paint_small(painter: QPainter, plot: Plot, box: QRectF, theme: Theme) -> None:
    """Paint the parts alone."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    parts = PartPainter(painter, _frame(plot, box), theme, is_chart=False)
    for part in plot.parts:
        parts.paint(part)
    painter.restore()


def _frame(plot: Plot, box: QRectF) -> Frame:
    assert plot.window is not None
    low, high = plot.window
    is_oblong = (high - low).max() > _MOST_OBLONG * (high - low).min()
    return Frame(low, high, box) if is_oblong else figure_frame(plot.window, box)


def _paint_axes(painter: QPainter, plot: Plot, frame: Frame, theme: Theme) -> None:
    box, font = frame.box, marks.page_font(_TEXT_SIZE - 1)
    painter.setFont(font)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(marks.round_pen(theme.border, 1))
    painter.drawRect(box)
    painter.setPen(QColor(theme.muted))
    for axis, length in enumerate((box.width(), box.height())):
        for value, text in ticks(frame.low[axis], frame.high[axis], length / _TICK_ROOM).items():
            (x, y), width = frame.to_page(np.full(2, value)), marks.text_width(font, text)
            foot = QPointF(box.left(), y) if axis else QPointF(x, box.bottom())
            painter.drawLine(foot, foot + (QPointF(-4, 0) if axis else QPointF(0, 4)))
            offset = QPointF(-width - 7, 4) if axis else QPointF(-width / 2, 16)
            painter.drawText(foot + offset, text)
    x_name, y_name = (marks.elided(font, name, 140) for name in (plot.x_name, plot.y_name))
    painter.setPen(QColor(theme.ink))
    painter.drawText(box.bottomRight() + QPointF(-marks.text_width(font, x_name), 29), x_name)
    painter.drawText(box.topLeft() + QPointF(5, 13), y_name)
