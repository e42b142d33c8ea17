"""A branch-and-cut for pieces whose bases are small or sparse, in steps of counted work.

Cuts are added at the root only. Branching is by pseudocosts that start from strong branching
(Linderoth and Savelsbergh 1999). Nothing is pruned or fixed but by a certified bound.
"""

import heapq
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.problems.domination.auto.cuts import BY_CUTS, WHOLE, Cutter
from cutscope.engine.problems.domination.auto.piece import Piece
from cutscope.engine.problems.domination.auto.tableau import Basis, Tableau
from cutscope.engine.problems.domination.kernels.simplex import BEYOND, FULL, OPTIMAL, UNFINISHED

#: A relaxation that takes more work than this is better off with the sparse factors of HiGHS.
_BATCH, _MOST_LP_WORK = 2_000_000, 150_000_000
_WORK_PER_NODE = 25_000
#: A node probes so many columns that are new to it, each for this share of the first LP's work.
_MOST_PROBES, _PROBE_SHARE = 6, 0.03
#: Beyond its share of the first so many bytes of waiting nodes, a search goes depth first.
_QUEUE_BYTES, _MOST_BYTES = 150e6, 400e6
_BY_SEARCH = "a branch-and-cut search has ruled out anything better"


class _UnfitError(Exception):
    """The bases are too large, or rounding errors leave a node undecided."""


class _Node(NamedTuple):
    """A column's fixing in its parent's basis."""

    bound: float
    number: int
    basis: Basis
    column: int
    value: int


class Prover:
    """The search of a piece, which gets its covers and bounds. ``rivals`` share the memory."""

    def __init__(self, piece: Piece, seed: int, rivals: int = 1) -> None:
        self._queue_bytes = _QUEUE_BYTES / rivals
        self._piece, self._random = piece, np.random.default_rng(seed)
        self._lp = Tableau(piece.cover, piece.tolerance / 4 or 0.01, self._random)
        self._sums, self._counts = np.zeros((2, 2, self._lp.columns))
        self._rates = np.ones((2, self._lp.columns))
        self._bound, self._probe_work, self.nodes = 0.0, 0, 0
        self._fractions: Array = np.zeros(0, int)

    def steps(self) -> Iterator[int]:
        """Yield each step's work, until the piece is settled or turns out unfit for this search."""
        told = 0
        for _ in self._search():
            yield self._lp.work - told
            told = self._lp.work
        yield self._lp.work - told

    def _search(self) -> Iterator[None]:
        try:
            is_open = yield from self._solve()
            self._probe_work = int(_PROBE_SHARE * self._lp.work)
            if is_open and (yield from self._cut()):
                value = self._piece.value
                yield from self._dive()
                if self._piece.value == value or (yield from self._cut()):
                    yield from self._branch()
        except _UnfitError:
            return
        self._piece.prove(
            self._piece.cutoff() + self._piece.step, _BY_SEARCH if self.nodes else BY_CUTS
        )

    def _solve(self) -> Generator[None, None, bool]:
        """Solve the relaxation as it stands, and say whether it may hold a better cover."""
        lp, piece, began = self._lp, self._piece, self._lp.work
        room, may_restart = piece.cutoff() - float(lp.costs @ lp.point), True
        while lp.work < began + _MOST_LP_WORK:
            ending, rise = lp.solve(room + 0.02 * piece.step, _BATCH)
            room -= rise
            if ending == UNFINISHED:
                yield
                continue
            self._bound = lp.certify(piece.cutoff())
            if self._bound <= piece.cutoff() and ending == OPTIMAL:
                self._fractions = np.flatnonzero(abs(lp.point - 0.5) < 0.5 - WHOLE)
                if len(self._fractions):
                    return True
                is_chosen = np.zeros(piece.cover.size, bool)
                is_chosen[lp.nodes] = lp.point > 0.5
                piece.offer(is_chosen)
            if self._bound > piece.cutoff():
                return False
            if ending != BEYOND or room == math.inf or rise == math.inf:
                if ending == FULL or not may_restart:
                    break
                lp.restart()
                may_restart = False
            room = math.inf
        raise _UnfitError

    def _cut(self) -> Generator[None, None, bool]:
        """Add cuts while they pay, and say whether the root is still open."""
        lp, piece = self._lp, self._piece
        cutter = Cutter(lp.demands, lp.costs, self._random)
        while (yield from self._solve()):
            piece.prove(self._bound, BY_CUTS)
            yield
            if (cuts := cutter.cuts(lp.rows, lp.point, self._bound, piece.cutoff())) is None:
                return True
            lp.exchange_cuts(cuts)
            lp.work += cutter.work
        return False

    def _dive(self) -> Iterator[None]:
        """Look for a better cover by taking the largest fraction again and again."""
        lp, root = self._lp, self._lp.save()
        while (yield from self._solve()):
            lp.fix(self._fractions[lp.point[self._fractions].argmax()], 1)
            yield
        lp.restore(root)

    def _branch(self) -> Iterator[None]:
        lp, piece = self._lp, self._piece
        queue, stack = list[_Node](), list[_Node]()
        is_open = yield from self._solve()
        while True:
            if is_open:
                basis = lp.save()
                column = self._choose(basis)
                self.nodes += 1
                node = _Node(self._bound, -self.nodes, basis, column, 1)
                size = sum(part.nbytes for part in basis)
                if (len(queue) + len(stack)) * size > _MOST_BYTES:
                    raise _UnfitError
                if stack or len(queue) * size > self._queue_bytes:
                    stack.append(node._replace(value=0))
                else:
                    heapq.heappush(queue, node._replace(value=0))
            elif stack or queue:
                piece.prove(
                    min(piece.cutoff(), *(own.bound for own in queue[:1] + stack[:1])), _BY_SEARCH
                )
                node = stack.pop() if stack else heapq.heappop(queue)
                if node.bound > piece.cutoff():
                    continue
                lp.restore(node.basis)
            else:
                return
            fraction = lp.point[node.column]
            lp.fix(node.column, node.value)
            is_open = yield from self._solve()
            rise = min(self._bound, piece.value) - node.bound
            self._learn(node.column, node.value, rise / abs(node.value - fraction))
            lp.work += _WORK_PER_NODE
            yield

    def _choose(self, basis: Basis) -> int:
        """Return the column whose two fixings promise the largest product of rises."""
        lp, columns = self._lp, self._fractions
        x, (downs, ups) = lp.point[columns], self._rates[:, columns]
        scores = downs * ups * x * (1 - x)
        doubtful = np.flatnonzero(self._counts[:, columns].min(axis=0) == 0)
        room = self._piece.cutoff() - self._bound
        if len(doubtful):
            ranked = doubtful[np.argsort(-scores[doubtful])[:_MOST_PROBES]]
            scores[doubtful] = -1
            for at in ranked.tolist():
                scores[at] = 1
                for value in (1, 0):
                    lp.fix(columns[at], value)
                    rise = min(lp.solve(room, self._probe_work)[1], room)
                    lp.restore(basis)
                    self._learn(columns[at], value, rise / abs(value - x[at]))
                    scores[at] *= max(rise, 1e-6 * room)
        return int(columns[scores.argmax()])

    def _learn(self, column: int, value: int, rate: float) -> None:
        self._sums[value, column] += max(rate, 1e-6 * self._lp.costs[column])
        self._counts[value, column] += 1
        self._rates[value, column] = self._sums[value, column] / self._counts[value, column]
