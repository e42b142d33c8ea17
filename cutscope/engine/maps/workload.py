"""Incidents as node weights: of streets, and of areas."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.formats.features import to_polygons
from cutscope.engine.graph.graph import Graph, NodeAreas
from cutscope.engine.maps.shaping import RADIUS

POINTS_PER_INCIDENT = 100

_SLACK = 1e-6  # rounding in a change of coordinates must not push a node out of reach
_BATCH = 20_000
_PAIRS = 40_000  # of an incident and a node, at a time: so many stay in the processor's cache


def in_box(points: Floats, around: Floats, margin: float = 0) -> Bools:
    """Say which points lie in the bounding box of some others, widened by a margin."""
    inside = np.ones(len(points), bool)
    for values, ends in zip(points.T, around.T, strict=True):
        inside &= values >= ends.min(initial=np.inf) - margin
        inside &= values <= ends.max(initial=-np.inf) + margin
    return inside


def beyond_text(radius: float | None) -> str:
    """Say where incidents lie that miss a map; one of areas has no radius."""
    return "in no area" if radius is None else f"over {radius:g} m from any node"


class Reach:
    """The nodes of a map, sharing incidents as in section 6.1 of Ota's thesis (2020)."""

    weight_name = "workload"

    def __init__(self, positions: Floats, radius: float = RADIUS) -> None:
        self.positions = positions
        self.beyond = beyond_text(radius)
        self.weighting = (
            f"Nodes weigh their workload: each incident spreads {POINTS_PER_INCIDENT} points over "
            f"the nodes within {radius:g} m, the nearest getting most."
        )
        self._radius = radius
        self._limit = radius + _SLACK

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.positions)

    def distances(self, points: Floats) -> Floats:
        """Return how far each point is from a node: infinite if it is outside the map."""
        distances = np.full(len(points), np.inf)
        if (near := in_box(points, self.positions, self._limit)).any():
            distances[near] = self._tree.query(points[near], distance_upper_bound=self._limit)[0]
        return distances

    def workload(self, points: Floats, factors: Floats) -> Floats:
        """Share each incident, times its factor, among the nodes in reach; round up once.

        A node's share follows a normal density with half the radius as its deviation.
        """
        totals = np.zeros(len(self.positions))
        for (x, y, factor), nodes in self._tiles(np.vstack([points.T, factors])):
            node_x, node_y = self.positions[nodes].T[:, :, None]
            density = np.square(node_x - x)
            density += np.square(node_y - y)
            in_reach = density <= self._limit**2
            np.minimum(density, self._limit**2, out=density)  # an underflow would be slow
            density *= -2 / self._radius**2
            np.exp(density, out=density)
            density *= in_reach
            sums = density.sum(axis=0)
            totals[nodes] += np.einsum("ni,i->n", density, factor / np.where(sums > 0, sums, 1))
        return np.abs(np.ceil(POINTS_PER_INCIDENT * totals - 1e-9))  # abs turns -0 into 0

    def _tiles(self, incidents: Floats) -> Iterator[tuple[Floats, Integers]]:
        """Halve incidents, given as rows of x, y and more, until each part has few nodes in reach.

        Working out all pairs of such a part is quicker than searching for those that are near.
        """
        all_x, all_y = np.ascontiguousarray(self.positions.T)
        pending = [(incidents, np.arange(len(all_x)))] if incidents.size else []
        while pending:
            part, nodes = pending.pop()
            low, high = part[:2].min(axis=1), part[:2].max(axis=1)
            x, y = all_x[nodes], all_y[nodes]
            gap_x = np.maximum(np.maximum(low[0] - x, x - high[0]), 0)
            gap_y = np.maximum(np.maximum(low[1] - y, y - high[1]), 0)
            if not len(nodes := nodes[gap_x**2 + gap_y**2 <= self._limit**2]):
                continue
            axis, count = int((high - low).argmax()), part.shape[1]
            if count * len(nodes) <= _PAIRS or high[axis] - low[axis] < self._radius / 4:
                step = max(1, _PAIRS // len(nodes))
                yield from ((part[:, at : at + step], nodes) for at in range(0, count, step))
            else:
                is_low = part[axis] < (low[axis] + high[axis]) / 2
                pending += [(part.compress(side, axis=1), nodes) for side in (is_low, ~is_low)]


class Inside:
    """The areas of a map, each of which counts the incidents in it."""

    weight_name = "incidents"
    weighting = "Areas weigh the incidents inside them."
    beyond = beyond_text(None)

    def __init__(self, areas: NodeAreas) -> None:
        from shapely import STRtree

        self.positions = areas.points
        self._shapes = to_polygons(areas)
        self._tree = STRtree(self._shapes)

    def distances(self, points: Floats) -> Floats:
        """Return 0 for each point in an area, and infinity for the others."""
        return np.where(self._areas_at(points) < len(self._shapes), 0, np.inf)

    def workload(self, points: Floats, factors: Floats) -> Floats:
        """Add up the factors of the incidents in each area."""
        totals = np.bincount(self._areas_at(points), factors, len(self._shapes) + 1)
        return totals[:-1].astype(np.float64)

    def _areas_at(self, points: Floats) -> Integers:
        """Return the first area that holds each point, or else the number of areas."""
        import shapely

        (boxed,) = np.nonzero(in_box(points, self.positions))
        shapely.prepare(self._shapes)
        found = np.full(len(points), len(self._shapes))
        for start in range(0, len(boxed), _BATCH):
            batch = boxed[start : start + _BATCH]
            near, areas = self._tree.query(shapely.points(points[batch]))
            inside = shapely.intersects_xy(self._shapes[areas], points[batch[near]])
            np.minimum.at(found, batch[near[inside]], areas[inside])
        return found


def reach_of(graph: Graph, radius: float) -> Reach | Inside:
    """Return the way in which a map takes incidents."""
    assert graph.positions is not None
    return Inside(graph.areas) if graph.areas else Reach(graph.positions, radius)
