"""The lines of the legend: a symbol and a name for each kind of mark in the picture."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from cutscope.engine.solving.marks import Arrows, Chords, Face, Group, Mark, Strokes, Tone
from cutscope.gui.scene import heat, marks, roles, rules
from cutscope.gui.scene.painter import (
    crossing_pen,
    incident_colour,
    node_radius,
    paint_symbol,
    quiet_pen,
    shows_polygons,
)
from cutscope.gui.scene.polygons import shade_colour
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.shares import TOLERANCE, is_fractional, paint_pie, shade_pen
from cutscope.gui.scene.sheet import dashes_signs
from cutscope.gui.scene.view import View
from cutscope.gui.theme import Theme

_MOST_MARKS = 8

#: Paints a legend entry's symbol about a point.
_Symbol = Callable[[QPainter, QPointF], None]
_Entry = tuple[_Symbol, str]


def _line(pen: QPen, painter: QPainter, centre: QPointF) -> None:
    painter.setPen(pen)
    painter.drawLine(centre - QPointF(8, 0), centre + QPointF(8, 0))


def _dots(colour: QColor, radii: tuple[float, ...], painter: QPainter, centre: QPointF) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for place, radius in enumerate(radii):
        painter.drawEllipse(centre + QPointF(10 * place - 5 * (len(radii) - 1), 0), radius, radius)


def _mark_symbol(mark: Mark, theme: Theme, painter: QPainter, centre: QPointF) -> None:
    box = QRectF(centre.x() - 9, centre.y() - 6, 18, 12)
    if isinstance(mark, Arrows):
        _line(marks.round_pen(theme.muted, 2), painter, centre - QPointF(1, 0))
        painter.setBrush(QColor(theme.muted))
        painter.drawPolygon(QPolygonF([centre + QPointF(*to) for to in ((8, 0), (2, 3), (2, -3))]))
        return
    colour = roles.tone_colour(theme, mark.tone)
    if isinstance(mark, Group):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(roles.group_colour(theme, mark.tone))
        painter.drawRoundedRect(box, 6, 6)
    elif isinstance(mark, Face):
        painter.setPen(marks.round_pen(marks.tinted(colour, 0.4), 2))
        painter.setBrush(marks.tinted(colour, roles.FACE_TINT))
        painter.drawRect(box)
    elif isinstance(mark, Strokes):
        _line(roles.stroke_pen(theme, mark, 2.5), painter, centre)
    elif isinstance(mark, Chords):
        _line(roles.chord_pen(theme, mark.tone, 2), painter, centre)
    elif mark.nodes is not None and len(mark.nodes):
        roles.paint_ring(painter, centre, 5 if mark.tone is Tone.THIRD else 6, mark.tone, theme)
    else:
        _line(marks.round_pen(colour, 4), painter, centre)


def _is_empty(mark: Mark) -> bool:
    parts = (getattr(mark, name, None) for name in ("nodes", "edges", "pairs"))
    return not any(part is not None and len(part) for part in parts)


def _point_entries(scene: Scene) -> Iterator[_Entry]:
    def pie(slices: list[tuple[float, str]], painter: QPainter, centre: QPointF) -> None:
        paint_pie(painter, centre, 7, slices, scene.theme)

    point = scene.point
    if point and point.pies is not None:
        colours = map(scene.class_colour, range(min(point.pies.shape[1], 2)))
        yield partial(pie, list(zip((0.65, 0.35), colours, strict=False))), "A node's shares"
    elif point and point.node_fill is not None:
        if point.is_cut and not is_fractional(point.node_fill):
            yield partial(pie, []), "One side"
            yield partial(pie, [(1, scene.theme.accent)]), "The other side"
        else:
            name = "Leaning to a side" if point.is_cut else "How far a node is chosen"
            yield partial(pie, [(0.65, scene.theme.accent)]), name
    if point and point.edge_shade is not None:
        is_whole_cut = point.is_cut and not is_fractional(point.edge_shade)
        name = "Cut edge" if is_whole_cut and point.node_fill is not None else "Edge at 1"
        # In a fractional cut that pen is pale, and edges at 0 would be taken for it.
        if is_whole_cut or not point.is_cut or (point.edge_shade > 1 - TOLERANCE).any():
            yield partial(_line, shade_pen(scene.theme, point, 1, 2)), name
        if not is_whole_cut:
            yield partial(_line, shade_pen(scene.theme, point, 0.5, 2)), "Fractional edge"


def _class_entries(scene: Scene) -> Iterator[_Entry]:
    def disc(index: int, painter: QPainter, centre: QPointF) -> None:
        _dots(QColor(scene.class_colour(index)), (7,), painter, centre)
        paint_symbol(painter, scene, index, centre, 7)

    for index, name in enumerate(scene.classes.class_names if scene.classes else ()):
        yield partial(disc, index), name


def _graph_entries(scene: Scene, view: View) -> Iterator[_Entry]:
    def shades(painter: QPainter, centre: QPointF) -> None:
        for step in range(3):
            box = QRectF(centre.x() - 9 + 6 * step, centre.y() - 5, 6, 10)
            painter.fillRect(box, shade_colour(scene, step / 2))

    if scene.classes and scene.shows(Layer.CROSSINGS):
        yield partial(_line, crossing_pen(scene, view)), scene.classes.crossing_name
    if dashes_signs(scene, view) and (scene.graph.edge_weights < 0).any():
        yield partial(_line, marks.dashed(quiet_pen(scene, view))), "Negative weight"
    if scene.dataset.incidents and scene.shows(Layer.INCIDENTS):
        name = "Made-up incident" if scene.dataset.incidents.made_up else "Incident"
        yield partial(_dots, incident_colour(scene), (2.5,)), name
    if scene.shows(Layer.HEAT):
        yield partial(heat.paint_symbol, scene.theme), "Few to many incidents"
    yield from rules.legend_entries(scene)
    weights = scene.graph.node_weights
    if len(weights) and weights.min() < weights.max():
        name = marks.printable(scene.graph.weight_name)[:60]
        if not shows_polygons(scene) and node_radius(scene, view):
            yield partial(_dots, QColor(scene.theme.muted), (2.5, 5.5)), f"Size: {name}"
        elif shows_polygons(scene) and not scene.classes and not scene.point:
            yield shades, f"Shade: {name}"


def entries(scene: Scene, view: View) -> list[_Entry]:
    """Return the symbols and texts. Those of the marks, which change most often, come last."""
    named = {mark.name: mark for mark in scene.shown_marks if mark.name and not _is_empty(mark)}
    of_marks = [
        (partial(_mark_symbol, mark, scene.theme), marks.printable(name)[:80])
        for name, mark in named.items()
    ]
    of_nodes = [*_class_entries(scene), *_point_entries(scene)]
    return [*of_nodes, *_graph_entries(scene, view), *of_marks[:_MOST_MARKS]]
