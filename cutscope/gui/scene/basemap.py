"""Map tiles under the streets."""

from dataclasses import dataclass

from PySide6.QtGui import QPainter

from cutscope.gui.scene.view import View
from cutscope.gui.theme import Theme


@dataclass(frozen=True, eq=False)
class Basemap:
    """The tiles at hand, as an immutable value that any thread may paint."""

    credit: str

    def paint(self, painter: QPainter, view: View, margin: float, theme: Theme) -> None:
        """Paint what ``view`` shows, and ``margin`` page units around it."""
