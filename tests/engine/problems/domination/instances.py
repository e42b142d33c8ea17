"""Small random instances, and their solutions by brute force from the definitions."""

import networkx as nx
import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.domination.demands import demands_of
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

VARIANTS = ("plain", "total", "f", "f-tuple")


def request_for(graph, method="auto", seconds=20, threads=1, **values):
    if "f" in graph.node_columns:
        values.setdefault("demand", "f")
    settings = RunSettings(time_limit=seconds, threads=threads)
    return make_request(graph, "domination", values, method_id=method, settings=settings)


def solved(graph, method="auto", **values):
    return solve(request_for(graph, method, **values))


def cover_of(graph, variant):
    return demands_of(request_for(graph, variant=variant).instance).cover


def never():
    return False


def from_networkx(shape, costs=None, needs=None):
    shape = nx.convert_node_labels_to_integers(shape)
    columns = {} if needs is None else {"f": np.array(needs, float)}
    return Graph.from_edges(len(shape), list(shape.edges), costs, node_columns=columns)


def random_costs(random, size):
    return (
        np.ones(size),
        random.integers(1, 9, size),
        random.integers(-2, 7, size),
        random.random(size),
        1e-9 * random.random(size),
        np.where(random.random(size) < 0.2, 1e18, random.random(size)),
        1e12 + random.integers(0, 3, size),
    )[random.integers(7)]


def with_demands(shape, variant, random, costs=None, *, within_degrees=False):
    """Give a graph random costs, and random demands that can be met."""
    degrees = np.array([degree for _, degree in shape.degree])
    most = degrees + (variant != "total" and not within_degrees)
    needs = np.maximum(random.integers(0, most + 1), random.integers(0, most + 1) - 1)
    if variant == "plain":
        needs = np.minimum(most, random.random(len(most)) < 0.9)
    return from_networkx(shape, random_costs(random, len(most)) if costs is None else costs, needs)


def random_instance(seed, variant, most_nodes=10):
    random = np.random.default_rng(seed)
    size = int(random.integers(1, most_nodes + 1))
    return with_demands(nx.gnp_random_graph(size, random.uniform(0.15, 0.7), seed), variant, random)


def all_solutions(graph, variant):
    size = graph.node_count
    sets = np.arange(2**size)[:, None] >> np.arange(size) & 1
    adjacency = np.zeros((size, size), int)
    adjacency[graph.edges[:, 0], graph.edges[:, 1]] = 1
    around, needs = sets @ (adjacency + adjacency.T), graph.node_columns.get("f", 1)
    if variant == "total":
        return sets[(around >= needs).all(axis=1)]
    if variant == "f-tuple":
        return sets[(around + sets >= needs).all(axis=1)]
    return sets[((around >= needs) | (sets == 1)).all(axis=1)]


def optimum(graph, variant):
    return (all_solutions(graph, variant) @ graph.node_weights).min()
