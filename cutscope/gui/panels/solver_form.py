"""The choice of problem, method and parameters, all generated from the registry."""

import csv
import io
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QWidget

from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import Value, build, parameters_of
from cutscope.engine.project import Setup
from cutscope.engine.solving import registry
from cutscope.engine.solving.problem import Instance, Method
from cutscope.engine.solving.request import Request, RunSettings
from cutscope.gui.dialogs.table_editor import TableEditor
from cutscope.gui.document.document import Document
from cutscope.gui.panels.parameter_form import ParameterForm, TableButton
from cutscope.gui.widgets import Choice, Fold, Text, add_field, column, form, plain_tooltip

_KIND_HEADINGS = {"exact": "Exact", "heuristic": "Heuristics", "bound": "Bounds"}
_LONGEST_PLAIN_LIST = 10


class _MethodChoice(Choice):
    opening = Signal()

    def offer_methods(self, methods: Sequence[Method], current: str) -> None:
        """List methods; a long list by kind, under headings."""
        self.setMaxVisibleItems(len(methods) + len(_KIND_HEADINGS))
        if len(methods) <= _LONGEST_PLAIN_LIST:
            self.offer({method.id: method.title for method in methods}, current)
            return
        self.clear()
        model = self.model()
        assert isinstance(model, QStandardItemModel)
        for kind, heading in _KIND_HEADINGS.items():
            if of_kind := [method for method in methods if method.kind == kind]:
                item, font = QStandardItem(heading), self.font()
                font.setBold(True)
                item.setFont(font)
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                model.appendRow(item)
            for method in of_kind:
                self.addItem(method.title, method.id)
        self.choose(current if self.findData(current) >= 0 else methods[0].id)

    def showPopup(self) -> None:
        """Let the form look at the graph first, which is too slow to do after every edit."""
        self.opening.emit()
        super().showPopup()


class SolverForm(QWidget):
    """Makes requests. ``changed`` tells of any edit, ``method_changed`` of another method."""

    changed = Signal()
    method_changed = Signal()
    slid = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._is_suggested = False
        #: The parameters of the problems that the user has turned away from, on these data.
        self._remembered: dict[str, dict[str, Value]] = {}
        self._shown_problem = ""
        document.replaced.connect(self._remembered.clear)
        self.problem, self.method = Choice(), _MethodChoice()
        self.about, self.objection = Text(role="muted"), Text(role="notice")
        self.options = ParameterForm()
        self.basic, self.advanced = ParameterForm(), ParameterForm()
        self.settings = ParameterForm(parameters_of(RunSettings))
        choices = QWidget()
        rows = form(choices)
        add_field(rows, "Problem", self.problem)
        add_field(rows, "Method", self.method)
        self.fold = Fold("Advanced", self.advanced, self.settings)
        self._method_fold = Fold("Method", self.about, self.options, is_open=True)
        self._parts = self.basic, self.options, self.advanced, self.settings
        contents = choices, self.objection, self.basic, self._method_fold, self.fold
        column(self, Text("What to solve", "heading"), *contents)

        self.problem.offer({problem.id: problem.title for problem in registry.problems()})
        self.problem.activated.connect(self._take_problem)
        self.method.activated.connect(self._show_parameters)
        self.method.opening.connect(self.mark_methods)
        for part in self._parts:
            part.slid.connect(self.slid)
            part.table_wanted.connect(self._edit_table)
            part.changed.connect(self.changed)
            part.selection_wanted.connect(self._take_selection)
        for signal in (self.changed, document.changed):
            signal.connect(self._show_objection)
        self._show_methods()

    @property
    def problem_id(self) -> str:
        """The chosen problem."""
        return str(self.problem.currentData())

    @property
    def method_id(self) -> str:
        """The chosen method."""
        return str(self.method.currentData())

    @property
    def chosen_method(self) -> Method:
        """The method itself."""
        return registry.find_method(self.problem_id, self.method_id)

    def choose(
        self,
        problem_id: str,
        values: Mapping[str, object],
        method_id: str = registry.DEFAULT_METHOD,
    ) -> None:
        """Choose a problem and a method, with defaults where ``values`` are silent."""
        dataset = self._document.dataset
        self._is_suggested = bool(dataset and dataset.suggested_problem == problem_id)
        self.problem.choose(problem_id)
        self._show_methods(method_id)
        owners = registry.find_problem(problem_id).parameters, self.chosen_method.parameters
        self.set_values(
            {known.name: known.default for own in owners for known in parameters_of(own)}
        )
        self.set_values(values)

    def suit(self, dataset: Dataset) -> None:
        """Turn to the problem that new data suggest, and away from one that the last data did."""
        suggested, first = dataset.suggested_problem, str(self.problem.itemData(0))
        wanted = suggested or (first if self._is_suggested else self.problem_id)
        if wanted != self.problem_id:
            self.choose(wanted, {})
        self._is_suggested = suggested is not None
        self.set_values(dataset.defaults)
        self._document.read_for(self.problem_id)

    def set_values(self, values: Mapping[str, object]) -> None:
        """Fill in parameters of the problem, the method or the run."""
        for part in self._parts:
            part.set_values(values)

    def setup(self) -> Setup:
        """Return all that the form holds."""
        settings = build(RunSettings, self.settings.values())
        return Setup(self.problem_id, self.method_id, self.values(), settings)

    def restore(self, setup: Setup) -> None:
        """Fill in a saved set-up. One that names no problem keeps the present choice."""
        if self.problem.findData(setup.problem_id) >= 0:
            self.choose(setup.problem_id, {}, setup.method_id)
        self.set_values({**setup.values, **asdict(setup.settings)})

    def request(self, graph: Graph) -> Request:
        """Return the order to solve ``graph`` as the form says; raise `InputError`."""
        return self.setup().request(graph)

    def asks_for(self, request: Request) -> bool:
        """Say whether the form still poses the same question as ``request``."""
        asked = asdict(request.instance.parameters)
        return request.problem_id == self.problem_id and asked.items() <= self.values().items()

    def mark_methods(self) -> None:
        """Grey out the methods that do not apply, and let each one's tooltip say why."""
        model = self.method.model()
        assert isinstance(model, QStandardItemModel)
        for method in registry.methods(self.problem_id):
            row, objection = self.method.findData(method.id), self._objection_to(method)
            tip = f"Does not apply: {objection}" if objection else method.help
            model.item(row).setEnabled(objection is None)
            model.item(row).setData(plain_tooltip(tip), Qt.ItemDataRole.ToolTipRole)

    def values(self) -> dict[str, Value]:
        """Return the parameters of the problem and the method."""
        return self.basic.values() | self.options.values() | self.advanced.values()

    def _objection_to(self, method: Method) -> str | None:
        instance = self._instance_for(method)
        return method.supports(instance) if instance else None

    def _instance_for(self, method: Method) -> Instance[Any] | None:
        """Return what to judge a method by. What is wrong with the problem, Run reports."""
        dataset, problem = self._document.dataset, registry.find_problem(self.problem_id)
        if dataset is None or method.id == registry.DEFAULT_METHOD:
            return None
        try:
            instance = Instance(
                dataset.graph,
                build(problem.parameters, self.basic.values() | self.advanced.values()),
            )
            problem.validate(instance)
        except InputError:
            return None
        return instance

    def _show_objection(self) -> None:
        method, forecast = self.chosen_method, ""
        instance = self._instance_for(method)
        objection = method.supports(instance) if instance else None
        self.objection.say(f"This method does not apply: {objection}" if objection else "")
        if instance and method.forecast and not objection:
            with suppress(InputError):
                forecast = method.forecast(instance, build(method.parameters, self.values()))
        self.about.say(f"{method.help} {forecast}".strip())

    def _take_selection(self, name: str) -> None:
        if self._document.dataset:
            ids, text = self._document.graph.ids, io.StringIO()
            csv.writer(text).writerow(ids[node] for node in self._document.selection.nodes)
            self.set_values({name: text.getvalue().strip()})

    def _edit_table(self, field: TableButton) -> None:
        problem, parameter = registry.find_problem(self.problem_id), field.parameter

        def instance_with(text: str) -> Instance[Any]:
            if self._document.dataset is None:
                raise InputError("Open a graph first.")
            # The other tables may be left from another graph, and are mended in their turn.
            tables = {known.name: "" for known in parameters_of(problem.parameters) if known.table}
            values = self.values() | {parameter.name: text}
            instance = Instance(self._document.graph, build(problem.parameters, values))
            try:
                problem.validate(instance)
            except InputError:
                values |= tables | {parameter.name: text}
                instance = Instance(instance.graph, build(problem.parameters, values))
                problem.validate(instance)
            return instance

        def generate() -> str:
            assert parameter.table
            return parameter.table.generate(instance_with("")) if parameter.table.generate else ""

        def check(text: str) -> None:
            try:
                instance_with(text)
            except InputError as error:  # what is wrong elsewhere, Run reports
                if error.cause.startswith(parameter.name):
                    raise

        editor = TableEditor(self, parameter, field.table, generate, check)
        if editor.exec():
            field.set_table(editor.text())
        editor.deleteLater()

    def _take_problem(self) -> None:
        self._is_suggested = False
        self._remembered[self._shown_problem] = self.basic.values()
        self._show_methods()
        self.basic.set_values(self._remembered.get(self.problem_id, {}))
        self._document.read_for(self.problem_id)

    def _show_methods(self, method_id: str = registry.DEFAULT_METHOD) -> None:
        self._shown_problem = self.problem_id
        self.problem.setToolTip(plain_tooltip(registry.find_problem(self.problem_id).help))
        self.method.offer_methods(registry.methods(self.problem_id), method_id)
        self._show_parameters()

    def _show_parameters(self) -> None:
        method = self.chosen_method
        self.method.setToolTip(plain_tooltip(method.help))
        of_problem = parameters_of(registry.find_problem(self.problem_id).parameters)
        of_method = parameters_of(method.parameters)
        with QSignalBlocker(self):  # the fields fit together only once all are there
            self.basic.set_parameters(known for known in of_problem if not known.advanced)
            self.options.set_parameters(known for known in of_method if not known.advanced)
            self.advanced.set_parameters(
                known for known in (*of_problem, *of_method) if known.advanced
            )
        self.about.say(method.help)
        self._method_fold.heading.setText(method.title.replace("&", "&&"))
        self._method_fold.setVisible(
            method.id != registry.DEFAULT_METHOD or bool(self.options.fields)
        )
        self.advanced.setVisible(bool(self.advanced.fields))
        # New fields would otherwise come last in the order of the Tab key.
        chain: list[QWidget] = [self.method, *self.basic.tab_order(), self._method_fold.heading]
        chain += [*self.options.tab_order(), self.fold.heading]
        chain += self.advanced.tab_order()
        for before, after in pairwise(chain):
            self.setTabOrder(before, after)
        self.method_changed.emit()
        self.changed.emit()
