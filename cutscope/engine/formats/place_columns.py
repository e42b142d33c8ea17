"""Finding the columns of a table that hold coordinates, by name and by content."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.formats.numbers import is_number, to_numbers
from cutscope.engine.formats.table import Cells, Table, name_words

# The words for x and for y, the surest first.
_AXIS_WORDS = (
    (
        "longitude lon long lng longitud longitudine lengtegraad langengrad laengengrad",
        "latitude lat latitud latitudine breedtegraad breitengrad",
    ),
    (
        "easting east este leste ita ost rechtswert",
        "northing north norte pohj pohjoinen nord hochwert",
    ),
    ("x xcoord coordx xcoordinate posx", "y ycoord coordy ycoordinate posy"),
    ("e", "n"),
)
_POINT_WORDS = {"wkt", "geometry", "geom", "point", "location", "coordinates"}
_LABEL_WORDS = {"id", "fid", "objectid", "zip", "code", "postcode", "year", "date", "time"}

_NUMBER = r"([-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"
_DEGREES = r"([-+]?\d{1,3}\.\d+)°?"
_WKT = re.compile(
    rf"\s*(?:srid=(\d+);)?\s*(?:multi)?point\s*z?m?[\s(]+{_NUMBER}\s+{_NUMBER}[^,]*$", re.IGNORECASE
)
# Open data portals put the pair after the address, on a line of its own.
_PAIR = re.compile(rf"(?:^|[(\[\n])\s*{_DEGREES}(?:\s*[,;]\s*|\s+){_DEGREES}\s*[)\]]?\s*$")
_SEXAGESIMAL = re.compile(
    r"""([NSEW-]?)\s*([\d.]+)\s*[°º]?\s*(?:([\d.]+)\s*['′’]\s*)?(?:([\d.]+)\s*["″”]\s*)?([NSEW]?)"""
)
_CELLS_TO_JUDGE_BY = 50
# The patterns backtrack, so they are kept away from long text.
_LONGEST_POINT = 150
_LONGEST_ANGLE = 30


@dataclass(frozen=True)
class Place:
    """Where a table may hold its coordinates: two columns, x and y, or one column of points.

    ``ordered`` is False if nothing but the map can tell which number is x and which is y.
    """

    columns: tuple[str, ...]
    ordered: bool = True
    crs: str | None = None

    def points(self, table: Table, cells: Cells) -> Floats:
        """Read a point from each row, NaN where there is none."""
        if len(self.columns) == 2:
            return np.column_stack([_coordinates(table, cells, name) for name in self.columns])
        matches = map(_match_wkt if self.ordered else _match_pair, cells.columns[self.columns[0]])
        texts = [text for match in matches for text in (match.groups()[-2:] if match else ("", ""))]
        return to_numbers(texts).reshape(-1, 2)


def is_heading(cell: str) -> bool:
    """Say whether a cell could be the name of a coordinate column."""
    words = name_words(cell)
    known = _POINT_WORDS.union(*(axis.split() for axes in _AXIS_WORDS[:-1] for axis in axes))
    return len(words) <= 4 and not known.isdisjoint(words)


def named_places(table: Table) -> list[Place]:
    """List the columns that are named as coordinates or hold points, the likeliest first."""
    pairs = [pair for axes in _AXIS_WORDS for pair in _pairs_named(table.names, *axes)]
    filled = [pair for pair in pairs if all(_holds_coordinates(table, name) for name in pair)]
    # A table may begin with thousands of rows that lack coordinates.
    blank = [pair for pair in pairs if not any(table.sample[name] for name in pair)]
    points = [place for name in table.names if (place := point_column(table, name))]
    return [*map(Place, filled), *points, *map(Place, blank)] or [*map(Place, pairs)]


def point_column(table: Table, name: str) -> Place | None:
    """Describe a column if it holds WKT points or pairs of degrees."""
    cells = table.sample[name]
    may_be_wkt = "point" in "".join(cells).lower()  # far quicker than the pattern
    if may_be_wkt and (match := next(filter(None, map(_match_wkt, cells)), None)):
        return Place((name,), crs=f"EPSG:{match[1]}" if match[1] else None)
    holds_pairs = any(map(_match_pair, cells[:_CELLS_TO_JUDGE_BY]))
    return Place((name,), ordered=False) if holds_pairs else None


def places_by_content(table: Table, longitude: float, latitude: float) -> list[Place]:
    """List the pairs of columns whose numbers are degrees near a place."""

    def near(degrees: float) -> list[str]:
        return [
            name
            for name in numeric_columns(table)
            if (
                (abs((values := table.sample_numbers(name)) - degrees) < 1) & (values % 1 > 0)
            ).any()
        ]

    return [Place(pair) for pair in product(near(longitude), near(latitude)) if pair[0] != pair[1]]


def numeric_columns(table: Table) -> tuple[str, ...]:
    """List the columns that mostly hold numbers."""
    return tuple(
        name
        for name, cells in table.sample.items()
        if any(map(is_number, cells[:: max(1, len(cells) // _CELLS_TO_JUDGE_BY)]))
        and np.isfinite(table.sample_numbers(name)).mean() > 0.5
    )


def weight_columns(table: Table, coordinates: Sequence[str]) -> tuple[str, ...]:
    """List the columns that could be a count or a severity."""
    places = {*coordinates, *(name for place in named_places(table) for name in place.columns)}
    return tuple(
        name
        for name in numeric_columns(table)
        if name not in places
        and _LABEL_WORDS.isdisjoint(name_words(name))
        and (table.sample_numbers(name) >= 0).all()
    )


def _match_wkt(cell: str) -> re.Match[str] | None:
    return _WKT.match(cell.strip()[:_LONGEST_POINT])


def _match_pair(cell: str) -> re.Match[str] | None:
    return _PAIR.search(cell.strip()[-_LONGEST_POINT:])


def _pairs_named(names: Sequence[str], x_words: str, y_words: str) -> list[tuple[str, ...]]:
    """Pair the columns whose names differ in the word for the axis alone, or are the only two."""

    def rests(axis_words: list[str]) -> dict[str, list[str]]:
        return {
            name: [word for word in words if word not in axis_words]
            for name in names
            if not set(words := name_words(name)).isdisjoint(axis_words)
        }

    xs, ys = rests(x_words.split()), rests(y_words.split())
    only_two = len(xs) == len(ys) == 1 and len(x_words) > 1
    pairs = [(x, y) for x, y in product(xs, ys) if x != y and (only_two or xs[x] == ys[y])]
    return sorted(pairs, key=lambda pair: len(xs[pair[0]]))


def _holds_coordinates(table: Table, name: str) -> bool:
    angles = map(_angle, table.sample[name][:_CELLS_TO_JUDGE_BY])
    return bool(np.isfinite(table.sample_numbers(name)).any()) or any(map(math.isfinite, angles))


def _coordinates(table: Table, cells: Cells, name: str) -> Floats:
    values, column = table.numbers(cells, name), cells.columns[name]
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if column[row]:
            values[row] = _angle(column[row])
    return values


def _angle(text: str) -> float:
    """Read degrees written as 60°10'12" N or 73.99 W; NaN for anything else."""
    text = text.strip().upper().replace(",", ".")
    match = _SEXAGESIMAL.fullmatch(text) if len(text) <= _LONGEST_ANGLE else None
    if match is None:
        return math.nan
    degrees, minutes, seconds = to_numbers([part or 0 for part in match.group(2, 3, 4)])
    sign = -1 if {match[1], match[5]} & {"S", "W", "-"} else 1
    return float(sign * (degrees + minutes / 60 + seconds / 3600))
