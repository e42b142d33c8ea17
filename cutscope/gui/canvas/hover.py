"""Says what the node under the pointer is."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.marks import Arrows, Group, Highlight, number_text
from cutscope.gui.scene import marks, rules
from cutscope.gui.scene.overlays import paint_plate
from cutscope.gui.scene.painter import node_radius
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.shares import TOLERANCE
from cutscope.gui.scene.view import View

_LINE_HEIGHT = 17
_PADDING = 8
_MOST_DETAILS = 10


def describe_node(scene: Scene, node: int) -> list[str]:
    """Return the lines of a node's card."""
    graph = scene.graph
    lines = [f"Node {graph.ids[node]}"]
    if graph.label(node) != graph.ids[node]:
        lines.insert(0, graph.label(node))
    lines.append(f"{marks.capitalised(graph.weight_name)}: {number_text(graph.node_weights[node])}")
    if scene.drawing and scene.drawing.node_class[node] >= 0:
        name = scene.class_name(scene.drawing.node_class[node])
        lines.append(f"In the best solution: {name}" if scene.point else name)
    details = [*_shares(scene, node), *_roles(scene, node), *rules.describe(scene, node)]
    return lines + details[:_MOST_DETAILS] + ["…"] * (len(details) > _MOST_DETAILS)


def _shares(scene: Scene, node: int) -> Iterator[str]:
    point, graph = scene.point, scene.graph
    if point is None:
        return
    if point.pies is not None:
        for index in np.flatnonzero(point.pies[node] > TOLERANCE).tolist():
            share = rounded_text(float(point.pies[node, index]))
            yield f"Share in {point.class_name.lower()} {index + 1}: {share}"
    if point.node_fill is not None:
        yield f"Chosen: {rounded_text(float(point.node_fill[node]))}"
    if point.edge_shade is not None:
        chosen = np.flatnonzero(point.edge_shade > TOLERANCE)
        for place, side in np.argwhere(graph.edges[chosen] == node).tolist():
            edge = chosen[place]
            share = rounded_text(float(point.edge_shade[edge]))
            yield f"Edge to {graph.label(graph.edges[edge, 1 - side])}: {share}"


def _roles(scene: Scene, node: int) -> Iterator[str]:
    graph = scene.graph
    for mark in scene.shown_marks:
        if isinstance(mark, Arrows):
            for place, side in np.argwhere(graph.edges[mark.edges] == node).tolist():
                other = graph.label(graph.edges[mark.edges[place], 1 - side])
                way = "to" if side == mark.backward[place] else "from"
                yield f"{mark.name} {way} {other}: {rounded_text(float(mark.amounts[place]))}"
        elif isinstance(mark, Highlight | Group) and mark.nodes is not None and node in mark.nodes:
            yield mark.name


def paint_hover(painter: QPainter, scene: Scene, view: View, node: int) -> None:
    """Ring a node and paint its card. Painted text, unlike a tooltip, is never read as markup."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    centre = QPointF(*view.to_page(scene.shapes.positions[node]))
    radius = max(node_radius(scene, view), 3) + 2
    painter.setPen(marks.round_pen(scene.theme.ink, 2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(centre, radius, radius)

    texts = describe_node(scene, node)
    fonts = [marks.page_font(12, bold=row == 0) for row in range(len(texts))]
    texts = [marks.elided(font, text, 320) for font, text in zip(fonts, texts, strict=True)]
    width = max(map(marks.text_width, fonts, texts)) + 2 * _PADDING
    height = len(texts) * _LINE_HEIGHT + 1.5 * _PADDING
    left, top = centre.x() + radius + 6, centre.y() + radius
    if left + width > view.width:
        left = max(centre.x() - radius - 6 - width, 0)
    top = min(top, view.height - height - 2)
    paint_plate(painter, scene, QRectF(left, top, width, height), framed=True)
    for row, (font, text) in enumerate(zip(fonts, texts, strict=True)):
        painter.setFont(font)
        painter.drawText(QPointF(left + _PADDING, top + (row + 1) * _LINE_HEIGHT + 1), text)
