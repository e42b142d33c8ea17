"""An interior point of the path LP, which takes in new paths on its way to the optimum.

The steps are Mehrotra's (1992). Tolls from the interior call for better paths than those of a
vertex (Gondzio, González-Brevis and Munari 2013).
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.multicommodity_flow.finder import StoppedError
from cutscope.engine.problems.multicommodity_flow.routes import Routes, joined
from cutscope.engine.problems.network_design.kernels import newton
from cutscope.engine.problems.network_design.problem import DesignNetwork

#: The steps of one call of the kernel, at most.
_MOST_STEPS = 200_000_000
#: A step aims at no more than this share of the gap, and goes so far towards the boundary.
_MOST_CENTRING, _DARING = 0.2, 0.97
#: A new path takes no more than this share of its demand.
_NEW_SHARE = 0.2
#: A path with this share of its demand counts as used, however little its state pays.
_SURE_SHARE = 1e-3


class _Point(NamedTuple):
    """A point or a step. The paths come first in ``primal`` and ``dual``, and then the rows."""

    primal: Floats
    dual: Floats
    capacities: Floats

    def moved(self, step: "_Point", daring: float) -> "_Point":
        """Take a step, or as much of it on either side as keeps everything positive."""
        primal, dual = (
            daring / max(-float((change / values).min()), daring)
            for values, change in zip(self[:2], step[:2], strict=True)
        )
        return _Point(
            self.primal + primal * step.primal,
            self.dual + dual * step.dual,
            self.capacities + primal * step.capacities,
        )

    @property
    def mean_gap(self) -> float:
        return float(self.primal @ self.dual) / len(self.primal)


class Barrier:
    """Holds a flow and a reduced cost for each path, and a slack and a toll for each row.

    A row says that an edge's load in a state fits its capacity. Edges that are free have none,
    and nor have the states that it is given no paths for.
    """

    _point: _Point

    def __init__(
        self, network: DesignNetwork, costs: Floats, routes: Routes, should_stop: Callable[[], bool]
    ) -> None:
        self._network, self._costs, self._should_stop = network, costs, should_stop
        self._states = np.unique(routes.states)
        is_row = ~network.is_down[self._states] & (costs > 0)
        (count, m), self._rows = is_row.shape, np.flatnonzero(is_row)
        self._members, self._factors = np.zeros((count, m + 1), np.int64), np.empty((count, m, m))
        # Start from even shares of the costs, and about the same gap on each path and row.
        shares = costs / np.maximum(is_row.sum(axis=0), 1)
        gap = network.loads(routes).max(axis=0) @ costs / (routes.size + len(self._rows))
        keys, reduced = network.keys(routes), routes.sums(shares[network.edges[routes.arcs]])
        np.minimum.at(least := np.full(network.wanted.size, np.inf), keys, reduced)
        reduced -= least[keys]
        reduced += gap * np.bincount(keys)[keys] / network.amounts[routes.demands]
        flows = network.amounts[routes.demands] / reduced / np.bincount(keys, 1 / reduced)[keys]
        loads = network.loads(routes := routes._replace(amounts=flows))[self._states]
        capacities = loads.max(axis=0) + gap / np.where(costs > 0, shares, np.inf)
        rows = (capacities - loads).take(self._rows), shares[self._rows % m]
        self._arrange(routes, reduced, *rows, capacities)

    @property
    def routes(self) -> Routes:
        """The paths with their flows, which add up to the demands."""
        return self._routes._replace(amounts=self._point.primal[: self._routes.size])

    @property
    def tolls(self) -> Floats:
        """The tolls by state and edge, which add up to the costs but for rounding."""
        tolls = np.zeros(self._network.is_down.shape)
        tolls[self._states] = self._by_edge(self._point.dual, 0.0)
        return tolls

    @np.errstate(all="ignore")
    def advance(self) -> None:
        """Take a step that predicts, and then corrects."""
        point = self._point
        direction = self._factorised()
        step = direction(-point.primal)
        centring = min((point.moved(step, 1.0).mean_gap / point.mean_gap) ** 3, _MOST_CENTRING)
        products = centring * point.mean_gap - step.primal * step.dual
        point = point.moved(direction(products / point.dual - point.primal), _DARING)
        if 0 < point.mean_gap < np.inf:  # or rounding has won, and the caller sees a stall
            self._point = point

    def renew(self, shortest: Routes) -> Routes:
        """Add and return the paths that beat all that are known.

        Where one would have too small a reduced cost, its demand's price falls, which raises those
        of all its paths alike. So the point stays inside.
        """
        network, routes, tolls, groups = self._network, self.routes, self.tolls, self._paths[1]
        lengths, distances = network.lengths(routes, tolls), network.lengths(shortest, tolls)
        served = np.searchsorted(self._keys[groups[:-1]], network.keys(shortest))
        is_new = distances < (1 - 1e-10) * np.minimum.reduceat(lengths, groups[:-1])[served]
        if not (new := shortest.where(is_new)).size:
            return new
        (primal, dual, capacities), gap, count = self._point, self._point.mean_gap, routes.size
        served, sizes = served[is_new], np.diff(groups)
        reduced = distances[is_new] - (lengths - dual[:count])[groups[served]]
        raised = np.maximum(np.abs(reduced), gap / (_NEW_SHARE * new.amounts))
        falls, kept = np.zeros(len(sizes)), np.ones(len(sizes))
        falls[served], kept[served] = raised - reduced, 1 - gap / raised / new.amounts
        old = routes._replace(amounts=routes.amounts * np.repeat(kept, sizes))
        self._arrange(
            joined([old, new._replace(amounts=gap / raised)]),
            np.concatenate((dual[:count] + np.repeat(falls, sizes), raised)),
            primal[count:],
            dual[count:],
            capacities,
        )
        return new

    def support(self) -> Routes:
        """Return the routing without the paths whose flow vanishes, and not their reduced cost."""
        routes, amounts = self.routes, self._network.amounts
        shares, reduced = routes.amounts / amounts[routes.demands], self._point.dual[: routes.size]
        is_used = shares * self._network.lengths(routes, self.tolls) >= reduced
        return routes.where(is_used | (shares > _SURE_SHARE)).tidied(amounts)

    def _arrange(
        self, routes: Routes, reduced: Floats, slacks: Floats, tolls: Floats, capacities: Floats
    ) -> None:
        """Sort the paths by state and demand, as the kernels need them."""
        order = np.argsort(keys := self._network.keys(routes), kind="stable")
        self._routes = routes = routes.taken(order)
        self._keys = keys[order]
        primal, dual = np.append(routes.amounts, slacks), np.append(reduced[order], tolls)
        self._point = _Point(primal, dual, capacities)
        groups = np.flatnonzero(np.diff(self._keys, prepend=-1, append=-1))
        firsts = np.searchsorted(routes.states[groups[:-1]], np.append(self._states, np.inf))
        starts = np.concatenate(([0], np.cumsum(routes.sizes)))
        self._paths = firsts, groups, starts, self._network.edges[routes.arcs]

    def _by_edge(self, values: Floats, otherwise: float) -> Floats:
        table = np.full(self._factors.shape[:2], otherwise)
        table.put(self._rows, values[self._routes.size :])
        return table

    def _factorised(self) -> Callable[[Floats], _Point]:
        """Return what finds the step in which Δprimal = urges − Δdual·primal/dual."""
        point, count, m = self._point, self._routes.size, len(self._costs)
        weights, coupling = point.primal / point.dual, np.zeros((m, m))
        states = self._by_edge(weights, np.inf), self._members, self._factors
        batch, (firsts, groups, starts, edges) = max(_MOST_STEPS // m**3, 1), self._paths
        for first in range(0, len(self._factors), batch):
            if self._should_stop():
                raise StoppedError
            own = slice(first, first + batch)
            paths = firsts[first : first + batch + 1], groups, starts, edges
            tables = states[0][own], states[1][own], states[2][own]
            newton.factorise_states(*paths, weights, *tables, coupling)
        newton.factorise(coupling, m)
        overloads = self._network.loads(self.routes)[self._states] - point.capacities
        shortfall = self._costs - self.tolls.sum(axis=0)

        def direction(urges: Floats) -> _Point:
            step = _Point(np.empty(len(urges)), np.empty(len(urges)), np.empty(m))
            tolls, sides = np.zeros(overloads.shape), self._by_edge(point.primal + urges, 0.0)
            sides += overloads
            newton.respond(*self._paths, weights, urges, tolls, *step[:2], sides)
            newton.solve_tolls(*states, coupling, sides, shortfall, tolls, step.capacities)
            newton.respond(*self._paths, weights, urges, tolls, *step[:2], sides)
            step.dual[count:] = tolls.take(self._rows)
            step.primal[count:] = urges[count:] - weights[count:] * step.dual[count:]
            return step

        return direction


@cache
def compile_barrier() -> None:
    """Compile the kernels, or load them from the cache."""
    whole, real, table = np.zeros(1, np.int64), np.zeros(0), np.zeros((0, 0))
    paths = whole, whole, whole, whole, real
    states = table, np.zeros((0, 1), np.int64), np.zeros((0, 0, 0)), table
    newton.factorise_states(*paths, *states)
    newton.factorise(table, 0)
    newton.solve_tolls(*states, table, real, table, real)
    newton.respond(*paths, real, table, real, real, table)
