"""Progress through many steps: a bar on a terminal, and plain lines elsewhere."""

import os
import sys
import time
from contextlib import suppress

from cutscope.engine.cli.console import Console

_BAR_LENGTH = 24
_SECONDS_BETWEEN_DRAWINGS = 0.1


class Progress:
    """Counts from ``done`` to ``total``, and expects the pace so far to hold."""

    def __init__(self, console: Console, noun: str, total: int, done: int = 0) -> None:
        self._console, self._noun, self._total = console, noun, total
        self._done = self._done_before = done
        self._is_terminal = sys.stderr.isatty()
        self._started = self._advanced = time.monotonic()
        self._drawn_at, self._drawn_length = 0.0, 0

    def advance(self, text: str = "", *, is_notable: bool = False) -> None:
        """Count a step. On a terminal, only a notable one gets a line."""
        self._done += 1
        self._advanced = time.monotonic()
        if text and (is_notable or not self._is_terminal):
            self.remark(f"[{self._done}/{self._total}] {text}")
        self.draw()

    def remark(self, text: str) -> None:
        """Print a line that stays."""
        self.close()
        self._console.remark(text)

    def draw(self) -> None:
        """Bring the bar up to date."""
        now = time.monotonic()
        if not self._is_terminal or now < self._drawn_at + _SECONDS_BETWEEN_DRAWINGS:
            return
        filled = _BAR_LENGTH * self._done // max(1, self._total)
        text = f"{self._done:,}/{self._total:,} {self._noun}, {_clock(now - self._started)}"
        if steps := self._done - self._done_before:
            pace = (self._advanced - self._started) / steps
            left = pace * (self._total - self._done) - min(now - self._advanced, pace)
            text += f", ETA {_clock(max(0.0, left))}"
        line = f"[{'#' * filled:-<{_BAR_LENGTH}}] {text}"
        with suppress(OSError, ValueError):
            columns = os.get_terminal_size(sys.stderr.fileno()).columns
            if 0 < columns <= len(line):  # a line that wraps cannot be drawn over
                line = text[: columns - 1]
        print(f"\r{line:<{self._drawn_length}}", end="", file=sys.stderr, flush=True)
        self._drawn_at, self._drawn_length = now, len(line)

    def close(self) -> None:
        """Wipe the bar."""
        if self._drawn_length:
            print(f"\r{'':<{self._drawn_length}}\r", end="", file=sys.stderr, flush=True)
        self._drawn_at, self._drawn_length = 0.0, 0


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
