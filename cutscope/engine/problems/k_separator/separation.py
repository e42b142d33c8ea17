"""Separating the inequalities (6.1) to (6.7) of Neto (2019)."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import networkx as nx
import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator import narrator
from cutscope.engine.problems.k_separator.connected_sets import Listing, free_market
from cutscope.engine.problems.k_separator.core import neighbour_lists
from cutscope.engine.problems.k_separator.kernels.sets import BEST
from cutscope.engine.problems.k_separator.options import Families
from cutscope.engine.search.client import Separator
from cutscope.engine.solving.model import Cuts

Cut = tuple[Array, Array, float, object]
Search = Callable[[int, list[float]], Iterable[Cut]]

_SLACK = 1e-5
_ONE = 2**36
#: A family ends its round once its cuts have so many terms, and goes on from there in the next.
_ENOUGH_TERMS = 5_000
_MOST_BLOCK_NODES = 40


def _at_least(nodes: list[int], count: int, tag: object = 0) -> Cut:
    return np.array(nodes), np.full(len(nodes), -1.0), -count, tag


class Finder:
    """Searches a graph for violated inequalities, from one node after another."""

    def __init__(self, graph: WeightedGraph, k: int, should_stop: Callable[[], bool]) -> None:
        self._around, self._edges, self._k = neighbour_lists(graph), graph.edges, k
        self._should_stop = should_stop

    def separators(self, families: Families, *, exactly: bool = False) -> list[Separator]:
        """List the separators. ``exactly`` adds the search of all connected sets of k + 1 nodes."""
        searches = (
            (True, "Hitting sets", narrator.HITTING, self._hitting),
            (families.connectivity, "Connectivity", narrator.CONNECTIVITY, self._connectivity),
            (families.cycles, "Cycles", narrator.CYCLE, self._cycles),
            (families.neighbourhoods, "Neighbourhoods", narrator.NEIGHBOURHOOD, self._neighbours),
            (families.paths, "Paths", narrator.NODE_PATHS, self._node_paths),
            (families.paths, "Paths", narrator.SET_PATHS, self._set_paths),
        )
        separators = [
            Separator(
                title,
                self._in_turn(family, search),
                is_lazy=family == narrator.HITTING,
                is_exact=family == narrator.NODE_PATHS or (exactly and family == narrator.HITTING),
                is_reserve=family == narrator.SET_PATHS,
            )
            for is_wanted, title, family, search in searches
            if is_wanted
        ]
        return separators + [Separator("All sets", self._lightest, is_reserve=True)] * exactly

    def _in_turn(self, family: int, search: Search) -> Callable[[Floats], Cuts]:
        start, n = 0, len(self._around)

        def separate(point: Floats) -> Cuts:
            nonlocal start
            x, cuts, terms = point.clip(0).tolist(), [], 0
            for _ in range(n):
                start = (start + 1) % n
                if x[start] < 1 - _SLACK:
                    for cut in search(start, x):
                        cuts.append(cut)
                        terms += len(cut[0])
                # Without a hitting set, a whole point would pass for a separator.
                if terms > _ENOUGH_TERMS or (
                    (cuts or family != narrator.HITTING) and self._stops(start)
                ):
                    break
            return Cuts.listed(family, cuts)

        return separate

    def _stops(self, step: int) -> bool:
        return step % 16 == 0 and self._should_stop()

    def _grown(self, start: int, x: list[float]) -> Iterator[int]:
        """Grow a connected set by its lightest neighbour, as long as it weighs less than 1."""
        queue, seen, weight = [(x[start], 0, start)], {start}, 0.0
        while queue and (weight := weight + queue[0][0]) < 1 - _SLACK:
            node = heapq.heappop(queue)[2]
            yield node
            for other in self._around[node]:
                if other not in seen:
                    seen.add(other)
                    heapq.heappush(queue, (x[other], len(seen), other))

    def _hitting(self, start: int, x: list[float]) -> Iterator[Cut]:
        """Find (6.1) greedily, which misses none at a whole point."""
        if len(nodes := list(islice(self._grown(start, x), self._k + 1))) > self._k:
            yield _at_least(nodes, 1)

    def _lightest(self, point: Floats) -> Cuts:
        """Find (6.1) exactly: only a violated set of k + 1 nodes keeps more than k in all."""
        kept = ((1 - point.clip(0, 1)) * _ONE).astype(np.int64)
        floor = int((self._k + _SLACK) * _ONE)
        listing = Listing(free_market(self._edges, kept), self._k + 1, floor, BEST)
        listing.finish(self._should_stop)
        return Cuts.listed(narrator.HITTING, [_at_least(own, 1) for own in listing.sets.tolist()])

    def _connectivity(self, start: int, x: list[float]) -> Iterator[Cut]:
        """Find (6.2) among the dense light sets that grow from a node."""
        degrees, links, weight, node = dict[int, int](), Counter[int](), 0.0, start
        best: tuple[float, list[int], int] | None = None
        while len(degrees) < min(2 * self._k + 8, _MOST_BLOCK_NODES):
            degrees[node], weight = links.pop(node, 0), weight + x[node]
            for other in self._around[node]:
                (degrees if other in degrees else links)[other] += 1
            q = min(len(degrees) - self._k, *degrees.values())
            if q > 1 and q - weight > (best[0] if best else _SLACK):
                best = q - weight, list(degrees), q
            if not links:
                break
            node = max(links, key=lambda other: links[other] - x[other])
        if best:
            violation, nodes, q = best
            proved = self._connectivity_up_to(nodes, q)
            if proved > 1 and violation - (q - proved) > _SLACK:
                yield _at_least(nodes, proved)

    def _connectivity_up_to(self, nodes: list[int], q: int) -> int:
        inside = set(nodes)
        within = {node: inside.intersection(self._around[node]) for node in nodes}
        if 2 * min(map(len, within.values())) >= len(nodes) + q - 2:  # Chartrand and Harary 1968
            return q
        block = nx.Graph(within)
        if not nx.is_biconnected(block):
            return 1
        return 2 if q == 2 or len(nodes) > 12 else min(q, int(nx.node_connectivity(block)))

    def _cycles(self, start: int, x: list[float]) -> Iterator[Cut]:
        """Find (6.3) among the cycles that one edge closes in a tree of light paths."""
        parents, branches, sizes, weights = {start: start}, {start: start}, {start: 0}, {start: 0.0}
        best: tuple[float, int, int, int] | None = None
        for distance, parent, node in islice(self._nearest([start], x), 8 * self._k + 20):
            parents[node], branches[node] = parent, node if parent == start else branches[parent]
            sizes[node], weights[node] = sizes[parent] + 1, distance
            for other in self._around[node]:
                if other in parents and branches[other] != branches[node] and other != parent:
                    size = sizes[node] + sizes[other] + 1
                    lost = -(-size // (self._k + 1))
                    violation = lost - distance - weights[other] - x[start]
                    if lost > 1 and violation > (best[0] if best else _SLACK):
                        best = violation, lost, node, other
        if best:
            halves = [best[2]], [best[3]]
            for half in halves:
                while half[-1] != start:
                    half.append(parents[half[-1]])
            cycle = halves[0] + halves[1][-2::-1]
            yield _at_least(cycle, best[1], list(zip(cycle, cycle[1:] + cycle[:1], strict=True)))

    def _nearest(self, anchors: list[int], x: list[float]) -> Iterator[tuple[float, int, int]]:
        """List the other nodes by Dijkstra's algorithm, each after its distance and its parent."""
        seen, queue = set(anchors), list[tuple[float, int, int, int]]()

        def pass_on(distance: float, node: int) -> None:
            for other in self._around[node]:
                if other not in seen:  # the first path to a node is its lightest
                    seen.add(other)
                    heapq.heappush(queue, (distance + x[other], len(seen), node, other))

        for anchor in anchors:
            pass_on(0.0, anchor)
        while queue:
            distance, _, parent, node = heapq.heappop(queue)
            yield distance, parent, node
            pass_on(distance, node)

    def _forest(
        self, anchors: list[int], x: list[float], reached: Iterable[tuple[float, int, int]]
    ) -> Iterator[Cut]:
        """Find the most violated (6.5) for a set A, and write it with subtree sizes as (6.6).

        Every node nearer than 1 − x(A) adds to the violation, and without k + 1 − |A| of those
        there is none. In a large region the nearest suffice, once they violate it.
        """
        kept, room = 1 - sum(x[anchor] for anchor in anchors), self._k - len(anchors)
        violation, pairs = -room * kept, list[tuple[int, int]]()
        for distance, parent, node in reached:
            if distance >= kept or (violation > _SLACK and len(pairs) > 4 * self._k + 20):
                break
            violation += kept - distance
            pairs.append((parent, node))
        if violation > _SLACK and len(pairs) > room:
            counts = Counter[int]()
            for parent, node in reversed(pairs):
                counts[node] += 1
                counts[parent] += counts[node]
            terms = dict(counts) | dict.fromkeys(anchors, len(pairs) - room)
            yield (
                np.array(list(terms)),
                -np.array(list(terms.values()), float),
                room - len(pairs),
                pairs,
            )

    def _anchor_sets(self, start: int, x: list[float], least: int) -> Iterator[list[int]]:
        grown = list(islice(self._grown(start, x), self._k))
        sizes = {1, 2, 3, len(grown) // 2, len(grown) - 1, len(grown)}
        return (grown[:size] for size in sorted(sizes) if least <= size <= len(grown))

    def _node_paths(self, start: int, x: list[float]) -> Iterator[Cut]:
        return self._forest([start], x, self._nearest([start], x))

    def _set_paths(self, start: int, x: list[float]) -> Iterator[Cut]:
        for anchors in self._anchor_sets(start, x, 2):
            yield from self._forest(anchors, x, self._nearest(anchors, x))

    def _neighbours(self, start: int, x: list[float]) -> Iterator[Cut]:
        for anchors in self._anchor_sets(start, x, 1):
            parents = {other: anchor for anchor in anchors for other in self._around[anchor]}
            beside = ((x[node], parents[node], node) for node in parents.keys() - anchors)
            yield from self._forest(anchors, x, sorted(beside))
