"""Which incidents count and how much, and those choices as people write them."""

import calendar
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import all_of, listed, quoted

RADIUS = 200.0
MIN_RADIUS, MAX_RADIUS = 10.0, 2000.0
MAX_CATEGORY_WEIGHT = 1e6
DAY_FIRST, MONTH_FIRST = DATE_ORDERS = ("day-first", "month-first")
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_DAY = re.compile(r"(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?))?)?")
_HOURS = re.compile(r"(\d\d?)(?::00)?(?:\s*[-–]\s*(\d\d?)(?::00)?)?")


@dataclass(frozen=True)
class Shaping:
    """How incidents become a workload. By default each counts once.

    Attributes
    ----------
    first_day, last_day
        The period, both days included; None leaves that end open.
    hours
        From one full hour up to another, perhaps past midnight: (22, 6) is 22:00 to 05:59.
    weekdays
        The days that count, with Monday as 0; None for all.
    categories
        The only categories that count; None for all.
    category_weights
        Pairs of a category and how many times it counts, where that is not once. 0 excludes.
    radius
        How many metres an incident reaches.
    length_share
        The part of the total workload that is handed out by street length.
    date_order
        How to read dates such as 03/04/2024, if their column does not tell.
    """

    first_day: date | None = None
    last_day: date | None = None
    hours: tuple[int, int] | None = None
    weekdays: tuple[int, ...] | None = None
    categories: tuple[str, ...] | None = None
    category_weights: tuple[tuple[str, float], ...] = ()
    radius: float = RADIUS
    length_share: float = 0.0
    date_order: str | None = None

    def __post_init__(self) -> None:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise InputError(
                f"The period ends on {self.last_day}, before it begins on {self.first_day}."
            )
        if self.hours and not (0 <= self.hours[0] < 24 and 0 <= self.hours[1] <= 24):
            raise InputError("Hours begin at 0 to 23, and end at 0 to 24.")
        if not set(self.weekdays or ()) <= set(range(7)):
            raise InputError("Weekdays are numbered from 0 to 6.")
        for name, weight in self.category_weights:
            if not 0 <= weight <= MAX_CATEGORY_WEIGHT:
                limit = f"{MAX_CATEGORY_WEIGHT:,.0f}"
                raise InputError(f"The weight of {quoted(name)} must be from 0 to {limit}.")
        if not MIN_RADIUS <= self.radius <= MAX_RADIUS:
            raise InputError(f"The radius must be from {MIN_RADIUS:g} to {MAX_RADIUS:,g} metres.")
        if not 0 <= self.length_share <= 1:
            raise InputError("The share of street length must be from 0 to 1, or 0% to 100%.")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"The order of dates is either {' or '.join(DATE_ORDERS)}.")
        # What leaves nothing out is no filter, and so keeps incidents of unknown time.
        if self.hours:
            start, end = self.hours
            hours = None if start == end % 24 else (start, end or 24)
            object.__setattr__(self, "hours", hours)
        if self.weekdays is not None:
            days = tuple(sorted(set(self.weekdays)))
            object.__setattr__(self, "weekdays", None if len(days) == 7 else days)

    @property
    def counts_hour(self) -> list[bool]:
        """Whether each of the 24 hours counts."""
        start, end = self.hours or (0, 24)
        return [(hour - start) % 24 <= (end - start - 1) % 24 for hour in range(24)]

    @property
    def conditions(self) -> str:
        """The filters as a phrase to follow "incidents", with a blank before it; or nothing."""
        parts = [period_text(self.first_day, self.last_day)]
        if self.hours:
            parts.append(f"between {self.hours[0]:02}:00 and {self.hours[1] - 1:02}:59")
        if self.weekdays is not None:
            days = [f"{WEEKDAYS[day]}s" for day in self.weekdays] or ["no weekday"]
            parts.append(f"on {all_of(days)}")
        excluded = [name for name, weight in self.category_weights if not weight]
        if self.categories is not None:
            kept = [name for name in self.categories if name not in excluded]
            parts.append(f"of {_categories(kept)}")
        elif excluded:
            parts.append(f"not of {_categories(excluded)}")
        phrase = ", ".join(filter(None, parts))
        return phrase and f" {phrase}"


def _categories(names: list[str]) -> str:
    if not names:
        return "no category"
    return f"the {'category' if len(names) == 1 else 'categories'} {listed(map(quoted, names))}"


def period_text(first: date | None, last: date | None) -> str:
    """Write a period as a phrase, in years if it is made of whole ones."""
    in_years = (not first or (first.month, first.day) == (1, 1)) and (
        not last or (last.month, last.day) == (12, 31)
    )
    start, end = (day and (day.year if in_years else day) for day in (first, last))
    if start and end:
        same = f"{'in' if in_years else 'on'} {start}"
        return same if start == end else f"from {start} to {end}"
    return f"from {start} on" if start else f"up to {end}" if end else ""


def parse_period(text: str) -> tuple[date, date]:
    """Return the first and the last day of a year, a month or a day."""
    if match := _DAY.fullmatch(text.strip()):
        year, month, day = match.groups()
        with suppress(ValueError):
            first = date(int(year), int(month or 1), int(day or 1))
            length = calendar.monthrange(first.year, int(month or 12))[1]
            return first, date(first.year, int(month or 12), int(day or length))
    raise InputError(f"{quoted(text)} is not a date. Write it as 2024, 2024-03 or 2024-03-31.")


def parse_hours(text: str) -> tuple[int, int] | None:
    """Read ``22-6``, ``22:00-06:00`` or a single hour."""
    if match := _HOURS.fullmatch(text.strip()):
        start = int(match[1])
        end = int(match[2] or start + 1)
        if start == end:
            raise InputError(f"{quoted(text)} is no time at all. For that hour, write {start}.")
        return start, end
    raise InputError(f"{quoted(text)} is not a range of full hours, such as 8-16 or 22-6.")


def parse_weekdays(text: str) -> tuple[int, ...]:
    """Read names of days and ranges of them, such as ``mon,wed`` or ``fri-sun``."""

    def number(word: str) -> int:
        word = word.strip().lower().removesuffix("s")
        for day, name in enumerate(WEEKDAYS):
            if len(word) >= 2 and name.lower().startswith(word):
                return day
        raise InputError(f"{quoted(text)} does not name weekdays, as mon-fri or sat,sun do.")

    days: list[int] = []
    for part in text.split(","):
        first, dash, last = part.replace("–", "-").partition("-")
        start, end = number(first), number(last if dash else first)
        days += [(start + step) % 7 for step in range((end - start) % 7 + 1)]
    return tuple(days)
