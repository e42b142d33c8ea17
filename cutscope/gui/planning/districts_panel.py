"""The table that judges each district, in which they are also named and locked."""

from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QHBoxLayout, QTableWidgetItem, QWidget

from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.scores import Scorecard, score
from cutscope.engine.solving.marks import percent_text
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.panels.message_bar import explain
from cutscope.gui.planning.workbench import Workbench
from cutscope.gui.scene.scene import Scene
from cutscope.gui.text_table import TextTable
from cutscope.gui.widgets import Text, column, plain_tooltip, restyle, tool_button

_NUMBER, _NAME, _LOCK = range(3)
_LOCK_HELP = "A locked district stays exactly as it is when you solve again or repaint."


class DistrictsPanel(QWidget):
    """Scores the plan in the background, and only while the user can see it.

    ``close_up_wanted(nodes)`` asks the canvas to show a district that was double-clicked.
    """

    close_up_wanted = Signal(object)

    def __init__(self, workbench: Workbench, actions: Iterable[QAction]) -> None:
        super().__init__()
        self._workbench, self._thread = workbench, EngineThread(self)
        self.card: Scorecard | None = None
        self._scoring: Plan | None = None
        self._scene: Scene | None = None
        self._is_in_sight = False
        self.table, self.verdict, strip = TextTable("Table of districts"), Text(), QWidget()
        self.verdict.setWordWrap(False)
        row = QHBoxLayout(strip)
        row.setContentsMargins(10, 3, 6, 3)
        row.addWidget(self.verdict, 1)
        for action in actions:
            row.addWidget(tool_button(action, role=""))
        column(self, strip, self.table).setSpacing(0)
        self.table.itemChanged.connect(self._take_edit)
        self.table.cellClicked.connect(self._choose)
        self.table.cellDoubleClicked.connect(self._close_in)
        workbench.changed.connect(self._score)
        workbench.document.replaced.connect(self._empty)

    @property
    def is_current(self) -> bool:
        """Whether the table is of the plan on the canvas."""
        return self.card is not None and self.card.plan is self._workbench.plan

    def set_in_sight(self, is_in_sight: bool) -> None:
        """Follow the plan, or stop doing so."""
        self._is_in_sight = is_in_sight
        self._score()

    def set_scene(self, scene: Scene | None) -> None:
        """Take the districts' colours from the canvas."""
        self._scene = scene
        self._colour()

    def shut_down(self) -> None:
        """End the thread."""
        self._thread.close()

    def _empty(self) -> None:
        self.card = None
        self.table.fill([], [])
        self.verdict.setText("There are no districts yet.")
        restyle(self.verdict, "role", "muted")

    def _score(self) -> None:
        plan = self._workbench.plan
        self.table.setEnabled(plan is not None)
        if plan is None or self.is_current or self._scoring or not self._is_in_sight:
            return

        def end(outcome: Scorecard | Exception) -> None:
            self._scoring = None
            if plan is not self._workbench.plan:
                self._score()
            elif isinstance(outcome, Exception):
                self.verdict.say(explain(outcome)[0])
            else:
                self._show(outcome)

        self._scoring = plan
        self.verdict.say("Measuring the districts…")
        self._thread.submit(Task(lambda _channel: score(plan), end, end))

    def _show(self, card: Scorecard) -> None:
        self.card, table = card, self.table
        measures = [measure for measure in card.measures if not measure.is_detail]
        headings, tips = [m.heading for m in measures], [m.help for m in measures]
        rows = [[m.text(row) for m in measures] for row in (*card.all_rows, card.total)]
        for cells, text in ((headings, "Locked"), (tips, _LOCK_HELP), *((r, "") for r in rows)):
            cells.insert(_LOCK, text)
        headings[_NUMBER] = ""
        texts = [place + (place >= _LOCK) for place, m in enumerate(measures) if m.kind is str]
        with QSignalBlocker(table):
            table.fill(headings, rows, texts, tips)
            for line in range(len(card.rows)):
                name, lock = table.cell(line, _NAME), table.cell(line, _LOCK)
                name.setFlags(name.flags() | Qt.ItemFlag.ItemIsEditable)
                name.setToolTip("Double-click to rename")
                lock.setFlags(lock.flags() | Qt.ItemFlag.ItemIsUserCheckable)
                states = Qt.CheckState.Unchecked, Qt.CheckState.Checked
                lock.setCheckState(states[self._workbench.is_locked(line + 1)])
        self._colour()
        table.fit_column(_NUMBER)
        deviation = f"Largest deviation: {percent_text(card.largest_deviation or 0)}"
        self.verdict.say(card.warnings[0].partition(":")[0] if card.warnings else deviation)
        self.verdict.setToolTip(plain_tooltip(" ".join([card.sentence, *card.warnings])))
        restyle(self.verdict, "role", "refusal" if card.warnings else "muted")

    def _colour(self) -> None:
        scene = self._scene
        if self.card and self.is_current and scene and scene.classes:
            with QSignalBlocker(self.table):
                for line in range(min(len(self.card.rows), scene.classes.class_count)):
                    colour = QColor(scene.class_colour(line))
                    self.table.cell(line, _NUMBER).setData(Qt.ItemDataRole.DecorationRole, colour)

    def _take_edit(self, item: QTableWidgetItem) -> None:
        district, place, text = item.row() + 1, item.column(), item.text()

        def make() -> None:  # not at once: the table is still busy with its cell
            if place == _NAME:
                self._workbench.rename(district, text)
            else:
                self._workbench.switch_lock(district)
            if self.card and self.is_current:  # refused, so the cell springs back
                self._show(self.card)

        QTimer.singleShot(0, self, make)

    def _choose(self, line: int) -> None:
        if self.card and line < len(self.card.rows):
            self._workbench.choose(line + 1)

    def _close_in(self, line: int, place: int) -> None:
        if self.card and self.is_current and place not in (_NAME, _LOCK):
            self.close_up_wanted.emit((self.card.plan.district == line + 1).nonzero()[0])
