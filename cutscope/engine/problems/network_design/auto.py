"""The method ``auto``: capacities and paths together, for the states that matter.

The dual shares each edge's cost out among the states, as tolls ν with Σ_r ν[r, e] ≤ cost[e]. For
any such sharing, the sum over all states of Σ amount·distance is a bound. An interior-point
method finds the best one, and the paths to go with it. On large networks the method of multipliers
goes first, whose steps are cheap. The simplex method finishes what is small or has stalled.
"""

import math
from itertools import count

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.formats.wording import counted
from cutscope.engine.problems.multicommodity_flow import pictures
from cutscope.engine.problems.multicommodity_flow.finder import StoppedError
from cutscope.engine.problems.multicommodity_flow.ledger import until_stopped
from cutscope.engine.problems.multicommodity_flow.program import Optimum, PathProgram
from cutscope.engine.problems.multicommodity_flow.routes import NO_ROUTES, Routes, joined
from cutscope.engine.problems.network_design.balancer import Balancer, shared_out
from cutscope.engine.problems.network_design.barrier import Barrier
from cutscope.engine.problems.network_design.ledger import DesignLedger
from cutscope.engine.problems.network_design.problem import DesignInstance, design_of
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Tone, number_text
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.run import Run

_BY_SHARES = "the states need that much between them, once each edge's cost is shared out"
#: How far below its demand's price a path must cost to enter the LP, in scaled costs.
_LEAST_GAIN = 1e-6
#: The LP's tolls count this much at first, and the best ones so far the rest (Wentges 1997).
_SMOOTHING = 0.3
#: The LP is quick if all paths have so few arcs, on so few edges.
_FEW_ARCS, _FEW_EDGES = 4000, 100
#: It then takes over at this gap, or after so many rounds.
_EARLY_GAP, _EARLY_ROUNDS = 1e-3, 30
#: The multipliers are slow, or have stalled, if so many rounds do not halve the gap.
_SLOW_ROUNDS, _PATIENCE = 10, 150
_MOST_SWEEPS = 100
#: The interior point needs states times edges squared entries. With few it starts at once.
_FEW_ENTRIES, _MOST_ENTRIES = 700_000, 10_000_000
#: So it does with this many demands for each edge, since then most states matter.
_BUSY = 1 / 3
#: It is done at this share of the precision, or stalled after so many rounds.
_CLOSED, _BARRIER_PATIENCE = 0.2, 40
#: A listener gets it every so many rounds, but not within so many precisions of the bound, where
#: it might keep a tidier solution out.
_OFFER_ROUNDS, _NEAR_MISS = 4, 1000


def run_auto(instance: DesignInstance, run: Run) -> None:
    """Solve an instance."""
    ledger = DesignLedger(design_of(instance), run)
    run.phase("Sharing the costs out among the states that matter")
    with until_stopped(run):
        if (routings := ledger.start()) and not ledger.is_solved:
            _Search(ledger).solve(routings)
    ledger.close()


class _Search:
    """A state becomes active only once it cannot borrow the routing of one that is."""

    def __init__(self, ledger: DesignLedger) -> None:
        self._ledger, self._network, self._run = ledger, ledger.network, ledger.run
        self._scale = ledger.network.cost_scale
        self._costs = self._scale * ledger.costs
        self._is_active = np.arange(len(ledger.network.states)) == 0
        self._centre, self._bound = np.zeros(ledger.network.is_down.shape), 0.0
        self._rounds = 0

    def solve(self, routings: list[Routes]) -> None:
        """Improve on a routing of each state until that is proved optimal."""
        is_busy = self._network.demand_count >= _BUSY * len(self._costs)
        if self._entries(len(routings)) <= (_MOST_ENTRIES if is_busy else _FEW_ENTRIES):
            self._is_active[:] = True
            paths = self._descend(joined(routings))
        else:
            paths = self._approach(routings[0])
            if not (self._ledger.is_solved or self._is_quick(paths)) and self._fits():
                paths = self._descend(paths.where(paths.amounts > 0))
        self._finish(paths)

    def _entries(self, states: int) -> int:
        return states * len(self._costs) ** 2

    def _fits(self) -> bool:
        return self._entries(int(self._is_active.sum())) <= _MOST_ENTRIES

    def _is_quick(self, paths: Routes) -> bool:
        edges = self._network.edges[paths.arcs]
        return len(edges) < _FEW_ARCS and len(np.unique(edges)) < _FEW_EDGES

    def _descend(self, paths: Routes) -> Routes:
        """Run the interior-point method, afresh whenever states wake. Return the paths it uses."""
        while True:
            barrier = Barrier(self._network, self._costs, paths, self._run.should_stop)
            try:
                routes = self._converge(barrier)
            except StoppedError:
                self._offer_if_complete(barrier.routes)
                raise
            if self._is_quick(paths := barrier.support()):
                return paths  # for the simplex method, whose vertex has rounder numbers
            cost, margin = self._ledger.cost, _CLOSED * self._run.precision
            is_enough = not self._is_active.all() or cost(paths) <= cost(routes) + margin
            woken = self._complete(paths if is_enough else routes)
            paths = joined([paths, woken])
            if self._ledger.is_solved or not (woken.size and self._fits()):
                return paths

    def _converge(self, barrier: Barrier) -> Routes:
        """Take steps until the gap of the active states closes or stalls, and return the flows."""
        level, since = math.inf, 0
        for number in count(1):
            barrier.advance()
            routes, tolls = barrier.routes, shared_out(barrier.tolls, self._costs)
            self._report(routes, barrier.renew(self._shortest(tolls)))
            cost = self._network.loads(routes).max(axis=0) @ self._costs
            gap = (cost - self._bound) / self._scale / self._run.precision
            if gap < level / 2:
                level, since = gap, number
            if gap < _CLOSED or number > since + _BARRIER_PATIENCE:
                break
            if self._run.is_watched and number % _OFFER_ROUNDS == 0 and gap > _NEAR_MISS:
                self._offer_if_complete(barrier.support())
        return routes

    def _offer_if_complete(self, flows: Routes) -> None:
        if self._is_active.all():
            self._ledger.offer(flows.tidied(self._network.amounts))

    def _approach(self, intact: Routes) -> Routes:
        """Run the method of multipliers, and return its paths."""
        ledger, balancer = self._ledger, Balancer(self._network, self._costs)
        balancer.admit(intact)
        level, since = math.inf, 0
        for number in count():
            if number < 5 or number % 3 == 0:
                balancer.admit(self._complete(balancer.routes))
            balancer.balance(min(5 + 2 * number, _MOST_SWEEPS))
            new = balancer.renew(self._shortest(balancer.tolls))
            self._report(balancer.routes, new)
            if (gap := 1 - self._bound / self._scale / (ledger.value or 1)) < level / 2:
                level, since = gap, number
            is_early = gap < _EARLY_GAP or number >= _EARLY_ROUNDS
            is_slow = number >= _EARLY_ROUNDS and number > since + _SLOW_ROUNDS
            is_due = (is_early and self._is_quick(balancer.routes)) or (is_slow and self._fits())
            if ledger.is_solved or is_due or number > since + _PATIENCE:
                break
        return balancer.routes

    def _finish(self, paths: Routes) -> None:
        """Generate columns, from these paths on."""
        if self._ledger.is_solved:
            return
        self._run.phase("Generating paths in one LP with the capacities")
        m = len(self._costs)
        program = PathProgram(
            self._network,
            np.zeros(m),
            self._run.should_stop,
            state_count=len(self._is_active),
            extra_costs=self._costs,
            relief=np.arange(m),
            is_lazy=self._entries(len(self._is_active)) > _FEW_ENTRIES or not self._is_quick(paths),
        )
        program.add(paths)
        while True:
            optimum = program.solve()
            woken = program.add(self._complete(optimum.routes))
            new = self._price(program, optimum)
            self._report(optimum.routes, new)
            if self._ledger.is_solved or not (woken.size or new.size):
                return
            program.prune(optimum)

    def _complete(self, flows: Routes) -> Routes:
        """Route the other states too, and offer that. Return the routings of those that woke."""
        network, routes = self._network, flows.tidied(self._network.amounts)
        if self._is_active.all():
            self._ledger.offer(routes)
            return NO_ROUTES
        parts, loads = routes.by_state(len(self._is_active)), network.loads(routes)
        lenders = [s for s in np.flatnonzero(self._is_active) if not network.states[s].nodes]
        is_used, woken = loads[lenders] > 0, []
        lengths = self._costs * np.where(loads.any(axis=0), 0.5, 1)  # what is built may have room
        for state in np.flatnonzero(~self._is_active).tolist():
            clashes = is_used[:, network.is_down[state]].sum(axis=1)
            parts[state] = lent = parts[lenders[int(clashes.argmin())]].in_state(state)
            if not clashes.all():
                continue
            lent = lent.where(network.wanted[state, lent.demands] > 0)
            hit = lent.demands[lent.sums(network.is_down[state, network.edges[lent.arcs]]) > 0]
            parts[state] = lent.where(~np.isin(lent.demands, hit))
            if len(hit):
                detours = self._ledger.shortest(state, lengths, np.unique(hit))[1]
                parts[state] = joined([parts[state], detours])
                woken.append(state)
        self._ledger.offer(joined(parts))
        self._is_active[woken] = True
        return joined([parts[state] for state in woken])

    def _shortest(self, tolls: Floats) -> Routes:
        """Return the shortest paths under tolls that share out the costs, and report the bound."""
        active = np.flatnonzero(self._is_active)
        distances, routes = self._ledger.shortest_in(active, tolls[active])
        if (bound := self._ledger.volume(distances, routes)) > self._bound:
            self._centre, self._bound = tolls.copy(), bound
            self._ledger.bound(bound / self._scale, _BY_SHARES)
        return routes

    def _price(self, program: PathProgram, optimum: Optimum) -> Routes:
        """Add paths that would pay. What the LP leaves of a cost goes to the states that pay."""
        network, is_open = self._network, ~self._network.is_down
        tolls = optimum.tolls * is_open
        paid = np.maximum((optimum.prices * network.wanted).sum(axis=1), 0)
        tolls += shared_out(paid[:, None] * is_open, np.maximum(self._costs - tolls.sum(axis=0), 0))
        tolls = shared_out(tolls, self._costs)
        for weight in (_SMOOTHING, 1.0):
            routes = self._shortest(weight * tolls + (1 - weight) * self._centre)
            prices = optimum.prices[routes.states, routes.demands] - _LEAST_GAIN
            if (new := program.add(routes.where(network.lengths(routes, tolls) < prices))).size:
                return new
        return NO_ROUTES

    def _report(self, flows: Routes, new: Routes) -> None:
        network, run, active = self._network, self._run, int(self._is_active.sum())
        self._rounds += 1
        run.record(Figure("rounds", self._rounds, "Rounds", number_text(self._rounds)))
        run.record(Figure("active_states", active, "States that mattered", number_text(active)))
        if not (run.is_watched and new.size and pictures.is_told(self._rounds)):
            return
        state = int(np.bincount(new.states).argmax())
        own, when = new.where(new.states == state), network.states[state].clause(network.graph)
        caption = (
            f"Round {self._rounds:,}: with the costs shared among {counted(active, 'state')}, "
            f"{counted(own.size, 'new path')} would pay {when}."
        )
        marks = *pictures.path_marks(network, own, "New paths"), *network.failure_marks(state)
        capacities = pictures.widths("Capacity", Tone.FIRST, network.loads(flows).max(axis=0))
        drawing = marks_alone(network.graph, *capacities)
        run.emit(Illustration(run.seconds, caption, marks, drawing=drawing))
