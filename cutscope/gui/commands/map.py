"""The Map menu."""

from typing import TYPE_CHECKING

from cutscope.gui.commands.menu import Menu
from cutscope.gui.scene.basemap import Basemap

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class MapMenu(Menu):
    """Gets a map, and puts tiles under it."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "&Map")

    @property
    def basemap(self) -> Basemap | None:
        """What to put under the open map."""
        return None

    def shut_down(self) -> None:
        """End every request."""
