"""Running a method. Every solution and bound passes through `Run`, which checks it."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from cutscope.engine.errors import CheckError
from cutscope.engine.solving.events import Bound, Effort, Event, Incumbent, Listener, Phase, Sketch
from cutscope.engine.solving.marks import Figure, Mark
from cutscope.engine.solving.model import NO_CUTS, Cuts
from cutscope.engine.solving.problem import Evaluation, Solution
from cutscope.engine.solving.request import Request
from cutscope.engine.solving.result import STOPPED, Result, conclude, conclude_infeasible, gap

_PAUSE_POLL_SECONDS = 0.01


class Run:
    """A method's link to the outside: its clock, its stop signal, and where it reports.

    Report from the thread that runs the method; any thread may ask `should_stop`.

    Attributes
    ----------
    pauses
        How often the run has been paused.
    """

    def __init__(
        self,
        request: Request,
        listener: Listener | None,
        stop_requested: Callable[[], bool],
        pause_requested: Callable[[], bool] | None = None,
    ) -> None:
        self.settings = request.settings
        self.is_watched = listener is not None
        self.can_pause = pause_requested is not None
        self.pauses = 0
        self._pause_requested = pause_requested
        self._pause_lock = threading.Lock()
        self._paused_at: float | None = None
        self._effort: Effort | None = None
        self._cuts = NO_CUTS
        self._figures: dict[str, Figure] = {}
        self._request = request
        self._problem = request.problem
        self._instance = request.instance
        self._objective = self._problem.objective(request.instance)
        self._listener = listener
        self._stop_requested = stop_requested
        self._incumbent: Incumbent | None = None
        self._bound: Bound | None = None
        self._ending: str | None = None
        self._remark = ""
        self._infeasible_because: str | None = None
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        """The solving time so far. The clock stands still during a pause."""
        return (self._paused_at or time.perf_counter()) - self._started

    @property
    def best_value(self) -> float | None:
        """The checked value of the best solution so far."""
        return self._incumbent.value if self._incumbent else None

    @property
    def precision(self) -> float:
        """How near a bound must come to prove a value optimal; 0 for integer data."""
        return self._objective.precision

    def should_stop(self) -> bool:
        """Say whether the user or the clock has ended the run; wait first if it is paused."""
        self.wait_if_paused()
        if self._ending is None:
            if self._stop_requested():
                self._ending = STOPPED
            elif self.seconds >= self.settings.time_limit:
                self._ending = f"Stopped at the time limit of {self.settings.time_limit:g} s"
        return self._ending is not None

    def wait_if_paused(self) -> None:
        """Hold the calling thread, and the clock, until the pause ends or the run is stopped."""
        is_paused = self._pause_requested
        if is_paused is None or not is_paused():
            return
        with self._pause_lock:
            self.pauses += 1
            self._paused_at = paused_at = time.perf_counter()
            while is_paused() and not self._stop_requested():
                time.sleep(_PAUSE_POLL_SECONDS)
            self._started += time.perf_counter() - paused_at
            self._paused_at = None

    def phase(self, text: str) -> None:
        """Announce what the method does next."""
        self.emit(Phase(self.seconds, text))

    def offer(self, solution: Solution, marks: tuple[Mark, ...] = ()) -> None:
        """Check a solution, and keep it if it is the best so far. ``marks`` add to its drawing."""
        evaluation = self._problem.check(self._instance, solution)
        if self._incumbent and not self._beats(evaluation, self._incumbent.evaluation):
            return
        best = checked_incumbent(self._request, solution, evaluation, self.seconds)
        drawing = replace(best.drawing, marks=best.drawing.marks + marks)
        self._incumbent = replace(best, drawing=drawing)
        self._check_bound()
        self.emit(self._incumbent)

    def sketch(self, draft: Solution) -> None:
        """Show something that is not feasible yet."""
        if self._listener:
            self.emit(Sketch(self.seconds, self._problem.draw(self._instance, draft)))

    def bound(self, value: float, reason: str) -> None:
        """Report a valid bound, and keep it if it is the tightest so far."""
        if self._bound and gap(self._objective, value, self._bound.value) <= 0:
            return
        self._bound = Bound(self.seconds, value, reason)
        self._check_bound()
        self.emit(self._bound)

    def infeasible(self, cause: str) -> None:
        """Report a proof that no solution exists; ``cause`` is a clause."""
        if self._incumbent:
            raise CheckError(f"A checked solution contradicts the claim that {cause}.")
        self._infeasible_because = cause

    def remark(self, clause: str) -> None:
        """Add to the reason that the result will give if it is not optimal."""
        self._remark = f"; {clause}"

    def account(self, effort: Effort) -> None:
        """Report a search's totals so far."""
        self._effort = effort
        self.emit(effort)

    def record(self, figure: Figure) -> None:
        """Give the result a measure of the method's work, in place of any with the same key."""
        self._figures[figure.key] = figure

    def keep_cuts(self, cuts: Cuts) -> None:
        """Hand over the cuts that a search ends with."""
        self._cuts = cuts

    def emit(self, event: Event) -> None:
        """Pass an event to the listener. Solutions and bounds have their own, checked, ways."""
        if self._listener:
            self._listener(event)

    def result(self) -> Result:
        """Judge what has been reported."""
        if self._infeasible_because:
            result = conclude_infeasible(self._request, self.seconds, self._infeasible_because)
        else:
            ending = (self._ending or "The search has finished") + self._remark
            result = conclude(self._request, self._incumbent, self._bound, self.seconds, ending)
        findings = tuple(self._figures.values())
        return replace(result, effort=self._effort, cuts=self._cuts, findings=findings)

    def _beats(self, new: Evaluation, old: Evaluation) -> bool:
        leads = [gap(self._objective, old.value, new.value)]
        leads += [was - now for was, now in zip(old.tie_breaks, new.tie_breaks, strict=True)]
        # Rounding must not outrank a blemish.
        lead = next((one for one in leads if abs(one) > self._objective.precision / 2), 0.0)
        margins = (lead, old.blemish - new.blemish)
        return (margins if new.value_first else margins[::-1]) > (0, 0)

    def _check_bound(self) -> None:
        if self._incumbent and self._bound:
            value, bound = self._incumbent.value, self._bound.value
            if gap(self._objective, value, bound) < -self._objective.precision:
                raise CheckError(f"The bound {bound} contradicts the checked value {value}.")


def checked_incumbent(
    request: Request, solution: Solution, evaluation: Evaluation, seconds: float
) -> Incumbent:
    """Add its drawing and its summary to a solution that has passed the check."""
    problem, instance = request.problem, request.instance
    marks = problem.draw(instance, solution), problem.summarise(instance, solution)
    return Incumbent(seconds, solution, evaluation, *marks)


def solve(
    request: Request,
    listener: Listener | None = None,
    stop_requested: Callable[[], bool] = lambda: False,
    pause_requested: Callable[[], bool] | None = None,
) -> Result:
    """Run the requested method in this thread and return its checked result."""
    method = request.method
    method.prepare()
    run = Run(request, listener, stop_requested, pause_requested)
    method.run(request.instance, request.method_parameters, run)
    return run.result()
