"""The method ``auto`` under rules."""

import itertools
from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.formats.wording import share_text
from cutscope.engine.problems.partition.auto import Auto, bound_reason
from cutscope.engine.problems.partition.exact import EXHAUSTIVE, Enumerator
from cutscope.engine.problems.partition.goal import Goal, Plan, cost_of, loads_of, measured
from cutscope.engine.problems.partition.ledger import Ledger
from cutscope.engine.problems.partition.numbering import steadily_numbered
from cutscope.engine.problems.partition.problem import unevenness
from cutscope.engine.problems.partition.ruled import diagnosis
from cutscope.engine.problems.partition.ruled.limits import ruled_limits
from cutscope.engine.problems.partition.ruled.search import RuledSearcher
from cutscope.engine.problems.partition.ruled.teams import Teams
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.solving.marks import percent_text
from cutscope.engine.solving.problem import Solution

#: The work after which the search for a first plan is given up.
_FIRST_PLAN_WORK = 500_000_000
#: After this many failed starts, it is worth looking for a proof that all must fail.
_SUSPICIOUS_STARTS = 2


def locked_loads(ledger: Ledger, teams: Teams) -> dict[int, int]:
    """Return the weight of each locked district, in whole units."""
    loads = loads_of(ledger.network, teams.rules.lock, teams.k + 1)
    return {number: int(loads[number]) for number in np.setdiff1d(teams.rules.lock, [0]).tolist()}


class RuledAuto(Auto):
    """Balances the free districts, and reports them together with the locked ones."""

    _SEARCHER = RuledSearcher

    def __init__(self, ledger: Ledger, territory: Territory) -> None:
        self._territory = territory
        limits = ruled_limits(territory)
        super().__init__(ledger, territory.network, territory.component, territory.k, limits)
        self._locked = locked_loads(ledger, territory.teams)
        self._fees = self._SEARCHER.fees_of(territory)
        self._obstacle: tuple[int, int] | None = None
        self._crossing: str | None = None
        goal = self._record.goal
        if self._locked and goal.objective == "spread":
            goal = replace(goal, locked=(min(self._locked.values()), max(self._locked.values())))
            goal = replace(goal, overall_bound=goal.overall_spread(goal.floor, goal.ceiling))
        self._record.goal = self._first_goal = goal

    def _new_enumerator(self) -> Enumerator:
        territory = self._territory
        return Enumerator(self._network, self._k, self._record, self._plan_of, territory.team)

    def _plan_of(self, district: Indices) -> Plan:
        plan = measured(self._network, self._territory.aligned(district), self._k)
        if self._record.goal.allowed:
            return plan
        return plan._replace(demerit=unevenness(loads_of(self._network, district, self._k)))

    def _solution(self, plan: Plan) -> Solution:
        numbers = self._territory.expand(plan.district)
        return Solution(steadily_numbered(self._instance.graph, numbers))

    def _report_bound(self, goal: Goal, reason: str) -> None:
        locked, name, bound = self._locked, self._territory.teams.name, goal.bound
        if locked:
            light, heavy = min(locked, key=locked.__getitem__), max(locked, key=locked.__getitem__)
            fixed = cost_of(goal.objective, locked[light], locked[heavy])
            bound = goal.overall_bound if goal.locked else max(bound, fixed)
            sequel = "" if self._k == 1 else "; the search went on to even out the free districts"
            if bound == fixed and not goal.locked:
                extreme = light if goal.objective == "max-min" else heavy
                reason = f"{name(extreme)} is locked at that weight{sequel}"
            elif bound == fixed and light != heavy:
                reason = f"{name(light)} and {name(heavy)} are locked that far apart{sequel}"
            elif goal.locked and bound > self._first_goal.overall_bound:
                reason = EXHAUSTIVE
            elif goal.locked and bound > self._first_goal.bound:
                extreme = light if locked[light] < goal.floor else heavy
                reason = f"the free districts cannot all come nearer to the locked {name(extreme)}"
            elif goal.locked:
                reason = bound_reason(goal.objective, *self._limits)
        self._run.bound(self._ledger.weight(bound), reason)

    def _way_out(self, needed: float) -> str:
        if not self._territory.teams.rules:
            return super()._way_out(needed)
        return diagnosis.tolerance_way_out(needed, "Relax the rules")

    def _new_searcher(self, index: int) -> RuledSearcher:
        seed = (self._run.settings.seed, index)
        return self._SEARCHER(self._territory, self._fees, self._record, seed, self.is_halted)

    @own_scheduler()
    def _search(self, index: int) -> None:
        searcher = self._new_searcher(index)
        if work_per_start := self._find_first_plan(searcher, index):
            self._pursue(searcher, index, work_per_start)

    def _find_first_plan(self, searcher: RuledSearcher, index: int) -> int:
        """Try starts until there is a plan. Return the work of the last, or 0 if there is none."""
        enumerator = self._enumerator if index == 0 else None
        for attempt in itertools.count(1):
            before = searcher.work
            if attempt % 3:
                searcher.start()
            else:
                searcher.start_anyhow()
            while enumerator and enumerator.work < searcher.work and not self._record.best:
                enumerator.advance()
                if enumerator.is_exhausted:
                    break
            if self._record.best:
                searcher.adopt_best()
                return searcher.work - before
            self._obstacle = searcher.mender.obstacle or self._obstacle
            if attempt == _SUSPICIOUS_STARTS and index == 0:
                self._crossing = diagnosis.crossing(self._territory)
            is_hopeless = searcher.work > _FIRST_PLAN_WORK and not self._enumerator
            if is_hopeless or self._crossing or self._is_exhausted() or self.is_halted():
                break
        return 0

    def _explain(self) -> None:
        goal, best, teams = self._record.goal, self._record.best, self._territory.teams
        if best and not (goal.allowed and goal.shortfall(best)):
            super()._explain()
        elif self._crossing:
            self._run.infeasible(self._crossing)
        elif self._is_exhausted() and (
            cause := diagnosis.smallest_conflict(self._ledger, teams.rules, goal.allowed)
        ):
            self._run.infeasible(cause)
        elif best and not self._is_exhausted() and teams.rules:
            deviation = percent_text(self._deviation(best.lightest, best.heaviest))
            tolerance = share_text(self._instance.parameters.tolerance)
            self._run.remark(
                f"no plan within {tolerance} of the average was found under the rules. "
                f"In the nearest, {self._worst_district(best)} is "
                f"{deviation} off: raise the tolerance, or relax the rules round it"
            )
        elif best:
            super()._explain()
        elif self._is_exhausted():
            self._run.infeasible("an exhaustive search found no plan within the tolerance")
        else:
            self._run.remark(diagnosis.unmet_rule(self._territory, self._obstacle))

    def _worst_district(self, plan: Plan) -> str:
        numbers = self._solution(plan).nodes
        loads = np.bincount(numbers, self._instance.graph.node_weights)[1:]
        return self._territory.teams.name(int(abs(loads - loads.mean()).argmax()) + 1)
