"""A piece that is too large for our own simplex method: cuts on the LPs of HiGHS, then its MIP."""

from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.domination.auto.cuts import BY_CUTS, Cutter
from cutscope.engine.problems.domination.auto.inequalities import Inequalities
from cutscope.engine.problems.domination.auto.piece import Piece
from cutscope.engine.problems.domination.narrator import DominationNarrator
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.client import Client
from cutscope.engine.search.compact import Ending, solve_compact
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.search.relaxation import Relaxation
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.solving.model import NO_CUTS, Model
from cutscope.engine.solving.run import Run

#: The work between two questions of a relaxation grows as its factors fill, up to a limit.
_LP_WORK_STEP, _MOST_LP_WORK = 2_000_000, 100_000_000
#: A dense LP takes about a fifth of a second for so many iterations.
_SLICE = 700
#: A relaxation counts its own work in larger steps.
_WORK_PER_STEP = 4
#: The work between two questions of the MIP solver.
_MIP_WORK, _MIP_WORK_PER_NONZERO = 1_000_000, 200
_IDLE_ROUNDS = 2


class HighsTurn:
    """The piece's scoreboard for HiGHS. ``is_over`` hears of some work, and may end the turn."""

    def __init__(self, piece: Piece, run: Run, is_over: Callable[[int], bool]) -> None:
        self._piece, self._run, self._is_over, self.step = piece, run, is_over, piece.step
        self._model = piece.cover.model(np.zeros(piece.cover.size), piece.cover.is_useful)
        self._cuts, self._has_cut, self._lp_work = NO_CUTS, False, 0

    def take(self) -> None:
        """Work until the turn is over. The cuts are kept for the next."""
        piece, run = self._piece, self._run
        if not self._has_cut:
            with own_scheduler():
                self._has_cut = self._cut()
        if self._is_over(0):
            return
        # HiGHS gets no set to start from: with one, its proofs were up to five times slower.
        model = self._model.with_cuts(self._cuts)
        if solve_compact(model, self, run, self._offer) is Ending.UNRESOLVED:
            search = Search(_Brancher(model, piece), SearchOptions(), run.should_stop)
            any(self.is_settled() for _ in search.steps())

    def cutoff(self) -> float:
        """Return the greatest cost that is still worth finding."""
        return self._piece.cutoff()

    def prove(self, cost: float, reason: str) -> None:
        """Take note that no cover costs less."""
        self._piece.prove(cost, reason)

    def is_settled(self) -> bool:
        """Say whether the turn is over."""
        return self._is_over(_MIP_WORK + _MIP_WORK_PER_NONZERO * self._piece.cover.matrix.nnz)

    def _offer(self, point: Floats) -> None:
        self._piece.offer(point > 0.5)

    def _ends_during_lp(self) -> bool:
        self._lp_work = min(self._lp_work + _LP_WORK_STEP, _MOST_LP_WORK)
        return self._is_over(self._lp_work)

    def _approach(self, lp: Relaxation) -> bool:
        """Pivot in short slices until the bound stands still; say whether the turn goes on."""
        last, bound = None, lp.probe(_SLICE)
        while bound != last:
            self._piece.prove(bound, BY_CUTS)
            if self._ends_during_lp():
                return False
            last, bound = bound, lp.probe(_SLICE)
        return True

    def _cut(self) -> bool:
        """Add cuts while they pay, and say whether that is done."""
        piece, lp = self._piece, Relaxation(self._model, self._ends_during_lp)
        demands = Inequalities.of(piece.cover)
        cutter = Cutter(demands, piece.cover.costs, np.random.default_rng(self._run.settings.seed))
        if self._cuts.size:
            lp.add(self._cuts)
        while True:
            before = lp.work
            if not self._approach(lp):
                return False
            bound, point, _ = lp.solve()
            piece.prove(bound, BY_CUTS)
            if point is None:
                return not self._is_over(0)
            self._offer(point)
            lp.retire(_IDLE_ROUNDS)
            self._cuts = lp.cuts
            rows = demands.followed_by(Inequalities.from_cuts(lp.cuts))
            if (cuts := cutter.cuts(rows, point, bound, piece.cutoff())) is None:
                return True
            if self._is_over(cutter.work + _WORK_PER_STEP * (lp.work - before)):
                return False
            lp.add(cuts.as_cuts())


class _Brancher(Client):
    """For costs that HiGHS cannot tell apart: the bare model, in a search with safe bounds."""

    def __init__(self, model: Model, piece: Piece) -> None:
        self.model, self.scoreboard, self._piece = model, piece, piece
        self.narrator = DominationNarrator(Graph.from_edges(len(model.costs), []))
        self.separators, self.importance, self.inner_point = (), model.upper, model.upper

    def accept(self, point: Floats) -> None:
        self._piece.offer(point > 0.5)

    def round_off(self, point: Floats) -> None:
        """Leave that to the local search."""
