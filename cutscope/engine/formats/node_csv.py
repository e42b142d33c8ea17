"""A table with a row per node, for spreadsheets."""

from collections.abc import Iterator
from typing import Any

from cutscope.engine.formats.attribute_export import column_values
from cutscope.engine.formats.cells import csv_text
from cutscope.engine.formats.coordinates import plain_positions
from cutscope.engine.graph.graph import Graph


def write(graph: Graph, *value_names: str) -> Iterator[str]:
    """Write id, label, position, weight and some node columns."""
    columns: dict[str, list[Any]] = {
        "id": list(graph.ids),
        "label": list(graph.labels or graph.ids),
    }
    if (positions := plain_positions(graph)) is not None:
        names = ("lon", "lat") if graph.is_map else ("x", "y")
        columns |= dict(zip(names, map(column_values, positions.T), strict=True))
    columns["weight"] = column_values(graph.node_weights)
    columns |= {name: column_values(graph.node_columns[name]) for name in value_names}
    yield csv_text(columns)
