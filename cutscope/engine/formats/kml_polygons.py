"""The polygons of KML 2.2 files, and of KMZ archives, as Google Earth and My Maps save them."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import Records
from cutscope.engine.formats.coordinates import WGS84
from cutscope.engine.formats.features import Features
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.xml_text import Element, elements, root_tag

_GROUPS = ("Folder", "Document")
_SPACE_AT_COMMA = re.compile(r"\s*,\s*")


def recognises(source: Source) -> bool:
    """Say whether the file is in this format, or is an archive with such a file."""
    return bool(_members(source)) or root_tag(source) == "kml"


def read_layers(source: Source) -> dict[str, Features]:
    """Return the placemarks that enclose an area, by the name of their folder."""
    if names := _members(source):  # an archive with pictures; its first KML file is the document
        with source.archive() as archive, tempfile.TemporaryDirectory() as folder:
            document = Path(folder) / f"{source.name}.kml"
            document.write_bytes(archive.read(names[0]))
            return read_layers(Source(document))
    found: dict[str, list[tuple[Any, Element]]] = {}
    for root in elements(source, ("kml",)):
        _gather(root, source.name, found)
    return {name: _features(name, placemarks) for name, placemarks in found.items()}


def _members(source: Source) -> list[str]:
    return [name for name in source.members if name.lower().endswith(".kml")]


def _gather(group: Element, name: str, found: dict[str, list[tuple[Any, Element]]]) -> None:
    for child in group.children:
        if child.tag in _GROUPS:
            _gather(child, _text(child, "name") or name, found)
        elif child.tag == "Placemark" and (shape := _shape(child)) is not None:
            found.setdefault(name, []).append((shape, child))


def _features(name: str, placemarks: list[tuple[Any, Element]]) -> Features:
    records = Records()
    for _, placemark in placemarks:
        values = {tag: _text(placemark, tag) for tag in ("name", "description")}
        for item in placemark.find_all("Data", "SimpleData"):
            values[item.attributes.get("name", "")] = _text(item, "value") or item.text.strip()
        records.add({key: value for key, value in values.items() if key and value})
    shapes = np.array([shape for shape, _ in placemarks], dtype=object)
    return Features(name, shapes, records.finish(), WGS84)


def _text(element: Element, tag: str) -> str:
    return next((child.text.strip() for child in element.children if child.tag == tag), "")


def _shape(placemark: Element) -> Any:
    import shapely

    polygons = [
        shapely.Polygon(outer[0], _rings(polygon, "innerBoundaryIs"))
        for polygon in placemark.find_all("Polygon")
        if (outer := _rings(polygon, "outerBoundaryIs"))
    ]
    return shapely.MultiPolygon(polygons) if polygons else None


def _rings(polygon: Element, side: str) -> list[list[tuple[float, float]]]:
    lists = (item for border in polygon.find_all(side) for item in border.find_all("coordinates"))
    return [ring for ring in map(_points, lists) if len(set(ring)) > 2]


def _points(coordinates: Element) -> list[tuple[float, float]]:
    places = (item.split(",") for item in _SPACE_AT_COMMA.sub(",", coordinates.text).split())
    try:
        points = [(float(place[0]), float(place[1])) for place in places]
    except (ValueError, IndexError):
        points = [(np.nan, np.nan)]
    if not np.isfinite(points).all():
        cause = "These coordinates are not pairs of a longitude and a latitude."
        raise InputError(cause, line=coordinates.line)
    return points
