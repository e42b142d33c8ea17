"""The panel in which a planner shapes districts."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QSlider, QSpinBox, QWidget

from cutscope.engine.graph.districts import district_name
from cutscope.engine.planning.sketching import rules_in_brief
from cutscope.gui.planning.trade_off import TradeOff
from cutscope.gui.planning.workbench import LARGEST_BRUSH, SMALLEST_BRUSH, Workbench
from cutscope.gui.scene.marks import printable
from cutscope.gui.widgets import (
    Choice,
    Text,
    add_field,
    column,
    form,
    guard_wheel,
    plain_tooltip,
    rule,
    scrolling_panel,
    side_by_side,
    tool_button,
)

if TYPE_CHECKING:
    from cutscope.gui.commands.plan import PlanMenu


def _buttons(*actions: QAction) -> QWidget:
    buttons = [tool_button(action, role="") for action in actions]
    for button in buttons:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return side_by_side(*buttons, spacing=4)


class PlanPanel(QWidget):
    """The trade-off, the rules and the brush, over the two ways to solve."""

    def __init__(
        self,
        workbench: Workbench,
        menu: "PlanMenu",
        trade_off: TradeOff,
        brush: QAction,
        run: QWidget,
    ) -> None:
        super().__init__()
        self._workbench, self.trade_off = workbench, trade_off
        self.district = Choice("The district that stations, pins, the lock and the brush are for.")
        self.rules = Text(role="muted")
        self.spreads = QCheckBox("Extend the district it starts in")
        self.spreads.setToolTip(plain_tooltip("Otherwise the brush paints the chosen district."))
        self.radius = QSlider(Qt.Orientation.Horizontal)
        self.radius.setRange(SMALLEST_BRUSH, LARGEST_BRUSH)
        self.radius.setAccessibleName("Size of the brush")
        guard_wheel(self.radius)
        self.count = QSpinBox(minimum=1, maximum=1_000_000)
        self.count.setKeyboardTracking(False)
        guard_wheel(self.count)
        counter, chooser, footer = QWidget(), QWidget(), QWidget()
        add_field(form(counter), "Districts", self.count)
        add_field(form(chooser), "District", self.district)
        contents = [
            *(counter, Text("Balance or compactness", "heading"), trade_off, rule()),
            *(Text("Rules and repainting", "heading"), chooser),
            _buttons(menu.station, menu.pin, menu.lock),
            _buttons(menu.together, menu.release),
            *(self.rules, side_by_side(_buttons(brush), self.radius), self.spreads),
        ]
        column(footer, _buttons(menu.import_plan, menu.rebalance), run)
        scrolling_panel(self, contents, footer)
        self.district.activated.connect(lambda: workbench.choose(self.district.currentData()))
        self.spreads.toggled.connect(self._set_spreading)
        self.radius.valueChanged.connect(workbench.resize_brush)
        for signal in (workbench.changed, workbench.choice_changed):
            signal.connect(self._refresh)
        self._names: dict[int, str] = {}
        self._graph: object = None

    def _set_spreading(self, spreads: bool) -> None:
        self._workbench.spreads = spreads

    def _refresh(self) -> None:
        bench = self._workbench
        if not bench.applies:
            return
        graph, names = bench.document.graph, {}
        for number in range(1, bench.count + 1):
            name = printable(district_name(graph, number))
            names[number] = name if name == f"District {number}" else f"{number} · {name}"
        names[bench.count + 1] = "A new district"
        if names != self._names:
            self._names = names
            self.district.offer(names)
        self.district.choose(bench.district)
        self.spreads.setChecked(bench.spreads)
        self.count.setEnabled(bool(bench.wanted_count))
        with QSignalBlocker(self.radius), QSignalBlocker(self.count):
            self.count.setValue(bench.wanted_count)
            self.radius.setValue(bench.brush_radius)
        if graph is not self._graph:
            self._graph = graph
            self.rules.say(rules_in_brief(graph))
