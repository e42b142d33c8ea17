"""The edge model: column v is 1 if node v is chosen, and x_i + x_j ≤ 1 on every edge.

The bounds x ≤ 1 stay, unlike in Perscheid (2020), because a node may have no edge. A node of
negative weight is held at 0.
"""

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.stable_set.problem import StableInstance, is_allowed
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.node_sets import node_values


def choose_nodes(builder: ModelBuilder, instance: StableInstance, *, integer: bool) -> Indices:
    """Add the columns x, which come first in every model. Build it with the unit −1."""
    values = node_values(instance)
    is_open = is_allowed(instance) & (values >= 0)
    x = builder.columns("x", len(values), 0, is_open, integer=integer)
    builder.charge(x, -values * is_open)
    return x


def add_edge_rows(builder: ModelBuilder, graph: Graph) -> None:
    """Keep the ends of each edge apart."""
    builder.add(builder.rows("edge", graph.edge_count, upper=1)[:, None], graph.edges)


def edge_model(instance: StableInstance, *, integer: bool = True) -> Model:
    """Build the edge model, or its linear relaxation."""
    builder = ModelBuilder()
    choose_nodes(builder, instance, integer=integer)
    add_edge_rows(builder, instance.graph)
    return builder.build(-1.0)


def edge_size(graph: Graph) -> Size:
    """Predict the size of the edge model."""
    return Size(graph.node_count, graph.edge_count, 2 * graph.edge_count)


def inner_point(instance: StableInstance) -> Floats:
    """Return the mean of the stable sets with at most one node."""
    point: Floats = is_allowed(instance) / np.float64(instance.graph.node_count + 1)
    return point
