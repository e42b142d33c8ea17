"""What happens between the press of a mouse button and its release."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from cutscope.gui.scene.scene import Scene

if TYPE_CHECKING:
    from cutscope.gui.canvas.canvas import Canvas

_LEAST_DRAG = 4


class Gesture:
    """Changes no data before `finish`, so that dropping it cancels it.

    Attributes
    ----------
    is_drag
        Whether the pointer has moved further than it does in a click.
    preview
        A scene to show in place of the canvas's own.
    hides_selection
        Whether the gesture paints the selection itself.
    """

    cursor: Qt.CursorShape | None = None

    def __init__(self, point: QPointF) -> None:
        self.start = self.point = point
        self.is_drag = self.hides_selection = False
        self.preview: Scene | None = None

    def move(self, point: QPointF) -> None:
        """Follow the pointer."""
        self.point = point
        self.is_drag |= (point - self.start).manhattanLength() > _LEAST_DRAG

    def finish(self) -> None:
        """Take effect."""

    def let_go(self) -> None:
        """Take back whatever it has shown elsewhere. `finish` may follow."""

    def paint(self, painter: QPainter) -> None:
        """Show what finishing would do."""


class Pan(Gesture):
    """Drags the picture."""

    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, canvas: "Canvas", point: QPointF) -> None:
        super().__init__(point)
        self._canvas = canvas

    def move(self, point: QPointF) -> None:
        """Move the picture with the pointer."""
        shift = point - self.point
        super().move(point)
        if not shift.isNull():
            self._canvas.pan(shift.x(), shift.y())
