from datetime import date, datetime, timedelta

import numpy as np
import pytest

from cutscope.engine.formats import dates
from cutscope.engine.formats.table import table_of_columns
from cutscope.engine.maps.facts import find_facts


def written(days):
    return [None if day == dates.NO_DAY else dates.EPOCH + timedelta(int(day)) for day in days]


@pytest.mark.parametrize(
    ("cell", "hour"),
    [
        ("2024-03-31", None),
        ("2024-03-31 00:00:00", None),
        ("2024/3/31 14:05", 14),
        ("2024-03-31T14:05:00.123Z", 14),
        ("2024-03-31T23:05:00-05:00", 23),
        ("2024/03/31 14:05:00+00", 14),
        ("2024-03-31 14:05:00 UTC", 14),
        ("03/31/2024 02:05:00 PM", 14),
        ("3/31/24 12:05\u202fp.m.", 12),
        (" 31.3.2024 klo 14.05 ", 14),
        ("31/03/2024, 14h05", 14),
        ("31-MAR-24", None),
        ("31MAR2024:14:05:00", 14),
        ("Sunday, March 31st, 2024 at 2 PM", 14),
        ("Sun, 31 Mar 2024 14:05:00 GMT", 14),
        ("31. März 2024", None),
        ("31 de março de 2024", None),
        ("2024 Mar 31 02:05:00 PM", 14),
        ("20240331", None),
        ("20240331T140500", 14),
        ("202403311405", 14),
        ("45382", None),
        ("45382,587", 14),
        ("45382.583333333", 14),
        ("1711893900", 14),
        ("1711893900000.0", 14),
    ],
)
def test_forms_of_one_day(cell, hour):
    found = dates.read_dates(["", cell, "unknown é\0", cell])
    assert written(found.days) == [None, date(2024, 3, 31)] * 2
    assert (found.unit, found.days_if_day_first) == ("day", None)
    assert (found.hours is None) if hour is None else found.hours.tolist() == [-1, hour] * 2


@pytest.mark.parametrize(
    "layout", ["%Y-%m-%d %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y %H:%M", "%B %d, %Y %I %p"]
)
def test_random_moments_come_back(layout):
    seconds = np.random.default_rng(0).integers(0, 2 * 10**9, 500).tolist()
    moments = [datetime(1970, 1, 1) + timedelta(seconds=count) for count in seconds]
    found = dates.read_dates([moment.strftime(layout) for moment in moments])
    assert written(found.days) == [moment.date() for moment in moments]
    assert found.hours.tolist() == [moment.hour for moment in moments]


def test_impossible_dates_are_none():
    cells = ["2023-02-29", "2024-13-01", "1899-12-30", "31 Foo 2024", "0", "1.71189E+12", "9" * 50]
    assert written(dates.read_dates(cells).days) == [None] * len(cells)


def test_the_order_is_decided_by_the_whole_column():
    doubtful = ["03/04/2024"] * 3000
    assert written(dates.read_dates([*doubtful, "13/04/2024"]).days)[0] == date(2024, 4, 3)
    assert written(dates.read_dates([*doubtful, "4/13/2024"]).days)[0] == date(2024, 3, 4)
    for rest in ([], ["13/04/2024", "04/13/2024"]):
        found = dates.read_dates(doubtful + rest)
        readings = written([found.days[0], found.days_if_day_first[0]])
        assert readings == [date(2024, 3, 4), date(2024, 4, 3)]


@pytest.mark.parametrize(
    ("cells", "unit", "days"),
    [
        (["2024", "2024.0", "2024-03-31"], "year", [date(2024, 1, 1)] * 3),
        (["2024-03", "Mar 2024", "202403", "2024"], "month", [date(2024, 3, 1)] * 3 + [None]),
    ],
)
def test_years_and_months(cells, unit, days):
    found = dates.read_dates(cells)
    assert (found.unit, written(found.days)) == (unit, days)


@pytest.mark.parametrize(
    "cells",
    [
        ["0:05", "14:05:09"],
        ["12:05 AM", "2 pm"],
        ["0005", "1405"],
        ["5", "1405"],
        ["500", "140509"],
        ["0", "14"],
        ["0.003", "0.583333333"],
        ["45382.003", "45382.587"],
        ["1899-12-30 00:05:00", "1899-12-30 14:05:00"],
    ],
)
def test_forms_of_times(cells):
    assert dates.read_hours([*cells, "", "25:00"]).tolist() == [0, 14, -1, -1]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            {"Updated On": "2025-01-20", "DATE OCC": "3/31/24", "TIME OCC": "1405", "Crime": "a"},
            ("DATE OCC", "TIME OCC", "Crime"),
        ),
        (
            {"Year": "2024", "x1": "2024-03-31 14:05", "Location Type": "a", "Primary Type": "b"},
            ("x1", "Primary Type"),
        ),
        (
            {"TYPE": "a", "YEAR": "2024", "MONTH": "3", "DAY": "31", "HOUR": "14"},
            ("YEAR", "MONTH", "DAY", "HOUR", "TYPE"),
        ),
        ({"Crime ID": "45382", "Month": "2024-03", "Crime type": "a"}, ("Month", "Crime type")),
        ({"incident": "20240331", "postcode": "2000", "response time": "12"}, ()),
        ({"OBJECTID": "45382", "callDate": "1711893900000"}, ("callDate",)),
    ],
)
def test_columns_are_found_by_name_and_content(row, expected):
    table = table_of_columns({name: [cell] for name, cell in row.items()}, 1)
    assert find_facts(table, None, None, None, set()).names == expected
