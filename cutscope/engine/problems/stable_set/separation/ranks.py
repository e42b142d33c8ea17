"""Rank inequalities x(U) ≤ α(G[U]) (Chvátal 1975), with odd antiholes, webs and antiwebs.

No exact separator is known, so these search within a budget. Every right side is exact.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.stable_set.families import ANTIHOLE, ANTIWEB, RANK, WEB
from cutscope.engine.problems.stable_set.separation.finder import (
    LEAST_VIOLATION,
    Finder,
    fractional_nodes,
    rank_cut,
)
from cutscope.engine.solving.model import Cuts

_ENOUGH = 20
#: A subgraph has at most this many nodes, taken from so many around its first.
_MOST_NODES, _MOST_NEARBY = 20, 48
_STEPS_PER_NODE = 2000


class AntiholeFinder(Finder):
    """Follows chordless paths of non-edges until they close an odd ring of seven or more nodes."""

    def separate(self, x: Floats) -> Cuts:
        """Return violated antiholes, each tagged with its ring."""
        values, nodes, found = x.tolist(), fractional_nodes(x), {}
        fractional = set(nodes.tolist())
        for (first,) in self._in_turn(nodes):
            rings = zip(range(_STEPS_PER_NODE), self._steps([first], fractional, x), strict=False)
            for _, ring in rings:
                if ring and sum(values[node] for node in ring) > 2 + LEAST_VIOLATION:
                    found[frozenset(ring)] = rank_cut(ring, 2)
                    break
            if len(found) >= _ENOUGH:
                break
        return Cuts.listed(ANTIHOLE, list(found.values()))

    def _steps(self, path: list[int], pool: set[int], x: Floats) -> Iterator[list[int] | None]:
        """Yield once for every node that is tried, with a ring if it closes one.

        The ``pool`` is joined to all of the path but its ends.
        """
        of_first, of_last = self._neighbours[path[0]], self._neighbours[path[-1]]
        if len(path) == 1:  # the second node shares neighbours with the first
            pool = pool & of_first.union(*(self._neighbours[node] for node in of_first & pool))
            pool.discard(path[0])
        rest = pool if len(path) == 1 else pool & of_last
        for node in sorted(pool - of_last - {path[-1]}, key=lambda node: (-x[node], node)):
            if len(path) > 1 and node not in of_first:
                yield [*path, node] if len(path) >= 6 and len(path) % 2 == 0 else None
            elif len(path) < _MOST_NODES:
                yield None
                yield from self._steps([*path, node], rest, x)


def stability_numbers(joined: list[int]) -> Callable[[int], int]:
    """Return α as a function of a set of nodes. Sets and neighbourhoods are bit masks."""

    @cache
    def alpha(nodes: int) -> int:
        if not nodes:
            return 0
        node = nodes.bit_length() - 1
        rest = nodes ^ 1 << node
        taken = 1 + alpha(rest & ~joined[node])
        return taken if (rest & joined[node]).bit_count() < 2 else max(taken, alpha(rest))

    return alpha


class RankFinder(Finder):
    """Grows a subgraph from each fractional node, with a liking for nodes that leave α alone."""

    def separate(self, x: Floats) -> Cuts:
        """Return violated rank inequalities, each in the narrowest family that it belongs to."""
        nodes, found = fractional_nodes(x), {}
        fractional = set(nodes.tolist())
        for (first,) in self._in_turn(nodes):
            nearby = [first]
            for node in nearby:
                fresh = (self._neighbours[node] & fractional).difference(nearby)
                nearby += sorted(fresh, key=lambda v: (-x[v], v))[: _MOST_NEARBY - len(nearby)]
            members, alpha = self._grown(nearby, x[nearby].tolist())
            if members and frozenset(members) not in found:
                family = self._family(members)
                found[frozenset(members)] = Cuts.listed(family, [rank_cut(members, alpha)])
            if len(found) >= _ENOUGH:
                break
        return Cuts.stacked(list(found.values()))

    def _grown(self, nearby: list[int], values: list[float]) -> tuple[list[int], int]:
        """Return the most violated set met on the way, if any, and its α."""
        places = range(len(nearby))
        joined = [sum(1 << j for j in places if nearby[j] in self._neighbours[v]) for v in nearby]
        alpha, chosen, best, deepest = stability_numbers(joined), 1, 0, LEAST_VIOLATION

        def violation(nodes: int) -> float:
            return sum(values[place] for place in places if nodes >> place & 1) - alpha(nodes)

        for _ in range(_MOST_NODES - 1):
            options = [
                (-alpha(chosen | 1 << j), values[j] * (joined[j] & chosen).bit_count(), -j)
                for j in places
                if joined[j] & chosen and not chosen >> j & 1
            ]
            if not options:
                break
            chosen |= 1 << -max(options)[2]
            if violation(chosen) > deepest:
                best, deepest = chosen, violation(chosen) + LEAST_VIOLATION
        for place in places:  # a node that alone raises α only weakens the cut
            if best >> place & 1 and alpha(best ^ 1 << place) < alpha(best):
                best ^= 1 << place
        return [nearby[place] for place in places if best >> place & 1], alpha(best)

    def _family(self, members: list[int]) -> int:
        """Recognise the web W(p, q) and its complement, which are regular (Trotter 1975)."""
        import networkx as nx

        p, inside = len(members), set(members)
        degrees = {len(self._neighbours[node] & inside) for node in members}
        if len(degrees) > 1:
            return RANK
        subgraph = nx.Graph({node: self._neighbours[node] & inside for node in members})
        degree = degrees.pop()
        q = (p - degree + 1) // 2
        antihole = ANTIHOLE if q == 2 and p % 2 else WEB
        for family, steps in (
            (antihole, range(q, p // 2 + 1)),
            (ANTIWEB, np.arange(degree // 2) + 1),
        ):
            if nx.is_isomorphic(subgraph, nx.circulant_graph(p, list(steps))):
                return family
        return RANK
