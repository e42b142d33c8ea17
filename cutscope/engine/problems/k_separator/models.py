"""The models whose size is known beforehand. Column v is 1 if node v is deleted."""

import math

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.problems.k_separator.problem import SeparatorInstance, affordable, size_limit
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.node_sets import node_values


def delete_nodes(builder: ModelBuilder, instance: SeparatorInstance, *, integer: bool) -> Indices:
    """Add the columns x. Nodes without a positive weight are deleted, and prohibitive ones kept."""
    values = node_values(instance)
    is_open = values <= affordable(instance)
    x = builder.columns("x", len(values), values <= 0, is_open, integer=integer)
    builder.charge(x, values * is_open)
    return x


def hitting_model(instance: SeparatorInstance, *, integer: bool = True) -> Model:
    """Build IP1 without its rows, which come as cuts."""
    builder = ModelBuilder()
    delete_nodes(builder, instance, integer=integer)
    return builder.build()


def compact_model(instance: SeparatorInstance, *, integer: bool = True) -> Model:
    """Build the model of Oosten, Rutten and Spieksma (2007), with a distance for each pair.

    Distances obey the triangle inequality, an edge has none unless an end is deleted, and the
    distances from each node add up to at least n − k.
    """
    builder, graph = ModelBuilder(), instance.graph
    x, n = delete_nodes(builder, instance, integer=integer), graph.node_count
    pairs = np.column_stack(np.triu_indices(n, 1))
    columns = builder.columns("apart", len(pairs), 0, 1)
    apart = np.zeros((n, n), np.int32)
    apart[pairs, pairs[:, ::-1]] = columns[:, None]
    pair, via = (pairs[:, :, None] != np.arange(n)).all(axis=1).nonzero()
    triangles = builder.rows("triangle", len(pair), lower=0)
    builder.add(triangles[:, None], apart[pairs[pair], via[:, None]])
    builder.add(triangles, columns[pair], -1)
    builder.add(builder.rows("size", n, lower=n - size_limit(instance))[pairs], columns[:, None])
    edges = builder.rows("edge", graph.edge_count, lower=0)
    builder.add(edges[:, None], x[graph.edges])
    builder.add(edges, apart[*graph.edges.T], -1)
    return builder.build()


def compact_size(instance: SeparatorInstance) -> Size:
    """Predict the size of the compact model."""
    n, m = instance.graph.node_count, instance.graph.edge_count
    pairs, triangles = math.comb(n, 2), 3 * math.comb(n, 3)
    return Size(n + pairs, triangles + n + m, 3 * triangles + 2 * pairs + 3 * m)
