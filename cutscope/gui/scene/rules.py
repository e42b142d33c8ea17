"""Paints a planner's rules: stations, pins, locked districts and areas that stay together."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QPainter, QPolygonF

from cutscope.engine.arrays import Floats
from cutscope.engine.errors import InputError
from cutscope.engine.graph.districts import Rules, district_name
from cutscope.gui.scene import marks
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.sheet import Sheet
from cutscope.gui.theme import Theme

_HATCH_PITCH = 9
_HOUSE = ((0, -13), (11, -3), (8, -3), (8, 9), (-8, 9), (-8, -3), (-11, -3))


def shown(scene: Scene) -> Rules:
    """Return the rules to draw. Columns that hold none are for the solver to complain of."""
    if scene.shows(Layer.RULES):
        try:
            return Rules.of(scene.graph)
        except InputError:
            pass
    return Rules(*[np.zeros(scene.graph.node_count, np.int32)] * 4)


def _colour(scene: Scene, district: int) -> str:
    classes = scene.classes
    is_drawn = classes and classes.is_plan and district <= classes.class_count
    return scene.class_colour(district - 1) if is_drawn else scene.theme.accent


def _band_colour(theme: Theme) -> QColor:
    return marks.blended(theme.roles[2], theme.paper, 0.3)


def _hatch(painter: QPainter, rings: list[Floats], theme: Theme, pitch: int, reach: float) -> None:
    """Fill closed rings with the lines x + y = c, for c up to ``reach``.

    The lines are cut here, since neither patterns nor clipping survive in every vector format.
    """
    tails, heads = (np.concatenate([ring[part] for ring in rings]) for part in np.s_[:-1, 1:])
    start, end = tails.sum(axis=1) / pitch, heads.sum(axis=1) / pitch
    first, stop = np.ceil(np.clip(np.sort([start, end], axis=0), -reach / pitch, reach / pitch))
    counts = (stop - first).astype(int)
    side = np.repeat(np.arange(len(counts)), counts)
    line = first[side] + np.arange(len(side)) - np.repeat(np.cumsum(counts) - counts, counts)
    shares = (line - start[side]) / (end - start)[side]
    crossings = tails[side] + shares[:, None] * (heads - tails)[side]
    ordered = crossings[np.lexsort((crossings[:, 0], line))]
    painter.setPen(marks.round_pen(marks.tinted(theme.ink, 0.3), 1))
    painter.drawLines([QLineF(*ends) for ends in ordered.reshape(-1, 4).tolist()])


def _locked_rings(scene: Scene, rules: Rules) -> list[Floats]:
    areas, cells = scene.graph.areas, scene.shapes.cells
    if areas is None:
        outlines = cells.outlines(np.where(rules.lock > 0, 0, -1)) if cells else ()
        return [np.concatenate([ring, ring[:1]]) for _, ring in outlines]
    rings = np.flatnonzero(np.repeat(rules.lock > 0, np.diff(areas.first_rings))).tolist()
    return [areas.points[areas.starts[ring] : areas.starts[ring + 1]] for ring in rings]


def paint_behind(sheet: Sheet) -> None:
    """Hatch what is locked, and put a band under each area that stays together."""
    rules, theme, view = shown(sheet.scene), sheet.scene.theme, sheet.view
    if rules.lock.any():
        reach = view.width + view.height + 2 * sheet.margin
        if rings := [view.to_page(ring) for ring in _locked_rings(sheet.scene, rules)]:
            _hatch(sheet.painter, rings, theme, _HATCH_PITCH, reach)
        else:
            sheet.dots(sheet.page[rules.lock > 0], theme.border, 2 * sheet.radius + 10)
    if rules.together.any():
        first, second = rules.together[sheet.scene.graph.edges.T]
        width = max(sheet.line + 7, 2 * sheet.radius + 6)
        pen = marks.round_pen(_band_colour(theme), width)
        sheet.stroke_edges((first == second) & (first > 0), pen)
        sheet.dots(sheet.page[rules.together > 0], _band_colour(theme), width + 3)


def paint_over(sheet: Sheet) -> None:
    """Put a dot on each pinned node, and a house on each station."""
    scene, rules = sheet.scene, shown(sheet.scene)
    size = float(np.clip(0.45 * sheet.room, 5, 9))
    for district in np.unique(rules.pin[rules.pin > 0]).tolist():
        places = sheet.page[rules.pin == district]
        sheet.dots(places, scene.theme.ink, size + 3)
        sheet.dots(places, _colour(scene, district), size)
    for node in np.flatnonzero(rules.station).tolist():
        district, centre = int(rules.station[node]), QPointF(*sheet.page[node])
        _paint_house(scene.theme, _colour(scene, district), 1, sheet.painter, centre)
        box = marks.badge_box(centre + QPointF(0, 1), str(district), 13)
        marks.paint_badge(sheet.painter, box, str(district), _colour(scene, district), None, 0.85)


def _paint_house(theme: Theme, colour: str, size: float, painter: QPainter, at: QPointF) -> None:
    outline = QPolygonF([at + QPointF(*corner) * size for corner in _HOUSE])
    painter.setBrush(QColor(colour))
    for ink, width in ((theme.paper, 5 * size), (theme.ink, 1.5 * size)):
        painter.setPen(marks.round_pen(ink, width))
        painter.drawPolygon(outline)


def legend_entries(scene: Scene) -> Iterator[tuple[Callable[[QPainter, QPointF], None], str]]:
    """Yield a symbol and a name for each kind of rule in the picture."""
    rules, theme = shown(scene), scene.theme

    def pin(painter: QPainter, centre: QPointF) -> None:
        painter.setPen(marks.round_pen(theme.ink, 1.5))
        painter.setBrush(QColor(theme.edge))
        painter.drawEllipse(centre, 4, 4)

    def lock(painter: QPainter, centre: QPointF) -> None:
        corners = np.array([(-9, -6), (9, -6), (9, 6), (-9, 6), (-9, -6)])
        _hatch(painter, [corners + np.array([centre.x(), centre.y()])], theme, 4, np.inf)

    def band(painter: QPainter, centre: QPointF) -> None:
        painter.setPen(marks.round_pen(_band_colour(theme), 9))
        painter.drawLine(centre - QPointF(5, 0), centre + QPointF(5, 0))

    for numbers, symbol, name in (
        (rules.station, partial(_paint_house, theme, theme.edge, 0.65), "Station"),
        (rules.pin, pin, "Pinned"),
        (rules.lock, lock, "Locked"),
        (rules.together, band, "Kept together"),
    ):
        if numbers.any():
            yield symbol, name


def describe(scene: Scene, node: int) -> Iterator[str]:
    """Say which rules hold a node."""
    rules = shown(scene)
    for numbers, words in (
        (rules.station, "Station of"),
        (rules.pin, "Pinned to"),
        (rules.lock, "Locked in"),
    ):
        if numbers[node]:
            yield f"{words} {district_name(scene.graph, int(numbers[node]))}"
    if group := rules.together[node]:
        yield f"Kept together with {int((rules.together == group).sum()) - 1:,} more"
