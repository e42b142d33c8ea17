"""The nodes that people mean by a place or an outline."""

from typing import Any

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.graph.graph import Graph


def enclosed_by(outline: Floats) -> Any:
    """Return the valid shapely area within at least three points, even if its sides cross."""
    import shapely  # slow to import, and the window starts without

    return shapely.make_valid(shapely.Polygon(outline), method="structure", keep_collapsed=False)


def nodes_inside(graph: Graph, area: Any) -> Integers:
    """Return the nodes in a shapely area or on its edge."""
    import shapely

    assert graph.positions is not None
    (west, south, east, north), (x, y) = area.bounds, graph.positions.T
    nodes = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
    shapely.prepare(area)
    inside: Integers = nodes[shapely.intersects_xy(area, x[nodes], y[nodes])]
    return inside


def node_for(graph: Graph, place: Floats) -> tuple[int, float]:
    """Return the node whose area holds a place, or else the nearest one, and how far off it is."""
    assert graph.positions is not None
    if areas := graph.areas:
        (x, y), (next_x, next_y) = (areas.points[:-1] - place).T, (areas.points[1:] - place).T
        # By the even-odd rule: count the sides of each area that pass east of the place.
        passes = ((y > 0) != (next_y > 0)) & ((x * next_y - y * next_x > 0) == (next_y > y))
        passes[areas.starts[1:-1] - 1] = False  # from the end of one ring to the start of the next
        owners = np.searchsorted(areas.starts[areas.first_rings], np.flatnonzero(passes), "right")
        if len(holders := np.flatnonzero(np.bincount(owners - 1) % 2)):
            return int(holders[0]), 0.0
    distances = np.hypot(*(graph.positions - place).T)
    return int(distances.argmin()), float(distances.min())
