"""The local search under rules: the nodes of teams stay put, and every draft is mended."""

from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Bools, Indices
from cutscope.engine.problems.partition.goal import Plan
from cutscope.engine.problems.partition.kernels.board import NO_LEASH, WORK, Leash, set_plan
from cutscope.engine.problems.partition.plans import metis_plan, recombine, suits_metis
from cutscope.engine.problems.partition.problem import unevenness
from cutscope.engine.problems.partition.record import Record
from cutscope.engine.problems.partition.ruled import layouts
from cutscope.engine.problems.partition.ruled.mending import Mender
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.problems.partition.ruled.wiring import wired
from cutscope.engine.problems.partition.search import Schedule, Searcher

#: The rounds of negotiation for a first plan, and once there is one to fall back on.
_FIRST_ROUNDS, _LATER_ROUNDS = 30, 8
#: Moves cannot change which way a scattered team goes round another, or which district has a
#: group. While the balance is not settled, new starts therefore get one part in this many.
_RESTART_SHARE = 3
#: The most rounds of balancing with the groups wired.
_WIRED_ROUNDS = 30
_EVENING = Schedule(0.35, 0.15, 40)


class RuledSearcher(Searcher):
    """A searcher whose `start` may fail. ``fees`` are what `fees_of` gives for the territory."""

    fees_of = staticmethod(layouts.station_fees)

    def __init__(
        self,
        territory: Territory,
        fees: Indices,
        record: Record,
        seed: tuple[int, int],
        halted: Callable[[], bool],
    ) -> None:
        super().__init__(territory.network, territory.component, territory.k, record, seed, halted)
        self._territory = territory
        self.mender = Mender(territory, self._random)
        self._leash = Leash(territory.team >= 0, fees)
        self._trading_leash = Leash(territory.team >= 0, NO_LEASH.fees)
        self._is_scattered = bool(np.bincount(territory.team + 1)[1:].max(initial=0) > 1)
        self._starts = self._restarting_work = 0
        self._evened: Plan | None = None

    def start(self) -> None:
        """Try to make a plan from scratch, and bring it as near to the goal as one pass can."""
        self._starts += 1
        if self._starts % 2 and self._territory.team.max() >= self._k and self._place_wired():
            self._refine()
        else:
            self._start_unwired()

    def balance(self) -> None:
        """Try once to get nearer to the bound, now and then from a new start."""
        if not self._is_scattered or _RESTART_SHARE * self._restarting_work >= self.work:
            super().balance()
            return
        before, best, progress = self.work, self._record.best, (self._current, self._stalled)
        self.start()
        self._restarting_work += self.work - before
        if self._record.best is best:
            self._current, self._stalled = progress

    def tidy(self) -> None:
        """Try once to shorten the borders of the best plan, or to even out its districts."""
        best = self._record.require_best()
        if best.demerit and self._random.random() < (0.05 if best is self._evened else 0.7):
            self._even_out(best)
            self._evened = best
        else:
            super().tidy()

    def start_anyhow(self) -> None:
        """Try a ragged draft, where compact ones keep failing."""
        if self._place(self._draft(compact=False)):
            self._refine()

    def adopt_best(self) -> None:
        """Go on from the record's plan, whoever found it."""
        self._current = self._record.require_best().district

    @property
    def _demerit(self) -> int:
        return 0 if self._record.goal.allowed else unevenness(self._board.load)

    def _even_out(self, best: Plan) -> None:
        """Anneal the districts that do not decide the value towards their middle weight."""
        set_plan(self._network, self._board, best.district)
        load, objective = self._board.load, self._record.goal.objective
        decides = (load == best.lightest) & (objective != "min-max")
        decides |= (load == best.heaviest) & (objective != "max-min")
        if not decides.all():
            middle = int(np.median(load[~decides]))
            self._anneal(~decides, (middle, middle), _EVENING)
        self._submit()

    def _start_unwired(self) -> None:
        if self._place(self._draft(compact=True)):
            self._refine()

    def _place_wired(self) -> bool:
        """Solve the territory with its groups wired, and put that plan on the board."""
        coarse, searches = wired(self._territory, self._random)
        self._board.counters[WORK] += (searches + 20) * self.mender.sweep
        if len(coarse.team) < self._k:
            return False
        record, seed = Record(self._record.goal), (self._new_seed(), 0)
        inner = type(self)(coarse, self.fees_of(coarse), record, seed, self._halted)
        inner._start_unwired()
        inner._is_scattered = False  # or it would wire again
        for _ in range(_WIRED_ROUNDS):
            if record.best and record.goal.shortfall(record.best) and not self._halted():
                inner.balance()
        self._board.counters[WORK] += inner.work
        if record.best:
            district = self._territory.restrict(coarse.expand(record.best.district))
            set_plan(self._network, self._board, district)
        return record.best is not None

    def _place(self, draft: Indices) -> bool:
        """Mend a draft and put it on the board, if that can be done."""
        district = self.mender.mend(draft, _LATER_ROUNDS if self._record.best else _FIRST_ROUNDS)
        self._board.counters[WORK] += self.mender.work
        self.mender.work = 0
        if district is not None:
            set_plan(self._network, self._board, district)
        return district is not None

    def _draft(self, compact: bool) -> Indices:
        territory, objective, k = self._territory, self._record.goal.objective, self._k
        simple, sweep = territory.simple, len(self._network.ends) + 2_000
        self._board.counters[WORK] += 40 * sweep + 10_000 * k
        if compact and suits_metis(simple, k):
            draft = metis_plan(simple, self._component, k, objective, self._new_seed())
        else:
            draft = recombine(simple, np.zeros_like(self._current), self._everything, objective)
        # Shuffled, so that ties between the pins are not always settled in the same way.
        draft = self._aligned(self._random.permutation(k).astype(np.int32)[draft])
        wants_round = territory.stations or (territory.pin.max() >= 0 and self._random.integers(2))
        if compact and wants_round and len(draft) * k <= layouts.MOST_DISTANCES:
            self._board.counters[WORK] += k * (
                8 * sweep + layouts.BALANCING_STEPS * len(draft) // 4
            )
            return layouts.power_diagram(territory, draft, self._random)
        return draft

    def _aligned(self, draft: Indices) -> Indices:
        return self._territory.aligned(draft)

    def _fresh_plan(self, compact: bool) -> None:
        if not self._place(self._draft(compact)):
            set_plan(self._network, self._board, self._current)

    def _recombine(self, chosen: Bools) -> Bools:
        before = self._board.district.copy()
        draft = recombine(self._network, before, chosen, self._record.goal.objective)
        self._board.counters[WORK] += 15 * len(self._network.ends) + 50_000
        self._place(self._territory.aligned(draft, before))
        redrawn = chosen[before] | (self._board.district != before)
        return np.bincount(self._board.district[redrawn], minlength=self._k) > 0
