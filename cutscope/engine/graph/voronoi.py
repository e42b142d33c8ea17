"""Sharing out the plane among nodes, by way of sites on their halves of the edges."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.graph.graph import EdgeGeometry, Graph

OUTSIDE = -1


@dataclass(frozen=True, eq=False)
class Cells:
    """A Voronoi diagram.

    Ridge r runs between the two ``corners[ridges[r]]``. ``sides[r]`` holds the node on its left
    and the one on its right, or `OUTSIDE`.
    """

    corners: Floats
    ridges: Indices
    sides: Indices

    def side_classes(self, node_class: Indices) -> Array:
        """Return the class on either side of each ridge, or `OUTSIDE`."""
        return np.append(node_class, OUTSIDE)[self.sides]

    def outlines(self, node_class: Indices) -> Iterator[tuple[int, Floats]]:
        """Yield each class with each ring of its outline; holes are rings too."""
        classes = self.side_classes(node_class)
        on_border = classes[:, 0] != classes[:, 1]
        ridges, classes = self.ridges[on_border], classes[on_border]
        # Three cells meet at a corner, so a class has one way on from each corner of its border.
        onward: dict[tuple[int, int], int] = {}
        for side in (0, 1):
            inside = classes[:, side] != OUTSIDE
            keys = zip(classes[inside, side].tolist(), ridges[inside, side].tolist(), strict=True)
            onward.update(zip(keys, ridges[inside, 1 - side].tolist(), strict=True))
        while onward:
            (owner, first), corner = onward.popitem()
            ring = [first, corner]
            while (owner, ring[-1]) in onward:
                ring.append(onward.pop((owner, ring[-1])))
            yield owner, self.corners[ring]


def triangulate(sites: Floats, nudge: float) -> Any:
    """Return scipy's Delaunay triangulation of sites that have moved by up to ``nudge``."""
    from scipy.spatial import Delaunay  # slow to import, and the window starts without

    # On a grid four sites share a circle; a nudge settles how they are joined.
    return Delaunay(sites + np.random.default_rng(0).uniform(-nudge, nudge, sites.shape))


def cells_of(mesh: Any, owners: Array) -> Cells:
    """Return the dual of a triangulation, without the ridges between sites of one owner."""
    triangle, apex = np.nonzero(mesh.neighbors > np.arange(len(mesh.simplices))[:, None])
    ridges = np.column_stack([mesh.neighbors[triangle, apex], triangle])
    sides = owners[mesh.simplices[triangle[:, None], (apex[:, None] + [1, 2]) % 3]]
    between = sides[:, 0] != sides[:, 1]
    corners = _circumcentres(mesh.points[mesh.simplices])
    return Cells(corners, ridges[between].astype(np.int32), sides[between].astype(np.int32))


def courses_of(graph: Graph) -> EdgeGeometry:
    """Return the course of each edge of a graph with positions: straight, if it has no other."""
    assert graph.positions is not None
    starts = 2 * np.arange(graph.edge_count + 1, dtype=np.int64)
    return graph.geometry or EdgeGeometry(starts, graph.positions[graph.edges.ravel()])


def course_lengths(courses: EdgeGeometry) -> Floats:
    """Return the length of each course."""
    travelled = _travelled(courses.points)
    lengths: Floats = travelled[courses.starts[1:] - 1] - travelled[courses.starts[:-1]]
    return lengths


def points_along(courses: EdgeGeometry, edges: Array, shares: Array) -> Floats:
    """Return, for each of ``edges``, the point at that share of its length."""
    if not len(edges):
        return np.empty((0, 2))
    starts, points = courses
    travelled = _travelled(points)
    first, last = travelled[starts[edges]], travelled[starts[edges + 1] - 1]
    stops = first + shares * (last - first)
    return np.column_stack([np.interp(stops, travelled, points[:, axis]) for axis in (0, 1)])


def _travelled(points: Floats) -> Floats:
    return np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())


def _circumcentres(triangles: Floats) -> Floats:
    first = triangles[:, 0]
    b, c = (triangles[:, 1] - first).T, (triangles[:, 2] - first).T
    b_square, c_square = (b * b).sum(axis=0), (c * c).sum(axis=0)
    scale = np.maximum(2 * (b[0] * c[1] - b[1] * c[0]), 1e-300)
    offsets = [c[1] * b_square - b[1] * c_square, b[0] * c_square - c[0] * b_square]
    centres: Floats = first + (offsets / scale).T
    return centres
