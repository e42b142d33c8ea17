from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from cutscope.engine.dataset import Dataset
from cutscope.engine.graph.graph import Graph
from cutscope.gui.editor.editor import Tool
from tests.gui.generated import grid_graph
from tests.gui.mouse import SHIFT


def state(window):
    graph = window.document.graph
    arrays = graph.edges, graph.positions, graph.node_weights, graph.edge_weights
    return graph.ids, graph.labels, graph.directed, *(array.tolist() for array in arrays)


def draw_path(hands):
    """Draw a path of four nodes, in each of the ways there are."""
    hands.keys("Ctrl+N")
    hands.click((200, 100))
    hands.click((300, 100))
    hands.drag(0, 1)
    hands.drag(1, (350, 150), (400, 200))
    hands.drag((300, 280), 2)


def node_colours(window):
    scene = window.canvas.scene
    return dict(
        zip(scene.graph.ids, map(scene.class_colour, scene.drawing.node_class), strict=True)
    )


def test_draw_solve_undo_and_redo_everything(hands, user, window):
    window.canvas.setFocus()
    hands.keys("Ctrl+N")
    view, stack, empty = window.canvas.view, window.document.undo_stack, state(window)
    assert window.editor.tool is Tool.DRAW
    draw_path(hands)
    assert window.document.graph.edges.tolist() == [[0, 1], [1, 2], [3, 2]]
    assert np.allclose(hands.page(2), (400, 200))
    hands.drag(1, 0)
    assert "joined already" in window.status.text.text()
    hands.double_click(0)
    hands.enter("<b>Depot")
    hands.keys("W")
    hands.enter("3")
    hands.double_click(hands.page(0, 1))
    hands.enter("2.5")
    hands.keys("R")
    window.commands.edit.directed.trigger()
    graph, drawn = window.document.graph, state(window)
    assert (graph.labels[0], graph.node_weights[0], graph.edge_weights[0]) == ("<b>Depot", 3, 2.5)
    assert (graph.edges[0].tolist(), graph.directed) == ([1, 0], True)

    user.press("Run", k=2)
    result = user.wait_for_result()
    assert (result.status, result.value) == ("optimal", 3)
    window.canvas.setFocus()
    hands.keys(*["Ctrl+Z"] * stack.count())
    assert state(window) == empty
    assert stack.isClean()
    assert window.runner.current_result() is None
    hands.keys(*["Ctrl+Shift+Z"] * stack.count())
    assert state(window) == drawn
    assert window.runner.current_result().incumbent is result.incumbent
    assert window.canvas.view == view
    assert window.messages.isHidden()

    colours = node_colours(window)
    hands.keys("V")
    hands.drag(3, (250, 300))
    assert window.runner.current_result().request.instance.graph is window.document.graph
    hands.click(1)
    hands.keys("Del", "D")
    hands.click((500, 300))
    assert window.canvas.scene.outdated
    assert "graph has changed" in window.result.notice.text()
    assert "Outdated" in window.picture().verdict
    del colours["2"]
    assert node_colours(window) == colours | {window.document.graph.ids[-1]: window.theme.muted}
    user.wait(lambda: window.canvas.renderer.is_current)

    window.commands.solve.live.trigger()
    user.wait(window.runner.current_result)
    assert window.runner.result.status == "infeasible"
    hands.keys("Ctrl+Z")
    user.wait(window.runner.current_result)
    assert window.runner.result.value == 2
    hands.keys("Ctrl+A", "Del")
    user.qtbot.wait(200)
    assert window.runner.is_outdated
    assert window.messages.isHidden()

    window.document.adopt(Dataset(result.request.instance.graph, "test"))
    window.commands.solve.live.trigger()
    user.wait_for_data()
    window.runner.restore(result, window.document.revision)
    assert window.result.headline.text() == "Proved optimal"
    assert not window.canvas.scene.outdated
    hands.adopt(grid_graph(3))
    window.runner.restore(result, result.request.instance.graph)
    assert window.canvas.scene.outdated


def test_select_move_snap_and_use_the_clipboard(hands, window):
    hands.adopt(grid_graph(4))
    document = window.document
    window.canvas.zoom(0.6)
    hands.keys("V")
    hands.drag(hands.page(0) + np.array([-25, 25]), hands.page(1) + np.array([25, -25]))
    assert hands.selected() == ([0, 1], [0])
    hands.click(5, SHIFT)
    hands.click(0, SHIFT)
    hands.click(hands.page(2, 3), SHIFT)
    assert hands.selected() == ([1, 5], [0, 2])
    hands.keys("L")
    corner = hands.page(15) + np.array([25, -25])
    hands.drag(corner, (hands.page(13)[0], corner[1]), (corner[0], hands.page(7)[1]))
    assert hands.selected()[0] == [11, 14, 15]

    before = state(window)
    hands.drag(15, corner, before_release=lambda: hands.keys("Esc"))
    assert (state(window), document.undo_stack.count()) == (before, 0)
    hands.keys("G")
    hands.drag(15, corner + np.array([11, -4]))
    shifts = document.graph.positions - grid_graph(4).positions
    assert np.flatnonzero(shifts.any(axis=1)).tolist() == [11, 14, 15]
    assert np.allclose(shifts[[11, 14]], shifts[15])
    steps = document.graph.positions[15] / window.canvas.grid_step
    assert np.allclose(steps, steps.round())

    hands.keys("Ctrl+X")
    assert document.graph.node_count == 13
    assert QApplication.clipboard().text() == "14\t15\t1\n11\t15\t1"
    hands.keys("Ctrl+N", "Ctrl+V", "Ctrl+V")
    assert (len(set(document.graph.ids)), document.graph.edge_count) == (6, 4)
    assert hands.selected() == ([3, 4, 5], [2, 3])
    QApplication.clipboard().setText("anything")
    hands.keys("Ctrl+V")
    assert "clipboard holds no" in window.status.text.text()


def test_a_map_keeps_its_edits_when_incidents_change_and_asks_before_reloading(
    hands, user, window, town, incidents, monkeypatch
):
    monkeypatch.setattr("cutscope.gui.canvas.editing_canvas._MOST_ROWS_TO_PAINT_AT_ONCE", 0)
    document, asked = window.document, []
    opened = user.open(town).graph
    first = state(window)
    document.confirm_discard = asked.append
    user.add_incidents(incidents)
    assert not any(action.isEnabled() for action in window.commands.layout.by_id.values())
    user.wait(lambda: window.canvas.renderer.is_current)
    window.canvas.setFocus()
    hands.keys("V")
    starts, points = opened.geometry
    hands.click(window.canvas.view.to_page(points[starts[60] + 2]))
    assert hands.selected() == ([], [60])
    hands.keys("Del")
    hands.drag(40, hands.page(40) + np.array([9, 9]))
    assert window.canvas.renderer.frame is not None
    hands.keys("D")
    hands.drag(3, 100)
    hands.drag(3, (20, 200))
    cells, last = document.shapes.cells, state(window)
    user.wait(lambda: document.shapes.cells is not cells)
    assert opened.node_count in document.shapes.cells.sides

    user.pick(window.data.incidents_weight, "severity")
    window.commands.file.remove_incidents.trigger()
    plain = user.wait_for_data().graph
    assert (plain.edge_count, plain.weight_name) == (opened.edge_count + 1, opened.weight_name)
    assert not np.array_equal(plain.positions[40], opened.positions[40])
    document.undo_stack.undo()
    assert window.data.incidents_weight.currentData() == "severity"
    document.undo_stack.undo()
    assert (state(window), document.options.incidents_weight) == (last, None)

    assert user.pick(window.data.network, "all").graph.edge_count == plain.edge_count
    assert window.data.network.currentData() == "drive"
    document.undo_stack.setIndex(0)
    assert (state(window), document.dataset.incidents) == (first, None)
    (reload,) = asked
    reload()
    assert user.wait_for_data().graph.edge_count > opened.edge_count
    assert document.undo_stack.count() == 0

    document.open(town)
    document.adopt(document.dataset)
    window.commands.file.new.trigger()
    assert (len(asked), document.activity) == (4, "")


def test_layouts_are_undone_cancelled_or_refused(hands, user, window):
    complete = Graph.from_edges(5, np.column_stack(np.triu_indices(5, 1)))
    hands.adopt(replace(complete, name="K5"))
    document, layouts, before = window.document, window.commands.layout.by_id, state(window)
    assert np.array_equal(document.graph.positions, document.shapes.positions)
    layouts["grid"].trigger()
    hands.keys("D")
    hands.click((30, 30))
    user.wait_for_data()
    assert len(np.unique(document.graph.positions[:, 1].round(9))) == 2
    assert window.commands.edit.undo.text() == "&Undo Grid Layout"
    hands.keys("Ctrl+Z")
    assert state(window) == before

    layouts["planar"].trigger()
    user.wait_for_data()
    assert "planar" in window.messages.text.text()
    layouts["circular"].trigger()
    hands.keys("Esc")
    assert (document.activity, state(window)) == ("", before)


@pytest.mark.parametrize("keys", [["W"], ["F9", "Tab"]])
def test_a_run_includes_the_weight_that_is_being_typed(hands, user, window, keys):
    draw_path(hands)
    hands.click(0)
    hands.keys(*keys, "3", "F5")
    assert user.wait_for_result().value == 3


def test_the_inspector_is_ready_to_be_typed_over(hands, window):
    draw_path(hands)
    hands.click(0)
    hands.keys("F9", "q", "Return")
    assert window.document.graph.labels[0] == "q"
