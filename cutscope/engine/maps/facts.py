"""Reading the date, the hour and the category of each incident."""

from dataclasses import dataclass, replace

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats import dates, fact_columns
from cutscope.engine.formats.cells import unguarded
from cutscope.engine.formats.content import find_name
from cutscope.engine.formats.date_layouts import month_named
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.table import Cells, Table
from cutscope.engine.formats.wording import counted, quoted
from cutscope.engine.maps.ledger import Ledger, category_key

NO_COLUMN = "none"
BLANK_CATEGORY = "(blank)"
MAX_CATEGORIES = 2000


@dataclass(frozen=True)
class FactColumns:
    """Where a table holds these facts. ``date`` is one column, or year, month and perhaps day.

    ``insisted`` names the options by which the user chose, so that a bad choice is an error.
    """

    date: tuple[str, ...]
    time: str | None
    category: str | None
    insisted: frozenset[str]

    @property
    def names(self) -> tuple[str, ...]:
        """All the columns to read."""
        return tuple(filter(None, (*self.date, self.time, self.category)))


def find_facts(
    table: Table, date: str | None, time: str | None, category: str | None, taken: set[str]
) -> FactColumns:
    """Complete the user's choice of columns. `NO_COLUMN` chooses none."""

    def named(wanted: str, option: str) -> str | None:
        if wanted.lower() == NO_COLUMN and not find_name(table.names, wanted):
            return None
        return table.column_named(wanted, option)

    given = {"incidents_date": date, "incidents_time": time, "incidents_category": category}
    chosen = {option: named(wanted, option) for option, wanted in given.items() if wanted}
    taken = taken | set(filter(None, chosen.values()))
    date = chosen["incidents_date"] if date else fact_columns.date_column(table, taken)
    parts = [date] if date else []
    sample = dates.read_dates(table.sample[date] if date else [])
    if date and sample.unit == dates.YEAR:
        parts += fact_columns.month_and_day_columns(table, date)
    taken |= set(parts)
    if time:
        time = chosen["incidents_time"]
    elif sample.hours is None or len(set(sample.hours.tolist()) - {-1}) <= 2:
        # One or two hours throughout are midnight in another time zone, in winter and summer.
        time = fact_columns.time_column(table, date, taken)
    if category:
        category = chosen["incidents_category"]
    else:
        category = fact_columns.category_column(table, taken | {time or ""})
    return FactColumns(tuple(parts), time, category, frozenset(chosen))


def with_facts(
    ledger: Ledger, table: Table, columns: FactColumns, cells: Cells, kept: Bools, report: list[str]
) -> Ledger:
    """Give a ledger the facts of the rows that it has ``kept``, and add to the report."""

    def note_gaps(name: str, what: str, is_unread: Bools, option: str) -> None:
        if is_unread.all() and option in columns.insisted:
            example = quoted(next(filter(str.strip, cells.columns[name]), ""))
            cause = f"The column {quoted(name)} holds no {what} that can be read, but {example}."
            raise InputError(f"{cause} Choose another.", option=option, choices=table.names)
        if len(rows := np.flatnonzero(is_unread & kept).tolist()):
            column = cells.columns[name]
            row = next((row for row in rows if column[row].strip()), rows[0])
            text = quoted(column[row]) if column[row].strip() else "a blank"
            report.append(
                f"There is no readable {what} in {counted(len(rows), 'row')} on or near the map, "
                f"such as {text} in row {cells.lines[row]:,}; a filter by {what} leaves those out."
            )

    hours = None
    if columns.date:
        found = _dates([cells.columns[name] for name in columns.date])
        other, hours = found.days_if_day_first, found.hours
        is_unread = found.days == dates.NO_DAY
        if other is not None:
            is_unread &= other == dates.NO_DAY
        if not is_unread.all():
            what = "Dates" if found.unit == dates.DAY else f"{found.unit.capitalize()}s"
            what += " and times" if hours is not None and not columns.time else ""
            report += [f"{what} are from {', '.join(map(quoted, columns.date))}.", *found.remarks]
            other = None if other is None else other[kept]
            ledger = replace(
                ledger, days=found.days[kept], unit=found.unit, days_if_day_first=other
            )
        note_gaps(columns.date[0], "date", is_unread, "incidents_date")
    if columns.time:
        hours = dates.read_hours(cells.columns[columns.time])
        report.append(f"Times are from {quoted(columns.time)}.")
        note_gaps(columns.time, "time", hours < 0, "incidents_time")
    elif "incidents_time" in columns.insisted:
        hours = None
    elif hours is not None:
        note_gaps(columns.date[0], "time", (hours < 0) & ~is_unread, "")
    if hours is not None and (hours >= 0).any():
        ledger = replace(ledger, hours=hours[kept])
    return _with_categories(ledger, table, columns, cells, kept, report)


def _dates(parts: list[list[str]]) -> dates.Dates:
    if len(parts) == 1:
        return dates.read_dates(parts[0])

    def numbers(cells: list[str]) -> Floats:
        codes, texts = dates.factorised(cells)
        values = [month_named(text.strip(" .")) or to_number(text) for text in texts[:999]]
        return np.append(np.nan_to_num(values, posinf=0, neginf=0), 0)[np.minimum(codes, 999)]

    years, months, *rest = map(numbers, parts)
    has_days = bool(rest) and rest[0].max(initial=0) > 7  # or else they may be weekdays
    days = dates.day_numbers(years, months, rest[0] if has_days else np.ones(len(years)))
    if (days == dates.NO_DAY).all():
        return dates.read_dates(parts[0])
    return dates.Dates(days, dates.DAY if has_days else dates.MONTH, None, None, ())


def _with_categories(
    ledger: Ledger, table: Table, columns: FactColumns, cells: Cells, kept: Bools, report: list[str]
) -> Ledger:
    """Spellings that differ in case or blanks are one category, named as it is first written."""
    if not columns.category:
        return ledger
    codes, texts = dates.factorised(cells.columns[columns.category])
    if len(texts) > MAX_CATEGORIES:
        cause = f"The column {quoted(columns.category)} has over {MAX_CATEGORIES:,} categories."
        if "incidents_category" in columns.insisted:
            option = "incidents_category"
            raise InputError(f"{cause} Choose another.", option=option, choices=table.names)
        report.append(f"{cause} It was not used.")
        return ledger
    tidy = [" ".join(unguarded(text).split()) or BLANK_CATEGORY for text in texts]
    keys, codes = list(map(category_key, tidy)), codes[kept]
    spellings = dict(zip(keys[::-1], tidy[::-1], strict=True))
    if not np.array([key == BLANK_CATEGORY for key in keys])[codes].any():
        spellings.pop(BLANK_CATEGORY, None)  # such as that of a line of units or totals
    places = {key: place for place, key in enumerate(sorted(spellings))}
    merged = np.array([places.get(key, 0) for key in keys], np.int32)
    report.append(f"Categories are from {quoted(columns.category)}.")
    names = tuple(spellings[key] for key in places)
    return replace(ledger, categories=merged[codes], category_names=names)
