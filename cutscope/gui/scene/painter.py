"""Paints a scene's graph, in page units, on any device: screen, image, SVG or PDF."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from cutscope.engine.graph.arcs import arcs_of
from cutscope.engine.solving.marks import Drawing
from cutscope.gui.scene import heat, marks, rules, shares
from cutscope.gui.scene.labels import Lettering
from cutscope.gui.scene.main_plot import paint_main_plot
from cutscope.gui.scene.numbers import place_numbers, place_tags
from cutscope.gui.scene.polygons import paint_polygons
from cutscope.gui.scene.roles import RolePainter
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.sheet import Sheet
from cutscope.gui.scene.view import View

_FEW_NODES, _MOST_NODES = 1_500, 12_000
_ARROW_LENGTH = 9
_SMALLEST_SYMBOL = 5.5


def shows_polygons(scene: Scene) -> bool:
    """Say whether filled areas carry the picture, so that nodes and edges should step back."""
    return scene.graph.areas is not None and scene.shows(Layer.AREAS)


def node_radius(scene: Scene, view: View) -> float:
    """Return the radius of the heaviest node, or 0 where nodes are too close to draw."""
    room = scene.shapes.spacing * view.scale
    if not scene.shows(Layer.NODES):
        return 0.0
    if shows_polygons(scene):
        return (min(0.22 * room, 14.0) if scene.point else 2.0) if room > 14 else 0.0
    if scene.graph.geometry is not None:
        return min(0.14 * room, 9.0) if room > 36 else 0.0
    if scene.is_miniature:
        return min(0.26 * room, 9.0)
    if scene.point and scene.point.is_cut and scene.point.node_fill is None:
        return min(0.2 * room, 12.0) if room > 9 else 0.0  # all is told by the edges
    if scene.graph.node_count <= _FEW_NODES:
        is_about_edges = scene.cut or (scene.point and scene.point.is_cut)
        return float(np.clip((0.32 if is_about_edges else 0.4) * room, 4.0, 18.0))
    return min(0.4 * room, 18.0) if room > 9 else 0.0


def edge_width(scene: Scene, view: View) -> float:
    """Return the width of an ordinary edge."""
    if shows_polygons(scene):
        return 1.2 if scene.point else 0.6
    return float(np.clip(0.55 * np.sqrt(scene.shapes.spacing * view.scale), 1.0, 2.6))


def crossing_pen(scene: Scene, view: View) -> QPen:
    """Return the pen for edges between classes: dashed where there is room for dashes."""
    width = edge_width(scene, view)
    if scene.cut:  # where nodes crowd, their colours need the page more than the cut does
        is_clear = node_radius(scene, view) or scene.graph.node_count <= _FEW_NODES
        strength = 0.8 if is_clear else 0.3
        return marks.round_pen(marks.blended(scene.theme.ink, scene.theme.paper, strength), width)
    if scene.graph.geometry is not None or not node_radius(scene, view):
        return marks.round_pen(scene.theme.ink, width + 0.3)
    pen = marks.round_pen(marks.tinted(scene.theme.ink, 0.7), min(width, 1.3))
    pen.setDashPattern([2.5, 3])
    return pen


def quiet_pen(scene: Scene, view: View) -> QPen:
    """Return the pen for the edges that a cut leaves alone."""
    colour = marks.blended(scene.theme.edge, scene.theme.paper, 0.65)
    return marks.round_pen(colour, max(0.5 * edge_width(scene, view), 1.0))


def incident_colour(scene: Scene) -> QColor:
    """Return the colour of incidents, which step back once the classes need the colours."""
    if scene.drawing is None and scene.point is None:
        return marks.tinted(scene.theme.incident, 0.65)
    return marks.tinted(scene.theme.ink, 0.36)


def paint_symbol(
    painter: QPainter, scene: Scene, index: int, centre: QPointF, radius: float
) -> None:
    """Write a class's symbol on a disc of its colour."""
    if scene.classes and scene.classes.class_symbols and index >= 0:
        box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
        symbol = scene.classes.class_symbols[index]
        marks.paint_badge(painter, box, symbol, scene.class_colour(index), letter_share=0.85)


def paint_graph(
    painter: QPainter,
    scene: Scene,
    view: View,
    margin: float = 0,
    abandoned: Callable[[], bool] = lambda: False,
) -> None:
    """Paint what ``view`` shows and ``margin`` page units around it, unless ``abandoned``."""
    page = QRectF(0, 0, view.width, view.height).adjusted(-margin, -margin, margin, margin)
    painter.fillRect(page, QColor(scene.theme.paper))
    if scene.main_plot:
        paint_main_plot(painter, scene.main_plot, scene, view)
    else:
        if scene.basemap:
            scene.basemap.paint(painter, view, margin, scene.theme)
        paint_layers(painter, scene, view, margin, abandoned)


def paint_layers(
    painter: QPainter,
    scene: Scene,
    view: View,
    margin: float = 0,
    abandoned: Callable[[], bool] = lambda: False,
) -> None:
    """Paint the graph over whatever is on the page."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    sizes = node_radius(scene, view), edge_width(scene, view)
    sheet = Sheet(painter, scene, view, margin + 20, *sizes, abandoned)
    lettering = Lettering(painter, scene, view, sheet.page)
    layers, roles = _GraphPainter(sheet, lettering), RolePainter(sheet, lettering)
    for layer, paint in (
        (Layer.AREAS, layers.areas),
        (Layer.HEAT, lambda: heat.paint_heat(sheet)),
        (Layer.RULES, lambda: rules.paint_behind(sheet)),
        (Layer.MARKS, roles.behind),
        (None, layers.edges),
        (Layer.POINT, lambda: shares.paint_shades(sheet)),
        (None, layers.arrows),
        (Layer.INCIDENTS, layers.incidents),
        (Layer.MARKS, roles.over),
        (None, layers.nodes),
        (Layer.MARKS, roles.on_nodes),
        (Layer.RULES, lambda: rules.paint_over(sheet)),
        (Layer.NUMBERS, layers.numbers),
        (Layer.LABELS, lambda: lettering.label_nodes(sheet.visible, roles.reaches(sheet.visible))),
        (Layer.EDGE_WEIGHTS, lettering.weigh_edges),
    ):
        if (layer is None or scene.shows(layer)) and not abandoned():
            paint()
    painter.restore()


class _GraphPainter:
    """One method per layer."""

    def __init__(self, sheet: Sheet, lettering: Lettering) -> None:
        self._sheet, self._lettering = sheet, lettering
        self._painter, self._scene, self._view = sheet.painter, sheet.scene, sheet.view

    def areas(self) -> None:
        scene, sheet = self._scene, self._sheet
        if scene.graph.areas:
            paint_polygons(self._painter, scene, self._view, sheet.margin, sheet.abandoned)
            return
        assert scene.classes
        assert scene.shapes.cells
        rings: defaultdict[int, list[QPainterPath]] = defaultdict(list)
        for index, ring in scene.shapes.cells.outlines(scene.classes.node_class):
            rings[index].append(arrayToQPath(*self._view.to_page(ring).T, finiteCheck=False))
        strength = 0.07 if scene.shows(Layer.HEAT) else 0.22  # two strong tints make mud
        for index, paths in rings.items():
            area = QPainterPath()
            for path in paths:
                area.addPath(path)
            self._painter.fillPath(area, marks.tinted(scene.class_colour(index), strength))
        # Tunnels and bridges leave scraps of land, which an outline would only draw the eye to.
        for paths in rings.values():
            outline = max(paths, key=lambda path: path.boundingRect().width())
            self._painter.strokePath(outline, marks.round_pen(scene.theme.paper, 1.0))

    def edges(self) -> None:
        """Draw an edge in the colour of the class that both its ends are wholly in."""
        scene, sheet, edges = self._scene, self._sheet, self._sheet.segments.edges
        width = sheet.affordable(sheet.line)
        node_class = scene.classes.node_class if scene.classes else None
        rest = marks.round_pen(scene.theme.edge, width * 0.75)
        if scene.point:
            node_class = shares.whole_classes(scene.point)
        if scene.point or (scene.drawing and not scene.classes):  # they are mere background
            rest.setColor(marks.blended(scene.theme.edge, scene.theme.paper, 0.6))
        if scene.cut:
            self._cut_edges(scene.cut)
            return
        if node_class is None or scene.slots is None:
            sheet.stroke_segments(np.ones(len(edges), bool), rest)
            return
        first, second = node_class[scene.graph.edges[edges].T]
        is_inside = (first == second) & (first >= 0) if scene.point else first == second
        slot = np.where(is_inside, scene.slots[first], -1)
        if scene.shows(Layer.CROSSINGS):
            rest = crossing_pen(scene, self._view)
        if not sheet.affordable(1, int(np.count_nonzero(slot < 0))):
            rest = marks.round_pen(marks.tinted(scene.theme.edge, 0.5), 0)
        pens = [marks.round_pen(colour, width) for colour in scene.theme.classes]
        for index, pen in (*enumerate(pens), (-1, rest)):
            sheet.stroke_segments(slot == index, pen)

    def _cut_edges(self, cut: Drawing) -> None:
        scene, sheet = self._scene, self._sheet
        first, second = cut.node_class[scene.graph.edges.T]
        is_bold = (
            (first != second) & (np.minimum(first, second) >= 0) & scene.shows(Layer.CROSSINGS)
        )
        sheet.stroke_signed(~is_bold, quiet_pen(scene, self._view))
        sheet.stroke_signed(is_bold, crossing_pen(scene, self._view))

    def incidents(self) -> None:
        assert self._scene.dataset.incidents
        page = self._view.to_page(self._scene.dataset.incidents.points)
        size = float(np.clip(1.1 * np.sqrt(self._sheet.room), 2.2, 5.0))
        self._sheet.dots(page, incident_colour(self._scene), size)

    def nodes(self) -> None:
        scene, painter, sheet = self._scene, self._painter, self._sheet
        if scene.point and not (scene.point.pies is None and scene.point.node_fill is None):
            shares.paint_pies(sheet)
            return
        if not sheet.radius or len(sheet.visible) > _MOST_NODES:
            if scene.cut and scene.shows(Layer.NODES) and not shows_polygons(scene):
                self._side_dots(scene.cut)
            return
        # Around small nodes a rim would read as a gap in the edges.
        is_roomy, classes = sheet.radius > 8, scene.classes
        rim = marks.round_pen(marks.tinted(scene.theme.paper, float(is_roomy)), 1.0)
        painter.setBrush(QColor(scene.theme.muted))
        radii = sheet.radii[sheet.visible].tolist()
        for node, radius in zip(sheet.visible.tolist(), radii, strict=True):
            if classes:
                painter.setBrush(QColor(scene.class_colour(classes.node_class[node])))
            painter.setPen(rim)
            painter.drawEllipse(QPointF(*sheet.page[node]), radius, radius)
            if classes and classes.class_symbols and radius >= _SMALLEST_SYMBOL:
                paint_symbol(
                    painter, scene, classes.node_class[node], QPointF(*sheet.page[node]), radius
                )

    def _side_dots(self, cut: Drawing) -> None:
        """Stand in for the nodes, since nothing else in a cut tells its sides."""
        sheet = self._sheet
        size = float(np.clip(0.7 * sheet.room, 2.0, 6.0))
        for index in range(cut.class_count):
            sheet.dots(sheet.page[cut.node_class == index], self._scene.class_colour(index), size)

    def arrows(self) -> None:
        if self._scene.graph.directed:
            arcs = arcs_of(self._scene.graph)
            self._sheet.arrowheads(
                arcs.edges, arcs.backward, _ARROW_LENGTH, self._scene.theme.muted
            )

    def numbers(self) -> None:
        scene, view, sheet = self._scene, self._view, self._sheet
        if scene.shows(Layer.LABELS) and self._lettering.has_room and not scene.graph.areas:
            badges, grazed = place_tags(scene, view, sheet.page, sheet.radii), 0
        else:
            badges, grazed = place_numbers(scene, view, sheet.page), 4
        for index, text, box in badges:
            self._lettering.reserve(box.adjusted(grazed, grazed, -grazed, -grazed))
            colour = scene.class_colour(index)
            marks.paint_badge(self._painter, box, text, colour, scene.theme.paper)
