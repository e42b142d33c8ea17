"""A worker process that is killed when a job takes too long or holds too much memory."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from cutscope.engine.batch.orders import CRASHED, OUT_OF_MEMORY, TIMEOUT
from cutscope.engine.solving.worker import (
    Job,
    JobFailedError,
    JobStoppedError,
    Worker,
    WorkerLostError,
)

T = TypeVar("T")

MEGABYTE = 2**20
#: For reading an instance, and for loading or compiling a method.
SETUP_SECONDS = 1800.0
_USABLE_SHARE = 0.8
_POLL_SECONDS = 0.02
#: A signal to a whole job reaches the child first. Its death is then no fault of the run.
_SECONDS_OF_DOUBT = 0.25


class CasualtyError(Exception):
    """A job did not reach its end. ``status`` is one of `FAILURES`; the message is a clause."""

    def __init__(self, status: str, clause: str) -> None:
        super().__init__(clause)
        self.status = status


def usable_memory() -> int:
    """Return how many bytes of this computer a batch may take."""
    return int(_USABLE_SHARE * psutil.virtual_memory().total)


class WatchedWorker:
    """Runs one job at a time. The process stays warm for as long as all goes well.

    Attributes
    ----------
    peak
        The most resident bytes seen since the limits were last set.
    """

    def __init__(self) -> None:
        self.peak = 0
        self._worker = Worker()
        self._limits = math.inf, math.inf, math.inf
        self._verdict: Exception | None = None

    def run(
        self,
        job: Job[T],
        listener: Callable[[list[Any]], None] = lambda _events: None,
        is_cancelled: Callable[[], bool] = lambda: False,
    ) -> T:
        """Return the job's answer. The limits are generous until ``listener`` calls `limit`.

        Raises
        ------
        InputError, CasualtyError
            The job refused its input, or came to grief.
        JobStoppedError
            It was cancelled.
        """
        self._verdict, done = None, threading.Event()
        self.limit(SETUP_SECONDS, usable_memory())
        watch = threading.Thread(target=self._watch, args=(done, is_cancelled), daemon=True)
        watch.start()
        try:
            return self._worker.run(job, listener, threading.Event())
        except JobStoppedError:
            raise self._verdict or JobStoppedError from None
        except WorkerLostError as error:
            time.sleep(_SECONDS_OF_DOUBT)
            if is_cancelled():
                raise JobStoppedError from None
            raise self._verdict or CasualtyError(CRASHED, f"The process {error}") from None
        except JobFailedError as error:
            self._verdict = CasualtyError(CRASHED, f"It failed ({error})")
            raise self._verdict from None
        finally:
            done.set()
            watch.join()
            if self._verdict:
                self.close()

    def limit(self, seconds: float, memory: float) -> None:
        """Allow the job so many seconds from now, and so many resident bytes."""
        self.peak = self.resident()
        self._limits = time.monotonic() + seconds, seconds, memory

    def resident(self) -> int:
        """Return the bytes that the process holds now."""
        with suppress(psutil.Error):
            if (pid := self._worker.pid) is not None:
                return int(psutil.Process(pid).memory_info().rss)
        return 0

    def close(self) -> None:
        """End the process. The next job starts another."""
        self._worker.close()
        self._worker = Worker()

    def _watch(self, done: threading.Event, is_cancelled: Callable[[], bool]) -> None:
        while not done.wait(_POLL_SECONDS):
            deadline, seconds, memory = self._limits
            held = self.resident()
            self.peak = max(self.peak, held)
            if is_cancelled():
                self._verdict = JobStoppedError()
            elif held > memory:
                self._verdict = out_of_memory(memory)
            elif time.monotonic() > deadline:
                self._verdict = CasualtyError(TIMEOUT, f"Killed at the hard limit of {seconds:g} s")
            else:
                continue
            self._worker.close()
            return


def out_of_memory(limit: float) -> CasualtyError:
    """Describe a breach of the memory limit."""
    return CasualtyError(OUT_OF_MEMORY, f"Over the memory limit of {limit / MEGABYTE:,.0f} MB")
