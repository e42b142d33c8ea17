"""Small graphs, and their values by brute force."""

import networkx as nx
import numpy as np

from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

#: Each with its value.
NAMED = [
    *((generate("complete", {"nodes": n}, 0), n - 3) for n in range(3, 7)),
    *((generate("wheel", {"rim": rim}, 0), 1) for rim in range(4, 7)),
    (generate("named", {"name": "petersen"}, 0), 1),
]


def request_for(graph, method, **values):
    settings = RunSettings(threads=1)
    return make_request(graph, "orientation", values, method_id=method, settings=settings)


def run(graph, method, listener=None, **values):
    return solve(request_for(graph, method, **values), listener)


def shuffled(network, seed=0):
    """Number the nodes and turn the edges at random."""
    rng, network = np.random.default_rng(seed), nx.convert_node_labels_to_integers(network)
    edges = rng.permutation(len(network))[np.array(network.edges, int).reshape(-1, 2)]
    return Graph.from_edges(len(network), rng.permuted(rng.permutation(edges), axis=1))


def random_graph(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 9))
    return shuffled(nx.gnm_random_graph(n, int(rng.integers(n, 16)), seed), seed)


def random_cactus(seed, sizes, most_edges):
    rng, network = np.random.default_rng(seed), nx.empty_graph(1)
    while len(network.edges) + (size := int(rng.choice(sizes))) <= most_edges:
        n = len(network)
        nx.add_cycle(network, [int(rng.integers(n)), *range(n, n + size - 1)])
    return network


def all_orientations(graph):
    """Return the directions and the imbalances of every orientation."""
    m = graph.edge_count
    directions = 1.0 - 2 * (np.arange(2**m)[:, None] >> np.arange(m) & 1)
    incidence = np.eye(graph.node_count)[graph.edges]
    return directions, directions @ (incidence[:, 0] - incidence[:, 1])


def optimum(graph):
    return np.abs(all_orientations(graph)[1]).min(axis=1).max()


def optimum_by_signs(graph):
    """Try all signs. A side reaches h if each of its subsets can pay for its edges (Hakimi)."""
    n, degrees = graph.node_count, np.diff(graph.adjacency.starts)
    members = np.arange(2**n)[:, None] >> np.arange(n) & 1
    inside = members[:, graph.edges].all(axis=2).sum(axis=1)
    for target in range(degrees.min(), -1, -1):
        fails = inside > members @ ((degrees - target) // 2)
        for node in range(n):
            halves = fails.reshape(-1, 2, 2**node)
            halves[:, 1] |= halves[:, 0]
        if not (fails | fails[::-1]).all():
            return target
    raise AssertionError
