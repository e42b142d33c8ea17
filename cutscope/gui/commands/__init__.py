"""The window's actions, with their shortcuts: a module per menu. Panels show them as buttons."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QAction

from cutscope.gui.commands.crop import Cropping
from cutscope.gui.commands.edit import EditMenu
from cutscope.gui.commands.examples import ExamplesMenu
from cutscope.gui.commands.file import FileMenu
from cutscope.gui.commands.help import HelpMenu
from cutscope.gui.commands.layout import LayoutMenu
from cutscope.gui.commands.map import MapMenu
from cutscope.gui.commands.plan import PlanMenu
from cutscope.gui.commands.solve import SolveMenu
from cutscope.gui.commands.timeline import TimelineMenu
from cutscope.gui.commands.view import ViewMenu

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class Commands:
    """Builds the menu bar."""

    def __init__(self, window: "MainWindow") -> None:
        self.file = FileMenu(window)
        self.edit = EditMenu(window)
        self.view = ViewMenu(window)
        self.layout = LayoutMenu(window)
        self.map = MapMenu(window)
        self.crop = Cropping(self.map)
        self.plan = PlanMenu(window)
        self.edit.context_menu.addSeparator()
        self.edit.context_menu.addActions(self.plan.of_nodes)
        self.solve = SolveMenu(window)
        self.timeline = TimelineMenu(window)
        self.examples = ExamplesMenu(window)
        self.help = HelpMenu(window, self._all_actions)
        self._menus = (
            self.file,
            self.edit,
            self.view,
            self.layout,
            self.map,
            self.plan,
            self.solve,
            self.timeline,
            self.examples,
            self.help,
        )

    def refresh(self) -> None:
        """Enable what can be done now."""
        for menu in self._menus:
            menu.refresh()
        self.crop.refresh()

    def _all_actions(self) -> list[QAction]:
        return [action for menu in self._menus for action in menu.actions]
