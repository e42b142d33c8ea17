"""The local search that keeps close to a given plan: a node pays a fee away from its district."""

from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Bools, Indices
from cutscope.engine.problems.partition.kernels.board import EDGE_PRICE, Leash, set_plan
from cutscope.engine.problems.partition.kernels.exchange import ANY_CUT
from cutscope.engine.problems.partition.record import Record
from cutscope.engine.problems.partition.ruled.search import RuledSearcher
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.problems.partition.search import Schedule, Searcher

#: What moving a node costs the search, in cut edges. Much more would send out tendrils to save
#: a move or two.
MOVE_PRICE = 2
_COLD = 0.15
_BALANCING_ROUNDS = 20
#: What one trade may cost, in cut edges. Each step is taken only when the one before stalls.
_ALLOWANCES = (0, 2 * MOVE_PRICE, 8 * MOVE_PRICE, ANY_CUT)


def given_labels(territory: Territory) -> Indices:
    """Return the district in which each node moves least, or -1 if none stands out."""
    moves = territory.moves
    is_placed = moves.min(axis=1) < moves.max(axis=1)
    return np.where(is_placed, moves.argmin(axis=1), -1).astype(np.int32)


def move_fees(territory: Territory) -> Indices:
    """Return what each node pays in each district."""
    return territory.moves * np.int32(MOVE_PRICE * EDGE_PRICE)


class Mover(RuledSearcher):
    """Starts from the given plan, and lets weight flow along the ways that move few nodes."""

    fees_of = staticmethod(move_fees)

    def __init__(
        self,
        territory: Territory,
        fees: Indices,
        record: Record,
        seed: tuple[int, int],
        halted: Callable[[], bool],
    ) -> None:
        super().__init__(territory, fees, record, seed, halted)
        self._trading_leash = Leash(self._leash.fixed, fees)
        self._given = given_labels(territory)
        self._loose = 12 * self._tight

    def start_over(self) -> None:
        """Go all the way from the given plan into the window again, by other routes."""
        self.start()
        window = self._record.goal.ideal()
        for _ in range(_BALANCING_ROUNDS):
            set_plan(self._network, self._board, self._current)
            if not self._excess(window) or self._halted():
                break
            Searcher.balance(self)
        self._cool(self._everything, Schedule(1.0, _COLD, 10, 8))
        self._submit()

    def tidy(self) -> None:
        """Try once to move fewer nodes than the best plan, or to cut fewer edges."""
        set_plan(self._network, self._board, self._record.require_best().district)
        chosen = self._neighbourhood(self._record.goal.ideal())
        if self._random.random() < 0.7:
            self._cool(chosen, Schedule(self._random.uniform(0.2, 1.6), _COLD, 10, 8))
        else:
            self._settle(self._record.goal.ideal(), _ALLOWANCES)
        self._submit()

    @property
    def _demerit(self) -> int:
        return self._territory.moved(self._board.district)

    def _start_unwired(self) -> None:
        draft = self._given.copy()
        self.mender.bridge(draft, self._random.uniform(0.3, 1))
        if self._place(draft):
            self._refine()

    def _refine(self) -> None:
        self._submit()
        self._cool(self._everything, Schedule(self._random.uniform(0.5, 1.6), _COLD, 40, 12))
        self._current, self._stalled = self._submit().district, 0

    def _aligned(self, draft: Indices) -> Indices:
        return self._territory.aligned(draft, self._given)

    def _cool(self, chosen: Bools, schedule: Schedule) -> None:
        window = self._record.goal.ideal()
        self._anneal(chosen, window, schedule)
        self._settle(window, _ALLOWANCES)
