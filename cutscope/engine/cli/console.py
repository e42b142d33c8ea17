"""Where a command's answer, its remarks and its pictures go."""

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TextIO

from cutscope.engine.loading import Dataset
from cutscope.engine.planning.plan import Plan
from cutscope.engine.solving.result import Result
from cutscope.engine.solving.trace import Trace

ANIMATION_SUFFIX = ".gif"


class PictureWriter(NamedTuple):
    """The window's picture export, which the engine cannot import itself."""

    suffixes: tuple[str, ...]
    save: Callable[[Path, Dataset, Result | None, Trace | None], None]
    save_animation: Callable[[Path, Dataset, Result, Trace], None]
    save_report: Callable[[Path, Plan, Plan | None], None]


@dataclass(frozen=True)
class Console:
    """The answer goes to ``output``, all else to standard error.

    ``picture_writer`` loads Qt, so it is called only when a picture may be wanted.
    """

    output: TextIO
    picture_writer: Callable[[], PictureWriter]

    def answer(self, text: str) -> None:
        """Print part of the answer."""
        print(text, file=self.output, flush=True)

    def answer_table(self, rows: Sequence[Sequence[str]]) -> None:
        """Print cells in columns."""
        widths = [max(map(len, cells)) + 2 for cells in zip(*rows, strict=True)]
        self.answer("\n".join("".join(map(str.ljust, row, widths)).rstrip() for row in rows))

    def answer_json(self, value: object) -> None:
        """Print the answer as JSON."""
        self.answer(json.dumps(value, allow_nan=False))

    def remark(self, text: str) -> None:
        """Print progress or a warning."""
        print(text, file=sys.stderr, flush=True)
