"""What the search is after, as windows of district weights in whole units."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.problems.partition.kernels.board import Network

Window = tuple[int, int]


class Plan(NamedTuple):
    """Connected districts, counted from 0, with their extreme weights and their cut edges.

    ``demerit`` counts before the cut. It is the number of nodes moved where that is the
    objective, and else the `unevenness` under rules without a tolerance.
    """

    district: Indices
    lightest: int
    heaviest: int
    cut: int
    demerit: int = 0


def loads_of(network: Network, district: Indices, k: int) -> Integers:
    """Return the weight of each district, exactly."""
    loads = np.zeros(k, np.int64)
    np.add.at(loads, district, network.weights)
    return loads


def measured(network: Network, district: Indices, k: int) -> Plan:
    """Return connected districts as a plan."""
    loads, ends = loads_of(network, district, k), district[network.ends]
    cut = int(np.count_nonzero(ends[:, 0] != ends[:, 1]))
    return Plan(district, int(loads.min()), int(loads.max()), cut)


@dataclass(frozen=True)
class Goal:
    """An objective with its bounds, or a tolerance window that replaces it.

    Attributes
    ----------
    floor, ceiling
        The lightest district weighs at most ``floor``, the heaviest at least ``ceiling``.
    bound
        A lower bound on `cost`.
    margin
        A cost within this of the bound has met it.
    allowed
        With a tolerance, the window in which every district must lie.
    locked
        For the spread, the extreme weights of the locked districts, which a `Plan` leaves out.
        The spread over all districts then comes before that of the plan's own.
    overall_bound
        A lower bound on that `overall_spread`.
    """

    objective: str
    total: int
    floor: int
    ceiling: int
    bound: int
    margin: int
    allowed: Window | None
    locked: Window | None = None
    overall_bound: int = 0

    def cost(self, plan: Plan) -> int:
        """Return the objective value, with its sign turned so that less is better."""
        return cost_of(self.objective, plan.lightest, plan.heaviest)

    def shortfall(self, plan: Plan) -> int:
        """Return how far a plan is from the goal; 0 once it is there."""
        if self.allowed:
            return max(self.allowed[0] - plan.lightest, plan.heaviest - self.allowed[1], 0)
        own = max(self.cost(plan) - self.bound - self.margin, 0)
        return self.overall_shortfall(plan) * (self.total + 1) + own

    def overall_spread(self, lightest: int, heaviest: int) -> int:
        """Return the spread between these extremes and the locked districts."""
        low, high = self.locked or (lightest, heaviest)
        return max(high, heaviest) - min(low, lightest)

    def overall_shortfall(self, plan: Plan) -> int:
        """Return how far the spread that includes locked districts is from its bound."""
        spread = self.overall_spread(plan.lightest, plan.heaviest)
        return max(spread - self.overall_bound - self.margin, 0) if self.locked else 0

    def rank(self, plan: Plan) -> tuple[int, int, int]:
        """Order plans, the best first: by shortfall, then by demerit, then by cut edges."""
        return self.shortfall(plan), plan.demerit, plan.cut

    def ideal(self) -> Window:
        """Return the window of a plan that meets both bounds."""
        return self.allowed or (self.floor - self.margin // 2, self.ceiling + self.margin // 2)

    def keeping(self, plan: Plan) -> Window:
        """Return the window within which tidying makes neither extreme of a plan worse."""
        low, high = self.ideal()
        return min(low, plan.lightest), max(high, plan.heaviest)

    def beating(self, plan: Plan | None) -> tuple[int, int, int]:
        """Return the least weight, greatest weight and spread that any better plan keeps to."""
        if self.allowed:
            return *self.allowed, self.total
        if plan is None:
            return 0, self.total, self.total
        cost = self.cost(plan) - self.margin - 1
        if self.objective == "max-min":
            return -cost, self.total, self.total
        if self.objective == "min-max":
            return 0, cost, self.total
        if not self.locked:
            return max(self.ceiling - cost, 0), self.floor + cost, cost
        overall = self.overall_bound + self.margin
        if self.overall_shortfall(plan):
            cost = overall = self.overall_spread(plan.lightest, plan.heaviest) - self.margin - 1
        least = max(self.ceiling - cost, self.locked[1] - overall, 0)
        return least, min(self.floor + cost, self.locked[0] + overall), cost


def cost_of(objective: str, lightest: int, heaviest: int) -> int:
    """Return an objective's value for these extremes, signed so that less is better."""
    costs = {"max-min": -lightest, "min-max": heaviest, "spread": heaviest - lightest}
    return costs.get(objective, 0)  # changing a plan least asks only for the tolerance


def whole_window(least: Fraction, most: Fraction, unit: Fraction) -> Window:
    """Return the whole numbers of units that lie between two weights."""
    return max(math.ceil(least / unit), 0), math.floor(most / unit)
