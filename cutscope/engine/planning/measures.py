"""What is measured of a district, declared once for tables, files and the report."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cutscope.engine.planning.stations import Site
from cutscope.engine.solving.marks import deviation_text, number_text
from cutscope.engine.solving.result import plain

NO_DISTRICT = "In no district"


@dataclass(frozen=True)
class DistrictScore:
    """The measures of a district, or a total. One that does not apply is None.

    Lengths are in metres, the area in square metres, and the deviation is a fraction of the mean.
    """

    number: int | None
    name: str
    nodes: int
    workload: float
    deviation: float | None = None
    incidents: int | None = None
    street_length: float | None = None
    area: float | None = None
    compactness: float | None = None
    pieces: int | None = None
    best_site: Site | None = None
    station: Site | None = None


@dataclass(frozen=True)
class Measure:
    """A column.

    Attributes
    ----------
    key
        Its name in JSON and GIS files: at most ten letters, as a Shapefile demands.
    unit
        That of `value`. The `text` of a value names its own.
    is_detail
        Whether it is for files alone, and would clutter a table for people.
    """

    key: str
    heading: str
    help: str
    kind: type
    _path: str
    _write: Callable[[Any], str] = str
    unit: str = ""
    decimals: int | None = None
    is_detail: bool = False
    _divisor: float = 1

    def value(self, row: DistrictScore) -> Any:
        """Return a plain number or text, or None."""
        value = self._exact(row)
        if value is None or self.kind is not float:
            return value
        return plain(float(value if self.decimals is None else round(value, self.decimals)))

    def text(self, row: DistrictScore) -> str:
        """Write the value for people; empty if there is none."""
        value = self._exact(row)
        return "" if value is None else self._write(value)

    def _exact(self, row: DistrictScore) -> Any:
        value: Any = row
        for name in self._path.split("."):
            value = None if value is None else getattr(value, name)
        return value / self._divisor if value is not None and self.kind is float else value


def _amount(unit: str) -> Callable[[float], str]:
    return lambda size: f"{size:,.{0 if size >= 1000 else 1 if size >= 100 else 2}f} {unit}"


def _site(key: str, path: str, heading: str, trip: str, meaning: str) -> tuple[Measure, ...]:
    """Return the columns of a station or a site for one."""
    noun = heading.lower()
    degrees: dict[str, Any] = {"_write": "{:.5f}".format, "decimals": 7, "is_detail": True}
    return (
        Measure(key, heading, meaning, str, f"{path}.description"),
        Measure(
            f"{key}_km",
            trip,
            f"The distance from the {noun} to the farthest node of the district, by the shortest "
            "route that stays inside it. Streets count as two-way. On a map of areas, routes go "
            "from middle to middle of neighbouring areas.",
            float,
            f"{path}.longest_trip",
            _amount("km"),
            "km",
            6,
            _divisor=1e3,
        ),
        Measure(
            f"{key}_id", f"{heading} node", "The node's id.", str, f"{path}.id", is_detail=True
        ),
        Measure(f"{key}_x", f"{heading} longitude", "In WGS 84.", float, f"{path}.lon", **degrees),
        Measure(f"{key}_y", f"{heading} latitude", "In WGS 84.", float, f"{path}.lat", **degrees),
    )


MEASURES = (
    Measure("district", "No.", "The district's number.", int, "number"),
    Measure("name", "District", "The district's name.", str, "name"),
    Measure(
        "nodes",
        "Nodes",
        "How many junctions and points along streets, or areas, the district has.",
        int,
        "nodes",
        number_text,
    ),
    Measure(
        "workload",
        "Workload",
        "The sum of the weights of the district's nodes: what a plan is to share out evenly.",
        float,
        "workload",
        number_text,
    ),
    Measure(
        "deviation",
        "Deviation",
        "How far the workload is above or below the mean of all districts, as a share of the mean.",
        float,
        "deviation",
        deviation_text,
        decimals=9,
    ),
    Measure(
        "incidents",
        "Incidents",
        "How many of the incidents that count lie in the district, each once, whatever its "
        "weight. One just outside the study area goes to the nearest district.",
        int,
        "incidents",
        number_text,
    ),
    Measure(
        "street_km",
        "Streets",
        "The length of the district's streets. One between two districts counts half to each.",
        float,
        "street_length",
        _amount("km"),
        "km",
        6,
        _divisor=1e3,
    ),
    Measure(
        "area_km2",
        "Area",
        "The area of the district's polygon.",
        float,
        "area",
        _amount("km²"),
        "km²",
        6,
        _divisor=1e6,
    ),
    Measure(
        "compact",
        "Compactness",
        "The Polsby-Popper score, 4π × area / perimeter², of the outline without its small "
        "wiggles: 1 for a circle, 0.79 for a square, near 0 for a straggling shape.",
        float,
        "compactness",
        "{:.2f}".format,
        decimals=4,
    ),
    Measure(
        "pieces",
        "Pieces",
        "How many separate parts the district has. With 1, all of it can be reached without "
        "leaving it. With more, sites and trips are those of the part with the most nodes.",
        int,
        "pieces",
        number_text,
    ),
    *_site(
        "site",
        "best_site",
        "Best site",
        "Longest trip",
        "The place for a station from which the longest trip within the district is shortest.",
    ),
    *_site("station", "station", "Station", "Trip from station", "The station that was given."),
)
