"""How the incidents on a map are spread over time, the hours, the week and the categories."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from cutscope.engine.arrays import Array, Bools, Integers
from cutscope.engine.formats.dates import EPOCH, NO_DAY, UNITS, YEAR
from cutscope.engine.maps.incidents import Incidents

_MOST_BARS = 130


@dataclass(frozen=True, eq=False)
class Tallies:
    """Numbers of incidents. Each tally heeds all filters but its own, to show what that would give.

    Attributes
    ----------
    spans, by_span
        The first and last day of each year, month or day in turn, and the incidents in it.
    years
        Those in which anything happened on the map.
    category_order
        The categories from the most to the least common, whatever the filters.
    """

    spans: tuple[tuple[date, date], ...]
    by_span: Integers
    years: tuple[int, ...]
    by_hour: Integers
    by_category: Integers
    category_order: tuple[int, ...]


def tally(incidents: Incidents) -> Tallies:
    """Count the incidents on the map."""
    (ledger, on_map), shaping = incidents.books(), incidents.shaping
    on_days, in_hours = ledger.on_days(shaping), ledger.in_hours(shaping)
    of_kind = ledger.category_factors(shaping) > 0

    def counts(values: Array | None, rows: Bools, length: int) -> Integers:
        taken = np.empty(0, int) if values is None else values[rows & (values >= 0)]
        return np.bincount(taken, minlength=length).astype(np.int64)

    spans: tuple[tuple[date, date], ...] = ()
    by_span, years = np.zeros(0, np.int64), []
    readings = ledger.readings(shaping.date_order)
    if readings and (is_dated := on_map & (np.maximum(readings[0], readings[-1]) != NO_DAY)).any():
        # While the order of day and month is in doubt, only the year is certain.
        days = np.maximum(readings[0], readings[-1])
        first, last = int(days[is_dated].min()), int(days[is_dated].max())
        calendar = np.arange(first, last + 1).astype("datetime64[D]")
        offsets = np.where(is_dated, days, first) - first
        busy = calendar[counts(offsets, is_dated, len(calendar)) > 0]
        years = [start.year for start in np.unique(busy.astype("datetime64[Y]")).tolist()]
        by_day = counts(offsets, is_dated & in_hours & of_kind, len(calendar))
        if shaping.weekdays is not None and len(readings) == 1:
            by_day *= np.isin((np.arange(first, last + 1) + EPOCH.weekday()) % 7, shaping.weekdays)
        spans, by_span = _in_spans(calendar, by_day, ledger.unit if len(readings) == 1 else YEAR)
    kinds = len(ledger.category_names)
    order = np.argsort(-counts(ledger.categories, on_map, kinds), kind="stable")
    return Tallies(
        spans,
        by_span,
        tuple(years),
        counts(ledger.hours, on_map & on_days & of_kind, 24),
        counts(ledger.categories, on_map & on_days & in_hours, kinds),
        tuple(order.tolist()),
    )


def _in_spans(
    calendar: Array, by_day: Integers, finest: str
) -> tuple[tuple[tuple[date, date], ...], Integers]:
    """Add days up to the finest unit that gives few enough bars."""
    for unit in list(UNITS)[list(UNITS).index(finest) :: -1]:
        starts, places = np.unique(
            calendar.astype(f"datetime64[{UNITS[unit]}]"), return_inverse=True
        )
        if len(starts) <= _MOST_BARS:
            break
    firsts, lasts = starts.astype("datetime64[D]"), (starts + 1).astype("datetime64[D]") - 1
    spans = tuple(zip(firsts.tolist(), lasts.tolist(), strict=True))
    return spans, np.bincount(places, by_day).astype(np.int64)
