"""Deciding which coordinates of a layer to use, and in which system."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats import place_columns
from cutscope.engine.formats.coordinates import WGS84, describe_crs, on_earth, parse_crs, transform
from cutscope.engine.formats.numbers import MISSING
from cutscope.engine.formats.place_columns import Place
from cutscope.engine.formats.table import Cells, Layer, Table
from cutscope.engine.formats.wording import distance_text, listed, quoted
from cutscope.engine.maps.site import Site

_MOST_PLACES_TRIED = 4
_BLANKS = MISSING | {"point empty"}


@dataclass(frozen=True, eq=False)
class Reading:
    """A point for each row as the file writes it, NaN where it has none.

    ``cells`` holds the ``columns`` that they came from; a GIS layer's geometry has neither.
    ``crs`` is None if nobody has said what the numbers mean.
    """

    points: Floats
    crs: str | None
    columns: tuple[str, ...] = ()
    cells: Cells | None = None

    @property
    def origin(self) -> str:
        """Where the coordinates stand, for messages."""
        if len(self.columns) == 2:
            return f"{quoted(self.columns[0])} (x) and {quoted(self.columns[1])} (y)"
        return quoted(self.columns[0]) if self.columns else "the file's geometry"

    @property
    def given(self) -> Bools:
        """Which rows have coordinates. Exports write 0 for an unknown one."""
        given: Bools = (np.isfinite(self.points) & (self.points != 0)).all(axis=1)
        return given

    def unreadable(self) -> list[tuple[int, str]]:
        """List the line and text of the cells that are neither blank nor a coordinate."""
        if self.cells is None:
            return []
        rows, axes = np.nonzero(~np.isfinite(self.points[:, : len(self.columns)]))
        texts = {
            self.cells.lines[row]: text
            for row, axis in zip(rows.tolist(), axes.tolist(), strict=True)
            if (text := self.cells.columns[self.columns[axis]][row]).strip().lower() not in _BLANKS
        }
        return list(texts.items())


def has_coordinates(layer: Layer, site: Site) -> bool:
    """Say whether a layer is worth offering as incidents."""
    return _has_geometry(layer) or bool(_likely_places(layer.table, site))


def locate(
    layer: Layer, site: Site, crs: str | None, x: str | None, y: str | None, also: Sequence[str]
) -> tuple[Reading, Floats, Bools]:
    """Return the first reading that puts incidents on the map, its points there, and those near.

    The columns ``also`` are read in the same pass as those of the coordinates.
    """
    failures = []
    for reading in _readings(layer, site, crs, x, y, also):
        if reading.crs:
            points = transform(reading.points, reading.crs, site.crs)
            if (on_map := np.isfinite(site.reach.distances(points))).any():
                return reading, points, on_map
        failures.append(reading)
    telling = next((reading for reading in failures if reading.given.any()), failures[0])
    raise _explain(telling, layer.table, site)


def _has_geometry(layer: Layer) -> bool:
    return layer.points is not None and bool(np.isfinite(layer.points).any())


def _readings(
    layer: Layer, site: Site, crs: str | None, x: str | None, y: str | None, also: Sequence[str]
) -> Iterator[Reading]:
    table = layer.table
    if layer.points is not None and _has_geometry(layer) and not (x or y):
        yield _assuming_degrees(Reading(layer.points, crs or layer.crs))
        return
    places = [_chosen_place(table, x, y)] if x or y else _likely_places(table, site)
    if not places:
        if layer.points is not None:
            raise InputError("The file holds no points, only lines, areas or empty features.")
        raise InputError(
            f"No columns with coordinates were found among: {listed(table.names)}. Name them "
            "longitude and latitude, or choose them. Addresses alone cannot be placed.",
            option="incidents_x",
            choices=place_columns.numeric_columns(table),
        )
    for place in places[:_MOST_PLACES_TRIED]:
        cells = table.read((*place.columns, *also))
        points = place.points(table, cells)
        # A bare pair is (latitude, longitude) by custom, but not always.
        for ordered in [points] if place.ordered else [points[:, ::-1], points]:
            yield _assuming_degrees(Reading(ordered, crs or place.crs, place.columns, cells))


def _assuming_degrees(reading: Reading) -> Reading:
    if reading.crs is None and _look_like_degrees(reading.points[reading.given]):
        return replace(reading, crs=WGS84)
    return reading


def _look_like_degrees(points: Floats) -> bool:
    return bool(2 * (np.abs(points) <= 360).all(axis=1).sum() >= len(points))


def _likely_places(table: Table, site: Site) -> list[Place]:
    named = place_columns.named_places(table)
    return named or place_columns.places_by_content(table, site.longitude, site.latitude)


def _chosen_place(table: Table, x: str | None, y: str | None) -> Place:
    """Complete the user's choice: one column of a known pair is enough to give the order."""
    x = column_named(table, x, "incidents_x") if x else None
    y = column_named(table, y, "incidents_y") if y else None
    if x and y and x != y:
        return Place((x, y))
    chosen = x or y or ""
    if place := place_columns.point_column(table, chosen):
        return place
    for place in place_columns.named_places(table):
        if chosen in place.columns:
            (other,) = set(place.columns) - {chosen}
            return Place((chosen, other) if x else (other, chosen))
    raise InputError(
        f"Choose the column with the {'y (north)' if x else 'x (east)'} coordinate too.",
        option="incidents_y" if x else "incidents_x",
        choices=tuple(name for name in place_columns.numeric_columns(table) if name != chosen),
    )


def column_named(table: Table, wanted: str, option: str) -> str:
    """Return the table's spelling of the column that ``option`` names."""
    return table.column_named(wanted, option, place_columns.numeric_columns(table))


def _explain(reading: Reading, table: Table, site: Site) -> InputError:
    """Say why no incident is on the map."""
    points, crs = reading.points[reading.given], reading.crs
    if not len(points):
        if unreadable := reading.unreadable():
            line, text = unreadable[0]
            cause = f"No row has coordinates in {reading.origin}: {quoted(text)} is not a number."
            return table.error(cause, line)
        return InputError(f"No row has coordinates in {reading.origin}: all are blank or zero.")
    if crs and site.covers(points[:, ::-1], crs).any():
        axes = "Latitude and longitude" if parse_crs(crs).is_geographic else "East and north"
        cause = f"{axes} are swapped in {reading.origin}: the incidents are on the map only when "
        if len(reading.columns) == 2:
            return InputError(
                f"{cause}{reading.columns[1]} is x (east). Choose it as x, or swap the headings.",
                option="incidents_x",
                choices=(reading.columns[1],),
            )
        return InputError(f"{cause}read the other way round. Write each point with x (east) first.")
    if not _look_like_degrees(points):
        return _explain_projected(reading, points, site)
    if crs and parse_crs(crs).is_projected:
        return InputError(
            f"The numbers in {reading.origin} look like longitude and latitude ({WGS84}), "
            f"not {describe_crs(crs)}.",
            option="incidents_crs",
            choices=(WGS84,),
        )
    return InputError(_elsewhere(points, crs or WGS84, site))


def _explain_projected(reading: Reading, points: Floats, site: Site) -> InputError:
    x, y = points[0]
    cause = (
        f"The numbers in {reading.origin}, such as ({x:.10g}, {y:.10g}), are projected "
        "coordinates, not longitude and latitude, and the file does not name their system."
    )
    if reading.crs:
        cause = f"{_elsewhere(points, reading.crs, site)} They were read as "
        cause += f"{describe_crs(reading.crs)}."
    suggestions = site.suggest_systems(points)
    advice = f"{'If that is wrong, give' if reading.crs else 'Give'} their coordinate system (CRS)."
    if suggestions:
        order = ", if x and y are swapped," if suggestions[0].swapped else ""
        fitting = [fit.crs for fit in suggestions if fit.swapped == suggestions[0].swapped]
        advice += f" They land on the map{order} in {' or '.join(map(describe_crs, fitting[:3]))}."
    choices = tuple(dict.fromkeys(fit.crs for fit in suggestions))
    return InputError(f"{cause} {advice}", option="incidents_crs", choices=choices)


def _elsewhere(points: Floats, crs: str, site: Site) -> str:
    cause = f"No incident is on the map: all are {site.reach.beyond}."
    degrees = transform(np.median(points, axis=0, keepdims=True), crs, WGS84)
    if not on_earth(degrees).all():
        return f"{cause} Their coordinates are no place on Earth."
    longitude, latitude = degrees[0]
    return (
        f"{cause} They lie around latitude {latitude:.3f}, longitude {longitude:.3f}, which is "
        f"{distance_text(site.distance_to(longitude, latitude))} from the map at latitude "
        f"{site.latitude:.3f}, longitude {site.longitude:.3f}."
    )
