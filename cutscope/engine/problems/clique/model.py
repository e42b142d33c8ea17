"""The textbook model: column v is 1 if node v is chosen, and x_i + x_j ≤ 1 unless ij is an edge."""

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.clique.problem import CliqueInstance
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.node_sets import node_values


def pair_size(graph: Graph) -> Size:
    """Predict the size of the model."""
    rows = graph.node_count * (graph.node_count - 1) // 2 - graph.edge_count
    return Size(graph.node_count, rows, 2 * rows)


def pair_model(instance: CliqueInstance) -> Model:
    """Build the model."""
    graph, builder = instance.graph, ModelBuilder()
    values = node_values(instance)
    builder.charge(builder.columns("x", len(values), 0, values >= 0, integer=True), -values.clip(0))
    is_apart = ~np.tri(graph.node_count, dtype=bool)
    is_apart[graph.edges.min(axis=1), graph.edges.max(axis=1)] = False
    pairs = np.argwhere(is_apart)
    builder.add(builder.rows("apart", len(pairs), upper=1)[:, None], pairs)
    return builder.build(-1.0)
