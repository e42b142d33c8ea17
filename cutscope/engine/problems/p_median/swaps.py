"""The swap search: descents from random plans, relinked with a pool of good ones, and shaken.

It follows the hybrid heuristic of Resende and Werneck (2004) and the variable neighbourhood search
of Hansen and Mladenović (1997).
"""

import math
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.p_median.catalogue import Catalogue
from cutscope.engine.problems.p_median.kernels.interchange import descend
from cutscope.engine.problems.p_median.ledger import Ledger
from cutscope.engine.problems.p_median.table import Table, states_of
from cutscope.engine.solving.marks import Highlight, Tone

_WORK_BETWEEN_STOPS = 100_000_000
#: A longer descent is broken off, so that its progress shows and a bound gets its turn.
_MOST_BATCHES = 12
_POOL_SIZE = 8
_MOST_SHAKEN = 6


class Plan(NamedTuple):
    """All p centres in order, with their value in a table, and whether no swap there helps."""

    value: float
    centres: Integers
    is_finished: bool


class Swaps:
    """Keeps the pool, and submits every plan that is the best in the catalogue's table."""

    def __init__(self, ledger: Ledger, catalogue: Catalogue, random: np.random.Generator) -> None:
        self._ledger, self._catalogue, self._random = ledger, catalogue, random
        self._pool: list[Plan] = []
        self._rounds = 0
        self.paid: Floats = np.zeros(len(catalogue.scales))

    @property
    def best(self) -> Plan:
        """The best plan so far. The customers pay ``paid`` in it."""
        return self._pool[0]

    def show_descent(self, centres: Integers, most_swaps: int) -> Integers:
        """Make some swaps one by one, so that each is drawn."""
        table, ledger = self._catalogue.table, self._ledger
        sites, paid = self._sites(table, centres), np.empty(len(table.customers))
        for _ in range(most_swaps):
            if ledger.run.should_stop() or descend(*table.arrays, sites, paid, 0):
                break
            before, centres = centres, table.centres(sites)
            closed = Highlight("Just closed", Tone.FADED, np.setdiff1d(before, centres))
            opened = Highlight("Just opened", Tone.FIRST, np.setdiff1d(centres, before))
            ledger.submit(centres, (closed, opened))
        return centres

    def improve(self, centres: Array, within: Table | None = None) -> Plan:
        """Descend from some centres. With a narrowed table, leave it only for a new best plan."""
        if within is not None:
            plan = self._descended(within, centres)[0]
            if not self._beats(plan):
                return self._keep(plan)
            centres = plan.centres
        while True:
            table = self._catalogue.table
            plan, paid = self._descended(table, centres)
            if not self._beats(plan):
                return self._keep(plan)
            self._ledger.submit(centres := plan.centres)
            self.paid[table.customers] = paid
            self._pool = [plan, *self._pool[: _POOL_SIZE - 1]]
            is_cut_short = not plan.is_finished or self._ledger.run.should_stop()
            if is_cut_short or not self._catalogue.lengthen(table, paid):
                return plan
            self._pool.clear()  # their values were too low

    def finish(self) -> bool:
        """Go on with the best plan's descent if it was broken off; say whether that has helped."""
        before = self.best
        if not before.is_finished:
            self.improve(before.centres)
        if self.best is before:
            self._pool[0] = before._replace(is_finished=True)
            return False
        return True

    def explore(self, table: Table) -> None:
        """Try once more within a table: a fresh start with relinking, or a shake of the best."""
        if self.finish():
            return
        random, self._rounds = self._random, self._rounds + 1
        if self._rounds % 4:
            chosen = self._sites(table, self.best.centres)
            others = np.setdiff1d(np.arange(len(table.nodes)), chosen)
            count = min(int(random.integers(2, _MOST_SHAKEN + 1)), len(chosen), len(others))
            chosen[random.permutation(len(chosen))[:count]] = random.choice(others, count, False)
            self.improve(table.centres(chosen), table)
            return
        fresh = self.improve(table.opened, table)
        guide = self._pool[random.integers(len(self._pool))]
        self._relink(table, fresh.centres, guide.centres)

    def _relink(self, table: Table, first: Array, second: Array) -> None:
        """Descend from midway between two plans, on the sites in which they differ."""
        size = self._ledger.region.size
        states = states_of(size, np.union1d(first, second), np.intersect1d(first, second))
        if (between := table.narrowed(states)).has_choice:
            self.improve(self._descended(between, between.opened)[0].centres, table)

    def _sites(self, table: Table, centres: Array) -> Integers:
        """Choose p sites of a table: those among some centres first, and the rest at random."""
        is_other = np.ones(self._ledger.region.size, bool)
        is_other[centres] = False
        return np.argsort(is_other[table.nodes] + self._random.random(len(table.nodes)))[: table.p]

    def _descended(self, table: Table, centres: Array) -> tuple[Plan, Floats]:
        sites, paid = self._sites(table, centres), np.empty(len(table.customers))
        for _ in range(_MOST_BATCHES):
            is_finished = descend(*table.arrays, sites, paid, _WORK_BETWEEN_STOPS)
            if is_finished or self._ledger.run.should_stop():
                break
            self._random.shuffle(sites)  # or the same centres would always be tried first
        value = table.constant + float(paid.sum() + table.opening[sites].sum())
        return Plan(value, table.centres(sites), is_finished), paid

    def _beats(self, plan: Plan) -> bool:
        return not self._pool or plan.value < self.best.value - self._ledger.run.precision / 4

    def _keep(self, plan: Plan) -> Plan:
        if not any(math.isclose(plan.value, other.value, rel_tol=1e-12) for other in self._pool):
            rest = sorted([plan, *self._pool[1:]], key=lambda other: other.value)
            self._pool[1:] = rest[: _POOL_SIZE - 1]
        return plan
