"""Paints the density of the incidents that count: a Gaussian kernel estimate, as in the weights."""

from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from cutscope.engine.arrays import Array, Floats
from cutscope.gui.scene.sheet import Sheet
from cutscope.gui.theme import Theme

if TYPE_CHECKING:
    from cutscope.engine.loading import Incidents

_CELLS_ACROSS = 700
_LEAST_SPREAD = 4  # in cells, so that a large map shows hot spots and not specks
#: One address with thousands of records must not leave the rest of the map cold.
_HOTTEST_QUANTILE = 0.995
_RAMPS = {
    "light": ("#ffe28a", "#fd9a3c", "#e0342a", "#7a0a3a"),
    "dark": ("#5a2a86", "#c63d6f", "#fb8a3c", "#ffeaa0"),
}
_OPACITY = 0.72


class _Density(NamedTuple):
    """Levels from 0 to 255 in rows from north to south, and the corners of what they cover."""

    levels: Array
    corners: Floats


_DENSITIES: "WeakKeyDictionary[Incidents, _Density]" = WeakKeyDictionary()


def _density(incidents: "Incidents") -> _Density:
    from scipy.ndimage import gaussian_filter  # slow to import, and the window starts without

    points, spread = incidents.points, incidents.shaping.radius / 2
    extent = float(np.ptp(points, axis=0).max())
    spread = max(spread, _LEAST_SPREAD * extent / _CELLS_ACROSS)
    low, high = points.min(axis=0) - 3 * spread, points.max(axis=0) + 3 * spread
    cell = float((high - low).max()) / _CELLS_ACROSS
    width, height = np.ceil((high - low) / cell).astype(int)
    east, north = ((points - low) / cell).astype(int).T
    sums = np.bincount(north * width + east, incidents.factors, width * height)
    smooth = gaussian_filter(sums.reshape(height, width), spread / cell, mode="constant")[::-1]
    hottest = np.quantile(smooth[smooth > 0], _HOTTEST_QUANTILE) if smooth.any() else 1.0
    levels = np.rint(255 * np.minimum(smooth / hottest, 1)).astype(np.uint8)
    return _Density(levels, np.array([low, low + cell * np.array([width, height])]))


def _colours(theme: Theme) -> Array:
    """Return red, green, blue and opacity for each level."""
    ramp = np.array([list(bytes.fromhex(colour[1:])) for colour in _RAMPS[theme.name]])
    shares, stops = np.linspace(0, 1, 256), np.linspace(0, 1, len(ramp))
    channels = [np.interp(shares, stops, channel) for channel in ramp.T]
    opacity = 255 * _OPACITY * np.minimum(3 * shares, 1)
    return np.column_stack([*channels, opacity]).astype(np.uint8)


def paint_heat(sheet: Sheet) -> None:
    """Shade the map."""
    incidents = sheet.scene.dataset.incidents
    if incidents is None or not len(incidents.points):
        return
    if incidents not in _DENSITIES:
        _DENSITIES[incidents] = _density(incidents)
    levels, corners = _DENSITIES[incidents]
    pixels, (height, width) = _colours(sheet.scene.theme)[levels], levels.shape
    image = QImage(pixels.tobytes(), width, height, QImage.Format.Format_RGBA8888).copy()
    (left, bottom), (right, top) = sheet.view.to_page(corners)
    sheet.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    sheet.painter.drawImage(QRectF(left, top, right - left, bottom - top), image)


def paint_symbol(theme: Theme, painter: QPainter, centre: QPointF) -> None:
    """Paint the ramp for the legend."""
    for step, colour in enumerate(_colours(theme)[[50, 110, 180, 255]].tolist()):
        painter.fillRect(QRectF(centre.x() - 10 + 5 * step, centre.y() - 5, 5, 10), QColor(*colour))
