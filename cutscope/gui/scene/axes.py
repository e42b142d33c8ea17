"""The coordinates of a plot on the page, and the axes of a chart."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.solving.plots import Plot
from cutscope.gui.scene import marks
from cutscope.gui.theme import Theme

TEXT_SIZE, TEXT_HEIGHT = 10, 13
_TICK_ROOM = 48, 20  # the least page units between ticks, across and up
_AIR = 0.07


class Frame(NamedTuple):
    """The corners ``low`` and ``high`` of a plot, laid on a box of the page."""

    low: Floats
    high: Floats
    box: QRectF

    @property
    def scales(self) -> Floats:
        """Page units per unit of the plot, across and up."""
        scales: Floats = np.array([self.box.width(), self.box.height()]) / (self.high - self.low)
        return scales

    def to_page(self, points: Array) -> Floats:
        """Convert points of the plot."""
        page: Floats = (points - self.low) * self.scales * (1, -1)
        page += self.box.left(), self.box.bottom()
        return page


def _corners(points: Floats, air: float) -> tuple[Floats, Floats]:
    """Return corners around some points that differ along both axes."""
    points = points[np.isfinite(points).all(axis=1)]
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
    is_flat = high - low <= 1e-9 * np.abs(high)
    margin = np.where(is_flat, np.maximum(0.01 * np.abs(high), 0.5), air * (high - low))
    return low - margin, high + margin


def figure_frame(points: Floats, box: QRectF) -> Frame:
    """Fit points into the middle of a box, to scale."""
    low, high = _corners(points, 0)
    size = (high - low) * (np.array([box.width(), box.height()]) / (high - low)).min()
    fitted = QRectF(0, 0, *size)
    fitted.moveCenter(box.center())
    return Frame(low, high, fitted)


def ticks(low: float, high: float, most: float, least_step: float = 0) -> dict[float, str]:
    """Return round values between two, with texts that tell them apart."""
    rough = max((high - low) / max(most, 2.5), least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    decimals = max(0, -math.floor(math.log10(step)))
    values = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    style = f",.{decimals}f" if decimals < 8 and max(-low, high) < 1e10 else ".6g"
    return {value: format(value, style).replace("-", "−") for value in values}


def paint_axes(painter: QPainter, plot: Plot, points: Floats, box: QRectF, theme: Theme) -> Frame:
    """Paint a chart's grid and numbers, with the axes' names at their ends; return its frame."""
    font, (low, high) = marks.page_font(TEXT_SIZE), _corners(points, _AIR)
    if any(getattr(part, "labels", ()) for part in plot.parts):  # they stand above their marks
        high[1] += 2 * _AIR * (high[1] - low[1])
    inner = box.adjusted(0, TEXT_HEIGHT + 2, 0, -TEXT_HEIGHT + 2)
    levels = ticks(low[1], high[1], inner.height() / _TICK_ROOM[1])
    widths = (marks.text_width(font, text) for text in levels.values())
    inner.setLeft(inner.left() + max(widths, default=0) + 5)
    frame, baseline = Frame(low, high, inner), inner.bottom() + TEXT_HEIGHT
    painter.setFont(font)

    def write(text: str, right: float, y: float) -> None:
        painter.setPen(QColor(theme.muted))
        painter.drawText(QPointF(right - marks.text_width(font, text), y), text)

    for value, text in levels.items():
        y = round(frame.to_page(np.array([0, value]))[1]) + 0.5
        painter.setPen(marks.round_pen(marks.blended(theme.border, theme.paper, 0.5), 1))
        painter.drawLine(QLineF(inner.left(), y, inner.right(), y))
        write(text, inner.left() - 5, y + 3.5)
    x_name, y_name = (marks.elided(font, name, 110) for name in (plot.x_name, plot.y_name))
    write(x_name, inner.right(), baseline)
    write(y_name, box.left() + marks.text_width(font, y_name), box.top() + TEXT_SIZE - 1)
    is_counted = bool((2 * points[:, 0] % 1 == 0).all())  # bars reach half-way between numbers
    last = inner.right() - marks.text_width(font, x_name) - 6
    for value, text in ticks(low[0], high[0], inner.width() / _TICK_ROOM[0], is_counted).items():
        x, half = frame.to_page(np.array([value, 0]))[0], marks.text_width(font, text) / 2
        if plot.x_name and x + half < last:  # unnamed places are not numbers
            write(text, x + half, baseline)
            painter.drawLine(QLineF(x, inner.bottom(), x, inner.bottom() + 2))
    painter.setPen(marks.round_pen(theme.edge, 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawLine(inner.bottomLeft(), inner.bottomRight())
    return frame
