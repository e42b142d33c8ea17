"""A long-lived process that runs jobs and streams their events.

A process, unlike a thread, can be killed: that is what makes Stop instant, and what keeps a
native crash or a long compilation away from the caller.
"""

import math
import multiprocessing
import os
import pickle
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from cutscope.engine.errors import InputError

T = TypeVar("T")

#: Events are handed on in batches, at most this often.
BATCH_SECONDS = 1 / 30
_POLL_SECONDS = 0.01
#: Posted events wait this long for company.
_POST_SECONDS = 0.1
#: Beyond this many, a job waits for a slow caller, so that events cannot pile up.
_MOST_WAITING = 1000
_STOP, _ALLOW = b"stop", b"allow "
_STARTING = threading.Lock()


@dataclass(frozen=True)
class Channel:
    """A running job's link to its caller.

    Attributes
    ----------
    emit, post
        Send an event. A posted one is cheaper, as it waits for company; it is lost if the
        process is killed meanwhile.
    pause_requested
        Says whether the job has sent all the events that its `Leash` allows.
    """

    emit: Callable[[Any], None]
    post: Callable[[Any], None]
    stop_requested: Callable[[], bool]
    pause_requested: Callable[[], bool] = lambda: False


@dataclass
class Leash:
    """How many events, in all, a job may send before it should pause. Any thread may set it."""

    allowance: float = math.inf


Job = Callable[[Channel], T]


class JobStoppedError(Exception):
    """The job was stopped before it had an answer."""


class WorkerLostError(Exception):
    """The process ended by itself. The message is a clause, such as "was killed"."""


class JobFailedError(Exception):
    """The job raised something unexpected. ``details`` holds the traceback."""

    def __init__(self, summary: str, details: str = "") -> None:
        super().__init__(summary)
        self.details = details

    @classmethod
    def of(cls, error: BaseException) -> "JobFailedError":
        """Describe any exception as text, which always crosses a pipe."""
        summary = ": ".join(filter(None, (type(error).__name__, str(error))))
        if isinstance(error, MemoryError):
            summary = "the computer ran out of memory"
        return cls(summary, "".join(traceback.format_exception(error)))


class Worker:
    """Runs picklable jobs, one at a time, in a process that it starts whenever it has none.

    One thread calls `run`; any thread may call `close`.

    Parameters
    ----------
    grace_seconds
        How long a job may take to obey a stop before its process is killed.
    """

    def __init__(self, grace_seconds: float = 0.25) -> None:
        self._grace_seconds = grace_seconds
        self._link: tuple[BaseProcess, Connection] | None = None
        self._closed = False
        self._lock = threading.Lock()

    @property
    def pid(self) -> int | None:
        """The id of the current process, if there is one."""
        link = self._link
        return link[0].pid if link else None

    def run(
        self,
        job: Job[T],
        listener: Callable[[list[Any]], None],
        stop: threading.Event,
        leash: Leash | None = None,
    ) -> T:
        """Return the job's answer, passing its events to ``listener`` until then.

        Raises
        ------
        InputError, JobFailedError
            The job raised; the process lives on.
        JobStoppedError, WorkerLostError
            The process is gone. Every event that it sent has been passed on.
        """
        order = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
        connection = self._connect()
        try:
            kind, payload = self._follow(connection, order, listener, stop, leash or Leash())
        except (EOFError, OSError):
            exit_code = self._end_process()
            if stop.is_set() or self._closed:
                raise JobStoppedError from None
            raise WorkerLostError(_describe_exit(exit_code)) from None
        if kind == "error":
            raise payload
        answer: T = payload
        return answer

    def close(self) -> None:
        """End the process, and start no other."""
        self._closed = True
        self._end_process()

    def _follow(
        self,
        connection: Connection,
        order: bytes,
        listener: Callable[[list[Any]], None],
        stop: threading.Event,
        leash: Leash,
    ) -> tuple[str, Any]:
        def allow(count: float) -> float:
            connection.send_bytes(_ALLOW + str(count).encode())
            return count

        batch: list[Any] = []
        next_batch, deadline, allowed = 0.0, None, allow(leash.allowance)
        connection.send_bytes(order)
        try:
            while True:
                if deadline is None and allowed != leash.allowance:
                    allowed = allow(leash.allowance)
                if deadline is None and stop.is_set():
                    deadline = time.monotonic() + self._grace_seconds
                    connection.send_bytes(_STOP)
                if deadline is not None and time.monotonic() >= deadline:
                    self._end_process()  # what it had sent is still read, up to the EOFError
                if connection.poll(_POLL_SECONDS):
                    kind, payload = connection.recv()
                    if kind != "events":
                        return kind, payload
                    batch += payload
                if batch and time.monotonic() >= next_batch:
                    full, batch = batch, []
                    listener(full)
                    next_batch = time.monotonic() + BATCH_SECONDS
        finally:
            if batch:
                listener(batch)

    def _connect(self) -> Connection:
        with self._lock:
            if self._closed:
                raise JobStoppedError
            if self._link is None or not self._link[0].is_alive():
                context = multiprocessing.get_context("spawn")
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(theirs,), daemon=True)
                with _children_allowed(), _interrupts_blocked():
                    process.start()
                theirs.close()
                self._link = process, ours
            return self._link[1]

    def _end_process(self) -> int | None:
        with self._lock:
            if self._link is None:
                return None
            process, self._link = self._link[0], None
            process.kill()
            process.join()
            return process.exitcode


def _describe_exit(exit_code: int | None) -> str:
    if exit_code == -9:
        return "was killed, perhaps because memory ran out"
    if exit_code and exit_code < 0:
        return f"crashed ({signal.strsignal(-exit_code)})"
    return f"ended unexpectedly (exit code {exit_code})"


@contextmanager
def _children_allowed() -> Iterator[None]:
    """Let a daemon, such as a Dask worker, start a child.

    The ban guards against orphans, and our child ends by itself when its parent does.
    """
    with _STARTING:
        caller = multiprocessing.current_process()
        was_daemon, caller.daemon = caller.daemon, False
        try:
            yield
        finally:
            caller.daemon = was_daemon


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """Let a child inherit deafness to Ctrl-C, which could strike before its first line runs."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # its own first start would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


_Orders = queue.SimpleQueue[tuple[bytes, threading.Event]]


class _Outbox:
    """Sends posted events in one message, since each message wakes the caller."""

    def __init__(self, connection: Connection) -> None:
        self.count = 0
        self._connection = connection
        self._waiting: list[Any] = []
        self._is_due = threading.Event()
        # Two locks, so that a job can post while a send waits for the caller to read.
        self._lock, self._sending = threading.Lock(), threading.Lock()
        threading.Thread(target=self._send_when_due, daemon=True).start()

    def post(self, event: Any) -> None:
        with self._lock:
            self.count += 1
            self._waiting.append(event)
            if len(self._waiting) == 1:
                self._is_due.set()
        if len(self._waiting) > _MOST_WAITING:
            self._flush()

    def emit(self, event: Any) -> None:
        self.post(event)
        self._flush()

    def end(self, kind: str, payload: Any) -> None:
        self._flush()
        self.count = 0
        self._send(kind, payload)

    def _flush(self) -> None:
        with self._sending:
            with self._lock:
                events, self._waiting = self._waiting, []
            if events:
                self._send("events", events)

    def _send(self, kind: str, payload: Any) -> None:
        try:
            self._connection.send((kind, payload))
        except OSError:
            os._exit(0)

    def _send_when_due(self) -> None:
        while self._is_due.wait():
            time.sleep(_POST_SECONDS)
            self._is_due.clear()
            self._flush()


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(3)  # a search on every core must not make the caller stutter
    orders: _Orders = queue.SimpleQueue()
    leash, outbox = Leash(), _Outbox(connection)
    threading.Thread(target=_listen, args=(connection, orders, leash), daemon=True).start()
    while True:
        _perform(outbox, leash, *orders.get())


def _listen(connection: Connection, orders: _Orders, leash: Leash) -> None:
    """Take orders while a job runs, and end the process as soon as the caller is gone."""
    stop = threading.Event()
    with suppress(EOFError, OSError):
        while True:
            message = connection.recv_bytes()
            if message == _STOP:
                stop.set()
            elif message.startswith(_ALLOW):
                leash.allowance = float(message.removeprefix(_ALLOW))
            else:
                stop = threading.Event()
                orders.put((message, stop))
    os._exit(0)


def _perform(outbox: _Outbox, leash: Leash, order: bytes, stop: threading.Event) -> None:
    def has_sent_enough() -> bool:
        return outbox.count >= leash.allowance

    try:
        job = pickle.loads(order)
        outbox.end("answer", job(Channel(outbox.emit, outbox.post, stop.is_set, has_sent_enough)))
    except InputError as error:
        outbox.end("error", error)
    except Exception as error:  # noqa: BLE001 - the caller reports it
        outbox.end("error", JobFailedError.of(error))
