"""District polygons that tile the study area, each around its own nodes.

All borders are laid into one planar arrangement, and each of its faces goes to one district. So
neighbours share their corners exactly, and there can be no gap and no overlap.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.formats.features import POLYGONS, simple_parts, to_polygons
from cutscope.engine.planning.borders import Streets
from cutscope.engine.planning.plan import Plan

#: Nodes of different districts stand this many metres apart, which outlasts rounding to degrees.
LEAST_GAP = 0.1
#: Compactness overlooks wiggles below this share of the root of the area, and scraps below this
#: share of the area.
WIGGLE, SCRAP = 0.04, 0.01

_NOBODY = -1
_GRID = 0.001
_LONGEST_SIDE = 100.0  # a longer one would bend noticeably on its way to degrees
_MOST_ADDED_CORNERS = 100_000
_SLIVER_SHARE, _WIDEST_SLIVER = 0.01, 10.0
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


@dataclass(frozen=True, eq=False)
class Tiling:
    """The land of each district, in the map's coordinate system.

    Attributes
    ----------
    shapes
        A multipolygon or None by district number; at 0 is the land of nodes in no district.
    places
        The nodes' positions, except that those within `LEAST_GAP` of another district's node
        have stepped aside: no polygons could part two nodes at one spot.
    """

    shapes: Array
    places: Floats

    def districts_at(self, points: Floats) -> Integers:
        """Return the first district that holds each point, or else the nearest."""
        import shapely
        from scipy.spatial import KDTree

        found = np.full(len(points), _NOBODY)
        present = np.flatnonzero(~shapely.is_missing(self.shapes))
        order = np.argsort(points[:, 0])
        x, y = points[order].T
        for number in present[::-1]:
            west, south, east, north = self.shapes[number].bounds
            rows = np.arange(np.searchsorted(x, west), np.searchsorted(x, east, "right"))
            rows = rows[(y[rows] >= south) & (y[rows] <= north)]
            inside = shapely.intersects_xy(self.shapes[number], x[rows], y[rows])
            found[order[rows[inside]]] = number
        if (outside := found == _NOBODY).any():
            rims = shapely.boundary(self.shapes[present])
            rims = shapely.segmentize(rims, shapely.length(rims).sum() / _MOST_ADDED_CORNERS)
            corners, owners = shapely.get_coordinates(rims, return_index=True)
            tree = KDTree(corners, balanced_tree=False, compact_nodes=False)
            found[outside] = present[owners[tree.query(points[outside])[1]]]
        return found


def tile(plan: Plan) -> Tiling | None:
    """Return the polygons of a plan, or None if its graph is no map."""
    import shapely

    graph = plan.graph
    if not graph.is_map or graph.positions is None or not graph.node_count:
        return None
    places = _set_apart(graph.positions, plan.district)
    faces, owners = _area_faces(plan, places) if graph.areas else _street_faces(plan, places)
    shapes = np.full(plan.count + 1, None, object)
    for number in np.unique(owners[owners != _NOBODY]):
        merged = shapely.union_all(faces[owners == number])
        shapes[number] = shapely.multipolygons(shapely.get_parts(merged))
    return Tiling(shapely.orient_polygons(shapes), places)


def compactness(shape: Any) -> float:
    """Return Polsby and Popper's 4πA/P², of the shape without its wiggles and scraps."""
    import shapely

    parts = shapely.get_parts(shape)
    least = min(SCRAP * shape.area, shapely.area(parts).max())
    kept = [
        shapely.Polygon(
            part.exterior, [h for h in part.interiors if shapely.Polygon(h).area > least]
        )
        for part in parts[shapely.area(parts) >= least]
    ]
    # Normalised, so that the result does not depend on the corner at which a ring starts.
    plain = shapely.simplify(shapely.normalize(kept), WIGGLE * shape.area**0.5)
    return float(4 * np.pi * shapely.area(plain).sum() / shapely.length(plain).sum() ** 2)


def _set_apart(positions: Floats, district: Indices) -> Floats:
    """Move each node that crowds another district's to the first free spot on a spiral."""
    from scipy.spatial import KDTree

    places, turn = positions.copy(), 0
    while True:
        pairs = KDTree(places).query_pairs(LEAST_GAP, output_type="ndarray")
        crowding = np.unique(pairs[np.not_equal(*district[pairs.T])].max(axis=1, initial=0))
        if not len(crowding):
            return places
        turn += 1
        angles = _GOLDEN_ANGLE * (turn + district[crowding])
        steps = np.column_stack([np.cos(angles), np.sin(angles)])
        places[crowding] = positions[crowding] + 1.1 * LEAST_GAP * turn**0.5 * steps


def _street_faces(plan: Plan, places: Floats) -> tuple[Array, Integers]:
    import shapely

    streets = Streets(plan.graph, places)
    area = streets.study_area()
    lines = [area.boundary, *streets.borders(plan.district, area)]
    faces, owners = _faces_around(lines, places, plan.district)
    inside = shapely.intersects(area, shapely.point_on_surface(faces))
    faces, owners = faces[inside], owners[inside]
    _adopt(faces, owners, owners == _NOBODY)
    # What is left are parts of a boundary that no street reaches.
    for face in np.flatnonzero(owners == _NOBODY):
        owners[face] = plan.district[shapely.distance(faces[face], shapely.points(places)).argmin()]
    return faces, owners


def _area_faces(plan: Plan, places: Floats) -> tuple[Array, Integers]:
    import shapely

    assert plan.graph.areas
    areas = to_polygons(plan.graph.areas)
    lands = [shapely.union_all(areas[plan.district == d]) for d in np.unique(plan.district)]
    is_bare = ~shapely.contains_xy(areas, places)  # such as a node that was added by hand
    plots = shapely.buffer(shapely.points(places[is_bare]), 0.4 * LEAST_GAP, quad_segs=1)
    outlines = shapely.boundary(simple_parts(np.array([*lands, *plots]), POLYGONS)[0])
    faces, owners = _faces_around(list(outlines), places, plan.district)
    # Land without a node goes to the first area that covers it, as incidents do.
    face, area = shapely.STRtree(areas).query(shapely.point_on_surface(faces), "intersects")
    first = np.full(len(faces), len(areas))
    np.minimum.at(first, face, area)
    owners = np.where(owners == _NOBODY, np.append(plan.district, _NOBODY)[first], owners)
    # Outlines that were drawn apart leave slivers. A wider hole, such as a lake, stays.
    width = min(_SLIVER_SHARE * np.nanmedian(shapely.area(areas)) ** 0.5, _WIDEST_SLIVER)
    is_sliver = owners == _NOBODY
    is_sliver[is_sliver] = shapely.is_empty(shapely.buffer(faces[is_sliver], -width / 2))
    _adopt(faces, owners, is_sliver)
    return faces, owners


def _faces_around(lines: list[Any], places: Floats, district: Indices) -> tuple[Array, Integers]:
    """Return the faces that lines enclose, each with the district of the nodes in it."""
    import shapely

    side = max(_LONGEST_SIDE, shapely.length(lines).sum() / _MOST_ADDED_CORNERS)
    chains = shapely.line_merge(shapely.union_all(lines, grid_size=_GRID))
    network = shapely.union_all([shapely.segmentize(chains, side)], grid_size=_GRID)
    nodes = shapely.points(places)
    tree = shapely.STRtree(nodes)
    while True:
        faces = shapely.get_parts(shapely.polygonize([network]))
        face, node = tree.query(faces, "contains")
        owners = np.full(len(faces), _NOBODY)
        votes, counts = np.unique([face, district[node]], axis=1, return_counts=True)
        ranked = votes[:, np.argsort(counts, kind="stable")]
        owners[ranked[0]] = ranked[1]
        strays = node[owners[face] != district[node]]
        if not len(strays):
            return faces, owners
        # Where areas overlap, or rounding blurs two sites, a node gets a plot of its own.
        plots = shapely.buffer(nodes[strays], 0.4 * LEAST_GAP, quad_segs=1)
        network = shapely.union_all([network, *shapely.boundary(plots)], grid_size=_GRID)


def _adopt(faces: Array, owners: Integers, is_orphan: Array) -> None:
    """Give each orphan to the district with which it shares the longest border."""
    import shapely

    orphan, other = shapely.STRtree(faces).query(faces[is_orphan], "intersects")
    orphan = np.flatnonzero(is_orphan)[orphan]
    orphan, other = orphan[orphan != other], other[orphan != other]
    rims = shapely.boundary(faces)
    order = np.argsort(shapely.length(shapely.intersection(rims[orphan], rims[other])))
    orphan, other = orphan[order], other[order]
    while (ready := (owners[orphan] == _NOBODY) & (owners[other] != _NOBODY)).any():
        owners[orphan[ready]] = owners[other[ready]]  # of several, the last and longest stays
