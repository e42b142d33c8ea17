"""Dynamic programming along an order of elimination, for covers of small treewidth.

A table stands for some eliminated nodes. It holds their least cost for every state of the nodes
that they touch: whether such a node is chosen, and how much it is to receive from them at least
(Telle and Proskurowski 1997). Every cost and every service starts as a table, and a node is
eliminated by joining all tables that know of it. The whole plan is priced before any is filled.
"""

import math
from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Bools, Integers
from cutscope.engine.problems.domination.cover import Cover
from cutscope.engine.problems.domination.kernels import ordering, tables

#: All tables are kept for the way back, at eight bytes an entry.
_MOST_ENTRIES, _MOST_MOVES = 60_000_000, 10_000_000_000
_MOST_LATER, _MOST_NEED, _MOST_NONZEROS = 25, 30, 1_000_000
_WORK_PER_MOVE, _WORK_PER_ENTRY, _BATCH = 2, 6, 5_000_000
#: Nobody receives from a node that is not chosen: with the giver's axis first, and with it last.
_SERVICES = (0, 0, np.inf, 0), (0, np.inf, 0, 0)


class Plan:
    """The joins that solve a cover. ``work`` is in nanoseconds, and infinite if it is too much."""

    def __init__(self, cover: Cover, order: Integers) -> None:
        self._cover, self._places, self.work = cover, np.argsort(order), math.inf
        is_own = cover.entry_rows == cover.matrix.indices
        owns = np.bincount(cover.entry_rows[is_own], cover.matrix.data[is_own], cover.size)
        wants = np.array([cover.needs[order], (cover.needs - owns)[order].clip(0)], np.int64)
        ends = self._places[cover.matrix.indices[~is_own]], self._places[cover.entry_rows[~is_own]]
        self._given = 1 + cover.size + len(ends[0])
        for room in (7, 30, 120):
            self._lay_out(*ends, room * self._given)
            parts = self._tables, self._axes, self._moves, wants, np.zeros(cover.size, np.int64)
            self._count, moves = tables.plan(*parts, self._given, _MOST_ENTRIES)
            if self._count != tables.NO_ROOM or 4 * room * self._given > _MOST_ENTRIES:
                break
        if self._count > 0 and moves <= _MOST_MOVES:
            self._entries = int(self._tables[self._count - 1, [tables.OFFSET, tables.SIZE]].sum())
            self.work = _WORK_PER_MOVE * moves + _WORK_PER_ENTRY * self._entries

    def solve(self, should_stop: Callable[[], bool]) -> Bools | None:
        """Return a cheapest cover, unless it is stopped."""
        values, size = np.full(self._entries, np.inf), self._cover.size
        values[:8], values[8 : 8 + 2 * size] = np.ravel(_SERVICES), 0
        values[9 : 8 + 2 * size : 2] = self._cover.costs
        inner = np.empty((tables.MOST_INNER, 3), np.uint32)
        parts, at = (self._tables, self._axes, self._moves, values, inner), (self._given, 0)
        while at[0] < self._count:
            if should_stop():
                return None
            at = tables.join(*parts, *at, self._count, _BATCH)
        tables.join(*parts, self._count - 1, 0, self._given - 1, 0)
        return np.asarray(self._tables[self._given - size : self._given, tables.ENTRY] == 1)

    def _lay_out(self, givers: Integers, takers: Integers, room: int) -> None:
        """Write the empty table, one table for each service, and one for each node's cost."""
        size, pairs, given = self._cover.size, len(givers), self._given
        rows, axes = np.zeros((2 * given + size, 9), np.int64), np.empty((room, 6), np.int32)
        lengths = np.repeat([0, 2, 1], [1, pairs, size])
        ends, gives_last = 1 + lengths.cumsum(), givers < takers
        rows[:given, tables.FIRST], rows[0, tables.FIRST] = ends - lengths, 0
        rows[1:given, tables.KEPT] = rows[1:given, tables.END] = ends[1:]
        rows[1:given, tables.SIZE] = 2 * lengths[1:]
        rows[1 : 1 + pairs, tables.OFFSET] = 4 * gives_last
        rows[1 + pairs : given, tables.OFFSET] = np.arange(8, 8 + 2 * size, 2)
        states = axes[: ends[-1], : tables.STRIDE]
        states[0] = -1, 1, 0
        for first, is_giver in ((1, ~gives_last), (2, gives_last)):
            own = states[first : 1 + 2 * pairs : 2].T
            own[:] = np.where(is_giver, givers, takers), 2 - is_giver, is_giver
        states[-size:, tables.NODE], states[-size:, tables.UNCHOSEN :] = self._places, 1
        states[-size:, tables.CHOSEN] = self._cover.is_useful
        self._tables, self._axes = rows, axes
        self._moves = np.empty((3 * room + 2 * tables.MOST_INNER, 3), np.int32)


class Planner:
    """Tries order after order, and keeps the plan of ``least_work``. Its own ``work`` adds up."""

    def __init__(self, cover: Cover, seed: int) -> None:
        self._cover, self._random = cover, np.random.default_rng(seed)
        self._best: Plan | None = None
        self.work, self.least_work = 0, math.inf
        self.is_hopeless = bool(
            cover.matrix.nnz > min(_MOST_LATER * cover.size, _MOST_NONZEROS)
            or cover.needs.max() > _MOST_NEED
        )
        if not self.is_hopeless:
            ends = cover.entry_rows.astype(np.int64), cover.matrix.indices.astype(np.int64)
            keys = np.sort(np.append(ends[0] << 32 | ends[1], ends[1] << 32 | ends[0]))
            keys = keys[(np.diff(keys, prepend=-1) > 0) & (keys >> 32 != keys & 0xFFFFFFFF)]
            self._starts = cover.size + np.searchsorted(keys >> 32, np.arange(cover.size + 1))
            self._pool = np.empty(40 * self._starts[-1] + 10_000, np.int32)
            self._pool[: self._starts[-1]] = np.append(np.arange(cover.size), keys & 0xFFFFFFFF)

    def solve(self, should_stop: Callable[[], bool]) -> Bools | None:
        """Return a cheapest cover by the best plan, unless there is none or it is stopped."""
        best, self._best, self.least_work, self.is_hopeless = self._best, None, math.inf, True
        return best.solve(should_stop) if best else None

    def advance(self) -> None:
        """Try an order whose ties are broken at random."""
        size = self._cover.size
        nodes, keys = np.zeros((5, size), np.int64), np.full(2 * size, ordering.NEVER)
        nodes[ordering.FIRST], nodes[ordering.END] = self._starts[:-1], self._starts[1:]
        nodes[ordering.TIE] = self._random.integers(0, 1 << 16, size)
        work = ordering.order_by_fill(self._pool, nodes, keys, _MOST_LATER)
        self.work += 2 * abs(work) + 200_000 + 300 * self._cover.matrix.nnz
        self.is_hopeless = work < 0 and self._best is None
        if work > 0:
            plan = Plan(self._cover, nodes[ordering.ORDER])
            if plan.work < self.least_work:
                self._best, self.least_work = plan, plan.work
