"""What stands under the legend: the plots, or a small copy of the best solution."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QColor, QPainter

from cutscope.gui.scene import marks
from cutscope.gui.scene.main_plot import paint_small
from cutscope.gui.scene.overlays import legend_bottom, paint_plate
from cutscope.gui.scene.page import INSET, LEGEND_WIDTH, PADDING, column_width, floor_of
from cutscope.gui.scene.painter import paint_layers
from cutscope.gui.scene.plots import paint_plot
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.view import View

_TITLE_HEIGHT = 24
_TALLEST = 150
_SCALE_BAR_HEIGHT = 32
_ROOM_FOR_NODES = 12
_PLOT_GAP = 6
_PLOTS_TOP = 92  # under a legend of three rows, so that plots seldom move between steps


def has_inset(scene: Scene) -> bool:
    """Say whether there is anything under the legend."""
    return not scene.main_plot and (scene.shows(Layer.PLOTS) or scene.shows(Layer.BEST))


def inset_box(scene: Scene, view: View) -> QRect:
    """Return the inset's place. Plots take their whole column, so that no edge shows between."""
    width = column_width(scene, view.width)
    if scene.shows(Layer.PLOTS):
        return QRect(0, 0, width + INSET + _PLOT_GAP, floor_of(scene, view))
    (across, up), growth = scene.bounds[1] - scene.bounds[0], width / LEGEND_WIDTH
    wanted = _TITLE_HEIGHT + PADDING + (width - 2 * PADDING) * up / across
    tallest = min(_TALLEST * growth, min(0.3 * growth, 0.5) * view.height)
    height = round(max(min(wanted, tallest), 2.5 * _TITLE_HEIGHT))
    bottom = floor_of(scene, view) - INSET - _SCALE_BAR_HEIGHT * scene.graph.is_map
    return QRect(INSET, bottom - height, width + 1, height)


def has_same_inset(scene: Scene, other: Scene) -> bool:
    """Say whether two scenes have the same inset. Plots make way for the legend of the marks."""
    if not scene.shows(Layer.PLOTS):
        scene = replace(scene, shares=other.shares, marks=other.marks, caption=other.caption)
    return scene.looks_like(other)


def paint_inset(painter: QPainter, scene: Scene, view: View) -> None:
    """Paint the scene's plots, or else its drawing, each under its title."""
    box = QRectF(inset_box(scene, view))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if not scene.shows(Layer.PLOTS):
        room = _paint_frame(painter, scene, box.adjusted(0.5, 0.5, -0.5, -0.5), scene.drawing_title)
        paint_miniature(painter, replace(scene, shares=None, marks=()), view, room)
        return
    painter.fillRect(box, QColor(scene.theme.paper))
    under_legend = legend_bottom(scene, view) + _PLOT_GAP
    top = max(under_legend, INSET if len(scene.plots) > 1 else _PLOTS_TOP)
    free = box.bottom() - top - _SCALE_BAR_HEIGHT * scene.graph.is_map
    width = column_width(scene, view.width)
    pitch = int(min(free / len(scene.plots), 1.25 * width))
    for place, plot in enumerate(scene.plots if pitch > 2.5 * _TITLE_HEIGHT else ()):
        frame = QRectF(INSET + 0.5, int(top) + place * pitch + 0.5, width, pitch - _PLOT_GAP)
        paint_plot(painter, plot, _paint_frame(painter, scene, frame, plot.title), scene.theme)


def _paint_frame(painter: QPainter, scene: Scene, box: QRectF, title: str) -> QRectF:
    """Paint a plate with a title, and return the room that is left on it."""
    paint_plate(painter, scene, box, framed=True)
    font = marks.page_font(11, bold=True)
    if marks.text_width(font, title) > box.width() - 2 * PADDING:
        font = marks.page_font(10)
    painter.setFont(font)
    title = marks.elided(font, title, box.width() - 2 * PADDING)
    painter.drawText(box.topLeft() + QPointF(PADDING, _TITLE_HEIGHT - 7), title)
    return box.adjusted(PADDING, _TITLE_HEIGHT, -PADDING, -PADDING)


def paint_miniature(painter: QPainter, scene: Scene, page: View, box: QRectF) -> None:
    """Paint the whole graph, without text, into a box on a page."""
    if scene.main_plot:
        paint_small(painter, scene.main_plot, box, scene.theme)
        return
    bounds, middle = scene.bounds, box.center()
    scale = float((np.array([box.width(), box.height()]) / (bounds[1] - bounds[0])).min())
    x, y = bounds.mean(axis=0).tolist()
    view = View(x, y, scale, page.width, page.height)
    view = view.panned(middle.x() - page.width / 2, middle.y() - page.height / 2)
    layers = {Layer.AREAS, Layer.POINT, Layer.MARKS}
    if scene.shapes.spacing * scale >= _ROOM_FOR_NODES:
        layers.add(Layer.NODES)
    paint_layers(painter, replace(scene, layers=frozenset(layers), is_miniature=True), view)
