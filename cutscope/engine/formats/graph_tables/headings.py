"""What the names of columns say, and which row holds them."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from statistics import mode
from typing import NamedTuple

from cutscope.engine.formats.numbers import MISSING, is_number
from cutscope.engine.formats.table import Row, Sheet, filled_width, name_words

# The words for an edge's two ends, the surest first.
_SURE_ENDS = (
    *(("source", "target"), ("source", "destination"), ("from", "to"), ("src", "dst")),
    *(("src", "dest"), ("src", "tgt"), ("origin", "destination"), ("origin", "dest")),
    *(("quelle", "ziel"), ("von", "nach"), ("origen", "destino"), ("origem", "destino")),
)
_LIKELY_ENDS = (("start", "end"), ("tail", "head"), ("parent", "child"), ("u", "v"), ("i", "j"))
_NUMBERED_ENDS = (("1", "2"), ("a", "b"), ("0", "1"))
_NODE_WORDS = {"id", "node", "nodeid", "vertex", "key", "code", "osmid", "index", "no"}
_LABEL_WORDS = ("label", "name", "title")
_AMOUNT_WORDS = {"weight", "value", "cost", "count", "length", "distance", "capacity"}
_AMOUNT_WORDS |= {"population", "size", "total", "amount", "time", "date", "year"}
_DIRECTION_NAMES = ("type", "direction", "directed")
_COMMENT = re.compile(r"\s*(?:[#%]|//)(?:\s|$)")
_MISSING = MISSING | {"inf", "-inf", "infinity"}

Ends = tuple[str, str]


class Top(NamedTuple):
    """A table begins after ``titles`` rows. ``has_header`` is None if nothing shows it."""

    titles: int
    has_header: bool | None


def named_ends(names: Sequence[str], *, surely: bool = False) -> Ends | None:
    """Return the two columns that are named as the ends of an edge."""
    words = {name: name_words(name) for name in names}

    def rests(end: str) -> dict[tuple[str, ...], str]:
        return {
            tuple(word for word in words[name] if word != end): name
            for name in reversed(names)
            if end in words[name]
        }

    for pair in _SURE_ENDS if surely else (*_SURE_ENDS, *_LIKELY_ENDS, *_NUMBERED_ENDS):
        firsts, seconds = map(rests, pair)
        for rest in sorted(firsts.keys() & seconds.keys(), key=lambda rest: (len(rest), rest)):
            # Start time and end time are no nodes, and a and b alone may well be two.
            names_nodes = _NODE_WORDS.union(_LABEL_WORDS).issuperset(rest)
            if names_nodes and (rest or pair not in _NUMBERED_ENDS):
                return firsts[rest], seconds[rest]
    return None


def is_of_an_end(name: str) -> bool:
    """Say whether a column, like source_lat, describes one end of an edge."""
    ends = {word for pair in (*_SURE_ENDS, *_LIKELY_ENDS, *_NUMBERED_ENDS) for word in pair}
    return not ends.isdisjoint(name_words(name))


def is_amount(name: str) -> bool:
    """Say whether a column is named as a quantity or a time, and so holds no nodes."""
    return not _AMOUNT_WORDS.isdisjoint(name_words(name))


def id_column(names: Sequence[str]) -> str | None:
    """Return the column that is named as the nodes' id."""
    fitting = [name for name in names if _NODE_WORDS.issuperset(name_words(name) or ["?"])]
    return min(fitting, key=lambda name: name_words(name) != ["id"], default=None)


def label_column(names: Iterable[str]) -> str | None:
    """Return the column that is named as the nodes' label."""
    return _first_named(names, _LABEL_WORDS)


def direction_column(names: Iterable[str]) -> str | None:
    """Return the column whose name suggests that it says which edges are directed."""
    return _first_named(names, _DIRECTION_NAMES)


def is_missing(cell: str) -> bool:
    """Say whether a cell is what programs write in place of a number."""
    return cell.strip().lower() in _MISSING


def title_count(rows: Sequence[Row]) -> int:
    """Count the comments and the lone texts above the first row that is neither."""
    for index, row in enumerate(rows):
        filled = [cell for cell in row if cell.strip()]
        is_lone_text = len(filled) == 1 and row[0].strip() and not is_number(row[0])
        if not (is_lone_text or _COMMENT.match(row[0])):
            return index
    return 0


def find_top(sheet: Sheet) -> Top:
    """Find where a table of edges or nodes begins, and whether it begins with a header."""
    rows = sheet.first_rows
    for index, row in enumerate(rows):
        ends = named_ends(row, surely=True)
        # In a flow network, source and target are nodes.
        if ends and not any(set(ends) & set(above[:2]) for above in rows[:index]):
            return Top(index, True)
    start = title_count(rows)
    usual = mode(map(filled_width, rows[start:]))
    full = next(index for index in range(start, len(rows)) if filled_width(rows[index]) >= usual)
    candidate, *body = rows[full:]
    is_apart = {*candidate[:2]}.isdisjoint(cell for row in body for cell in row[:2])
    is_named = is_apart or any(map(_is_known_heading, candidate))
    if is_named and _heads_numbers(candidate, body, from_column=2):
        return Top(full, True)
    return Top(start, _is_header(sheet, start))


def _is_header(sheet: Sheet, start: int) -> bool | None:
    first, *body = sheet.first_rows[start:]
    cells = [cell.strip() for cell in first if cell.strip()]
    known = [cell for cell in cells if _is_known_heading(cell)]
    if len(known) > 1 or (known and len(cells) == 1):
        return True
    if _heads_numbers(first, body, from_column=1) and known:
        return True
    own = {cell.strip() for cell in first[:2]} - {""}
    later = (cell.strip() for _, row in islice(sheet.rows(), start + 1, None) for cell in row[:2])
    if not _heads_numbers(first, body, 0, every=True) and not own.isdisjoint(later):
        return False
    if known or named_ends(first) or _heads_numbers(first, body, from_column=0):
        return True
    if any(map(is_number, cells)):
        return (
            None
            if cells[:2] == ["0", "1"] and not is_number(body[0][0] if body else "0")
            else False
        )
    # Two names that never come again are odd only where other names do.
    names = [cell.strip() for row in body for cell in row[:2]]
    return None if len(set(names)) < len(names) else False


def _is_known_heading(cell: str) -> bool:
    words = name_words(cell)
    known = _AMOUNT_WORDS.union(_NODE_WORDS, _LABEL_WORDS, _DIRECTION_NAMES)
    return bool(words) and known.issuperset(words)


def _heads_numbers(row: Row, body: Sequence[Row], from_column: int, *, every: bool = False) -> bool:
    """Say whether some cell of a row, or every one, is a word above nothing but numbers."""

    def heads(column: int) -> bool:
        below = [other[column] for other in body if column < len(other)]
        given = [cell for cell in below if not is_missing(cell)]
        is_word = not (is_missing(row[column]) or is_number(row[column]))
        return is_word and bool(given) and all(map(is_number, given))

    return (all if every else any)(map(heads, range(from_column, filled_width(row))))


def _first_named(names: Iterable[str], wanted: Sequence[str]) -> str | None:
    plain = {name.lower(): name for name in reversed(list(names))}
    return next((plain[word] for word in wanted if word in plain), None)
