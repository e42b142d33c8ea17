"""A linear program over paths, in HiGHS, that grows by columns and by rows."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.multicommodity_flow.finder import StoppedError
from cutscope.engine.problems.multicommodity_flow.network import Network, scale_to
from cutscope.engine.problems.multicommodity_flow.routes import NO_ROUTES, Routes, joined
from cutscope.engine.search.relaxation import quiet_solver

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_TYPICAL_FLOW, _TOLERANCE = 64.0, 1e-8
#: The rows and columns that the simplex method may visit before it is asked whether to stop.
_WORK_BETWEEN_STOPS = 20_000_000


class UnsolvedError(Exception):
    """HiGHS has failed on a program that has an optimum."""


class Optimum(NamedTuple):
    """A solved program.

    Attributes
    ----------
    routes
        All its paths, with their flows.
    prices, tolls
        The duals π of shape (states, demands), and ν ≥ 0 of shape (states, links).
    """

    routes: Routes
    extras: Floats
    prices: Floats
    tolls: Floats


class PathProgram:
    """Minimise the cost of the paths and of some extra columns, serving the demands in each state.

    In every state, the load of link l less the extra column ``relief[l]`` is at most ``limits[l]``.

    A demand has its row once it has a path. A link has its row once a path uses it or, in a lazy
    program, once an optimum overloads it.
    """

    def __init__(
        self,
        network: Network,
        limits: Floats,
        should_stop: Callable[[], bool],
        *,
        state_count: int = 1,
        extra_costs: Array | None = None,
        relief: Integers | None = None,
        is_lazy: bool = False,
    ) -> None:
        self.routes = NO_ROUTES
        self._network, self._should_stop, self._is_lazy = network, should_stop, is_lazy
        self._scale = scale_to(_TYPICAL_FLOW, float(np.median(network.amounts)))
        self._limits, self._relief = limits * self._scale, relief
        self._demand_rows = np.full(state_count * network.demand_count, -1, np.int32)
        self._link_rows = np.full(state_count * network.link_count, -1, np.int32)
        self._known: set[tuple[int, int, bytes]] = set()
        self._keys = np.zeros(0, np.int64)  # of the link rows, for each entry of the paths
        self._strategy = _DUAL_SIMPLEX
        self._highs = highs = quiet_solver()
        highs.setOptionValue("primal_feasibility_tolerance", _TOLERANCE)
        highs.setOptionValue("simplex_scale_strategy", 0)
        costs = np.zeros(0) if extra_costs is None else extra_costs
        self._extras = count = len(costs)
        highs.addVars(count, np.zeros(count), np.full(count, np.inf))
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)

    def add(self, routes: Routes, arc_costs: Floats | None = None) -> Routes:
        """Add the paths that are new, and return them."""
        names = map(np.ndarray.tobytes, routes.split())
        is_new = np.zeros(routes.size, bool)
        for path, name in enumerate(
            zip(routes.states.tolist(), routes.demands.tolist(), names, strict=True)
        ):
            is_new[path] = name not in self._known
            self._known.add(name)
        if not (new := routes.where(is_new)).size:
            return new
        network, keys = self._network, self._link_keys(new)
        served = new.states * network.demand_count + new.demands
        if len(first := np.unique(served[self._demand_rows[served] < 0])):
            amounts = self._scale * network.amounts[first % network.demand_count]
            self._demand_rows[first] = self._add_rows(amounts, amounts, first[:0], first[:0])
        if not self._is_lazy:
            self._open(np.unique(keys[self._link_rows[keys] < 0]))
        if self._extras and not len(first):  # plain flows are quicker with the dual simplex
            self._strategy = _PRIMAL_SIMPLEX
        rows = np.concatenate((self._demand_rows[served], self._link_rows[keys]))
        columns = np.concatenate((np.arange(new.size), new.owners))[rows >= 0]
        starts, rows = _grouped(columns, rows[rows >= 0], new.size)
        costs = np.zeros(new.size) if arc_costs is None else new.sums(arc_costs[new.arcs])
        bounds = np.zeros(new.size), np.full(new.size, np.inf)
        self._highs.addCols(new.size, costs, *bounds, len(rows), starts, rows, np.ones(len(rows)))
        self.routes, self._keys = joined([self.routes, new]), np.concatenate((self._keys, keys))
        return new

    def prune(self, optimum: Optimum) -> None:
        """Drop the dearest paths of a program without path costs, once there are many."""
        routes, most = optimum.routes, 2 * self._highs.getNumRow()
        if routes.size < 1.5 * most:
            return
        excess = routes.sums(optimum.tolls.ravel()[self._link_keys(routes)])
        excess -= optimum.prices[routes.states, routes.demands]
        is_idle = np.zeros(self.routes.size, bool)
        is_idle[: routes.size] = excess > max(np.sort(excess)[most], 1e-3)
        gone = self.routes.where(is_idle)
        names = map(np.ndarray.tobytes, gone.split())
        self._known -= set(zip(gone.states.tolist(), gone.demands.tolist(), names, strict=True))
        columns = (self._extras + np.flatnonzero(is_idle)).astype(np.int32)
        self._highs.deleteCols(len(columns), columns)
        self.routes = self.routes.where(~is_idle)
        self._keys = self._link_keys(self.routes)

    def set_costs(self, costs: Floats) -> None:
        """Give every path a new cost."""
        columns = np.arange(self._extras, self._extras + len(costs), dtype=np.int32)
        self._highs.changeColsCost(len(columns), columns, costs)

    def close(self, paths: Integers) -> None:
        """Let some paths carry nothing."""
        zeros = np.zeros(len(paths))
        self._highs.changeColsBounds(
            len(paths), (self._extras + paths).astype(np.int32), zeros, zeros
        )

    def set_limits(self, limits: Floats) -> None:
        """Change what the links may carry."""
        self._limits, self._strategy = limits * self._scale, _DUAL_SIMPLEX
        keys = np.flatnonzero(self._link_rows >= 0)
        bounds = np.full(len(keys), -np.inf), self._limits[keys % len(limits)]
        self._highs.changeRowsBounds(len(keys), self._link_rows[keys], *bounds)  # type: ignore[attr-defined]

    def solve(self) -> Optimum:
        """Solve from the last basis."""
        network = self._network
        while True:
            self._run()
            solution = self._highs.getSolution()
            extras, flows = np.split(np.maximum(solution.col_value, 0.0), [self._extras])
            if not (self._is_lazy and self._open_overloaded(flows, extras)):
                break
        duals = np.append(solution.row_dual, 0.0)  # for the rows −1, which are not there
        return Optimum(
            self.routes._replace(amounts=flows / self._scale),
            extras / self._scale,
            duals[self._demand_rows].reshape(-1, network.demand_count),
            np.maximum(-duals[self._link_rows], 0).reshape(-1, network.link_count),
        )

    def _run(self) -> None:
        highs = self._highs
        size = highs.getNumRow() + highs.getNumCol() + highs.getNumNz() // 4
        highs.setOptionValue("simplex_iteration_limit", 100 + _WORK_BETWEEN_STOPS // size)
        for strategy in (self._strategy, _DUAL_SIMPLEX):
            highs.setOptionValue("simplex_strategy", strategy)
            while True:
                if self._should_stop():
                    raise StoppedError
                highs.run()
                if (status := highs.getModelStatus()) != HighsModelStatus.kIterationLimit:
                    break
            if status == HighsModelStatus.kOptimal:
                return
            highs.clearSolver()  # numerical trouble: once more, from scratch
        raise UnsolvedError

    def _link_keys(self, routes: Routes) -> Integers:
        states = np.repeat(routes.states, routes.sizes)
        return states * self._network.link_count + self._network.links[routes.arcs]

    def _open_overloaded(self, flows: Floats, extras: Floats) -> bool:
        loads = self.routes._replace(amounts=flows).loads(self._keys, len(self._link_rows))
        room = self._limits if self._relief is None else self._limits + extras[self._relief]
        is_over = (loads.reshape(-1, len(room)) > room + _TOLERANCE / 10).ravel()
        self._open(keys := np.flatnonzero(is_over & (self._link_rows < 0)))
        return len(keys) > 0

    def _open(self, keys: Integers) -> None:
        """Give links their rows; ``keys`` are sorted."""
        if not len(keys):
            return
        links, entries = keys % len(self._limits), np.flatnonzero(np.isin(self._keys, keys))
        rows = np.searchsorted(keys, self._keys[entries])
        columns = self._extras + self.routes.owners[entries]
        if self._relief is not None:
            rows = np.concatenate((rows, np.arange(len(keys))))
            columns = np.concatenate((columns, self._relief[links]))
        lower = np.full(len(keys), -np.inf)
        self._link_rows[keys] = self._add_rows(lower, self._limits[links], rows, columns)
        self._strategy = _DUAL_SIMPLEX

    def _add_rows(self, lower: Floats, upper: Floats, rows: Array, columns: Array) -> Integers:
        first, (starts, columns) = self._highs.getNumRow(), _grouped(rows, columns, len(lower))
        values = np.where(columns < self._extras, -1.0, 1.0)
        self._highs.addRows(len(lower), lower, upper, len(values), starts, columns, values)
        return first + np.arange(len(lower))


def _grouped(owners: Array, entries: Array, count: int) -> tuple[Array, Array]:
    """Sort entries by their owners, and return where each owner's begin."""
    order = np.argsort(owners, kind="stable")
    starts = np.searchsorted(owners[order], np.arange(count))
    return starts.astype(np.int32), entries[order].astype(np.int32)
