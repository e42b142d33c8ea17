"""The lines on a street map that enclose the study area and part the districts.

A border runs midway between the streets of two districts: it is made of the Voronoi ridges between
sites that are strung along each half of each street.
"""

from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.formats.features import POLYGONS, simple_parts
from cutscope.engine.graph.graph import EdgeGeometry, Graph, connected_components
from cutscope.engine.graph.voronoi import (
    OUTSIDE,
    cells_of,
    course_lengths,
    courses_of,
    points_along,
    triangulate,
)

_NUDGE = 1e-3  # metres, as are the next two
_SHORTEST_BLOCK, _LONELY_BLOCK = 10.0, 100.0
_ROOM_AT_BOUNDARY = 1.0
_MOST_SITES = 150_000
_OUTWARDS = np.array([-1, -1, 1, 1])  # widens bounds
# In blocks:
_ROUGH_STEP, _FINE_STEP = 0.8, 0.12
_MARGIN, _NARROWEST_BAY, _STRAIGHTENING = 0.5, 5.0, 0.5


class Streets:
    """A street map whose nodes stand at ``places``. ``block`` is the usual length of a street."""

    def __init__(self, graph: Graph, places: Floats) -> None:
        import shapely

        assert graph.positions is not None
        self._graph, self._places = graph, places
        self._courses = courses_of(graph)
        self._lengths = course_lengths(self._courses)
        # The median by length, which the many short links of large junctions do not sway.
        ranked = np.sort(self._lengths)
        usual = ranked[ranked.cumsum() >= ranked.sum() / 2]
        self.block = max(float(usual[0]), _SHORTEST_BLOCK) if len(usual) else _LONELY_BLOCK
        self._boundary = None
        corners = np.concatenate([graph.positions, self._courses.points])
        if graph.boundary:
            drawn = np.array([shapely.make_valid(shapely.from_wkt(graph.boundary))])
            if len(parts := simple_parts(drawn, POLYGONS)[0]):
                self._boundary = shapely.union_all(parts)
                corners = np.concatenate([corners, shapely.get_coordinates(parts)])
        self._origin = (corners.min(axis=0) + corners.max(axis=0)) / 2
        # So far out that no land of the study area is nearest to it.
        far = 2 * (np.ptp(corners, axis=0).max() + 2 * _NARROWEST_BAY * self.block)
        self._frame = far * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        sites, self._site_nodes, self._site_edges = self._sites(
            np.arange(graph.edge_count), _ROUGH_STEP
        )
        sites[: graph.node_count] = graph.positions  # so that all plans get the same outline
        self._mesh = self._triangulate(sites)

    def study_area(self) -> Any:
        """Return the boundary or else an outline of the streets, with every node well inside."""
        import shapely

        area = self._outline() if self._boundary is None else self._boundary
        inner = shapely.buffer(area, -_ROOM_AT_BOUNDARY / 2)
        is_exposed = ~shapely.contains_xy(inner, self._places)
        if not is_exposed.any():
            return area
        exposed = shapely.points(self._places[is_exposed])
        is_out = np.zeros(len(is_exposed), bool)
        is_out[is_exposed] = ~shapely.dwithin(area, exposed, _ROOM_AT_BOUNDARY)
        # A node outside takes its streets along, so that its land is no island.
        streets = to_lines(self._courses)[is_out[self._graph.edges].any(axis=1)]
        outside = np.concatenate([streets, shapely.points(self._places[is_out])])
        added = (
            *shapely.buffer(exposed, _ROOM_AT_BOUNDARY, quad_segs=2),
            *shapely.buffer(outside, _MARGIN * self.block / 2, quad_segs=2),
        )
        grown = shapely.union_all([area, *added])
        return shapely.union_all([area, shapely.difference(_filled(grown), _filled(area)), *added])

    def borders(self, district: Indices, area: Any) -> Array:
        """Return lines that part the nodes of different districts, and reach beyond ``area``."""
        import shapely
        from scipy.spatial import KDTree

        # Only the streets that face another district need a fine string of sites.
        triangles = self._mesh.simplices
        triangles = triangles[(triangles < len(self._site_nodes)).all(axis=1)]
        owners = district[self._site_nodes][triangles]
        facing = self._site_edges[triangles[np.ptp(owners, axis=1) > 0]]
        ends = district[self._graph.edges]
        edges = np.union1d(facing[facing >= 0], np.flatnonzero(ends[:, 0] != ends[:, 1]))
        sites, nodes, on_edge = self._sites(edges, _FINE_STEP)
        # A bridge must not take the land around a node that it passes over.
        gap, nearest = KDTree(self._places).query(sites)
        is_rival = (district[nearest] != district[nodes]) & (gap < _FINE_STEP * self.block / 2)
        kept = ~is_rival | (on_edge < 0)
        sites, owners, is_node = sites[kept], district[nodes[kept]], on_edge[kept] < 0

        mesh = self._triangulate(sites)
        if (is_scrap := _scraps(mesh, owners, is_node)).any():
            sites, owners = sites[~is_scrap], owners[~is_scrap]
            mesh = self._triangulate(sites)
        cells = cells_of(mesh, np.append(owners, [OUTSIDE] * len(self._frame)))
        ridges = cells.corners[cells.ridges[(cells.sides != OUTSIDE).all(axis=1)]] + self._origin
        if not len(ridges):
            return np.empty(0, object)
        around = shapely.bounds(area) + self.block * _OUTWARDS
        lines = shapely.clip_by_rect(shapely.multilinestrings(ridges), *around)
        chains = shapely.get_parts(shapely.line_merge(lines))
        straightener = _Straightener(sites, ridges, _STRAIGHTENING * self.block)
        return np.array([straightener.straighten(chain) for chain in chains], object)

    def _sites(self, edges: Array, step: float) -> tuple[Floats, Array, Array]:
        """Return all nodes and points along ``edges``, each with its node and its edge or -1."""
        lengths = self._lengths[edges]
        step = max(step * self.block, lengths.sum() / _MOST_SITES)
        # An even number of sites, so that two of them flank the middle.
        counts = 2 * np.rint(lengths / (2 * step)).astype(np.int64)
        on_edge = np.repeat(edges, counts)
        ranks = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        shares = (ranks + 1) / np.repeat(counts + 1, counts)
        nodes = self._graph.edges[on_edge, (shares > 0.5).astype(int)]
        return (
            np.concatenate([self._places, points_along(self._courses, on_edge, shares)]),
            np.concatenate([np.arange(len(self._places)), nodes]),
            np.concatenate([np.full(len(self._places), -1), on_edge]),
        )

    def _triangulate(self, sites: Floats) -> Any:
        return triangulate(np.concatenate([sites - self._origin, self._frame]), _NUDGE)

    def _outline(self) -> Any:
        """Close the outermost streets morphologically, which fills the narrow bays."""
        import shapely

        radius, margin = _NARROWEST_BAY * self.block / 2, _MARGIN * self.block
        triangles = self._mesh.simplices
        corners = self._mesh.points[triangles]
        sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
        # Sites that are hemmed in by others cannot touch the outline, and would only cost time.
        exposed = np.unique(triangles[sides.max(axis=1) > radius])
        exposed = exposed[exposed < len(self._site_nodes)]
        is_exposed = np.zeros(len(self._places), bool)
        is_exposed[self._site_nodes[exposed]] = True
        streets = to_lines(self._courses)[is_exposed[self._graph.edges].any(axis=1)]
        chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(streets)))
        loose = shapely.points(self._places[is_exposed & (np.diff(self._graph.adjacency[0]) == 0)])
        shapes = np.concatenate([shapely.simplify(chains, margin / 8), loose])
        wide = _filled(shapely.union_all(shapely.buffer(shapes, radius, quad_segs=4)))
        return _filled(shapely.simplify(shapely.buffer(wide, margin - radius), margin / 4))


def to_lines(courses: EdgeGeometry) -> Array:
    """Return a shapely line for each course."""
    import shapely

    sizes = np.diff(courses.starts)
    lines = np.empty(len(sizes), object)
    shapely.linestrings(courses.points, indices=np.repeat(np.arange(len(sizes)), sizes), out=lines)
    return lines


def _filled(shape: Any) -> Any:
    """Return polygons without their holes."""
    import shapely

    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(shape))))


def _scraps(mesh: Any, owners: Array, is_node: Array) -> Array:
    """Say which sites make up land without a node, as bridges and tunnels leave it."""
    pairs = mesh.simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    pairs = pairs[(pairs < len(owners)).all(axis=1)]
    _, patch = connected_components(len(owners), pairs[np.equal(*owners[pairs.T])])
    return ~np.isin(patch, patch[is_node])


class _Straightener:
    """Douglas and Peucker's simplification, but no shortcut passes a site or comes close to it."""

    def __init__(self, sites: Floats, ridges: Floats, tolerance: float) -> None:
        import shapely

        self._tolerance = tolerance
        borders = shapely.STRtree(shapely.linestrings(ridges))
        (near, _), gaps = borders.query_nearest(
            shapely.points(sites), 2 * tolerance, return_distance=True, all_matches=False
        )
        self._sites, self._berths = sites[near], gaps / 2
        self._tree = shapely.STRtree(shapely.points(self._sites))

    def straighten(self, chain: Any) -> Any:
        """Return a line with the same ends and fewer corners."""
        import shapely

        points = shapely.get_coordinates(chain)
        around = self._tree.query(shapely.box(*chain.bounds + self._tolerance * _OUTWARDS))
        kept, spans = [0], [(0, len(points) - 1, around)]
        while spans:
            first, last, near = spans.pop()
            run = points[first : last + 1]
            if len(run) > 2:
                low, high = run.min(axis=0) - self._tolerance, run.max(axis=0) + self._tolerance
                near = near[((self._sites[near] >= low) & (self._sites[near] <= high)).all(axis=1)]
                offsets = _distances(run[1:-1], run[0], run[-1])
                if offsets.max() > self._tolerance or self._is_blocked(run, near):
                    corner = first + 1 + int(offsets.argmax())
                    spans += [(corner, last, near), (first, corner, near)]
                    continue
            kept.append(last)
        return shapely.linestrings(points[kept])

    def _is_blocked(self, run: Floats, near: Array) -> bool:
        import shapely

        sites = self._sites[near]
        if (_distances(sites, run[0], run[-1]) < self._berths[near]).any():
            return True
        swept = shapely.polygons(np.concatenate([run, run[:1]]))
        return bool(shapely.intersects_xy(swept, sites).any())


def _distances(points: Floats, start: Floats, end: Floats) -> Floats:
    """Return how far each point is from a segment."""
    step, offsets = end - start, points - start
    along = np.clip(offsets @ step / (step @ step or 1.0), 0, 1)
    distances: Floats = np.hypot(*(offsets - along[:, None] * step).T)
    return distances
