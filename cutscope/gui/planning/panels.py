"""Brings up the planner's panels where they apply, and puts them away otherwise."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from cutscope.engine.planning import questions
from cutscope.engine.solving.registry import DEFAULT_METHOD
from cutscope.gui.editor.editor import Tool
from cutscope.gui.panels.docks import Docks
from cutscope.gui.panels.setup import RunButton
from cutscope.gui.panels.workload import WorkloadPanel
from cutscope.gui.planning.districts_panel import DistrictsPanel
from cutscope.gui.planning.plan_panel import PlanPanel
from cutscope.gui.planning.trade_off import TradeOff
from cutscope.gui.scene.scene import Layer, Scene

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class PlanningPanels:
    """The panels for the ``left`` side and the ``bottom``, by title."""

    def __init__(self, window: "MainWindow") -> None:
        self._window, bench, commands = window, window.workbench, window.commands
        menu, brush = commands.plan, commands.edit.tools[Tool.BRUSH]
        self.run = RunButton()
        self.trade_off = TradeOff(bench, window.runner, window.solver)
        self.workload = WorkloadPanel(window.document, commands.view.layers[Layer.HEAT])
        self.plan = PlanPanel(bench, menu, self.trade_off, brush, self.run)
        handing_over = menu.compare, menu.period, menu.export_menu.menuAction(), menu.report
        self.districts = DistrictsPanel(bench, handing_over)
        self.left: dict[str, QWidget] = {"Workload": self.workload, "Plan": self.plan}
        self.bottom: dict[str, QWidget] = {"Districts": self.districts}
        self.plan.count.valueChanged.connect(
            lambda count: window.solver.set_values({questions.COUNT: count})
        )
        bench.district_used.connect(self._make_room_for)
        self.trade_off.failed.connect(window.messages.report)
        self.districts.close_up_wanted.connect(window.canvas.close_in_on)

    def connect_to(self, docks: Docks) -> None:
        """Let the table know when it is in sight."""
        docks.by_title["Districts"].visibilityChanged.connect(self.districts.set_in_sight)

    def suit(self) -> None:
        """Ask for new districts in new data, as many as any plan in them has."""
        form, bench = self._window.solver, self._window.workbench
        if bench.wanted_count:
            counted = {questions.COUNT: bench.plan.count} if bench.plan else {}
            form.set_values(questions.afresh(form.values()) | counted)

    def _make_room_for(self, district: int) -> None:
        if 0 < self._window.workbench.wanted_count < district:
            self._window.solver.set_values({questions.COUNT: district})

    def refresh(self, scene: Scene | None) -> None:
        """Follow the form and the canvas."""
        window, bench = self._window, self._window.workbench
        form, dataset = window.solver, window.document.dataset
        is_asked_for = form.problem_id == questions.PROBLEM_ID
        bench.want(int(form.values().get(questions.COUNT, 0)) if is_asked_for else 0)
        # Whoever watches a search has other panels there, and no room for these.
        is_watching = window.search.are_offered and form.method_id != DEFAULT_METHOD
        window.docks.offer(["Workload"], bool(dataset and dataset.graph.is_map) and not is_watching)
        window.docks.offer(["Plan", "Districts"], bench.applies and not is_watching)
        if window.editor.tool is Tool.BRUSH and not bench.applies:
            window.editor.set_tool(Tool.PAN)
        self.districts.set_scene(scene)
        self.trade_off.chart.theme = window.theme
