"""Putting foreign coordinates on a map, and explaining why they miss it."""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats.coordinates import WGS84, transform
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.shaping import MAX_RADIUS, RADIUS
from cutscope.engine.maps.workload import in_box, reach_of

_MOST_SUGGESTIONS = 5
_SAMPLE_POINTS = 5000


class Suggestion(NamedTuple):
    """A coordinate system in which points land on the map, perhaps with x and y exchanged."""

    crs: str
    swapped: bool


class Site:
    """Where on Earth a map is."""

    def __init__(self, graph: Graph, radius: float = RADIUS) -> None:
        if graph.crs is None or graph.positions is None:
            raise InputError(
                "Incidents need a map, and this graph does not say where on Earth it is. Give the "
                f"coordinate system of its positions: {WGS84} for longitude and latitude.",
                option="crs",
                choices=(WGS84,),
            )
        self.crs, self.radius, self.has_areas = graph.crs, radius, bool(graph.areas)
        self.reach = reach_of(graph, radius)
        centre = graph.positions.mean(axis=0, keepdims=True)
        self.longitude, self.latitude = transform(centre, graph.crs, WGS84)[0].tolist()

    def covers(self, points: Floats, crs: str) -> Bools:
        """Say which points, given in ``crs``, are within reach of a node."""
        return np.isfinite(self.reach.distances(transform(points, crs, self.crs)))

    def is_around(self, points: Floats) -> Bools:
        """Say which points, given in the map's system, the widest radius might reach."""
        return in_box(points, self.reach.positions, MAX_RADIUS + 1)

    def distance_to(self, longitude: float, latitude: float) -> float:
        """Return the metres from the middle of the map to a place."""
        from pyproj import Geod

        return float(Geod(ellps="WGS84").inv(self.longitude, self.latitude, longitude, latitude)[2])

    def suggest_systems(self, points: Floats) -> list[Suggestion]:
        """List the EPSG systems of this region that put points on the map, the best fit first."""
        from pyproj import Proj
        from pyproj.aoi import AreaOfInterest
        from pyproj.database import query_crs_info
        from pyproj.enums import PJType
        from pyproj.exceptions import ProjError

        sample = points[:: max(1, len(points) // _SAMPLE_POINTS)]
        here = AreaOfInterest(self.longitude, self.latitude, self.longitude, self.latitude)
        # Generous enough for feet, for Mercator's stretch and for a shift of datum.
        margin = 4 * np.ptp(self.reach.positions, axis=0).max() + 5000
        fits = []
        for system in query_crs_info("EPSG", PJType.PROJECTED_CRS, here):
            crs = f"EPSG:{system.code}"
            try:
                # Projecting alone is much quicker than finding the way between two datums.
                centre = np.array(Proj(crs)(self.longitude, self.latitude))
            except ProjError:
                continue
            for swapped, tried in ((False, sample), (True, sample[:, ::-1])):
                if (np.abs(tried - centre) < margin).all(axis=1).any():
                    distances = self.reach.distances(transform(tried, crs, self.crs))
                    if len(landed := distances[np.isfinite(distances)]):
                        fits.append((len(landed), np.median(landed), Suggestion(crs, swapped)))
        # In the right system incidents hug the streets; in a nearly right one they are beside.
        most = max((count for count, _, _ in fits), default=0)
        ranked = sorted(
            (fit.swapped, round(distance), len(fit.crs), fit)
            for count, distance, fit in fits
            if 2 * count >= most
        )
        return [fit for *_, fit in ranked[:_MOST_SUGGESTIONS]]
