"""Reading GeoJSON (RFC 7946): as points, as lines or polygons, or as a graph that we wrote."""

import json
import math
import re
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.errors import InputError
from cutscope.engine.formats import curves, features
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.coordinates import WGS84
from cutscope.engine.formats.features import LINES, POLYGONS, Features
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.table import Layer, table_of_columns
from cutscope.engine.formats.wording import counted

_FEATURES = re.compile(r'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{\s*"geometry"')
_GRAPH_PARTS = re.compile(r'"(Multi)?(LineString|Polygon)"|"kind"\s*:\s*"node"')
_LAYERS = {"lines": LINES, "polygons": POLYGONS}
_NODE_KINDS = ("node", "area")

_Json = dict[str, Any]


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    is_marked = source.suffix == ".geojson" or _FEATURES.search(source.head) is not None
    return source.head.startswith("{") and is_marked


def holds_only_points(source: Source) -> bool:
    """Judge by its start alone whether a file has nothing to make a graph of."""
    return _GRAPH_PARTS.search(source.head) is None


def read_layer(source: Source) -> Layer:
    """Read the features as rows with a point each."""
    properties, geometries = _features(source)
    points = []
    for number, geometry in enumerate(geometries, start=1):
        try:
            points.append(_point(geometry))
        except (KeyError, IndexError, TypeError) as error:
            raise _invalid(number) from error
    table = table_of_columns(_records(properties).columns, len(properties))
    return Layer(table, np.array(points).reshape(-1, 2), _stated_crs(source.json))


def read(source: Source) -> Features | AttributedGraph:
    """Read a map that we wrote as it was, and any other as its lines or its polygons."""
    properties, geometries = _features(source)
    shapes, document = _shapes(geometries), source.json
    crs, credit = _stated_crs(document) or WGS84, str(document.get("attribution") or "")
    if not source.layer and (saved := _saved_map(source, properties, shapes, crs)):
        return saved
    dimensions = features.dimensions(shapes)
    names = [name for name, dimension in _LAYERS.items() if dimension in dimensions]
    is_whole_file = source.layer in (source.name, document.get("name"))
    unwanted = (
        POLYGONS
        + LINES
        - _LAYERS[features.choose_layer(names, None if is_whole_file else source.layer)]
    )
    return Features(source.name, shapes, _records(properties), crs, credit).only(
        dimensions != unwanted
    )


def read_features(source: Source) -> Features:
    """Read every feature as it is. A bare geometry counts as one without properties."""
    document = source.json
    is_bare = isinstance(document, dict) and ("coordinates" in document or "geometries" in document)
    properties, geometries = ([{}], [document]) if is_bare else _features(source)
    crs = _stated_crs(document) or WGS84
    return Features(source.name, _shapes(geometries), _records(properties), crs)


def _features(source: Source) -> tuple[list[_Json], list[_Json]]:
    """Return the properties and the geometry of each feature."""
    document = source.json
    kind = document.get("type") if isinstance(document, dict) else None
    items = (
        [document]
        if kind == "Feature"
        else kind == "FeatureCollection" and document.get("features")
    )
    if not isinstance(items, list):
        raise InputError("This JSON is not GeoJSON: it holds no features.")
    properties, geometries = [], []
    for number, item in enumerate(items, start=1):
        if not isinstance(item, dict):
            raise _invalid(number)
        values, geometry = item.get("properties") or {}, item.get("geometry") or {}
        if not (isinstance(values, dict) and isinstance(geometry, dict)):
            raise _invalid(number)
        properties.append({"id": item["id"], **values} if "id" in item else values)
        geometries.append(geometry)
    return properties, geometries


def _invalid(number: int) -> InputError:
    return InputError(f"Feature {number:,} is not valid GeoJSON.")


def _records(properties: list[_Json], left_out: tuple[str, ...] = ()) -> Records:
    records = Records()
    for values in properties:
        records.add(values)
    for name in left_out:
        records.columns.pop(name, None)
    return records.finish()


def _point(geometry: _Json) -> tuple[float, float]:
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if kind not in ("Point", "MultiPoint") or not coordinates:
        return math.nan, math.nan
    places = [coordinates] if kind == "Point" else coordinates
    x, y = (sum(to_number(place[axis]) for place in places) / len(places) for axis in (0, 1))
    return x, y


def _shapes(geometries: list[_Json]) -> Array:
    import shapely

    shapes = np.full(len(geometries), None, dtype=object)
    for row, geometry in enumerate(geometries):
        try:
            with np.errstate(invalid="ignore"):  # NaN is refused when the map is placed
                shapes[row] = shapely.geometry.shape(geometry) if geometry else None
        except (
            shapely.errors.ShapelyError,
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
            OverflowError,
        ) as error:
            if not _is_collapsed(geometry):
                raise _invalid(row + 1) from error
    flat: Array = shapely.force_2d(shapes)
    return flat


def _is_collapsed(geometry: _Json) -> bool:
    """Say whether a shape just has too few points, as clipping and simplifying leave some."""
    numbers = re.findall(r"[^\[\], ]+", json.dumps(geometry.get("coordinates")))
    return len(numbers) < 6 and all(math.isfinite(to_number(number)) for number in numbers)


def _saved_map(
    source: Source, properties: list[_Json], shapes: Array, crs: str
) -> AttributedGraph | None:
    import shapely

    document = source.json
    # A plan's polygons follow from its nodes, and are no part of the graph.
    kept = [row for row, values in enumerate(properties) if values.get("kind") != "district"]
    properties, shapes = [properties[row] for row in kept], shapes[kept]
    is_node = np.array([v.get("kind") in _NODE_KINDS and "id" in v for v in properties], dtype=bool)
    nodes = [values for values, flag in zip(properties, is_node, strict=True) if flag]
    links = [values for values, flag in zip(properties, is_node, strict=True) if not flag]
    courses = shapes[~is_node]
    has_areas = any(values["kind"] == "area" for values in nodes)
    if has_areas:  # other programs drop the links, and the borders must then stand in for them
        links = document.get("links")
    if not (nodes and isinstance(links, list) and all(map(_is_link, links))):
        return None
    if lost := int((features.dimensions(shapes[is_node]) < 0).sum()):
        raise InputError(f"The map has {counted(lost, 'node')} without a position.")

    node_records = _records(nodes, ("kind", "id"))
    places = shapely.get_coordinates(shapely.point_on_surface(shapes[is_node]))
    node_records.columns["x"], node_records.columns["y"] = places.T.tolist()
    shown = [
        n for n in node_records.columns if links and f"from_{n}" in links[0] and "cut" in links[0]
    ]
    derived = [name for n in shown for name in (n, f"from_{n}", f"to_{n}", "cut")]
    edge_records = _records(links, ("kind", "from", "to", *derived))
    if not has_areas and (shapely.get_num_coordinates(courses) > 2).any():
        edge_records.columns["geometry"] = shapely.to_wkt(courses, rounding_precision=-1).tolist()
    if has_areas:
        node_records.columns["outline"] = curves.to_outlines(features.to_areas(shapes[is_node]))
    return AttributedGraph(
        [str(values["id"]) for values in nodes],
        [str(link[end]) for link in links for end in ("from", "to")],
        node_records,
        edge_records,
        {
            "crs": crs,
            "credit": document.get("attribution"),
            "name": document.get("name"),
            "weight_name": document.get("weight_name"),
        },
        directed=document.get("directed") is True,
    )


def _is_link(values: Any) -> bool:
    return isinstance(values, dict) and "from" in values and "to" in values


def _stated_crs(document: _Json) -> str | None:
    """Return the system that files older than the RFC may name."""
    try:
        properties = document["crs"]["properties"]
        return str(properties.get("name") or properties["code"])
    except (KeyError, TypeError, AttributeError):
        return None
