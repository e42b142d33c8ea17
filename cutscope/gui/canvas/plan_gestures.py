"""The brush that repaints districts, and questions that are answered by pointing at the map."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPolygonF

from cutscope.engine.arrays import Floats
from cutscope.engine.maps.pointing import node_for
from cutscope.gui.canvas.gesture import Gesture
from cutscope.gui.scene import marks
from cutscope.gui.scene.view import View
from cutscope.gui.theme import Theme

if TYPE_CHECKING:
    from cutscope.gui.canvas.editing_canvas import EditingCanvas

_CLOSING_REACH = 8


class Brush(Gesture):
    """Gives a district the nodes that it passes over. The plan follows at once."""

    def __init__(self, canvas: "EditingCanvas", point: QPointF) -> None:
        super().__init__(point)
        assert canvas.scene is not None
        self._canvas, self._workbench, self._scene = canvas, canvas.workbench, canvas.scene
        self._place = canvas.to_world(point)
        self._is_touched = np.zeros(self._scene.graph.node_count, bool)
        self._district = self._workbench.district_for_brush(
            node_for(self._scene.graph, self._place)[0]
        )
        self.move(point)

    def move(self, point: QPointF) -> None:
        """Sweep all the way from the last point, however fast the pointer was."""
        super().move(point)
        if not self._district:
            return
        start, end = self._place, self._canvas.to_world(point)
        radius, span = self._workbench.brush_radius / self._canvas.view.scale, end - start
        offsets = self._scene.shapes.positions - start
        shares = np.clip(offsets @ span / (span @ span or 1), 0, 1)
        is_under = np.hypot(*(offsets - shares[:, None] * span).T) <= radius
        # From near by, a brush fits between the nodes. It then takes the owner of the land.
        owner, distance = node_for(self._scene.graph, end)
        is_under[owner] |= distance <= self._scene.shapes.spacing
        self._place = end
        if (is_under & ~self._is_touched).any():
            self._is_touched |= is_under
            self._workbench.try_stroke(np.flatnonzero(self._is_touched), self._district)

    def let_go(self) -> None:
        """Stop showing the stroke."""
        self._workbench.drop_stroke()

    def finish(self) -> None:
        """Repaint."""
        if self._district:
            self._workbench.paint(np.flatnonzero(self._is_touched), self._district)


@dataclass(eq=False)
class Prompt:
    """A question for a place or an area. ``take`` gets one world point, or an outline.

    If it ``takes_places`` a click answers it, and if it ``takes_areas`` a drag does. One that
    takes areas alone collects corners click by click.
    """

    hint: str
    take: Callable[[Floats], None]
    takes_places: bool = False
    takes_areas: bool = True
    corners: list[Floats] = field(default_factory=list)

    @property
    def is_answered(self) -> bool:
        """Whether the corners make a place or an area."""
        return len(self.corners) >= 3 or (self.takes_places and len(self.corners) == 1)

    def paint(self, painter: QPainter, view: View, theme: Theme, pointer: QPointF | None) -> None:
        """Paint the outline so far."""
        if self.corners:
            points = [QPointF(*corner) for corner in view.to_page(np.array(self.corners)).tolist()]
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(marks.round_pen(theme.accent, 2))
            painter.setBrush(marks.tinted(theme.accent, 0.12))
            painter.drawPolygon(QPolygonF(points if pointer is None else [*points, pointer]))
            painter.drawEllipse(points[0], 4, 4)


class Answer(Gesture):
    """Adds a corner to a prompt, or a freehand outline."""

    def __init__(self, canvas: "EditingCanvas", prompt: Prompt, point: QPointF) -> None:
        super().__init__(point)
        self._canvas, self._prompt = canvas, prompt
        self._is_first = not prompt.corners
        away = point - canvas.to_page(prompt.corners[0]) if prompt.corners else point
        self._closes = len(prompt.corners) >= 3 and away.manhattanLength() <= _CLOSING_REACH
        if not self._closes:
            prompt.corners.append(canvas.to_world(point))

    def move(self, point: QPointF) -> None:
        """Trace the pointer."""
        super().move(point)
        if self.is_drag and self._prompt.takes_areas:
            self._prompt.corners.append(self._canvas.to_world(point))

    def finish(self) -> None:
        """Answer, unless more corners are to come. A slip of the hand counts as a click."""
        prompt = self._prompt
        trail = self._canvas.view.to_page(np.array(prompt.corners))
        is_outline = len(trail) >= 3 and np.ptp(trail, axis=0).max() > 2 * _CLOSING_REACH
        if self._is_first and not is_outline:
            del prompt.corners[1:]
        if self._closes or self._is_first:
            self._canvas.answer_prompt()
