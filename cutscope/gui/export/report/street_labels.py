"""The names of a district's main streets, written along their straightest stretches."""

from collections import defaultdict
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.voronoi import courses_of
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.stations import street_names
from cutscope.gui.export.report.pages import Style
from cutscope.gui.scene import marks
from cutscope.gui.scene.view import View

_LETTERS, _HEIGHT = Style(8), 10
_MOST_TRIED, _MOST_WRITTEN = 60, 22
_CROOKEDNESS = 4  # page units by which a stretch may stray from its label
_LEAST_COVER = 0.7  # the share of a label that has to lie along its street
_ROW_OF_OVERLAYS = 38


def paint_street_names(
    painter: QPainter, plan: Plan, district: int, view: View, taken: list[QRectF]
) -> None:
    """Name the longest streets first, as far as there is room beside what is ``taken``."""
    import shapely

    blocked = [shapely.box(b.left(), b.top(), b.right(), b.bottom()) for b in taken]
    page = shapely.box(0, 0, view.width, view.height - _ROW_OF_OVERLAYS)
    for name, street in _streets(plan, district, view)[:_MOST_TRIED]:
        width = _LETTERS.width(name) + 4
        for centre, heading in _spots(street, width):
            room = shapely.LineString(centre + np.outer([-0.5, 0.5], width * heading)).buffer(
                0.8 * _HEIGHT, quad_segs=1
            )
            if page.contains(room) and not shapely.intersects(room, blocked).any():
                blocked.append(room)
                _write(painter, name, width, centre, heading)
                break
        if len(blocked) - len(taken) == _MOST_WRITTEN:
            return


def _streets(plan: Plan, district: int, view: View) -> list[tuple[str, Any]]:
    """Return the district's named streets on the page, the longest first."""
    import shapely

    graph, names = plan.graph, street_names(plan.graph)
    starts, points = courses_of(graph)
    courses = defaultdict(list)
    for edge in np.flatnonzero((plan.district[graph.edges] == district).all(axis=1)).tolist():
        if names[edge]:
            courses[names[edge]].append(view.to_page(points[starts[edge] : starts[edge + 1]]))
    streets = [(name, shapely.MultiLineString(lines)) for name, lines in courses.items()]
    return sorted(streets, key=lambda street: -street[1].length)


def _spots(street: Any, width: float) -> list[tuple[Floats, Floats]]:
    """Return centres for a label, each with the direction in which it reads, the best first."""
    import shapely

    chains = shapely.simplify(shapely.get_parts(shapely.line_merge(street)), _CROOKEDNESS)
    stretches = [
        (float(np.hypot(*step)), start, step)
        for corners in map(shapely.get_coordinates, chains)
        for start, step in zip(corners, np.diff(corners, axis=0), strict=False)
    ]
    return [
        (start + share * step, step / length * (1 if step[0] >= 0.1 * step[1] else -1))
        for length, start, step in sorted(stretches, key=lambda stretch: -stretch[0])
        for share in (0.5, 0.3, 0.7, 0.15, 0.85)
        if 2 * min(share, 1 - share) * length >= _LEAST_COVER * width
    ]


def _write(painter: QPainter, name: str, width: float, centre: Floats, heading: Floats) -> None:
    box = QRectF(-width / 2, -_HEIGHT / 2, width, _HEIGHT)
    painter.save()
    painter.translate(*centre.tolist())
    painter.rotate(float(np.degrees(np.arctan2(heading[1], heading[0]))))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(marks.tinted("#ffffff", 0.85))
    painter.drawRoundedRect(box, 3, 3)
    _LETTERS.write(painter, box, name, Qt.AlignmentFlag.AlignHCenter)
    painter.restore()
