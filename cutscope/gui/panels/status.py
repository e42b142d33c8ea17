"""The status bar: what is going on in the background."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QToolButton

from cutscope.engine.solving.commentary import seconds_text
from cutscope.engine.solving.events import Phase
from cutscope.gui.document.playback import Playback
from cutscope.gui.document.runner import Runner, RunState
from cutscope.gui.editor.editor import Editor, Tool
from cutscope.gui.export.exporter import Exporter
from cutscope.gui.scene.marks import capitalised
from cutscope.gui.widgets import Text, restyle

_NEWS_MILLISECONDS = 8_000
_HINTS = {
    Tool.PAN: "Ready",
    Tool.SELECT: "Click or drag a box to select; Shift adds. Drag a node to move it.",
    Tool.LASSO: "Draw around nodes to select them; Shift adds.",
    Tool.DRAW: "Click to add a node, and drag to add an edge. Double-click to label or weigh.",
    Tool.BRUSH: "Drag to repaint districts. [ and ] change the size of the brush.",
}


class StatusBar(QStatusBar):
    """Names the work under way and passing news, or else says how to use the tool."""

    def __init__(
        self, editor: Editor, runner: Runner, playback: Playback, exporter: Exporter
    ) -> None:
        super().__init__()
        document = editor.document
        self._editor, self._document, self._runner = editor, document, runner
        self._playback, self._exporter = playback, exporter
        self.text = Text(role="muted")
        self.text.setWordWrap(False)
        self.text.setIndent(8)
        self.cancel_button = QToolButton(autoRaise=True)
        self.cancel_button.setText("Cancel")
        self.cancel_button.clicked.connect(self._cancel)
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._busy.setFixedSize(90, 6)
        self.addWidget(self.text, 1)
        self.addPermanentWidget(self.cancel_button)
        self.addPermanentWidget(self._busy)
        self.setFixedHeight(self.cancel_button.sizeHint().height() + 6)
        self._news = ""
        self._news_timer = QTimer(self, interval=_NEWS_MILLISECONDS, singleShot=True)
        self._news_timer.timeout.connect(lambda: self.announce(""))
        for signal in (document.activity_changed, playback.changed, exporter.activity_changed):
            signal.connect(self._refresh)
        editor.refused.connect(lambda reason: self.announce(reason, role="refusal"))
        for signal in (editor.changed, document.changed, exporter.failed):
            signal.connect(lambda *_: self.announce(""))
        self._refresh()

    def announce(self, news: str, role: str = "muted") -> None:
        """Show a short message for a while."""
        restyle(self.text, "role", role)
        self._news = news
        if news:
            self._news_timer.start()
        self._refresh()

    def _cancel(self) -> None:
        (self._document if self._document.activity else self._exporter).cancel()

    def _refresh(self) -> None:
        runner, work, pause = self._runner, "", ""
        activity = self._document.activity or self._exporter.activity
        if runner.state is RunState.SOLVING and self._playback.is_paused:
            pause = f"The solver is paused after {seconds_text(runner.seconds)}."
        elif runner.state is RunState.SOLVING:
            phase = runner.trace.latest(Phase)
            work = f"{capitalised(phase.text) if phase else 'Solving'}…"
        elif runner.is_preparing:
            work = "Compiling the solver in the background (only when a method is first used)…"
        parts = filter(None, (self._news, activity, work, pause))
        self.text.setText("   ".join(parts) or _HINTS[self._editor.tool])
        self.cancel_button.setVisible(bool(activity))
        self._busy.setVisible(bool(activity or work))
