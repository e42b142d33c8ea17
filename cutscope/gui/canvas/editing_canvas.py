"""The window's canvas, on which the editor's tools work."""

from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QCursor, QKeyEvent, QMouseEvent, QPainter

from cutscope.engine.arrays import Floats
from cutscope.engine.editing import courses
from cutscope.engine.editing.attributes import Kind
from cutscope.engine.editing.steps import Rows
from cutscope.gui.canvas import picking
from cutscope.gui.canvas.canvas import Canvas
from cutscope.gui.canvas.edit_gestures import BoxSelect, Draw, LassoSelect, MoveNodes
from cutscope.gui.canvas.gesture import Gesture
from cutscope.gui.canvas.highlight import Highlight
from cutscope.gui.canvas.inline_field import InlineField
from cutscope.gui.canvas.plan_gestures import Answer, Brush, Prompt
from cutscope.gui.editor.editor import Editor, Tool
from cutscope.gui.editor.fields import LABEL, WEIGHTS, Field
from cutscope.gui.planning.workbench import Workbench
from cutscope.gui.scene import marks
from cutscope.gui.scene.overlays import paint_plate, scale_bar_metres
from cutscope.gui.scene.painter import node_radius, paint_graph
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.view import View

_MOST_ROWS_TO_PAINT_AT_ONCE = 1_000
_WIDEST_GRID = 50
_SPACING_WHEN_FOUND = 40
_PASTE_OFFSET = 24
_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_OUTDATED = "Outdated: the graph has changed since this run"


class EditingCanvas(Canvas):
    """Paints the grid, the selection and the gesture over the renderer's frame.

    ``menu_wanted(point)`` asks for the context menu at a point of the screen.
    """

    menu_wanted = Signal(object)

    def __init__(self, editor: Editor, workbench: Workbench) -> None:
        super().__init__()
        self.editor, self._document = editor, editor.document
        self.workbench = workbench
        self.field = InlineField(self)
        self.prompt: Prompt | None = None
        self._pointer: QPointF | None = None
        self._highlight: tuple[object, Rows, View, Highlight] | None = None
        self._finished_move: Gesture | None = None
        self._menu_point: QPointF | None = None
        editor.changed.connect(self._take_up_tool)
        self._document.changed.connect(self._interrupt)
        self._document.selection_changed.connect(self.update)
        self._document.laid_out.connect(self.fit)

    @property
    def is_quick_to_paint(self) -> bool:
        """Whether the graph is so small that an edit need not wait for the renderer."""
        graph = self._document.graph
        size = graph.node_count + graph.edge_count
        return size <= _MOST_ROWS_TO_PAINT_AT_ONCE and graph.areas is None

    @property
    def grid_step(self) -> float:
        """The round distance between the points of the grid, at this zoom."""
        return scale_bar_metres(self.view.scale, _WIDEST_GRID)

    def to_world(self, point: QPointF) -> Floats:
        """Convert a point of the widget."""
        return np.array(self.view.to_world(point.x(), point.y()))

    def to_page(self, place: Floats) -> QPointF:
        """Convert to a point of the widget."""
        return QPointF(*self.view.to_page(place))

    def snapped(self, place: Floats) -> Floats:
        """Return the nearest point of the grid, if the editor snaps."""
        return np.rint(place / self.grid_step) * self.grid_step if self.editor.snaps else place

    def paste(self) -> None:
        """Paste at the pointer or, if that is elsewhere, beside the selection or in the middle."""
        point = self._menu_point or QPointF(self.mapFromGlobal(QCursor.pos()))
        page = QRectF(self.rect())
        if not page.contains(point):
            point, nodes = page.center(), self._document.selection.nodes
            if len(nodes) and self.scene:
                places = self.scene.shapes.positions[nodes]
                beside = self.to_page((places.min(axis=0) + places.max(axis=0)) / 2)
                beside += QPointF(_PASTE_OFFSET, _PASTE_OFFSET)
                point = beside if page.contains(beside) else point
        self.editor.paste(self.snapped(self.to_world(point)))

    def reveal(self, rows: Rows) -> None:
        """Bring the first node, or else the first edge, to the middle and near enough to see."""
        if self.scene and rows.size:
            x, y = self._place_of(self.scene, rows).tolist()
            self.centre_on(x, y, _SPACING_WHEN_FOUND / self.scene.shapes.spacing)

    def edit_label(self) -> None:
        """Let the user type the label of the selected nodes, in place."""
        self._ask(LABEL, "node")

    def edit_weight(self) -> None:
        """Let the user type the weight of the selected nodes, or else edges, in place."""
        kind: Kind = "node" if len(self._document.selection.nodes) else "edge"
        self._ask(WEIGHTS[kind], kind)

    def _ask(self, field: Field, kind: Kind) -> None:
        selection = self._document.selection
        assert self.scene is not None
        place, rows = self._place_of(self.scene, selection), selection.of(kind)
        if not self.view.contains(self.view.to_page(place)):
            self.reveal(selection)
        text, take = field.shared_text(self.scene.graph, rows), partial(self.editor.enter, field)
        self.hovered = None
        self.field.ask(field.title, text or "", self.to_page(place), partial(take, rows))

    def _place_of(self, scene: Scene, rows: Rows) -> Floats:
        points = scene.shapes.positions[rows.nodes[:1]]
        if not len(points):
            points = courses.courses_of(scene.graph, rows.edges[:1], scene.shapes.positions).items
        place: Floats = (points[len(points) // 2] + points[(len(points) - 1) // 2]) / 2
        return place

    def set_prompt(self, prompt: Prompt | None) -> None:
        """Let the next clicks answer a question, in place of what the tool does."""
        self._take_up_tool(prompt)
        if prompt:
            self.setFocus()

    def _set_gesture(self, gesture: Gesture | None) -> None:
        if self.gesture:
            self.gesture.let_go()
        super()._set_gesture(gesture)

    def _take_up_tool(self, prompt: Prompt | None = None) -> None:
        self.prompt = prompt
        aims = prompt or self.editor.tool in (Tool.DRAW, Tool.LASSO, Tool.BRUSH)
        self._resting_cursor = Qt.CursorShape.CrossCursor if aims else Qt.CursorShape.ArrowCursor
        self._set_gesture(None)

    def _interrupt(self) -> None:
        """Drop whatever refers to the nodes by numbers that may have changed."""
        self._finished_move = None
        self.set_prompt(None)
        self.field.dismiss()

    def move_to(self, view: View) -> None:
        """Close the text field, which would be left behind, and move."""
        self.field.commit()
        super().move_to(view)

    def _gesture_for(self, event: QMouseEvent) -> Gesture | None:
        tool, point = self.editor.tool, event.position()
        if event.button() != Qt.MouseButton.LeftButton or self.scene is None:
            return super()._gesture_for(event)
        if self.prompt:
            return Answer(self, self.prompt, point)
        if tool is Tool.PAN or self.scene.main_plot:  # a plot leaves no node in sight to edit
            return super()._gesture_for(event)
        if tool is Tool.BRUSH:
            return Brush(self, point)
        if tool is Tool.DRAW:
            return Draw(self, point)
        adding = bool(event.modifiers() & _ADDING)
        node = picking.node_at(self.scene, self.view, point)
        is_selected = node is not None and node in self._document.selection.nodes
        if node is not None and not adding and (tool is Tool.SELECT or is_selected):
            return MoveNodes(self, point, node)
        return (LassoSelect if tool is Tool.LASSO else BoxSelect)(self, point, adding=adding)

    def _paint_picture(self, painter: QPainter, scene: Scene) -> Scene:
        if scene.dataset is not self._document.dataset:
            return super()._paint_picture(painter, scene)
        frame, gesture = self.renderer.frame, self.gesture
        lags = frame is not None and frame.order.scene.dataset is not scene.dataset
        if (gesture and gesture.preview) or (lags and self.is_quick_to_paint):
            shown = scene = (gesture and gesture.preview) or scene
            paint_graph(painter, scene, self.view)
        else:
            shown = super()._paint_picture(painter, scene)
        if not lags:
            self._finished_move = None
        # Until the renderer catches up, its frame has the nodes where they were.
        gestures = [known for known in (self._finished_move, gesture) if known]
        if self.editor.snaps and not scene.main_plot:
            self._paint_grid(painter, scene)
        if not (scene.main_plot or (gesture and gesture.hides_selection)):
            self._selection_highlight(scene).paint(painter, scene.theme)
        for known in gestures:
            known.paint(painter)
        if self.prompt:
            self.prompt.paint(painter, self.view, scene.theme, self._pointer)
        elif self.editor.tool is Tool.BRUSH and self._pointer is not None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(marks.round_pen(scene.theme.ink, 1.2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(self._pointer, *[self.workbench.brush_radius] * 2)
        self._paint_notice(painter, scene)
        return shown

    def _selection_highlight(self, scene: Scene) -> Highlight:
        known, rows = self._highlight, self._document.selection
        if (
            not known
            or known[0] is not scene.graph
            or known[1] is not rows
            or known[2] != self.view
        ):
            highlight = Highlight(scene.graph, rows, self.view, node_radius(scene, self.view))
            known = self._highlight = scene.graph, rows, self.view, highlight
        return known[3]

    def _paint_grid(self, painter: QPainter, scene: Scene) -> None:
        pitch = self.grid_step * self.view.scale
        first = self.to_page(self.snapped(self.to_world(QPointF())))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, on=False)
        painter.setPen(marks.tinted(scene.theme.edge, 0.22))
        for x in np.arange(first.x(), self.width(), pitch).tolist():
            painter.drawLine(int(x), 0, int(x), self.height())
        for y in np.arange(first.y(), self.height(), pitch).tolist():
            painter.drawLine(0, int(y), self.width(), int(y))

    def _paint_notice(self, painter: QPainter, scene: Scene) -> None:
        notice = self.prompt.hint if self.prompt else _OUTDATED * scene.outdated
        font, centred = marks.page_font(12, bold=bool(notice)), Qt.AlignmentFlag.AlignCenter
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if not scene.graph.node_count:
            painter.setPen(scene.theme.muted)
            hint = "With the Draw tool, click to add a node, and drag to add an edge."
            painter.drawText(self.rect(), centred | Qt.TextFlag.TextWordWrap, hint)
        elif notice:
            notice = marks.elided(font, notice, self.width() - 40)
            width, top = marks.text_width(font, notice) + 20, self.height() - 34.5
            top -= 30 * bool(self.prompt)  # clear of the scale bar and the credit
            box = QRectF(round((self.width() - width) / 2) + 0.5, top, width, 24)
            paint_plate(painter, scene, box, framed=True)
            painter.setPen(scene.theme.accent if self.prompt else scene.theme.caution)
            painter.drawText(box, centred, notice)

    def event(self, event: QEvent) -> bool:
        """Keep Esc from stopping the run while there is a gesture for it to cancel."""
        is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if (
            is_escape
            and event.type() == QEvent.Type.ShortcutOverride
            and (self.gesture or self.prompt)
        ):
            event.accept()
            return True
        if event.type() == QEvent.Type.Leave:
            self._pointer = None
            self.update()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Cancel the gesture with Esc, or else clear the selection. Enter closes an outline."""
        if self.prompt and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.answer_prompt()
        elif self.editor.tool is Tool.BRUSH and event.text() in ("[", "]"):
            self.workbench.resize_brush(self.workbench.brush_radius + (-4, 4)[event.text() == "]"])
            self.update()
        elif event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)
        elif self.gesture or self.prompt:
            self.set_prompt(None)
        else:
            self.editor.select(Rows())

    def answer_prompt(self) -> None:
        """Hand over the corners, if they are enough."""
        if (prompt := self.prompt) and prompt.is_answered:
            self.set_prompt(None)
            prompt.take(np.array(prompt.corners))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Let the brush's ring, or an outline's loose end, follow the pointer."""
        super().mouseMoveEvent(event)
        self._pointer = event.position()
        if self.prompt or self.editor.tool is Tool.BRUSH:
            self.hovered = None
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Finish the gesture."""
        gesture = self.gesture
        super().mouseReleaseEvent(event)
        if gesture and gesture.hides_selection:
            self._finished_move = gesture

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Edit a node's label or an edge's weight; with the Pan tool, zoom in."""
        if self.prompt:
            self.answer_prompt()
            return
        if self.editor.tool is Tool.BRUSH:
            self.mousePressEvent(event)
            return
        if self.editor.tool is Tool.PAN or self.scene is None or self.scene.main_plot:
            super().mouseDoubleClickEvent(event)
            return
        rows = picking.rows_at(self.scene, self.view, event.position())
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers() & _ADDING
        if rows.size and is_plain:
            self.editor.select(rows)
            (self.edit_label if len(rows.nodes) else self.edit_weight)()
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Offer the edits of what is under the pointer, or of the selection that it is part of."""
        if self.scene is None or self.scene.main_plot:
            return
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self._menu_point = QPointF(event.pos())
            rows = picking.rows_at(self.scene, self.view, self._menu_point)
            if not all(map(np.all, map(np.isin, rows, self._document.selection))):
                self.editor.select(rows)
        self.menu_wanted.emit(event.globalPos())  # returns when the menu has closed
        self._menu_point = None
