"""The Edit menu, and the canvas's context menu."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu

from cutscope.gui.commands.menu import Menu
from cutscope.gui.editor.editor import Tool

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow

_TOOLS = {
    Tool.PAN: ("&Pan", "H", "hand-back-right-outline"),
    Tool.SELECT: ("&Select", "V", "cursor-default-outline"),
    Tool.LASSO: ("&Lasso", "L", "lasso"),
    Tool.DRAW: ("&Draw", "D", "pencil-outline"),
    Tool.BRUSH: ("&Brush", "B", "brush"),
}


class EditMenu(Menu):
    """Undoes, acts on the selection, and chooses the tool."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "&Edit")
        editor, canvas, stack = window.editor, window.canvas, window.document.undo_stack
        self.undo = self.add("&Undo", stack.undo, "Ctrl+Z", "undo")
        self.redo = self.add("&Redo", stack.redo, "Ctrl+Shift+Z; Ctrl+Y", "redo")
        self.menu.addSeparator()
        self.cut = self.add("Cu&t", editor.cut, "Ctrl+X")
        self.copy = self.add("&Copy", editor.copy, "Ctrl+C")
        self.paste = self.add("&Paste", canvas.paste, "Ctrl+V")
        self.delete = self.add("&Delete", editor.delete, "Del; Backspace")
        self.menu.addSeparator()
        self.select_all = self.add("Select &All", editor.select_all, "Ctrl+A")
        self.find = self.add("&Find Node", window.finder.begin, "Ctrl+F")
        self.menu.addSeparator()
        self.label = self.add("Edit &Label", canvas.edit_label, "F2")
        self.weight = self.add("Edit &Weight", canvas.edit_weight, "W")
        self.reverse = self.add("Re&verse Edges", editor.reverse, "R")
        self.reverse.setIconText("Reverse")
        self.directed = self.add("D&irected Graph", self._switch_direction, checked=False)
        self.menu.addSeparator()
        tool_menu, group = self.menu.addMenu("T&ool"), QActionGroup(window)
        self.tools = {}
        for tool, (text, key, icon) in _TOOLS.items():
            take = partial(self._take_up, tool)
            self.tools[tool] = self.add(text, take, key, icon, to=tool_menu, checked=False)
            group.addAction(self.tools[tool])
        self.snap = self.add("Snap to &Grid", self._switch_snapping, "G", "grid", checked=False)

        self.context_menu = QMenu(window)
        self.context_menu.addActions([self.label, self.weight, self.reverse, self.directed])
        self.context_menu.addSeparator()
        self.context_menu.addActions([self.cut, self.copy, self.paste, self.delete])
        canvas.menu_wanted.connect(lambda point: self.context_menu.exec(point))
        for signal in (stack.indexChanged, window.document.selection_changed, editor.changed):
            signal.connect(lambda *_: self.refresh())

    def refresh(self) -> None:
        """Enable what can be done now."""
        editor, document = self.window.editor, self.window.document
        stack, selection, is_ready = document.undo_stack, document.selection, document.is_ready
        is_open = document.dataset is not None
        self.undo.setText(f"&Undo {stack.undoText()}".strip())
        self.redo.setText(f"&Redo {stack.redoText()}".strip())
        for action, is_possible in (
            (self.undo, stack.canUndo()),
            (self.redo, stack.canRedo()),
            (self.label, len(selection.nodes)),
            (self.reverse, len(selection.edges)),
            *((action, selection.size) for action in (self.cut, self.copy, self.delete)),
            (self.weight, selection.size),
            (self.paste, True),
            (self.directed, True),
        ):
            action.setEnabled(is_ready and bool(is_possible))
        for action in (self.select_all, self.find, self.snap, *self.tools.values()):
            action.setEnabled(is_open)
        self.window.finder.setEnabled(is_open)
        self.directed.setChecked(is_open and document.graph.directed)
        self.tools[Tool.BRUSH].setEnabled(self.window.workbench.applies)
        self.tools[editor.tool].setChecked(True)
        self.snap.setChecked(editor.snaps)

    def _take_up(self, tool: Tool) -> None:
        self.window.editor.set_tool(tool)
        self.window.canvas.setFocus()

    def _switch_direction(self) -> None:
        self.window.editor.set_directed(self.directed.isChecked())

    def _switch_snapping(self) -> None:
        self.window.editor.set_snapping(self.snap.isChecked())
