"""Finds the nodes and edges at a point of the page, or inside an outline."""

import numpy as np
from PySide6.QtCore import QPointF

from cutscope.engine.arrays import Floats
from cutscope.engine.editing import courses, operations
from cutscope.engine.editing.steps import Rows
from cutscope.engine.maps.pointing import enclosed_by, nodes_inside
from cutscope.gui.scene.painter import node_radius
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.view import View

_NODE_REACH = 9
_EDGE_REACH = 6


def node_near(scene: Scene, view: View, point: QPointF, reach: float) -> int | None:
    """Return the nearest node within ``reach`` page units of a page point."""
    x, y = view.to_world(point.x(), point.y())
    positions, reach = scene.shapes.positions, reach / view.scale
    nodes = np.flatnonzero(np.abs(positions[:, 0] - x) <= reach)
    distances = np.hypot(*(positions[nodes] - (x, y)).T)
    return int(nodes[distances.argmin()]) if len(nodes) and distances.min() <= reach else None


def node_at(scene: Scene, view: View, point: QPointF) -> int | None:
    """Return the node that a click takes. Where nodes crowd, it leaves the edges some room."""
    reach = float(np.clip(0.3 * scene.shapes.spacing * view.scale, 4, _NODE_REACH))
    return node_near(scene, view, point, max(node_radius(scene, view), reach))


def edge_at(scene: Scene, view: View, point: QPointF) -> int | None:
    """Return the edge that a click takes."""
    graph, place = scene.graph, np.array(view.to_world(point.x(), point.y()))
    reach = _EDGE_REACH / view.scale
    if graph.geometry is None:
        lines = courses.straight(scene.shapes.positions.take(graph.edges, axis=0))
        starts, points = lines.starts, lines.items
    else:
        starts, points = graph.geometry
    is_near = np.ones(max(len(points) - 1, 0), dtype=bool)
    is_near[starts[1:-1] - 1] = False  # from the end of one edge to the start of the next
    for values, middle in zip(points.T, place, strict=True):
        for is_beyond in (values < middle - reach, values > middle + reach):
            is_near &= ~(is_beyond[:-1] & is_beyond[1:])
    segments = np.flatnonzero(is_near)
    offsets, spans = place - points[segments], points[segments + 1] - points[segments]
    shares = (offsets * spans).sum(axis=1) / np.maximum((spans * spans).sum(axis=1), 1e-300)
    distances = np.hypot(*(offsets - shares.clip(0, 1)[:, None] * spans).T)
    if not len(segments) or distances.min() > reach:
        return None
    return int(np.searchsorted(starts, segments[distances.argmin()], side="right") - 1)


def rows_at(scene: Scene, view: View, point: QPointF) -> Rows:
    """Return the node at a point, or else the edge, or nothing."""
    if (node := node_at(scene, view, point)) is not None:
        return Rows(nodes=np.array([node]))
    edge = edge_at(scene, view, point)
    return Rows() if edge is None else Rows(edges=np.array([edge]))


def rows_inside(scene: Scene, outline: Floats) -> Rows:
    """Return the nodes inside a polygon of world points, and the edges between them."""
    if len(outline) < 3:
        return Rows()
    nodes = nodes_inside(scene.graph, enclosed_by(outline))
    return Rows(nodes, operations.edges_between(scene.graph, nodes))
