"""Writing a plan as KML 2.2, for Google Earth and its like."""

import colorsys
from collections.abc import Iterator, Sequence
from typing import Any

from cutscope.engine.formats.coordinates import WGS84
from cutscope.engine.formats.features import transformed
from cutscope.engine.formats.xml_text import escaped
from cutscope.engine.planning.handover.layers import Layer, on_globe

_GOLDEN_RATIO = (1 + 5**0.5) / 2
_TYPES = {int: "int", float: "double", str: "string"}
#: The field that names a placemark. The layers that are not listed start switched off.
_SHOWN = {"districts": "name", "stations": "place"}
_TITLES = ("name", "label", "id")


def write(layers: Sequence[Layer], crs: str, title: str, credit: str) -> Iterator[str]:
    """Write a folder for each layer, in the colours of the districts."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n'
    # Viewers read a description as HTML, so text is escaped once more for it.
    yield f"<Document><name>{escaped(title)}</name><open>1</open>\n"
    yield f"<description>{escaped(escaped(credit))}</description>\n"
    for number in sorted({0, *filter(None, layers[0].fields["district"].values)}):
        yield _style(number)
    for layer in layers:
        yield f'<Schema name="{layer.name}" id="{layer.name}">'
        for key, field in layer.fields.items():
            if key != "name":  # that is the placemark's own
                yield f'<SimpleField name="{key}" type="{_TYPES[field.kind]}"/>'
        yield "</Schema>\n"
    for layer in layers:
        yield from _folder(layer, crs)
    yield "</Document></kml>\n"


def _style(number: int) -> str:
    """Give each district a hue far from those of the numbers next to it; grey stands for none."""
    rgb = colorsys.hsv_to_rgb(number * _GOLDEN_RATIO % 1, 0.75 if number else 0, 0.85)
    bgr = "".join(f"{round(255 * part):02x}" for part in reversed(rgb))
    return (
        f'<Style id="d{number}"><IconStyle><color>ff{bgr}</color></IconStyle>'
        f"<LineStyle><color>ff{bgr}</color><width>2</width></LineStyle>"
        f"<PolyStyle><color>59{bgr}</color></PolyStyle></Style>\n"
    )


def _folder(layer: Layer, crs: str) -> Iterator[str]:
    is_land = layer.kind == "MultiPolygon"
    shapes = on_globe(layer.shapes, crs) if is_land else transformed(layer.shapes, crs, WGS84)
    title = _SHOWN.get(layer.name) or next(key for key in _TITLES if key in layer.fields)
    hidden = "" if layer.name in _SHOWN else "<visibility>0</visibility>"
    yield f"<Folder><name>{layer.name}</name>{hidden}\n"
    for record, shape in zip(layer.records(), shapes, strict=True):
        name = record[title] or ""
        if "role" in record:
            name = f"{record['dist_name']}: {record['role']}"
        values = "".join(
            f'<SimpleData name="{key}">{escaped(str(value))}</SimpleData>'
            for key, value in record.items()
            if value is not None and key != "name"
        )
        yield (
            f"<Placemark><name>{escaped(name)}</name>{hidden}"
            f"<styleUrl>#d{record['district'] or 0}</styleUrl><ExtendedData>"
            f'<SchemaData schemaUrl="#{layer.name}">{values}</SchemaData></ExtendedData>'
            f"{_geometry(shape) if shape else ''}</Placemark>\n"
        )
    yield "</Folder>\n"


def _geometry(shape: Any) -> str:
    kind = shape.geom_type
    if kind == "MultiPolygon":
        return f"<MultiGeometry>{''.join(map(_geometry, shape.geoms))}</MultiGeometry>"
    if kind == "Polygon":
        rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
        sides = (f"<{side}BoundaryIs>{_geometry(ring)}</{side}BoundaryIs>" for side, ring in rings)
        return f"<Polygon><tessellate>1</tessellate>{''.join(sides)}</Polygon>"
    places = " ".join(f"{x:.9f},{y:.9f}" for x, y in shape.coords)
    draped = "<tessellate>1</tessellate>" if kind == "LineString" else ""
    return f"<{kind}>{draped}<coordinates>{places}</coordinates></{kind}>"
