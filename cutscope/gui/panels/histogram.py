"""A small bar chart across which a range can be dragged."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QToolTip, QWidget

from cutscope.engine.formats.wording import counted
from cutscope.gui.scene.marks import page_font

_BARS_HEIGHT, _AXIS_HEIGHT = 34, 14
_Role = QPalette.ColorRole
_Align = Qt.AlignmentFlag


class Histogram(QWidget):
    """Bars that count are in the accent colour. ``picked`` gives the first and the last bar."""

    picked = Signal(int, int)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.counts: Sequence[int] = ()
        self._names: Sequence[str] = ()
        self._are_on: Sequence[bool] = ()
        self._drag: tuple[int, int] | None = None
        self.setAccessibleName(title)
        self.setFixedHeight(_BARS_HEIGHT + _AXIS_HEIGHT)
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def set_bars(self, counts: Sequence[int], names: Sequence[str], are_on: Sequence[bool]) -> None:
        """Show bars. The first and the last name label the axis."""
        if len(counts) != len(self.counts):
            self._drag = None
        self.counts, self._names, self._are_on = counts, names, are_on
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        """Paint the bars over their axis."""
        if not self.counts:
            return
        palette, step = self.palette(), self.width() / len(self.counts)
        most, gap = max(*self.counts, 1), 1 if step >= 4 else 0
        with QPainter(self) as painter:
            for bar, count in enumerate(self.counts):
                is_on = (
                    min(self._drag) <= bar <= max(self._drag) if self._drag else self._are_on[bar]
                )
                height = max(round(_BARS_HEIGHT * count / most), min(count, 1))
                left, right = round(bar * step), round((bar + 1) * step) - gap
                colour = palette.color(_Role.Highlight if is_on else _Role.Mid)
                painter.fillRect(left, _BARS_HEIGHT - height, right - left, height, colour)
            painter.fillRect(0, _BARS_HEIGHT, self.width(), 1, palette.color(_Role.Mid))
            painter.setFont(page_font(10))
            painter.setPen(palette.color(_Role.PlaceholderText))
            axis = QRectF(0, _BARS_HEIGHT + 1, self.width(), _AXIS_HEIGHT - 1)
            painter.drawText(axis, _Align.AlignLeft, self._names[0])
            painter.drawText(axis, _Align.AlignHCenter, f"highest bar: {max(self.counts):,}")
            painter.drawText(axis, _Align.AlignRight, self._names[-1])

    def _bar_at(self, event: QMouseEvent) -> int:
        bar = int(event.position().x() * len(self.counts) / self.width())
        return min(max(bar, 0), len(self.counts) - 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Begin a range."""
        if self.counts and event.button() == Qt.MouseButton.LeftButton:
            self._drag = self._bar_at(event), self._bar_at(event)
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Name the bar under the pointer, and extend the range to it."""
        if not self.counts:
            return
        bar = self._bar_at(event)
        text = f"{self._names[bar]}: {counted(self.counts[bar], 'incident')}"
        QToolTip.showText(event.globalPosition().toPoint(), f"{text}\nDrag to choose.", self)
        if self._drag:
            self._drag = self._drag[0], bar
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Pick the range."""
        if self._drag and event.button() == Qt.MouseButton.LeftButton:
            ends, self._drag = sorted((self._drag[0], self._bar_at(event))), None
            self.update()
            self.picked.emit(*ends)
