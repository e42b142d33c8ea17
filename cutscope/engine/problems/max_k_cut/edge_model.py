"""The edge model of Chopra and Rao (1993), on a chordal completion (Wang and Hijazi 2020).

Column e is 1 if the pair e is cut. The graph's edges come first, then the chords. Whole values are
a k-cut exactly if no triangle has just one pair cut, and no k + 1 nodes of a clique are all apart.
The model starts with none of these rows. It has no parts to name, and so no symmetry.
"""

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.chordal import MOST_TRIANGLES, Completion, complete
from cutscope.engine.graph.graph import Graph, distinct_edges
from cutscope.engine.problems.max_cut.board import Network
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.solving.model import Model

#: The columns are looked up in a dense matrix.
MOST_NODES = 2000


def objection(graph: Graph) -> str | None:
    """Say why the model of a graph is too large, if it is."""
    if graph.node_count > MOST_NODES:
        return f"it takes up to {MOST_NODES:,} nodes. Use auto."
    if graph.edge_count > MOST_TRIANGLES // 10 or not complete(graph.node_count, graph.edges):
        return f"its model would have more than {MOST_TRIANGLES:,} triangles. Use auto."
    return None


def pairs_of(network: Network, completion: Completion) -> Indices:
    """Return the two nodes of each column."""
    links = [(node, other) for node, others in enumerate(completion.later) for other in others]
    pairs = np.vstack((network.ends, np.array(links, np.int32).reshape(-1, 2)))
    return pairs[distinct_edges(pairs)]


def edge_model(network: Network, pairs: Array) -> Model:
    """Build the model."""
    builder = ModelBuilder()
    builder.charge(builder.binary("x", len(pairs))[: len(network.weights)], -network.weights)
    return builder.build()


def formulate(network: Network, _options: object) -> Model:
    """Build the model of a network that is not too large."""
    completion = complete(network.node_count, network.ends)
    assert completion is not None
    return edge_model(network, pairs_of(network, completion))


def most_cut_pairs(size: int, k: int) -> int:
    """Return how many pairs among so many nodes k parts can cut (Turán 1941)."""
    rest = size % k
    return ((k - 1) * size * size + rest * rest - rest * k) // (2 * k)
