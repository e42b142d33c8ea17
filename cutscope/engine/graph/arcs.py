"""A graph's arcs. A `Graph` has one edge between two nodes, which may stand for an arc each way."""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Indices, Integers
from cutscope.engine.graph.graph import Graph

#: In a directed graph, the edge column with the weight of the opposite arc; NaN if there is none.
REVERSE_WEIGHT = "reverse_weight"


class Arcs(NamedTuple):
    """Arc a runs along ``edges[a]``, from its second end if it is ``backward``."""

    tails: Indices
    heads: Indices
    weights: Floats
    edges: Integers
    backward: Bools


def reverse_name(name: str) -> str:
    """Name the edge column that holds the opposite arcs' values of another."""
    return f"{name} (reverse)"


def reverse_weights(graph: Graph) -> Floats:
    """Return what each edge weighs from its second end to its first; NaN if it is one-way."""
    if not graph.directed:
        return graph.edge_weights
    column = graph.edge_columns.get(REVERSE_WEIGHT)
    if column is None or column.dtype == object:
        return np.full(graph.edge_count, np.nan)
    return column


def arcs_of(graph: Graph) -> Arcs:
    """List the arcs edge by edge. An undirected edge is two."""
    weights = np.column_stack((graph.edge_weights, reverse_weights(graph))).ravel()
    slots = np.flatnonzero(~np.isnan(weights))
    ends = graph.edges.ravel()
    return Arcs(ends[slots], ends[slots ^ 1], weights[slots], slots >> 1, slots & 1 == 1)
