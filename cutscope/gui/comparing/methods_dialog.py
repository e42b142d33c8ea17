"""Chooses the methods, the values of one parameter and the seeds to queue."""

from dataclasses import replace
from itertools import product

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QWidget,
)

from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import counted
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import Parameter, Value, parameters_of
from cutscope.engine.project import Setup
from cutscope.engine.solving import registry
from cutscope.engine.solving.problem import Method
from cutscope.gui.comparing.run_log import MOST_RUNS
from cutscope.gui.widgets import Choice, Text, add_field, column, form, plain_tooltip

_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_LAST_SEED = 2**31 - 1


class MethodsDialog(QDialog):
    """Varies the form's ``setup``. ``chosen`` gives the list of set-ups."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, setup: Setup, graph: Graph) -> None:
        super().__init__(parent)
        self.setWindowTitle("Queue Methods")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._setup, self._problem = setup, registry.find_problem(setup.problem_id)
        self._methods = registry.methods(setup.problem_id)
        self._graph = graph
        self._objections: list[str] = []
        self._parameters: dict[str, Parameter] = {}
        self.methods, self.summary = QListWidget(), Text(role="muted")
        self.methods.setAccessibleName("Methods")
        for method in self._methods:
            self.methods.addItem(self._item(method, graph))
        self.varied, self.values = (
            Choice("Run each method with several values of this."),
            QLineEdit(),
        )
        self.seeds = QSpinBox(minimum=1, maximum=50)
        fields, standard = QWidget(), QDialogButtonBox.StandardButton
        rows = form(fields)
        for title, field in (("Vary", self.varied), ("Values", self.values), ("Seeds", self.seeds)):
            add_field(rows, title, field)
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel, self)
        self._confirm = buttons.button(standard.Ok)
        self._confirm.setText("Queue")
        heading = Text(self._problem.title, "heading")
        column(self, heading, self.methods, fields, self.summary, buttons, margin=16).setSpacing(10)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: self.chosen.emit(self._setups()))
        self.methods.itemChanged.connect(self._offer_parameters)
        self.varied.activated.connect(self._suggest_values)
        for signal in (self.values.textChanged, self.seeds.valueChanged):
            signal.connect(self._count)
        self._offer_parameters()
        self.resize(460, 520)

    def _item(self, method: Method, graph: Graph) -> QListWidgetItem:
        item = QListWidgetItem(f"{method.title} ({method.kind})")
        item.setToolTip(plain_tooltip(method.help))
        item.setCheckState(_CHECKED if method.id == self._setup.method_id else _UNCHECKED)
        try:
            self._setup_of(method, {}).request(graph)
        except InputError as error:
            item.setCheckState(_UNCHECKED)
            item.setFlags(Qt.ItemFlag.NoItemFlags)
            item.setToolTip(plain_tooltip(error.cause))
        return item

    def _ticked(self) -> list[Method]:
        states = (self.methods.item(row).checkState() for row in range(len(self._methods)))
        return [own for own, state in zip(self._methods, states, strict=True) if state == _CHECKED]

    def _setup_of(self, method: Method, varied: dict[str, Value]) -> Setup:
        """Keep the form's values; of another method than the form's, only the problem's."""
        of_problem = {known.name for known in parameters_of(self._problem.parameters)}
        names = of_problem | {known.name for known in parameters_of(method.parameters)}
        kept = names if method.id == self._setup.method_id else of_problem
        values = {name: value for name, value in self._setup.values.items() if name in kept}
        values |= {name: value for name, value in varied.items() if name in names}
        return replace(self._setup, method_id=method.id, values=values)

    def _offer_parameters(self) -> None:
        owners = self._problem.parameters, *(method.parameters for method in self._ticked())
        self._parameters = {
            known.name: known
            for owner in owners
            for known in parameters_of(owner)
            if known.choices or not isinstance(known.default, str)
        }
        labels = {name: known.label for name, known in self._parameters.items()}
        self.varied.offer({"": "Nothing", **labels}, self.varied.currentData())
        self._count()

    def _suggest_values(self) -> None:
        name, text = self.varied.currentData(), ""
        if known := self._parameters.get(name):
            is_switch = isinstance(known.default, bool)
            present = self._setup.values.get(name, known.default)
            text = ", ".join(known.choices or (("on", "off") if is_switch else (str(present),)))
        self.values.setText(text)
        self._count()

    def _setups(self) -> list[Setup]:
        variations: list[dict[str, Value]] = [{}]
        if known := self._parameters.get(self.varied.currentData()):
            texts = self.values.text().replace(",", " ").replace(";", " ").split()
            variations = [{known.name: known.parse(text)} for text in texts[: MOST_RUNS + 1]]
        setups: list[Setup] = []
        self._objections = []
        for method, varied in product(self._ticked(), variations):
            setup = self._setup_of(method, varied)
            try:
                if varied:
                    setup.request(self._graph)
            except InputError as error:
                self._objections.append(error.cause)
            else:
                setups += [setup] * (setup not in setups)
        settings = self._setup.settings
        seeds = [(settings.seed + step) % (_LAST_SEED + 1) for step in range(self.seeds.value())]
        return [replace(own, settings=replace(settings, seed=s)) for own in setups for s in seeds]

    def _count(self) -> None:
        self.values.setEnabled(bool(self.varied.currentData()))
        try:
            count = len(self._setups())
            text = f"{counted(count, 'run')} of at most {self._setup.settings.time_limit:g} s each."
            if len(self._ticked()) > 1:
                text += " The form's method keeps its switches, and the others have their defaults."
            if self._objections:
                text += f" Left out: {len(self._objections)}. {self._objections[0]}"
        except InputError as error:
            count, text = 0, error.cause
        if count > MOST_RUNS:
            text = f"The window keeps {MOST_RUNS} runs. For more, use the command cutscope batch."
        self.summary.say(text)
        self._confirm.setEnabled(0 < count <= MOST_RUNS)
