"""Dynamic programming along an order of elimination (Bertelè and Brioschi 1972).

A node's table holds the greatest weight of all that was eliminated into it, for every choice among
it and its later neighbours. That is quick on graphs of small treewidth, such as the streets of a
neighbourhood, and on any small window of a larger map.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator

import numpy as np
from scipy.sparse import csgraph

from cutscope.engine.arrays import Array, Bools
from cutscope.engine.graph.chordal import complete
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.stable_set.auto.piece import Piece

_ALL_TABLES, _WINDOW_TABLES, _MOST_LATER = 100_000_000, 1_000_000, 22
_FIRST_WINDOW, _LARGEST_WINDOW = 200, 2000
_WORK_PER_NODE = 10_000


def elimination_steps(piece: Piece) -> Iterator[int]:
    """Solve a piece if it is narrow enough, and yield the work."""
    if (is_chosen := (yield from _eliminate(piece.graph, _ALL_TABLES))) is not None:
        piece.offer(is_chosen)
        piece.limit(piece.value, "dynamic programming has tried everything")


def window_steps(piece: Piece, seed: int) -> Iterator[int]:
    """Find the best set within ball after ball while the rest stays as it is; yield the work."""
    graph, random, size = piece.graph, np.random.default_rng(seed), _FIRST_WINDOW
    matrix, tails = graph.matrix(), graph.tails
    while True:
        by_distance = csgraph.breadth_first_order(matrix, random.integers(graph.size), True, False)
        is_free = np.zeros(graph.size, bool)
        is_free[by_distance[:size]] = True
        is_chosen = piece.is_chosen & ~is_free
        is_free[graph.neighbours[is_chosen[tails]]] = False
        window = np.flatnonzero(is_free)
        yield 100_000 + 20 * len(tails)
        if len(window):
            within = yield from _eliminate(graph.induced(window), _WINDOW_TABLES)
            size = (
                size * 3 // 4 + 1 if within is None else min(size * 11 // 10 + 1, _LARGEST_WINDOW)
            )
            if within is not None:
                is_chosen[window] = within
                piece.merge(is_chosen)


def _eliminate(graph: WeightedGraph, most_entries: int) -> Generator[int, None, Bools | None]:
    """Return a heaviest stable set, or None if the tables would be too large."""
    completion = complete(graph.size, graph.edges)
    yield _WORK_PER_NODE * graph.size
    if completion is None:
        return None
    widths = list(map(len, completion.later))
    if max(widths) > _MOST_LATER or sum(1 << width for width in widths) > most_entries:
        return None
    pending: defaultdict[int, list[tuple[list[int], Array]]] = defaultdict(list)
    is_better_in, work = {}, 0
    for node in completion.order:
        later, around = completion.later[node], set(graph.around(node).tolist())
        table = np.zeros((2,) * (1 + len(later)), np.int64)
        for scope, term in pending.pop(node, ()):
            table += term.reshape([1 + (axis in scope) for axis in (node, *later)])
        # The node can enter only where none of its neighbours is chosen.
        is_open = tuple(slice(1 if other in around else 2) for other in later)
        best, entering = table[0, ...], table[1, ...][is_open] + graph.weights[node]
        is_better_in[node] = np.zeros(best.shape, bool)
        is_better_in[node][is_open] = entering > best[is_open]
        best[is_open] = np.maximum(best[is_open], entering)
        if later:
            pending[later[0]].append((later, best))
        work += _WORK_PER_NODE + 4 * table.size
        if work > 100 * _WORK_PER_NODE:
            yield work
            work = 0
    chosen = [0] * graph.size
    for node in reversed(completion.order):
        chosen[node] = int(is_better_in[node][tuple(chosen[v] for v in completion.later[node])])
    return np.array(chosen, bool)
