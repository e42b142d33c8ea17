"""Reading polygons, such as a city's limits or its current beats, into a map's coordinates."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.errors import InputError
from cutscope.engine.formats import geojson, gis, kml_polygons
from cutscope.engine.formats.coordinates import WGS84, transform
from cutscope.engine.formats.features import (
    POLYGONS,
    Features,
    choose_layer,
    dimensions,
    multipolygons,
    transformed,
)
from cutscope.engine.formats.source import Source, reading
from cutscope.engine.maps.placing import in_metres

POLYGON_FILE_PATTERNS = ("*.geojson", "*.json", "*.shp", "*.zip", "*.gpkg", "*.kml", "*.kmz")

_NO_POLYGONS = "The file has no polygons. Choose one that holds areas, not lines or points."


def read_polygons(
    path: str | Path, crs: str, *, layer: str | None = None, file_crs: str | None = None
) -> Features:
    """Return a valid multipolygon in ``crs`` for each feature with an area, and its attributes.

    An `InputError` asks for ``layer`` and ``file_crs`` as the options "layer" and "crs".
    """
    with reading(gis.main_file(Path(path))) as source:
        features = _chosen_layer(source, layer)
        features = features.only(dimensions(features.shapes) == POLYGONS)
        if not len(features.shapes):
            raise InputError(_NO_POLYGONS)
        in_metres(features, file_crs, [])  # explains a missing or wrong coordinate system
        shapes = _converted(features.shapes, str(file_crs or features.crs), crs)
        features = replace(features, shapes=valid_areas(shapes), crs=crs)
        encloses = dimensions(features.shapes) == POLYGONS
        if not encloses.any():
            raise InputError("The file's polygons enclose no area.")
        return features.only(encloses)


def read_boundary(
    path: str | Path, crs: str, *, layer: str | None = None, file_crs: str | None = None
) -> Any:
    """Return the union of `read_polygons`: a shapely polygon or multipolygon."""
    import shapely

    return shapely.union_all(read_polygons(path, crs, layer=layer, file_crs=file_crs).shapes)


def valid_areas(shapes: Array) -> Array:
    """Repair each shape into a multipolygon, or None where nothing is enclosed."""
    import shapely

    return multipolygons(shapely.make_valid(shapes, method="structure", keep_collapsed=False))


def _chosen_layer(source: Source, wanted: str | None) -> Features:
    if gis.recognises(source):
        layers = gis.read_polygon_layers(source, wanted)
    elif kml_polygons.recognises(source):
        layers = kml_polygons.read_layers(source)
    elif source.head.startswith("{"):
        return geojson.read_features(source)
    else:
        raise InputError("This is not a GeoJSON, Shapefile, GeoPackage, KML or KMZ file.")
    if not layers:
        raise InputError(_NO_POLYGONS)
    return layers[choose_layer(list(layers), wanted)]


def _converted(shapes: Array, source: str, target: str) -> Array:
    import shapely

    converted = transformed(shapes, source, target)
    if not np.isfinite(shapely.get_coordinates(converted)).all():
        longitude, latitude = transform(shapely.get_coordinates(shapes)[:1], source, WGS84)[0]
        raise InputError(
            f"The polygons lie far from the map, near latitude {latitude:.2f} and longitude "
            f"{longitude:.2f}. Check the file and its coordinate system."
        )
    return converted
