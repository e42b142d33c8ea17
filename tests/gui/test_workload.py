from datetime import date

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction

from cutscope.engine.editing import operations
from cutscope.engine.editing.steps import Rows
from cutscope.engine.loading import Shaping, reshaped
from cutscope.gui.dialogs.option_question import OptionQuestion
from cutscope.gui.panels.workload import WorkloadPanel
from cutscope.gui.panels.workload_categories import NAME, WEIGHT
from tests.engine.maps.calls import calls, write_calls

LEFT = Qt.MouseButton.LeftButton


def test_shaping_the_workload(user, window, town, tmp_path, qtbot):
    document, heat = window.document, QAction(checkable=True)
    panel, stack = WorkloadPanel(document, heat), document.undo_stack
    qtbot.addWidget(panel)
    panel.resize(304, 640)
    panel.show()
    user.open(town)
    assert panel.count.text() == "No incidents"
    rows = [call for call in calls(12, 2000) if call[2].day <= 12]
    start = user.add_incidents(write_calls(tmp_path / "calls.csv", rows, "%d/%m/%Y %H:%M"))
    user.wait(lambda: panel.shaper.tallies)
    assert panel.minimumSizeHint().width() <= 304
    panel.heat.click()
    assert heat.isChecked()

    def settled():
        return user.wait_for_data().incidents.shaping

    year = user.pick(panel.period.year, 2022).incidents
    assert (year.shaping.last_day, stack.undoText()) == (date(2022, 12, 31), "Change Period")
    assert f"{year.used} of {start.incidents.used}" in panel.count.text()

    # A month needs the order of day and month.
    panel.period.ends[0].selectAll()
    qtbot.keyClicks(panel.period.ends[0], "2022-03\r")
    assert settled() == year.shaping
    window.findChild(OptionQuestion).accept()
    assert (settled().first_day, panel.period.order.currentData()) == (
        date(2022, 3, 1),
        "day-first",
    )

    # Changes in a rush are all kept, and take two weighings.
    steps, model, chart = stack.count(), panel.categories.model, panel.hours.chart
    panel.radius.setValue(350)
    panel.share.setValue(20)
    panel.period.weekdays[6].click()
    model.setData(model.index(2, NAME), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole)
    model.setData(model.index(1, WEIGHT), "2,5")
    qtbot.mousePress(chart, LEFT, pos=QPoint(chart.width() - 1, 9))
    qtbot.mouseRelease(chart, LEFT, pos=QPoint(chart.width() // 2 + 2, 9))
    days, kinds = (date(2022, 3, 1), date(2022, 12, 31)), ("Assault", "Theft")
    wanted = Shaping(
        *days, (12, 24), (*range(6),), kinds, (("Assault", 2.5),), 350, 0.2, "day-first"
    )
    assert (settled(), stack.count()) == (wanted, steps + 2)
    assert np.array_equal(document.graph.node_weights, reshaped(start, wanted).graph.node_weights)

    # A filter that leaves nothing springs back, and so does a cancelled one.
    panel.period.ends[0].selectAll()
    qtbot.keyClicks(panel.period.ends[0], "2030\r")
    assert (settled(), panel.period.ends[0].text()) == (wanted, "2022-03-01")
    assert (window.messages.isVisible(), stack.count()) == (True, steps + 2)
    panel.radius.setValue(90)
    document.cancel()
    assert (settled(), panel.radius.value()) == (wanted, 350)

    # Another column drops only the filters that rested on the last one.
    panel.columns["category"].choose(None)
    panel.columns["category"].activated.emit(0)
    assert (settled().categories, settled().hours) == (None, (12, 24))
    assert panel.categories.isHidden()
    panel.reset.click()
    assert settled() == Shaping(date_order="day-first")

    east = document.graph.positions[:, 0]
    crop = operations.remove(document.graph, Rows(np.flatnonzero(east > east.mean())))
    document.edit("Delete", crop)
    assert user.wait_for_data().incidents.used < start.incidents.used
    stack.setIndex(1)
    assert np.array_equal(document.graph.node_weights, start.graph.node_weights)
    assert np.array_equal(document.dataset.incidents.points, start.incidents.points)
    assert (panel.radius.value(), panel.reset.isEnabled()) == (200, False)
