"""Solving a program by cutting planes, with any of the schemes of Neto (2019, chapter 1)."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.linear_program import options
from cutscope.engine.problems.linear_program.directions import endless_direction
from cutscope.engine.problems.linear_program.ledger import Ledger
from cutscope.engine.problems.linear_program.master import Master
from cutscope.engine.problems.linear_program.oracle import FAMILY_TITLES, Oracle
from cutscope.engine.problems.linear_program.problem import ProgramInstance
from cutscope.engine.problems.linear_program.story import Step, Story
from cutscope.engine.search import schemes
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.solving.events import Effort
from cutscope.engine.solving.marks import Figure
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.run import Run

#: Reports take at most about this share of the time, apart from those that a picture goes with.
_REPORTING_SHARE = 0.05
#: In/Out asks about the optimum itself once this near: soon for a vertex, late on a curve.
_NEAR_A_VERTEX, _NEAR_A_CURVE = 1e-3, 1e-9

_Outcome = TypeVar("_Outcome")


class _StoppedError(Exception):
    """Ends a scheme from within the oracle, whose silence would mean "feasible"."""


class Loop:
    """Solves the relaxation, has a scheme separate its optimum, adds the cuts, and goes round."""

    def __init__(
        self, ledger: Ledger, oracle: Oracle, first: Bools | None = None, *, tells: bool = True
    ) -> None:
        model = ledger.program.model
        self._first = model.row_lower == model.row_upper if first is None else first
        self._ledger, self._run, self._oracle = ledger, ledger.run, oracle
        self.master = Master(ledger, self._first)
        self._story = Story(ledger) if tells and ledger.run.is_watched else None
        self._rounds = self._calls = 0
        self._asked: Floats | None = None
        self._accepted: Floats | None = None
        self._counts: Counter[str] = Counter()
        self._seconds = {"LP": 0.0, "Separation": 0.0}
        self._next_report = 0.0

    def ask(self, point: Floats) -> Cuts:
        """Call the oracle, and remember the best point that it accepts."""
        if self._run.should_stop():
            raise _StoppedError
        self._calls += 1
        cuts, costs = self._oracle(point), self._ledger.program.model.costs
        if cuts.size:
            self._asked = point
        elif self._accepted is None or costs @ point < costs @ self._accepted:
            self._accepted = point
        return cuts

    def inner_point(self) -> Floats | None:
        """Find a feasible point, away from the constraints if they leave room.

        Failing some guesses, cut until half of the largest ball within the cuts is feasible.
        """
        program = self._ledger.program
        model, size = program.model, program.usual_size
        for step in () if self._first.any() else size * 4.0 ** np.arange(4):
            lower = np.where(
                model.lower > -np.inf, model.lower, model.upper.clip(max=step) - 2 * step
            )
            upper = np.where(model.upper < np.inf, model.upper, lower.clip(min=-step) + 2 * step)
            guess: Floats = (lower + upper) / 2
            if not self._oracle(guess, 1e-3 * size).size:
                self._accepted = guess
                return guess
        centring, before = Master(self._ledger, self._first, centring=True), None
        while (point := centring.solve()) is not None:
            cuts = self._oracle(point, centring.radius / 2)
            state = point.tobytes(), centring.radius
            if not centring.add(cuts).size or state == before:
                self._accepted = point
                return point
            before = state
        if not centring.is_empty:
            self._ledger.give_up()
        return None

    def solve(self, scheme: schemes.Scheme) -> None:
        """Run to the end, and report the totals."""
        with suppress(_StoppedError):
            if not self._cut(scheme):
                self._ledger.give_up()
        if self._accepted is not None:
            self._ledger.offer(self._accepted)
        self._account()
        calls = self._calls
        self._run.record(Figure("oracle_calls", calls, "Calls of the oracle", f"{calls:,}"))
        if self._story:
            self._story.close(Cuts.stacked(self.master.cuts))

    def _cut(self, scheme: schemes.Scheme) -> bool:
        """Say whether the program was solved, be it with a proof that it has no optimum."""
        ledger, master, before = self._ledger, self.master, None
        while (point := self._timed("LP", master.solve)) is not None:
            inner, self._asked = getattr(scheme, "inner", None), None
            cuts = self._timed("Separation", partial(scheme.separate, point))
            # The same optimum again means that the solver finds the last cuts too shallow.
            is_last = not cuts.size or point.tobytes() == before
            if is_last:
                ledger.offer(point)
            else:
                self._rounds += 1
                self._tell(scheme, point, inner, cuts)
            self._report(point, is_last=is_last)
            if ledger.is_settled and (is_last or ledger.program.quadrics):
                return True
            is_fenced = master.is_at_fence(point) and (is_last or self._is_closed_in(point))
            if is_fenced and ledger.point is not None and self._direction is not None:
                ledger.unbounded(self._direction)
                return True
            if is_last and not (is_fenced and master.widen()):
                return False
            if is_fenced and not is_last:
                master.widen()
            added, before = master.add(cuts), point.tobytes()
            self._counts.update(FAMILY_TITLES[family] for family in added.families.tolist())
        return master.is_empty

    def _is_closed_in(self, point: Floats) -> bool:
        """Say whether a curve has been followed far enough to see that the fence is in the way."""
        ledger = self._ledger
        cost = float(ledger.program.model.costs @ point)
        return bool(ledger.program.quadrics) and ledger.best - cost <= 1e-3 * abs(cost)

    @cached_property
    def _direction(self) -> Floats | None:
        return endless_direction(self._ledger.program, self._run)

    def _tell(self, scheme: object, point: Floats, inner: Floats | None, cuts: Cuts) -> None:
        if self._story and self._story.wants(self._rounds):
            moved, points = getattr(scheme, "inner", None), getattr(scheme, "points", [point])
            asked = None if inner is None else self._asked
            found = self._accepted if inner is None else None
            step = Step(self._rounds, point, cuts, inner, moved, asked, points, found)
            self._story.tell(step, Cuts.stacked(self.master.cuts))
            self._next_report = 0

    def _report(self, point: Floats, *, is_last: bool) -> None:
        ledger, began = self._ledger, self._run.seconds
        gap = math.inf
        if self._accepted is not None and ledger.program.quadrics:
            gap = float(ledger.program.model.costs @ (self._accepted - point))
        is_last |= gap <= self._run.precision / 2
        if not is_last and began < self._next_report:
            return
        if self._accepted is not None:
            ledger.offer(self._accepted)
        self.master.prove(point, is_final=is_last)
        self._account()
        self._next_report = began + (self._run.seconds - began) / _REPORTING_SHARE

    def _account(self) -> None:
        totals = dict(self._counts), dict(self._seconds)
        self._run.account(Effort(self._run.seconds, 0, 0, self._rounds, *totals))

    def _timed(self, component: str, work: Callable[[], _Outcome]) -> _Outcome:
        began = self._run.seconds
        outcome = work()
        self._seconds[component] += self._run.seconds - began
        return outcome


def run_scheme(instance: ProgramInstance, asked: options.OracleOptions, run: Run) -> None:
    """Run the scheme that the options belong to."""
    ledger = Ledger(instance, run)
    if ledger.refute_at_sight():
        return
    with own_scheduler():
        oracle = Oracle(ledger.program, asked.cuts_per_round, first=asked.oracle == "first")
        loop = Loop(ledger, oracle)
        if scheme := _scheme(loop, asked, is_curved=bool(ledger.program.quadrics)):
            loop.solve(scheme)


def _scheme(loop: Loop, asked: options.OracleOptions, *, is_curved: bool) -> schemes.Scheme | None:
    if isinstance(asked, options.PointOptions):
        return schemes.MultiplePoints(
            loop.ask,
            loop.master.reach,
            asked.points or 2**31,
            maximal=asked.point_choice == "maximal",
            minimal=asked.point_choice == "minimal",
            apart=not asked.summed,
        )
    if not isinstance(asked, options.InOutOptions | options.SupportOptions):
        return schemes.Classical(loop.ask)
    if (inner := loop.inner_point()) is None:
        return None
    if isinstance(asked, options.SupportOptions):
        return schemes.Supporting(loop.ask, inner)
    near = _NEAR_A_CURVE if is_curved else _NEAR_A_VERTEX
    return schemes.InOut(loop.ask, inner, asked.alpha, is_exact=True, near=near)
