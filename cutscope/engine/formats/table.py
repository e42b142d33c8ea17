"""Tables, whatever file they come from: the header, a sample, and whole columns on demand."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, starmap
from operator import itemgetter
from typing import Any, NamedTuple

from cutscope.engine.arrays import Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats import numbers
from cutscope.engine.formats.content import choose_column
from cutscope.engine.formats.wording import counted, quoted

MAX_COLUMNS = 16_384  # as many as a worksheet has
SAMPLE_ROWS = 2000
HEADER_SEARCH_ROWS = 50
BATCH_ROWS = 128  # larger batches outlive the garbage collector's first pass, and keep it busy

_COORDINATE = re.compile(r"(?<![\d.])\d+\.\d{3,}(?![\d.])|^\s*point\s*\(\s*-?\d", re.IGNORECASE)

Row = Sequence[str]
# Starts a pass over the rows that are not blank, each with its line number.
Rows = Callable[[], Iterator[tuple[int, Row]]]
# Says whether a cell is a column name that the caller hopes for.
IsHeading = Callable[[str], bool]


class Cells(NamedTuple):
    """Some columns of a table, and the line of each row."""

    lines: list[int]
    columns: dict[str, list[str]]


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of text under distinct names. Only the columns asked for are held in memory.

    Attributes
    ----------
    usual_mark
        The decimal mark to assume when no number in the table shows it.
    has_lines
        False if rows are numbered as features, not by their line in the file.
    column
        Gives a whole column, if that is quicker than a pass over the rows.
    """

    names: tuple[str, ...]
    rows: Rows
    usual_mark: str | None = None
    has_lines: bool = True
    column: Callable[[str], list[str]] | None = None

    @cached_property
    def sample(self) -> dict[str, list[str]]:
        """The cells of the first rows that are not blank, by column."""
        columns = self.read(self.names, SAMPLE_ROWS).columns
        return {name: [cell for cell in cells if cell.strip()] for name, cells in columns.items()}

    def read(self, names: Sequence[str], limit: int | None = None) -> Cells:
        """Return whole columns. A short row is blank at its end; a long one is refused."""
        if self.column and names and limit is None:
            columns = {name: self.column(name) for name in names}
            return Cells(list(range(1, len(columns[names[0]]) + 1)), columns)
        cells = Cells([], {name: [] for name in names})
        index = {name: place for place, name in enumerate(self.names)}
        wanted = [(itemgetter(index[name]), column) for name, column in cells.columns.items()]
        numbered = islice(self.rows(), limit)
        while batch := list(islice(numbered, BATCH_ROWS)):
            cells.lines.extend(map(itemgetter(0), batch))
            rows = list(map(itemgetter(1), batch))
            if set(map(len, rows)) != {len(self.names)}:
                rows = list(starmap(self._fitted, batch))
            for cell_of, column in wanted:
                column.extend(map(cell_of, rows))
        return cells

    def _fitted(self, line: int, row: Row) -> Row:
        width = len(self.names)
        if "".join(row[width:]).strip():
            raise self.error(
                f"This row has {len(row)} cells, but the table has {counted(width, 'column')}. "
                "A value that holds the separator needs quotes around it.",
                line,
            )
        return [*row, *[""] * (width - len(row))]

    def numbers(self, cells: Cells, name: str) -> Floats:
        """Return a column as numbers, NaN where a cell is none."""
        column = cells.columns[name]
        text = "".join(column)
        if "." not in text and "," not in text:
            return numbers.written_numbers(column, ".")
        if mark := numbers.decimal_mark(column):
            return numbers.written_numbers(column, mark)
        for line, cell in zip(cells.lines, column, strict=True):
            unexplained_comma = self._mark is None and "," in cell and numbers.is_doubtful(cell)
            if unexplained_comma or isinstance(cell, numbers.DoubtfulText):
                raise self.error(
                    f"The mark in {quoted(cell)} (column {name}) could stand for decimals or "
                    "thousands. Write it as a plain number, without grouping.",
                    line,
                )
        return numbers.written_numbers(column, self._mark or ".")

    def sample_numbers(self, name: str) -> Floats:
        """Return the sample of a column as numbers, NaN where a cell is none."""
        cells = self.sample[name]
        return numbers.written_numbers(cells, numbers.decimal_mark(cells[:100]) or ".")

    def column_named(self, wanted: str, option: str, choices: Sequence[str] = ()) -> str:
        """Return the table's spelling of the column that ``option`` names."""
        return choose_column(self.names, wanted, option, choices)

    def error(self, cause: str, line: int) -> InputError:
        """Make an error that points at a row."""
        if self.has_lines:
            return InputError(cause, line=line)
        return InputError(f"Feature {line:,}: {cause}")

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark on which the other columns agree."""
        marks = {numbers.decimal_mark(cells[:100]) for cells in self.sample.values()} - {None}
        return marks.pop() if len(marks) == 1 and self.usual_mark != "." else self.usual_mark


@dataclass(frozen=True, eq=False)
class Layer:
    """A table and, from a GIS file, each row's point (NaN if it has none) and their system."""

    table: Table
    points: Floats | None = None
    crs: str | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of a text file or a worksheet, before it is known which is the header."""

    rows: Rows
    usual_mark: str | None

    @cached_property
    def first_rows(self) -> list[Row]:
        """The rows among which the header is looked for."""
        first = list(islice(self.rows(), HEADER_SEARCH_ROWS))
        for line, row in first:
            if len(row) > MAX_COLUMNS:
                raise InputError(f"The table has more than {MAX_COLUMNS:,} columns.", line=line)
        return [row for _, row in first]

    def table(self, titles: int, *, has_header: bool) -> Table:
        """Return the table that begins below so many rows."""
        if has_header:
            return self.under(self.first_rows[titles], titles + 1)
        return self.under([""] * max(map(filled_width, self.first_rows[titles:])), titles)

    def under(self, header: Row, skipped: int) -> Table:
        """Return all but the first rows, under this header."""
        names = _distinct_names(header)
        return Table(names, lambda: islice(self.rows(), skipped, None), self.usual_mark)


def name_words(name: str) -> list[str]:
    """Split a name such as ``startLat``, ``GPS_LAT`` or ``Itä (m)`` into plain words."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())


def filled_width(row: Row) -> int:
    """Count the cells up to the last that is not blank."""
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def table_of_places(sheet: Sheet, is_heading: IsHeading) -> Table:
    """Find the header of a table with coordinates, below any titles."""
    if not sheet.first_rows:
        return Table((), sheet.rows)
    index = _header_index(sheet.first_rows, is_heading)
    header = sheet.first_rows[index]
    has_header = any(map(is_heading, header)) or not _looks_like_data(header)
    return sheet.table(index if has_header else 0, has_header=has_header)


def table_of_columns(columns: Mapping[str, Sequence[Any]], count: int) -> Table:
    """Wrap the attributes of a GIS layer."""

    def rows() -> Iterator[tuple[int, Sequence[str]]]:
        for row in range(count):
            yield row + 1, [cell_text(column[row]) for column in columns.values()]

    named = dict(zip(_distinct_names(list(columns)), columns.values(), strict=True))

    def column(name: str) -> list[str]:
        return list(map(cell_text, named[name]))

    return Table(tuple(named), rows, ".", has_lines=False, column=column)


def cell_text(value: Any) -> str:
    """Write a typed value as the text of a cell."""
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else str(value)


def _header_index(rows: Sequence[Sequence[str]], is_heading: IsHeading) -> int:
    """Choose the row with the most words, from above the first full row with coordinates."""
    filled = [[cell for cell in row if cell.strip()] for row in rows]
    fullest = max(map(len, filled))
    scores = []
    for cells in filled:
        if 2 * len(cells) > fullest and any(map(_COORDINATE.search, cells)):
            break
        words = [cell for cell in cells if not numbers.is_number(cell)]
        scores.append((len(words), sum(map(is_heading, words))))
    return scores.index(max(scores)) if scores else 0


def _looks_like_data(row: Sequence[str]) -> bool:
    """Whole numbers, such as years, can head some columns; fractions and points cannot."""
    filled = [cell for cell in row if cell.strip()]
    return (
        all(map(numbers.is_number, filled))
        or numbers.decimal_mark(filled) is not None
        or any(map(_COORDINATE.search, filled))
    )


def _distinct_names(header: Sequence[str]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for number, cell in enumerate(header, start=1):
        name = " ".join(cell.replace("\ufeff", "").split()) or f"column {number}"
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return tuple(names)
