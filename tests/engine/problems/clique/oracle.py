"""Random graphs, and their optima by means that share nothing with the solvers."""

from functools import cache

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

WEIGHTS = {
    "unit": lambda random, n: np.ones(n),
    "small": lambda random, n: random.integers(1, 4, n),
    "varied": lambda random, n: random.integers(1, 200, n),
    "signed": lambda random, n: random.integers(-3, 6, n),
    "decimal": lambda random, n: random.integers(-5, 100, n) / 100,
    "real": lambda random, n: random.random(n),
    "huge": lambda random, n: 10**12 + random.integers(0, 3, n),
    "tiny": lambda random, n: 1e-30 * random.random(n),
}


def random_graph(seed, nodes, density, weights="unit"):
    random = np.random.default_rng(seed)
    edges = np.argwhere(np.triu(random.random((nodes, nodes)) < density, 1))
    return Graph.from_edges(nodes, random.permutation(edges), WEIGHTS[weights](random, nodes))


def complement(graph):
    is_apart = ~np.tri(graph.node_count, dtype=bool)
    is_apart[graph.edges.min(axis=1), graph.edges.max(axis=1)] = False
    return Graph.from_edges(graph.node_count, np.argwhere(is_apart), graph.node_weights)


def heaviest_stable_set(graph):
    """Try every node in and out, and remember each subgraph's optimum."""
    weights, around = graph.node_weights.tolist(), [0] * graph.node_count
    for u, v in graph.edges.tolist():
        around[u] |= 1 << v
        around[v] |= 1 << u

    @cache
    def best(left):
        if not left:
            return 0
        node = left.bit_length() - 1
        left ^= 1 << node
        return max(best(left), weights[node] + best(left & ~around[node]))

    return best((1 << graph.node_count) - 1)


def heaviest_clique(graph):
    return heaviest_stable_set(complement(graph))


def solved(graph, problem="clique", method="auto", listener=None, polls=None, **values):
    """Solve, and stop once the method has asked so often whether it should."""
    request = make_request(graph, problem, values, method_id=method, settings=RunSettings(60, 0, 1))
    answers = iter([False] * (polls or 0))
    return solve(request, listener, lambda: polls is not None and next(answers, True))


def assert_proves(result, optimum):
    precision = result.request.problem.objective(result.request.instance).precision
    assert result.status == "optimal"
    assert abs(result.value - optimum) <= precision
    assert result.bound >= optimum - precision / 1000
