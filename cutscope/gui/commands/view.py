"""The View menu."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QDockWidget

from cutscope.gui import preferences
from cutscope.gui.appearance import set_icon
from cutscope.gui.canvas.canvas import ZOOM_STEP
from cutscope.gui.commands.menu import Menu
from cutscope.gui.scene.scene import USUAL_LAYERS, Layer
from cutscope.gui.theme import THEMES

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class ViewMenu(Menu):
    """Zooms, and chooses layers, the theme and panels."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "&View")
        canvas = window.canvas
        self.zooms = (
            self.add("Zoom &In", partial(canvas.zoom, ZOOM_STEP), "Ctrl++; Ctrl+=", "plus"),
            self.add("Zoom &Out", partial(canvas.zoom, 1 / ZOOM_STEP), "Ctrl+-", "minus"),
            self.add("&Fit to Window", canvas.fit, "Ctrl+0", "fit-to-screen-outline"),
        )
        self.menu.addSeparator()
        self.add("&Go to Map", canvas.setFocus, "F6")
        self.add("Go to &Nodes", lambda: window.docks.bring_up("Nodes"), "F7")
        self.add("Go to &Edges", lambda: window.docks.bring_up("Edges"), "F8")
        self.add("Go to In&spector", lambda: window.docks.bring_up("Inspector"), "F9")
        self._search_panels = (
            self.add("Go to &Cuts", lambda: window.docks.bring_up("Cuts"), "Shift+F7"),
            self.add("Go to T&ree", lambda: window.docks.bring_up("Tree"), "Shift+F8"),
        )
        self.menu.addSeparator()
        self.layer_menu = self.menu.addMenu("&Layers")
        set_icon(self.layer_menu.menuAction(), "layers-outline")
        self.layers = {
            layer: self.add(
                layer.value, window.refresh, to=self.layer_menu, checked=layer in USUAL_LAYERS
            )
            for layer in Layer
        }
        theme_menu, group = self.menu.addMenu("&Theme"), QActionGroup(window)
        self.themes = {}
        for name in ("", *THEMES):
            text, slot = f"&{name.capitalize() or 'System'}", partial(window.set_theme, name)
            is_chosen = name == preferences.theme_name()
            self.themes[name] = self.add(text, slot, to=theme_menu, checked=is_chosen)
            group.addAction(self.themes[name])
        self._panel_menu = self.menu.addMenu("&Panels")

    @property
    def shown_layers(self) -> frozenset[Layer]:
        """The layers that are switched on."""
        return frozenset(layer for layer, action in self.layers.items() if action.isChecked())

    def list_panels(self, docks: Iterable[QDockWidget]) -> None:
        """Fill in the panels, which are built after the actions that they show."""
        menu = self._panel_menu
        menu.addActions([dock.toggleViewAction() for dock in docks])
        menu.addSeparator()
        self.reset_panels = self.add("&Reset Panels", self.window.docks.reset, to=menu)

    def refresh(self) -> None:
        """Enable what can be done now."""
        scene = self.window.canvas.scene
        for action in self.zooms:
            action.setEnabled(scene is not None)
        for action in self._search_panels:
            action.setEnabled(self.window.search.are_offered)
        for layer, action in self.layers.items():
            action.setEnabled(bool(scene and scene.has(layer)))
