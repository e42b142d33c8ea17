"""From a `Graph` to the attributes that writers put into a file."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from cutscope.engine.arrays import Array
from cutscope.engine.formats import curves, pairing
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.result import plain


def from_graph(graph: Graph, reserved: Collection[str] = ()) -> AttributedGraph:
    """Spell a graph out in the attributes from which `attributes.to_graph` makes it again.

    ``reserved`` are names that the format needs for itself.
    """
    arcs = pairing.unfolded(graph)
    nodes = {"weight": column_values(graph.node_weights)}
    edges = {"weight": column_values(arcs.weights)}
    if graph.labels:
        nodes["label"] = list(graph.labels)
    if graph.positions is not None:
        nodes["x"], nodes["y"] = graph.positions.T.tolist()
    if arcs.geometry:
        edges["geometry"] = curves.to_wkt(arcs.geometry)
    if graph.areas:
        nodes["outline"] = curves.to_outlines(graph.areas)
    attributes = {
        "name": graph.name,
        "weight_name": graph.weight_name or "weight",
        "crs": graph.crs,
        "credit": graph.credit,
    }
    return AttributedGraph(
        graph.ids,
        [graph.ids[node] for node in arcs.pairs.ravel().tolist()],
        Records(graph.node_count, with_columns(nodes, graph.node_columns, reserved)),
        Records(len(arcs.pairs), with_columns(edges, arcs.columns, reserved)),
        {name: value for name, value in attributes.items() if value},
        graph.directed,
    )


def with_columns(
    own: dict[str, list[Any]], columns: Mapping[str, Array], reserved: Collection[str] = ()
) -> dict[str, list[Any]]:
    """Add a graph's columns to a writer's own; a name that is taken gains an underscore."""
    merged = dict(own)
    for name, column in columns.items():
        while name in merged or name in reserved:
            name += "_"
        merged[name] = column_values(column)
    return merged


def column_values(column: Array) -> list[Any]:
    """Return a column as plain values: whole numbers as integers, and None where missing."""
    if column.dtype == object:
        return [value or None for value in column.tolist()]
    return [plain(value) if math.isfinite(value) else None for value in column.tolist()]
