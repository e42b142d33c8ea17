"""The ways to settle one piece. They take turns by counted work, in about nanoseconds."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cached_property

import numpy as np

from cutscope.engine.problems.domination.auto.elimination import Planner
from cutscope.engine.problems.domination.auto.highs_turn import HighsTurn
from cutscope.engine.problems.domination.auto.improver import pricing_rounds
from cutscope.engine.problems.domination.auto.piece import Piece
from cutscope.engine.problems.domination.auto.prover import Prover
from cutscope.engine.solving.run import Run

#: Tables are filled at once if they take no longer than a first relaxation would.
_QUICK_WORK, _QUICK_WORK_PER_NONZERO = 2_000_000, 1500
#: Equal costs make the relaxation's basis dense, which adds work for each pair of nodes.
_QUICK_WORK_PER_PAIR, _MOST_PAIRED = 80, 2000
#: Tables that miss this by a small factor get further orders, for a share of their own work.
_PROMISING, _MOST_ORDERING = 3, 0.12
#: Otherwise they wait until the other ways have had this share of their work.
_WAITING_SHARE = 0.3
#: Further orders get a small share of the work, and a large one if the tables are due soon.
_ORDERING_SHARE, _HOPEFUL_SHARE, _SOON = 0.02, 0.3, 300
#: With more nonzeros, prices give a bound long before a relaxation; and then ours is of no use.
_PRICED_FIRST, _MOST_OWN_NONZEROS = 20_000, 200_000
_PRICING_WORK_PER_NONZERO = 50
#: HiGHS may ask nothing for long, so the local search first gets its share of this much work.
_ADVANCE, _ADVANCE_PER_NONZERO = 50_000_000, 2000
#: HiGHS starts anew in every turn, so it gets no short ones.
_LEAST_HIGHS_TURN = 1_000_000_000
#: It interrupts our tree early if the gap is that of several nodes, and then ever more rarely.
_FIRST_TRY, _LATEST_TRY, _WIDE_GAP = 300_000_000, 3_000_000_000, 2.5
_TRY_GROWTH, _TRY_SHARE = 6, 0.3


class Finisher:
    """Works on a piece. ``poll`` hears of all work, and lets the local search have its share."""

    def __init__(self, piece: Piece, run: Run, poll: Callable[[int], None]) -> None:
        self.piece, self._run, self._poll = piece, run, poll
        self._planner = Planner(piece.cover, run.settings.seed)
        self._nonzeros, self._work, self._until = piece.cover.matrix.nnz, 0, math.inf
        self._rivals, self._steps = 1, self._own_steps()

    def try_tables(self) -> None:
        """Fill the tables if that is quick."""
        planner, cover = self._planner, self.piece.cover
        quick = _QUICK_WORK + _QUICK_WORK_PER_NONZERO * self._nonzeros
        if cover.costs.min() == cover.costs.max():
            quick += _QUICK_WORK_PER_PAIR * min(cover.size, _MOST_PAIRED) ** 2
        if not planner.is_hopeless:
            planner.advance()
        while planner.least_work <= _PROMISING * quick and self._is_order_worth_it():
            planner.advance()
        if planner.least_work <= quick:
            self._tabulate()

    def take_turn(self, allowance: float, rivals: int) -> None:
        """Go on for so much work, while so many pieces are open."""
        self._until, self._rivals = self._work + allowance, rivals
        is_over = any(map(self._is_over, self._steps)) or self._is_over(0)
        if not is_over and allowance >= _LEAST_HIGHS_TURN:
            self._highs.take()
        if self._are_tables_due() and not self.piece.is_settled():
            self._tabulate()
        if self.piece.is_settled():
            self._steps.close()  # which frees the search's memory

    @cached_property
    def _highs(self) -> HighsTurn:
        return HighsTurn(self.piece, self._run, self._is_over)

    def _own_steps(self) -> Generator[int, None, None]:
        """Yield the work of each step that comes before HiGHS."""
        pricing = (_PRICING_WORK_PER_NONZERO * self._nonzeros for _ in pricing_rounds(self.piece))
        if self._nonzeros > _PRICED_FIRST:
            yield from pricing
        if self._nonzeros <= _MOST_OWN_NONZEROS:
            yield from self._prover_steps()
        yield from pricing
        yield _ADVANCE + _ADVANCE_PER_NONZERO * self._nonzeros

    def _prover_steps(self) -> Iterator[int]:
        """Search, but let HiGHS try now and then: its presolve and cuts may see more."""
        piece, tried_at = self.piece, 0
        prover = Prover(piece, self._run.settings.seed, self._rivals)
        for work in prover.steps():
            yield work
            if prover.nodes and self._work > max(_FIRST_TRY, _TRY_GROWTH * tried_at):
                usual_cost = piece.value / np.count_nonzero(piece.is_chosen)
                if piece.value - piece.bound > _WIDE_GAP * usual_cost or self._work > _LATEST_TRY:
                    until, self._until = self._until, (1 + _TRY_SHARE) * self._work
                    self._highs.take()
                    self._until, tried_at = until, self._work

    def _is_over(self, work: int) -> bool:
        """Count some work, give others their shares, and say whether the turn has ended."""
        planner = self._planner
        self._work += work
        if self.piece.is_settled() or self._run.should_stop():
            return True
        self._poll(work)
        share = _HOPEFUL_SHARE if planner.least_work < _SOON * self._work else _ORDERING_SHARE
        if planner.work < share * self._work and self._is_order_worth_it():
            planner.advance()
        return self.piece.is_settled() or self._work > self._until or self._are_tables_due()

    def _is_order_worth_it(self) -> bool:
        planner = self._planner
        if planner.is_hopeless or self._run.should_stop():
            return False
        return planner.work < _MOST_ORDERING * planner.least_work

    def _are_tables_due(self) -> bool:
        return _WAITING_SHARE * self._planner.least_work <= self._work

    def _tabulate(self) -> None:
        if (best := self._planner.solve(self._run.should_stop)) is not None:
            self.piece.offer(best)
            self.piece.prove(self.piece.value, "dynamic programming has tried everything")
