"""Paints a plot into a box: its parts, their labels, and a key."""

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.solving.plots import Columns, Dots, HeatMap, Lines, Part, Patches, Plot
from cutscope.gui.scene import marks
from cutscope.gui.scene.axes import TEXT_HEIGHT, TEXT_SIZE, Frame, figure_frame, paint_axes
from cutscope.gui.scene.roles import tone_colour
from cutscope.gui.theme import Theme

_SYMBOL_WIDTH, _KEY_GAP = 18, 8
_HEAT_LEVELS = 8
_MOST_LABELS, _MOST_WIDE_LINES = 60, 300
_LARGEST_DOT = 11.0


def paint_plot(painter: QPainter, plot: Plot, box: QRectF, theme: Theme) -> None:
    """Paint all but the title."""
    painter.save()
    points = np.concatenate([np.empty((0, 2)), *map(_extent, plot.parts)])
    if plot.x_name or plot.y_name:
        name_width = marks.text_width(marks.page_font(TEXT_SIZE), plot.y_name) + _KEY_GAP
        rows = paint_key(painter, plot, box.adjusted(name_width, 0, 0, 0), theme)
        below = box.adjusted(0, TEXT_HEIGHT * max(rows - 1, 0), 0, 0)
        frame = paint_axes(painter, plot, points, below, theme)
    else:
        rows = paint_key(painter, plot, box, theme)
        rim = _LARGEST_DOT if any(isinstance(part, Dots) for part in plot.parts) else 1
        frame = figure_frame(points, box.adjusted(rim, rows * TEXT_HEIGHT + rim, -rim, -rim))
    if frame.box.isValid():
        parts = PartPainter(painter, frame, theme, is_chart=bool(plot.x_name or plot.y_name))
        for part in plot.parts:
            parts.paint(part)
        parts.write_labels(box)
    painter.restore()


def _extent(part: Part) -> Array:
    """Return points that a plot has to reach."""
    match part:
        case Dots():
            return part.points
        case HeatMap():
            return np.array([(0, 0), part.values.shape[::-1]])
        case Columns():
            ends = (part.places - 0.5, part.bottoms), (part.places + 0.5, part.tops)
            return np.concatenate([np.column_stack(end) for end in ends])
    return np.concatenate(
        [np.empty((0, 2)), *(part.paths if isinstance(part, Lines) else part.rings)]
    )


def _colour(part: Lines | Dots | Patches | Columns, theme: Theme) -> str:
    if part.tone is None:
        return theme.edge
    return tone_colour(theme, part.tone)


def _line_pen(lines: Lines, theme: Theme, width: float) -> QPen:
    pen = marks.round_pen(_colour(lines, theme), width)
    return marks.dashed(pen) if lines.is_dashed else pen


def _heat_colours(theme: Theme) -> dict[int, str]:
    return {-1: theme.classes[0], 1: theme.classes[5]}


def paint_key(
    painter: QPainter, plot: Plot, box: QRectF, theme: Theme, text_size: int = TEXT_SIZE
) -> int:
    """Name the parts along the top of a box, and return the number of rows that it took."""
    entries: list[tuple[Part, str, str]] = []
    for part in plot.parts:
        if isinstance(part, HeatMap):
            colours = _heat_colours(theme)
            entries += [(part, "Negative", colours[-1]), (part, "Positive", colours[1])]
        elif part.name and len(_extent(part)):
            entries.append((part, part.name, _colour(part, theme)))
    font, x, rows = marks.page_font(text_size), box.left(), int(bool(entries))
    painter.setFont(font)
    for part, name, colour in entries:
        text = marks.elided(font, name, box.width() - _SYMBOL_WIDTH)
        width = _SYMBOL_WIDTH + marks.text_width(font, text)
        if x + width > box.right() and x > box.left():
            x, rows = box.left(), rows + 1
        y = box.top() + (rows - 1) * (TEXT_HEIGHT * text_size // TEXT_SIZE) + 5.5
        painter.setPen(_line_pen(part, theme, 2) if isinstance(part, Lines) else Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        if isinstance(part, Lines):
            painter.drawLine(QLineF(x + 1, y, x + 13, y))
        elif isinstance(part, Dots):
            painter.drawEllipse(QPointF(x + 10, y), 3.5, 3.5)
        else:
            painter.drawRect(QRectF(x + 5, y - 4, 9, 8))
        painter.setPen(QColor(theme.ink))
        painter.drawText(QPointF(x + _SYMBOL_WIDTH, y + 3.5), text)
        x += width + _KEY_GAP
    return rows


class PartPainter:
    """Paints parts in a frame. Their labels wait, so that they come out on top."""

    def __init__(
        self,
        painter: QPainter,
        frame: Frame,
        theme: Theme,
        *,
        is_chart: bool,
        text_size: int = TEXT_SIZE,
    ) -> None:
        self._text_size = text_size
        self._painter, self._frame, self._theme, self._is_chart = painter, frame, theme, is_chart
        self._labels: list[tuple[str, Floats]] = []

    def paint(self, part: Part) -> None:
        """Paint a part, all but its labels."""
        match part:
            case Lines():
                self._lines(part)
            case Dots():
                self._dots(part)
            case Patches():
                self._patches(part)
            case Columns():
                self._columns(part)
            case HeatMap():
                self._heat_map(part.values)

    def write_labels(self, within: QRectF) -> None:
        """Write those that do not overlap an earlier one."""
        font, painter = marks.page_font(self._text_size), self._painter
        taken: list[QRectF] = []
        painter.setFont(font)
        painter.setPen(QColor(self._theme.ink))
        for label, (x, y) in [known for known in self._labels if known[0]][:_MOST_LABELS]:
            text = marks.elided(font, label, within.width() / 2)
            width = marks.text_width(font, text) + 4
            left = min(max(x - width / 2, within.left()), within.right() - width)
            box = QRectF(left, y - TEXT_HEIGHT / 2, width, TEXT_HEIGHT)
            if not any(box.intersects(other) for other in taken):
                taken.append(box)
                painter.fillRect(box, marks.tinted(self._theme.paper, 0.8))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _path(self, points: Array) -> QPainterPath:
        path: QPainterPath = arrayToQPath(*self._frame.to_page(points).T, connect="finite")
        return path

    def _lines(self, lines: Lines) -> None:
        width = 2.4 if lines.tone else 1.6 if self._is_chart else 1.0
        pen = _line_pen(lines, self._theme, width if len(lines.paths) <= _MOST_WIDE_LINES else 0)
        if not pen.widthF():
            opacity = max(_MOST_WIDE_LINES / len(lines.paths), 0.15)
            pen.setColor(marks.tinted(_colour(lines, self._theme), opacity))
        self._painter.setPen(pen)
        for path in lines.paths:
            self._painter.drawPolyline([QPointF(*at) for at in self._frame.to_page(path).tolist()])
        for label, path in zip(lines.labels, lines.paths, strict=False):
            middle = path[[(len(path) - 1) // 2, len(path) // 2]].mean(axis=0)
            self._labels.append((label, self._frame.to_page(middle)))

    def _dots(self, dots: Dots) -> None:
        box, page = self._frame.box, self._frame.to_page(dots.points)
        if self._is_chart:
            usual = 3.5 if dots.tone or len(page) < 30 else 2.0
        else:
            usual = np.clip(0.2 * np.sqrt(box.width() * box.height() / (len(page) + 1)), 1.2, 4.5)
        areas = np.ones(len(page)) if dots.sizes is None else dots.sizes
        radii = np.minimum(usual * np.sqrt(areas), _LARGEST_DOT)
        self._painter.setPen(marks.round_pen(marks.tinted(self._theme.paper, float(usual > 3)), 1))
        self._painter.setBrush(QColor(_colour(dots, self._theme)))
        for place, radius in zip(page.tolist(), radii.tolist(), strict=True):
            self._painter.drawEllipse(QPointF(*place), radius, radius)
        self._labels += zip(
            dots.labels, page - np.outer(radii + self._text_size - 3, (0, 1)), strict=False
        )

    def _patches(self, patches: Patches) -> None:
        colour = _colour(patches, self._theme)
        for ring, shade in zip(patches.rings, patches.shades.tolist(), strict=True):
            fill = marks.blended(colour, self._theme.paper, 0.04 + 0.8 * min(max(shade, 0), 1))
            self._painter.fillPath(self._path(ring), fill)

    def _columns(self, columns: Columns) -> None:
        width = float(np.clip(0.7 * self._frame.scales[0], 1.5, 36))
        tops = self._frame.to_page(np.column_stack((columns.places, columns.tops)))
        heights = (columns.tops - columns.bottoms) * self._frame.scales[1]
        colour = QColor(_colour(columns, self._theme))
        for (x, y), height in zip(tops.tolist(), heights.tolist(), strict=True):
            bar = QRectF(x - width / 2, y, width, height if abs(height) > 1 else 1)
            self._painter.fillRect(bar.normalized(), colour)
        self._labels += zip(columns.labels, tops - (0, 8), strict=False)

    def _heat_map(self, values: Array) -> None:
        """Fill one path for each shade: vector formats then stay small, and need no image."""
        sizes, box = np.nan_to_num(np.abs(values)), self._frame.box
        if sizes.any():
            full = np.quantile(sizes[sizes > 0], 0.95)  # a few outliers must not bleach the rest
            levels = np.sign(values) * np.ceil(_HEAT_LEVELS * np.minimum(sizes / full, 1))
            side = float(self._frame.scales[0])
            for level in np.unique(levels[sizes > 0]).tolist():
                cells = QPainterPath()
                for row, column in np.argwhere(levels == level).tolist():
                    cells.addRect(box.left() + column * side, box.top() + row * side, side, side)
                colour = _heat_colours(self._theme)[1 if level > 0 else -1]
                strength = abs(level) / _HEAT_LEVELS
                self._painter.fillPath(cells, marks.blended(colour, self._theme.paper, strength))
        self._painter.setPen(marks.round_pen(self._theme.border, 1))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        self._painter.drawRect(box)
