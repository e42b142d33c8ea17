"""A plan as tables with shapes, which every format writes in its own way."""

from dataclasses import dataclass
from html import unescape
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.formats.attribute_export import column_values
from cutscope.engine.formats.coordinates import WGS84, transform
from cutscope.engine.formats.features import multipolygons, to_polygons
from cutscope.engine.formats.xml_text import escaped
from cutscope.engine.graph.voronoi import course_lengths, courses_of
from cutscope.engine.planning.borders import to_lines
from cutscope.engine.planning.comparison import Comparison
from cutscope.engine.planning.scores import Scorecard
from cutscope.engine.planning.stations import street_names

GIVEN, BEST = "station", "best site"
_DECIMALS = 9  # a tenth of a millimetre, so that rounding folds no polygon


class Field(NamedTuple):
    """A column of `int`, `float` or `str` values, with None where one is missing."""

    kind: type
    values: list[Any]


@dataclass(frozen=True, eq=False)
class Layer:
    """Shapes of one ``kind``, as GDAL names it, with fields of at most ten letters."""

    name: str
    kind: str
    shapes: Array
    fields: dict[str, Field]

    def records(self) -> list[dict[str, Any]]:
        """Return the fields of each shape."""
        rows = zip(*(field.values for field in self.fields.values()), strict=True)
        return [dict(zip(self.fields, row, strict=True)) for row in rows]


def legible(text: str) -> str:
    """Replace the characters that XML, and so a workbook, cannot hold."""
    return text if text.isprintable() else unescape(escaped(text))


def layers_of(card: Scorecard, comparison: Comparison | None) -> list[Layer]:
    """Return the districts, the streets or areas, the nodes and the stations of a map."""
    import shapely

    graph, fields = card.plan.graph, node_fields(card, comparison)
    assert card.tiling
    nodes = Layer("nodes", "Point", shapely.points(card.tiling.places), fields)
    if graph.areas:
        ground = Layer("areas", "MultiPolygon", to_polygons(graph.areas), fields)
    else:
        ground = _streets(card)
    return [district_layer(card), ground, nodes, _stations(card, nodes.shapes)]


def district_layer(card: Scorecard) -> Layer:
    """Return the rows of the scorecard with their land. An empty district has no shape."""
    assert card.tiling
    rows = card.all_rows
    fields = {m.key: Field(m.kind, [m.value(row) for row in rows]) for m in card.measures}
    shapes = card.tiling.shapes[[row.number or 0 for row in rows]]
    return Layer("districts", "MultiPolygon", shapes, fields)


def node_fields(card: Scorecard, comparison: Comparison | None) -> dict[str, Field]:
    """Return what is told of each node."""
    plan, graph = card.plan, card.plan.graph
    fields = {"id": Field(str, list(graph.ids))}
    if graph.labels:
        fields["label"] = Field(str, list(graph.labels))
    fields["weight"] = Field(float, column_values(graph.node_weights))
    fields["district"] = _numbers(plan.district)
    names = [None, *plan.names]
    fields["dist_name"] = Field(str, [names[number] for number in plan.district.tolist()])
    if comparison:
        fields["before"] = _numbers(comparison.before.district)
        fields["moved"] = Field(int, comparison.moved.astype(int).tolist())
    return fields


def on_globe(shapes: Array, crs: str) -> Array:
    """Convert multipolygons to WGS 84, valid, anticlockwise and cut at the 180th meridian."""
    import shapely

    def convert(points: Floats) -> Floats:
        degrees = transform(points, crs, WGS84).copy()
        # A world map spans as much, but has land near Greenwich too.
        if len(degrees) and np.ptp(degrees[:, 0]) > 180 and np.abs(degrees[:, 0]).min() > 90:
            degrees[:, 0] %= 360
        return degrees.round(_DECIMALS)

    valid = shapely.make_valid(shapely.transform(shapes, convert), method="structure")
    for row in np.flatnonzero(shapely.bounds(valid)[:, 2] > 180):
        west, east = (valid[row] & shapely.box(x, -90, x + 180, 90) for x in (0, 180))
        valid[row] = shapely.GeometryCollection([west, shapely.affinity.translate(east, -360)])
    converted: Array = shapely.orient_polygons(multipolygons(valid))
    return converted


def _numbers(district: Indices) -> Field:
    return Field(int, [number or None for number in district.tolist()])


def _streets(card: Scorecard) -> Layer:
    graph, courses = card.plan.graph, courses_of(card.plan.graph)
    tails, heads = graph.edges.T
    first, second = card.plan.district[tails], card.plan.district[heads]
    fields = {
        "from_node": Field(str, [graph.ids[node] for node in tails.tolist()]),
        "to_node": Field(str, [graph.ids[node] for node in heads.tolist()]),
        "name": Field(str, column_values(street_names(graph))),
        "length_m": Field(float, course_lengths(courses).round(3).tolist()),
        "district": _numbers(np.where(first == second, first, 0)),
        "from_dist": _numbers(first),
        "to_dist": _numbers(second),
    }
    return Layer("streets", "LineString", to_lines(courses), fields)


def _stations(card: Scorecard, points: Array) -> Layer:
    found = [
        (row, role, site)
        for row in card.rows
        for role, site in ((GIVEN, row.station), (BEST, row.best_site))
        if site
    ]
    trips = [site.longest_trip and round(site.longest_trip / 1000, 6) for _, _, site in found]
    fields = {
        "district": Field(int, [row.number for row, _, _ in found]),
        "dist_name": Field(str, [row.name for row, _, _ in found]),
        "role": Field(str, [role for _, role, _ in found]),
        "node": Field(str, [site.id for _, _, site in found]),
        "place": Field(str, [site.description for _, _, site in found]),
        "trip_km": Field(float, trips),
    }
    return Layer("stations", "Point", points[[site.node for _, _, site in found]], fields)
