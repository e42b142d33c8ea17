"""The panel that says which incidents count, and how much."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLabel, QPushButton, QSlider, QWidget

from cutscope.engine.formats.wording import counted, listed
from cutscope.engine.loading import Incidents, Shaping
from cutscope.engine.maps.facts import NO_COLUMN
from cutscope.engine.maps.shaping import MAX_RADIUS, MIN_RADIUS
from cutscope.gui.document.document import Document
from cutscope.gui.document.shaper import Shaper
from cutscope.gui.panels.workload_categories import CategoryFields
from cutscope.gui.panels.workload_times import HourFields, PeriodFields
from cutscope.gui.scene.marks import printable
from cutscope.gui.widgets import (
    Choice,
    Fold,
    Text,
    add_field,
    column,
    form,
    guard_wheel,
    plain_tooltip,
    scrolling_panel,
    side_by_side,
)

# The fields of a shaping that lose their meaning with each column.
_RESTING_ON = {
    "date": ("first_day", "last_day", "weekdays", "hours", "date_order"),
    "time": ("hours",),
    "category": ("categories", "category_weights"),
}


class WorkloadPanel(QWidget):
    """Shows the shaping of the document's incidents, and changes it. ``heat`` shows their heat."""

    def __init__(self, document: Document, heat: QAction) -> None:
        super().__init__()
        self._document, self._heat_action = document, heat
        self.shaper = shaper = Shaper(self, document)
        self.period, self.hours = PeriodFields(shaper), HourFields(shaper)
        self.categories = CategoryFields(shaper)
        self.hint, self.count = Text(role="muted"), Text()
        self.heat, self.reset = QCheckBox("Show heat"), QPushButton("Reset")
        self.heat.setToolTip("Shade the map by where the workload lies")
        self.heat.clicked.connect(heat.trigger)
        heat.changed.connect(self._show_heat)
        self.reset.setToolTip("Count every incident once, with the usual radius")
        self.reset.clicked.connect(self._reset)
        self._spread, self._columns = self._build_spread(), self._build_columns()
        self._fields, footer = QWidget(), QWidget()
        parts = self.period, self.hours, self.categories, self._spread
        column(self._fields, *parts).setSpacing(10)
        column(footer, self.count, side_by_side(self.heat, self.reset)).setSpacing(4)
        scrolling_panel(self, [self._fields, self.hint, self._columns], footer)
        shaper.changed.connect(self._refresh)
        self._show_heat()
        self._refresh()

    def _build_spread(self) -> QWidget:
        self.radius = QDoubleSpinBox(suffix=" m", decimals=0, singleStep=25)
        self.radius.setKeyboardTracking(False)
        self.radius.setRange(MIN_RADIUS, MAX_RADIUS)
        self.radius.setToolTip(
            plain_tooltip("Each incident is shared among the streets this near.")
        )
        self.radius.valueChanged.connect(lambda r: self.shaper.change("Change Radius", radius=r))
        self.share = QSlider(Qt.Orientation.Horizontal)
        self.share.setMaximum(100)
        self.share.setSingleStep(5)
        self.share.setTracking(False)
        self.share.setAccessibleName("Share of street length")
        self.share.valueChanged.connect(
            lambda percent: self.shaper.change("Change Blend", length_share=percent / 100)
        )
        self._percent = QLabel(alignment=Qt.AlignmentFlag.AlignRight)
        self._percent.setFixedWidth(self.fontMetrics().horizontalAdvance("100%") + 2)
        self.share.sliderMoved.connect(lambda percent: self._percent.setText(f"{percent}%"))
        blend, spread = side_by_side(self.share, self._percent), QWidget()
        blend.setFocusProxy(self.share)
        tooltip = "The share of the workload that goes by street length, as routine patrol does."
        blend.setToolTip(plain_tooltip(tooltip))
        rows = form(spread)
        add_field(rows, "Radius", self.radius)
        add_field(rows, "Street length", blend)
        guard_wheel(self.radius)
        guard_wheel(self.share)
        return spread

    def _build_columns(self) -> QWidget:
        self.columns = {fact: Choice(f"The column with the {fact}.") for fact in _RESTING_ON}
        self._offered: object = None
        fields = QWidget()
        rows = form(fields)
        for fact, choice in self.columns.items():
            add_field(rows, fact.capitalize(), choice)
            choice.activated.connect(partial(self._choose_column, fact))
        return Fold("Columns", fields)

    def _show_heat(self) -> None:
        self.heat.setChecked(self._heat_action.isChecked())
        self.heat.setEnabled(self._heat_action.isEnabled())

    def _reset(self) -> None:
        plain = Shaping(date_order=self.shaper.shaping.date_order)  # that is a fact, not a choice
        self.shaper.change("Reset Workload", **vars(plain))

    def _choose_column(self, fact: str, _index: int) -> None:
        fields = vars(self.shaper.shaping).items()
        kept = {name: value for name, value in fields if name not in _RESTING_ON[fact]}
        name, incidents = self.columns[fact].currentData(), self.shaper.incidents
        if incidents and name != _column_of(incidents, fact):
            option = {f"incidents_{fact}": NO_COLUMN if name is None else name}
            self._document.set_options(**option, incidents_shaping=kept)

    def _refresh(self) -> None:
        incidents, shaping = self.shaper.incidents, self.shaper.shaping
        for part in (self._fields, self._columns):
            part.setEnabled(self.shaper.is_open)
        is_plain = shaping == Shaping(date_order=shaping.date_order)
        self.reset.setEnabled(self.shaper.is_open and not is_plain)
        self._fields.setVisible(incidents is not None)
        self._columns.setVisible(bool(incidents and self._document.options.incidents))
        self.categories.refresh()
        if incidents is None:
            self.count.say("No incidents")
            self.hint.say(
                "Add incidents to a map, with File ▸ Add Incidents. Here you then choose which "
                "of them count, and how much."
            )
            return
        self._show_filters(incidents, shaping)
        self._show_spread(incidents, shaping)
        self._show_columns(incidents)
        on_map = counted(incidents.used + incidents.filtered_out, "incident")
        share = f"{incidents.used:,} of " if incidents.filtered_out else ""
        self.count.say(f"Counting {share}{on_map} on the map")
        self.count.setToolTip(plain_tooltip(incidents.description))

    def _show_filters(self, incidents: Incidents, shaping: Shaping) -> None:
        ledger, lacking = incidents.ledger, []
        for name, fields, values in (
            ("dates", self.period, ledger and ledger.days),
            ("times of day", self.hours, ledger and ledger.hours),
            ("categories", self.categories, ledger and ledger.categories),
        ):
            fields.setVisible(values is not None)
            lacking += [name] * (values is None)
        remedy = "add it again"
        if self._document.options.incidents:
            remedy = "choose their columns below"
        hint = f"Not found: {listed(lacking)}. If the incidents' file has them, {remedy}."
        self.hint.say(hint if lacking else "")
        if ledger:
            self.period.refresh(ledger, shaping)
        self.hours.refresh(shaping)

    def _show_spread(self, incidents: Incidents, shaping: Shaping) -> None:
        self._spread.setVisible(not incidents.in_areas)
        radius, percent = round(shaping.radius), round(100 * shaping.length_share)
        for field, value in ((self.radius, radius), (self.share, percent)):
            if field.value() != value:  # setting it anyway would undo typing or dragging
                field.blockSignals(True)
                field.setValue(value)
                field.blockSignals(False)
        self._percent.setText(f"{self.share.sliderPosition()}%")

    def _show_columns(self, incidents: Incidents) -> None:
        for fact, choice in self.columns.items():
            if self._offered is not incidents.columns:
                choice.offer({None: "None"} | {name: printable(name) for name in incidents.columns})
            choice.choose(_column_of(incidents, fact))
        self._offered = incidents.columns


def _column_of(incidents: Incidents, fact: str) -> str | None:
    chosen, hours = incidents.chosen_columns, incidents.ledger and incidents.ledger.hours
    return chosen.get(fact, chosen.get("date") if fact == "time" and hours is not None else None)
