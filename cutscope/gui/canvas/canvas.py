"""The widget that shows a scene, and lets the user move around in it."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QRegion,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from cutscope.engine.arrays import Array
from cutscope.gui.canvas.gesture import Gesture, Pan
from cutscope.gui.canvas.hover import paint_hover
from cutscope.gui.canvas.picking import node_near
from cutscope.gui.canvas.renderer import Order, Renderer
from cutscope.gui.scene.inset import inset_box
from cutscope.gui.scene.overlays import paint_overlays
from cutscope.gui.scene.page import INSET, LEGEND_WIDTH, whole_view
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.view import View
from cutscope.gui.widgets import tool_button

ZOOM_STEP = 1.4
_PAN_STEP = 60
_HOVER_REACH = 18
_SURROUNDINGS = 4  # in spacings between nodes
_WIDEST_SPACING = 600  # page units between neighbouring nodes at the deepest zoom
_PAN_KEYS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class Canvas(QWidget):
    """Moves and scales the renderer's images at once, while sharp ones are on their way."""

    #: The view or the scene may be another.
    view_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.view = View(0, 0, 1, 1, 1)
        self.hovered: int | None = None
        self.renderer = Renderer(self)
        self.renderer.rendered.connect(self.update)
        self._placeholder = ""
        self.is_fitted = True
        self.gesture: Gesture | None = None
        self._resting_cursor = Qt.CursorShape.ArrowCursor
        self.setAccessibleName("Map")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(320, 220)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def add_buttons(self, *actions: QAction) -> None:
        """Put buttons in the upper right corner."""
        column = QVBoxLayout(self)
        column.setSpacing(4)
        for action in actions:
            button = tool_button(action, role="floating")
            button.setCursor(Qt.CursorShape.ArrowCursor)
            column.addWidget(button, alignment=Qt.AlignmentFlag.AlignRight)
        column.addStretch()

    def set_placeholder(self, text: str) -> None:
        """Say what to show while there is no scene."""
        self._placeholder = text
        self.update()

    def set_scene(self, scene: Scene) -> None:
        """Show a scene. A new graph is fitted; under an edited one the view stays still."""
        if self.scene is None or self.scene.shapes.sheet is not scene.shapes.sheet:
            self.is_fitted, self.hovered = True, None
        elif self.scene.shapes.bounds is not scene.shapes.bounds:
            self.is_fitted, self.hovered = False, None
        self.scene = scene
        self._refresh()

    def fit(self) -> None:
        """Show the whole graph, now and whenever the canvas is resized."""
        self.is_fitted = True
        self._refresh()

    def make_room(self, *, for_plots: bool) -> None:
        """Fit a graph that is wholly in sight, if plots or the legend might cover part of it."""
        if self.scene and not self.is_fitted:
            page = self.view.to_page(self.scene.shapes.positions)
            is_under_legend = (page < INSET + LEGEND_WIDTH).all(axis=1).any()
            if self.view.contains(page).all() and (for_plots or is_under_legend):
                self.fit()

    def pan(self, right: float, down: float) -> None:
        """Move the picture by page units."""
        self.move_to(self.view.panned(right, down))

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        """Magnify about a point, by default the centre, within limits that keep it useful."""
        if self.scene is None:
            return
        whole = whole_view(self.scene, self.width(), self.height()).scale
        deepest = max(_WIDEST_SPACING / self.scene.shapes.spacing, 4 * whole)
        least, most = min(whole / 4, self.view.scale), max(deepest, self.view.scale)
        scale = min(max(self.view.scale * factor, least), most)
        point = QRectF(self.rect()).center() if about is None else about
        self.move_to(self.view.zoomed(scale / self.view.scale, point.x(), point.y()))

    def centre_on(self, x: float, y: float, least_scale: float) -> None:
        """Bring a world point to the middle, and zoom in unless the view is that close already."""
        self.move_to(replace(self.view, x=x, y=y, scale=max(self.view.scale, least_scale)))

    def close_in_on(self, nodes: Array) -> None:
        """Fill the canvas with some nodes and their surroundings."""
        if self.scene and len(nodes):
            shapes = self.scene.shapes
            places, margin = shapes.positions[nodes], _SURROUNDINGS * shapes.spacing
            bounds = np.array([places.min(axis=0) - margin, places.max(axis=0) + margin])
            near = replace(self.scene, shapes=replace(shapes, bounds=bounds, bare_bounds=None))
            view = whole_view(near, self.width(), self.height())
            if view.scale > whole_view(self.scene, self.width(), self.height()).scale:
                self.move_to(view)
            else:
                self.fit()

    def move_to(self, view: View) -> None:
        """Show another part of the plane."""
        if self.scene:
            self.view, self.is_fitted, self.hovered = view, False, None
            self._refresh()

    def _refresh(self) -> None:
        if self.scene is None:
            return
        if self.is_fitted:
            self.view = whole_view(self.scene, self.width(), self.height())
        else:
            self.view = replace(self.view, width=self.width(), height=self.height())
        self.renderer.want(Order(self.scene, self.view, self.devicePixelRatioF()))
        self.view_changed.emit()
        self.update()

    def _hover(self, point: QPointF | None, reach: float = _HOVER_REACH) -> None:
        node = None
        if self.scene and point is not None and not self._is_on_plots(self.scene, point):
            node = node_near(self.scene, self.view, point, reach)
        if node != self.hovered:
            self.hovered = node
            self.update()

    def _is_on_plots(self, scene: Scene, point: QPointF) -> bool:
        if scene.main_plot:
            return True
        return scene.shows(Layer.PLOTS) and inset_box(scene, self.view).contains(point.toPoint())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the images, then what does not move with them."""
        with QPainter(self) as painter:
            if self.scene is None:
                painter.fillRect(self.rect(), self.palette().base())
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(50, 0, -50, 0), flags, self._placeholder)
                return
            # The legend has to explain the image on screen, which may lag behind the scene.
            shown, frame = self._paint_picture(painter, self.scene), self.renderer.frame
            if frame and frame.inset:
                painter.drawImage(inset_box(shown, self.view).topLeft(), frame.inset)
            paint_overlays(painter, shown, self.view)
            if self.hovered is not None:
                paint_hover(painter, self.scene, self.view, self.hovered)

    def _paint_picture(self, painter: QPainter, scene: Scene) -> Scene:
        """Paint what moves with the view, and return the scene that it shows."""
        painter.fillRect(self.rect(), scene.theme.paper)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        uncovered = QRegion(self.rect())
        for frame in (self.renderer.frame, self.renderer.overview):
            if frame and not uncovered.isEmpty():
                place = frame.place_in(self.view)
                painter.setClipRegion(uncovered)
                painter.drawImage(place, frame.image)
                uncovered -= QRegion(place.intersected(QRectF(self.rect())).toRect())
        painter.setClipping(False)
        return self.renderer.frame.order.scene if self.renderer.frame else scene

    def _gesture_for(self, event: QMouseEvent) -> Gesture | None:
        pans = event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton)
        return Pan(self, event.position()) if pans else None

    def _set_gesture(self, gesture: Gesture | None) -> None:
        self.gesture = gesture
        self.setCursor((gesture and gesture.cursor) or self._resting_cursor)
        self.update()

    def event(self, event: QEvent) -> bool:
        """Follow a pinch on a touchpad, the pointer leaving, and a move to another screen."""
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom(1 + event.value(), event.position())
                return True
        elif event.type() == QEvent.Type.Leave:
            self._hover(None)
        elif event.type() == QEvent.Type.DevicePixelRatioChange:
            self._refresh()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep the view's centre, or the whole graph, in sight."""
        self._refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom about the pointer."""
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 180), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Begin a gesture. A second button cancels it."""
        self._set_gesture(None if self.gesture else self._gesture_for(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Carry on the gesture, or look for a node."""
        self._hover(None if self.gesture else event.position())
        if self.gesture:
            self.gesture.move(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Finish the gesture."""
        if gesture := self.gesture:
            self._set_gesture(None)
            gesture.finish()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Zoom in on the pointer."""
        self.zoom(2, event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Pan with the arrows, zoom with + and -, fit with 0, and name a node with Enter."""
        key = event.key()
        if key in _PAN_KEYS:
            self.pan(*(_PAN_STEP * direction for direction in _PAN_KEYS[key]))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal):
            self.zoom(ZOOM_STEP)
        elif key == Qt.Key.Key_Minus:
            self.zoom(1 / ZOOM_STEP)
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._hover(QRectF(self.rect()).center(), min(self.width(), self.height()) / 2)
        else:
            super().keyPressEvent(event)
