"""A planner's afternoon in the window."""

import geopandas
import numpy as np
import pytest
from PySide6.QtCore import Qt

from cutscope.engine.graph.districts import Rules
from cutscope.gui.dialogs.option_question import OptionQuestion
from cutscope.gui.editor.editor import Tool
from cutscope.gui.export.pictures import picture_image
from cutscope.gui.scene.scene import Layer
from tests.gui.generated import grid_graph, write_incidents


def node_near(window, east, north):
    """Return the node nearest to shares of the way across the thick of the map."""
    places = window.document.graph.positions
    low, high = np.quantile(places, [0.1, 0.9], axis=0)
    return int(np.hypot(*(places - low - (high - low) * (east, north)).T).argmin())


def scores(user):
    panel = user.window.planning.districts
    user.window.docks.bring_up("Districts")
    user.wait(lambda: panel.is_current)
    return panel.card


def solve(user):
    user.window.planning.run.click()
    result = user.wait_for_result()
    assert result.incumbent, result.reason
    return result.incumbent.solution.nodes


def plan_a_year(user, hands, year, folder):
    """Filter, pin two stations, solve, repaint, lock, solve again, and export."""
    window = user.window
    bench, menu, panel = window.workbench, window.commands.plan, window.planning.plan
    everything = window.document.dataset.incidents.used
    window.docks.bring_up("Workload")
    years = window.planning.workload.period.year
    user.wait(lambda: years.count() > 1)
    assert 0 < user.pick(years, year).incidents.used < everything

    window.docks.bring_up("Plan")
    panel.count.setValue(6)
    panel.trade_off.slider.setValue(4)
    stations = {1: node_near(window, 0.2, 0.2), 2: node_near(window, 0.8, 0.8)}
    for district, node in stations.items():
        user.pick(panel.district, district)
        menu.station.trigger()
        hands.click(node)
        stations[district] = int(
            np.flatnonzero(Rules.of(window.document.graph).station == district)[0]
        )
    first = solve(user)
    assert (first.max(), first[list(stations.values())].tolist()) == (6, [1, 2])

    graph = window.document.graph
    ends = first[graph.edges]
    is_free_border = (ends[:, 0] != ends[:, 1]) & (ends > 2).all(axis=1)
    inner, outer = graph.edges[(graph.edge_weights * is_free_border).argmax()].tolist()
    hands.keys("F6", "B")

    def check_live_balance():
        assert window.result.headline.text() == "Your plan"
        assert (
            window.result.chart.bars.values[first[inner] - 1]
            > graph.node_weights[first == first[inner]].sum() - 1e-9
        )

    window.canvas.close_in_on(np.array([inner, outer]))
    hands.drag(inner, outer, before_release=check_live_balance)
    painted = bench.plan.district
    assert painted[outer] == first[inner]
    assert set(painted[painted != first]) == {first[inner]}

    card = scores(user)
    locked = next(row.number for row in card.rows if row.pieces == 1 and abs(row.deviation) <= 0.05)
    window.planning.districts.table.cell(locked - 1, 2).setCheckState(Qt.CheckState.Checked)
    user.wait(lambda: bench.is_locked(locked))
    second = solve(user)
    assert np.array_equal(second == locked, painted == locked)
    assert second[list(stations.values())].tolist() == [1, 2]

    scores(user)
    window.planning.districts.table.cell(0, 1).setText("=Old <Town>")
    user.wait(lambda: window.document.graph.district_names)
    assert not window.runner.is_outdated
    card, path = scores(user), folder / "plan.gpkg"
    user.choose_file(menu.exports[".gpkg"], path)
    user.wait(lambda: not window.exporter.pending)
    districts = geopandas.read_file(path, layer="districts").set_index("district")
    nodes = geopandas.read_file(path, layer="nodes")
    assert districts.is_valid.all()
    assert districts.geometry[nodes["district"]].contains(nodes.geometry, align=False).all()
    assert nodes["district"].tolist() == second.tolist()
    assert districts["name"][1] == "=Old <Town>"
    for key in ("nodes", "workload", "incidents"):
        assert districts[key].tolist() == [getattr(row, key) for row in card.rows]
        assert districts[key].sum() == getattr(card.total, key)
    assert card.total.incidents == window.document.dataset.incidents.used


def test_a_generated_town_from_filter_to_handover(window, user, hands, town, tmp_path):
    user.open(town)
    user.add_incidents(write_incidents(tmp_path / "calls.csv", side=12, count=900))
    plan_a_year(user, hands, 2023, tmp_path)
    menu, bench = window.commands.plan, window.workbench

    menu.period.trigger()
    user.pick(menu.dialog.year, "2024")
    user.wait(lambda: menu.dialog.card)
    assert menu.dialog.card.largest_deviation > scores(user).largest_deviation
    assert menu.dialog.table.rowCount() == 7
    menu.dialog.close()

    user.choose_file(menu.report, tmp_path / "report.pdf")
    user.wait(lambda: not window.exporter.pending)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")

    plain = picture_image(window.picture())
    window.planning.workload.heat.click()
    assert picture_image(window.picture()) != plain
    window.editor.set_tool(Tool.BRUSH)
    free = [d for d in range(3, 7) if not bench.is_locked(d)]
    window.canvas.fit()
    hands.drag(*(int(np.flatnonzero(bench.plan.district == d)[0]) for d in free[:2]))
    before, rules = bench.plan.district, Rules.of(window.document.graph)
    user.choose_file(window.commands.file.save, tmp_path / "work.cutscope")
    user.wait(lambda: (tmp_path / "work.cutscope").exists())
    user.open(town)
    assert bench.plan is None
    user.open(tmp_path / "work.cutscope")
    assert np.array_equal(bench.plan.district, before)
    assert np.array_equal(Rules.of(window.document.graph).lock, rules.lock)
    assert bench.draft
    assert bench.plan.names[0] == "=Old <Town>"
    assert window.canvas.scene.shows(Layer.HEAT)


def test_chicago_from_filter_to_handover(window, user, hands, data_folder, tmp_path):
    user.open(data_folder / "maps" / "chicago-logan-square.osm")
    user.add_incidents(data_folder / "maps" / "incidents" / "chicago-aggravated-assaults.csv.gz")
    plan_a_year(user, hands, 2018, tmp_path)


def test_import_break_rebalance_and_compare(window, user, hands, tmp_path):
    hands.adopt(grid_graph(10))
    menu, bench, stack = window.commands.plan, window.workbench, window.document.undo_stack
    rows = [f"{node},x,{'West' if node % 10 < 4 else 'East'}" for node in range(100)]
    (tmp_path / "beats.csv").write_text("\n".join(["id,old,new", *rows]))
    user.choose_file(menu.import_plan, tmp_path / "beats.csv")
    question = window.findChild(OptionQuestion)
    question.answer.setCurrentText("new")
    question.accept()
    user.wait_for_data()
    imported = bench.plan.district
    assert (bench.plan.names, window.solver.values()["k"]) == (["East", "West"], 2)

    window.editor.set_tool(Tool.BRUSH)
    hands.drag(0, 9, before_release=lambda: user.qtbot.keyClick(hands.canvas, Qt.Key.Key_Escape))
    assert (stack.count(), bench.draft.warnings) == (1, ())
    hands.drag(50, 59)
    assert window.result.notice.text() == "Not in one piece: East (2 pieces)."
    stack.undo()

    window.planning.trade_off.slider.setValue(3)
    menu.rebalance.trigger()
    user.wait_for_result()
    menu.rebalance.trigger()  # starts from the same plan again
    result = user.wait_for_result()
    assert result.value == np.count_nonzero(bench.plan.district != imported) < 15
    menu.compare.trigger()
    assert menu.dialog.verdict.text().startswith(f"{result.value:.0f} of 100 nodes")
    left, right = menu.dialog.maps.canvases
    left.zoom(2)
    assert (right.view.x, right.view.scale) == (left.view.x, left.view.scale)
    menu.dialog.close()

    for district, node in ((1, 0), (2, 11)):
        bench.choose(district)
        menu.pin.trigger()
        hands.click(node)
    menu.together.trigger()
    corners = [hands.page(0) + offset for offset in ((-9, 9), (-9, -55), (55, -55), (55, 9))]
    hands.drag(*corners)
    window.planning.run.click()
    assert user.wait_for_result().status == "infeasible"
    assert "East" in window.result.reason.text()
    assert bench.draft


def test_the_chart_offers_its_plans_until_the_question_changes(window, user, hands):
    hands.adopt(grid_graph(6))
    window.docks.bring_up("Plan")
    window.solver.set_values({"k": 3, "time_limit": 1})
    trade_off = window.planning.trade_off
    trade_off.button.click()
    user.wait(lambda: not trade_off.is_charting)
    trade_off.slider.setValue(6)
    assert window.solver.values()["tolerance"] == pytest.approx(0.2)
    assert window.runner.result.incumbent is trade_off.chart.stops[6].result.incumbent
    assert window.result.headline.text() == "Best solution found"
    window.solver.set_values({"k": 4})
    assert not trade_off.chart.stops


def test_no_run_undo_or_other_file_loses_the_plan(window, user, hands, town, tmp_path):
    hands.adopt(grid_graph(5))
    bench, stack = window.workbench, window.document.undo_stack
    window.solver.set_values({"k": 3, "tolerance": 0.2})
    first = solve(user)
    window.solver.set_values({"k": 900})
    window.planning.run.click()
    assert user.wait_for_result().status == "infeasible"
    assert np.array_equal(bench.plan.district, first)
    stack.undo()
    assert np.array_equal(bench.plan.result.incumbent.solution.nodes, first)

    window.solver.set_values({"k": 3})
    bench.choose(4)
    window.editor.set_tool(Tool.BRUSH)
    hands.drag(0, 1)
    painted = bench.plan.district
    assert (bench.plan.count, bench.wanted_count) == (4, 4)
    window.commands.plan.rebalance.trigger()
    assert user.wait_for_result().incumbent.solution.nodes.max() == 4
    mended = bench.plan.district
    stack.undo()
    assert np.array_equal(bench.plan.district, painted)
    stack.redo()
    user.pick(window.solver.problem, "spanning-tree")
    window.run()
    user.wait_for_result()
    user.pick(window.solver.problem, "partition")
    user.wait(lambda: bench.plan)
    assert np.array_equal(bench.plan.district, mended)
    window.commands.plan.discard.trigger()
    user.choose_file(window.commands.file.save, tmp_path / "work.cutscope")
    user.wait(lambda: (tmp_path / "work.cutscope").exists())
    user.open(town)
    assert (bench.district, window.solver.values()["objective"]) == (1, "max-min")
    user.open(tmp_path / "work.cutscope")
    assert np.array_equal(bench.plan.district, painted)


def test_cropping_by_corners_is_one_step(window, user, hands, town, incidents):
    user.open(town)
    whole = user.add_incidents(incidents)
    window.commands.crop.drawn.trigger()
    for corner in ((0, 0), (1, 0), (0, 1)):
        hands.click(node_near(window, *corner))
    hands.keys("Return")
    part = user.wait_for_data()
    assert 10 < part.graph.node_count < whole.graph.node_count / 2
    assert part.incidents.used < whole.incidents.used
    window.document.undo_stack.undo()
    assert np.array_equal(window.document.graph.node_weights, whole.graph.node_weights)
