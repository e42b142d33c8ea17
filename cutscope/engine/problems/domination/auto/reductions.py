"""Rules that shrink a covering problem and keep one of its best solutions."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.problems.domination.cover import Cover, sparse_parts
from cutscope.engine.problems.domination.kernels.dominance import (
    FORCED,
    OPEN,
    STRUCK,
    TAKEN,
    prune,
    strike_dominated,
)

#: Along a path each pass removes a few nodes only, so passes that gain so little are counted.
_LITTLE, _MOST_IDLE_PASSES = 0.01, 12
_MOST_PRICED_ENTRIES = 1_000_000


class Reduced(NamedTuple):
    """The nodes that are taken for good, and what is left to do for ``nodes``."""

    is_taken: Bools
    nodes: Integers
    cover: Cover


def reduce(cover: Cover, is_allowed: Bools, should_stop: Callable[[], bool]) -> Reduced:
    """Take what is free or forced, and strike implied rows and replaceable nodes, in turns."""
    rest, idle_passes = _Rest(cover, is_allowed, should_stop), 0
    is_weighted = cover.costs.min() < cover.costs.max()
    while idle_passes < _MOST_IDLE_PASSES and (entries := rest.entries) and not should_stop():
        if is_weighted and entries <= _MOST_PRICED_ENTRIES and not idle_passes:
            rest.strike_nodes(rest.overpriced())
        rest.strike_nodes(rest.dominated(are_rows=False))
        rest.strike_rows(rest.dominated(are_rows=True))
        if rest.entries == entries:
            break
        idle_passes += rest.entries > (1 - _LITTLE) * entries
    return rest.result()


class _Rest:
    """What is left of a cover, by columns and by rows. It shrinks in place."""

    def __init__(self, cover: Cover, is_allowed: Bools, should_stop: Callable[[], bool]) -> None:
        self._needs, self._costs = np.array(cover.needs), np.array(cover.costs)
        self._should_stop, self._is_changed = should_stop, np.ones((2, cover.size), bool)
        fates = np.where(cover.costs <= 0, TAKEN, np.where(is_allowed, OPEN, STRUCK))
        self._fates: Indices = fates.astype(np.int32)
        self._by_cost = np.argsort(cover.costs, kind="stable")
        self._ranks = np.empty(cover.size, int)
        self._ranks[self._by_cost] = np.arange(cover.size)
        matrices = cover.matrix.tocsc(), cover.matrix.copy()
        self._lines = [sparse_parts(matrix) for matrix in matrices]
        self._prune()

    def strike_nodes(self, is_struck: Bools) -> None:
        if is_struck.any():
            self._fates[is_struck] = STRUCK
            self._prune()

    def strike_rows(self, is_struck: Bools) -> None:
        if is_struck.any():
            self._needs[is_struck] = 0
            self._prune()

    def dominated(self, *, are_rows: bool) -> Bools:
        """Find the implied rows or the replaceable nodes, where a line has lost entries."""
        lists = *self._lines[are_rows], *self._lines[not are_rows][:2]
        ranks, size = self._needs.astype(float) if are_rows else self._costs, len(self._needs)
        marks, done = (self._is_changed[int(are_rows)], np.zeros(size, bool)), 0
        while done < size and not self._should_stop():
            done = strike_dominated(*lists, ranks, self._needs, are_rows, *marks, done)
        return marks[1]

    def overpriced(self) -> Bools:
        """Find the nodes that cost no less than their rows' cheapest nodes (Beasley 1987).

        Only rows that need 1 can be met that way, and no row's cheapest node is struck.
        """
        starts, size = self._lines[True][0], len(self._needs)
        nodes, rows = self._lines[True][1][: self.entries], np.flatnonzero(self._needs)
        least = np.minimum.reduceat(self._ranks[nodes], starts[rows])
        cheapest = np.full(size, size)
        cheapest[rows] = np.where(self._needs[rows] == 1, self._by_cost[least], size)
        starts, served, _ = self._lines[False]
        pairs = np.ones(self.entries, bool), cheapest[served[: self.entries]], starts.copy()
        helpers = csr_array(pairs, shape=(size, size + 1))
        helpers.sum_duplicates()
        is_struck: Bools = helpers @ np.append(self._costs, np.inf) <= self._costs
        is_struck[cheapest[cheapest < size]] = False
        return is_struck & (starts[1:] > starts[:-1])

    def result(self) -> Reduced:
        (node_starts, _, _), (starts, members, amounts) = self._lines
        is_left = (node_starts[1:] > node_starts[:-1]) | (self._needs > 0)
        nodes, numbers = np.flatnonzero(is_left), is_left.cumsum(dtype=np.int32) - 1
        entries = amounts[: self.entries].copy(), numbers[members[: self.entries]]
        matrix = csr_array((*entries, starts[np.append(0, nodes + 1)]), shape=(len(nodes),) * 2)
        return Reduced(
            self._fates == TAKEN, nodes, Cover(matrix, self._needs[nodes], self._costs[nodes])
        )

    def _prune(self) -> None:
        """Drop what has been decided, and take the nodes that this forces."""
        state = self._needs, self._fates
        prune(*self._lines[True], *state, True, self._is_changed[1])
        while (is_forced := self._fates == FORCED).any():
            self._fates[is_forced] = TAKEN
            prune(*self._lines[True], *state, True, self._is_changed[1])
        self.entries = prune(*self._lines[False], *state, False, self._is_changed[0])
