"""Closing the gap on small graphs, by enumerating every plan that would beat the best one."""

from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.problems.partition.goal import Plan
from cutscope.engine.problems.partition.kernels import enumeration
from cutscope.engine.problems.partition.kernels.board import Network
from cutscope.engine.problems.partition.record import Record

#: Beyond this many nodes, an enumeration has no prospect of finishing.
ENUMERATION_LIMIT = 120
EXHAUSTIVE = "an exhaustive search found no better plan"
_BATCH = 400_000


class Enumerator:
    """Works through the plans in batches. ``work`` is comparable to that of a searcher.

    ``plan_of`` numbers and measures the districts that it finds, and ``team`` is as in `Stack`.
    """

    def __init__(
        self,
        network: Network,
        k: int,
        record: Record,
        plan_of: Callable[[Indices], Plan],
        team: Indices | None = None,
    ) -> None:
        self._network, self._k, self._record = network, k, record
        self._plan_of, self._team = plan_of, team
        self._stack = enumeration.make_stack(network, k, team)
        self.work = 0
        self.is_exhausted = False

    def advance(self) -> None:
        """Search on. At the end, raise the record's bound to its best plan."""
        record, network = self._record, self._network
        goal, _, best = record.snapshot()
        self.work += _BATCH
        outcome = enumeration.advance(network, self._stack, goal.beating(best), _BATCH)
        if outcome == enumeration.FOUND:  # the last district is marked -1
            record.submit(self._plan_of(self._stack.district % np.int32(self._k)))
        elif outcome == enumeration.EXHAUSTED:
            if best and goal.overall_shortfall(best):
                spread = goal.overall_spread(best.lightest, best.heaviest)
                record.raise_overall_bound(spread - goal.margin)
                # Plans that only tie on it were passed over, and now they count.
                self._stack = enumeration.make_stack(network, self._k, self._team)
                return
            if best and not goal.allowed:
                record.raise_bound(goal.cost(best) - goal.margin, EXHAUSTIVE)
            self.is_exhausted = True
