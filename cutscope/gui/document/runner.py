"""The current run: starts it in the worker process, records it, stops it and judges it."""

import math
import time
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QObject, Signal

from cutscope.engine.errors import InputError
from cutscope.engine.solving.events import Bound, Effort, Event, Incumbent
from cutscope.engine.solving.problem import Objective
from cutscope.engine.solving.request import Request
from cutscope.engine.solving.result import STOPPED, Result, conclude
from cutscope.engine.solving.trace import Trace
from cutscope.engine.solving.worker import JobStoppedError, Leash, Worker, WorkerLostError
from cutscope.gui.document import jobs
from cutscope.gui.document.document import Document
from cutscope.gui.engine_thread import EngineThread, Task


class RunState(Enum):
    """Where a run stands. A waiting run is queued behind its method's compilation."""

    IDLE = auto()
    WAITING = auto()
    SOLVING = auto()


class Runner(QObject):
    """One run at a time on the document's graph, with its trace and its result.

    A run outlives edits, which make it outdated. ``is_quiet`` marks one that nobody asked for.

    Signals
    -------
    changed
        The state, the result or ``is_preparing`` changed.
    restarted
        The trace is a new, empty one.
    progressed
        The trace grew; at most once a frame.
    stopped
        The run has ended because the user stopped it.
    finished(result, revision)
        A run that the user asked for has ended, on that revision of the document.
    """

    changed = Signal()
    restarted = Signal()
    progressed = Signal()
    stopped = Signal()
    finished = Signal(object, object)
    failed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.solver = EngineThread(self, Worker())
        self.state = RunState.IDLE
        self.request: Request | None = None
        self.objective: Objective | None = None
        self.result: Result | None = None
        self.trace = Trace()
        self.is_quiet = False
        self._document = document
        self.revision = document.revision
        self._task: Task | None = None
        self._preparations = 0
        self._next_preparation: Task | None = None
        self._leash = Leash()
        self._clock = 0.0, 0.0  # a solving time, and when it was read
        document.replaced.connect(self.clear)

    @property
    def is_outdated(self) -> bool:
        """Whether the graph has changed since the run began, in more than its looks."""
        return self.request is not None and self.revision is not self._document.revision

    def current_result(self) -> Result | None:
        """Return the result on the graph as it is now placed and labelled, unless outdated."""
        result = self.result
        if result is None or self.is_outdated:
            return None
        return result.on(self._document.graph)

    def restore(self, result: Result, revision: object) -> None:
        """Show a result that was found on a revision of the document."""
        self._reset(result.request, revision)
        if result.bound is not None:
            seconds = result.incumbent.seconds if result.incumbent else result.seconds
            self.trace.append(Bound(seconds, result.bound, "the saved run proved it"))
        if result.incumbent:
            self.trace.append(result.incumbent)
        self._end(result)

    @property
    def is_active(self) -> bool:
        """Whether there is a run to stop."""
        return self.state is not RunState.IDLE

    @property
    def is_preparing(self) -> bool:
        """Whether the worker is starting or compiling."""
        return self._preparations > 0

    @property
    def seconds(self) -> float:
        """The solving time of the run, so far. It stands still while the solver is held."""
        if self.state is not RunState.SOLVING:
            return self.result.seconds if self.result else 0.0
        seconds, read_at = self._clock
        is_held = self.trace.received >= self._leash.allowance
        return seconds if is_held else seconds + time.perf_counter() - read_at

    def allow(self, events: int | None) -> None:
        """Hold the solver after so many further events, or let it go on freely."""
        self._clock = self.seconds, time.perf_counter()
        self._leash.allowance = math.inf if events is None else self.trace.received + events

    def prepare(self, problem_id: str, method_id: str) -> None:
        """Compile a method in the background. Stop never interrupts this."""

        def end(_outcome: object) -> None:  # a run would meet the same error, and report it
            self._preparations -= 1
            self.changed.emit()

        def begin() -> None:
            if self._next_preparation is task:
                self._next_preparation = None

        # One that still waits is of a method that the user has turned away from.
        is_needed = self._task is not None
        if self._next_preparation and not is_needed and self._preparations > 1:
            self._next_preparation.stop.set()
        self._preparations += 1
        task = Task(partial(jobs.prepare, problem_id, method_id), end, end, begin)
        self._next_preparation = self.solver.submit(task)
        self.changed.emit()

    def start(self, request: Request, *, quietly: bool = False) -> None:
        """Begin a run in place of the last one. A quiet run does not report unfit input."""
        self._reset(request, self._document.revision, RunState.WAITING, quietly=quietly)
        self.prepare(request.problem_id, request.method_id)
        task = Task(partial(jobs.run, request), self._end, self._salvage, self._begin, self._record)
        self._task = self.solver.submit(replace(task, leash=self._leash))

    def stop(self) -> None:
        """End the run and keep its best solution."""
        if self.state is RunState.WAITING:
            self.clear()
            self.stopped.emit()
        elif self._task:
            self._task.stop.set()

    def clear(self) -> None:
        """Forget the run, stopping it if need be."""
        self._reset(None, None)
        self.changed.emit()

    def _reset(
        self,
        request: Request | None,
        revision: object,
        state: RunState = RunState.IDLE,
        *,
        quietly: bool = False,
    ) -> None:
        if self._task:
            self._task.abandon()
        self._task, self.state, self.revision, self.is_quiet = None, state, revision, quietly
        self.request, self.result, self.trace = request, None, Trace()
        self._leash = Leash()
        self.objective = request.problem.objective(request.instance) if request else None
        self.restarted.emit()

    def _begin(self) -> None:
        self.state, self._clock = RunState.SOLVING, (0.0, time.perf_counter())
        self.changed.emit()

    def _record(self, events: list[Event]) -> None:
        for event in events:
            self.trace.append(event)
        # The worker's clock leaves out the time that the request spent in the pipe.
        self._clock = events[-1].seconds, time.perf_counter()
        self.progressed.emit()

    def _end(self, result: Result) -> None:
        self.trace.close(result)
        was_stopped = self._task is not None and self._task.stop.is_set()
        if was_run := self._task is not None:
            effort = result.effort or self.trace.latest(Effort)
            result = replace(result, curves=self.trace.curves(), effort=effort)
        self._task, self.state, self.result = None, RunState.IDLE, result
        if was_run and not self.is_quiet:
            self.finished.emit(result, self.revision)
        self.changed.emit()
        if was_stopped:
            self.stopped.emit()

    def _salvage(self, error: Exception) -> None:
        """Judge a run that gave no result by the events that it had sent."""
        request, stopped = self.request, isinstance(error, JobStoppedError)
        assert request is not None
        is_expected = stopped or (self.is_quiet and isinstance(error, InputError))
        if isinstance(error, InputError):
            self.clear()
        else:
            ending = STOPPED if stopped else "The solver failed before it had finished"
            incumbent, bound = self.trace.latest(Incumbent), self.trace.latest(Bound)
            self._end(conclude(request, incumbent, bound, self.seconds, ending))
        if isinstance(error, JobStoppedError | WorkerLostError):
            self.prepare(request.problem_id, request.method_id)
        if not is_expected:
            self.failed.emit(error)
