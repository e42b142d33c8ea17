from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from PySide6.QtCore import QPoint, Qt

from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import Dataset
from cutscope.engine.solving.marks import Drawing
from cutscope.gui.canvas.hover import describe_node
from cutscope.gui.scene.colours import Colouring
from cutscope.gui.scene.numbers import place_numbers, place_tags
from cutscope.gui.scene.overlays import scale_bar_metres
from cutscope.gui.scene.page import whole_view
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.shapes import make_shapes
from tests.gui.generated import grid_graph


def drawing_of(classes):
    return Drawing(np.asarray(classes, dtype=np.int32), int(max(classes)) + 1, "Zone", "Cut")


def patches(graph, count):
    """Give each node the class of the nearest of some random nodes."""
    centres = np.random.default_rng(count).choice(graph.positions, count, replace=False)
    return np.linalg.norm(graph.positions[:, None] - centres, axis=2).argmin(axis=1)


def scene_of(graph, classes):
    shapes, drawing = make_shapes(graph), drawing_of(classes)
    return Scene(Dataset(graph, "test"), shapes, drawing, Colouring(graph, shapes).slots(drawing))


@pytest.mark.parametrize("count", [2, 10, 11, 50, 200])
def test_neighbouring_classes_differ_in_colour(count):
    graph = grid_graph(30)
    classes = patches(graph, count)
    slots = scene_of(graph, classes).slots
    first, second = classes[graph.edges].T
    assert ((slots[first] != slots[second]) == (first != second)).all()
    assert count > 10 or len(set(slots)) == count


@pytest.mark.parametrize("count", [5, 40])
def test_places_keep_their_colour_when_classes_are_renumbered_and_borders_move(count):
    graph = grid_graph(30)
    colouring, before = Colouring(graph, make_shapes(graph)), drawing_of(patches(graph, count))
    colours = colouring.slots(before)[before.node_class]
    classes = count - 1 - before.node_class
    classes[:3] = classes[3]
    assert (colouring.slots(drawing_of(classes))[classes] == colours)[3:].all()
    assert (colouring.slots(before)[before.node_class] == colours).all()


def test_each_node_lies_in_the_area_of_its_own_class_and_no_other():
    graph = grid_graph(15)
    classes = patches(graph, 4)
    classes[np.abs(graph.positions - 7).max(axis=1) <= 1] = 4  # an island makes a hole
    inside = np.zeros((5, graph.node_count), dtype=bool)
    for index, ring in make_shapes(graph).cells.outlines(classes):
        inside[index] ^= shapely.contains_xy(shapely.Polygon(ring), *graph.positions.T)
    assert (inside == (np.arange(5)[:, None] == classes)).all()


def test_numbers_stand_in_their_own_class_and_never_overlap():
    graph = grid_graph(30)
    scene = scene_of(graph, patches(graph, 50))
    view = whole_view(scene, 800, 600)
    placed = [(i, box) for i, _, box in place_numbers(scene, view, view.to_page(graph.positions))]
    assert len(placed) >= 48
    for index, box in placed:
        x, y = map(round, view.to_world(box.center().x(), box.center().y()))
        assert scene.drawing.node_class[30 * y + x] == index
    assert not any(first.intersects(second) for (_, first), (_, second) in combinations(placed, 2))


@pytest.mark.parametrize(("side", "count"), [(2, 2), (2, 4), (5, 3), (8, 5)])
def test_beside_labelled_nodes_classes_are_named_and_cover_no_node(side, count):
    graph = grid_graph(side)
    scene = scene_of(graph, patches(graph, count))
    view = whole_view(scene, 750, 430)
    page = view.to_page(graph.positions)
    tags = place_tags(scene, view, page, np.full(graph.node_count, 12.0))
    assert [name for _, name, _ in tags] == [f"Zone {index + 1}" for index in range(count)]
    for _, _, box in tags:
        assert not any(box.adjusted(-8, -8, 8, 8).contains(*spot) for spot in page.tolist())


@pytest.mark.parametrize(("scale", "metres"), [(1, 100), (0.25, 200), (0.02, 5000), (30, 2)])
def test_the_scale_bar_has_a_round_length(scale, metres):
    assert scale_bar_metres(scale) == metres


@pytest.mark.parametrize(
    "positions",
    [
        None,
        [[1, 1]] * 4,
        [[0, 0], [1, 0], [2, 0], [3, 0]],
        [[0, 0], [0, 0], [5, 5], [5, 5]],
        [[0, 0], [np.nan, 1], [2, 0], [3, 0]],
        [[0, 0], [1e-9, 0], [0, 1e-9], [1e9, 0]],
        [[0, 0], [1e300, 0], [0, -1e300], [1, 1]],
    ],
)
def test_odd_positions_still_give_a_picture(user, window, positions):
    graph = Graph.from_edges(4, [[0, 1], [1, 2], [2, 3]], positions=positions)
    canvas = window.canvas
    canvas.set_scene(scene_of(graph, [0, 0, 1, 1]))
    user.wait(lambda: canvas.renderer.is_current)
    assert canvas.view.contains(canvas.view.to_page(canvas.scene.shapes.positions)).all()


def test_the_canvas_pans_zooms_fits_and_names_nodes(user, window, qtbot):
    graph = replace(grid_graph(5), labels=("<b>é", *map(str, range(1, 25))))
    canvas, scene = window.canvas, scene_of(graph, np.arange(25) // 13)
    canvas.set_scene(scene)
    whole = canvas.view

    def place():
        return QPoint(*canvas.view.to_page(graph.positions[0]).round().astype(int).tolist())

    def colour():
        user.wait(lambda: canvas.renderer.is_current)
        return canvas.grab().toImage().pixelColor(place() - QPoint(3, -3)).name()

    start = place()
    qtbot.mouseMove(canvas, start)
    assert canvas.hovered == 0
    weight = f"Weight: {graph.node_weights[0]:,.0f}"
    assert describe_node(scene, 0) == ["<b>é", "Node 0", weight, "Zone 1"]
    qtbot.mousePress(canvas, Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(canvas, start + QPoint(40, -90))
    qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton)
    assert place() == start + QPoint(40, -90)
    assert colour() == scene.class_colour(0)

    held = place()
    canvas.zoom(2, held.toPointF())
    assert (place() - held).manhattanLength() <= 2
    assert canvas.view.scale == pytest.approx(2 * whole.scale)
    qtbot.keyClick(canvas, Qt.Key.Key_Left)
    assert place().x() > held.x() + 50
    qtbot.keyClick(canvas, Qt.Key.Key_0)
    assert canvas.view == whole

    canvas.set_scene(replace(scene, layers=scene.layers - {Layer.NODES, Layer.AREAS}))
    assert colour() == scene.theme.paper
