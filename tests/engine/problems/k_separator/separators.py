"""Small graphs, and all their separators by brute force."""

from dataclasses import replace

import networkx as nx
import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

WEIGHTS = (
    lambda random, n: np.ones(n),
    lambda random, n: random.integers(1, 20, n),
    lambda random, n: random.integers(-2, 9, n),
    lambda random, n: random.random(n) - 0.1,
    lambda random, n: random.random(n) * 1e-9,
    lambda random, n: np.where(np.arange(n) == 1, 1e30, random.random(n)),
)


def from_networkx(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return Graph.from_edges(len(graph), list(graph.edges))


def weighted(graph, seed):
    weights = WEIGHTS[seed % len(WEIGHTS)](np.random.default_rng(seed), graph.node_count)
    return replace(graph, node_weights=weights)


def random_case(seed, most_nodes=10):
    random = np.random.default_rng(seed)
    n = int(random.integers(most_nodes - 3, most_nodes + 1))
    graph = from_networkx(nx.gnp_random_graph(n, random.uniform(0.2, 0.7), seed))
    return weighted(graph, seed), int(random.integers(1, 5))


def all_separators(graph, k):
    """Return a row of zeros and ones for each separator."""
    n = graph.node_count
    deleted = np.arange(2**n)[:, None] >> np.arange(n) & 1
    reach = (1 - deleted) << np.arange(n)
    for _ in range(n):
        for u, v in graph.edges.tolist():
            both = (reach[:, u] | reach[:, v]) * (deleted[:, u] + deleted[:, v] == 0)
            reach[:, u] |= both
            reach[:, v] |= both
    return deleted[(reach[:, :, None] >> np.arange(n) & 1).sum(axis=2).max(axis=1) <= k]


def optimum(graph, k):
    return (all_separators(graph, k) @ graph.node_weights).min()


def request_for(graph, k, method="auto", seconds=60, **values):
    settings = RunSettings(time_limit=seconds, threads=1)
    return make_request(
        graph, "k-separator", {"k": k, **values}, method_id=method, settings=settings
    )


def solved(graph, k, method="auto", **values):
    return solve(request_for(graph, k, method, **values))
