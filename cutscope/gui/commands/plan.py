"""The Plan menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from cutscope.engine.editing import districting
from cutscope.engine.formats.wording import share_text
from cutscope.engine.graph import districts
from cutscope.engine.planning import questions
from cutscope.engine.planning.comparison import compare
from cutscope.engine.planning.importing import PLAN_FILE_PATTERNS, Imported
from cutscope.engine.planning.plan import Plan
from cutscope.engine.saving import PLAN_FORMATS
from cutscope.engine.solving.registry import DEFAULT_METHOD
from cutscope.gui.commands.menu import Menu
from cutscope.gui.dialogs import files
from cutscope.gui.planning import jobs
from cutscope.gui.planning.comparison_dialog import ComparisonDialog
from cutscope.gui.planning.period_dialog import PeriodDialog
from cutscope.gui.planning.reading import read_file
from cutscope.gui.planning.rule_making import RuleMaker
from cutscope.gui.widgets import plain_tooltip

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow

_WORKBOOK = ".xlsx"


class PlanMenu(Menu):
    """Imports, shapes, judges and hands over districts."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "&Plan")
        self._bench = bench = window.workbench
        rules, usual = RuleMaker(window), share_text(questions.USUAL_TOLERANCE)
        self.import_plan = self._offer(
            "&Import Plan…",
            "Import…",
            self._import,
            "import",
            "Start from the current beats: their polygons, or a table of nodes and districts.",
        )
        self.rebalance = self._offer(
            "Re&balance",
            "Rebalance",
            self._rebalance,
            "scale-balance",
            f"Bring this plan within the tolerance, or else {usual}, by moving the fewest nodes.",
        )
        self.discard = self.add("&Discard Result", bench.discard_result)
        self.menu.addSeparator()
        self.station = self._offer(
            "Place &Station",
            "Station",
            rules.place_station,
            "home-outline",
            "Give the district its station, which then stays in it.",
        )
        self.pin = self._offer(
            "&Pin Nodes", "Pin", rules.pin, "pin-outline", "Keep some nodes in the district."
        )
        self.lock = self._offer(
            "&Lock District",
            "Lock",
            lambda: bench.switch_lock(bench.district),
            "lock-outline",
            "Keep the district exactly as it is, or let it change again.",
        )
        self.together = self._offer(
            "Keep Area &Together",
            "Keep Together",
            rules.keep_together,
            "vector-combine",
            "Let no border run through an area, such as a campus or an estate.",
        )
        self.release = self._offer(
            "R&elease Nodes",
            "Release",
            rules.release,
            "eraser",
            "Take stations, pins and kept areas off some nodes.",
        )
        self.clear_rules = self.add(
            "&Clear Rules", lambda: bench.do("Clear Rules", districting.clear)
        )
        self.menu.addSeparator()
        self.keep = self.add("&Keep for Comparison", self._keep)
        self.compare = self._offer(
            "C&ompare…",
            "Compare…",
            self._compare,
            "",
            "Show this plan beside the one that was imported or kept, with what moved.",
        )
        self.compare_file = self.add("Compare with &File…", self._compare_with_file)
        self.period = self._offer(
            "Score on &Another Period…",
            "Other Period…",
            self._score_period,
            "",
            "See whether the balance holds on other incidents.",
        )
        self.menu.addSeparator()
        self.export_menu: QMenu = self.menu.addMenu("E&xport Plan")
        self.exports = {
            suffix: self.add(f"As {name}…", partial(self._export, suffix), to=self.export_menu)
            for suffix, name in PLAN_FORMATS.items()
        }
        self.report = self._offer(
            "Write &Report…", "Report…", self._report, "", "A PDF with a page for each district."
        )
        self.dialog: ComparisonDialog | PeriodDialog | None = None
        bench.choice_changed.connect(self.refresh)

    @property
    def of_nodes(self) -> list[QAction]:
        """The actions that apply to selected nodes."""
        return [self.station, self.pin, self.together, self.release]

    def _offer(
        self, text: str, short: str, slot: Callable[[], object], icon: str, tip: str
    ) -> QAction:
        """Add an action that is also a button."""
        action = self.add(text, slot, icon=icon)
        action.setIconText(short)
        action.setToolTip(plain_tooltip(tip))
        return action

    def refresh(self) -> None:
        """Enable what can be done now."""
        bench, window = self._bench, self.window
        is_free = window.document.is_ready and not window.runner.is_active
        graph = window.document.graph if window.document.dataset else None
        has_plan, is_map = is_free and bench.plan is not None, bool(graph and graph.is_map)
        columns = graph.node_columns if graph else {}
        is_locked = bench.is_locked(bench.district)
        self.lock.setText("Un&lock District" if is_locked else "&Lock District")
        self.lock.setIconText("Unlock" if is_locked else "Lock")
        judging = self.rebalance, self.keep, self.compare, self.compare_file, self.report
        for actions, is_possible in (
            ((self.import_plan,), is_free and graph and graph.node_count),
            (self.of_nodes, is_free and bench.applies),
            (
                (self.clear_rules,),
                is_free and any(map(columns.__contains__, districts.RULE_COLUMNS)),
            ),
            ((self.lock,), has_plan or (is_free and is_locked)),
            ((self.discard,), is_free and window.runner.result),
            ((*judging, self.export_menu.menuAction(), self.exports[_WORKBOOK]), has_plan),
            (
                (self.period, *(a for end, a in self.exports.items() if end != _WORKBOOK)),
                has_plan and is_map,
            ),
        ):
            for action in actions:
                action.setEnabled(bool(is_possible))

    def shut_down(self) -> None:
        """Close a comparison, whose threads would outlive the window."""
        if self.dialog:
            self.dialog.reject()

    def _read_plan(self, title: str, take: Callable[[Path, Imported], None]) -> None:
        window = self.window
        if path := files.ask_file_to_open(window, title, "Polygons and tables", PLAN_FILE_PATTERNS):
            read_file(window, path, jobs.read_plan, window.document.graph, partial(take, path))

    def _import(self) -> None:
        def take(_path: Path, imported: Imported) -> None:
            lost = districting.lost_by_taking_over(self.window.document.graph, imported.district)
            self._bench.take_over(imported)
            self._ask_for({questions.COUNT: int(imported.district.max())})
            self.window.status.announce(imported.report + lost)
            for title in ("Districts", "Result"):
                self.window.docks.turn_to(title)

        self._read_plan("Import Plan", take)

    def _ask_for(self, values: dict[str, object]) -> None:
        form = self.window.solver
        if (form.problem_id, form.method_id) != (questions.PROBLEM_ID, DEFAULT_METHOD):
            is_same = form.problem_id == questions.PROBLEM_ID
            form.choose(questions.PROBLEM_ID, questions.afresh(form.values()) if is_same else {})
        form.set_values(values)

    def _rebalance(self) -> None:
        if (plan := self._bench.plan) and not self._bench.wanted_count:
            self._ask_for({questions.COUNT: plan.count})
        self._ask_for({**questions.rebalancing(self.window.solver.values())})
        self.window.run()

    def solve_afresh(self) -> None:
        """Draw districts anew under the rules."""
        self._ask_for(questions.afresh(self.window.solver.values()))
        self.window.run(is_planning=True)

    def _keep(self) -> None:
        self._bench.keep_as_reference()
        self.window.status.announce("Kept. Plan ▸ Compare shows later plans beside this one.")

    def _compare(self) -> None:
        if reference := self._bench.reference:
            self._show_beside(reference, "The earlier plan")
        else:
            self.window.status.announce(
                "No earlier plan differs from this one. Import one, or choose "
                "Plan ▸ Keep for Comparison before you make changes.",
                role="refusal",
            )

    def _compare_with_file(self) -> None:
        def take(path: Path, imported: Imported) -> None:
            dataset = self.window.document.dataset
            assert dataset is not None
            self._show_beside(Plan.named(dataset, imported.district, imported.names), path.name)

        self._read_plan("Compare with File", take)

    def _show_beside(self, other: Plan, title: str) -> None:
        self.window.playback.follow()
        plan, scene = self._bench.plan, self.window.canvas.scene
        if plan and scene:
            self._open(ComparisonDialog(self.window, compare(other, plan), scene, title))

    def _score_period(self) -> None:
        if plan := self._bench.plan:
            self._open(PeriodDialog(self.window, plan, self.window.document.sums))

    def _open(self, dialog: ComparisonDialog | PeriodDialog) -> None:
        self.dialog = dialog
        dialog.finished.connect(lambda: setattr(self, "dialog", None))
        dialog.open()

    def _ask_path(self, kind: str, word: str, suffix: str) -> Path | None:
        name = files.file_name(self.window.document.graph.name, word) + suffix
        return files.ask_file_to_save(self.window, "Export", kind, name)

    def _export(self, suffix: str) -> None:
        plan = self._bench.plan
        if plan and (path := self._ask_path(PLAN_FORMATS[suffix], "districts", suffix)):
            self.window.status.announce(f"Saving {path.name}…")
            self.window.exporter.export_files(
                partial(jobs.write_plan, path, plan, self._bench.reference)
            )

    def _report(self) -> None:
        from cutscope.gui.export.report import write_report  # the window starts without

        plan = self._bench.plan
        if plan and (path := self._ask_path("Report", "report", ".pdf")):
            scene = self.window.canvas.scene
            slots = scene.slots[: plan.count] if scene and scene.slots is not None else None
            write = partial(write_report, path, plan, self._bench.reference, slots=slots)
            self.window.exporter.export_slowly(path, write)
