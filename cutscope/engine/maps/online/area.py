"""The part of the Earth whose streets are wanted."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.coordinates import WGS84, local_crs
from cutscope.engine.formats.features import transformed
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.wording import distance_text, quoted
from cutscope.engine.maps.boundary import read_boundary

#: Square kilometres.
LARGE_AREA, LARGEST_AREA = 500, 10_000
LONGEST_SPAN_METRES = 500_000
DEFAULT_RADIUS = 2000
LARGEST_RADIUS = math.floor(math.sqrt(LARGEST_AREA / math.pi)) * 1000

# OSMnx asks for 500 m more on every side, which must not wrap round the Earth.
_FARTHEST_LONGITUDE, _FARTHEST_LATITUDE = 179.95, 85
_CIRCLE_CORNERS = 128
_LONGEST_SIDE_DEGREES = 0.01  # a straight line in degrees is a curve on the map
_COARSENESS_METRES = 100
_EXTRACT_ADVICE = "Choose a smaller one, or open an OpenStreetMap extract (.osm.pbf) of the region."


@dataclass(frozen=True, eq=False)
class Area:
    """A valid shapely polygon or multipolygon in longitude and latitude."""

    name: str
    outline: Any

    def outline_in(self, crs: str) -> Any:
        """Return the outline in a map's coordinates."""
        return transformed(self.outline.segmentize(_LONGEST_SIDE_DEGREES), WGS84, crs)

    @cached_property
    def crs(self) -> str:
        """A system in which the area is in true metres."""
        return local_crs(np.reshape(self.outline.bounds, (2, 2)), WGS84)

    @cached_property
    def square_kilometres(self) -> float:
        """The size of what a server is asked for: holes and the land between parts count."""
        from pyproj import Geod

        ring = _one_piece(self.outline).exterior.segmentize(1)
        return abs(float(Geod(ellps="WGS84").polygon_area_perimeter(*ring.xy)[0])) / 1e6

    @property
    def size_text(self) -> str:
        """The size, for people."""
        size = self.square_kilometres
        text = f"{size:,.0f} km²" if size >= 10 else f"{size:.2g} km²"
        has_parts = self.outline.geom_type != "Polygon" and len(self.outline.geoms) > 1
        return text + " with the land between its parts" * has_parts

    @property
    def warning(self) -> str:
        """What to say before a download that is allowed, but heavy."""
        if self.square_kilometres <= LARGE_AREA:
            return ""
        return (
            f"The area is large: {self.size_text}. In a city that can take minutes and much "
            "memory, and a public server may refuse it."
        )

    def checked(self) -> "Area":
        """Refuse an area that cannot be downloaded."""
        west, south, east, north = self.outline.bounds
        if max(-west, east) > _FARTHEST_LONGITUDE or max(-south, north) > _FARTHEST_LATITUDE:
            raise InputError(
                "The area reaches the 180th meridian or a polar cap, where no download works. "
                "Are latitude and longitude swapped? A rectangle is west, south, east, north."
            )
        if self.square_kilometres > LARGEST_AREA:
            raise InputError(
                f"The area is too large: {self.size_text}, and the limit is {LARGEST_AREA:,} km². "
                + _EXTRACT_ADVICE
            )
        degrees = max(north - south, (east - west) * math.cos(math.radians(north + south) / 2))
        if degrees * 111_000 > LONGEST_SPAN_METRES:
            limit = distance_text(LONGEST_SPAN_METRES)
            raise InputError(f"The area is more than {limit} across. {_EXTRACT_ADVICE}")
        return self

    def coarse_outline(self) -> Any:
        """Return one polygon with few corners for a query, in degrees."""
        coarse = _one_piece(self.outline_in(self.crs)).simplify(_COARSENESS_METRES)
        in_degrees: Any = transformed(coarse, self.crs, WGS84)
        return in_degrees if in_degrees.is_valid else in_degrees.convex_hull


def rectangle(text: str) -> Area:
    """Read "west, south, east, north" in degrees."""
    import shapely

    west, south, east, north = _numbers(text, "west, south, east and north", "24.9,60.1,25,60.2")
    if max(abs(west), abs(east)) > 180 or max(abs(south), abs(north)) > 90:
        raise InputError(
            "West and east are longitudes, within ±180; south and north are latitudes, within ±90."
        )
    if west >= east or south >= north:
        raise InputError("West must be less than east, and south less than north.")
    name = f"Streets near {(south + north) / 2:.3f}, {(west + east) / 2:.3f}"
    return Area(name, shapely.box(west, south, east, north)).checked()


def around_point(text: str, radius: float) -> Area:
    """Read "latitude, longitude" in degrees, as web maps copy it."""
    latitude, longitude = _numbers(text, "latitude and longitude", "60.17,24.94")
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError("The latitude comes first, within ±90; then the longitude, within ±180.")
    return circle(f"Streets near {latitude:.3f}, {longitude:.3f}", longitude, latitude, radius)


def circle(name: str, longitude: float, latitude: float, radius: float) -> Area:
    """Return the land within ``radius`` metres of a point."""
    import shapely
    from pyproj import Geod

    if not 10 <= radius <= LARGEST_RADIUS:
        raise InputError(f"The radius must be between 10 and {LARGEST_RADIUS:,} metres.")
    ones, bearings = np.ones(_CIRCLE_CORNERS), np.linspace(360, 0, _CIRCLE_CORNERS, endpoint=False)
    x, y, _ = Geod(ellps="WGS84").fwd(longitude * ones, latitude * ones, bearings, radius * ones)
    unwrapped = longitude + (x - longitude + 180) % 360 - 180
    return Area(name, shapely.Polygon(np.column_stack((unwrapped, y)))).checked()


def within_file(path: Path, layer: str | None = None, crs: str | None = None) -> Area:
    """Return all that the polygons of a file cover."""
    return Area(path.stem, read_boundary(path, WGS84, layer=layer, file_crs=crs)).checked()


def _one_piece(shape: Any) -> Any:
    import shapely

    first, *others = shapely.get_parts(shape)
    return shape.convex_hull if others else shapely.Polygon(first.exterior)


def _numbers(text: str, names: str, example: str) -> list[float]:
    """Commas part the numbers unless there are then too many: those are decimal commas."""
    count, bare = example.count(",") + 1, text.replace("−", "-").replace("°", "").strip("()[] \t\n")
    for separator in (r"[\s,;]+", r",?[\s;]+"):
        numbers = [to_number(part.replace(",", ".")) for part in re.split(separator, bare)]
        if len(numbers) == count and all(map(math.isfinite, numbers)):
            return numbers
    raise InputError(f"{quoted(text)} is not {names} in degrees, such as {example}.")
