"""The facets of a small graph's stable set polytope, by double description (Motzkin et al. 1953).

Besides x ≥ 0 they are the a·x ≤ b for which (a, b) is an extreme ray, with b > 0, of the cone in
which a(S) ≤ b for every stable set S. All arithmetic is in whole numbers.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from cutscope.engine.graph.graph import Graph


class Facet(NamedTuple):
    """The inequality ``weights``·x ≤ ``limit``."""

    weights: tuple[int, ...]
    limit: int


def _stable_sets(graph: Graph) -> list[tuple[int, ...]]:
    edges = {frozenset(edge) for edge in graph.edges.tolist()}
    sets: list[tuple[int, ...]] = [()]
    for node in range(graph.node_count):
        sets += [(*own, node) for own in sets if all({node, other} not in edges for other in own)]
    return sets


def facets(graph: Graph, should_stop: Callable[[], bool]) -> list[Facet] | None:
    """Return all facets but x ≥ 0, or None if stopped.

    Each ray is kept with a bit mask of the sets at which it is tight. The sets come node by node,
    so that the cones on the way are those of subgraphs, and stay small.
    """
    n = graph.node_count
    singles = (1 << n) - 1  # bit v is the set {v}, and bit n the empty set
    rays = {Facet((1,) * n, 1): singles}
    for node in range(n):
        rays[Facet(tuple(-int(v == node) for v in range(n)), 0)] = singles ^ 1 << node | 1 << n
    for bit, members in enumerate((own for own in _stable_sets(graph) if len(own) > 1), n + 1):
        excess = {ray: sum(ray.weights[node] for node in members) - ray.limit for ray in rays}
        kept = {ray: rays[ray] | (not over) << bit for ray, over in excess.items() if over <= 0}
        for outer in (ray for ray in rays if excess[ray] > 0):
            if should_stop():
                return None
            for inner in (ray for ray in rays if excess[ray] < 0):
                common = rays[outer] & rays[inner]
                if (
                    common.bit_count() >= n - 1
                    and sum(common & ~own == 0 for own in rays.values()) == 2
                ):
                    kept[_between(outer, inner, excess[outer], -excess[inner])] = common | 1 << bit
        rays = kept
    return [ray for ray in rays if ray.limit]


def _between(outer: Facet, inner: Facet, over: int, under: int) -> Facet:
    pairs = zip((*outer.weights, outer.limit), (*inner.weights, inner.limit), strict=True)
    *weights, limit = numbers = [under * first + over * second for first, second in pairs]
    divisor = math.gcd(*numbers)
    return Facet(tuple(weight // divisor for weight in weights), limit // divisor)
