"""The plan on the canvas, whether a run found it or the user made it, and what changes it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.editing import districting
from cutscope.engine.editing.steps import Steps, apply_steps
from cutscope.engine.errors import InputError
from cutscope.engine.graph import districts
from cutscope.engine.graph.graph import Graph
from cutscope.engine.planning.importing import Imported
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.questions import is_rebalancing
from cutscope.engine.planning.sketching import Sketch, sketch
from cutscope.gui.document.runner import Runner
from cutscope.gui.editor.editor import Editor
from cutscope.gui.planning.result_step import ResultStep, Shown

SMALLEST_BRUSH, LARGEST_BRUSH = 4, 60
_MOST_DISTRICTS = 2_000


def _building_on(
    plan: Plan | None, graph: Graph, make_steps: Callable[[Graph], Steps]
) -> tuple[Steps, Steps]:
    """Return the steps that make a plan the one at hand, and those that then follow."""
    first = districting.adopt(graph, plan.district) if plan else ()
    return first, make_steps(apply_steps(graph, first)[0])


class Workbench(QObject):
    """Knows which plan the user is looking at, and turns verbs into edits of the document.

    A run's districts are not part of the data. The first change that builds on them makes them
    the plan at hand, within the same step of the undo stack.

    Attributes
    ----------
    district
        The one that rules and the brush are for.
    spreads
        Whether the brush extends the district that a stroke starts in, and not that one.
    wanted_count
        How many districts the form asks for, or 0 if it is set to another problem.

    Signals
    -------
    changed
        The plan or the draft is another.
    choice_changed
        The district, the brush or the number of districts is.
    district_used(number)
        A district was painted, or given a station or pins.
    """

    changed = Signal()
    choice_changed = Signal()
    district_used = Signal(int)

    def __init__(self, editor: Editor, runner: Runner) -> None:
        super().__init__(runner)
        self._editor, self._runner, self.document = editor, runner, editor.document
        self._plan: Plan | None = None
        self._draft: Sketch | None = None
        self.district, self.spreads, self.brush_radius, self.wanted_count = 1, True, 14, 0
        self._state: tuple[object, ...] = ()
        self._is_stroking = self._is_news = False
        self._last_districts = Shown.by(runner)
        self.document.replaced.connect(partial(self.choose, 1))
        for signal in (self.document.changed, runner.changed, runner.restarted):
            signal.connect(self._follow)

    @property
    def plan(self) -> Plan | None:
        """None during a run, and while the canvas shows the answer to another kind of problem."""
        self._catch_up()
        return self._plan

    @property
    def draft(self) -> Sketch | None:
        """What to draw in place of the run, if that does not speak of the plan as it is now."""
        self._catch_up()
        return self._draft

    @property
    def applies(self) -> bool:
        """Whether there is something to divide, and districts are what the user is after."""
        dataset = self.document.dataset
        return bool(dataset and dataset.graph.node_count and (self.wanted_count or self.plan))

    @property
    def count(self) -> int:
        """How many districts there are to choose from."""
        return min(max(self.plan.count if self.plan else 0, self.wanted_count), _MOST_DISTRICTS)

    @property
    def reference(self) -> Plan | None:
        """The plan to compare with: the one that was kept, or else the one before the run."""
        if self.plan is None:
            return None
        with suppress(InputError):
            for column in (districts.REFERENCE, districts.PLAN):
                other = Plan.in_column(self.plan.dataset, column)
                if other and (other.district != self.plan.district).any():
                    return other
        return None

    def choose(self, district: int) -> None:
        """Turn to a district."""
        self.district = district
        self.choice_changed.emit()

    def want(self, count: int) -> None:
        """Take note of what the form asks for."""
        if count != self.wanted_count or self.district > self.count + 1:
            if not self.wanted_count:
                QTimer.singleShot(0, self, self._come_back)
            self.wanted_count = count
            self.choose(min(self.district, self.count + 1))

    def _come_back(self) -> None:
        """Show the districts again that the answer to another problem has covered."""
        runner, dataset = self._runner, self.document.dataset
        is_covered = runner.request and not runner.request.problem.makes_districts
        if dataset and self.wanted_count and is_covered and not runner.is_active:
            has_own = districts.PLAN in dataset.graph.node_columns
            if self._last_districts.result or has_own:
                self._last_districts.bring_back(runner)

    def resize_brush(self, radius: int) -> None:
        """Set the brush's radius on the screen."""
        self.brush_radius = min(max(radius, SMALLEST_BRUSH), LARGEST_BRUSH)
        self.choice_changed.emit()

    def do(self, text: str, make_steps: Callable[[Graph], Steps]) -> None:
        """Make an edit that builds on the plan, or say why not."""

        def with_plan(graph: Graph) -> Steps:
            first, steps = _building_on(self.plan, graph, make_steps)
            return (*first, *steps) if steps else ()

        if self._runner.is_active and not self._runner.is_quiet:
            self._editor.refused.emit("Wait for the run, or stop it, before you change the plan.")
        else:
            self._editor.do(text, with_plan)

    def before_run(self, values: Mapping[str, object], *, always: bool = False) -> None:
        """Keep the districts on the canvas, so that the next ones take their numbers and names.

        That makes the run a step to undo, so it is done only for those who plan. A rebalancing
        that is run again starts from the same plan as before.
        """
        graph, plan, mends = self.document.graph, self.plan, is_rebalancing(values)
        if not (
            always or mends or graph.district_names or graph.node_columns.keys() & districts.COLUMNS
        ):
            return
        is_repeat = mends and plan and plan.result and is_rebalancing(plan.result.request.values)

        def prepare(graph: Graph) -> Steps:
            renumber = partial(districting.largest_first, count=self.wanted_count)
            first, steps = _building_on(None if is_repeat else plan, graph, renumber)
            return *first, *steps

        self._replace_result("Rebalance" if mends else "Run", prepare)

    def take_over(self, imported: Imported) -> None:
        """Put an imported plan in the place of this one."""
        self._replace_result(
            "Import Plan", lambda graph: districting.take_over(graph, *imported[:2])
        )
        self._runner.clear()

    def discard_result(self) -> None:
        """Show the plan that the run started from."""
        self._replace_result("Discard Result", lambda _graph: ())
        self._runner.clear()

    def _replace_result(self, text: str, make_steps: Callable[[Graph], Steps]) -> None:
        """Make one step of an edit and of whatever happens to the result after it."""
        stack, step = self.document.undo_stack, ResultStep(self._runner)
        stack.beginMacro(text)
        self._editor.do(text, make_steps)
        stack.push(step)
        stack.endMacro()

    def rename(self, district: int, name: str) -> None:
        """Name a district, which leaves a result as current as it was."""
        self._editor.do("Rename District", lambda graph: districting.rename(graph, district, name))

    def keep_as_reference(self) -> None:
        """Remember this plan to compare later ones with."""
        if plan := self.plan:
            text = "Keep for Comparison"
            self._editor.do(text, lambda graph: districting.keep_as_reference(graph, plan.district))

    def is_locked(self, district: int) -> bool:
        """Say whether a district is locked."""
        columns = self.document.graph.node_columns if self.document.dataset else {}
        return districts.LOCK in columns and district in columns[districts.LOCK]

    def switch_lock(self, district: int) -> None:
        """Lock a district, or unlock it."""
        if self.is_locked(district):
            self.do("Unlock District", lambda graph: districting.unlock(graph, district))
        else:
            self.do("Lock District", lambda graph: districting.lock(graph, district))

    def district_for_brush(self, node: int) -> int:
        """Return the district of a stroke that starts at a node, or 0 if it is refused."""
        plan, district = self.plan, self.district
        if plan and self.spreads and district in plan.district:  # a new one has nowhere to start
            district = int(plan.district[node]) or district
        try:
            if self._runner.is_active or not self.document.is_ready:
                raise InputError("Wait for the work under way, or stop it, before you repaint.")
            districting.may_move(self.document.graph, district)
        except InputError as error:
            self._editor.refused.emit(error.cause)
            return 0
        self.choose(district)
        return district

    def try_stroke(self, nodes: Integers, district: int) -> None:
        """Show what `paint` would do."""
        assert self.document.dataset is not None
        trial = Plan(self.document.dataset, self._painted(nodes, district))
        if trial.count:
            self._draft, self._is_stroking = sketch(trial), True
            self.changed.emit()

    def drop_stroke(self) -> None:
        """Show the plan as it is."""
        if self._is_stroking:
            self._is_stroking, self._state = False, ()
            self._follow()

    def paint(self, nodes: Integers, district: int) -> None:
        """Put nodes into a district, but for those that a rule holds elsewhere."""
        after = self._painted(nodes, district)
        self.do("Repaint", lambda graph: districting.adopt(graph, after))
        self.district_used.emit(district)
        if held := int((after[nodes] != district).sum()):
            self._editor.refused.emit(f"Locks, pins or stations held {held:,} of the nodes.")

    def _painted(self, nodes: Integers, district: int) -> Indices:
        graph = self.document.graph
        before = self.plan.district if self.plan else districts.numbers_in(graph, districts.PLAN)
        return districting.painted(graph, before, nodes, district)

    def _follow(self) -> None:
        self._catch_up()
        if self._is_news:
            self._is_news = False
            self.changed.emit()

    def _catch_up(self) -> None:
        """Look for changes, of which others may have heard first."""
        runner = self._runner
        state = self.document.dataset, runner.request, runner.result, runner.state
        if self._state and all(a is b for a, b in zip(state, self._state, strict=True)):
            return
        self._state, self._plan, self._draft, self._is_news = state, None, None, True
        if runner.request is None or runner.request.problem.makes_districts:
            self._last_districts = Shown.by(runner)
        with suppress(InputError):  # of a column that holds no plan, a run will complain
            self._plan, is_draft = self._shown()
            self._draft = sketch(self._plan) if self._plan and is_draft else None

    def _shown(self) -> tuple[Plan | None, bool]:
        """Return the plan, and whether it is the user's and not the run's."""
        dataset, runner = self.document.dataset, self._runner
        if dataset is None or (runner.is_active and not runner.is_outdated):
            return None, False
        if result := runner.current_result():
            if result.incumbent or not result.request.problem.makes_districts:
                return Plan.of_result(dataset, result), False
        elif runner.result and (plan := Plan.after(dataset, runner.result)):
            return Plan(dataset, plan.district), dataset.graph.is_map  # as it weighs now
        plan = Plan.in_column(dataset)
        return (plan, True) if plan and plan.count <= _MOST_DISTRICTS else (None, False)
