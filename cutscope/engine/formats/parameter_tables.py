"""Tables that are the values of parameters: read from files or typed text, and kept as CSV."""

import io
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import IO

from cutscope.engine.errors import InputError
from cutscope.engine.formats import delimited, layers, numbers
from cutscope.engine.formats.cells import csv_text, unguarded
from cutscope.engine.formats.source import Source, reading
from cutscope.engine.formats.table import Row, Sheet, Table, filled_width
from cutscope.engine.formats.wording import counted, listed, quoted
from cutscope.engine.parameters import Column, TableShape

MOST_ROWS = 50_000

Record = tuple[str, ...]


class _Typed(Source):
    """Text in place of a file."""

    def __init__(self, text: str) -> None:
        super().__init__(Path("table.csv"))
        self._text = text

    @cached_property
    def data(self) -> bytes:
        """The text."""
        return self._text.encode(errors="replace")

    def _open(self) -> IO[bytes]:
        return io.BytesIO(self.data)


def table_text(records: Iterable[Sequence[object]], shape: TableShape) -> str:
    """Write rows under their header; no rows are no text."""
    cells = [[cell if cell != "" else None for cell in record] for record in records]
    if not cells:
        return ""
    names = (column.name for column in shape.columns)
    text = csv_text(dict(zip(names, zip(*cells, strict=True), strict=True)))
    return text.removeprefix("\ufeff").replace("\r\n", "\n").strip()


def table_records(text: str, shape: TableShape, name: str) -> list[Record]:
    """Read the value of the parameter ``name``. On a single line, semicolons end the rows."""
    text = text.strip("\r\n ")
    if "\n" not in text:
        text = text.replace(";", "\n")
    if not text.strip():
        return []
    try:
        return _records(delimited.read_sheet(_Typed(text)), shape)
    except InputError as error:
        place = f", line {error.line:,}" if error.line else ""
        raise InputError(f"{name}{place}: {error.cause}") from error


def read_table_file(path: Path, shape: TableShape) -> tuple[str, list[str]]:
    """Return a CSV file or a workbook's first sheet as a parameter's value, with any notes."""
    with reading(path) as source:
        sheets = layers.read_sheets(source)
        if len(sheets) > 1:
            source.notes.append(f"Only the first sheet, {quoted(next(iter(sheets)))}, was read.")
        records = _records(next(iter(sheets.values())), shape) if sheets else []
        if not records:
            raise InputError("The table has no rows.")
        return table_text(records, shape), source.notes


def _records(sheet: Sheet, shape: TableShape) -> list[Record]:
    """Return the rows in the order of the shape's columns, with numbers written plainly."""
    if not sheet.first_rows:
        return []
    table, names = _table(sheet, shape.columns)
    cells = table.read([name for name in names if name], MOST_ROWS + 1)
    if len(cells.lines) > MOST_ROWS:
        raise InputError(f"The table has more than {MOST_ROWS:,} rows.")
    columns = []
    for column, name in zip(shape.columns, names, strict=True):
        texts = list(map(unguarded, cells.columns[name])) if name else [""] * len(cells.lines)
        if not column.is_optional and "" in texts:
            line = cells.lines[texts.index("")]
            raise table.error(f"The cell for {quoted(column.name)} is empty.", line)
        if column.is_number and name:
            for row, number in enumerate(table.numbers(cells, name).tolist()):
                if not math.isfinite(number):
                    cause = f"The {column.name} must be a number, not {quoted(texts[row])}."
                    raise table.error(cause, cells.lines[row])
                texts[row] = repr(number).removesuffix(".0")
        columns.append(texts)
    return list(zip(*columns, strict=True))


def _table(sheet: Sheet, columns: Sequence[Column]) -> tuple[Table, list[str | None]]:
    """Find the header, if there is one, and the table's name for each column."""
    rows = sheet.first_rows
    scores = [_heading_count(row, columns) for row in rows]
    # One familiar word makes a header of the first row; further down it may be a node's name.
    header = scores.index(max(scores)) if max(scores) > 1 else 0
    if not (scores[header] or _heads_numbers(rows, columns)):
        if (width := max(map(filled_width, rows))) > len(columns):
            raise InputError(
                f"The table has {counted(width, 'column')} and no header that tells which to use. "
                f"Head them {listed(column.name for column in columns)}."
            )
        if columns[0].is_optional and max(map(len, rows)) < len(columns):
            raise InputError(
                "Without a header, it is not clear which column is left out. Give every row a "
                f"cell for each of {listed(column.name for column in columns)}, even if blank."
            )
        table = sheet.under([column.name for column in columns], 0)
        return table, [
            name if place < width or not column.is_optional else None
            for place, (name, column) in enumerate(zip(table.names, columns, strict=True))
        ]
    table = sheet.under(rows[header][: filled_width(rows[header])], header + 1)
    names = [next((n for n in table.names if _heads(n, column)), None) for column in columns]
    others = [name for name in table.names if name not in names]
    if len(table.names) == len(columns):
        return table, [name or others.pop(0) for name in names]
    for column, name in zip(columns, names, strict=True):
        if name is None and (not column.is_optional or (others and column.is_number)):
            raise InputError(
                f"There is no column {quoted(column.name)}, only {listed(table.names)}. "
                f"Head the columns {listed(column.name for column in columns)}."
            )
    return table, names


def _heads(cell: str, column: Column) -> bool:
    return cell.strip("\ufeff \xa0").lower() in (column.name, *column.aliases)


def _heading_count(row: Row, columns: Sequence[Column]) -> int:
    if any(map(numbers.is_number, row)):
        return 0
    return sum(any(_heads(cell, column) for cell in row) for column in columns)


def _heads_numbers(rows: Sequence[Row], columns: Sequence[Column]) -> bool:
    """Say whether the first row has only words, and one of them stands above a number."""
    if len(rows) < 2 or any(map(numbers.is_number, rows[0])):
        return False
    return any(
        column.is_number and word.strip().isidentifier() and numbers.is_number(below)
        for column, word, below in zip(columns, rows[0], rows[1], strict=False)
    )
