"""Map tiles under the streets."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF, QTransform

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.maps.online.tiles import TILE_SIDE
from cutscope.gui.scene.view import View
from cutscope.gui.theme import Theme

#: How far black on a tile goes from the paper towards the ink.
_STRENGTH = 0.55
_FINEST_PIXEL_RATIO = 2
#: A tile stands in for missing ones up to this many zoom levels away.
_FARTHEST_STAND_IN = 4
_SAMPLE_SPACING = 24


def bounds_of(view: View) -> Floats:
    """Return the lower left and the upper right corner of a view, in the world."""
    return np.array([view.to_world(0, view.height), view.to_world(view.width, 0)])


@dataclass(frozen=True, eq=False)
class Patch:
    """A tile's grey levels, and where a square grid over it lies in the world."""

    greys: Array
    mesh: Floats

    @cached_property
    def bounds(self) -> Floats:
        """The box around it; not finite if the map's system has no place for it."""
        return np.array([self.mesh.min(axis=(0, 1)), self.mesh.max(axis=(0, 1))])

    def paint(self, painter: QPainter, view: View, ratio: float, shades: Array) -> None:
        """Stretch each cell of the grid between its four corners."""
        (height, width), cells = self.greys.shape, len(self.mesh) - 1
        pixels = shades[self.greys]
        image = QImage(pixels.data, width, height, QImage.Format.Format_RGB32)
        corners, size = view.to_page(self.mesh) * ratio, np.array([width, height]) / cells
        for row, column in np.ndindex(cells, cells):
            around = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + np.array([column, row])
            warp, places = QTransform(), corners[around[:, 1], around[:, 0]]
            if QTransform.quadToQuad(_polygon(around * size), _polygon(places), warp):
                cell = QRectF(*around[0] * size, *size)
                painter.setTransform(warp)
                painter.drawImage(cell, image, cell)


@dataclass(frozen=True, eq=False)
class Basemap:
    """The tiles at hand, as an immutable value that any thread may paint."""

    credit: str
    patches: tuple[Patch, ...] = ()

    def paint(self, painter: QPainter, view: View, margin: float, theme: Theme) -> None:
        """Paint what ``view`` shows, and ``margin`` page units around it."""
        page = view.grown(margin)
        if not (patches := self._needed(page)):
            return
        # One image, since a viewer of SVG or PDF would show the seams between several.
        ratio = min(max(painter.deviceTransform().m11(), 1), _FINEST_PIXEL_RATIO)
        width, height = math.ceil(page.width * ratio), math.ceil(page.height * ratio)
        image, shades = QImage(width, height, QImage.Format.Format_RGB32), _shades(theme)
        image.fill(QColor(theme.paper))
        with QPainter(image) as inner:
            inner.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for patch in reversed(patches):
                patch.paint(inner, page, ratio, shades)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(-margin, -margin, width / ratio, height / ratio), image)
        painter.restore()

    def _needed(self, view: View) -> list[Patch]:
        """Return the tiles of the best size for a view, and then others for where those lack."""

        def misfit(patch: Patch) -> float:
            side = math.dist(patch.mesh[0, 0], patch.mesh[-1, 0]) * view.scale
            return abs(math.log2(max(side, 1e-9) / TILE_SIDE))

        low, high = bounds_of(view)
        in_sight = [
            patch
            for patch in self.patches
            if np.isfinite(patch.bounds).all()
            and (patch.bounds[0] < high).all()
            and (patch.bounds[1] > low).all()
        ]
        in_sight.sort(key=misfit)
        counts = (np.array([view.width, view.height]) // _SAMPLE_SPACING + 2).astype(int)
        bare = np.stack(np.meshgrid(*map(np.linspace, low, high, counts)), axis=-1).reshape(-1, 2)
        needed = []
        for patch in in_sight:
            covers = ((bare >= patch.bounds[0]) & (bare <= patch.bounds[1])).all(axis=1)
            is_best = misfit(patch) < misfit(in_sight[0]) + 0.05
            if is_best or (covers.any() and misfit(patch) < _FARTHEST_STAND_IN):
                needed.append(patch)
                bare = bare[~covers]
        return needed


def _shades(theme: Theme) -> Array:
    """Return a pixel for each grey level. Hues are left to the districts."""
    paper, ink = (np.frombuffer(bytes.fromhex(c[1:]), np.uint8) for c in (theme.paper, theme.ink))
    shares = np.linspace(_STRENGTH, 0, 256)[:, None]
    channels = (paper * (1 - shares) + ink * shares).round()
    shades: Array = (channels @ (1 << 16, 1 << 8, 1) + 0xFF000000).astype(np.uint32)
    return shades


def _polygon(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])
