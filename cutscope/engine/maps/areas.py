"""Polygons, such as census tracts or beats, as the graph of their common borders."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.errors import InputError
from cutscope.engine.formats import attributes
from cutscope.engine.formats.content import AttributedGraph, Records, choose_column
from cutscope.engine.formats.features import Features, to_areas
from cutscope.engine.formats.options import GraphOptions
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted, listed, quoted
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.result import plain

# The likeliest first.
_ID_NAMES = (
    *("id", r"geo_?id\d*", "fips", r".*(?:[_ ]id|code|_no|_num|number)\d*", ".*id"),
    r"(?:beat|tract|precinct|ward|zone|zip|sector|district).*",
)
_LABEL_NAMES = ("label", r"name\d*", r".*name.*|nom|nombre|nome|nimi|naam")
_SLIVER_SHARE = 0.01  # of the side of a square as large as the smaller area
_WIDEST_SLIVER = 10.0


def build_area_graph(
    source: Source, features: Features, options: GraphOptions
) -> tuple[Graph, str]:
    """Return the graph of polygons that are in metres, and a sentence on its node weights."""
    import shapely

    features = _repaired(features, source.notes)
    shapes, records = features.shapes, features.records
    ids, id_column = _ids(records, options.node_id, source.notes)
    x, y = shapely.get_coordinates(_middles(shapes)).T.tolist()
    columns: dict[str, list[Any]] = {"x": x, "y": y}
    label_column = _named(records, options.node_label, "node_label", _LABEL_NAMES)
    if label_column:
        columns["label"] = records.columns[label_column[0]]
    for name, values in records.columns.items():
        if name not in (id_column, *label_column[:1]):
            columns[f"{name}_" if name in columns else name] = values
    pairs, borders = _borders(shapes)
    content = AttributedGraph(
        ids,
        [ids[area] for area in pairs.ravel().tolist()],
        Records(records.count, columns),
        Records(len(pairs), {"border": borders.round(1).tolist()}),
        {"name": features.name, "credit": features.credit},
    )
    graph, weighting = attributes.to_graph(
        source, content, options.node_weight, options.edge_weight
    )
    source.notes.append("Areas are neighbours if they share a border, not just a corner.")
    if islands := np.setdiff1d(np.arange(len(ids)), pairs).tolist():
        source.notes.append(
            f"{counted(len(islands), 'area')} without a neighbour: "
            f"{listed(map(graph.label, islands))}."
        )
    return replace(graph, crs=features.crs, areas=to_areas(shapes)), weighting


def _repaired(features: Features, notes: list[str]) -> Features:
    import shapely

    is_invalid = ~shapely.is_valid(features.shapes)
    if not is_invalid.any():
        return features
    shapes = features.shapes.copy()
    shapes[is_invalid] = shapely.make_valid(
        shapes[is_invalid], method="structure", keep_collapsed=False
    )
    has_area = shapely.area(shapes) > 0
    if not has_area.any():
        raise InputError("No polygon encloses any area.")
    if repaired := int((is_invalid & has_area).sum()):
        notes.append(f"Repaired {counted(repaired, 'polygon')} with an invalid outline.")
    if collapsed := int((~has_area).sum()):
        notes.append(f"Skipped {counted(collapsed, 'polygon')} without any area.")
    return replace(features, shapes=shapes).only(has_area)


def _middles(shapes: Array) -> Array:
    """Return each centroid or, where that lies outside, some point inside."""
    import shapely

    centroids = shapely.centroid(shapes)
    inside = shapely.point_on_surface(shapes)
    middles: Array = np.where(shapely.contains(shapes, centroids), centroids, inside)
    return middles


def _ids(records: Records, wanted: str | None, notes: list[str]) -> tuple[list[str], str | None]:
    """Return the ids, and the column that they come from."""
    for name in _named(records, wanted, "node_id", (*_ID_NAMES, *_LABEL_NAMES)):
        ids = ["" if value is None else str(plain(value)) for value in records.columns[name]]
        if all(ids) and len(set(ids)) == len(ids):
            notes.append(f"Ids come from the column {name}.")
            return ids, name
    if wanted:
        cause = f"The column {quoted(wanted)} has blanks or repeats, so it cannot give the ids."
        raise InputError(cause, option="node_id", choices=tuple(records.columns))
    return [str(number + 1) for number in range(records.count)], None


def _named(
    records: Records, wanted: str | None, option: str, patterns: tuple[str, ...]
) -> list[str]:
    """List the column that the user wants, or else those that fit the patterns."""
    names = tuple(records.columns)
    if wanted:
        return [choose_column(names, wanted, option)]
    return [n for pattern in patterns for n in names if re.fullmatch(pattern, n, re.IGNORECASE)]


def _borders(shapes: Array) -> tuple[Integers, Floats]:
    """Return the pairs of areas that share a border, and its length."""
    import shapely

    slivers = np.minimum(_SLIVER_SHARE * np.sqrt(shapely.area(shapes)), _WIDEST_SLIVER)
    near = shapely.STRtree(shapes).query(shapes, "dwithin", slivers).T
    smaller_first = np.argsort(np.argsort(slivers, kind="stable"))
    small, large = near[smaller_first[near[:, 0]] < smaller_first[near[:, 1]]].T
    outlines = shapely.boundary(shapes)
    lengths = shapely.length(shapely.intersection(outlines[small], outlines[large]))
    is_exact = lengths > slivers[small] / 10

    # Outlines that were drawn or projected apart leave slivers. Widen the smaller area by one and
    # by two slivers: at a corner the overlap doubles, and what does not is a border.
    (loose,) = np.nonzero(~is_exact)
    widened, index = np.unique(small[loose], return_inverse=True)

    def overlap(times: int) -> Floats:
        wider = shapely.buffer(shapes[widened], times * slivers[widened], quad_segs=4)
        half: Floats = shapely.length(shapely.intersection(wider[index], shapes[large[loose]])) / 2
        return half

    lengths[loose] = 2 * overlap(1) - overlap(2)
    kept = is_exact | (lengths > 3 * slivers[small])
    pairs = np.sort(np.column_stack((small, large))[kept], axis=1)
    order = np.lexsort(pairs.T[::-1])
    return pairs[order], lengths[kept][order]
