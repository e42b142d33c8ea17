"""An instance in whole units, with its best plan: what every method of the problem starts from."""

import math
from fractions import Fraction

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.problems.partition.goal import Goal, Plan, cost_of, loads_of, measured
from cutscope.engine.problems.partition.kernels.board import Network
from cutscope.engine.problems.partition.kernels.repair import repair
from cutscope.engine.problems.partition.numbering import steadily_numbered
from cutscope.engine.problems.partition.problem import PartitionInstance
from cutscope.engine.problems.partition.record import Record
from cutscope.engine.problems.partition.units import units_of
from cutscope.engine.solving.marks import Mark
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run


def report_impossible(instance: PartitionInstance, run: Run) -> bool:
    """Say whether there is no plan at all, and if so tell the run why."""
    graph, k = instance.graph, instance.parameters.k
    pieces = graph.components[0]
    if k > graph.node_count:
        run.infeasible(
            f"{k:,} districts need at least as many nodes, and there are only {graph.node_count:,}"
        )
    elif k < pieces:
        run.infeasible(
            f"the graph falls into {pieces:,} separate pieces, and each needs a district of its "
            f"own. Ask for at least {pieces:,} districts, or join the pieces"
        )
    return not pieces <= k <= graph.node_count


class Ledger:
    """The scoreboard of a partition. Its costs are those of `cost_of`, in whole units.

    A silent ledger tells the run nothing, so that it can be used from another thread.
    """

    step = 1

    def __init__(self, instance: PartitionInstance, run: Run, *, is_silent: bool = False) -> None:
        self.instance, self.run, self._is_silent = instance, run, is_silent
        graph, asked = instance.graph, instance.parameters
        self.k = asked.k
        self.units = units_of(instance)
        self.network = Network(*graph.adjacency, graph.edges, self.units.counts)
        total = int(self.units.counts.sum())
        floor, ceiling = total // self.k, -(-total // self.k)
        bound = cost_of(asked.objective, floor, ceiling)
        goal = Goal(asked.objective, total, floor, ceiling, bound, self.units.margin, None)
        self.record = Record(goal)

    def open(self) -> None:
        """Report the bound that any model's relaxation gives: W/k, rounded."""
        goal = self.record.goal
        reason = "no sum of node weights comes nearer to an even share"
        if goal.floor == goal.ceiling:
            reason = "that is an even share of the total"
        if goal.objective == "spread" and not goal.bound:
            reason = "a spread is never negative"
        self.prove(goal.bound, reason)

    def weight(self, cost: int) -> float:
        """Turn a lower bound on the cost into a bound in the user's sign and units."""
        weight: Fraction = cost * self.units.size - self.units.error
        is_max = self.record.goal.objective == "max-min"
        return float(-weight) if is_max else max(float(weight), 0.0)

    def plan_of(self, labels: Array) -> Plan:
        """Make any labelling into k connected districts, numbered by rising weight.

        Connected classes that are k or fewer lose nothing in the objective by this.
        """
        district: Indices = repair(self.network, labels.astype(np.int32), self.k)
        loads = loads_of(self.network, district, self.k)
        rank = np.argsort(np.argsort(loads, kind="stable")).astype(np.int32)
        return measured(self.network, rank[district], self.k)

    def submit(self, plan: Plan, marks: tuple[Mark, ...] = ()) -> None:
        """Record a plan, and offer it to the run if it is the best."""
        self.record.submit(plan)
        if self.record.best is plan and not self._is_silent:
            self.run.offer(
                Solution(steadily_numbered(self.instance.graph, plan.district + 1)), marks
            )

    def cutoff(self) -> float:
        """Return the greatest cost that is still worth finding."""
        goal, best = self.record.goal, self.record.best
        return goal.cost(best) - goal.margin - 1 if best else math.inf

    def prove(self, cost: float, reason: str) -> None:
        """Take note that no plan costs less."""
        self.record.raise_bound(math.ceil(cost), reason)
        if not self._is_silent:
            self.run.bound(self.weight(math.ceil(cost)), reason)

    def is_settled(self) -> bool:
        """Say whether the best plan has met the bound."""
        best = self.record.best
        return best is not None and not self.record.goal.shortfall(best)
