"""Writing a plan as an Excel workbook."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.formats.coordinates import plain_positions
from cutscope.engine.graph.graph import Graph
from cutscope.engine.planning.comparison import Comparison
from cutscope.engine.planning.handover.account import account, credit_of, title_of, transfer_rows
from cutscope.engine.planning.handover.layers import legible, node_fields
from cutscope.engine.planning.measures import Measure
from cutscope.engine.planning.scores import Scorecard

_MOST_ROWS = 1_048_576
_LONGEST_TEXT = 32_767
_NUMBER_FORMATS = {"deviation": "+0.00%;-0.00%;0.00%", "compact": "0.00"}
_NODE_HEADINGS = {"dist_name": "district name", "before": "district before"}


class _Column(NamedTuple):
    heading: str
    width: float = 14
    number_format: str = "General"


def check_size(path: Path, graph: Graph) -> None:
    """Refuse more nodes than a sheet has rows."""
    if graph.node_count >= _MOST_ROWS:
        cause = f"A sheet holds {_MOST_ROWS - 1:,} nodes at most. Save a CSV file or a GeoPackage."
        raise InputError(cause, path)


def write(path: Path, card: Scorecard, comparison: Comparison | None) -> None:
    """Write the districts, the nodes, what moved and the method, a sheet each."""
    from openpyxl import Workbook

    with atomic_write(path) as temporary:
        book = Workbook(write_only=True)
        book.properties.creator = "Cutscope"
        book.properties.title = legible(title_of(card.plan))
        book.properties.description = legible(credit_of(card.plan))
        _districts(book, card)
        _nodes(book, card, comparison)
        if comparison:
            _moves(book, comparison)
        _about(book, card, comparison)
        book.save(temporary)


class _Sheet:
    """A sheet under a frozen row of headings."""

    def __init__(self, book: Any, title: str, columns: Sequence[_Column]) -> None:
        from openpyxl.styles import Alignment, Font
        from openpyxl.utils import get_column_letter

        self._sheet, self._columns = book.create_sheet(title), columns
        self._bold, self._wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")
        for number, column in enumerate(columns, start=1):
            self._sheet.column_dimensions[get_column_letter(number)].width = column.width
        self._sheet.freeze_panes = "A2"
        self.add([column.heading for column in columns], bold=True, wrapped=True)

    def add(self, values: Iterable[Any], *, bold: bool = False, wrapped: bool = False) -> None:
        from openpyxl.cell import WriteOnlyCell

        cells = []
        for column, value in zip(self._columns, values, strict=False):
            cell = WriteOnlyCell(self._sheet)
            if isinstance(value, str):
                cell.value = legible(value)[:_LONGEST_TEXT]
                if cell.data_type != "s":  # it looks like a formula or an error
                    cell.data_type, cell.quotePrefix = "s", True
            else:
                cell.value = value
                if column.number_format != "General":
                    cell.number_format = column.number_format
            if bold:
                cell.font = self._bold
            if wrapped:
                cell.alignment = self._wrapped
            cells.append(cell)
        self._sheet.append(cells)


def _districts(book: Any, card: Scorecard) -> None:
    def column(measure: Measure) -> _Column:
        heading = f"{measure.heading} ({measure.unit})" if measure.unit else measure.heading
        values = [measure.value(row) for row in (*card.all_rows, card.total)]
        if measure.kind is str:
            return _Column(heading, min(max(12, *(len(text or "") + 2 for text in values)), 50))
        is_whole = not measure.unit and not any(isinstance(value, float) for value in values)
        usual = "0.00000" if measure.is_detail else "#,##0" if is_whole else "#,##0.00"
        return _Column(heading, number_format=_NUMBER_FORMATS.get(measure.key, usual))

    measures = card.measures
    sheet = _Sheet(book, "Districts", [column(measure) for measure in measures])
    for row in (*card.all_rows, card.total):
        sheet.add([measure.value(row) for measure in measures], bold=row is card.total)
    if credit := credit_of(card.plan):
        sheet.add([])
        sheet.add([None, credit])


def _nodes(book: Any, card: Scorecard, comparison: Comparison | None) -> None:
    graph = card.plan.graph
    fields = node_fields(card, comparison)
    columns = {_NODE_HEADINGS.get(key, key): field.values for key, field in fields.items()}
    if (places := plain_positions(graph)) is not None:
        axes = ("lon", "lat") if graph.is_map else ("x", "y")
        columns |= dict(zip(axes, places.T.tolist(), strict=True))
    sheet = _Sheet(book, "Nodes", [_Column(heading, 16) for heading in columns])
    for values in zip(*columns.values(), strict=True):
        sheet.add(values)


def _moves(book: Any, comparison: Comparison) -> None:
    ends = [_Column("From", 28), _Column("To", 28)]
    sheet = _Sheet(book, "What moved", [*ends, _Column("Nodes"), _Column("Workload")])
    for row in transfer_rows(comparison):
        sheet.add(row)
    sheet.add(["Total", None, int(comparison.moved.sum()), comparison.moved_workload], bold=True)


def _about(book: Any, card: Scorecard, comparison: Comparison | None) -> None:
    sheet = _Sheet(book, "About", [_Column("Plan", 24), _Column(title_of(card.plan), 110)])
    sheet.add(["Summary", card.sentence], wrapped=True)
    for warning in card.warnings:
        sheet.add(["Warning", warning], wrapped=True)
    if comparison:
        sheet.add(["Change", comparison.sentence], wrapped=True)
    for title, entries in account(card):
        sheet.add([])
        sheet.add([title], bold=True)
        for lead, text in entries:
            sheet.add([lead or None, text], wrapped=True)
