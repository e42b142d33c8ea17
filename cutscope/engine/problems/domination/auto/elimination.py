"""Dynamic programming along an order of elimination, for covers of small treewidth.

A table stands for some eliminated nodes. It holds their least cost for every state of the nodes
that they touch: whether such a node is chosen, and how much it is to receive from them at least
(Telle and Proskurowski 1997). Every edge starts as a table, and a node is eliminated by joining
all tables that know of it. The whole plan is priced before any table is filled.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.graph.chordal import complete
from cutscope.engine.problems.domination.cover import Cover
from cutscope.engine.problems.domination.kernels.tables import combined_moves, join

#: All tables are kept for the way back, at eight bytes an entry.
_MOST_ENTRIES = 60_000_000
#: An order's estimate counts states that its tables may not need, so it is allowed more.
_MOST_ESTIMATE, _HOPELESS = 50 * _MOST_ENTRIES, 30
_MOST_MOVES, _MOST_LATER, _MOST_NEED = 10_000_000_000, 25, 30
#: Setting up a join, and undoing it, takes as long as this many moves.
_MOVES_PER_JOIN, MOVES_PER_SECOND = 20_000, 500_000_000
_INNER_MOVES, _BATCH_MOVES = 2000, 5_000_000

#: A node's number of states in a table if it is not chosen, and then if it is. The second is 0
#: where that makes no difference to the table.
States = tuple[int, int]
_ABSENT: States = (1, 0)


class _Table(NamedTuple):
    """The states of the nodes in a table, which are named by their places in the order."""

    size: int
    number: int
    states: dict[int, States]


class _Join(NamedTuple):
    """How two tables make a third, in the terms of `combined_moves`."""

    out: int
    first: int
    second: int
    size: int
    moves: list[Integers]
    axes: Sequence[tuple[int, ...]]
    outer_axes: int


class Plan:
    """The joins that solve a cover. ``moves`` is their work, and infinite if it is too much."""

    def __init__(self, cover: Cover, order: Integers, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._order, self._joins = order, list[_Join]()
        self._tables: list[Floats] = []
        self._price_tables: dict[int, int] = {}
        self.moves, self._entries, self.width = 0.0, 0, 0
        self._needs = cover.needs[order].tolist()
        self._own = cover.matrix.diagonal()[order].tolist()
        buckets = self._first_tables(cover)
        for node, bucket in enumerate(buckets):
            while len(bucket) < 2:
                bucket.append(self._given(np.zeros(1), {node: _ABSENT}))
            table, *others = sorted(bucket)
            for other in others:
                table = self._joined(table, other, node if other is others[-1] else -1)
            if self._entries > _MOST_ENTRIES or self.moves > _MOST_MOVES or should_stop():
                self.moves = math.inf
                return
            self.width = max(self.width, len(table.states))
            if table.states:
                buckets[min(table.states)].append(table)

    def solve(self) -> Bools | None:
        """Return a cheapest cover, unless it is stopped."""
        tables = list(self._tables)
        arrays = [(np.concatenate(own.moves), np.array(own.axes)) for own in self._joins]
        for step, (moves, axes) in zip(self._joins, arrays, strict=True):
            out = tables[step.out] = np.full(step.size, np.inf)
            outer = combined_moves(moves, axes[: step.outer_axes], -1)
            inner = combined_moves(moves, axes[step.outer_axes :], -1)
            batch = _BATCH_MOVES // len(inner) + 1
            for at in range(0, len(outer), batch):
                if self._should_stop():
                    return None
                join(out, tables[step.first], tables[step.second], outer[at : at + batch], inner)
        entries = [0] * len(tables)
        for step, (moves, axes) in zip(self._joins[::-1], arrays[::-1], strict=True):
            _, first, second = combined_moves(moves, axes, entries[step.out]).T
            best = (tables[step.first][first] + tables[step.second][second]).argmin()
            entries[step.first], entries[step.second] = int(first[best]), int(second[best])
        is_chosen = np.zeros(len(self._order), bool)
        for node, table in self._price_tables.items():
            is_chosen[self._order[node]] = entries[table]
        return is_chosen

    def _first_tables(self, cover: Cover) -> list[list[_Table]]:
        """Return, for each node, the tables of its cost and of its edges to later nodes."""
        buckets: list[list[_Table]] = [[] for _ in range(cover.size)]
        places = np.argsort(self._order)
        for node in np.flatnonzero(cover.is_useful).tolist():
            place = int(places[node])
            buckets[place].append(self._given(np.array([0, cover.costs[node]]), {place: (1, 1)}))
            self._price_tables[place] = buckets[place][0].number
        ends = places[cover.matrix.indices].tolist(), places[cover.entry_rows].tolist()
        serves = set(zip(*ends, strict=True))
        for low, high in {(min(pair), max(pair)) for pair in serves if pair[0] != pair[1]}:
            up, down = (low, high) in serves, (high, low) in serves
            lows, highs = self._end_states(low, up, down), self._end_states(high, down, up)
            buckets[low].append(self._given(_edge_values(lows, highs), {low: lows, high: highs}))
        return buckets

    def _end_states(self, node: int, gives: bool, gets: bool) -> States:
        return 1 + gets, gives * (1 + (gets and self._needs[node] > self._own[node]))

    def _given(self, values: Floats, states: dict[int, States]) -> _Table:
        self._tables.append(values)
        return _Table(len(values), len(self._tables) - 1, states)

    def _joined(self, first: _Table, second: _Table, leaving: int) -> _Table:
        states, moves, axes = {}, [], []
        size = first_stride = second_stride = work = 1
        count = inner_axes = 0
        for node in sorted(first.states.keys() | second.states.keys(), reverse=True):
            one, other = first.states.get(node, _ABSENT), second.states.get(node, _ABSENT)
            out, own = _moves(one, other, self._needs[node], self._own[node], node == leaving)
            if node != leaving:
                states[node] = out
            axes.append((count, count + len(own), sum(out), size, first_stride, second_stride))
            moves.append(own)
            inner_axes += work < _INNER_MOVES
            count, work, size = count + len(own), work * len(own), size * sum(out)
            first_stride, second_stride = first_stride * sum(one), second_stride * sum(other)
        self.moves += work + _MOVES_PER_JOIN
        self._entries += size
        table = self._given(_UNFILLED, states)._replace(size=size)
        numbers = table.number, first.number, second.number
        self._joins.append(_Join(*numbers, size, moves, axes[::-1], len(axes) - inner_axes))
        return table


_UNFILLED = np.zeros(0)


def best_order(cover: Cover, seeds: range, should_stop: Callable[[], bool]) -> Integers | None:
    """Eliminate by least degree with ties broken at random; return the order that looks best."""
    ends = np.column_stack((cover.entry_rows, cover.matrix.indices))
    if len(ends) > _MOST_LATER * cover.size or cover.needs.max() > _MOST_NEED:
        return None
    ends, best, least = ends[ends[:, 0] != ends[:, 1]], None, _MOST_ESTIMATE
    state_counts = cover.needs + 1 + cover.is_useful
    for seed in seeds:
        nodes = np.random.default_rng(seed).permutation(cover.size)
        completion = None if should_stop() else complete(cover.size, np.argsort(nodes)[ends])
        if completion is None or max(map(len, completion.later)) > _MOST_LATER:
            break
        count_of = state_counts[nodes].tolist().__getitem__
        entries = sum(math.prod(map(count_of, later)) for later in completion.later)
        if entries < least:
            best, least = nodes[completion.order], entries
        elif entries > _HOPELESS * _MOST_ESTIMATE:
            break
    return best


def _listed(states: States) -> list[tuple[int, int]]:
    """Spell states out as whether the node is chosen, and what it receives."""
    return [(chosen, amount) for chosen in (0, 1) for amount in range(states[chosen])]


@cache
def _edge_values(low: States, high: States) -> Floats:
    """Allow the states in which each end receives no more than the other gives."""
    pairs = product(_listed(low), _listed(high))
    return np.array([0 if r <= y and s <= x else np.inf for (x, r), (y, s) in pairs], float)


@lru_cache(4096)
def _moves(
    first: States, second: States, need: int, own: int, is_leaving: bool
) -> tuple[States, Integers]:
    """Return a node's states after a join, and the ways to share what it receives."""
    moves, counts = [], [0, 0]
    for chosen in range(2 if first[1] or second[1] else 1):
        (at, count), (other_at, other_count) = (
            (states[0], states[1]) if chosen and states[1] else (0, states[0])
            for states in (first, second)
        )
        wanted = max(need - own * chosen, 0)
        counts[chosen] = min(wanted, count + other_count - 2) + 1
        for one, other in product(range(count), range(other_count)):
            if one + other == wanted or (one + other < wanted and not is_leaving):
                state = 0 if is_leaving else chosen * counts[0] + one + other
                moves.append((state, at + one, other_at + other))
    return _ABSENT if is_leaving else (counts[0], counts[1]), np.array(moves, np.int64)
