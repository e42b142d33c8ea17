"""Random graphs. The connected ones are those of Ota (2020, chapter 6)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators.common import MOST_EDGES, MOST_NODES, Weights, check_size
from cutscope.engine.graph.graph import Graph, distinct_edges
from cutscope.engine.parameters import inherited, parameter


@dataclass(frozen=True)
class _Nodes:
    nodes: int = parameter(100, "Nodes", "The number of nodes.", minimum=1, maximum=MOST_NODES)


@dataclass(frozen=True)
class _Edges(_Nodes):
    edges: int = parameter(150, "Edges", "The number of edges.", minimum=0, maximum=MOST_EDGES)


@dataclass(frozen=True)
class _Degree(_Nodes):
    degree: float = parameter(
        8.0, "Mean degree", "How many neighbours a node away from the rim has.", minimum=0
    )


@dataclass(frozen=True)
class Points(Weights, _Nodes):
    """The parameters of a graph that is given by its number of nodes."""


@dataclass(frozen=True)
class Connected(Weights, _Edges):
    """The parameters of a connected random graph."""


@dataclass(frozen=True)
class Geometric(Weights, _Degree):
    """The parameters of a random geometric graph."""


@dataclass(frozen=True)
class _UnitWeights(Weights):
    max_weight: int = inherited(Weights, "max_weight", 1)


@dataclass(frozen=True)
class _Density(_Nodes):
    density: float = parameter(
        0.1, "Density", "The chance that a pair is joined.", minimum=0, maximum=1, percent=True
    )


@dataclass(frozen=True)
class ByEdges(_UnitWeights, _Edges):
    """The parameters of G(n, m)."""


@dataclass(frozen=True)
class ByDensity(_UnitWeights, _Density):
    """The parameters of G(n, p)."""


def random_pairs(node_count: int, count: int, random: np.random.Generator) -> Array:
    """Draw distinct pairs of nodes uniformly."""
    # Pair number r is (i, r - i(i - 1)/2) for the largest such i.
    numbers = random.choice(node_count * (node_count - 1) // 2, count, replace=False)
    row_starts = np.arange(node_count - 1).cumsum()
    rows = np.searchsorted(row_starts, numbers, side="right")
    return np.column_stack((rows, numbers - row_starts[rows - 1]))


def connected(asked: Connected, random: np.random.Generator) -> Graph:
    """Draw a uniform spanning tree of K_n (Aldous 1990), and add uniform further edges."""
    n, m = asked.nodes, asked.edges
    pair_count = n * (n - 1) // 2
    if not n - 1 <= m <= pair_count:
        raise InputError(f"A connected graph on {n} nodes has {n - 1} to {pair_count} edges.")
    later = np.arange(1, n)
    tree = np.column_stack((later, np.minimum(random.integers(n, size=n - 1), later - 1)))
    # Of m distinct pairs at most n - 1 are in the tree, which leaves enough.
    pairs = np.concatenate((tree, random_pairs(n, m, random)))
    edges = random.permutation(n)[pairs[distinct_edges(pairs)[:m]]]
    name = f"Random graph, {n} nodes and {m} edges"
    return Graph.from_edges(n, edges, asked.draw(n, random), name=name)


def gnm(asked: ByEdges, random: np.random.Generator) -> Graph:
    """Draw one of the graphs with m edges, each with the same probability (Erdős and Rényi)."""
    n, m = asked.nodes, asked.edges
    if m > n * (n - 1) // 2:
        raise InputError(f"A graph on {n} nodes has at most {n * (n - 1) // 2} edges.")
    edges = random_pairs(n, m, random)
    return Graph.from_edges(n, edges, asked.draw(n, random), name=f"G({n}, {m})")


def gnp(asked: ByDensity, random: np.random.Generator) -> Graph:
    """Join each pair independently (Gilbert 1959)."""
    n = asked.nodes
    check_size(n, m := int(random.binomial(n * (n - 1) // 2, asked.density)))
    drawn = gnm(ByEdges(n, m, asked.min_weight, asked.max_weight), random)
    return replace(drawn, name=f"G({n}, {asked.density:g})")


def tree(asked: Points, random: np.random.Generator) -> Graph:
    """Draw one of the labelled trees, each with the same probability."""
    wanted = Connected(asked.nodes, asked.nodes - 1, asked.min_weight, asked.max_weight)
    return replace(connected(wanted, random), name=f"Random tree, {asked.nodes} nodes")


def geometric(asked: Geometric, random: np.random.Generator) -> Graph:
    """Scatter one point per unit of area over a square, and join those within a radius."""
    from scipy.spatial import KDTree

    n = asked.nodes
    check_size(n, n * min(asked.degree, n) / 2)
    points = random.random((n, 2)) * math.sqrt(n)
    edges = KDTree(points).query_pairs(math.sqrt(asked.degree / math.pi), output_type="ndarray")
    name = f"Geometric graph, {n} nodes"
    return Graph.from_edges(n, edges, asked.draw(n, random), positions=points, name=name)


def triangulation(asked: Points, random: np.random.Generator) -> Graph:
    """Join random points by their Delaunay triangulation, which is planar and connected."""
    from scipy.spatial import Delaunay

    n = asked.nodes
    if n < 3:
        raise InputError("A triangulation needs at least 3 nodes.")
    points = random.random((n, 2)) * math.sqrt(n)
    pairs = Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    edges, name = pairs[distinct_edges(pairs)], f"Triangulation, {n} nodes"
    return Graph.from_edges(n, edges, asked.draw(n, random), positions=points, name=name)
