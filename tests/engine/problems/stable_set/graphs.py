"""Small graphs, all their stable sets, and the relaxations written out in full."""

from dataclasses import replace

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve


def of(network, weights=None):
    network = nx.convert_node_labels_to_integers(network)
    return Graph.from_edges(len(network), list(network.edges), weights)


def joined(first, second):
    both = nx.disjoint_union(first, second)
    both.add_edge(len(first) - 1, len(first))
    return of(both)


def even_wheel():
    """Five spokes of two edges each, around a hub of weight 3."""
    network = nx.cycle_graph(5)
    for end in range(5):
        nx.add_path(network, (end, 5 + end, 10))
    return Graph.from_edges(11, list(network.edges), [1] * 10 + [3])


NAMED = {
    "C5": of(nx.cycle_graph(5)),
    "K4": of(nx.complete_graph(4)),
    "K5": of(nx.complete_graph(5)),
    "W5": of(nx.wheel_graph(6)),
    "K4+C5": joined(nx.complete_graph(4), nx.cycle_graph(5)),
    "W5+K5": joined(nx.wheel_graph(6), nx.complete_graph(5)),
    "antihole": of(nx.complement(nx.cycle_graph(7))),
}


def random_graph(seed, least=4, most=11):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(least, most + 1))
    graph = of(nx.gnp_random_graph(n, rng.uniform(0.3, 0.75), seed))
    return replace(graph, node_weights=rng.integers(3, 6, n)) if seed % 2 else graph


def random_wheel(seed):
    """A wheel with spokes and rim walks of random lengths, weighted as in its inequality."""
    rng, network = np.random.default_rng(seed), nx.empty_graph(4)
    weights = [2 - seed % 2, 1, 1, 1]
    for end in (1, 2, 3):
        inner = (1 - seed % 2) + 2 * (rng.random() < 0.3 and seed % 2), 2 * (rng.random() < 0.3)
        for count, (first, last) in zip(inner, ((0, end), (end, end % 3 + 1)), strict=True):
            nx.add_path(network, (first, *range(len(weights), len(weights) + count), last))
            weights += [1] * count
    return Graph.from_edges(len(weights), list(network.edges), weights)


def stable_sets(graph):
    points = (np.arange(2**graph.node_count)[:, None] >> np.arange(graph.node_count)) & 1
    return points[~points[:, graph.edges].all(axis=2).any(axis=1)]


def optimum(graph):
    return (stable_sets(graph) @ graph.node_weights).max()


def full_lp(graph, cycles=False, cliques=False):
    network = nx.Graph(graph.edges.tolist())
    rows = [(edge, 1) for edge in network.edges]
    if cycles:
        rows += [(ring, len(ring) // 2) for ring in nx.chordless_cycles(network) if len(ring) % 2]
    if cliques:
        rows += [(clique, 1) for clique in nx.enumerate_all_cliques(network)]
    matrix = np.zeros((len(rows) + 1, graph.node_count))
    for row, (nodes, _) in enumerate(rows):
        matrix[row, list(nodes)] = 1
    limits = [*(limit for _, limit in rows), 0]
    return -linprog(-graph.node_weights, matrix, limits, bounds=(0, 1)).fun


def run(graph, method, listener=None, **values):
    return solve(make_request(graph, "stable-set", values, method_id=method), listener)


def bound(graph, method, **values):
    result = run(graph, method, **values)
    assert result.status == "bound"
    return result.bound
