"""The chart of several runs as a picture for a paper: on white, with titled axes and a full key."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPaintDevice, QPainter

from cutscope.engine.arrays import Floats
from cutscope.gui.comparing.run_chart import Line
from cutscope.gui.export.pictures import Picture
from cutscope.gui.panels.time_chart import Framing, steps
from cutscope.gui.scene import marks
from cutscope.gui.theme import LIGHT

_WIDTH, _ROW = 720, 17
_BOX = QRectF(96, 34, _WIDTH - 116, 320)
_KEY_TOP = _BOX.bottom() + 52
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class ChartPicture(Picture):
    """``lines`` by their names in the key, under the heading ``verdict``."""

    lines: Mapping[str, Line] = field(default_factory=dict)
    framing: Framing = field(kw_only=True)

    @property
    def size(self) -> QSize:
        """The size of the page."""
        return QSize(_WIDTH, round(_KEY_TOP) + _ROW * len(self.lines) + 8)

    def paint(self, device: QPaintDevice, scale: float = 1) -> None:
        """Paint the page."""
        with QPainter(device) as painter:
            painter.scale(scale, scale)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(QRectF(QPointF(), self.size), LIGHT.field)
            self._paint_axes(painter)
            for row, (name, line) in enumerate(self.lines.items()):
                self._paint_line(painter, line)
                y = _KEY_TOP + row * _ROW
                painter.setPen(marks.round_pen(line.colour, 3))
                painter.drawLine(QLineF(_BOX.left(), y, _BOX.left() + 20, y))
                painter.setPen(LIGHT.ink)
                text = marks.elided(painter.font(), name, _BOX.width() - 28)
                painter.drawText(QPointF(_BOX.left() + 28, y + 4), text)

    def _to_page(self, places: Floats, values: Floats) -> tuple[Floats, Floats]:
        (first, last), (low, high) = self.framing.places, self.framing.heights
        x = _BOX.left() + (places - first) / (last - first) * _BOX.width()
        return x, _BOX.bottom() - np.clip((values - low) / (high - low), 0, 1) * _BOX.height()

    def _paint_axes(self, painter: QPainter) -> None:
        painter.setPen(marks.round_pen(LIGHT.ink, 1))
        painter.setFont(marks.page_font(12, bold=True))
        painter.drawText(QPointF(12, 20), marks.elided(painter.font(), self.verdict, _WIDTH - 24))
        painter.setFont(marks.page_font(11))
        painter.drawLine(QLineF(_BOX.topLeft(), _BOX.bottomLeft()))
        painter.drawLine(QLineF(_BOX.bottomLeft(), _BOX.bottomRight()))
        centred, floor = Qt.AlignmentFlag.AlignCenter, _BOX.bottom()
        for place, text in self.framing.time_ticks(_BOX.width()).items():
            x = float(self._to_page(np.array(place), np.array(0.0))[0])
            painter.drawLine(QLineF(x, floor, x, floor + 4))
            painter.drawText(QRectF(x - 30, floor + 5, 60, 15), centred, text)
        for value, text in self.framing.value_ticks(_BOX.height() / 2).items():
            y = float(self._to_page(np.array(0.0), np.array(value))[1])
            painter.drawLine(QLineF(_BOX.left() - 4, y, _BOX.left(), y))
            painter.drawText(QRectF(0, y - 8, _BOX.left() - 7, 16), _RIGHT, text)
        title = "Solving time (solid: best value; dashed: bound)"
        painter.drawText(QRectF(_BOX.left(), floor + 22, _BOX.width(), 15), centred, title)

    def _paint_line(self, painter: QPainter, line: Line) -> None:
        solid = marks.round_pen(line.colour, 1.8)
        for curve, pen in zip(line.curves, (solid, marks.dashed(solid)), strict=True):
            if len(curve):
                x, y = self._to_page(*steps(curve[:, 0], curve[:, 1], line.seconds))
                painter.strokePath(arrayToQPath(x, y), pen)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(solid.color())
                painter.drawEllipse(QPointF(x[-1], y[-1]), 3.5, 3.5)
