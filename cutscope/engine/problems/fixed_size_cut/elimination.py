"""Dynamic programming along an order of elimination (Bertelè and Brioschi 1972).

A node's table holds the heaviest cut of all that was eliminated into it, for every placement of
its later neighbours and every number of chosen nodes (Jansen, Karpinski, Lingas and Seidel 2005).
That is quick on graphs of small treewidth.
"""

from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Bools, Integers
from cutscope.engine.graph.chordal import Completion
from cutscope.engine.problems.fixed_size_cut.kernels.tables import DEAD, fill_rows
from cutscope.engine.problems.fixed_size_cut.ledger import ShoreLedger

#: Of eight bytes each.
MOST_ENTRIES = 40_000_000
_BATCH_ENTRIES = 200_000
_WORK_PER_NODE = 5000


class Elimination:
    """The tables of an instance with k ≥ 1. They take no memory until `steps` fills them."""

    def __init__(self, ledger: ShoreLedger, completion: Completion) -> None:
        self._ledger, (self._order, self._later) = ledger, completion
        n, root = len(self._order), self._order[-1]
        self._children: list[list[int]] = [[] for _ in range(n)]
        self._starts, self._sizes, counts = [0] * n, [0] * n, [1] * n
        self._pool_size = 0
        for node in self._order:
            later = self._later[node]
            self._starts[node], self._sizes[node] = self._pool_size, min(counts[node], ledger.k) + 1
            self._pool_size += (self._sizes[node] + 1) << len(later)
            if node != root:  # the last node also gathers the other components
                parent = later[0] if later else root
                self._children[parent].append(node)
                counts[parent] += counts[node]
        # Tracing the shore back keeps a row for each child of a node.
        self.entries = self._pool_size + 2 * ledger.k * max(map(len, self._children))

    @property
    def work(self) -> int:
        """About as much as all the steps yield."""
        return _WORK_PER_NODE * len(self._order) + 2 * self.entries

    def steps(self) -> Iterator[int]:
        """Solve the instance, and yield the work."""
        ledger, pool = self._ledger, np.empty(self._pool_size, np.int64)
        all_gains, gains = ledger.network.trivial_bound(), [0] * len(self._order)
        for node in self._order:
            children, scope = self._children[node], [node, *self._later[node]]
            flips = np.zeros((len(scope), len(children)), np.int64)
            for column, child in enumerate(children):
                for bit, other in enumerate(self._later[child]):
                    flips[scope.index(other), column] = 1 << bit
            weights = self._weights(node, scope)
            gains[node] = sum(gains[child] for child in children) + int(weights.clip(0).sum())
            tables = np.array([(self._starts[one], self._sizes[one]) for one in (*children, node)])
            rows, sizes = 1 << len(self._later[node]), self._sizes[node]
            batch = _BATCH_ENTRIES // sizes + 1
            for first in range(0, rows, batch):
                # The edges outside the table add at most their positive weights.
                floor, last = ledger.best - all_gains + gains[node], min(first + batch, rows)
                fill_rows(pool, tables, flips, weights, floor, first, last)
                yield _WORK_PER_NODE + 2 * (last - first) * sizes
        if pool[self._starts[self._order[-1]] + ledger.k] > ledger.best:
            ledger.submit(self._trace(pool))
        ledger.prove(-ledger.best, "dynamic programming has tried everything")

    def _weights(self, node: int, others: list[int]) -> Integers:
        network = self._ledger.network
        arcs = slice(network.starts[node], network.starts[node + 1])
        weights = network.weights[network.edge_ids[arcs]].tolist()
        towards = dict(zip(network.neighbours[arcs].tolist(), weights, strict=True))
        return np.array([towards.get(other, 0) for other in others], np.int64)

    def _trace(self, pool: Integers) -> Bools:
        """Find the shore behind the last table's entry, by redoing one row of every table."""
        sides, quotas = np.zeros(len(self._order), bool), {self._order[-1]: self._ledger.k}

        def row(node: int) -> Integers:
            number = sum(1 << bit for bit, other in enumerate(self._later[node]) if sides[other])
            return pool[self._starts[node] + number * (self._sizes[node] + 1) :][
                : self._sizes[node]
            ]

        for node in reversed(self._order):
            later, children, quota = self._later[node], self._children[node], quotas[node]
            for side in (0, 1):
                sides[node] = side
                merged = [np.full(2, DEAD)]
                merged[0][side] = self._weights(node, later) @ (sides[later] != side)
                for child in children:
                    merged.append(_convolved(merged[-1], row(child))[: quota + 1])
                if quota < len(merged[-1]) and merged[-1][quota] == row(node)[quota]:
                    break
            for child, before in zip(children[::-1], merged[-2::-1], strict=True):
                sizes = np.arange(max(quota + 1 - len(before), 0), min(quota + 1, len(row(child))))
                quotas[child] = int(sizes[(row(child)[sizes] + before[quota - sizes]).argmax()])
                quota -= quotas[child]
        return sides


def _convolved(first: Integers, second: Integers) -> Integers:
    """Return the greatest sum of two entries for each total size."""
    short, long = sorted((first, second), key=len)
    result = np.full(len(short) + len(long) - 1, DEAD)
    for size, entry in enumerate(short):
        window = result[size : size + len(long)]
        np.maximum(window, long + entry, out=window)
    return result


def prepare() -> None:
    """Compile the kernel."""
    line, table = np.zeros(1, np.int64), np.ones((1, 2), np.int64)
    fill_rows(line, table, table, line, 0, 0, 0)
