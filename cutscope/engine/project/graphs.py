"""Graphs as entries of a project's manifest."""

from types import NoneType
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.formats.coordinates import parse_crs
from cutscope.engine.graph.graph import EdgeGeometry, Graph, NodeAreas, distinct_edges
from cutscope.engine.project.store import Reference, Store, as_texts, typed

Entry = dict[str, Any]

_GRAPH_TEXTS = ("name", "weight_name", "credit")


def graph_entry(graph: Graph, store: Store) -> Entry:
    """Store a graph."""

    def arrays(named: Any) -> dict[str, Reference]:
        return {name: store.put_array(array) for name, array in named.items()}

    return {
        **{key: getattr(graph, key) for key in (*_GRAPH_TEXTS, "crs", "directed")},
        "ids": store.put_texts(graph.ids),
        "labels": store.put_texts(graph.labels) if graph.labels else None,
        "edges": store.put_array(graph.edges),
        "node_weights": store.put_array(graph.node_weights),
        "edge_weights": store.put_array(graph.edge_weights),
        "positions": None if graph.positions is None else store.put_array(graph.positions),
        "node_columns": arrays(graph.node_columns),
        "edge_columns": arrays(graph.edge_columns),
        "geometry": arrays(graph.geometry._asdict()) if graph.geometry else None,
        "areas": arrays(graph.areas._asdict()) if graph.areas else None,
        "boundary": graph.boundary,
        "district_names": list(graph.district_names),
    }


def read_graph(entry: Entry, store: Store) -> Graph:
    """Rebuild a graph, checking all that kernels and painters rely on."""
    ids, edges = store.texts(entry["ids"]), store.array(entry["edges"], -1, 2, kinds="i")
    n, m = len(ids), len(edges)
    labels = store.texts(entry["labels"]) if entry["labels"] else None
    if len(set(ids)) != n or (labels is not None and len(labels) != n):
        raise ValueError("the ids or labels do not fit the nodes")
    if m and (edges.min() < 0 or edges.max() >= n or len(distinct_edges(edges)) != m):
        raise ValueError("the edges are not those of a simple graph")
    if (crs := typed(entry, "crs", str, NoneType)) is not None:
        parse_crs(crs)
    geometry = areas = None
    if curves := entry["geometry"]:
        points = store.finite(curves["points"], -1, 2)
        geometry = EdgeGeometry(_offsets(store, curves["starts"], m + 1, len(points), 2), points)
    if rings := entry["areas"]:
        points = store.finite(rings["points"], -1, 2)
        starts = _offsets(store, rings["starts"], -1, len(points), 1)
        first_rings = _offsets(store, rings["first_rings"], n + 1, len(starts) - 1, 0)
        areas = NodeAreas(first_rings, starts, points)
    if not entry["positions"] and (crs or geometry or areas):
        raise ValueError("a map has no positions")

    def columns(key: str, length: int) -> dict[str, Array]:
        references = typed(entry, key, dict).items()
        return {name: store.array(found, length, kinds="ifO") for name, found in references}

    return Graph(
        ids,
        edges,
        store.finite(entry["node_weights"], n),
        store.finite(entry["edge_weights"], m),
        store.finite(entry["positions"], n, 2) if entry["positions"] else None,
        labels,
        columns("node_columns", n),
        columns("edge_columns", m),
        geometry,
        crs,
        typed(entry, "directed", bool),
        areas=areas,
        boundary=typed({"boundary": ""} | entry, "boundary", str),
        district_names=as_texts(entry.get("district_names", [])),
        **{key: typed(entry, key, str) for key in _GRAPH_TEXTS},
    )


def _offsets(store: Store, reference: Reference, length: int, end: int, least_step: int) -> Array:
    offsets = store.array(reference, length, kinds="i")
    if offsets[:1].tolist() != [0] or offsets[-1] != end or (np.diff(offsets) < least_step).any():
        raise ValueError("the shapes do not fit their points")
    return offsets
