"""Lays down rules for the selected nodes, or asks the user to point at some."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.editing import districting
from cutscope.engine.editing.steps import Rows, Steps
from cutscope.engine.graph import districts
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.pointing import enclosed_by, node_for, nodes_inside
from cutscope.gui.canvas.plan_gestures import Prompt

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class RuleMaker:
    """The verbs of the Plan menu that concern nodes."""

    def __init__(self, window: "MainWindow") -> None:
        self._window, self._bench = window, window.workbench

    def _on_nodes(
        self, text: str, hint: str, edit: Callable[[Graph, Integers], Steps], **kinds: Any
    ) -> None:
        """Edit the selected nodes or, if none will do, those that the user then points at."""
        document = self._window.document

        def take(corners: Floats) -> None:
            graph = document.graph
            if len(corners) == 1:
                nodes = np.array([node_for(graph, corners[0])[0]])
            else:
                nodes = nodes_inside(graph, enclosed_by(corners))
            self._bench.do(text, lambda graph: edit(graph, nodes))

        prompt, chosen = Prompt(f"{hint} Esc cancels.", take, **kinds), document.selection.nodes
        if len(chosen) and (prompt.takes_places if len(chosen) == 1 else prompt.takes_areas):
            self._bench.do(text, lambda graph: edit(graph, chosen))
            document.select(Rows())
        else:
            self._window.canvas.set_prompt(prompt)

    def _chosen(self) -> tuple[int, str]:
        number = self._bench.district
        self._bench.district_used.emit(number)
        return number, districts.district_name(self._window.document.graph, number)

    def place_station(self) -> None:
        """Give the chosen district its station."""
        number, name = self._chosen()
        self._on_nodes(
            "Place Station",
            f"Click where the station of {name} is.",
            lambda graph, nodes: districting.set_station(graph, int(nodes[0]), number),
            takes_places=True,
            takes_areas=False,
        )

    def pin(self) -> None:
        """Keep nodes in the chosen district."""
        number, name = self._chosen()
        self._on_nodes(
            "Pin",
            f"Click or draw around what belongs to {name}.",
            lambda graph, nodes: districting.pin(graph, nodes, number),
            takes_places=True,
        )

    def keep_together(self) -> None:
        """Let no border run between nodes."""
        self._on_nodes("Keep Together", "Draw around the area.", districting.keep_together)

    def release(self) -> None:
        """Take the rules off nodes."""
        hint = "Click or draw around what to release."
        self._on_nodes("Release", hint, districting.release, takes_places=True)
