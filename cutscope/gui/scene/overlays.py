"""What lies on top of the graph and stays put when it moves: legend, caption, scale, credit."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from cutscope.gui.scene import legend, marks
from cutscope.gui.scene.page import INSET, PADDING, column_width, floor_of
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.view import View

_NARROWEST_ENTRY = 128
_ROW = 20
_CHIP = 17
_SYMBOL_WIDTH = 26
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter


def paint_overlays(painter: QPainter, scene: Scene, view: View) -> None:
    """Paint the legend and, where they apply, the caption, the scale bar and the credit."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if scene.shows(Layer.LEGEND):
        _Legend(scene, view).paint(painter)
    if scene.graph.is_map:
        _paint_scale_bar(painter, scene, view)
    _paint_credit(painter, scene, view)
    if scene.caption:
        _paint_caption(painter, scene, view)
    painter.restore()


def scale_bar_metres(scale: float, longest: float = 120) -> float:
    """Return the longest round distance that takes at most ``longest`` page units."""
    power = 10.0 ** math.floor(math.log10(longest / scale))
    return max((step * power for step in (2, 5) if step * power * scale <= longest), default=power)


def paint_plate(painter: QPainter, scene: Scene, box: QRectF, *, framed: bool = False) -> None:
    """Paint a ground on which text can be read over the graph, and take up the ink."""
    painter.setPen(marks.round_pen(marks.tinted(scene.theme.border, float(framed)), 1))
    painter.setBrush(marks.tinted(scene.theme.paper, 0.94 if framed else 0.8))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(scene.theme.ink))


def legend_bottom(scene: Scene, view: View) -> float:
    """Return how far down the page the legend reaches."""
    return _Legend(scene, view).plate.bottom() if scene.shows(Layer.LEGEND) else 0


def _numbered_classes(scene: Scene) -> tuple[str, int]:
    if scene.point and scene.point.pies is not None:
        return scene.point.class_name, scene.point.pies.shape[1]
    classes = scene.classes
    return (
        (classes.class_name, classes.class_count)
        if classes and not classes.class_names
        else ("", 0)
    )


class _Legend:
    """A chip for each numbered class, over entries in as many columns as fit."""

    def __init__(self, scene: Scene, view: View) -> None:
        self._scene, self._font = scene, marks.page_font(11)
        self._class_name, count = _numbered_classes(scene)
        width = column_width(scene, view.width)
        inner = width - 2 * PADDING
        self._chip_width = _CHIP + 3 if count < 100 else _CHIP + 11
        self._per_row = int((inner + 3) // self._chip_width)
        self._chips = min(count, self._per_row * max(2, min(15, int(0.45 * view.height // _ROW))))
        self._hidden = count - self._chips
        self._chip_rows = math.ceil(self._chips / self._per_row)
        rows = self._chip_rows + 1 + bool(self._hidden) if count else 0
        top = bottom = float(INSET + PADDING + _ROW * rows)
        columns, self._entries = inner // _NARROWEST_ENTRY, []
        for place, (symbol, text) in enumerate(legend.entries(scene, view)):
            top = top if place % columns else bottom
            left = INSET + PADDING + place % columns * inner / columns + _SYMBOL_WIDTH
            box = QRectF(left, top, inner / columns - _SYMBOL_WIDTH - 4 * (columns > 1), _ROW)
            needed = QFontMetricsF(self._font).boundingRect(box, _WRAPPED, text).height()
            box.setHeight(max(_ROW, needed + 3))
            self._entries.append((symbol, text, box))
            bottom = max(bottom, box.bottom())
        self.plate = QRectF()
        if count or self._entries:
            self.plate = QRectF(INSET + 0.5, INSET + 0.5, width, bottom + PADDING - INSET - 2)

    def paint(self, painter: QPainter) -> None:
        scene, left = self._scene, INSET + PADDING
        if self.plate.isEmpty():
            return
        paint_plate(painter, scene, self.plate, framed=True)
        if self._chips:
            painter.setFont(marks.page_font(12, bold=True))
            painter.drawText(QPointF(left, left + 11), self._class_name)
        if self._hidden:
            painter.setFont(self._font)
            baseline = left + _ROW * (self._chip_rows + 1) + 12
            painter.drawText(QPointF(left, baseline), f"and {self._hidden:,} more")
        for index in range(self._chips):
            (row, column), pitch = divmod(index, self._per_row), self._chip_width
            box = QRectF(left + column * pitch, left + (row + 1) * _ROW, pitch - 2, _CHIP)
            marks.paint_badge(painter, box, str(index + 1), scene.class_colour(index))
        for symbol, text, box in self._entries:
            symbol(painter, QPointF(box.left() - _SYMBOL_WIDTH + 9, box.center().y()))
            painter.setFont(self._font)
            painter.setPen(QColor(scene.theme.ink))
            painter.drawText(box, _WRAPPED, text)


def _paint_caption(painter: QPainter, scene: Scene, view: View) -> None:
    """Write in the largest letters that fit the band."""
    theme, top, text = scene.theme, floor_of(scene, view), marks.printable(scene.caption)
    band = QRectF(0, top, view.width, view.height - top)
    painter.fillRect(band, marks.blended(theme.accent, theme.paper, 0.12))
    painter.fillRect(QRectF(0, top, 4, band.height()), QColor(theme.accent))
    box = band.adjusted(INSET + PADDING, 2, -INSET, -2)
    for font in map(marks.page_font, (14, 13, 12, 11, 10)):
        if QFontMetricsF(font).boundingRect(box, _WRAPPED, text).height() <= box.height():
            break
    painter.setFont(font)
    painter.setPen(QColor(theme.ink))
    painter.drawText(box, _WRAPPED, text)


def _paint_scale_bar(painter: QPainter, scene: Scene, view: View) -> None:
    metres = scale_bar_metres(view.scale)
    length = metres * view.scale
    left, base = INSET + 6, floor_of(scene, view) - INSET - 4
    paint_plate(painter, scene, QRectF(INSET, base - 20, length + 12, 26))
    painter.setFont(marks.page_font(11))
    text = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
    painter.drawText(QRectF(left, base - 19, length, 16), Qt.AlignmentFlag.AlignCenter, text)
    painter.setPen(marks.round_pen(scene.theme.ink, 1.5))
    painter.drawLine(QLineF(left, base, left + length, base))
    for x in (left, left + length):
        painter.drawLine(QLineF(x, base, x, base - 5))


def _paint_credit(painter: QPainter, scene: Scene, view: View) -> None:
    """Credit the data, and own up to made-up incidents even when the legend is off."""
    incidents, font = scene.dataset.incidents, marks.page_font(10)
    made_up = "Incidents are made up" if incidents and incidents.made_up else ""
    bottom = floor_of(scene, view) - 4.0
    of_tiles = scene.basemap.credit if scene.basemap else ""
    for line in filter(None, dict.fromkeys((scene.graph.credit, of_tiles, made_up))):
        text = marks.elided(font, line, view.width - 20)
        width = marks.text_width(font, text) + 10
        box = QRectF(view.width - width - 4, bottom - 15, width, 15)
        paint_plate(painter, scene, box)
        painter.setFont(font)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        bottom = box.top()
