"""Cliques: x(K) ≤ 1. Separating them is NP-hard, so a greedy search comes before an exact one."""

from collections.abc import Callable, Iterable
from itertools import islice, takewhile

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.stable_set.families import CLIQUE
from cutscope.engine.problems.stable_set.separation.finder import (
    LEAST_VIOLATION,
    Finder,
    fractional_nodes,
    rank_cut,
)
from cutscope.engine.solving.model import Cuts

_ENOUGH, _ENOUGH_EXACTLY = 300, 30
_LIMIT = 1 + LEAST_VIOLATION


def listed_cliques(graph: Graph, most: int, should_stop: Callable[[], bool]) -> Cuts:
    """List maximal cliques of three or more nodes (Bron and Kerbosch 1973), up to a number."""
    import networkx as nx

    found = takewhile(lambda _: not should_stop(), nx.find_cliques(nx.Graph(graph.edges.tolist())))
    larger = (clique for clique in found if len(clique) > 2)
    return Cuts.listed(CLIQUE, [rank_cut(clique, 1) for clique in islice(larger, most)])


class CliqueFinder(Finder):
    """Finds violated maximal cliques."""

    def greedily(self, x: Floats) -> Cuts:
        """Grow a clique from each fractional node, by the neighbours of the largest values."""
        values, found = x.tolist(), set()
        for (node,) in self._in_turn(fractional_nodes(x)):
            clique = self._made_maximal([node], values)
            if sum(values[member] for member in clique) > _LIMIT:
                found.add(clique)
            if len(found) >= _ENOUGH:
                break
        return _cuts(found)

    def exactly(self, x: Floats) -> Cuts:
        """Find a violated clique whenever there is one."""
        values, found, nodes = x.tolist(), set(), fractional_nodes(x)
        left = set(nodes.tolist())
        for (node,) in self._in_turn(nodes):
            left.remove(node)
            if rest := self._heavier(self._neighbours[node] & left, _LIMIT - values[node], values):
                found.add(self._made_maximal([node, *rest], values))
            if len(found) >= _ENOUGH_EXACTLY:
                break
        return _cuts(found)

    def _made_maximal(self, clique: list[int], values: list[float]) -> tuple[int, ...]:
        neighbours = self._neighbours
        candidates = set.intersection(*(neighbours[member] for member in clique))
        for node in sorted(candidates, key=lambda node: (-values[node], node)):
            if node in candidates:
                clique.append(node)
                candidates &= neighbours[node]
        return tuple(sorted(clique))

    def _heavier(self, nodes: set[int], limit: float, values: list[float]) -> list[int] | None:
        """Return a clique among some nodes that outweighs a positive limit, if there is one.

        A clique takes one node at most from each class of a colouring, which bounds its weight.
        """
        classes: list[list[int]] = []
        for node in sorted(nodes, key=lambda node: (-values[node], node)):
            home = next((own for own in classes if self._neighbours[node].isdisjoint(own)), None)
            if home is None:
                classes.append(home := [])
            home.append(node)
        bound = sum(values[own[0]] for own in classes)
        while classes and bound > limit and not self._should_stop():
            last = classes.pop()
            nodes = nodes.difference(last)
            for node in last:
                if values[node] > limit:
                    return [node]
                joined = nodes & self._neighbours[node]
                if rest := self._heavier(joined, limit - values[node], values):
                    return [node, *rest]
            bound -= values[last[0]]
        return None


def _cuts(cliques: Iterable[tuple[int, ...]]) -> Cuts:
    return Cuts.listed(CLIQUE, [rank_cut(clique, 1) for clique in sorted(cliques)])
