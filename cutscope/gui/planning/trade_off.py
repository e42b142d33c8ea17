"""The slider between even workloads and compact districts, with a chart of what each stop gives."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QPushButton, QSlider, QWidget

from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import share_text
from cutscope.engine.planning import questions
from cutscope.engine.planning.questions import TOLERANCE, TOLERANCES, Compromise
from cutscope.engine.solving.registry import DEFAULT_METHOD
from cutscope.gui.document.runner import Runner, RunState
from cutscope.gui.engine_thread import Task
from cutscope.gui.panels.solver_form import SolverForm
from cutscope.gui.planning import jobs
from cutscope.gui.planning.workbench import Workbench
from cutscope.gui.scene import marks
from cutscope.gui.theme import LIGHT
from cutscope.gui.widgets import Text, column, guard_wheel, plain_tooltip, side_by_side

_SIDE, _TOP, _FOOT = 14, 30, 22
_CENTRED = Qt.AlignmentFlag.AlignCenter


class _Chart(QWidget):
    """The cut edges at each stop of the slider. ``picked`` gives the stop that was clicked."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.stops: list[Compromise] = []
        self.chosen: int | None = None
        self.theme, self.title = LIGHT, ""
        self.setFixedHeight(104)
        self.setAccessibleName("Trade-off between balance and compactness")

    def _x(self, stop: int) -> float:
        return _SIDE + stop * (self.width() - 2 * _SIDE) / (len(TOLERANCES) - 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the curve, with each value over its dot and each tolerance under it."""
        theme, floor = self.theme, self.height() - _FOOT
        cuts = {place: stop.cut for place, stop in enumerate(self.stops) if stop.cut is not None}
        least, most = min(cuts.values(), default=0), max(cuts.values(), default=0)
        points = {
            place: QPointF(
                self._x(place), floor - (cut - least) * (floor - _TOP - 6) / (most - least or 1)
            )
            for place, cut in cuts.items()
        }
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(marks.page_font(10))
            painter.setPen(theme.muted)
            painter.drawText(QRectF(0, 0, self.width(), 14), _CENTRED, self.title)
            for place, tolerance in enumerate(TOLERANCES):
                box = QRectF(self._x(place) - 20, floor + 8, 40, 14)
                painter.drawText(box, _CENTRED, share_text(tolerance))
                if place < len(self.stops) and place not in cuts:
                    painter.drawText(box.translated(0, -16), _CENTRED, "none")
            painter.setPen(marks.round_pen(theme.accent, 1.5))
            painter.drawPolyline(QPolygonF(list(points.values())))
            for place, point in points.items():
                painter.setPen(marks.round_pen(theme.accent, 1.5))
                painter.setBrush(
                    marks.tinted(theme.accent if place == self.chosen else theme.window, 1)
                )
                painter.drawEllipse(point, 4, 4)
                painter.setPen(theme.ink)
                box = QRectF(point.x() - 20, point.y() - 19, 40, 14)
                painter.drawText(box, _CENTRED, f"{cuts[place]:,}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Pick the nearest stop."""
        x = event.position().x()
        self.picked.emit(min(range(len(TOLERANCES)), key=lambda stop: abs(self._x(stop) - x)))


class TradeOff(QWidget):
    """Sets the form's tolerance. At a stop that is charted, its plan is shown without a run."""

    failed = Signal(object)

    def __init__(self, workbench: Workbench, runner: Runner, form: SolverForm) -> None:
        super().__init__()
        self._workbench, document = workbench, workbench.document
        self._document, self._runner, self._form = document, runner, form
        self._task: Task | None = None
        self._question: object = None
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(len(TOLERANCES) - 1)
        self.slider.setPageStep(1)
        self.slider.setAccessibleName("Balance against compactness")
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        guard_wheel(self.slider)
        self.chart, self.meaning, self.button = _Chart(), Text(role="muted"), QPushButton()
        self.button.setToolTip(plain_tooltip("Solve at every stop of the slider, and compare."))
        ends = Text("Even workloads", "muted"), Text("Compact shapes", "muted")
        ends[1].setAlignment(Qt.AlignmentFlag.AlignRight)
        parts = self.chart, self.slider, side_by_side(*ends), self.meaning, self.button
        column(self, *parts).setSpacing(3)
        self.slider.valueChanged.connect(self._slide)
        self.chart.picked.connect(self._show_stop)
        self.button.clicked.connect(self._start_or_cancel)
        for signal in (form.changed, document.changed, document.activity_changed):
            signal.connect(self._refresh)
        runner.changed.connect(self._give_way)
        self._refresh()

    @property
    def is_charting(self) -> bool:
        """Whether stops are still to come."""
        return self._task is not None

    @property
    def _is_mending(self) -> bool:
        return bool(self._workbench.draft) or questions.is_rebalancing(self._form.values())

    def _asked(self) -> object:
        values = questions.afresh(self._form.values()) | {TOLERANCE: None}
        return self._document.revision, self._form.problem_id, values

    def _slide(self, stop: int) -> None:
        """Leave the user's own plan on the canvas: the slider is also that of Rebalance."""
        if self._is_mending:
            self._form.set_values({TOLERANCE: TOLERANCES[stop]})
            if stop and not self._workbench.draft:
                self._form.slid.emit()
        else:
            self._show_stop(stop)

    def _show_stop(self, stop: int) -> None:
        if stop < len(self.chart.stops):
            result = self.chart.stops[stop].result
            self._form.set_values(result.request.values)
            self._runner.restore(result, self._document.revision)
        else:
            self._form.set_values({TOLERANCE: TOLERANCES[stop]})
            if not self._task:
                self._form.slid.emit()
        self._refresh()

    def _start_or_cancel(self) -> None:
        if self._task:
            self._end()
            return
        try:
            values, settings = questions.afresh(self._form.values()), self._form.setup().settings
        except InputError as error:
            self.failed.emit(error)
            return
        job = partial(jobs.trade_off, self._document.graph, values, questions.briefly(settings))
        self.chart.stops, self._question = [], self._asked()
        self._runner.stop()
        self._runner.prepare(questions.PROBLEM_ID, DEFAULT_METHOD)
        self._task = self._runner.solver.submit(
            Task(job, self._end, self._end, on_events=self._add)
        )
        self._refresh()

    def _give_way(self) -> None:
        """Keep a run that the user asks for from waiting for the chart."""
        if self._task and self._runner.state is RunState.WAITING:
            self._end()

    def _add(self, stops: list[Compromise]) -> None:
        self.chart.stops += stops
        self._refresh()

    def _end(self, error: Exception | None = None) -> None:
        if self._task:
            self._task.abandon()
        self._task = None
        self._refresh()
        if error:
            self.failed.emit(error)

    def _refresh(self) -> None:
        chart, document = self.chart, self._document
        if (chart.stops or self._task) and self._question != self._asked():
            chart.stops = []
            if self._task:
                self._end()
        tolerance = float(self._form.values().get(TOLERANCE, 0))
        stop = min(range(len(TOLERANCES)), key=lambda place: abs(TOLERANCES[place] - tolerance))
        with QSignalBlocker(self.slider):
            self.slider.setValue(stop)
        chart.chosen = stop if TOLERANCES[stop] == tolerance else None
        has_streets = document.dataset is not None and document.graph.geometry is not None
        chart.title = f"{'Streets' if has_streets else 'Edges'} that cross a border"
        chart.setVisible(bool(chart.stops or self._task))
        chart.update()
        within = f"Each district may be {share_text(tolerance)} off the average."
        hint = " Click a dot for its plan." * bool(chart.stops and self._is_mending)
        self.meaning.say(
            (within if tolerance else "Workloads are made as even as possible.") + hint
        )
        self.button.setText("Stop Charting" if self._task else "Chart the Trade-off")
        self.button.setVisible(len(chart.stops) < len(TOLERANCES))
        self.setEnabled(document.is_ready and self._form.problem_id == questions.PROBLEM_ID)
