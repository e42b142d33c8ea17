"""Listing connected sets: all of them, the light ones, or those that pay at given prices."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from cutscope.engine.arrays import Array, Indices, Integers
from cutscope.engine.problems.k_separator.kernels.sets import EXACT, Market, Walk, list_sets

BATCH = 2_000_000


def incidence(sets: Array, width: int) -> Any:
    """Return a sparse matrix with a row for each set, given as a row that is padded with -1."""
    is_member = sets >= 0
    starts = np.append(0, is_member.sum(axis=1).cumsum()).astype(np.int32)
    members = sets[is_member].astype(np.int32)
    return csr_array((np.ones(len(members), np.int32), members, starts), (len(sets), width))


def lists_of(matrix: Any) -> tuple[Indices, Indices]:
    """Return where the rows of a sparse matrix start, and their columns, as kernels take them."""
    matrix = matrix.tocsr()
    return matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)


def market_of(
    cliques: Any, weights: Integers, shares: Integers, triples: Array, triple_prices: Integers
) -> Market:
    """Price a graph that is given by a sparse matrix of cliques which cover its edges."""
    by_clique = lists_of(incidence(triples, len(shares)).T)
    lists = *lists_of(cliques.T), *lists_of(cliques), *by_clique
    return Market(*lists, weights, shares, triple_prices)


def free_market(edges: Array, weights: Integers) -> Market:
    """Return the market in which a set earns its weight and pays nothing."""
    nothing, no_triples = np.zeros(len(edges), np.int64), np.zeros((0, 3), np.int64)
    return market_of(incidence(edges, len(weights)), weights, nothing, no_triples, nothing[:0])


class Listing:
    """The connected sets of up to k nodes that earn more than ``floor``.

    The modes and the optimism are those of `list_sets`. It has room for ``most`` sets, or else
    for one at each root.
    """

    def __init__(
        self, market: Market, k: int, floor: int, mode: int, most: int = 0, optimism: int = EXACT
    ) -> None:
        self._market, self._settings, n = market, (floor, mode, optimism), len(market.weights)
        hopes, room = market.weights.copy(), (most or min(n, 1 + 20_000_000 // k)) + 1
        np.subtract.at(hopes, market.members, market.shares.repeat(np.diff(market.member_starts)))
        self._walk = Walk(
            np.argsort(-hopes, kind="stable"),
            hopes.copy(),
            hopes,
            np.zeros(n, bool),
            np.zeros(n, np.int32),
            np.zeros(len(market.shares), np.int32),
            np.zeros(len(market.triple_prices), np.int32),
            np.zeros((4, k + 1), np.int64),
            np.zeros(3, np.int64),
            np.empty((room, k), np.int32),
            np.empty(room, np.int64),
        )

    @property
    def is_complete(self) -> bool:
        """Whether every root has been searched."""
        return bool(self._walk.counters[0] == len(self._walk.roots))

    @property
    def sets(self) -> Indices:
        """The sets so far, padded with -1."""
        return self._walk.found[: self._walk.counters[2]]

    @property
    def profits(self) -> Integers:
        """What they earn."""
        return self._walk.profits[: self._walk.counters[2]]

    def steps(self, most_work: float = np.inf) -> Iterator[int]:
        """Search until it is complete, full or out of work, yielding the work of each batch."""
        while most_work > 0 and not self.is_complete and len(self.sets) < len(self._walk.found):
            work = list_sets(self._market, self._walk, *self._settings, BATCH)
            most_work -= work
            yield work

    def finish(self, should_stop: Callable[[], bool]) -> None:
        """Search until it is complete, full or told to stop."""
        for _ in self.steps():
            if should_stop():
                break
