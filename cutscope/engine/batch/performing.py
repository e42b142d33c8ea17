"""Making one run in a watched process, and saving what can be saved if it fails."""

import json
import math
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cutscope.engine.batch.orders import CRASHED, INAPPLICABLE, OUT_OF_MEMORY, Order, Outcome
from cutscope.engine.batch.watchdog import MEGABYTE, CasualtyError, WatchedWorker, out_of_memory
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.solving.events import Bound, Effort, Event, Incumbent
from cutscope.engine.solving.result import Result, conclude, plain
from cutscope.engine.solving.run import Run
from cutscope.engine.solving.worker import Channel

#: A method looks at the clock only now and then, so the hard limit is a little later.
GRACE_SECONDS, GRACE_SHARE = 2.0, 0.1
#: If a process held more of the limit than this at the start, its past may be to blame.
_NEGLIGIBLE_SHARE = 0.1
_MOST_THREADS = 1024


@dataclass(frozen=True)
class _Started:
    """The method is loaded, and its clock runs."""


@dataclass(frozen=True)
class _Fault:
    """The method raised an error that has a meaning of its own."""

    status: str
    clause: str
    trusts_bound: bool = True


def perform(
    worker: WatchedWorker,
    order: Order,
    graph: bytes,
    spare_memory: int,
    is_cancelled: Callable[[], bool] = lambda: False,
) -> Outcome:
    """Make a run on a pickled graph. ``spare_memory`` is the limit if the order has none.

    Only cancelling raises, with `JobStoppedError`.
    """
    memory = order.memory_limit or spare_memory
    attempt = _Attempt(worker, order, graph, memory)
    outcome = attempt.make(is_cancelled)
    if outcome.status == OUT_OF_MEMORY and attempt.held_at_start > _NEGLIGIBLE_SHARE * memory:
        # Earlier runs and the compiler leave memory behind, which must not count against this one.
        return _Attempt(worker, order, graph, memory).make(is_cancelled)
    return outcome


class _Attempt:
    """Follows a run from outside its process."""

    def __init__(self, worker: WatchedWorker, order: Order, graph: bytes, memory: int) -> None:
        self.held_at_start = 0
        self._worker, self._order, self._graph, self._memory = worker, order, graph, memory
        self._started: float | None = None
        self._latest: dict[type, Any] = {}

    def make(self, is_cancelled: Callable[[], bool]) -> Outcome:
        worker, job = self._worker, partial(_solve, self._order, self._graph)
        try:
            answer = worker.run(job, self._hear, is_cancelled)
        except CasualtyError as casualty:
            return self._salvaged(_Fault(casualty.status, str(casualty)))
        if isinstance(answer, _Fault):
            if answer.status != INAPPLICABLE:
                worker.close()
            return self._salvaged(answer)
        peak = max(worker.peak, worker.resident())
        outcome = replace(answer, memory_mb=round(peak / MEGABYTE))
        if peak > self._memory:  # the run was quicker than the watchdog
            worker.close()
            return replace(outcome, status=OUT_OF_MEMORY, reason=f"{out_of_memory(self._memory)}.")
        return outcome

    def _hear(self, events: list[Any]) -> None:
        for event in events:
            self._latest[type(event)] = event
            if isinstance(event, _Started):
                self._started = time.monotonic()
                seconds = self._order.settings.time_limit * (1 + GRACE_SHARE) + GRACE_SECONDS
                self._worker.limit(seconds, self._memory)
                self.held_at_start = self._worker.peak

    def _salvaged(self, fault: _Fault) -> Outcome:
        outcome = Outcome(fault.status, f"{fault.clause}.")
        if self._started is None:
            return outcome
        seconds, latest = time.monotonic() - self._started, self._latest
        bound = latest.get(Bound) if fault.trusts_bound else None
        with suppress(Exception):  # whatever broke the run may break this too, and the row stands
            request = self._order.request(pickle.loads(self._graph))
            result = conclude(request, latest.get(Incumbent), bound, seconds, fault.clause)
            saved = _outcome(replace(result, effort=latest.get(Effort)))
            outcome = replace(saved, status=outcome.status, reason=outcome.reason)
        return replace(outcome, memory_mb=round(self._worker.peak / MEGABYTE))


def _solve(order: Order, graph: bytes, channel: Channel) -> Outcome | _Fault:
    """Run in the worker. Each run unpickles its own graph, so none gains from another's caches."""
    from threadpoolctl import ThreadpoolController

    def pass_on(event: Event) -> None:
        if isinstance(event, Incumbent):
            channel.emit(event)
        elif isinstance(event, Bound | Effort):
            channel.post(event)

    try:
        request = order.request(pickle.loads(graph))
        request.method.prepare()
        threads = order.settings.threads
        too_many = list(range(threads + 1, _MOST_THREADS))
        with ThreadpoolController().select(num_threads=too_many).limit(limits=threads):
            channel.emit(_Started())
            run = Run(request, pass_on, lambda: False)
            run.is_watched = False  # pictures that nobody sees would be timed
            request.method.run(request.instance, request.method_parameters, run)
            return _outcome(run.result())
    except InputError as error:
        return _Fault(INAPPLICABLE, str(error).removesuffix("."))
    except MemoryError:
        return _Fault(OUT_OF_MEMORY, "The computer ran out of memory")
    except CheckError as error:
        clause = f"A result failed its check and was withheld. {error}".removesuffix(".")
        return _Fault(CRASHED, clause, trusts_bound=False)


def _outcome(result: Result) -> Outcome:
    request, effort, bound = result.request, result.effort, result.bound
    return Outcome(
        result.status,
        result.reason,
        value=plain(result.value),
        bound=plain(bound) if bound is not None and math.isfinite(bound) else None,
        seconds=round(result.seconds, 4),
        nodes=int(effort.nodes) if effort else None,
        cuts=int(sum(effort.cuts.values())) if effort else None,
        sense=request.problem.objective(request.instance).sense,
        document=json.dumps(result.as_json()),
    )
