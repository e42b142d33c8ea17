"""The editor's tool, and its verbs."""

import threading
from collections.abc import Callable
from enum import Enum, auto
from importlib import import_module

import numpy as np
from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QGuiApplication

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.dataset import Dataset
from cutscope.engine.editing import operations
from cutscope.engine.editing.clipping import Clipping
from cutscope.engine.editing.steps import Rows, Steps
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.gui.document.document import Document
from cutscope.gui.editor.fields import Field

_MEDIA_TYPE = "application/vnd.cutscope.clipping+zip"


class Tool(Enum):
    """What the left mouse button does on the canvas."""

    PAN = auto()
    SELECT = auto()
    DRAW = auto()
    LASSO = auto()
    BRUSH = auto()


class Editor(QObject):
    """Turns what the user does into edits of the document.

    Signals
    -------
    changed
        The tool or the snapping changed.
    refused(reason)
        An edit was not made.
    """

    changed = Signal()
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.tool = Tool.PAN
        self.snaps = False
        document.opened.connect(self._choose_first_tool)

    def set_tool(self, tool: Tool) -> None:
        """Take up a tool."""
        self.tool, dataset = tool, self.document.dataset
        # The first selection, or the first edit among incidents, should not wait for an import.
        if tool in (Tool.SELECT, Tool.LASSO):
            _import_in_background("shapely")
        if tool is not Tool.PAN and dataset and dataset.incidents:
            _import_in_background("scipy.spatial")
        self.changed.emit()

    def set_snapping(self, snaps: bool) -> None:
        """Show the grid and put nodes on it, or neither."""
        self.snaps = snaps
        self.changed.emit()

    def new_graph(self) -> None:
        """Start an empty graph."""
        graph = Graph.from_edges(0, [], positions=np.empty((0, 2)), name="Untitled")
        self.document.adopt(Dataset(graph, "drawn", ("A new node or edge weighs 1.",)))

    def do(self, text: str, make_steps: Callable[[Graph], Steps]) -> None:
        """Make an edit under this name, or say why not."""
        if not self.document.is_ready:
            self.refused.emit("Wait for the work under way, or cancel it, before you edit.")
            return
        try:
            steps = make_steps(self.document.graph)
        except InputError as error:
            self.refused.emit(error.cause)
        else:
            self.document.edit(text, steps)

    def enter(self, field: Field, rows: Integers, text: str) -> None:
        """Give rows the value that the user typed."""
        if change := field.change:
            name = field.title.replace("&", "&&")
            self.do(f"Change {name}", lambda graph: change(graph, rows, text))

    def select(self, rows: Rows, *, adding: bool = False) -> None:
        """Select rows, in place of the selection or in addition to it."""
        if adding:
            rows = Rows(*map(operations.united, rows, self.document.selection))
        self.document.select(rows)

    def toggle(self, rows: Rows) -> None:
        """Select those of the rows that are not selected, and deselect the others."""
        self.document.select(Rows(*map(np.setxor1d, rows, self.document.selection)))

    def select_all(self) -> None:
        """Select every node and edge."""
        graph = self.document.graph
        self.select(Rows(np.arange(graph.node_count), np.arange(graph.edge_count)))

    def delete(self, text: str = "Delete") -> None:
        """Remove the selection."""
        self.do(text, lambda graph: operations.remove(graph, self.document.selection))

    def reverse(self) -> None:
        """Let the selected edges run the other way."""
        self.do("Reverse", lambda graph: operations.reverse(graph, self.document.selection.edges))

    def set_directed(self, directed: bool) -> None:
        """Give the edges a direction, or none."""
        text = "Make Directed" if directed else "Make Undirected"
        self.do(text, lambda graph: operations.set_directed(graph, directed))

    def copy(self) -> None:
        """Put the selection on the clipboard."""
        document = self.document
        assert document.shapes is not None
        part = operations.copy_of(document.graph, document.selection)
        clipping, data = Clipping(part, document.shapes.spacing), QMimeData()
        data.setData(_MEDIA_TYPE, clipping.to_bytes())
        data.setText(clipping.to_text())
        QGuiApplication.clipboard().setMimeData(data)

    def cut(self) -> None:
        """Move the selection to the clipboard."""
        self.copy()
        self.delete("Cut")

    def paste(self, centre: Floats) -> None:
        """Add the clipboard's nodes and edges around a place, spaced like those that are here."""

        def make_steps(graph: Graph) -> Steps:
            assert self.document.shapes is not None
            data = QGuiApplication.clipboard().mimeData()
            part, spacing = Clipping.from_bytes(
                bytes(data.data(_MEDIA_TYPE).data()) if data else b""
            )
            scale = 1 if part.is_map and graph.is_map else self.document.shapes.spacing / spacing
            return operations.paste(graph, part, centre, scale)

        self.do("Paste", make_steps)

    def _choose_first_tool(self) -> None:
        self.set_tool(Tool.PAN if self.document.graph.node_count else Tool.DRAW)


def _import_in_background(module: str) -> None:
    threading.Thread(target=import_module, args=(module,)).start()
