"""The report's maps: the canvas's streets or areas, under the plan's own polygons."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF

from cutscope.engine.arrays import Array, Bools, Floats
from cutscope.engine.graph.graph import unit_circle
from cutscope.engine.planning.comparison import Comparison
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.scores import DistrictScore, Scorecard, score
from cutscope.engine.solving.marks import Drawing
from cutscope.gui.export.report.pages import Paint
from cutscope.gui.export.report.street_labels import paint_street_names
from cutscope.gui.scene import marks
from cutscope.gui.scene.colours import SLOT_COUNT, Colouring
from cutscope.gui.scene.overlays import paint_overlays
from cutscope.gui.scene.painter import paint_layers
from cutscope.gui.scene.polygons import paint_polygons
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.shapes import make_shapes
from cutscope.gui.scene.view import View
from cutscope.gui.theme import LIGHT

_PAPER = "#ffffff"
_PLAIN_LAYERS = frozenset({Layer.AREAS, Layer.NODES, Layer.LABELS})
_FINENESS = 1.7  # paper takes thinner lines than a screen
_SMALLEST_EXTENT = 200.0  # metres


@dataclass(frozen=True, eq=False)
class Atlas:
    """Paints one plan, each district always in the same colour. No incident is ever shown."""

    card: Scorecard
    scene: Scene

    @classmethod
    def of(cls, card: Scorecard, slots: Array | None = None) -> "Atlas":
        """Choose the colours, unless there is one for each district already."""
        plan = card.plan
        shapes, drawing = make_shapes(plan.graph), _drawing(plan)
        if slots is None or len(slots) != plan.count:
            slots = Colouring(plan.graph, shapes).slots(drawing)
        slots = np.append(slots, -1)  # for the class -1, the nodes in no district
        layers = frozenset() if card.tiling else _PLAIN_LAYERS
        theme = replace(LIGHT, paper=_PAPER)
        return cls(card, Scene(plan.dataset, shapes, drawing, slots, theme, layers))

    def earlier(self, comparison: Comparison) -> "Atlas":
        """Return the atlas of the plan before, its districts coloured like their successors."""
        assert self.scene.slots is not None
        before, drawing = comparison.before, _drawing(comparison.before)
        later = comparison.counterpart[1:]
        slots = np.where(later > 0, self.scene.slots[later - 1], np.arange(len(later)) % SLOT_COUNT)
        scene = replace(self.scene, drawing=drawing, slots=np.append(slots, -1))
        names = comparison.earlier_names
        # Stations go by the present numbers.
        graph = replace(before.graph, node_columns={}, district_names=tuple(names))
        dataset = replace(before.dataset, graph=graph, incidents=None)
        return Atlas(score(Plan(dataset, before.district)), scene)

    @property
    def bounds(self) -> Floats:
        """The corners of the whole."""
        import shapely

        if self.card.tiling is None:
            return self.scene.bounds
        corners: Floats = shapely.total_bounds(self.card.tiling.shapes).reshape(2, 2)
        return corners

    def colour(self, district: int) -> str:
        """Return a district's colour; 0 stands for none."""
        return self.scene.class_colour(district - 1)

    def badge(self, district: int) -> Paint:
        """Return what paints a district's number on its colour."""
        return lambda painter, box: marks.paint_badge(
            painter, box, str(district), self.colour(district)
        )

    def paint_whole(self, painter: QPainter, box: QRectF, dotted: Bools | None = None) -> None:
        """Paint all districts, and a dot on some nodes."""
        with self._framed(painter, box, self.bounds) as view:
            self._paint_ground(painter, view, self.scene)
            taken: list[QRectF] = []
            if dotted is None:
                rows = self.card.rows if self.card.tiling else ()
                for station in (row.station for row in rows if row.station):
                    taken.append(paint_station(painter, self._spot(view, station.node), 4.5))
            else:
                size = float(np.clip(0.7 * self.scene.shapes.spacing * view.scale, 2, 5))
                painter.setPen(marks.round_pen(LIGHT.ink, size))
                for x, y in view.to_page(self.scene.shapes.positions[dotted]).tolist():
                    painter.drawPoint(QPointF(x, y))
            is_crowded = len(self.card.rows) > box.width() / 25
            self._paint_numbers(painter, view, 15 if is_crowded else 21, taken)

    def paint_district(self, row: DistrictScore, painter: QPainter, box: QRectF) -> None:
        """Paint one district with its sites and street names, among its faded neighbours."""
        assert row.number
        if self.card.tiling is None:
            own = self.scene.shapes.positions[self.card.plan.district == row.number]
            room = self.scene.shapes.spacing
            bounds = np.array([own.min(axis=0) - room, own.max(axis=0) + room])
            with self._framed(painter, box, bounds) as view:
                self._paint_ground(painter, view, self._alone(row.number))
            return
        shape = self.card.tiling.shapes[row.number]
        with self._framed(painter, box, np.reshape(shape.bounds, (2, 2))) as view:
            self._paint_ground(painter, view, self.scene)
            outline, veil = _path(shape, view), QPainterPath()
            veil.addRect(QRectF(-1, -1, view.width + 2, view.height + 2))
            veil.addPath(outline)
            painter.fillPath(veil, marks.tinted(_PAPER, 0.68))
            painter.strokePath(outline, marks.round_pen(LIGHT.ink, 1.6))
            sites = ((row.station, paint_station), (row.best_site, paint_best_site))
            taken = [paint(painter, self._spot(view, s.node), 8) for s, paint in sites if s]
            self._paint_numbers(painter, view, 17, taken, row.number)
            paint_street_names(painter, self.card.plan, row.number, view, taken)

    def paint_locator(self, district: int, painter: QPainter, box: QRectF) -> None:
        """Show where a district lies in the whole."""
        with self._framed(painter, box, self.bounds, has_overlays=False) as view:
            if self.card.tiling is None:
                scene = replace(self._alone(district), layers=frozenset(), is_miniature=True)
                self._paint_ground(painter, view, scene)
                return
            painter.setPen(marks.round_pen(_PAPER, 0.6))
            painter.setBrush(QColor(LIGHT.border))
            for _, shape in self._lands(view):
                painter.drawPath(_path(shape, view))
            painter.setPen(marks.round_pen(LIGHT.ink, 0.8))
            painter.setBrush(QColor(self.colour(district)))
            painter.drawPath(_path(self.card.tiling.shapes[district], view))

    def _alone(self, district: int) -> Scene:
        assert self.scene.drawing
        node_class = np.where(self.card.plan.district == district, district - 1, -1)
        drawing = replace(self.scene.drawing, node_class=node_class.astype(np.int32))
        return replace(self.scene, drawing=drawing)

    def _spot(self, view: View, node: int) -> QPointF:
        return QPointF(*view.to_page(self.scene.shapes.positions[node]))

    @contextmanager
    def _framed(
        self, painter: QPainter, box: QRectF, bounds: Floats, *, has_overlays: bool = True
    ) -> Iterator[View]:
        """Give the view of ``bounds`` in a box, and afterwards add the scale bar and a frame."""
        margin = 22 if has_overlays else 6
        extent = np.maximum(bounds[1] - bounds[0], _SMALLEST_EXTENT if self.card.tiling else 0)
        scale = 1 / (extent / np.subtract((box.width(), box.height()), 2 * margin)).max()
        x, y = bounds.mean(axis=0).tolist()
        view = View(x, y, float(scale), box.width(), box.height())
        painter.save()
        painter.setClipRect(box)
        painter.translate(box.topLeft())
        yield view
        if has_overlays:
            paint_overlays(painter, self.scene, view)
        painter.restore()
        painter.setPen(marks.round_pen(LIGHT.border, 0.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)

    def _lands(self, view: View) -> list[tuple[int, Any]]:
        """Return the districts in sight, with their polygons."""
        import shapely

        shapes = self.card.tiling.shapes if self.card.tiling else np.empty(0, object)
        numbers = np.flatnonzero(shapely.intersects(_window(view), shapes))
        return [(number, shapes[number]) for number in numbers.tolist()]

    def _paint_ground(self, painter: QPainter, view: View, scene: Scene) -> None:
        outlines = [(number, _path(shape, view)) for number, shape in self._lands(view)]
        painter.save()
        if scene.graph.areas:
            paint_polygons(painter, scene, view, 0, lambda: False)
        else:
            for number, outline in outlines:
                painter.fillPath(outline, marks.blended(self.colour(number), _PAPER, 0.2))
            zoom = _FINENESS if self.card.tiling else 1
            painter.scale(1 / zoom, 1 / zoom)
            finer = View(view.x, view.y, view.scale * zoom, view.width * zoom, view.height * zoom)
            paint_layers(painter, scene, finer)
        painter.restore()
        for _, outline in outlines:
            painter.strokePath(outline, marks.round_pen(LIGHT.ink, 0.8))

    def _paint_numbers(
        self, painter: QPainter, view: View, height: float, taken: list[QRectF], skipped: int = 0
    ) -> None:
        """Put each number where its district is widest, clear of what is ``taken``; add to that."""
        import shapely

        lands = [land for land in self._lands(view) if land[0] not in (0, skipped)]
        for number, shape in sorted(lands, key=lambda land: land[1].area):
            free = shape & _window(view, 2 * height if skipped else 0)
            for box in taken:
                centre = shapely.Point(view.to_world(box.center().x(), box.center().y()))
                free -= centre.buffer(box.width() / 2 / view.scale, quad_segs=2)
            if free.area * view.scale**2 < (3 * height**2 if skipped else 1):
                continue
            land = shapely.multipolygons([p for p in shapely.get_parts(free) if p.area])
            middle = shapely.maximum_inscribed_circle(land, 1 / view.scale).coords[0]
            box = marks.badge_box(QPointF(*view.to_page(np.array(middle))), str(number), height)
            marks.paint_badge(painter, box, str(number), self.colour(number), _PAPER)
            taken.append(box)


def paint_station(painter: QPainter, centre: QPointF, radius: float) -> QRectF:
    """Paint the square of a given station, and return the room that it takes."""
    box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    painter.setPen(marks.round_pen(_PAPER, 1.2))
    painter.setBrush(QColor(LIGHT.ink))
    painter.drawRect(box)
    return box


def paint_best_site(painter: QPainter, centre: QPointF, radius: float) -> QRectF:
    """Paint the star of a best site, and return the room that it takes."""
    radius *= 1.3
    tips = unit_circle(10) * np.tile([radius, 0.45 * radius], 5)[:, None]
    painter.setPen(marks.round_pen(LIGHT.ink, 1.2))
    painter.setBrush(QColor(_PAPER))
    painter.drawPolygon(QPolygonF([centre + QPointF(x, -y) for x, y in tips.tolist()]))
    return QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)


def _drawing(plan: Plan) -> Drawing:
    return Drawing(plan.district - 1, plan.count, "District", "Border")


def _window(view: View, inset: float = 0) -> Any:
    import shapely

    south_west = view.to_world(inset, view.height - inset)
    return shapely.box(*south_west, *view.to_world(view.width - inset, inset))


def _path(shape: Any, view: View) -> QPainterPath:
    """Return the rings of a multipolygon, with no more corners than a printer can show."""
    import shapely

    path = QPainterPath()
    rings: Array = shapely.get_rings(shapely.get_parts(shape))
    for ring in shapely.simplify(rings, 0.15 / view.scale):
        path.addPath(
            arrayToQPath(*view.to_page(shapely.get_coordinates(ring)).T, finiteCheck=False)
        )
    return path
