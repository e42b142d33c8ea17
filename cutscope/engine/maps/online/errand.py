"""Waiting for a server: with progress, a deadline and a way to cancel, whatever the socket does."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from cutscope.engine.errors import InputError
from cutscope.engine.solving.worker import JobStoppedError

_T = TypeVar("_T")
_POLL_SECONDS = 0.03
_SECONDS_BETWEEN_REPORTS = 1.0


class ServerError(InputError):
    """A server failed, or could not be reached. ``pause`` is how long it asks to be left alone."""

    pause = 0.0


class Errand:
    """One piece of work with servers, which may take ``seconds`` from its first wait.

    Attributes
    ----------
    status
        What is going on. Any thread may set it, and `run` passes it on to ``tell``.
    """

    def __init__(
        self,
        seconds: float,
        tell: Callable[[str], None] = lambda _text: None,
        is_cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.seconds, self.tell, self.status = seconds, tell, ""
        self._is_cancelled = is_cancelled
        self._deadline: float | None = None
        self._is_over = False

    @property
    def remaining(self) -> float:
        """The seconds until the deadline."""
        self._deadline = self._deadline or time.monotonic() + self.seconds
        return self._deadline - time.monotonic()

    def check(self) -> None:
        """Raise `JobStoppedError` if nobody waits for the outcome any more."""
        if self._is_over or self._is_cancelled():
            raise JobStoppedError

    def sleep(self, seconds: float) -> None:
        """Pause, but not past a cancellation."""
        end = time.monotonic() + seconds
        while (rest := end - time.monotonic()) > 0:
            self.check()
            time.sleep(min(rest, _POLL_SECONDS))

    def run(self, work: Callable[[], _T], server: str) -> _T:
        """Return what ``work`` returns, unless the errand is cancelled or out of time first.

        Neither a name lookup nor a read can be interrupted, so a thread does the work. One that is
        left behind ends at its next `check` or at its socket's timeout.
        """
        outcome: Future[_T] = Future()

        def perform() -> None:
            try:
                outcome.set_result(work())
            except Exception as error:  # noqa: BLE001 - the waiting thread raises it
                outcome.set_exception(error)

        self.check()
        threading.Thread(target=perform, daemon=True).start()
        told, next_report = "", 0.0
        try:
            while not wait([outcome], _POLL_SECONDS).done:
                self.check()
                if self.remaining <= 0:
                    raise self.overdue(server)
                if self.status != told and time.monotonic() >= next_report:
                    told, next_report = self.status, time.monotonic() + _SECONDS_BETWEEN_REPORTS
                    self.tell(told)
        finally:
            self._is_over = not outcome.done()
        return outcome.result()

    def overdue(self, server: str) -> ServerError:
        """Return the error for a deadline that has passed."""
        return ServerError(
            f"{server} did not finish its answer within {self.seconds:g} s. "
            "Try again later, or choose another server."
        )
