"""The land nearest to each node, and the outlines that it forms when nodes have classes."""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.graph.voronoi import OUTSIDE, Cells, cells_of, points_along, triangulate

__all__ = ["OUTSIDE", "Cells", "make_cells"]

_MOST_EDGES_FOR_STREET_SITES = 30_000
_MOST_REACHES_ACROSS = 150


def make_cells(graph: Graph, positions: Floats, edge_lengths: Floats) -> Cells:
    """Give each node the land that is nearest to it, or to its half of a street."""
    reach = max(
        1.25 * float(np.quantile(edge_lengths, 0.95)),
        float(np.ptp(positions, axis=0).max()) / _MOST_REACHES_ACROSS,
    )
    sites, owners = positions, np.arange(graph.node_count)
    if graph.geometry is not None and graph.edge_count <= _MOST_EDGES_FOR_STREET_SITES:
        streets = np.repeat(np.arange(graph.edge_count), 4)
        shares = np.tile([0.2, 0.4, 0.6, 0.8], graph.edge_count)
        sites = np.concatenate([sites, points_along(graph.geometry, streets, shares)])
        owners = np.concatenate([owners, graph.edges[:, [0, 0, 1, 1]].ravel()])
    origin = sites.min(axis=0)
    sites = (sites - origin) / reach
    fence = _fence(sites)
    owners = np.concatenate([owners, np.full(len(fence), OUTSIDE)])
    cells = cells_of(triangulate(np.concatenate([sites, fence]), 1e-4), owners)
    return replace(cells, corners=cells.corners * reach + origin)


def _fence(sites: Floats) -> Floats:
    """Return ownerless sites at distance 1 from the others, which end the land halfway there."""
    from scipy.spatial import KDTree

    right, top = sites.max(axis=0) + 2
    grid = np.mgrid[-2:right:0.25, -2:top:0.25].reshape(2, -1).T
    distance, nearest = KDTree(sites).query(grid, distance_upper_bound=1.4)
    near = (distance >= 1) & np.isfinite(distance)
    anchors = sites[nearest[near]]
    fence = anchors + (grid[near] - anchors) / distance[near, None]
    frame = [[-3, -3], [right + 1, -3], [right + 1, top + 1], [-3, top + 1]]
    return np.concatenate([fence, frame])
