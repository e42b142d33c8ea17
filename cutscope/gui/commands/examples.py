"""The Examples menu."""

from functools import partial
from typing import TYPE_CHECKING

from cutscope.engine.examples import EXAMPLES
from cutscope.engine.solving import registry
from cutscope.gui.commands.menu import Menu
from cutscope.gui.dialogs.gallery import Gallery
from cutscope.gui.widgets import plain_tooltip

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class ExamplesMenu(Menu):
    """The gallery, and under each problem an action per example, which are also in ``by_id``."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "E&xamples")
        self.gallery: Gallery | None = None
        self.browse = self.add("&Gallery…", self._show_gallery, "Ctrl+G")
        self.by_id = {}
        self.menu.addSeparator()
        of_problem = {
            known.id: self.menu.addMenu(known.title)
            for known in registry.problems()
            if any(example.problem_id == known.id for example in EXAMPLES)
        }
        for example in EXAMPLES:
            menu, show = of_problem[example.problem_id], partial(window.document.open, example)
            menu.setToolTipsVisible(True)
            self.by_id[example.id] = self.add(example.title, show, to=menu)
            self.by_id[example.id].setToolTip(plain_tooltip(example.description))

    def shut_down(self) -> None:
        """End the gallery's background work."""
        if self.gallery:
            self.gallery.shut_down()

    def _show_gallery(self) -> None:
        if self.gallery is None:  # kept, with its pictures
            self.gallery = Gallery(self.window)
            self.gallery.chosen.connect(self.window.document.open)
        self.gallery.theme = self.window.theme
        self.gallery.open()
