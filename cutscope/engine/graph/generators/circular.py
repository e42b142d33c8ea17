"""The graphs on which stable sets and cliques are studied, with unit weights."""

import math
from dataclasses import dataclass

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators.common import MOST_NODES, check_size
from cutscope.engine.graph.graph import Graph, distinct_edges, unit_circle
from cutscope.engine.parameters import parameter


@dataclass(frozen=True)
class Hole:
    """The parameters of an antihole."""

    nodes: int = parameter(7, "Nodes", "The nodes on the circle.", minimum=4, maximum=MOST_NODES)


@dataclass(frozen=True)
class Web:
    """The parameters of a web W(p, q) or its complement."""

    nodes: int = parameter(8, "Nodes", "The p nodes on the circle.", minimum=2, maximum=MOST_NODES)
    q: int = parameter(3, "Distance q", "A web joins nodes at least this far apart.", minimum=1)


@dataclass(frozen=True)
class Crown:
    """The parameters of a crown graph."""

    pairs: int = parameter(5, "Pairs", "The nodes on either side.", minimum=1)
    interleaved: bool = parameter(
        True,
        "Interleave the sides",
        "First-fit colouring then needs a colour for each pair, where two would do.",
    )


@dataclass(frozen=True)
class Fat:
    """The parameters of a c-fat ring."""

    nodes: int = parameter(200, "Nodes", "The number of nodes.", minimum=2, maximum=MOST_NODES)
    c: float = parameter(1.0, "Fatness c", "A group has about c·ln(n) nodes.", minimum=0.1)


def _circulant(n: int, distances: range, name: str) -> Graph:
    check_size(n, n * len(distances))
    tails = np.repeat(np.arange(n), len(distances))
    pairs = np.column_stack((tails, (tails + np.tile(np.array(distances, int), n)) % n))
    positions = unit_circle(n) * max(n / math.tau, 1)
    return Graph.from_edges(n, pairs[distinct_edges(pairs)], positions=positions, name=name)


def _half(asked: Web) -> int:
    if 2 * asked.q > asked.nodes:
        raise InputError(f"q must be at most half the number of nodes, here {asked.nodes // 2}.")
    return asked.nodes // 2


def web(asked: Web, _random: np.random.Generator) -> Graph:
    """Join the nodes of a circle that are q or more apart. A stable set has at most q nodes."""
    name = f"Web W({asked.nodes}, {asked.q})"
    return _circulant(asked.nodes, range(asked.q, _half(asked) + 1), name)


def antiweb(asked: Web, _random: np.random.Generator) -> Graph:
    """Join the nodes of a circle that are less than q apart. A stable set has at most ⌊p/q⌋."""
    _half(asked)
    return _circulant(asked.nodes, range(1, asked.q), f"Antiweb of W({asked.nodes}, {asked.q})")


def antihole(asked: Hole, _random: np.random.Generator) -> Graph:
    """Make the complement of a cycle."""
    n = asked.nodes
    return _circulant(n, range(2, n // 2 + 1), f"Antihole, {n} nodes")


def crown(asked: Crown, _random: np.random.Generator) -> Graph:
    """Make a complete bipartite graph less a perfect matching."""
    k = asked.pairs
    check_size(2 * k, k * (k - 1))
    number = (
        np.arange(2 * k).reshape(k, 2).T if asked.interleaved else np.arange(2 * k).reshape(2, k)
    )
    left, right = np.nonzero(~np.eye(k, dtype=bool))
    positions = np.empty((2 * k, 2))
    positions[number] = np.stack(
        np.meshgrid(np.array([0, k / 2 + 1]), -np.arange(k), indexing="ij"), axis=-1
    )
    edges = np.column_stack((number[0, left], number[1, right]))
    return Graph.from_edges(2 * k, edges, positions=positions, name=f"Crown, {2 * k} nodes")


def c_fat(asked: Fat, _random: np.random.Generator) -> Graph:
    """Deal nodes into a ring of cliques, each joined to the next (Berman and Pelc 1990)."""
    n = asked.nodes
    groups = max(math.floor(n / (asked.c * math.log(n))), 1)
    check_size(n, min(3 / groups, 1) * n * n / 2)
    steps = np.arange(1, n)
    steps = steps[np.isin(steps % groups, (0, 1, groups - 1))]
    tails = np.concatenate([np.arange(n - step) for step in steps])
    edges = np.column_stack((tails, tails + np.repeat(steps, n - steps)))
    return Graph.from_edges(n, edges, name=f"c-fat ring, {n} nodes and c = {asked.c:g}")
