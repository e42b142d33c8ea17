"""Node labels and edge weights. Those that would overlap give way to more important ones."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.arcs import reverse_weights
from cutscope.engine.solving.marks import number_text
from cutscope.gui.scene import marks
from cutscope.gui.scene.long_edges import wrapping_edges
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.view import View

_MOST_TRIES = 1_200
_MOST_EDGE_WEIGHTS = 150
_SHORTEST_WEIGHED_EDGE = 36
#: With this many page units between nodes, there is room for a label beside each.
_ROOMY = 44
_SPACIOUS = 72
#: Bare ids say little, so they appear only at this spacing.
_ROOM_FOR_IDS = 32
_CROWDED_MARGIN = 9
_WIDEST = 200
_TILE = 64
_CORNERS = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1)])
#: An edge whose direction has a greater cosine with a corner's would run through its label.
_IN_THE_WAY = 0.88


class Lettering:
    """Writes text on one page, wherever there is none yet."""

    def __init__(self, painter: QPainter, scene: Scene, view: View, page: Floats) -> None:
        self._painter, self._scene, self._view, self._page = painter, scene, view, page
        self._font = marks.page_font(12 if scene.shapes.spacing * view.scale >= _SPACIOUS else 10)
        self._metrics = QFontMetricsF(self._font)
        self._taken: defaultdict[tuple[int, int], list[QRectF]] = defaultdict(list)

    def reserve(self, box: QRectF) -> bool:
        """Keep a box free of text, unless it overlaps one that is taken."""
        tiles = [
            (column, row)
            for column in range(int(box.left() // _TILE), int(box.right() // _TILE) + 1)
            for row in range(int(box.top() // _TILE), int(box.bottom() // _TILE) + 1)
        ]
        if any(box.intersects(other) for tile in tiles for other in self._taken[tile]):
            return False
        for tile in tiles:
            self._taken[tile].append(box)
        return True

    @property
    def has_room(self) -> bool:
        """Whether each node has room for a label beside it."""
        return self._scene.shapes.spacing * self._view.scale >= _ROOMY

    def label_nodes(self, nodes: Array, radii: Floats) -> None:
        """Label nodes, the heaviest and best connected first."""
        graph, room = self._scene.graph, self._scene.shapes.spacing * self._view.scale
        if graph.labels is None and room < _ROOM_FOR_IDS:
            return
        degrees = np.bincount(graph.edges.ravel(), minlength=graph.node_count)[nodes]
        margin = 0 if room >= _ROOMY else _CROWDED_MARGIN
        corners = self._free_corners()[nodes] if room >= _ROOMY else np.zeros(len(nodes), int)
        for place in np.lexsort((-degrees, -graph.node_weights[nodes]))[:_MOST_TRIES].tolist():
            text = marks.elided(self._font, graph.label(nodes[place]), _WIDEST)
            box, offset = self._box(text), 0.75 * radii[place]
            x, y = self._page[nodes[place]]
            if graph.areas is None:
                right, down = _CORNERS[corners[place]]
                across, up = offset + box.width() / 2, offset + box.height() / 2 - 1
                box.moveCenter(QPointF(x + right * across, y + down * up))
            else:
                box.moveCenter(QPointF(x, y - radii[place] - box.height() / 2))
            self._write(box, text, self._scene.theme.ink, margin, 0.6 * (graph.areas is None))

    def weigh_edges(self) -> None:
        """Write the weights on the edges, unless all are 1 or too many are in sight.

        Where opposite arcs differ, each weight stands towards its own arrowhead.
        """
        graph = self._scene.graph
        scene, back = self._scene, reverse_weights(graph)
        differs = ~np.isnan(back) & (back != graph.edge_weights)
        is_sign_told = scene.shows_signs or bool(scene.point and scene.point.is_cut)
        weights = np.append(graph.edge_weights, back[differs])
        if ((np.abs(weights) if is_sign_told else weights) == 1).all():
            return
        tails, heads = self._page[graph.edges.T]
        middles = (tails + heads) / 2
        seen = self._view.contains(middles)
        if scene.shapes.has_wraps:
            seen &= ~wrapping_edges(self._page, graph.edges)[0]
        if np.count_nonzero(seen) > _MOST_EDGE_WEIGHTS / (6 if scene.shapes.is_tangled else 1):
            return
        seen &= np.hypot(*(tails - heads).T) >= _SHORTEST_WEIGHED_EDGE
        for edge in np.flatnonzero(seen).tolist():
            shift = differs[edge] * (heads[edge] - tails[edge]) / 4
            ways = (graph.edge_weights[edge], shift), (back[edge], -shift)
            for weight, offset in ways[: 1 + differs[edge]]:
                box = self._box(text := number_text(weight))
                box.moveCenter(QPointF(*middles[edge] + offset))
                self._write(box, text, self._scene.theme.muted, 0, ground=0.88)

    def _free_corners(self) -> Array:
        """Return the first corner of each node that no edge leaves by."""
        edges = self._scene.graph.edges
        edges = edges[self._view.contains(self._page, _WIDEST)[edges].any(axis=1)]
        tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
        spans = self._page[heads] - self._page[tails]
        is_near = spans @ _CORNERS.T > _IN_THE_WAY * 2**0.5 * np.hypot(*spans.T)[:, None]
        is_taken = np.zeros((len(self._page), len(_CORNERS)), bool)
        np.logical_or.at(is_taken, tails, is_near)
        corners: Array = is_taken.argmin(axis=1)
        return corners

    def _box(self, text: str) -> QRectF:
        return QRectF(0, 0, self._metrics.horizontalAdvance(text) + 4, self._metrics.height())

    def _write(self, box: QRectF, text: str, colour: str, margin: int, ground: float) -> None:
        """Write on paper that is as opaque as ``ground`` says."""
        if not text or not self.reserve(box.adjusted(-margin, -margin, margin, margin)):
            return
        painter = self._painter
        if ground:
            painter.fillRect(box, marks.tinted(self._scene.theme.paper, ground))
        painter.setFont(self._font)
        painter.setPen(QColor(colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
