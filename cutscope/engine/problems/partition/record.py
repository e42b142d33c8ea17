"""What the search threads share."""

import threading
from dataclasses import replace

from cutscope.engine.problems.partition.goal import Goal, Plan


class Record:
    """The goal and the best plan so far. ``changed`` is set whenever that plan improves.

    ``reason`` tells why the goal's bound holds.
    """

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.reason = ""
        self.best: Plan | None = None
        self.changed = threading.Event()
        self._lock = threading.Lock()

    def submit(self, plan: Plan) -> None:
        """Keep a plan if it is the best so far."""
        with self._lock:
            if self.best is None or self.goal.rank(plan) < self.goal.rank(self.best):
                self.best = plan
                self.changed.set()

    def raise_bound(self, cost: int, reason: str) -> None:
        """Take note that no plan costs less."""
        with self._lock:
            if cost > self.goal.bound:
                self.reason, self.goal = reason, replace(self.goal, bound=cost)
                self.changed.set()

    def raise_overall_bound(self, spread: int) -> None:
        """Take note that no plan has a smaller spread, with the locked districts counted."""
        with self._lock:
            self.goal = replace(self.goal, overall_bound=max(spread, self.goal.overall_bound))
            self.changed.set()

    def snapshot(self) -> tuple[Goal, str, Plan | None]:
        """Return the goal, the reason and the best plan as they are at one moment."""
        with self._lock:
            return self.goal, self.reason, self.best

    def require_best(self) -> Plan:
        """Return the best plan, once a searcher has started."""
        assert self.best is not None
        return self.best
