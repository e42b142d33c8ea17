"""Cutting streets off at an outline, since a server sends whole ways from a wider area."""

from dataclasses import replace
from itertools import chain, pairwise
from typing import Any

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.formats.content import Street, Streets

# City limits often run along a street, which rounding must not break into bits.
_TOLERANCE = 0.1
_SETBACK = 0.5  # keeps a new end clearly inside
_SHORTEST_STUB = 5.0


def trimmed(streets: Streets, outline: Any) -> Streets:
    """Keep what lies within a shapely outline. Both are in the same metres."""
    import shapely

    region = outline.buffer(_TOLERANCE, join_style="mitre")
    shapely.prepare(region)
    stops = np.fromiter(chain.from_iterable(line.points for line in streets.lines), np.int64)
    owners = np.repeat(np.arange(len(streets.lines)), [len(line.points) for line in streets.lines])
    courses = shapely.linestrings(streets.points[stops], indices=owners)
    is_inside = shapely.covers(region, courses)
    lines = [streets.lines[index] for index in np.flatnonzero(is_inside).tolist()]
    cutter = _Cutter(streets.points, region)
    for index in np.flatnonzero(~is_inside & shapely.intersects(region, courses)).tolist():
        line = streets.lines[index]
        pieces = chain.from_iterable(cutter.pieces(*ends) for ends in pairwise(line.points))
        lines += [Street(piece, line.tags) for piece in pieces]
    return replace(
        streets,
        ids=[*streets.ids, *[""] * len(cutter.ends)],
        points=np.vstack([streets.points, *cutter.ends]),
        lines=lines,
    )


class _Cutter:
    """Cuts segments, and collects their new ends, which are numbered after the old points."""

    def __init__(self, points: Floats, region: Any) -> None:
        self.ends: list[Floats] = []
        self._points, self._region, self._rim = points, region, region.boundary
        self._seen: set[frozenset[int]] = set()

    def pieces(self, first: int, second: int) -> list[tuple[int, int]]:
        """Return the parts of a segment that are inside and hang on one of its ends."""
        import shapely

        segment = shapely.LineString(self._points[[first, second]])
        if self._region.covers(segment):
            return [(first, second)]
        if (pair := frozenset((first, second))) in self._seen:  # two ways may share it
            return []
        self._seen.add(pair)
        if not self._region.intersects(segment):
            return []
        near = shapely.clip_by_rect(self._rim, *np.add(segment.bounds, (-1, -1, 1, 1)))
        crossings = shapely.get_coordinates(segment.intersection(near))
        pieces = []
        for end, other in ((first, second), (second, first)):
            start = self._points[end]
            reach = np.hypot(*(crossings - start).T).min(initial=segment.length)
            if reach >= _SHORTEST_STUB and shapely.intersects_xy(self._region, *start):
                pieces.append((end, len(self._points) + len(self.ends)))
                share = (reach - _SETBACK) / segment.length
                self.ends.append(start + share * (self._points[other] - start))
        return pieces
