"""The fields that choose incidents by their date, weekday and hour."""

from datetime import date
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel, QLineEdit, QSizePolicy, QToolButton, QWidget

from cutscope.engine.formats.dates import DAY
from cutscope.engine.maps.ledger import Ledger
from cutscope.engine.maps.shaping import DAY_FIRST, MONTH_FIRST, WEEKDAYS, Shaping, parse_period
from cutscope.gui.document.shaper import Shaper
from cutscope.gui.panels.histogram import Histogram
from cutscope.gui.widgets import Choice, Text, add_field, column, form, plain_tooltip, side_by_side

_ALL, _OTHER = 0, -1
_PERIOD, _HOURS = "Change Period", "Change Hours"
_ORDERS = {None: "Not said", DAY_FIRST: "3 April", MONTH_FIRST: "March 4"}


class PeriodFields(QWidget):
    """A year or two dates, over the incidents through time, and the weekdays."""

    def __init__(self, shaper: Shaper) -> None:
        super().__init__()
        self._shaper = shaper
        self.year = Choice("Count the incidents of one year.")
        self.order = Choice("The file does not show whether day or month comes first.")
        self.order.offer(_ORDERS)
        self._order_row = QWidget()
        add_field(form(self._order_row), "03/04 means", self.order)
        self.ends = QLineEdit(), QLineEdit()
        for end, (field, name) in enumerate(zip(self.ends, ("From", "To"), strict=True)):
            field.setAccessibleName(name)
            field.setToolTip(
                plain_tooltip("A year, month or day, such as 2024-03. It is included.")
            )
            field.editingFinished.connect(partial(self._type_end, end))
        self.chart = Histogram("Incidents over time")
        self.weekdays = [self._weekday_button(day) for day in range(7)]
        self._week = side_by_side(*self.weekdays, spacing=2)
        heading = side_by_side(Text("Period", role="heading"), self.year)
        ends = side_by_side(self.ends[0], QLabel("to"), self.ends[1])
        column(self, heading, self._order_row, self.chart, ends, self._week).setSpacing(4)
        self.year.activated.connect(self._pick_year)
        self.order.activated.connect(
            lambda: shaper.change("Change Date Order", date_order=self.order.currentData())
        )
        self.chart.picked.connect(self._pick_spans)

    def _weekday_button(self, day: int) -> QToolButton:
        button = QToolButton()
        button.setText(WEEKDAYS[day][:2])
        button.setAccessibleName(WEEKDAYS[day])
        button.setToolTip(f"Count incidents on {WEEKDAYS[day]}s")
        button.setCheckable(True)
        button.setProperty("role", "flat")
        button.setProperty("switch", True)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        button.clicked.connect(self._pick_weekdays)
        return button

    def refresh(self, ledger: Ledger, shaping: Shaping) -> None:
        """Show a shaping."""
        tallies, days = self._shaper.tallies, (shaping.first_day, shaping.last_day)
        years = {_ALL: "All dates"} | {
            year: str(year) for year in (tallies.years if tallies else ())
        }
        year = next((year for year in years if _days_of(year) == days), _OTHER)
        if not self.year.view().isVisible():
            self.year.offer(years | ({_OTHER: "Other period"} if year == _OTHER else {}), year)
        self._order_row.setVisible(ledger.days_if_day_first is not None)
        self.order.choose(shaping.date_order)
        spans = tallies.spans if tallies else ()
        for end, (field, day) in enumerate(zip(self.ends, days, strict=True)):
            field.setPlaceholderText(str(spans[-end][end]) if spans else "")
            if not field.isModified():  # the user is typing
                field.setText(str(day or ""))
        first, last = days[0] or date.min, days[1] or date.max
        self.chart.set_bars(
            tallies.by_span.tolist() if tallies else (),
            [_span_name(*span) for span in spans],
            [start <= last and first <= end for start, end in spans],
        )
        self._week.setVisible(ledger.unit == DAY)
        for number, button in enumerate(self.weekdays):
            button.setChecked(shaping.weekdays is None or number in shaping.weekdays)

    def _pick_year(self) -> None:
        if (year := self.year.currentData()) != _OTHER:
            first, last = _days_of(year)
            self._shaper.change(_PERIOD, first_day=first, last_day=last)

    def _pick_spans(self, first: int, last: int) -> None:
        if tallies := self._shaper.tallies:
            spans = tallies.spans
            start = spans[first][0] if first or last < len(spans) - 1 else None
            self._shaper.change(_PERIOD, first_day=start, last_day=start and spans[last][1])

    def _type_end(self, end: int) -> None:
        field, shaping = self.ends[end], self._shaper.shaping

        def read() -> dict[str, Any]:
            days = [shaping.first_day, shaping.last_day]
            days[end] = parse_period(field.text())[end] if field.text().strip() else None
            if days[0] and days[1] and days[0] > days[1]:  # the other end is yet to be typed
                days[1 - end] = None
            return {"first_day": days[0], "last_day": days[1]}

        if field.isModified():
            field.setModified(False)
            self._shaper.attempt(_PERIOD, read)

    def _pick_weekdays(self) -> None:
        days = tuple(day for day, button in enumerate(self.weekdays) if button.isChecked())
        self._shaper.change("Change Weekdays", weekdays=days)


class HourFields(QWidget):
    """From one hour to another, over the incidents through the day."""

    def __init__(self, shaper: Shaper) -> None:
        super().__init__()
        self._shaper = shaper
        self.start = Choice("Count incidents from this time on.")
        self.end = Choice("Count incidents before this time. It may be on the next day.")
        self.start.setAccessibleName("From hour")
        self.end.setAccessibleName("To hour")
        for choice, hours in ((self.start, range(24)), (self.end, range(1, 25))):
            choice.offer({hour: f"{hour:02}:00" for hour in hours})
            choice.activated.connect(self._pick)
        self.chart = Histogram("Incidents by hour")
        self.chart.picked.connect(
            lambda first, last: shaper.change(_HOURS, hours=(first, last + 1))
        )
        title = Text("Hours", role="heading")
        column(self, side_by_side(title, self.start, QLabel("to"), self.end), self.chart)

    def refresh(self, shaping: Shaping) -> None:
        """Show a shaping."""
        for choice, hour in zip((self.start, self.end), shaping.hours or (0, 24), strict=True):
            if not choice.view().isVisible():
                choice.choose(hour)
        tallies, names = self._shaper.tallies, [f"{hour:02}:00" for hour in range(24)]
        self.chart.set_bars(tallies.by_hour.tolist() if tallies else (), names, shaping.counts_hour)

    def _pick(self) -> None:
        self._shaper.change(_HOURS, hours=(self.start.currentData(), self.end.currentData()))


def _days_of(year: int) -> tuple[date | None, date | None]:
    return (None, None) if year == _ALL else (date(year, 1, 1), date(year, 12, 31))


def _span_name(first: date, last: date) -> str:
    return str(first)[: 10 if first == last else 7 if first.month == last.month else 4]
