"""Flows and tolls that approach the optimum together, at little cost per step."""

from functools import cache

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.multicommodity_flow.routes import NO_ROUTES, Routes, joined
from cutscope.engine.problems.network_design.kernels.balancing import sweep
from cutscope.engine.problems.network_design.problem import DesignNetwork

#: The steps of one call of the kernel, at most.
_MOST_STEPS = 10_000_000
#: The share of an edge's cost by which an overload of one mean demand raises its toll.
_STIFFNESS = 0.15
#: Tolls go only part of the way to their new values, or they may circle for ever.
_PACE = 0.7
#: An idle path is kept while it is no more than this much dearer than the best.
_MARGIN = 1.02


def shared_out(weights: Floats, costs: Floats) -> Floats:
    """Share each edge's cost among the states, in proportion to their weights on it."""
    totals = weights.sum(axis=0)
    shares: Floats = weights / np.where(totals > 0, totals, 1)
    return shares * costs


class Balancer:
    """Holds paths with their flows, and tolls by state and edge that add up to the costs."""

    def __init__(self, network: DesignNetwork, costs: Floats) -> None:
        self.routes, self.tolls = NO_ROUTES, np.zeros(network.is_down.shape)
        self._network, self._costs = network, costs
        self._capacities = np.zeros(len(costs))
        self._active = np.zeros(0, np.int64)

    def admit(self, routes: Routes) -> None:
        """Add the routings of further states, which get their even share of every cost."""
        if len(states := np.unique(routes.states)):
            share = self._costs / max(len(self._active), 1)
            self.tolls[states] = ~self._network.is_down[states] * share
            self.tolls = shared_out(self.tolls, self._costs)
            self._active = np.union1d(self._active, states)
            self.routes = joined([self.routes, routes])

    def balance(self, sweeps: int) -> None:
        """Improve the flows and the tolls."""
        network, active = self._network, self._active
        self.routes = routes = self.routes.taken(
            np.argsort(self._network.keys(self.routes), kind="stable")
        )
        groups = np.flatnonzero(np.diff(self._network.keys(routes), prepend=-1, append=-1))
        edges, starts = network.edges[routes.arcs], np.concatenate(([0], np.cumsum(routes.sizes)))
        loads, tolls = network.loads(routes)[active].T.copy(), self.tolls[active].T.copy()
        used = np.flatnonzero((np.bincount(edges, minlength=len(tolls)) > 0) & (self._costs > 0))
        stiffness = _STIFFNESS * self._costs / (network.amounts.mean() * len(active) ** 0.5)
        paths = groups, np.searchsorted(active, routes.states), starts, edges, routes.amounts
        prices = tolls, (~network.is_down[active]).T.copy(), self._capacities, self._costs
        sweeps = max(min(sweeps, _MOST_STEPS // (len(edges) + len(used) * len(active))), 1)
        sweep(*paths, loads, *prices, stiffness, used, sweeps, _PACE)
        self.tolls[active] = shared_out(tolls.T, self._costs)

    def renew(self, shortest: Routes) -> Routes:
        """Drop idle paths that are dear, and add and return those that beat all that are known."""
        routes, least = self.routes, np.full(self._network.wanted.size, np.inf)
        lengths = self._network.lengths(routes, self.tolls)
        np.minimum.at(least, keys := self._network.keys(routes), lengths)
        kept = routes.where((routes.amounts > 0) | (lengths < _MARGIN * least[keys]))
        limits = (1 - 1e-9) * least[self._network.keys(shortest)]
        new = shortest.where(self._network.lengths(shortest, self.tolls) < limits)
        self.routes = joined([kept, new._replace(amounts=np.zeros(new.size))])
        return new


@cache
def compile_balancer() -> None:
    """Compile the kernel, or load it from the cache."""
    whole, real, table = np.zeros(0, np.int64), np.zeros(0), np.zeros((2, 2))
    sweep(
        whole, whole, whole, whole, real, table, table, table > 0, real, real, real, whole, 0, 1.0
    )
