"""Scores the plan on the incidents of another period or file, leaving the workload as it is."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLabel, QLineEdit, QPushButton, QWidget

from cutscope.engine import loading
from cutscope.engine.errors import InputError
from cutscope.engine.loading import INCIDENT_FILE_PATTERNS, Dataset, InputOptions
from cutscope.engine.maps.shaping import parse_period
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.scores import MEASURES, Scorecard, score
from cutscope.engine.solving.marks import percent_text
from cutscope.gui.dialogs import files
from cutscope.gui.dialogs.option_question import OptionQuestion
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.panels.message_bar import explain
from cutscope.gui.text_table import TextTable
from cutscope.gui.widgets import Choice, Text, column, side_by_side

_SHOWN = [measure for measure in MEASURES if measure.key in ("deviation", "incidents")]


class PeriodDialog(QDialog):
    """Hours, categories, radius and blend stay as they are, so that like is compared with like."""

    def __init__(self, parent: QWidget, plan: Plan, thread: EngineThread) -> None:
        super().__init__(parent)
        self.setWindowTitle("Score on Another Period")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._plan, self._thread, self._source = plan, thread, plan.dataset
        self._own: Scorecard | None = None
        self._task: Task | None = None
        self.card: Scorecard | None = None
        self.year, self.ends = (
            Choice("Score on the incidents of one year."),
            (QLineEdit(), QLineEdit()),
        )
        for field, name in zip(self.ends, ("From", "To"), strict=True):
            field.setAccessibleName(name)
            field.setPlaceholderText(f"{name}, such as 2024-03")
            field.editingFinished.connect(self._score_period)
        self.other_file = QPushButton("Another File…", autoDefault=False)
        self.verdict, self.details = Text(role="lead"), Text(role="muted")
        self.table = TextTable("Scores on both periods")
        choices = side_by_side(self.year, self.ends[0], QLabel("to"), self.ends[1], self.other_file)
        parts = choices, self.verdict, self.table, self.details
        column(self, *parts, margin=14).setStretch(2, 1)
        self.year.activated.connect(self._take_year)
        self.other_file.clicked.connect(self._ask_file)
        self.finished.connect(self._abandon)
        self._offer_years()
        self.verdict.say("Choose a year, a period or another file of incidents.")
        self.resize(780, 440)

    def _offer_years(self) -> None:
        period = self._source.incidents and self._source.incidents.period
        years = range(period[1].year, period[0].year - 1, -1) if period else ()
        self.year.offer({"": "All dates", **{str(year): str(year) for year in years}})
        for field in (self.year, *self.ends):
            field.setEnabled(bool(period))

    def _take_year(self) -> None:
        for field in self.ends:
            field.setText(self.year.currentData())
        self._score_period()

    def _score_period(self) -> None:
        source, texts = self._source, [field.text().strip() for field in self.ends]

        self.year.setCurrentIndex(self.year.findData(texts[0]) if texts[0] == texts[1] else -1)

        def weigh() -> Dataset:
            assert source.incidents
            first, last = (
                parse_period(text)[end] if text else None for end, text in enumerate(texts)
            )
            shaping = replace(source.incidents.shaping, first_day=first, last_day=last)
            return loading.reshaped(source, shaping)

        self._score(weigh, lambda error: self.verdict.say(explain(error)[0]))

    def _ask_file(self) -> None:
        title, kind = "Score on Other Incidents", "Tables and point layers"
        if path := files.ask_file_to_open(self, title, kind, INCIDENT_FILE_PATTERNS):
            self._score_file(path, {})

    def _score_file(self, path: Path, answers: dict[str, Any]) -> None:
        dataset, kept = self._plan.dataset, {}
        if dataset.incidents:
            kept = vars(dataset.incidents.shaping) | dict.fromkeys(
                ("first_day", "last_day", "date_order")
            )
        options = replace(InputOptions(incidents=path, incidents_shaping=kept or None), **answers)

        def fail(error: Exception) -> None:
            self.verdict.say(explain(error)[0])
            if isinstance(error, InputError) and (option := error.option) in vars(options):
                OptionQuestion(
                    self,
                    error,
                    lambda answer: self._score_file(path, answers | {str(option): answer}),
                ).open()

        self._score(partial(loading.with_incidents, dataset, options), fail, is_new_source=True)

    def _score(
        self,
        weigh: Callable[[], Dataset],
        fail: Callable[[Exception], None],
        *,
        is_new_source: bool = False,
    ) -> None:
        plan, own = self._plan, self._own

        def take(cards: tuple[Scorecard, Scorecard]) -> None:
            self._own, self.card = cards
            if is_new_source:
                self._source = self.card.plan.dataset
                self._offer_years()
                for field in self.ends:
                    field.clear()
            self._show(*cards)

        def job(_channel: object) -> tuple[Scorecard, Scorecard]:
            return own or score(plan), score(Plan(weigh(), plan.district))

        self._abandon()
        self.verdict.say("Weighing the map…")
        self.table.fill([], [])
        self.details.say("")
        self._task = self._thread.submit(Task(job, take, fail))

    def _abandon(self) -> None:
        if self._task:
            self._task.abandon()

    def _show(self, own: Scorecard, other: Scorecard) -> None:
        headings = [
            f"{m.heading}, {when}" for when in ("as planned", "this period") for m in _SHOWN
        ]
        rows = [
            [pair[0].name, *(measure.text(row) for row in pair for measure in _SHOWN)]
            for pair in zip((*own.rows, own.total), (*other.rows, other.total), strict=True)
        ]
        self.table.fill(["District", *headings], rows)
        then, now = (percent_text(card.largest_deviation or 0) for card in (other, own))
        self.verdict.say(
            f"On these incidents the largest deviation is {then}. As planned, it is {now}."
        )
        incidents = other.plan.dataset.incidents
        self.details.say(incidents.description if incidents else "")
