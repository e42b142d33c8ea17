"""Watching a real branch-and-cut, and made-up ones that are too long to wait for."""

import multiprocessing

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from cutscope.engine.dataset import Dataset
from cutscope.engine.editing.steps import Rows
from cutscope.engine.examples import EXAMPLES
from cutscope.engine.graph.generators import generate
from cutscope.engine.solving.events import NodeState, Round, Visit
from cutscope.engine.solving.marks import Highlight, Tone
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import checked_incumbent
from cutscope.engine.solving.trace import Trace
from cutscope.gui.canvas.hover import describe_node
from cutscope.gui.document.playback import Stride
from cutscope.gui.panels.time_chart import Framing
from cutscope.gui.scene.scene import Layer
from cutscope.gui.scene.shapes import make_shapes
from tests.engine.solving.recordings import made_up_search

GRID = next(example for example in EXAMPLES if example.id == "grid-cuts")
#: No plan meets the bound with weights like these, so the search goes on until it is stopped.
ENDLESS = {"rows": 6, "columns": 6, "max_weight": 10**9}


def show(window, dataset):
    """Open a small graph without waiting for the process that reads files to start."""
    window.document._replace(dataset, make_shapes(dataset.graph), None, is_new=True)
    return window.document.graph


def click_row(user, row):
    cuts = user.window.search.cuts.list
    cuts.scrollTo(cuts.rows.index(row))
    place = cuts.visualRect(cuts.rows.index(row)).center()
    user.qtbot.mouseClick(cuts.viewport(), Qt.MouseButton.LeftButton, pos=place)


def step_forward(user, stride):
    timeline, playback = user.window.commands.timeline, user.window.playback
    before = playback.index
    timeline.strides[stride].trigger()
    timeline.forward.trigger()
    user.wait(lambda: playback.index > before)
    return playback.moment()


def is_held(user):
    """Say whether the solver's clock and its record come to stand still."""
    runner, seen = user.window.runner, []
    for _ in range(100):
        user.qtbot.wait(50)
        seen.append((runner.seconds, runner.trace.received))
        if seen[-4:] == 4 * seen[-1:]:
            return runner.is_active
    return False


def test_pause_a_live_run_step_to_a_cut_select_it_and_go_on(user, window):
    graph = show(window, Dataset(generate("grid", ENDLESS), "test"))
    timeline, playback = window.commands.timeline, window.playback
    assert window.docks.by_title["Cuts"].isHidden()
    window.solver.choose("partition", {"k": 3, "warm_start": False, "time_limit": 600}, "cut")
    user.press("Run")
    user.wait(lambda: window.runner.trace.latest(Visit) and window.search.cuts.list.isVisible())
    timeline.play.trigger()
    assert is_held(user)
    assert "paused" in window.status.text.text()

    playback.seek(playback.step_count)
    recorded = playback.step_count
    moment = step_forward(user, Stride.CUT)
    assert moment.step >= recorded, "the solver went on as far as the step needed"
    panel = window.search.cuts
    assert panel.list.rows.cuts.step(panel.list.currentIndex().row()) == moment.step
    later = step_forward(user, Stride.ROUND)
    assert (later.cut.place, later.cut.round.number) == (0, moment.cut.round.number + 1)
    assert isinstance(step_forward(user, Stride.NODE).event, Visit)
    assert is_held(user)

    families = [family.id for family in moment.search.narrator.families]
    user.pick(panel.family, families.index("connectivity"))
    click_row(user, 2)
    cut, scene = playback.moment().cut, window.canvas.scene
    u, v, *separator = (cut.inequality.columns // 3).tolist()
    lit = {m.tone: m.nodes.tolist() for m in scene.shown_marks if isinstance(m, Highlight)}
    assert lit == {Tone.FIRST: [u], Tone.SECOND: [v], Tone.THIRD: separator}
    assert np.array_equal(scene.point.pies.ravel(), cut.round.point[: 3 * graph.node_count])
    assert cut.violation > 0
    written = panel.inequality.text()
    assert (panel.heading.text(), written.replace("\xa0", " ")) == ("Connectivity", cut.text())
    assert ", " not in written  # a line must not break within a term
    assert f"between {graph.label(u)} and {graph.label(v)}" in panel.reason.text()
    assert any(line.startswith("Share in district") for line in describe_node(scene, u))
    assert panel.reason.text() in window.picture().verdict
    window.canvas.pan(5_000, 0)
    user.qtbot.keyClick(panel.list, Qt.Key.Key_Return)
    view = window.canvas.view
    assert view.contains(view.to_page(graph.positions[[u, v, *separator]])).all()

    recorded = playback.step_count
    timeline.present.trigger()
    user.wait(lambda: playback.index > recorded + 50)
    window.timeline.speed.choose(10.0)
    timeline.slow.trigger()
    slowed_at = playback.index
    user.wait(lambda: playback.index > slowed_at)
    assert (playback.is_playing, playback.is_following) == (True, False)

    timeline.play.trigger()
    pid = window.runner.solver.worker.pid
    user.press("Stop")
    assert user.wait_for_result().effort.nodes > 0
    assert (playback.is_following, window.canvas.scene.point) == (True, None)

    window.commands.solve.run_paused.trigger()
    user.wait(lambda: playback.index == 0)
    assert is_held(user)
    window.close()
    assert pid not in {child.pid for child in multiprocessing.active_children()}


def test_the_grid_example_can_be_studied_edited_and_left(user, window, qtbot, tmp_path):
    window.commands.examples.by_id[GRID.id].trigger()
    user.wait_for_data()
    result, tree = user.wait_for_result(), window.search.tree
    assert window.solver.setup().values.items() >= GRID.values.items()
    assert np.array_equal(
        window.canvas.scene.classes.node_class, result.incumbent.drawing.node_class
    )
    assert window.canvas.scene.marks == ()
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700
    assert {row[0] for row in window.search.effort.cuts.rows} == result.effort.cuts.keys()
    user.wait(lambda: tree.view.is_current)
    assert tree.view.frame.counts[NodeState.OPEN] == 0

    visit = window.runner.trace.shelf(Visit).events[1]
    qtbot.mouseClick(
        tree.view, Qt.MouseButton.LeftButton, pos=tree.view.place_of(visit.node).toPoint()
    )
    assert window.playback.moment().event is visit
    assert tree.branchings.text().startswith("Branched on: x[")
    assert window.canvas.scene.marks
    user.wait(lambda: tree.view.is_current)
    assert tree.view.frame.counts[1:].sum() == 2, "later nodes are not closed yet"
    qtbot.keyClick(tree.view, Qt.Key.Key_Up)
    assert window.playback.moment().node == 0

    click_row(user, window.search.cuts.list.rows.rowCount() - 1)
    scene = window.canvas.scene
    assert (scene.classes, scene.shows(Layer.BEST)) == (None, True)
    assert "Best so far" in user.export(tmp_path / "cut.svg").read_text(encoding="utf-8")
    window.commands.view.layers[Layer.POINT].trigger()
    assert window.canvas.scene.classes is scene.drawing
    window.commands.view.layers[Layer.POINT].trigger()

    marked = [scene.graph.ids[node] for node in scene.marked_nodes()]
    window.editor.select(Rows(nodes=scene.marked_nodes()[:1]))
    window.commands.edit.delete.trigger()
    edited = window.canvas.scene
    assert [edited.graph.ids[node] for node in edited.marked_nodes()] == marked[1:]
    assert np.array_equal(
        edited.point.pies, np.delete(scene.point.pies, scene.marked_nodes()[0], 0)
    )
    user.wait(lambda: window.canvas.renderer.is_current)
    window.commands.edit.undo.trigger()

    exports = window.commands.file.exports
    for name, action in ("a.gif", exports.runs[".gif"]), ("a.lp", exports.models[".lp"]):
        user.choose_file(action, tmp_path / name)
    user.choose_file(exports.runs[".jsonl"], tmp_path / "a.jsonl")
    user.wait(lambda: not window.exporter.pending)
    assert (tmp_path / "a.gif").read_bytes().startswith(b"GIF89a")
    assert "cut" in (tmp_path / "a.lp").read_text(encoding="utf-8")
    assert '"type": "cut"' in (tmp_path / "a.jsonl").read_text(encoding="utf-8")

    window.commands.file.new.trigger()
    assert all(window.docks.by_title[title].isHidden() for title in ("Cuts", "Tree", "Effort"))


@pytest.fixture
def made_up(window):
    """Records made-up events as if they were a finished run on the example's grid."""
    runner, graph = window.runner, show(window, GRID.load())
    runner._reset(GRID.request(graph), window.document.revision)

    def record(visits, trace=None, labels=graph.ids, **options):
        runner.trace = trace or runner.trace
        runner._record(list(made_up_search(labels, visits, **options)))

    return record


def test_a_large_sampled_tree_is_zoomed_and_says_what_was_not_recorded(
    user, window, made_up, qtbot
):
    made_up(30_000, Trace(most_events=600), sent_of=50)
    panel, nodes = window.search.tree, window.runner.trace.searches[0].tree.nodes
    user.wait(lambda: panel.view.is_current)
    assert panel.view.frame.counts.sum() == len(nodes) > len(panel.view.frame.nodes)
    assert "(sampled, thinned: " in window.timeline.caption.text()
    assert "on record" in window.search.cuts.family.currentText()

    node = int(np.flatnonzero(nodes["closed"] == 20_001)[0])
    panel.view.picked.emit(node)
    assert "not recorded" in panel.remark.text()
    assert window.canvas.scene.point.node_fill is None
    before = panel.view.place_of(node)
    panel.view.zoom(1e6)
    user.wait(lambda: panel.view.is_current)
    assert (panel.view.place_of(node) - before).manhattanLength() < 30
    parent = int(nodes["parent"][node])
    panel.view.picked.emit(parent)
    user.wait(lambda: panel.view.is_current)
    place = panel.view.place_of(parent).toPoint() + QPoint(1, 1)
    qtbot.keyClick(panel.view, Qt.Key.Key_Down)
    assert nodes["parent"][window.playback.moment().node] == parent
    qtbot.mouseClick(panel.view, Qt.MouseButton.LeftButton, pos=place)
    assert window.playback.moment().node == parent


def test_stepping_back_and_labels_as_plain_text(user, window, made_up):
    made_up(3, labels=[f"<b>{letter}&" for letter in "abcdefghijklmnop"])
    timeline, playback = window.commands.timeline, window.playback
    rounds = window.runner.trace.shelf(Round).steps
    for stride, step in (
        (Stride.CUT, rounds[2] + 2),
        (Stride.ROUND, rounds[2]),
        (Stride.ROUND, rounds[1]),
    ):
        timeline.strides[stride].trigger()
        timeline.back.trigger()
        assert playback.index == step
    formula = window.search.cuts.inequality
    assert (formula.text(), formula.textFormat()) == (
        "x[<b>a&] + x[<b>b&] ≤\xa01",
        Qt.TextFormat.PlainText,
    )
    assert "&lt;b&gt;a&amp;" in window.timeline.caption.toolTip()


def test_an_automatic_run_keeps_its_answer_in_sight_until_the_timeline_moves(window, qtbot):
    runner, graph = window.runner, show(window, GRID.load())
    request = make_request(graph, "partition", {"k": 2})
    halves = Solution(1 + np.arange(16) // 8)
    best = checked_incumbent(request, halves, request.problem.check(request.instance, halves), 0)
    runner._reset(request, window.document.revision)
    runner._record([best, *made_up_search(graph.ids, 3)])
    qtbot.wait(20)
    assert (window.canvas.scene.classes, window.canvas.scene.marks) == (best.drawing, ())
    assert not window.docks.by_title["Cuts"].isHidden()
    for panel in (window.result, window.setup):
        assert not panel.visibleRegion().isEmpty()
    window.commands.timeline.back.trigger()
    assert window.canvas.scene.point.node_fill is not None


def test_a_long_export_can_be_cancelled_and_leaves_no_file(user, window, made_up, tmp_path):
    made_up(2_000, cuts=50)
    user.choose_file(window.commands.file.exports.runs[".jsonl"], tmp_path / "long.jsonl")
    user.wait(lambda: "long.jsonl: " in window.status.text.text())
    window.status.cancel_button.click()
    user.wait(lambda: not window.exporter.pending)
    assert window.status.text.text() == "The export was cancelled"
    assert not list(tmp_path.glob("*.jsonl"))


def test_methods_that_do_not_apply_are_greyed_out_with_the_reason(window):
    show(window, GRID.load())
    form = window.solver
    form.choose("partition", {"k": 3}, "matic")
    assert "does not apply" in form.objection.text()
    form.mark_methods()
    item = form.method.model().item(form.method.currentIndex())
    assert (item.isEnabled(), "Does not apply" in item.toolTip()) == (False, True)
    form.set_values({"k": 2})
    form.mark_methods()
    assert (item.isEnabled(), form.objection.isVisible()) == (True, False)


def test_the_gallery_shows_pictures_and_opens_a_lesson(user, window):
    window.commands.examples.browse.trigger()
    gallery = window.commands.examples.gallery
    assert gallery.list.count() == len(EXAMPLES)
    row = [example.id for example in EXAMPLES].index("tree-flow")
    user.wait(lambda: gallery.list.item(row).data(Qt.ItemDataRole.DecorationRole) is not None)
    for _ in range(row):
        user.qtbot.keyClick(gallery.focusWidget(), Qt.Key.Key_Down)
    user.qtbot.keyClick(gallery.focusWidget(), Qt.Key.Key_Return)
    user.wait_for_data()
    assert user.wait_for_result().request.method_id == "flow"
    scene = window.canvas.scene
    assert (scene.classes, len(scene.shown_marks)) == (None, 3)
    user.wait(lambda: window.canvas.renderer.is_current)


def test_a_run_without_classes_leaves_no_room_for_land_at_any_step(user, window):
    show(window, next(example for example in EXAMPLES if example.id == "tree-cuts").load())
    with_land = window.canvas.view.scale
    window.solver.choose("spanning-tree", {}, "auto")
    user.press("Run")
    user.wait_for_result()
    view = window.canvas.view
    assert view.scale > 1.2 * with_land
    window.playback.seek(0)
    assert window.canvas.view == view


def test_running_again_turns_from_the_inspector_to_the_cuts(user, window, made_up):
    made_up(5)
    window.docks.turn_to("Inspector")
    user.wait(lambda: not window.inspector.visibleRegion().isEmpty())
    window.solver.choose("partition", GRID.values, "cut")
    window.run()
    user.wait_for_result()
    assert window.inspector.visibleRegion().isEmpty()


@pytest.mark.parametrize(
    ("extremes", "size", "ticks"),
    [((66, 74), 70, [66, 70, 74]), ((74, 74), 70, [74]), ((1, 3), 300, [1, 2, 3])],
)
def test_the_chart_names_its_extremes_and_round_values_between(extremes, size, ticks):
    assert list(Framing(0, 1, *extremes).value_ticks(size)) == ticks


def test_a_warm_start_that_leaves_no_cut_is_named(user, window):
    show(window, Dataset(generate("path", {"nodes": 4}), "test"))
    window.solver.choose("partition", {"k": 2}, "cut")
    user.press("Run")
    user.wait_for_result()
    assert "Warm start" in window.search.cuts.place.text()
