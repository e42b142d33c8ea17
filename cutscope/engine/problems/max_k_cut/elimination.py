"""Dynamic programming along an order of elimination (Bertelè and Brioschi 1972).

A node's table holds the least weight inside the parts, of all that was eliminated into it, for
every way to place it and its later neighbours. That is quick on graphs of small treewidth.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.graph.chordal import Completion
from cutscope.engine.problems.max_cut.board import Board

_LARGEST_TABLE, _ALL_TABLES = 5_000_000, 60_000_000


def is_narrow(completion: Completion, k: int) -> bool:
    """Say whether the tables are small enough."""
    sizes = [k ** (len(others) + 1) for others in completion.later]
    return bool(max(sizes) <= _LARGEST_TABLE and sum(sizes) <= _ALL_TABLES)


def elimination_steps(board: Board, completion: Completion) -> Iterator[float]:
    """Solve a board, yielding the work of each table in nanoseconds."""
    network, k, inside = board.network, board.parts, 0
    pending: defaultdict[int, list[tuple[list[int], Array]]] = defaultdict(list)
    place = {node: index for index, node in enumerate(completion.order)}
    for pair, weight in zip(network.ends.tolist(), network.weights, strict=True):
        pair.sort(key=place.__getitem__)
        pending[pair[0]].append((pair, weight * np.eye(k, dtype=np.int64)))
    choices = {}
    for node in completion.order:
        later = completion.later[node]
        table = np.zeros((k,) + (1,) * len(later), np.int64)
        for scope, term in pending.pop(node, ()):
            table = table + term.reshape([k if axis in scope else 1 for axis in (node, *later)])
        choices[node] = table.argmin(axis=0).astype(np.int8)
        if later:
            pending[later[0]].append((later, table.min(axis=0)))
        else:
            inside += int(table.min())
        yield 30_000 + 20 * table.size
    parts = np.zeros(network.node_count, np.int32)
    for node in reversed(completion.order):
        parts[node] = choices[node][tuple(parts[completion.later[node]])]
    board.submit(parts)
    board.prove(inside - int(network.weights.sum()), "dynamic programming has tried everything")
