"""One bar per class against a reference line."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cutscope.engine.solving.marks import Bars, deviation_text, number_text
from cutscope.gui.scene import marks
from cutscope.gui.scene.scene import Scene

_HEADER = 18
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _deviation(value: float, bars: Bars) -> str:
    return deviation_text(value / bars.reference - 1) if bars.reference else ""


class BarChart(QWidget):
    """Rows of number, bar, value and deviation. Only the rows in sight are painted.

    Bars that are not ``of_classes`` have no numbers, and the colours of a cut's roles.
    """

    def __init__(self, *, of_classes: bool = True) -> None:
        super().__init__()
        self._of_classes = of_classes
        self.bars: Bars | None = None
        self._scene: Scene | None = None

    def set_bars(self, bars: Bars | None, scene: Scene | None) -> None:
        """Show bars in the colours of a scene."""
        self.bars, self._scene = bars, scene
        self.setFixedHeight(_HEADER + self._row_height() * len(bars.values) + 3 if bars else 0)
        self.setAccessibleName(bars.title if bars else "")
        self.update()

    def _row_height(self) -> int:
        return 21 if self.bars and len(self.bars.values) <= 10 else 17

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the rows that the event uncovers."""
        bars, scene = self.bars, self._scene
        if bars is None or scene is None:
            return
        height, count, font = self._row_height(), len(bars.values), marks.page_font(11)
        first = max(0, (event.rect().top() - _HEADER) // height)
        rows = range(first, min(count, event.rect().bottom() // height + 1))
        # Columns are sized by a sample that does not depend on what is in sight.
        sample = [*bars.values[:100], bars.values.max()]
        value_width = max(marks.text_width(font, number_text(value)) for value in sample)
        deviations = {_deviation(value, bars) for value in sample}
        deviation_width = max(marks.text_width(font, text) for text in deviations) + 8
        badge = marks.badge_box(QPointF(), str(count), height - 2).size()
        left = badge.width() + 5 if self._of_classes else 0
        room = max(self.width() - left - value_width - deviation_width - 10, 10)
        scale = room / (max(float(bars.values.max()), bars.reference) or 1)

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index in rows:
                top, value = _HEADER + index * height, float(bars.values[index])
                colour = scene.theme.roles[index % len(scene.theme.roles)]
                if self._of_classes:
                    colour, box = scene.class_colour(index), QRectF(QPointF(0, top + 1), badge)
                    marks.paint_badge(painter, box, str(index + 1), colour)
                painter.fillRect(QRectF(left, top + 4, max(value, 0) * scale, height - 8), colour)
                painter.setFont(font)
                row = QRectF(0, top, self.width(), height)
                painter.setPen(QColor(scene.theme.muted))
                painter.drawText(row, _RIGHT, _deviation(value, bars))
                painter.setPen(QColor(scene.theme.ink))
                row.setRight(row.right() - deviation_width)
                painter.drawText(row, _RIGHT, number_text(value))

            x = round(left + bars.reference * scale) + 0.5
            painter.setPen(marks.round_pen(scene.theme.ink, 1))
            painter.drawLine(QLineF(x, _HEADER - 3, x, self.height()))
            name = f"{bars.reference_name} {number_text(bars.reference)}"
            width = marks.text_width(font, name)
            painter.setFont(font)
            painter.drawText(QPointF(max(0, min(x - width / 2, self.width() - width)), 11), name)
