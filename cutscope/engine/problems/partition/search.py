"""One thread's local search: shake a plan, anneal it, then balance it exactly by trades."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.problems.partition.goal import Plan, Window
from cutscope.engine.problems.partition.kernels.anneal import anneal
from cutscope.engine.problems.partition.kernels.board import (
    BATCH_WORK,
    CUT,
    NO_LEASH,
    WORK,
    Network,
    make_board,
    seed_thread,
    set_plan,
)
from cutscope.engine.problems.partition.kernels.exchange import ANY_CUT, trade
from cutscope.engine.problems.partition.kernels.market import make_market
from cutscope.engine.problems.partition.kernels.subset_sum import make_lists
from cutscope.engine.problems.partition.plans import (
    metis_plan,
    recombine,
    suits_metis,
)
from cutscope.engine.problems.partition.record import Record


class Schedule(NamedTuple):
    """Temperatures, in cut edges, and how often each cut edge is tried at each stage."""

    hot: float
    cold: float
    sweeps: int
    stages: int = 6


_COLD = 0.15
#: The cut edges that one trade may add. Each step is taken only when the one before stalls.
_CAREFUL, _HASTY = (0, 1, 2, 4, ANY_CUT), (ANY_CUT,)
#: After this many fruitless rounds, balance matters more than borders.
_CAREFUL_ROUNDS = 10
#: How many batches of trades may pass without progress.
_PATIENCE = 4
_POLISHING_WORK = 20_000_000


class Searcher:
    """Improves on a `Record`, one round at a time. Create it on the thread that uses it."""

    #: What holds nodes back while annealing, and while trading.
    _leash = _trading_leash = NO_LEASH

    def __init__(
        self,
        network: Network,
        component: Indices,
        k: int,
        record: Record,
        seed: tuple[int, int],
        halted: Callable[[], bool],
    ) -> None:
        self._network, self._component, self._k = network, component, k
        self._record, self._halted = record, halted
        self._board, self._market = make_board(network, k), make_market(network, k)
        self._random = np.random.default_rng(seed)
        seed_thread(self._new_seed())
        positive = network.weights[network.weights > 0]
        node_weight = float(positive.mean()) if len(positive) else 1.0
        # The imbalance that is worth one cut edge when annealing begins, and when it ends.
        self._loose = max(2 * node_weight, 0.02 * record.goal.total / k)
        self._tight = 0.3 * node_weight
        self._everything = np.ones(k, bool)
        self._current = self._board.district.copy()
        self._stalled = 0

    @property
    def work(self) -> int:
        """The elementary steps taken so far; about 10⁸ make a second."""
        return int(self._board.counters[WORK])

    def start(self) -> None:
        """Make a plan from scratch and bring it as near to the goal as one pass can."""
        self._fresh_plan(compact=True)
        self._refine()

    def balance(self) -> None:
        """Try once to get nearer to the bound, the more boldly the longer that has failed."""
        goal, random, stalled = self._record.goal, self._random, self._stalled
        window = goal.ideal()
        if goal.objective != "spread" and random.random() < 0.5:
            # Where the bound is out of reach, aiming at it need not improve the objective.
            window = goal.beating(self._record.require_best())[:2]
        if stalled > 160 + 32 * self._k:
            self._fresh_plan(compact=random.random() < 0.5)
            before, chosen = math.inf, self._everything
        else:
            set_plan(self._network, self._board, self._current)
            before, chosen = self._excess(window), self._neighbourhood(window)
            if random.random() < min(stalled / (10 + 2 * self._k), 0.4):
                chosen = self._recombine(chosen)
        heat = 0.25 + random.random() * min(0.2 + stalled / 20, 1.0)
        self._anneal(chosen, window, Schedule(heat, heat, 3))
        self._settle(window, _CAREFUL if stalled < _CAREFUL_ROUNDS else _HASTY)
        plan, after = self._submit(), self._excess(window)
        self._stalled = 0 if after < before else stalled + 1
        if after <= before:
            self._current = plan.district

    def tidy(self) -> None:
        """Try once to shorten the borders of the best plan without unbalancing it."""
        best, random = self._record.require_best(), self._random
        window = self._record.goal.keeping(best)
        set_plan(self._network, self._board, best.district)
        chosen = self._neighbourhood(window)
        if random.random() < 0.3:
            chosen = self._recombine(chosen)
        self._anneal(chosen, window, Schedule(0.25 + 0.35 * random.random(), _COLD, 15))
        self._settle(window, _CAREFUL, most_cut=best.cut + 2)
        self._submit()

    def _refine(self) -> None:
        self._submit()
        window = self._record.goal.ideal()
        self._anneal(self._everything, window, Schedule(0.35, _COLD, 100))
        self._submit()
        self._settle(window, _CAREFUL)
        self._current, self._stalled = self._submit().district, 0

    @property
    def _cut(self) -> int:
        return int(self._board.counters[CUT])

    @property
    def _demerit(self) -> int:
        return 0

    def _new_seed(self) -> int:
        return int(self._random.integers(2**31))

    def _submit(self) -> Plan:
        load = self._board.load
        district = self._board.district.copy()
        plan = Plan(district, int(load.min()), int(load.max()), self._cut, self._demerit)
        self._record.submit(plan)
        return plan

    def _excesses(self, window: Window) -> Integers:
        load = self._board.load
        return np.maximum(np.maximum(window[0] - load, load - window[1]), 0)

    def _excess(self, window: Window) -> float:
        return int(self._excesses(window).sum())

    def _fresh_plan(self, compact: bool) -> None:
        network, objective = self._network, self._record.goal.objective
        if compact and suits_metis(network, self._k):
            district = metis_plan(network, self._component, self._k, objective, self._new_seed())
            set_plan(network, self._board, district)
            self._board.counters[WORK] += 40 * len(network.ends) + 10_000 * self._k
        else:
            self._recombine(self._everything)

    def _recombine(self, chosen: Bools) -> Bools:
        """Redraw some districts, and return their new numbers."""
        network, board = self._network, self._board
        redrawn = chosen[board.district]
        district = recombine(network, board.district, chosen, self._record.goal.objective)
        set_plan(network, board, district)
        board.counters[WORK] += 5 * len(network.ends) + 5_000
        return np.bincount(district[redrawn], minlength=self._k) > 0

    def _neighbourhood(self, window: Window) -> Bools:
        """Choose a few adjoining districts, round one outside the window if there is any."""
        board, random = self._board, self._random
        size = 2 + int(random.integers(3 + min(self._k // 12, 12)))
        if size >= self._k:
            return self._everything
        outside = np.flatnonzero(self._excesses(window))
        chosen = np.zeros(self._k, bool)
        chosen[random.choice(outside) if len(outside) else random.integers(self._k)] = True
        pairs = board.district[self._network.ends[board.border[: self._cut]]]
        for _ in range(size - 1):
            leaving = pairs[chosen[pairs[:, 0]] != chosen[pairs[:, 1]]]
            if len(leaving):
                chosen[leaving[random.integers(len(leaving))]] = True
        return chosen

    def _anneal(self, chosen: Bools, window: Window, schedule: Schedule) -> None:
        """Cool the chosen districts, while imbalance grows dearer."""
        state = self._network, self._board, self._leash, chosen, window
        steps = 2 * self._cut * schedule.sweeps
        # Dense graphs have long borders and dear steps, and little compactness to gain.
        most_work = (30_000 + 2 * len(self._network.weights)) * schedule.sweeps
        for stage in range(schedule.stages):
            progress = stage / (schedule.stages - 1)
            temperature = schedule.hot * (schedule.cold / schedule.hot) ** progress
            stiffness = (self._loose * (self._tight / self._loose) ** progress) ** -2
            left, deadline = steps, self.work + most_work
            while left and self.work < deadline and not self._halted():
                pause = min(deadline, self.work + BATCH_WORK)
                left = anneal(*state, left, pause, temperature, stiffness)

    def _settle(
        self, window: Window, extra_cuts: tuple[int, ...], most_cut: float = math.inf
    ) -> None:
        """Trade until every district is in the window or progress ends; then for fewer cuts."""
        state = self._network, self._board, self._market, self._trading_leash, window
        steps, lists = 3 * self._k, make_lists(2 ** int(self._random.integers(8, 12)))
        for extra_cut in extra_cuts:
            patience = _PATIENCE
            while patience and self._cut <= most_cut and self._excess(window):
                if self._halted():
                    return
                patience -= not trade(*state, steps, lists, extra_cut, False)
        if self._excess(window) or extra_cuts is _HASTY:
            return
        self._submit()
        patience, deadline = _PATIENCE, self.work + _POLISHING_WORK
        while patience and self.work < deadline and not self._halted():
            before = self._demerit, self._cut
            trade(*state, steps, lists, 0, True)
            patience -= (self._demerit, self._cut) >= before
