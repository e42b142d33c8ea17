"""The verdict in plain words, then the figures, the bars and the ways to take it along."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from cutscope.engine.planning.sketching import Sketch
from cutscope.engine.solving.commentary import describe_answer, seconds_text
from cutscope.engine.solving.result import Status
from cutscope.gui.document.playback import Playback
from cutscope.gui.document.runner import Runner, RunState
from cutscope.gui.panels.bars import BarChart
from cutscope.gui.scene.marks import capitalised
from cutscope.gui.scene.scene import Scene
from cutscope.gui.widgets import Text, restyle, rule, scrolling_panel, tool_button

_HEADLINES: dict[Status, tuple[str, str]] = {
    "optimal": ("Proved optimal", "good"),
    "feasible": ("Best solution found", "neutral"),
    "infeasible": ("No solution exists", "bad"),
    "bound": ("Bound found", "neutral"),
    "unknown": ("No solution found", "caution"),
}
_OF_DRAFT = (
    "No run has found this plan under the present rules and workload, so nothing is proved about "
    "it. Rebalance mends it with the least change, and Run draws new districts."
)
_EXPORT_BUTTONS = (".png", ".svg", ".pdf", ".csv", ".json", ".geojson")
_EXPORT_COLUMNS = 4


class ResultPanel(QWidget):
    """Describes the moment that the canvas shows, which is the result unless the user went back."""

    def __init__(self, runner: Runner, playback: Playback, exports: Mapping[str, QAction]) -> None:
        super().__init__()
        self._runner, self._playback = runner, playback
        self.notice, self.headline = Text(role="notice"), Text()
        self.sentence, self.reason = Text(role="lead"), Text(role="muted")
        for text in (self.sentence, self.reason):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._figures = QWidget()
        self._figure_rows = QGridLayout(self._figures)
        self._figure_rows.setContentsMargins(0, 2, 0, 2)
        self._figure_rows.setVerticalSpacing(3)
        self._figure_cells: list[tuple[Text, Text]] = []
        self._rule, self._chart_title, self.chart = rule(), Text(role="heading"), BarChart()
        contents = [self.notice, self.headline, self.sentence, self.reason, self._figures]
        contents += [self._rule, self._chart_title, self.chart]
        scrolling_panel(self, contents, _export_buttons(exports[end] for end in _EXPORT_BUTTONS))

    def refresh(
        self, scene: Scene | None, draft: Sketch | None, *, is_asked_for: bool, method_id: str
    ) -> None:
        """Describe the user's own plan, or else the run, which the form may no longer ask for."""
        result = None if self._runner.is_outdated else self._runner.result
        if draft and (result is None or result.incumbent):  # why a run found nothing comes first
            self._describe_draft(draft)
        else:
            self._describe_run(is_asked_for, method_id)
            if draft and result:
                advice = " More time, or a larger tolerance, may help." * (
                    result.status == "unknown"
                )
                self.sentence.say(f"Your plan is unchanged.{advice}")
        self.chart.set_bars(scene.drawing.bars if scene and scene.drawing else None, scene)
        self._chart_title.say(self.chart.bars.title if self.chart.bars else "")
        self._rule.setVisible(self.chart.bars is not None)

    def _describe_draft(self, draft: Sketch) -> None:
        self.headline.say("Your plan")
        restyle(self.headline, "role", "caution" if draft.warnings else "neutral")
        self.sentence.say(draft.sentence)
        self.reason.say(_OF_DRAFT)
        self.notice.say("\n".join(draft.warnings))
        self._show_figures([])

    def _describe_run(self, is_asked_for: bool, method_id: str) -> None:
        is_outdated = self._runner.is_outdated or not is_asked_for
        moment, result = self._playback.moment(), self._runner.result
        incumbent = moment.incumbent if moment else None
        headline, role, reason = self._verdict()
        if is_outdated and result:  # "Proved optimal" must not stand over another question
            headline = "Outdated result"
        self.headline.say(headline)
        restyle(self.headline, "role", "caution" if is_outdated else role)
        self.reason.say(reason)
        outdated = "The settings have changed since this run. Run again to apply them."
        if self._runner.is_outdated:
            outdated = "The graph has changed since this run. Run again, or undo."
        self.notice.say(outdated if is_outdated else "")

        self.sentence.say(describe_answer(moment, self._runner.objective))
        figures = incumbent.summary.figures if incumbent else ()
        rows = [(figure.label, figure.text) for figure in figures if figure.text]
        if result and self._playback.is_following:
            rows += [(figure.label, figure.text) for figure in result.findings if figure.text]
            rows.append(("Solving time", seconds_text(result.seconds)))
        if (request := self._runner.request) and request.method_id != method_id:
            self.reason.say(f"By the method “{request.method.title}”. {reason}")
        self._show_figures(rows)

    def _verdict(self) -> tuple[str, str, str]:
        """Return the headline, its role, and the reason."""
        runner, moment = self._runner, self._playback.moment()
        time = seconds_text(moment.event.seconds if moment else 0)
        if runner.state is RunState.SOLVING and not self._playback.is_following:
            pace = "Playing" if self._playback.is_playing else "Paused"
            reason = "The solver waits for the timeline. Its last button returns to full speed."
            return f"{pace} at {time}", "caution", reason
        if moment and not self._playback.is_following:
            headline = f"Replay at {time}"
            return headline, "caution", "An earlier moment. The timeline's last step is the latest."
        if runner.result:
            headline, role = _HEADLINES[runner.result.status]
            if runner.result.status == "unknown" and runner.result.request.method.kind == "bound":
                headline = "No bound found"
            return headline, role, capitalised(runner.result.reason.removeprefix(f"{headline}: "))
        if runner.state is RunState.WAITING:
            reason = "The solver is getting ready. That takes a while when a method is first used."
            return "Starting…", "neutral", "" if runner.is_quiet else reason
        if runner.state is RunState.SOLVING:
            return "Solving…", "neutral", "Stop at any time: the best solution so far is kept."
        return "No result yet", "heading", "Choose what to solve on the left, then press Run."

    def _show_figures(self, rows: list[tuple[str, str]]) -> None:
        while len(self._figure_cells) < len(rows):
            cells = Text(role="muted"), Text()
            cells[1].setAlignment(Qt.AlignmentFlag.AlignRight)
            for place, cell in enumerate(cells):
                cell.setWordWrap(False)
                self._figure_rows.addWidget(cell, len(self._figure_cells), place)
            self._figure_cells.append(cells)
        for index, (label, value) in enumerate(self._figure_cells):
            label.say(rows[index][0] if index < len(rows) else "")
            value.say(rows[index][1] if index < len(rows) else "")


def _export_buttons(actions: Iterable[QAction]) -> QWidget:
    buttons = QWidget()
    grid = QGridLayout(buttons)
    grid.setContentsMargins(2, 0, 0, 0)
    grid.setSpacing(4)
    grid.addWidget(Text("Export", "heading"), 0, 0)
    for index, action in enumerate(actions, start=1):
        button = tool_button(action, role="")
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        grid.addWidget(button, *divmod(index, _EXPORT_COLUMNS))
    return buttons
