"""Dates and times of day as people, spreadsheets and GIS programs write them.

A column has millions of different cells but few layouts, such as ``00/00/0000 0:00 PM``. Each
layout is parsed once, and tells where the digits of all its cells stand.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.formats.date_layouts import (
    CLOCK,
    DATE_PATTERNS,
    LONGEST_CELL,
    ZEROES,
    match_layout,
    month_named,
)
from cutscope.engine.formats.numbers import written_numbers

EPOCH = date(1970, 1, 1)
NO_DAY = int(np.iinfo(np.int32).min)
YEAR, MONTH, DAY = "year", "month", "day"
#: How exactly a date may be known, the coarsest first, with numpy's name for that unit.
UNITS = {YEAR: "Y", MONTH: "M", DAY: "D"}

_FIRST_YEAR, _LAST_YEAR = 1901, 2099  # 1899 and 1900 are what spreadsheets write for no date
_CENTURY_TURNS_AT = 69  # as in POSIX
_EXCEL_EPOCH = 25_569  # the serial of 1 January 1970
_NUMBER = re.compile(r"\s*0+(?:[.,]0+)?(?:e\+?0+)?\s*", re.IGNORECASE)


class Dates(NamedTuple):
    """A column of dates.

    Attributes
    ----------
    days, unit
        Days since 1970, or `NO_DAY`; the first of the year or month if ``unit`` is one of those.
    days_if_day_first
        The other reading, if the column does not tell whether day or month comes first.
    hours
        From 0 to 23, or -1; None if no cell has a time other than midnight.
    remarks
        Sentences on what was taken for granted.
    """

    days: Indices
    unit: str
    days_if_day_first: Indices | None
    hours: Array | None
    remarks: tuple[str, ...]


class _Group(NamedTuple):
    """The cells of one layout: their rows, and where they start among the column's digits."""

    layout: str
    rows: Integers
    starts: Integers
    digits: Array

    def number(self, match: re.Match[str], part: str) -> Integers:
        value = np.zeros(len(self.rows), np.int64)
        for place in range(*match.span(part)):
            value = 10 * value + self.digits[self.starts + place]
        return value

    def hours(self, match: re.Match[str]) -> Integers:
        hours = self.number(match, "hour")
        if half := match["half"]:
            is_late = half.lower() == "p"
            in_order = np.where(is_late & (hours < 24), hours, -1)  # as in 14:30 PM
            return np.where(hours <= 12, hours % 12 + 12 * is_late, in_order)
        return np.where(hours <= 24, hours % 24, -1)

    def values(self, cells: Sequence[str]) -> Floats:
        mark = "," if "," in self.layout else "."
        return written_numbers([cells[row] for row in self.rows.tolist()], mark)


def factorised(cells: Sequence[str] | Sequence[bytes]) -> tuple[Indices, Array]:
    """Return each cell's place among the distinct ones, and those."""
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    codes = np.fromiter(map(places.__getitem__, cells), np.int32, len(cells))
    return codes, np.fromiter(places, object, len(places))


def _groups(cells: Sequence[str]) -> Iterator[_Group]:
    if not cells:
        return
    text = "\0".join(cells)
    if text.count("\0") >= len(cells):
        text = "\0".join(cell.replace("\0", "") for cell in cells)
    codes, layouts = factorised(text.encode(errors="replace").translate(ZEROES).split(b"\0"))
    letters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    starts, digits = np.append(0, np.flatnonzero(letters == 0) + 1), letters - np.uint8(ord("0"))
    order, ends = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)).tolist()
    for layout, start, end in zip(layouts, [0, *ends], ends, strict=False):
        if len(layout) <= LONGEST_CELL and b"0" in layout:
            yield _Group(layout.decode(), order[start:end], starts[order[start:end]], digits)


def day_numbers(years: Array, months: Array, days: Array) -> Indices:
    """Return the days since 1970, with `NO_DAY` where there is no such date."""
    is_valid = (years >= _FIRST_YEAR) & (years <= _LAST_YEAR) & (months >= 1) & (months <= 12)
    calendar = np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="datetime64[M]")
    firsts = calendar.astype("datetime64[D]").astype(np.int64)
    month = np.where(is_valid, 12 * (years - _FIRST_YEAR) + months - 1, 0).astype(np.int64)
    numbers = firsts[month] + days - 1
    is_valid &= (days >= 1) & (numbers < firsts[month + 1])
    return np.where(is_valid, numbers, NO_DAY).astype(np.int32)


def read_dates(cells: Sequence[str]) -> Dates:
    """Read a column. Whether day or month comes first is decided from all of it."""
    month_first, day_first = np.full((2, len(cells)), NO_DAY, np.int32)
    hours, units = np.full(len(cells), -1, np.int8), np.zeros(len(cells), np.int8)
    remarks: dict[str, None] = {}
    for group in _groups(cells):
        rows = group.rows
        if _NUMBER.fullmatch(group.layout):
            days, hours[rows], unit, remark = _of_numbers(group.values(cells), group.layout)
            month_first[rows] = day_first[rows] = days
        elif match := match_layout(group.layout, DATE_PATTERNS):
            month_first[rows], day_first[rows], unit = _of_text(group, match)
            parts, remark = match.groupdict(), ""
            if parts.get("hour"):
                hours[rows] = group.hours(match)
            if (parts.get("zone") or "").strip():
                remark = "Times are taken as written, whatever their time zone."
        else:
            continue
        units[rows], remarks[remark] = list(UNITS).index(unit), None
    days, other, remark = _in_order(month_first, day_first)
    remarks[remark] = None
    is_dated = (month_first != NO_DAY) | (day_first != NO_DAY)
    hours[~is_dated] = -1
    # The usual exactness is the column's: a bare year among days is no date.
    usual = int(np.bincount(units[is_dated], minlength=1).argmax())
    unit = list(UNITS)[usual]
    for reading in (days,) if other is None else (days, other):
        reading[units < usual] = NO_DAY
        finer = (units > usual) & (reading != NO_DAY)
        rounded = reading[finer].astype("datetime64[D]").astype(f"datetime64[{UNITS[unit]}]")
        reading[finer] = rounded.astype("datetime64[D]").astype(np.int32)
    return Dates(days, unit, other, hours if (hours > 0).any() else None, (*filter(None, remarks),))


def _of_text(group: _Group, match: re.Match[str]) -> tuple[Indices, Indices, str]:
    """Return the days if the month comes first, those if the day does, and their unit."""
    parts, years = match.groupdict(), group.number(match, "year")
    if len(parts["year"]) == 2:
        years += np.where(years < _CENTURY_TURNS_AT, 2000, 1900)
    if "first" in parts:
        first, second = group.number(match, "first"), group.number(match, "second")
        return day_numbers(years, first, second), day_numbers(years, second, first), DAY
    ones = np.ones_like(years)
    months = ones * month_named(parts["name"]) if "name" in parts else group.number(match, "month")
    days = day_numbers(years, months, group.number(match, "day") if "day" in parts else ones)
    return days, days, DAY if "day" in parts else MONTH


def _of_numbers(values: Floats, layout: str) -> tuple[Indices, Array, str, str]:
    """Tell by their size what numbers mean. Return days, hours, their unit and a remark."""
    values = np.where(values < 1e15, values, 0)
    width, whole = len(str(int(np.median(values)))), values.astype(np.int64)
    no_hours, ones = np.full(len(values), -1), np.ones_like(whole)
    if width == 4:
        return day_numbers(whole, ones * (whole == values), ones), no_hours, YEAR, ""
    if width == 6:
        return day_numbers(whole // 100, whole % 100, ones), no_hours, MONTH, ""
    if width in (8, 12, 14):
        digits, clock = np.divmod(whole, 10 ** (width - 8))
        dated = day_numbers(digits // 10_000, digits // 100 % 100, digits % 100)
        if width != 12 or (dated != NO_DAY).mean() > 0.5:  # or else milliseconds before 2001
            hours = no_hours if width == 8 else clock // 10 ** (width - 10)
            return dated, np.where(hours < 24, hours, -1), DAY, ""
    if width == 5:
        seconds, remark = np.round((values - _EXCEL_EPOCH) * 86_400), ""
    elif width in (9, 10, 12, 13) and "e" not in layout.lower():  # 1.67E+12 has lost its day
        seconds = values / (1000 if width > 10 else 1)
        remark = "The dates are counted from 1970, so their days and hours are those of UTC."
    else:
        return np.full(len(values), NO_DAY, np.int32), no_hours, DAY, ""
    days = seconds // 86_400
    is_valid = days <= (date(_LAST_YEAR, 12, 31) - EPOCH).days
    return np.where(is_valid, days, NO_DAY).astype(np.int32), seconds // 3600 % 24, DAY, remark


def _in_order(month_first: Indices, day_first: Indices) -> tuple[Indices, Indices | None, str]:
    """Return the reading that the column bears out, or both, and a remark."""
    if np.array_equal(month_first, day_first):
        return month_first, None, ""
    for_month = np.count_nonzero((month_first != NO_DAY) & (day_first == NO_DAY))
    for_day = np.count_nonzero((day_first != NO_DAY) & (month_first == NO_DAY))
    if for_month > 20 * for_day:  # a few slips of the pen do not make a column doubtful
        return month_first, None, "The month comes before the day."
    if for_day > 20 * for_month:
        return day_first, None, "The day comes before the month."
    if for_day:
        return month_first, day_first, "Some dates have the day first, and others the month."
    return month_first, day_first, "The dates do not show whether day or month comes first."


def read_hours(cells: Sequence[str]) -> Array:
    """Read a column of times as hours from 0 to 23, with -1 where there is none."""
    hours, numbers = np.full(len(cells), -1, np.int8), np.full(len(cells), np.nan)
    widest = 0
    for group in _groups(cells):
        if _NUMBER.fullmatch(group.layout):
            numbers[group.rows] = group.values(cells)
            widest = max(widest, len(re.split("[.,]", group.layout.strip())[0]))
        elif (match := match_layout(group.layout, (CLOCK, *DATE_PATTERNS))) and (
            match.groupdict().get("hour")
        ):
            hours[group.rows] = group.hours(match)
    if len(known := numbers[is_number := np.isfinite(numbers)]):
        # 5 is five o'clock among hours, but five past midnight among times such as 1605.
        usual_top = np.quantile(known, 0.9)
        if known.max() <= 1 and (known % 1).any():  # a spreadsheet's fraction of a day
            known = np.round(known * 86_400) / 3600
        elif widest >= 9 or (widest == 5 and (known % 1).any()):  # whole timestamps
            known = _of_numbers(known, "")[1]
        elif widest >= 5 and (usual_top > 2400 or known.max() <= 2400):
            known = known / 10_000
        elif widest >= 3 and (usual_top > 24 or known.max() <= 24):
            known = known / 100
        hours[is_number] = np.where((known >= 0) & (known <= 24), np.floor(known) % 24, -1)
    return hours
