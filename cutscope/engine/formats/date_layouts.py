"""The layouts in which dates and times are written: a cell with each of its digits as 0."""

import re
from functools import lru_cache

from cutscope.engine.formats.encoding import unaccented

LONGEST_CELL = 60
ZEROES = bytes.maketrans(b"123456789", b"0" * 9)
# In English, German, French, Spanish, Portuguese, Italian and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)

_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_GAP = r"(?:\ de\ |[-/.,\ ]{0,3})"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>0000|00)"
CLOCK = r"""(?P<hour>00?)
    (?:[:.h]00(?:[:.]00(?:[.,:]0+)?)?|h|0000|00|(?=\s*[ap]\.?\s?m))
    \s*(?:(?P<half>[ap])\.?\s?m\.?|uhr|hrs)?
    \s*(?P<zone>(?:z|[a-z]{3,4})?\s*(?:[-+]00?(?::?00)?)?(?:\s*[(\[].*)?)"""
_THEN_CLOCK = rf"(?:(?:t|[,:_\s]+(?:at\s|klo\s|-\s)?){CLOCK}|z|[-+]00:00)?"
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,?\s+)??"
_DATES = (
    r"(?P<year>0000)[-/.\ 年]\ ?(?P<month>00?)[-/.\ 月]\ ?(?P<day>00?)[.日]?",
    rf"(?P<first>00?)[-/.\ ]\ ?(?P<second>00?)[-/.\ ]\ ?{_YEAR}\.?",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/.,\ ]{{1,3}}{_YEAR}",
    rf"(?P<year>0000){_GAP}{_NAME}{_GAP}{_DAY}",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)(?=[t\ ])",
)
_MONTHS = (
    r"(?P<year>0000)[-/](?P<month>00?)",
    r"(?P<month>00?)[-/](?P<year>0000)",
    rf"{_NAME}{_GAP}(?P<year>0000)",
)
DATE_PATTERNS = (*(_WEEKDAY + pattern + _THEN_CLOCK for pattern in _DATES), *_MONTHS)


@lru_cache(maxsize=4096)
def match_layout(layout: str, patterns: tuple[str, ...]) -> re.Match[str] | None:
    """Return the match of the first pattern that fits, whose groups tell where the parts stand."""
    spaced = re.sub(r"\s", " ", layout)
    for pattern in patterns:
        match = re.fullmatch(rf"[\ ']*(?:{pattern})\ *", spaced, re.IGNORECASE | re.VERBOSE)
        if match and ("name" not in match.groupdict() or month_named(match["name"])):
            return match
    return None


def month_named(word: str) -> int:
    """Return the number of the one month whose name begins so, or else 0."""
    start = unaccented(word.lower())
    months = [
        month
        for month, names in enumerate(_MONTH_NAMES, start=1)
        if any(name.startswith(start) for name in names.split())
    ]
    return months[0] if len(months) == 1 and len(start) >= 3 else 0


def is_written_date(cell: str) -> bool:
    """Judge by its layout whether a cell is a date, and no plain number."""
    return _has_layout(cell, DATE_PATTERNS)


def is_written_time(cell: str) -> bool:
    """Judge by its layout whether a cell is a time of day, and no plain number."""
    return (":" in cell or "m" in cell.lower()) and _has_layout(cell, (CLOCK,))


def _has_layout(cell: str, patterns: tuple[str, ...]) -> bool:
    if len(cell) > LONGEST_CELL:
        return False
    layout = cell.encode(errors="replace").translate(ZEROES).decode()
    return "0" in layout and match_layout(layout, patterns) is not None
