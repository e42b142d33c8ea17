"""Writing a map as GeoJSON (RFC 7946) that GIS programs show and `geojson` reads back."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.attribute_export import column_values, with_columns
from cutscope.engine.formats.coordinates import in_degrees
from cutscope.engine.formats.curves import to_lists
from cutscope.engine.formats.features import to_polygons
from cutscope.engine.formats.json_text import json_list
from cutscope.engine.graph.graph import EdgeGeometry, Graph, NodeAreas

_Json = dict[str, Any]


def write(
    graph: Graph, value_name: str | None = None, districts: Iterable[tuple[Any, _Json]] = ()
) -> Iterator[str]:
    """Write streets and nodes, or areas. Streets show the column ``value_name`` of both ends.

    ``districts`` are multipolygons in degrees with their properties. They go first, to lie below.
    """
    if graph.crs is None or graph.positions is None:
        raise InputError(
            "GeoJSON holds places on Earth, and this graph is not a map. Save it as GraphML, or "
            "open it with the coordinate system of its positions."
        )
    degrees = in_degrees(graph.positions, graph.crs)
    points = [{"type": "Point", "coordinates": place} for place in degrees.tolist()]
    members = {
        "type": "FeatureCollection",
        "name": graph.name,
        "attribution": graph.credit,
        "weight_name": graph.weight_name,
        "directed": graph.directed,
    }
    stated = {key: value for key, value in members.items() if value}
    yield f'{json.dumps(stated).removesuffix("}")}, "features": '
    lands = (_feature(_mapping(shape), {"kind": "district", **row}) for shape, row in districts)
    if graph.areas:
        shapes = (a or b for a, b in zip(_polygons(graph.areas, graph.crs), points, strict=True))
        yield from json_list(chain(lands, map(_feature, shapes, _node_properties(graph, "area"))))
        # As features they would make a second layer, of lines that are nowhere on the ground.
        yield ', "links": '
        yield from json_list(_edge_properties(graph, "link", None))
    else:
        courses = degrees[graph.edges].tolist()
        if graph.geometry:
            bends = in_degrees(graph.geometry.points, graph.crs)
            courses = to_lists(EdgeGeometry(graph.geometry.starts, bends))
        lines = ({"type": "LineString", "coordinates": course} for course in courses)
        streets = map(_feature, lines, _edge_properties(graph, "street", value_name))
        nodes = map(_feature, points, _node_properties(graph, "node"))
        yield from json_list(chain(lands, streets, nodes))
    yield "}\n"


def _polygons(areas: NodeAreas, crs: str) -> list[_Json | None]:
    import shapely

    shapes = to_polygons(areas._replace(points=in_degrees(areas.points, crs)))
    return [_mapping(shape) for shape in shapely.orient_polygons(shapes)]


def _mapping(shape: Any) -> _Json | None:
    if not shape:
        return None
    return dict((shape.geoms[0] if len(shape.geoms) == 1 else shape).__geo_interface__)


def _edge_properties(graph: Graph, kind: str, value_name: str | None) -> Iterator[_Json]:
    tails, heads = graph.edges.T
    own: dict[str, list[Any]] = {
        "kind": [kind] * graph.edge_count,
        "from": [graph.ids[node] for node in tails.tolist()],
        "to": [graph.ids[node] for node in heads.tolist()],
        "weight": column_values(graph.edge_weights),
    }
    if value_name:
        values = graph.node_columns[value_name]
        cut, missing = values[tails] != values[heads], "" if values.dtype == object else np.nan
        own[value_name] = column_values(np.where(cut, missing, values[tails]))
        own[f"from_{value_name}"] = column_values(values[tails])
        own[f"to_{value_name}"] = column_values(values[heads])
        own["cut"] = cut.tolist()
    # GIS programs take a property named id for the feature's own.
    return _by_row(with_columns(own, graph.edge_columns, reserved=("id",)))


def _node_properties(graph: Graph, kind: str) -> Iterator[_Json]:
    own: dict[str, list[Any]] = {
        "kind": [kind] * graph.node_count,
        "id": list(graph.ids),
        "weight": column_values(graph.node_weights),
    }
    if graph.labels:
        own["label"] = list(graph.labels)
    return _by_row(with_columns(own, graph.node_columns, reserved=("x", "y", "outline")))


def _by_row(columns: dict[str, list[Any]]) -> Iterator[_Json]:
    for values in zip(*columns.values(), strict=True):
        yield dict(zip(columns, values, strict=True))


def _feature(shape: _Json | None, properties: _Json) -> _Json:
    return {"type": "Feature", "properties": properties, "geometry": shape}
