"""The bound and the best value against time, over the controls of the recorded run."""

import pyqtgraph
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from cutscope.engine.solving.events import Bound, Incumbent
from cutscope.engine.solving.marks import number_text
from cutscope.engine.solving.moment import Moment
from cutscope.gui.document.playback import Playback
from cutscope.gui.document.runner import Runner
from cutscope.gui.panels.time_chart import TimeChart, steps, time_place
from cutscope.gui.panels.timeline import Timeline
from cutscope.gui.scene.marks import capitalised
from cutscope.gui.theme import LIGHT, Theme
from cutscope.gui.widgets import column

_CHART_MILLISECONDS = 120
#: On a logarithmic axis the end of a long run barely moves, so it is drawn ever more rarely.
_SLOWEST_CHART_MILLISECONDS = 1_000


class ProgressPanel(QWidget):
    """The chart over the timeline."""

    def __init__(self, runner: Runner, playback: Playback, timeline: Timeline) -> None:
        super().__init__()
        self._runner, self._playback, self._theme = runner, playback, LIGHT
        self._key = QLabel()  # rich text, of the problem's words and numbers only
        self._key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._make_chart()
        layout = column(self, self._key, self._chart, timeline)
        layout.setContentsMargins(10, 5, 10, 4)
        layout.setSpacing(2)
        layout.setStretch(1, 1)

        # The chart also moves between events, and need not follow each of them.
        self._chart_timer = QTimer(self, singleShot=True)
        self._chart_timer.timeout.connect(self._plot)
        playback.changed.connect(self._refresh)

    def set_theme(self, theme: Theme) -> None:
        """Recolour the chart."""
        self._theme = theme
        self._chart.set_theme(theme)
        self.best_curve.setPen(theme.accent, width=2)
        self.bound_curve.setPen(theme.caution, width=2, style=Qt.PenStyle.DashLine)
        self._cursor.setPen(theme.ink)
        self._refresh()

    def _make_chart(self) -> None:
        self._chart = TimeChart("Bound and best value against time")
        self.best_curve = pyqtgraph.PlotCurveItem(antialias=True)
        self.bound_curve = pyqtgraph.PlotCurveItem(antialias=True)
        self._cursor = pyqtgraph.InfiniteLine()
        for item in (self.best_curve, self.bound_curve, self._cursor):
            self._chart.addItem(item)

    def _refresh(self) -> None:
        self._key.setText(self._key_text(self._playback.moment()))
        is_live = self._runner.is_active and self._playback.is_following
        if not self._chart_timer.isActive() or (
            not is_live and self._chart_timer.interval() > _CHART_MILLISECONDS
        ):
            self._chart_timer.start(_CHART_MILLISECONDS)

    def _key_text(self, moment: Moment | None) -> str:
        objective, theme = self._runner.objective, self._theme
        if objective is None or moment is None:
            return "The best value and its bound are plotted here against time."
        best = number_text(moment.incumbent.value) if moment.incumbent else "unknown"
        bound = number_text(moment.bound.value) if moment.bound else "unknown"
        return (
            f"{capitalised(objective.name)}:&emsp;"
            f"<b style='color: {theme.accent}'>━━ best {best}</b>&emsp;"
            f"<b style='color: {theme.caution}'>╍╍ bound {bound}</b>"
        )

    def _plot(self) -> None:
        trace, moment = self._runner.trace, self._playback.moment()
        ends = (0, trace.step_count - 1) if trace.step_count else ()
        start, end = [trace.moment(step).event.seconds for step in ends] or (0.0, 0.0)
        end = max(self._runner.seconds, end)
        shown: list[float] = []
        for curve, (times, values) in (
            (self.best_curve, trace.curve(Incumbent)),
            (self.bound_curve, trace.curve(Bound)),
        ):
            curve.setData(*steps(times, values, end))
            shown += values.tolist()
        self._chart.frame(start, end, shown)
        self._cursor.setVisible(not self._playback.is_following)
        if moment:
            self._cursor.setValue(time_place(moment.event.seconds))
        if self._runner.is_active and not self._playback.is_paused:
            wait = min(_CHART_MILLISECONDS + 200 * end, _SLOWEST_CHART_MILLISECONDS)
            self._chart_timer.start(round(wait))
