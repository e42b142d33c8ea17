"""The Lagrangian relaxation of a table."""

import math
from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.p_median.kernels.volume import BOUND, VALUE, ascend
from cutscope.engine.problems.p_median.table import Table

_WORK_BETWEEN_STOPS = 60_000_000
_FIRST_STEP = 0.15


class Dual:
    """Prices on a table's customers, which it reads from and writes to those of all customers.

    Attributes
    ----------
    shares
        How far each site is chosen: an estimate of the optimum of the linear relaxation.
    """

    def __init__(self, table: Table, prices: Floats, scales: Floats) -> None:
        self.prices, self._scales = prices, scales
        self._direction = np.zeros(len(prices))
        self._state = np.array([-np.inf, -np.inf, _FIRST_STEP])
        self.table, self.bound = table, -math.inf
        self.shares = np.zeros(len(table.nodes))
        self.move_to(table)

    def move_to(self, table: Table) -> None:
        """Go on in a table whose sites are among the present ones."""
        self.shares = self.shares[np.searchsorted(self.table.nodes, table.nodes)]
        self.table, self._state[VALUE], self._state[BOUND] = table, -np.inf, -np.inf
        self._if_open, self._if_closed = np.full((2, len(table.nodes)), -np.inf)
        self._picked = np.arange(table.p, dtype=np.int32)

    def ascend(self, steps: int, target: float, enough: float, stop: Callable[[], bool]) -> None:
        """Take steps towards a value that no bound exceeds by much."""
        table = self.table
        own = table.customers
        scales, prices, direction = self._scales[own], self.prices[own], self._direction[own]
        sites = self.shares, self._if_open, self._if_closed, self._picked
        goals = target - table.constant, enough - table.constant
        batch = _WORK_BETWEEN_STOPS // (len(table.costs) + 1) + 1
        for done in range(0, steps, batch):
            count = min(batch, steps - done)
            ascend(*table.arrays, scales, prices, direction, *sites, self._state, *goals, count)
            self.bound = max(self.bound, self._state[BOUND] + table.constant)
            if self.bound > enough or stop():
                break
        self.prices[own], self._direction[own] = prices, direction

    def bounds_by_site(self) -> tuple[Floats, Floats]:
        """Return bounds on the plans without each site, and on those with it."""
        return self._if_closed + self.table.constant, self._if_open + self.table.constant

    def picked(self) -> Integers:
        """Return the centres that the best prices choose."""
        return self.table.centres(self._picked)

    def rounded(self) -> Integers:
        """Return the centres with the greatest shares."""
        return self.table.centres(np.argsort(-self.shares)[: self.table.p])

    def point(self, size: int) -> Array:
        """Return the share of every node."""
        point = np.zeros(size)
        point[self.table.nodes], point[self.table.opened] = self.shares, 1
        return point
