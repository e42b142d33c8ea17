"""Instances that the application's generators do not make."""

import tempfile
from pathlib import Path

import networkx as nx
import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import load


def of_matrix(is_joined):
    return Graph.from_edges(len(is_joined), np.argwhere(np.triu(is_joined, 1)))


def spread(nodes, low, high):
    """Give each node a density from a range, as in the p_hat graphs."""
    random = np.random.default_rng(0)
    own = random.uniform(low, high, nodes)
    return of_matrix(random.random((nodes, nodes)) < (own[:, None] + own) / 2)


def code(words, distance):
    words = np.array(words)
    return of_matrix(np.bitwise_count(words[:, None] ^ words) >= distance)


def from_network(network):
    network = nx.convert_node_labels_to_integers(network)
    return Graph.from_edges(len(network), list(network.edges))


def covering(rows, columns, seed):
    """Return a sparse LP with no rows to spare, which leaves cutting planes nothing to save."""
    random = np.random.default_rng(seed)

    def terms(chosen):
        return " + ".join(f"{random.integers(1, 100)} x{column}" for column in chosen)

    lines = [f"{terms(random.choice(columns, 6, replace=False))} >= 100" for _ in range(rows)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "covering.lp")
        path.write_text("\n".join(("Minimize", terms(range(columns)), "Subject To", *lines, "End")))
        return load(path).graph
