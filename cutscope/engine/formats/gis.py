"""Shapefiles and GeoPackages, also inside a zip archive, through GDAL."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import Records
from cutscope.engine.formats.features import LINES, POLYGONS, Features, choose_layer, dimensions
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.table import Layer, table_of_columns
from cutscope.engine.formats.wording import listed

_SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3\x00"}
_SHAPEFILE_COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
_FEATURES_TO_JUDGE_BY = 200


class _Entry(NamedTuple):
    """Where a layer is, and its kind of shapes as GDAL names it; None for a plain table."""

    path: Path
    name: str
    kind: str | None


def recognises(source: Source) -> bool:
    """Say whether the file is in one of these formats."""
    return any(holds(suffix, source) for suffix in _SIGNATURES)


def holds(suffix: str, source: Source) -> bool:
    """Say whether the file is, or is an archive with, a data set of the kind that ends so."""
    zipped = any(name.lower().endswith(suffix) for name in source.members)
    return zipped or _suffix_of(source.start) == suffix


def main_file(path: Path) -> Path:
    """Return the .shp file that ``path`` belongs to, or else ``path``."""
    shapes = path.with_suffix(".SHP" if path.suffix.isupper() else ".shp") if path.name else path
    return shapes if path.suffix.lower() in _SHAPEFILE_COMPANIONS and shapes.exists() else path


def read_point_layers(source: Source, wanted: str | None) -> dict[str, Layer]:
    """Read the layers that may hold points; only the one named ``wanted``, if it is there."""
    with _entries(source) as entries:
        names = [
            name
            for name, (_, _, kind) in entries.items()
            if kind is None or "Point" in kind or kind == "Unknown"
        ]
        if not names:
            held = listed(f"{name} ({entry.kind})" for name, entry in entries.items()) or "no layer"
            raise InputError(f"The file has no layer of points. It holds: {held}.")
        chosen = [wanted] if wanted in names else names
        return {name: _as_points(_read(entries[name])) for name in chosen}


def read_polygon_layers(source: Source, wanted: str | None) -> dict[str, Features]:
    """Read the layers that hold polygons; only the one named ``wanted``, if it is there."""
    with _entries(source) as entries:
        names = [
            name
            for name, (_, _, kind) in entries.items()
            if kind and "Point" not in kind and "Line" not in kind
        ]
        layers = {name: _read(entries[name]) for name in ([wanted] if wanted in names else names)}
    return {name: layer for name, layer in layers.items() if POLYGONS in dimensions(layer.shapes)}


def holds_only_points(source: Source) -> bool:
    """Say whether no layer has lines or polygons."""
    with _entries(source) as entries:
        return not any(map(_has_lines_or_polygons, entries.values()))


def read(source: Source) -> Features:
    """Read the chosen layer of lines or polygons."""
    with _entries(source) as entries:
        names = [name for name, entry in entries.items() if _has_lines_or_polygons(entry)]
        name = choose_layer(names, source.layer)
        if len(entries) > 1 and not source.layer:
            source.notes.append(f"Of the file's layers, {name} was read.")
        return _read(entries[name])


def _has_lines_or_polygons(entry: _Entry) -> bool:
    if entry.kind == "Unknown":
        return bool((dimensions(_read(entry, _FEATURES_TO_JUDGE_BY).shapes) >= LINES).any())
    return entry.kind is not None and "Point" not in entry.kind


@contextmanager
def _entries(source: Source) -> Iterator[dict[str, _Entry]]:
    """Give the layers by name, and explain what goes wrong in reading them."""
    from pyogrio import errors, list_layers

    try:
        with _on_disk(source) as paths, warnings.catch_warnings(action="ignore"):
            entries: dict[str, _Entry] = {}
            for path in paths:
                for name, kind in list_layers(path):
                    distinct = f"{path.parent.name}/{name}" if name in entries else name
                    entries[distinct] = _Entry(path, name, kind)
            yield entries
    except (errors.DataSourceError, errors.DataLayerError, ValueError) as error:
        if ".shx" in str(error).lower():
            cause = "A Shapefile needs its .shx and .dbf files beside it, under the same name."
            raise InputError(cause) from error
        raise InputError(f"The GIS file is damaged ({error}).") from error


def _suffix_of(start: bytes) -> str | None:
    return next((suffix for suffix, mark in _SIGNATURES.items() if start.startswith(mark)), None)


@contextmanager
def _on_disk(source: Source) -> Iterator[list[Path]]:
    """Give the data sets as files of their own, since GDAL goes by the extension."""
    if _is_data_set(source.path):
        yield [source.path.absolute()]
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if source.members:
            with source.archive() as archive:
                archive.extractall(folder, source.members)
        else:
            (folder / f"{source.name}{_suffix_of(source.start)}").write_bytes(source.data)
        yield sorted(filter(_is_data_set, folder.rglob("*")))


def _is_data_set(path: Path) -> bool:
    """Check the content too: GDAL would open formats that point at other files and servers."""
    if path.suffix.lower() not in _SIGNATURES or not path.is_file():
        return False
    with path.open("rb") as stream:
        return _suffix_of(stream.read(16)) == path.suffix.lower()


def _read(entry: _Entry, most: int | None = None) -> Features:
    import shapely
    from pyogrio import raw

    if entry.path.suffix.lower() == ".shp":
        _check_length(entry.path)
    details, rows, encoded, fields = raw.read(
        entry.path,
        layer=entry.name,
        max_features=most,
        force_2d=True,
        return_fids=True,
        datetime_as_string=True,
    )
    columns = dict(zip(details["fields"], map(_values, fields), strict=True))
    shapes = shapely.from_wkb([None] * len(rows) if encoded is None else encoded, on_invalid="fix")
    stated = details["crs"] and "undefined" not in details["crs"][:40].lower()
    return Features(
        entry.name, shapes, Records(len(rows), columns), details["crs"] if stated else None
    )


def _values(field: Array) -> list[Any]:
    """GDAL gives NaN for a missing number, and bytes for what is no attribute to speak of."""
    return [None if v != v or isinstance(v, bytes) else v for v in field.tolist()]


def _as_points(features: Features) -> Layer:
    import shapely

    table = table_of_columns(features.records.columns, features.records.count)
    if shapely.is_missing(features.shapes).all():
        return Layer(table)
    is_point = dimensions(features.shapes) == 0
    points = np.full((len(is_point), 2), np.nan)
    points[is_point] = shapely.get_coordinates(shapely.centroid(features.shapes[is_point]))
    return Layer(table, points, features.crs)


def _check_length(path: Path) -> None:
    """GDAL reads the lost shapes of a truncated file as empty ones."""
    with path.open("rb") as stream:
        announced = 2 * int.from_bytes(stream.read(28)[24:], "big")
    if path.stat().st_size < announced:
        raise InputError(f"{path.name} is cut short.")
