"""The tables of a TOML file, read so that every complaint names its key."""

import difflib
import itertools
import math
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from cutscope.engine.errors import InputError
from cutscope.engine.formats.source import reading
from cutscope.engine.formats.wording import listed, quoted

MOST_RUNS = 100_000
TOP_KEYS = (
    *("problem", "instances", "methods", "set", "seeds"),
    *("time_limit", "memory_limit", "threads", "profile"),
)
_MOST_NAMED = 20
_QUOTED_OR_SPACE = re.compile(r"""("[^"\n]*"|'[^'\n]*')|\xa0""")

T = TypeVar("T")
Scalar = bool | int | float | str


class Section:
    """One table. Letter case does not matter in its keys, and a hyphen is an underscore."""

    def __init__(self, path: Path, table: Mapping[str, Any], place: str = "") -> None:
        self.path = path
        self._place = place
        self._table: dict[str, Any] = {}
        for written, value in table.items():
            key = written.strip().lower().replace("-", "_")
            if key in self._table:
                raise self.error(key, "This key is given twice.")
            self._table[key] = value

    def __iter__(self) -> Iterator[str]:
        return iter(self._table)

    def error(self, key: str, cause: str) -> InputError:
        """Return a complaint about a key."""
        return InputError(f"{self._place}{key}: {cause}", self.path)

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        """Lay any `InputError` at the door of a key, or of the option that it names."""
        try:
            yield
        except InputError as error:
            named = error.option if error.option in self._table else key
            raise self.error(named or key, str(error)) from error

    def allow(self, known: Collection[str]) -> None:
        """Refuse every other key."""
        for key in self._table:
            if key in known:
                continue
            if self._place and key in TOP_KEYS:
                cause = "This key belongs at the top of the file, above the first [heading]."
                raise self.error(key, cause)
            raise self.error(key, f"There is no such key here. {way_out(key, known)}")

    def get(self, key: str) -> Any:
        """Return a key's value as it is written, or None."""
        return self._table.get(key)

    def values(self, key: str) -> list[Scalar]:
        """Return a list without its repeats; a single value counts as a list."""
        items = self._listed(key)
        if any(isinstance(item, list | dict) for item in items):
            raise self.error(key, "Give a value or a plain list of values.")
        plain = (item if isinstance(item, Scalar) else str(item) for item in items)  # dates
        return list({repr(item): item for item in plain}.values())

    def single(self, key: str) -> Scalar:
        """Return the value of a key that takes no list."""
        if len(values := self.values(key)) > 1:
            raise self.error(key, "Give one value, not a list.")
        return values[0]

    def choice(self, key: str, known: Collection[str]) -> str:
        """Return a value that must be one of some ids."""
        written = str(self.single(key))
        if (word := written.strip().lower().replace("_", "-")) not in known:
            raise self.error(key, f"There is no {key} {quoted(written)}. {way_out(word, known)}")
        return word

    def seeds(self) -> list[Scalar]:
        """Return the list ``seeds``, for which a number n stands for 0 to n - 1."""
        count = self._table.get("seeds", 1)
        if isinstance(count, list):
            return self.values("seeds")
        if type(count) is not int or count < 1:
            raise self.error("seeds", "Give a list such as [1, 2, 3], or how many, from 1.")
        self.limit("seeds", count)
        return list(range(count))

    def table(self, key: str) -> "Section":
        """Return the table under a key, which is empty if the key is missing."""
        if not isinstance(table := self._table.get(key, {}), dict):
            raise self.error(key, f"Give a table, such as {key} = {{ k = [2, 3] }}.")
        return Section(self.path, table, f"{self._place}{key}.")

    def entries(self, key: str, main_key: str) -> list["Section"]:
        """Return a list of tables, in which a plain value stands for that of ``main_key``."""
        tables = [
            item if isinstance(item, dict) else {main_key: item} for item in self._listed(key)
        ]
        return [
            Section(self.path, table, f"{self._place}{key}[{number}].")
            for number, table in enumerate(tables, 1)
        ]

    def combinations(self, key: str, lists: Mapping[str, Sequence[T]]) -> list[dict[str, T]]:
        """Return every way to take one item of each list."""
        self.limit(key, math.prod(map(len, lists.values())))
        return [dict(zip(lists, one, strict=True)) for one in itertools.product(*lists.values())]

    def limit(self, key: str, runs: int) -> None:
        """Refuse too many runs, before they are spelt out."""
        if runs > MOST_RUNS:
            cause = f"This makes at least {runs:,} runs, and a batch may have {MOST_RUNS:,}."
            raise self.error(key, f"{cause} Split it into several files.")

    def _listed(self, key: str) -> list[Any]:
        if key not in self._table:
            raise self.error(key, "This key is missing.")
        if (value := self._table[key]) == []:
            raise self.error(key, "The list is empty.")
        return value if isinstance(value, list) else [value]


def way_out(word: str, known: Collection[str]) -> str:
    """Suggest the nearest spelling, or else list what is known."""
    starting = [name for name in known if word and name.startswith(word)]
    if near := difflib.get_close_matches(word, list(known), 1) or starting:
        return f"Did you mean {near[0]!r}?"
    return f"Known: {listed(known, _MOST_NAMED)}." if known else "Nothing can be set here."


def read_toml(path: Path) -> Section:
    """Read a file in any encoding."""
    with reading(path) as source:
        # Text copied from a web page has no-break spaces between its keys and values.
        text = _QUOTED_OR_SPACE.sub(lambda found: found[1] or " ", source.utf8().decode())
    try:
        return Section(path, tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        cause, line, hint = str(error), None, ""
        if place := re.search(r" \(at line (\d+), column \d+\)", cause):
            cause, line = cause[: place.start()], int(place[1])
            if "\\" in text.split("\n")[line - 1]:
                hint = " Write paths with / in place of \\."
            elif cause == "Invalid value":
                hint = ' Text needs straight quotation marks: "so".'
        raise InputError(f"This is not valid TOML: {cause}.{hint}", path, line) from error
