"""The folder of a batch's results, and its journal of finished runs."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO

from cutscope.engine.batch.orders import Outcome
from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write

RESULTS, TABLE = "results.csv", "table.tex"
PROFILE_DATA, PROFILE_SVG, PROFILE_PNG = "profile.csv", "profile.svg", "profile.png"
REPORTS = (RESULTS, TABLE, PROFILE_DATA, PROFILE_SVG, PROFILE_PNG)
JOURNAL, _LOCK, _SOLUTIONS = "runs.jsonl", ".lock", "solutions"


class OutputFolder:
    """Keeps a line of JSON for each finished run. Lines are only ever added."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def holds(self, file: Path) -> bool:
        """Say whether a file is one that a batch writes here."""
        file, folder = file.resolve(), self.path.resolve()
        is_own = file.parent == folder and file.name in (*REPORTS, JOURNAL)
        return is_own or file.parent == folder / _SOLUTIONS

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep other batches out. The system lifts the lock however this process ends."""
        with self._using():
            (self.path / _SOLUTIONS).mkdir(parents=True, exist_ok=True)
            lock = (self.path / _LOCK).open("ab")
        with lock:
            with self._using():
                is_ours = _try_lock(lock)
            if not is_ours:
                cause = "Another batch is writing to this folder. Wait for it, or choose another."
                raise InputError(cause, self.path, option="output")
            yield

    def outcomes(self) -> dict[str, Outcome]:
        """Return the latest outcome for each key. A torn line counts for nothing."""
        found = {}
        with self._using(), suppress(FileNotFoundError), (self.path / JOURNAL).open("rb") as lines:
            for line in lines:
                with suppress(ValueError, TypeError, KeyError):
                    record = json.loads(line)
                    found[record["key"]] = Outcome(**record["outcome"])
        return found

    def record(self, key: str, names: Mapping[str, object], outcome: Outcome) -> Outcome:
        """Put a run on the disk for good, with ``names`` for readers. Return it as it is kept."""
        if outcome.document:  # first, so that no line promises a solution that is not there
            with atomic_write(self.path / solution_name(key)) as temporary:
                temporary.write_text(outcome.document, encoding="utf-8")
        kept = replace(outcome, document="")
        facts = {name: fact for name, fact in asdict(kept).items() if name != "document"}
        line = json.dumps({"key": key, **names, "outcome": facts}).encode() + b"\n"
        with self._using(), (self.path / JOURNAL).open("ab+") as journal:
            if journal.tell():
                journal.seek(-1, os.SEEK_END)
                line = line if journal.read(1) == b"\n" else b"\n" + line
            journal.write(line)
            journal.flush()
            os.fsync(journal.fileno())
        return kept

    @contextmanager
    def _using(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"Results cannot be kept in this folder: {error.strerror or error}."
            raise InputError(cause, self.path, option="output") from error


def solution_name(key: str) -> str:
    """Return where in the folder a run's solution is."""
    return f"{_SOLUTIONS}/{key}.json"


def _try_lock(file: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
