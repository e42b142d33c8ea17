"""Where ``auto`` starts if there are rules, or a plan to change."""

from cutscope.engine.errors import CheckError
from cutscope.engine.formats.wording import share_text
from cutscope.engine.graph.districts import LEAST_CHANGE, PLAN, Rules, numbers_in
from cutscope.engine.problems.partition.auto import allowed_window
from cutscope.engine.problems.partition.ledger import Ledger, report_impossible
from cutscope.engine.problems.partition.problem import Partition, PartitionInstance
from cutscope.engine.problems.partition.ruled.balancing import RuledAuto, locked_loads
from cutscope.engine.problems.partition.ruled.diagnosis import tolerance_way_out
from cutscope.engine.problems.partition.ruled.rebalancing import Rebalancer
from cutscope.engine.problems.partition.ruled.teams import Teams
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.problems.partition.ruled.wording import ConflictError
from cutscope.engine.solving.marks import number_text, percent_text
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run


def run_ruled(instance: PartitionInstance, run: Run) -> None:
    """Solve a partition instance under its graph's rules."""
    graph, asked = instance.graph, instance.parameters
    changes_least = asked.objective == LEAST_CHANGE
    if report_impossible(instance, run) or (changes_least and _keeps_plan(instance, run)):
        return
    run.phase("Working out the bounds")
    ledger = Ledger(instance, run, is_silent=True)
    try:
        teams = Teams(graph, Rules.of(graph), asked.k)
        _check_locked_weights(ledger, teams)
    except ConflictError as conflict:
        run.infeasible(str(conflict))
        return
    if len(teams.numbers):
        driver = Rebalancer if changes_least else RuledAuto
        driver(ledger, Territory(teams, ledger.units.counts)).solve()
    else:
        only = Solution(teams.rules.lock)
        run.offer(only)
        run.bound(Partition().check(instance, only).value, "every district is locked")
        run.remark("every district is locked, so there is no other plan")


def _keeps_plan(instance: PartitionInstance, run: Run) -> bool:
    """Offer the given plan as it is, and say whether it passed."""
    try:
        run.offer(Solution(numbers_in(instance.graph, PLAN)))
    except CheckError:
        return False
    run.bound(0, "the plan already meets the tolerance and the rules")
    return True


def _check_locked_weights(ledger: Ledger, teams: Teams) -> None:
    allowed, loads = allowed_window(ledger), locked_loads(ledger, teams)
    if not allowed or all(allowed[0] <= load <= allowed[1] for load in loads.values()):
        return
    mean = int(ledger.units.counts.sum()) / ledger.k
    number = max(loads, key=lambda number: abs(loads[number] - mean))
    deviation, name = abs(loads[number] - mean) / mean, teams.name(number)
    raise ConflictError(
        f"{name} is locked at {number_text(float(loads[number] * ledger.units.size))}, which is "
        f"{percent_text(deviation)} {'above' if loads[number] > mean else 'below'} the average, "
        f"and the tolerance is {share_text(ledger.instance.parameters.tolerance)}. "
        f"{tolerance_way_out(deviation, f'Unlock {name}')}"
    )
