"""Finding the columns that say when an incident happened and of what kind it is."""

from collections.abc import Callable, Collection

import numpy as np

from cutscope.engine.formats import dates, numbers
from cutscope.engine.formats.date_layouts import is_written_date, is_written_time
from cutscope.engine.formats.table import Table, name_words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_DATE = _words("date datetime timestamp dt datum data fecha dato pvm paiva paivamaara when")
_TIME = _words("time hour hours hr tm hora horario heure ora uhrzeit zeit stunde tijd aika klo")
_YEAR = _words("year yr yyyy ano anno annee jahr ujahr jaar vuosi vv")
_MONTH = _words("month mm mes mese mois monat umonat maand kuukausi kk")
_DAY = _words("day dd dia giorno jour tag dag pv")
_HAPPENED = _words("occurred occurrence occur occ incident crash accident offense offence start")
_AFTERWARDS = _words(
    "update updated modified edit edited report reported rptd rpt created closed cleared end to "
    "birth dob arrival arrived entered load export"
)
_NO_CLOCK = _words("response duration travel elapsed wait zone spent worked total minutes seconds")
_NO_YEAR = _words("id fid objectid zip post postcode postal plz code beat district no number built")
# The surest first.
_CATEGORY = (
    _words("category categoria categorie kategorie offense offence ofns crime crm delito nature"),
    _words("type typ tipo kind cat class classification laji tyyppi art soort natureza"),
    _words("description desc cause factor reason problem group priority severity"),
)
_NO_CATEGORY = _words("id code cd no number location loc premise premises vehicle street geometry")
_PLACES = _words("street address name city borough district beat ward county state area zip block")
_CELLS_TO_JUDGE_BY = 30
_FEW_CATEGORIES = 30


def date_column(table: Table, taken: Collection[str]) -> str | None:
    """Return the column that most likely holds the date, or at least the month or the year."""

    def rank(name: str) -> tuple[int, ...] | None:
        words, cells = set(name_words(name)), _some(table, name)
        is_named = bool(words & _DATE) or any(map(_is_compound_date, words))
        is_written = _mostly(cells, is_written_date)
        if not cells:  # a table may begin with thousands of rows that lack a date
            return (len(dates.UNITS) + 1,) if is_named else None
        may_be_number = is_named or words & (_TIME | _YEAR | _MONTH | _HAPPENED)
        if not (is_written or may_be_number or _look_like_years(cells, words)):
            return None
        found = dates.read_dates(cells)
        if 2 * np.count_nonzero(found.days == dates.NO_DAY) > len(cells):
            return None
        if not is_written and not is_named:
            is_clock = found.unit != dates.DAY and words & _TIME
            is_id = words & _NO_YEAR or (found.unit == dates.DAY and words & {"num", "nr", "key"})
            if (
                is_clock
                or is_id
                or (found.unit == dates.DAY and not words & (_TIME | {"occurred"}))
            ):
                return None
        coarseness = list(dates.UNITS)[::-1].index(found.unit)
        is_unnamed = not (is_named or words & (_YEAR | _MONTH | _TIME))
        return coarseness, bool(words & _AFTERWARDS), not words & _HAPPENED, is_unnamed

    return _best(table, taken, rank)


def month_and_day_columns(table: Table, year: str) -> list[str]:
    """List the columns of the month and of the day, as far as they go with this one of years."""
    rest, found = set(name_words(year)) - _YEAR, []
    for part in (_MONTH, _DAY):
        for name in table.names:
            words = set(name_words(name))
            if name != year and words & part and words - part == rest and table.sample[name]:
                found.append(name)
                break
        else:
            break
    return found


def time_column(table: Table, date: str | None, taken: Collection[str]) -> str | None:
    """Return the column that most likely holds the time of day."""
    date_words = set(name_words(date or "")) - _DATE - _YEAR

    def rank(name: str) -> tuple[int, ...] | None:
        words, cells = set(name_words(name)), _some(table, name)
        is_named = bool(words & _TIME) or any(word.endswith(("time", "stunde")) for word in words)
        if not cells or words & _NO_CLOCK:
            return None
        if not (is_named or _mostly(cells, is_written_time)):
            return None
        if 2 * np.count_nonzero(dates.read_hours(cells) < 0) > len(cells):
            return None
        return words - _TIME != date_words, bool(words & _AFTERWARDS), not is_named

    return _best(table, taken, rank)


def category_column(table: Table, taken: Collection[str]) -> str | None:
    """Return the column that most likely holds the kind of incident."""

    def rank(name: str) -> tuple[int, ...] | None:
        words, cells = set(name_words(name)), table.sample[name]
        if not cells:
            return None
        tier = next((tier for tier, known in enumerate(_CATEGORY) if words & known), len(_CATEGORY))
        distinct, some = len(set(cells)), _some(table, name)
        is_numeric = _mostly(some, numbers.is_number)
        if tier == len(_CATEGORY):
            is_few = 1 < distinct <= min(_FEW_CATEGORIES, len(cells) // 2)
            if is_numeric or not is_few or words & (_PLACES | _DAY | _MONTH | _TIME | {"weekday"}):
                return None
        elif distinct > max(_FEW_CATEGORIES, len(cells) // 3) or (is_numeric and tier > 1):
            return None
        if _mostly(some, is_written_date) or _mostly(some, is_written_time):
            return None
        is_plain = tier < len(_CATEGORY) and distinct > 1
        return not is_plain, is_numeric, bool(words & _NO_CATEGORY), tier

    return _best(table, taken, rank)


def _best(
    table: Table, taken: Collection[str], rank: Callable[[str], tuple[int, ...] | None]
) -> str | None:
    ranks = {name: found for name in table.names if name not in taken and (found := rank(name))}
    return min(ranks, key=ranks.__getitem__, default=None)


def _some(table: Table, name: str) -> list[str]:
    cells = table.sample[name]
    return cells[:: max(1, len(cells) // _CELLS_TO_JUDGE_BY)]


def _mostly(cells: list[str], holds: Callable[[str], bool]) -> bool:
    return 2 * sum(map(holds, cells)) >= len(cells) > 0


def _is_compound_date(word: str) -> bool:
    return word.startswith("date") or word.endswith(("date", "datum"))


def _look_like_years(cells: list[str], words: set[str]) -> bool:
    return not words & _NO_YEAR and all(1970 <= numbers.to_number(cell) <= 2050 for cell in cells)
