"""All that is known of the incidents on and around a map, and which of them a shaping takes."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Indices
from cutscope.engine.errors import InputError
from cutscope.engine.formats.cells import unguarded
from cutscope.engine.formats.dates import DAY, EPOCH, NO_DAY, UNITS
from cutscope.engine.formats.wording import listed, quoted
from cutscope.engine.maps.shaping import DATE_ORDERS, DAY_FIRST, Shaping

_EPOCH_WEEKDAY = EPOCH.weekday()


@dataclass(frozen=True, eq=False)
class Ledger:
    """A row for each incident that some radius could put on the map. None marks a missing column.

    Attributes
    ----------
    counts
        How many times each counts by its file.
    remarks
        Plain sentences on how the file was read.
    far
        How many more rows have coordinates, but lie too far off to be kept.
    days, unit
        Days since 1970, or `NO_DAY`. If the file knows only the year or the month, which ``unit``
        says, it is the first day of that.
    days_if_day_first
        The other reading, if the file does not tell whether day or month comes first.
    hours
        From 0 to 23, or -1.
    categories
        Places in ``category_names``.
    """

    points: Floats
    counts: Floats
    remarks: str = ""
    far: int = 0
    days: Indices | None = None
    unit: str = DAY
    days_if_day_first: Indices | None = None
    hours: Array | None = None
    categories: Indices | None = None
    category_names: tuple[str, ...] = ()

    def readings(self, date_order: str | None) -> list[Indices]:
        """List the ways in which the dates can be read: none, one or two."""
        if self.days is None or self.days_if_day_first is None:
            return [] if self.days is None else [self.days]
        if date_order is None:
            return [self.days, self.days_if_day_first]
        return [self.days_if_day_first if date_order == DAY_FIRST else self.days]

    def period(self, date_order: str | None) -> tuple[date, date] | None:
        """Return the first and the last day on which an incident may have happened."""
        known = [days[days != NO_DAY] for days in self.readings(date_order)]
        ends = [int(end) for days in known if len(days) for end in (days.min(), days.max())]
        if not ends:
            return None
        return EPOCH + timedelta(min(ends)), self._whole(EPOCH + timedelta(max(ends)))[1]

    def _whole(self, day: date) -> tuple[date, date]:
        """Return the first and the last day of the unit of time that a day lies in."""
        start: Array = np.array(day, f"datetime64[{UNITS[self.unit]}]")
        first, following = (np.array(end, "datetime64[D]") for end in (start, start + 1))
        return first.item(), (following - 1).item()

    def checked(self, shaping: Shaping) -> Shaping:
        """Return a shaping with the file's spelling of its categories, if the file can serve it."""
        first, last = shaping.first_day, shaping.last_day
        if self.days is None and (first or last or shaping.weekdays is not None):
            raise _lacking("dates", "incidents_date")
        if self.hours is None and shaping.hours:
            raise _lacking("time of day", "incidents_time")
        if self.categories is None and (shaping.categories is not None or shaping.category_weights):
            raise _lacking("categories", "incidents_category")
        is_cut = (first and self._whole(first)[0] != first) or (
            last and self._whole(last)[1] != last
        )
        if is_cut or (self.unit != DAY and shaping.weekdays is not None):
            raise InputError(
                f"Only the {self.unit} of each incident is known. Choose whole {self.unit}s, "
                "and no weekdays."
            )
        given = dict(shaping.category_weights)
        weights = dict(zip(self._spelt(given), given.values(), strict=True))
        only = None if shaping.categories is None else set(self._spelt(shaping.categories))
        is_all = only is None or len(only) == len(self.category_names)
        return replace(
            shaping,
            categories=None if is_all else tuple(sorted(only or ())),
            category_weights=tuple(sorted(pair for pair in weights.items() if pair[1] != 1)),
        )

    def _spelt(self, names: Iterable[str]) -> list[str]:
        known = {category_key(name): name for name in self.category_names}
        for name in names:
            if category_key(name) not in known:
                choices = listed(map(quoted, self.category_names), most=60)
                raise InputError(f"There is no category {quoted(name)}. Known: {choices}.")
        return [known[category_key(name)] for name in names]

    def on_days(self, shaping: Shaping) -> Bools:
        """Say which incidents lie in the period, and on one of the weekdays."""
        if not (shaping.first_day or shaping.last_day or shaping.weekdays is not None):
            return np.ones(len(self.points), bool)
        first, last = (
            (shaping.first_day or date.min) - EPOCH,
            (shaping.last_day or date.max) - EPOCH,
        )
        answers = []
        for days in self.readings(shaping.date_order):
            taken = (days >= first.days) & (days <= last.days)
            if shaping.weekdays is not None:
                taken &= np.isin(np.arange(7), shaping.weekdays)[(days + _EPOCH_WEEKDAY) % 7]
            answers.append(taken)
        if not np.array_equal(answers[0], answers[-1]):
            raise InputError(
                "The incidents' dates do not show whether the day or the month comes first: "
                f"03/04 may be 3 April or March 4. Say which: {' or '.join(DATE_ORDERS)}.",
                option="date_order",
                choices=DATE_ORDERS,
            )
        return answers[0]

    def in_hours(self, shaping: Shaping) -> Bools:
        """Say which incidents happened in the hours."""
        if self.hours is None or not shaping.hours:
            return np.ones(len(self.points), bool)
        taken: Bools = np.array([*shaping.counts_hour, False])[self.hours]
        return taken

    def category_factors(self, shaping: Shaping) -> Floats:
        """Return how many times each incident counts by its category."""
        if self.categories is None or (shaping.categories is None and not shaping.category_weights):
            return np.ones(len(self.points))
        weights = dict(shaping.category_weights)
        only = set(self.category_names if shaping.categories is None else shaping.categories)
        factors = [weights.get(name, 1) * (name in only) for name in self.category_names]
        return np.array(factors, float)[self.categories]


def category_key(name: str) -> str:
    """Return what the spellings of one category have in common."""
    return " ".join(unicodedata.normalize("NFKC", unguarded(name)).casefold().split())


def _lacking(what: str, option: str) -> InputError:
    return InputError(
        f"These incidents have no {what}. If their file has such a column, add it again and "
        "choose the column.",
        option=option,
    )
