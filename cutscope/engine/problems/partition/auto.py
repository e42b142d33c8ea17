"""The method ``auto``: find a plan that meets a bound, closing any gap exactly; then tidy."""

import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

from cutscope.engine.arrays import Indices
from cutscope.engine.formats.wording import share_text
from cutscope.engine.problems.partition.bounds import Limit, weight_limits
from cutscope.engine.problems.partition.cutting import CUTTING_LIMIT, Cutter
from cutscope.engine.problems.partition.exact import ENUMERATION_LIMIT, Enumerator
from cutscope.engine.problems.partition.goal import (
    Goal,
    Plan,
    Window,
    cost_of,
    measured,
    whole_window,
)
from cutscope.engine.problems.partition.kernels.board import Network
from cutscope.engine.problems.partition.ledger import Ledger, report_impossible
from cutscope.engine.problems.partition.numbering import steadily_numbered
from cutscope.engine.problems.partition.problem import (
    PartitionInstance,
    allowed_range,
    weight_precision,
)
from cutscope.engine.problems.partition.search import Searcher
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.solving.marks import number_text, percent_text
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run

#: While a gap remains, one round in this many tidies, so that a stopped run looks good too.
_TIDY_EVERY = 8
_POLL_SECONDS = 0.02


def run_auto(instance: PartitionInstance, run: Run) -> None:
    """Solve a partition instance that has no rules."""
    if report_impossible(instance, run):
        return
    run.phase("Working out the bounds")
    ledger = Ledger(instance, run, is_silent=True)
    network, component, k = ledger.network, instance.graph.components[1], ledger.k
    auto = Auto(ledger, network, component, k, weight_limits(network, component, k))
    if k > 1 and len(component) * k <= CUTTING_LIMIT and not instance.parameters.tolerance:
        auto.cutter = Cutter(ledger, auto.is_halted)
    auto.solve()


def allowed_window(ledger: Ledger) -> Window | None:
    """Return the weights, in whole units, that the tolerance allows; None if there is none."""
    if not ledger.instance.parameters.tolerance:
        return None
    least, most = allowed_range(ledger.instance)
    slack = Fraction(weight_precision(ledger.instance)) / 2
    return whole_window(least - slack, most + slack, ledger.units.size)


class Auto:
    """Runs the searchers on threads of their own, and reports for them.

    They make ``k`` districts of the ``network``, which under rules is only a part of the graph.
    """

    _TIDYING_PHASE = "Shortening the borders"

    def __init__(
        self,
        ledger: Ledger,
        network: Network,
        component: Indices,
        k: int,
        limits: tuple[Limit, Limit],
    ) -> None:
        self._ledger, self._instance, self._run = ledger, ledger.instance, ledger.run
        self._network, self._component, self._k, self._limits = network, component, k, limits
        self._units, self._record = ledger.units, ledger.record
        objective = self._record.goal.objective
        floor, ceiling = (limit.value for limit in limits)
        self._record.goal = replace(
            self._record.goal,
            total=int(network.weights.sum()),
            floor=floor,
            ceiling=ceiling,
            bound=cost_of(objective, floor, ceiling),
            allowed=allowed_window(ledger),
        )
        self._record.reason = bound_reason(objective, *limits)
        self._reported: Plan | None = None
        self._enumerator = None
        if k > 1 and len(component) <= ENUMERATION_LIMIT:
            self._enumerator = self._new_enumerator()
        self.cutter: Cutter | None = None
        self._halted = False
        self._tidying = False

    def solve(self) -> None:
        """Search until the plan is settled and tidy, or the run is stopped."""
        self._report()
        if objection := self._tolerance_objection():
            self._run.infeasible(objection)
            return
        self._run.phase("Balancing the districts")
        with ThreadPoolExecutor(self._run.settings.threads) as pool:
            threads = [pool.submit(self._search, i) for i in range(self._run.settings.threads)]
            for thread in threads:
                thread.add_done_callback(lambda _: self._record.changed.set())
            try:
                while not any(thread.done() for thread in threads) and not self._run.should_stop():
                    self._record.changed.wait(_POLL_SECONDS)
                    self._record.changed.clear()
                    started = time.perf_counter()
                    self._report()
                    # Checking a plan takes time from the search: keep it to a fifth.
                    time.sleep(min(4 * (time.perf_counter() - started), 0.2))
            finally:
                self._halted = True
        for thread in threads:
            thread.result()
        self._report()
        self._explain()
        if self.cutter and self.cutter.search:
            self._run.account(self.cutter.search.tally.effort(self._run.seconds))

    def is_halted(self) -> bool:
        """Say whether the searchers should end; hold them while the run is paused."""
        self._run.wait_if_paused()
        return self._halted

    def _new_enumerator(self) -> Enumerator:
        network, k = self._network, self._k
        return Enumerator(network, k, self._record, lambda found: measured(network, found, k))

    def _solution(self, plan: Plan) -> Solution:
        return Solution(steadily_numbered(self._instance.graph, plan.district + 1))

    def _report_bound(self, goal: Goal, reason: str) -> None:
        self._run.bound(self._ledger.weight(goal.bound), reason)

    @own_scheduler()
    def _search(self, index: int) -> None:
        seed = (self._run.settings.seed, index)
        state = self._network, self._component, self._k, self._record
        searcher = Searcher(*state, seed, self.is_halted)
        searcher.start()
        self._pursue(searcher, index, searcher.work)

    def _pursue(self, searcher: Searcher, index: int, work_per_start: int) -> None:
        """Balance until that is settled, then tidy. The first thread also closes the gap."""
        record = self._record
        enumerator, cutter = (self._enumerator, self.cutter) if index == 0 else (None, None)
        rounds = itertools.count(1)
        while not self.is_halted() and not self._is_settled():
            if enumerator and enumerator.work < searcher.work:
                enumerator.advance()
            elif cutter and cutter.is_due(searcher.work):
                cutter.advance()
            elif next(rounds) % _TIDY_EVERY:
                searcher.balance()
            else:
                searcher.tidy()

        if record.goal.shortfall(record.require_best()):
            return
        nodes, pieces = len(self._component), int(self._component.max()) + 1
        budget = _tidying_budget(nodes, bool(record.goal.allowed))
        halfway, end = searcher.work + budget // 2, searcher.work + budget
        while not self._halted and searcher.work < end:
            if self._k == nodes or record.require_best().cut == self._k - pieces:
                return  # no plan cuts fewer
            if searcher.work + work_per_start < halfway:
                searcher.start()  # a better layout saves more than tidying a poor one
            else:
                searcher.tidy()

    def _is_exhausted(self) -> bool:
        return self._enumerator is not None and self._enumerator.is_exhausted

    def _is_settled(self) -> bool:
        """Say whether the balance can no longer improve."""
        best = self._record.best
        return self._is_exhausted() or bool(best and not self._record.goal.shortfall(best))

    def _report(self) -> None:
        goal, reason, best = self._record.snapshot()
        if best and best is not self._reported:
            self._reported = best
            solution = self._solution(best)
            if goal.allowed and goal.shortfall(best):
                self._run.sketch(solution)
            else:
                self._run.offer(solution)
        self._report_bound(goal, reason)
        if best and not goal.shortfall(best) and not self._tidying:
            self._tidying = True
            self._run.phase(self._TIDYING_PHASE)

    def _tolerance_objection(self) -> str | None:
        """Say why the bounds rule out the tolerance, if they do."""
        goal, (lightest, heaviest) = self._record.goal, self._limits
        if not goal.allowed or (goal.allowed[0] <= goal.floor and goal.ceiling <= goal.allowed[1]):
            return None
        if goal.ceiling > goal.allowed[1]:
            limit, claim = heaviest, "the heaviest district cannot be less than"
        else:
            limit, claim = lightest, "the lightest district cannot be more than"
        return (
            f"{claim} {number_text(float(limit.value * self._units.size))}, because "
            f"{limit.reason}. {self._way_out(self._deviation(goal.floor, goal.ceiling))}"
        )

    def _way_out(self, needed: float) -> str:
        way_out = f"Raise the tolerance above {percent_text(needed)}, or set it"
        if needed >= 1:
            way_out = "Ask for fewer districts, or set the tolerance"
        return f"{way_out} to 0 for the most even plan that there is"

    def _deviation(self, lightest: int, heaviest: int) -> float:
        mean = int(self._units.counts.sum()) / self._ledger.k
        return max(mean - lightest, heaviest - mean) / mean if mean else 0.0

    def _explain(self) -> None:
        """Say what became of a tolerance, which no bound on the balance can tell."""
        goal, best = self._record.goal, self._record.best
        if not goal.allowed or not best:
            return
        asked = f"within {share_text(self._instance.parameters.tolerance)} of the average"
        deviation = percent_text(self._deviation(best.lightest, best.heaviest))
        nearest = f"the nearest one found is {deviation} off"
        if not goal.shortfall(best):
            self._run.remark(
                f"every district is {asked}, and the borders are the shortest that were found, "
                "though not proved to be the shortest possible"
            )
        elif self._is_exhausted():
            self._run.infeasible(f"an exhaustive search found no plan {asked}; {nearest}")
        else:
            self._run.remark(f"no plan {asked} was found, and {nearest}")


def bound_reason(objective: str, lightest: Limit, heaviest: Limit) -> str:
    """Say why the bound holds that these limits give."""
    if objective == "max-min":
        return lightest.reason
    if objective == "min-max":
        return heaviest.reason
    if lightest.value == heaviest.value:
        return "a spread is never negative"
    return "the nodes cannot be shared out more evenly"


def _tidying_budget(nodes: int, has_tolerance: bool) -> int:
    """Return the work to spend on borders: a moment, or longer where they are the point."""
    return min(20_000 * nodes, 60_000_000) * (5 if has_tolerance else 1)
