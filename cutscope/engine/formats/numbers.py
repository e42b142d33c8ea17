"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cutscope.engine.arrays import Floats

#: What programs write in place of a number, in lower case.
MISSING = frozenset({"", "-", "na", "n/a", "#n/a", "nan", "none", "null"})

_TIDY = str.maketrans("−–－．，", "---.,", " \0\t\u00a0\u202f\u2009'’°")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def to_number(value: Any) -> float:
    """Return a plain number or its text as a float, and NaN for anything else."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def to_numbers(values: Sequence[Any]) -> Floats:
    """Apply `to_number` to a column."""
    try:
        return np.fromiter(map(float, values), np.float64, len(values))
    except (TypeError, ValueError, OverflowError):
        return np.fromiter(map(to_number, values), np.float64, len(values))


def written_number(text: str, mark: str) -> float:
    """Read a number with the decimal ``mark`` and perhaps grouped digits; NaN if it is none."""
    text = text.translate(_TIDY)
    grouping = "," if mark == "." else "."
    if grouping in text and _GROUPED[mark].fullmatch(text):
        text = text.replace(grouping, "")
    return to_number(text.replace(",", "."))


def is_number(text: str) -> bool:
    """Say whether the text is a finite number under either decimal mark."""
    return any(math.isfinite(written_number(text, mark)) for mark in ".,")


def is_doubtful(text: str) -> bool:
    """Say whether the text, like 1,234, is another number under the other decimal mark."""
    return _DOUBTFUL.fullmatch(text.translate(_TIDY)) is not None


class DoubtfulText(str):
    """A cell such as 1.200 that a workbook holds as text, so that its author's habits decide."""


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that the first telling number among ``cells`` shows."""
    for cell in cells:
        if ("." in cell or "," in cell) and not is_doubtful(cell) and is_number(cell):
            last = max(".,", key=cell.rfind)
            repeated = cell.count(last) > 1
            return ("," if last == "." else ".") if repeated else last
    return None


def written_numbers(cells: Sequence[str], mark: str) -> Floats:
    """Apply `written_number` to a column, the slow way only where the quick one fails."""
    if mark == ".":
        numbers = to_numbers(cells)
    else:
        numbers = to_numbers(["" if "." in cell else cell.replace(",", ".") for cell in cells])
    for row in np.flatnonzero(np.isnan(numbers)).tolist():
        if cells[row]:
            numbers[row] = written_number(cells[row], mark)
    return numbers
