"""The lines or polygons of a GIS layer, and polygons to and from the rings of a `Graph`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from cutscope.engine.arrays import Array, Bools, Integers
from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import Records, find_name
from cutscope.engine.formats.coordinates import transform
from cutscope.engine.formats.wording import listed, quoted
from cutscope.engine.graph.graph import NodeAreas

LINES, POLYGONS = 1, 2  # their dimensions
NO_LINES_OR_POLYGONS = (
    "The file has no lines or polygons to make a graph of. If it holds incidents, add it to a map."
)


@dataclass(frozen=True, eq=False)
class Features:
    """A shapely geometry, or None, for each record. ``crs`` is None if the file names none."""

    name: str
    shapes: Array
    records: Records
    crs: str | None
    credit: str = ""

    def only(self, kept: Bools) -> "Features":
        """Return some of the features."""
        mask = kept.tolist()
        columns = {name: list(compress(c, mask)) for name, c in self.records.columns.items()}
        return replace(self, shapes=self.shapes[kept], records=Records(sum(mask), columns))


def choose_layer(names: Sequence[str], wanted: str | None) -> str:
    """Return the one of a file's layers of lines or polygons to read."""
    if not names:
        raise InputError(NO_LINES_OR_POLYGONS)
    if name := find_name(names, wanted) if wanted else names[0] if len(names) == 1 else None:
        return name
    cause = "The file has several layers of lines or polygons."
    if wanted:
        cause = f"There is no layer of lines or polygons {quoted(wanted)}."
    raise InputError(f"{cause} Choose from: {listed(names)}.", option="layer", choices=tuple(names))


def dimensions(shapes: Array) -> Integers:
    """Return 0 for a point, `LINES`, `POLYGONS`, or -1 where there is no shape."""
    import shapely

    return np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes)).astype(np.int64)


def simple_parts(shapes: Array, dimension: int) -> tuple[Array, Integers]:
    """Take collections apart into single lines or polygons, and say which shape each is of."""
    import shapely

    parts, owners = shapes, np.arange(len(shapes))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owners = owners[index]
    kept = dimensions(parts) == dimension
    return parts[kept], owners[kept]


def multipolygons(shapes: Array) -> Array:
    """Keep the polygons of each shape as one multipolygon, or None if it has none."""
    import shapely

    polygons, owners = simple_parts(shapes, POLYGONS)
    gathered = np.full(len(shapes), None, dtype=object)
    if len(polygons):
        shapely.multipolygons(polygons, indices=owners, out=gathered)
    return gathered


def transformed(shapes: Array, source: str, target: str) -> Array:
    """Convert shapes between coordinate systems."""
    import shapely

    converted: Array = shapely.transform(shapes, lambda points: transform(points, source, target))
    return converted


def to_areas(shapes: Array) -> NodeAreas:
    """Pack a shape for each node into rings."""
    import shapely

    polygons, owners = simple_parts(shapes, POLYGONS)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    ring_counts = np.bincount(owners[polygon_of_ring], minlength=len(shapes))
    return NodeAreas(
        np.concatenate(([0], np.cumsum(ring_counts))).astype(np.int64),
        np.concatenate(([0], np.cumsum(shapely.get_num_coordinates(rings)))).astype(np.int64),
        shapely.get_coordinates(rings),
    )


def to_polygons(areas: NodeAreas) -> Array:
    """Return a multipolygon for each node, or None for one without an area."""
    import shapely

    first_rings, starts, points = areas
    shapes = np.full(len(first_rings) - 1, None, dtype=object)
    encloses = np.diff(starts) > 3
    if encloses.any():
        sizes = np.diff(starts)[encloses]
        corners = points[np.repeat(encloses, np.diff(starts))]
        ring_of_corner = np.repeat(np.arange(len(sizes)), sizes)
        filled = shapely.polygons(shapely.linearrings(corners, indices=ring_of_corner))
        node_of_ring = np.repeat(np.arange(len(shapes)), np.diff(first_rings))[encloses]
        shapely.multipolygons(filled, indices=node_of_ring, out=shapes)
        # A hole is one more polygon here; repairing by linework applies the even-odd rule.
        shapes = multipolygons(shapely.make_valid(shapes, method="linework"))
    return shapes
