"""Reading a plan that exists already: from polygons, a table, a result, or a node column."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.errors import InputError
from cutscope.engine.formats import gis, layers
from cutscope.engine.formats.cells import unguarded
from cutscope.engine.formats.content import choose_column, find_name
from cutscope.engine.formats.source import Source, reading
from cutscope.engine.formats.table import Sheet, Table, cell_text, filled_width
from cutscope.engine.formats.wording import counted, listed, quoted
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.boundary import POLYGON_FILE_PATTERNS, read_polygons
from cutscope.engine.maps.pointing import nodes_inside

PLAN_FILE_PATTERNS = (*POLYGON_FILE_PATTERNS, *(f"*{end}" for end in layers.TABLE_SUFFIXES))

#: Words in the heading of a column that tells districts apart, the likeliest first.
_DISTRICT_WORDS = ("beat", "sector", "zone", "district", "precinct", "territory", "ward", "region")
#: In place of a column, for polygons that are each a district.
_NO_COLUMN = "none"
_NAME_HEADINGS = ("name", "district_name", "label")
_WHOLE_NUMBER = re.compile(r"(\d{1,18})(?:[.,]0+)?")


class PlanOptions(NamedTuple):
    """What the user says about a plan's file; errors ask for them as ``plan_column`` and so on."""

    column: str | None = None
    layer: str | None = None
    crs: str | None = None


class Imported(NamedTuple):
    """Each node's district or 0, the districts' names, and a report on the reading."""

    district: Indices
    names: tuple[str, ...]
    report: str


def read_plan(path: Path, graph: Graph, options: PlanOptions) -> Imported:
    """Put a file's districts on a graph."""
    with reading(gis.main_file(path)) as source:
        if path.suffix.lower() != ".kmz" and layers.is_table(source):
            imported = _from_table(source, graph, options)
            return imported._replace(report=" ".join([imported.report, *source.notes]))
        if source.head.startswith("{") and b'"solution"' in source.data:
            solution = source.json.get("solution")
            if isinstance(solution, dict) and isinstance(nodes := solution.get("nodes"), dict):
                return _by_node(graph, list(nodes), [cell_text(own) for own in nodes.values()], {})
        return _from_polygons(path, graph, options)


def plan_in_column(graph: Graph, wanted: str) -> Imported:
    """Take the districts from an attribute of the nodes."""
    name = _column_named(list(graph.node_columns), wanted)
    labels = [_label(cell) for cell in graph.node_columns[name].tolist()]
    return _numbered(labels, {}, [f"The districts are those of the column {name}."])


def _from_polygons(path: Path, graph: Graph, options: PlanOptions) -> Imported:
    if graph.crs is None:
        raise InputError("Polygons need a map. For this graph, use a table of nodes and districts.")
    try:
        features = read_polygons(path, graph.crs, layer=options.layer, file_crs=options.crs)
    except InputError as error:
        error.option = error.option and f"plan_{error.option}"
        raise
    owner, claims = np.full(graph.node_count, -1), np.zeros(graph.node_count, int)
    for row, shape in enumerate(features.shapes):
        nodes = nodes_inside(graph, shape)
        owner[nodes[owner[nodes] < 0]] = row
        claims[nodes] += 1
    if not claims.any():
        raise InputError("No node of the map lies in these polygons. Are they of another place?")
    used = np.unique(owner[owner >= 0]).tolist()
    columns = {n: [_label(cell) for cell in cells] for n, cells in features.records.columns.items()}
    of_used = {name: [cells[row] for row in used] for name, cells in columns.items()}
    column = _polygon_column(of_used, options.column)
    labels = columns[column] if column else [str(row + 1) for row in range(len(features.shapes))]
    report = [f"Districts are told apart by {column}." if column else "Each polygon is a district."]
    if unused := len(labels) - len(used):
        report.append(f"Left out {counted(unused, 'polygon')} without a node of the map.")
    if shared := int((claims > 1).sum()):
        report.append(f"{counted(shared, 'node')} in several polygons went to the first.")
    by_node = [labels[row] if row >= 0 else "" for row in owner.tolist()]
    return _numbered(by_node, _names(labels, columns), report)


def _polygon_column(columns: Mapping[str, Sequence[str]], wanted: str | None) -> str | None:
    """Choose a familiar column that tells all polygons apart. Merging some is the user's choice."""
    if wanted:
        is_none = wanted.lower() == _NO_COLUMN and not find_name(columns, wanted)
        return None if is_none else _column_named(list(columns), wanted)
    familiar = _by_likelihood(columns)
    merging = [name for name in familiar if 1 < len(set(columns[name])) < len(columns[name])]
    if not merging:  # beside a column that merges, an id may be that of a part
        familiar += [name for name in columns if name.lower() in (*_NAME_HEADINGS, "id")]
    for name in familiar:
        if all(columns[name]) and len(set(columns[name])) == len(columns[name]):
            return name
    if not merging:
        return None
    choices = (*dict.fromkeys((*merging, *columns)), _NO_COLUMN)
    raise InputError(
        f"Several polygons have the same {merging[0]}. Which column tells the districts apart? "
        f"With {_NO_COLUMN}, each polygon is one. Choose from: {listed(choices)}.",
        option="plan_column",
        choices=choices,
    )


def _by_likelihood(headings: Iterable[str]) -> list[str]:
    own = sorted((name for name in headings if not name.lower().startswith("plan_")), key=len)
    return [name for word in _DISTRICT_WORDS for name in own if word in name.lower()]


def _from_table(source: Source, graph: Graph, options: PlanOptions) -> Imported:
    sheets, finder = layers.read_sheets(source), _NodeFinder(graph)
    if not sheets:
        raise InputError("The table has no rows.")
    if options.layer:
        if not (name := find_name(sheets, options.layer)):
            cause = f"There is no sheet {quoted(options.layer)}. Choose from: {listed(sheets)}."
            raise InputError(cause, option="plan_layer", choices=tuple(sheets))
        sheets = {name: sheets[name]}
    tables = [_table_of(sheet, finder) for sheet in sheets.values()]
    found = [
        (finder.count(cells), "id" in heading.lower(), table, heading)
        for table in tables
        for heading, cells in table.sample.items()
    ]
    count, _, table, ids = max(found, key=lambda entry: entry[:2], default=(0, 0, tables[0], ""))
    if not count:
        raise InputError(
            f"No column holds the ids or labels of this graph's nodes, such as "
            f"{quoted(graph.ids[0])}. Export the nodes as CSV to see them."
        )
    others = [name for name in table.names if name != ids and table.sample[name]]
    likely = others if len(others) == 1 else _by_likelihood(others)
    if not (options.column or likely):
        cause = f"Which column holds the districts? Choose from: {listed(others)}."
        if not others:
            raise InputError("The table needs a second column, with each node's district.")
        raise InputError(cause, option="plan_column", choices=tuple(others))
    column = _column_named(table.names, options.column) if options.column else likely[0]
    columns = {
        name: [_label(unguarded(cell)) for cell in cells] if name != ids else cells
        for name, cells in table.read([ids, column, *others]).columns.items()
    }
    names = _names(columns[column], columns)
    imported = _by_node(graph, list(map(unguarded, columns[ids])), columns[column], names)
    report = f"{imported.report} Nodes were read from {ids}, and districts from {column}."
    return imported._replace(report=report)


def _table_of(sheet: Sheet, finder: "_NodeFinder") -> Table:
    """Find the header: the last full row above the first that names a node."""
    rows = sheet.first_rows
    full = [place for place, row in enumerate(rows) if filled_width(row) >= 2] or [0]
    first = next((place for place in full if finder.count(rows[place])), full[0])
    above = [place for place in full if place < first and filled_width(rows[place]) >= 2]
    if not above:
        return sheet.table(first, has_header=False)
    return sheet.table(max(above, key=lambda place: filled_width(rows[place])), has_header=True)


class _NodeFinder:
    """Finds nodes by id or label, also after a spreadsheet has dropped their leading zeros."""

    def __init__(self, graph: Graph) -> None:
        self._exact = dict(zip(graph.ids, range(graph.node_count), strict=True))
        self._loose: dict[str, int | None] = {}
        for names in (graph.labels or (), graph.ids):
            found: dict[str, int | None] = {}
            for node, key in enumerate(map(self._key, names)):
                found[key] = None if key in found else node
            self._loose |= found

    @staticmethod
    def _key(text: str) -> str:
        number = _WHOLE_NUMBER.fullmatch(text.strip())
        return str(int(number[1])) if number else text.strip().casefold()

    def find(self, text: str) -> int | None:
        return self._exact.get(text, self._loose.get(self._key(text)))

    def count(self, cells: Iterable[str]) -> int:
        return len({self.find(cell) for cell in cells} - {None})


def _by_node(
    graph: Graph, nodes: Sequence[str], labels: Sequence[str], names: Mapping[str, str]
) -> Imported:
    finder, by_node, strangers = _NodeFinder(graph), [""] * graph.node_count, []
    for text, label in zip(nodes, labels, strict=True):
        if (node := finder.find(text)) is None:
            strangers += [text] if text.strip() else []
        elif label and by_node[node] not in ("", label):
            both = f"{quoted(by_node[node])} and {quoted(label)}"
            raise InputError(f"Node {graph.label(node)} is given two districts, {both}.")
        else:
            by_node[node] = label or by_node[node]
    report = []
    if strangers:
        count, first = counted(len(strangers), "row"), quoted(strangers[0])
        report.append(f"Left out {count} for nodes that the graph lacks, such as {first}.")
    return _numbered(by_node, names, report)


def _names(labels: Sequence[str], columns: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Return the names of the districts, if a column has exactly one for each."""
    for heading in columns:
        if heading.lower().replace(" ", "_") in _NAME_HEADINGS:
            pairs = {pair for pair in zip(labels, columns[heading], strict=True) if pair[0]}
            if len(pairs) == len(dict(pairs)) == len({name for _, name in pairs}):
                return dict(pairs)
    return {}


def _numbered(labels: Sequence[str], names: Mapping[str, str], report: list[str]) -> Imported:
    """Give the districts numbers from 1, in the order in which people would list their labels."""
    alike: dict[str, str] = {}
    for label in filter(None, labels):
        alike.setdefault(label.casefold(), label)
    if not alike:
        raise InputError("No node is given a district.")
    order = sorted(alike, key=_natural_order)
    numbers = {key: number for number, key in enumerate(order, start=1)}
    district = np.array([numbers.get(label.casefold(), 0) for label in labels], np.int32)
    given = [names.get(alike[key]) or alike[key] for key in order]
    own = ["" if name in (f"{d}", f"District {d}") else name for d, name in enumerate(given, 1)]
    sentences = [f"Read {counted(len(order), 'district')}.", *report]
    if missing := int((district == 0).sum()):
        sentences.append(f"{counted(missing, 'node')} {'is' if missing == 1 else 'are'} in none.")
    return Imported(district, tuple(own) if any(own) else (), " ".join(sentences))


def _natural_order(label: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", label)]


def _label(value: object) -> str:
    text = " ".join(cell_text(value).split())
    return number[1] if (number := _WHOLE_NUMBER.fullmatch(text)) else text


def _column_named(names: Sequence[str], wanted: str) -> str:
    return choose_column(names, wanted, "plan_column")
