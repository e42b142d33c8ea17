"""Paints the marks that give nodes and edges a role.

Classes fill nodes, so roles go around them. Each tone has a shape as well as a colour.
"""

import math
from collections import Counter
from functools import reduce

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.solving.marks import Arrows, Chords, Face, Group, Highlight, Strokes, Tone
from cutscope.gui.scene import marks
from cutscope.gui.scene.labels import Lettering
from cutscope.gui.scene.sheet import Sheet
from cutscope.gui.theme import Theme

FACE_TINT, _GLOW_TINT, _VEIL = 0.17, 0.4, 0.72
_MOST_RINGS, _MOST_BADGES = 300, 80
_RING_GAP, _BADGE_HEIGHT, _WIDEST_BADGE = 4.0, 16, 90
_ARROW_WIDTHS = 6
_SAMPLE = 40


def tone_colour(theme: Theme, tone: Tone) -> str:
    """Return the colour of a role."""
    return theme.edge if tone is Tone.FADED else theme.roles[list(Tone).index(tone)]


def group_colour(theme: Theme, tone: Tone) -> QColor:
    """Return the quiet tint of a group. The second tone is ink, of which less is needed."""
    return marks.blended(
        tone_colour(theme, tone), theme.paper, 0.1 if tone is Tone.SECOND else 0.16
    )


def paint_ring(painter: QPainter, centre: QPointF, radius: float, tone: Tone, theme: Theme) -> None:
    """Frame a node in a tone's shape: a circle, a square, a diamond, or dots for a faded one."""
    ring = QPainterPath()
    if tone is Tone.SECOND:
        corner = QPointF(radius, radius)
        ring.addRoundedRect(QRectF(centre - corner, centre + corner), radius / 4, radius / 4)
    elif tone is Tone.THIRD:
        steps = ((1, 0), (0, 1), (-1, 0), (0, -1), (1, 0))
        ring.addPolygon(QPolygonF([centre + QPointF(*step) * (1.3 * radius) for step in steps]))
    else:
        ring.addEllipse(centre, radius, radius)
    width = 3.0 if radius > 9 else 2.0
    pen = marks.round_pen(tone_colour(theme, tone), width)
    if tone is Tone.FADED:
        pen.setWidthF(1.4)
        pen.setDashPattern([0.6, 2.4])
    else:
        painter.strokePath(ring, marks.round_pen(theme.paper, width + 2))
    painter.strokePath(ring, pen)


def chord_pen(theme: Theme, tone: Tone, width: float = 3.0) -> QPen:
    """Return the pen of a line that is no edge."""
    pen = marks.round_pen(tone_colour(theme, tone), width)
    pen.setDashPattern([2.2, 1.8])
    return pen


def stroke_pen(theme: Theme, strokes: Strokes, width: float) -> QPen:
    """Return the pen of some strokes."""
    pen = marks.round_pen(tone_colour(theme, strokes.tone), width)
    return marks.dashed(pen) if strokes.is_dashed else pen


class RolePainter:
    """Paints a scene's marks in three goes: ``behind`` the edges, ``over`` them, and on nodes."""

    def __init__(self, sheet: Sheet, lettering: Lettering) -> None:
        self._sheet, self._lettering = sheet, lettering
        self._painter, self._theme = sheet.painter, sheet.scene.theme
        self._marks = sheet.scene.shown_marks
        point = sheet.scene.point
        self._has_shades = point is not None and point.edge_shade is not None
        # In a tangle, a glow behind an edge would be lost under the others.
        self._glows = self._has_shades and not sheet.scene.shapes.is_tangled
        self._rings: Counter[int] = Counter()

    def behind(self) -> None:
        """Paint groups, faces, and the glow of edges whose own shade has to stay readable."""
        sheet = self._sheet
        for mark in self._marks:
            if isinstance(mark, Group):
                colour = group_colour(self._theme, mark.tone)
                size = 2 * sheet.radius + float(np.clip(0.25 * sheet.room, 7, 18))
                sheet.stroke_edges(sheet.edges_among(mark.nodes), marks.round_pen(colour, size))
                sheet.dots(sheet.page[mark.nodes], colour, size)
        for mark in self._marks:
            if isinstance(mark, Face) and len(mark.nodes) > 2:
                self._face(mark)
            elif isinstance(mark, Highlight) and mark.edges is not None and self._glows:
                glow = marks.round_pen(self._tint(mark.tone, _GLOW_TINT), 3 * sheet.line + 4)
                sheet.stroke_edges(mark.edges, glow)

    def over(self) -> None:
        """Paint strokes, highlighted edges, arrows and chords."""
        arrows = [mark for mark in self._marks if isinstance(mark, Arrows)]
        for mark in sorted(self._marks, key=lambda mark: not isinstance(mark, Strokes)):
            if isinstance(mark, Strokes):
                self._strokes(mark)
            elif isinstance(mark, Arrows):
                self._arrows(mark)
            elif isinstance(mark, Chords):
                for ends in mark.pairs[:_MOST_RINGS]:
                    chord = self._chord(ends)
                    self._painter.strokePath(chord, marks.round_pen(self._theme.paper, 5))
                    self._painter.strokePath(chord, chord_pen(self._theme, mark.tone))
            elif isinstance(mark, Highlight) and mark.edges is not None and not self._glows:
                # The edges of a cut are bold already, and a mark on them only adds its colour.
                width = self._sheet.line if self._sheet.scene.cut else 1.5 * self._sheet.line + 0.6
                pen = marks.round_pen(tone_colour(self._theme, mark.tone), width + 0.4)
                edges = reduce(np.setdiff1d, (known.edges for known in arrows), mark.edges)
                self._sheet.stroke_signed(edges, self._veil() if _is_faded(mark) else pen)

    def on_nodes(self) -> None:
        """Veil what is faded, ring what is highlighted, and hang the badges on the rings."""
        sheet = self._sheet
        lit = [
            (m, m.nodes) for m in self._marks if isinstance(m, Highlight) and m.nodes is not None
        ]
        for mark, nodes in sorted(lit, key=lambda pair: not _is_faded(pair[0])):
            seen = np.unique(nodes[sheet.in_sight(nodes)])
            if _is_faded(mark):
                if not sheet.radius:
                    sheet.stroke_edges(sheet.edges_among(nodes), self._veil())
                size = max(2 * sheet.radius + 1, 8)
                sheet.dots(sheet.page[seen], marks.tinted(self._theme.paper, _VEIL), size)
            if len(seen) <= _MOST_RINGS:
                for node in seen.tolist():
                    self._rings[node] += 1
                    centre = QPointF(*sheet.page[node])
                    paint_ring(self._painter, centre, self._reach(node), mark.tone, self._theme)
                if not (sheet.radius or sheet.scene.point or _is_faded(mark)):  # no node to frame
                    sheet.dots(sheet.page[seen], tone_colour(self._theme, mark.tone), 7)
            elif not _is_faded(mark):
                sheet.dots(sheet.page[seen], tone_colour(self._theme, mark.tone), 5)
        for mark, nodes in () if sheet.scene.is_miniature else lit:
            places = np.flatnonzero(sheet.in_sight(nodes[: len(mark.badges)]))
            for place in places.tolist() if len(places) <= _MOST_BADGES else ():
                self._badge(int(nodes[place]), mark.badges[place], mark.tone)

    def reaches(self, nodes: Array) -> Floats:
        """Return how far some nodes reach, with their rings."""
        reaches = self._sheet.radii.copy()
        for node in self._rings:
            reaches[node] = 1.2 * self._reach(node) + 2  # clear of a square's corner
        return reaches[nodes]

    def _tint(self, tone: Tone, strength: float) -> QColor:
        """Mix with the paper: translucent strokes would darken where they overlap."""
        return marks.blended(tone_colour(self._theme, tone), self._theme.paper, strength)

    def _veil(self) -> QPen:
        return marks.round_pen(marks.tinted(self._theme.paper, _VEIL), self._sheet.line + 1.5)

    def _reach(self, node: int) -> float:
        return max(float(self._sheet.radii[node]), 3.5) + _RING_GAP * max(self._rings[node], 1)

    def _badge(self, node: int, text: str, tone: Tone) -> None:
        """Put a badge at the first free corner of its node. The upper right is the label's."""
        text = marks.elided(marks.page_font(10, bold=True), text, _WIDEST_BADGE)
        x, y = self._sheet.page[node]
        reach = 0.75 * self._reach(node) + 4
        for right, down in ((1, 1), (-1, 1), (-1, -1)) if text else ():
            box = marks.badge_box(QPointF(), text, _BADGE_HEIGHT)
            across = reach + (box.width() - box.height()) / 2
            box.moveCenter(QPointF(x + right * across, y + down * reach))
            if self._lettering.reserve(box.adjusted(1, 1, -1, -1)):
                colour = tone_colour(self._theme, tone)
                marks.paint_badge(self._painter, box, text, colour, self._theme.paper)
                return

    def _face(self, face: Face) -> None:
        """Shade a face. Its outline also tells where it is when the drawing has crossings."""
        sheet, colour = self._sheet, tone_colour(self._theme, face.tone)
        walk = _path_through(self._course(face.nodes))
        area = QPainterPath(walk)
        others = np.setdiff1d(np.arange(len(sheet.page)), face.nodes)
        others = sheet.page[others[:: len(others) // _SAMPLE + 1]].tolist()
        if 2 * sum(walk.contains(QPointF(*place)) for place in others) > len(others):
            rim = sheet.radius + 16  # the walk encloses the graph, so the face is what is outside
            area.addRoundedRect(walk.boundingRect().adjusted(-rim, -rim, rim, rim), rim, rim)
        self._painter.fillPath(area, marks.tinted(colour, FACE_TINT))
        outline = marks.round_pen(self._tint(face.tone, _GLOW_TINT), sheet.line + 3)
        self._painter.strokePath(walk, outline)

    def _course(self, nodes: Array) -> Floats:
        """Return the page points of a closed walk, along the streets that it takes."""
        graph, sheet = self._sheet.scene.graph, self._sheet
        if graph.geometry is None:
            return sheet.page.take(np.append(nodes, nodes[0]), axis=0)
        streets = {frozenset(graph.edges[edge].tolist()): edge for edge in sheet.edges_among(nodes)}
        (starts, points), pieces = graph.geometry, []
        for tail, head in zip(nodes.tolist(), np.roll(nodes, -1).tolist(), strict=True):
            if (edge := streets.get(frozenset((tail, head)))) is None:
                pieces.append(sheet.page[[tail, head]])
            else:
                course = sheet.view.to_page(points[starts[edge] : starts[edge + 1]])
                pieces.append(course if graph.edges[edge, 0] == tail else course[::-1])
        return np.concatenate(pieces)

    def _chord(self, ends: Array) -> QPainterPath:
        """Return a straight line, or an outward bow where that would seem to join other nodes."""
        sheet = self._sheet
        places = sheet.page @ np.array([1, 1j])
        tail, head = places[ends]
        middle, span = (tail + head) / 2, head - tail
        if sheet.radius and span:
            seen = (places[sheet.visible] - tail) / span
            is_passed = (abs(seen.real - 0.5) < 0.49) & (abs(seen.imag * span) < sheet.radius)
            if is_passed.any():
                side = 1j * span / abs(span)
                outward = math.copysign(1, ((middle - places.mean()) / side).real)
                middle += outward * side * min(0.35 * abs(span), 0.9 * sheet.room)
        path = QPainterPath(QPointF(tail.real, tail.imag))
        path.quadTo(middle.real, middle.imag, head.real, head.imag)
        return path

    def _strokes(self, strokes: Strokes) -> None:
        widths = np.ones(len(strokes.edges)) if strokes.widths is None else strokes.widths
        levels = np.rint(_ARROW_WIDTHS * widths.clip(0, 1))
        for level in np.unique(levels).tolist():
            width = self._sheet.line * (0.4 + 1.6 * level / _ARROW_WIDTHS)
            self._sheet.stroke_edges(
                strokes.edges[levels == level], stroke_pen(self._theme, strokes, width)
            )

    def _arrows(self, arrows: Arrows) -> None:
        sheet, amounts = self._sheet, np.abs(arrows.amounts)
        levels = np.ceil(_ARROW_WIDTHS * amounts / (amounts.max(initial=0.0) or 1.0))
        colours = self._arrow_colours(arrows)
        for level, colour in sorted(set(zip(levels.tolist(), colours.tolist(), strict=True))):
            chosen = (levels == level) & (colours == colour)
            width = sheet.line * (0.6 + 2.2 * level / _ARROW_WIDTHS)
            edges, backward = arrows.edges[chosen], arrows.backward[chosen].astype(bool)
            if not self._has_shades:  # whose dashes a shaft would hide
                sheet.stroke_edges(edges, marks.round_pen(colour, width))
            along = 0.66 if sheet.scene.graph.geometry is None else 0.5
            sheet.arrowheads(
                edges, backward, min(9 + 2.4 * width, 0.5 * sheet.room + 6), colour, along
            )

    def _arrow_colours(self, arrows: Arrows) -> Array:
        """Give an arrow the colour that its edge would have had: of a role, or of a class."""
        scene = self._sheet.scene
        colours = np.full(
            len(arrows.edges), self._theme.accent if self._has_shades else self._theme.muted
        )
        if scene.classes and scene.slots is not None:
            node_class = scene.classes.node_class[scene.graph.edges[arrows.edges, 0]]
            colours = np.array(self._theme.classes)[scene.slots[node_class]]
        for mark in self._marks:
            if isinstance(mark, Highlight) and mark.edges is not None:
                colours[np.isin(arrows.edges, mark.edges)] = tone_colour(self._theme, mark.tone)
        return colours


def _is_faded(mark: Highlight) -> bool:
    return mark.tone is Tone.FADED


def _path_through(points: Floats) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon(QPolygonF([QPointF(x, y) for x, y in points.tolist()]))
    path.setFillRule(Qt.FillRule.OddEvenFill)
    return path
