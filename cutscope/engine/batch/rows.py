"""The rows of a batch: one for each case, solver and seed, with its outcome once it has one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cutscope.engine.batch.experiment import Case, Experiment, Solver
from cutscope.engine.batch.orders import UNREADABLE, Order, Outcome
from cutscope.engine.batch.sources import Origin
from cutscope.engine.batch.stock import Receipt
from cutscope.engine.parameters import Value, parameters_of
from cutscope.engine.solving import registry
from cutscope.engine.solving.request import RunSettings


@dataclass(eq=False)
class Row:
    """A run. It has no ``order`` if its instance is unreadable."""

    case: Case
    solver: Solver
    seed: int
    order: Order | None
    outcome: Outcome | None

    @property
    def label(self) -> str:
        """The run in a few words."""
        return f"{self.case.label}, {self.solver.label}, seed {self.seed}"

    @property
    def names(self) -> dict[str, object]:
        """What tells the run from the others."""
        return {"instance": self.case.label, "solver": self.solver.label, "seed": self.seed}


def make_rows(
    experiment: Experiment, receipts: Mapping[Origin, Receipt], known: Mapping[str, Outcome]
) -> Iterator[Row]:
    """Spell out the runs, case by case, with the outcomes that are ``known`` by key."""
    problem_id, memory = experiment.problem_id, experiment.memory_limit
    declared = parameters_of(registry.find_problem(problem_id).parameters)
    for case in experiment.cases:
        receipt = receipts[case.origin]
        for solver in experiment.solvers:
            # Defaults are spelt out, so that writing one down makes no new run.
            values: dict[str, Value] = {
                one.name: one.default for one in parameters_of(solver.method.parameters)
            }
            for one in declared:
                carried = receipt.defaults.get(one.name, one.default)
                values[one.name] = carried if isinstance(carried, Value) else str(carried)
            values |= {name: one.value for name, one in {**case.choices, **solver.choices}.items()}
            for seed in experiment.seeds:
                if receipt.fault:
                    yield Row(case, solver, seed, None, Outcome(UNREADABLE, receipt.fault))
                    continue
                settings = RunSettings(experiment.time_limit, seed, experiment.threads)
                order = Order(
                    receipt.fingerprint, problem_id, solver.method.id, values, settings, memory
                )
                yield Row(case, solver, seed, order, known.get(order.key))
