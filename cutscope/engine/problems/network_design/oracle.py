"""Separating metric inequalities (Iri 1971; Onaga and Kakusho 1971).

Capacities x route a state's demands if and only if μ·x ≥ Σ amount·distance under μ, for all
lengths μ ≥ 0 on its edges. The most violated μ is the dual of a routing LP, which is solved by
generating paths. With μ ≤ cost, that LP buys the cheapest extra capacity. With Σμ = 1, it finds
the least overload that, allowed on every edge, lets the demands through.
"""

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.multicommodity_flow.program import PathProgram
from cutscope.engine.problems.multicommodity_flow.routes import Routes, joined
from cutscope.engine.problems.network_design.ledger import DesignLedger
from cutscope.engine.search.cuts import LEAST_EFFICACY

#: The cost of a unit of overload, which makes the dual tolerance of HiGHS relatively finer.
_OVERLOAD_COST = 1024.0
#: The weak oracle takes the first lengths that show this share of its LP's overload.
_WEAK_SHARE = 0.01

#: An overload of less, in the master's unit, is rounding.
_LEAST_OVERLOAD = 1e-9

#: A state, lengths μ of at most 1, and what μ·x must reach.
Metric = tuple[int, Floats, float]


class MetricOracle:
    """Keeps an LP and the latest routing for every state."""

    def __init__(
        self, ledger: DesignLedger, routings: list[Routes], unit: float, *, by_cost: bool
    ) -> None:
        self.calls = 0
        self._ledger, self._network, self._routings = ledger, ledger.network, routings
        self._loads = ledger.network.loads(joined(routings))
        self._least, self._least_depth = _LEAST_OVERLOAD * unit, 2 * LEAST_EFFICACY * unit
        self._by_cost, self._next = by_cost, 0
        m = ledger.network.graph.edge_count
        self._relief = np.arange(m) if by_cost else np.zeros(m, np.int64)
        self._relief_costs = (
            ledger.network.cost_scale * ledger.costs if by_cost else np.array([_OVERLOAD_COST])
        )
        self._programs: dict[int, PathProgram] = {}

    def separate(self, capacities: Floats, *, is_strong: bool) -> list[Metric]:
        """Return the most violated inequality of every state, or just the first that is violated.

        The weak oracle goes round the states, from the one after its last find.
        """
        self.calls += 1
        count, found = len(self._routings), []
        for state in np.roll(np.arange(count), -self._next).tolist():
            if metric := self._of_state(state, capacities, is_strong=is_strong):
                found.append(metric)
                if not is_strong:
                    self._next = state + 1
                    break
        self._ledger.offer(joined(self._routings))
        return found

    def _of_state(self, state: int, capacities: Floats, *, is_strong: bool) -> Metric | None:
        if self._reuses_routing(state, capacities):
            return None
        network, program = self._network, self._program_of(state)
        program.set_limits(capacities)
        while True:
            optimum, metric = program.solve(), None
            tolls = optimum.tolls[0] * (optimum.tolls[0] > 1e-11 * _OVERLOAD_COST)
            if optimum.extras.max() <= self._least or not tolls.any():
                break
            if self._by_cost:  # an edge without capacity may as well be as dear as it can
                tolls = np.where(capacities > 0, tolls, self._relief_costs)
                tolls[network.is_down[state]] = 0
            lengths = tolls / (largest := tolls.max())
            distances, routes = self._ledger.shortest(state, lengths)
            violation = (needed := self._ledger.volume(distances, routes)) - lengths @ capacities
            if violation > self._least_depth * np.linalg.norm(lengths):
                metric = state, lengths, needed
            is_cheap = largest * distances < optimum.prices[0, routes.demands] - 1e-6
            is_last = not program.add(routes.where(is_cheap).in_state(0)).size
            is_enough = largest * violation > _WEAK_SHARE * optimum.extras @ self._relief_costs
            if is_last or (metric and is_enough and not is_strong):
                break
        program.prune(optimum)
        routes = optimum.routes.tidied(network.amounts)
        if len(np.unique(routes.demands)) == np.count_nonzero(network.wanted[state]):
            self._routings[state] = routes.in_state(state)
            self._loads[state] = routes.loads(network.edges[routes.arcs], len(capacities))
        return metric

    def _reuses_routing(self, state: int, capacities: Floats) -> bool:
        """Say whether the state's last routing fits, or the intact one, which it then takes."""
        if (self._loads[state] <= capacities + self._least).all():
            return True
        room = np.where(self._network.is_down[state], 0.0, capacities + self._least)
        if fits := bool((self._loads[0] <= room).all()):
            self._routings[state] = self._routings[0].in_state(state)
            self._loads[state] = self._loads[0]
        return fits

    def _program_of(self, state: int) -> PathProgram:
        if state not in self._programs:
            m = self._network.graph.edge_count
            self._programs[state] = PathProgram(
                self._network,
                np.zeros(m),
                self._ledger.run.should_stop,
                extra_costs=self._relief_costs,
                relief=self._relief,
            )
            self._programs[state].add(self._routings[state].in_state(0))
        return self._programs[state]
