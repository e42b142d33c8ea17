"""What a batch file asks for: cases × solvers × seeds, with everything checked that can be."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cutscope.engine.batch.folder import OutputFolder
from cutscope.engine.batch.sections import TOP_KEYS, Scalar, Section, read_toml
from cutscope.engine.batch.sources import Inputs, Origin, labelled, origins
from cutscope.engine.formats.parameter_tables import table_records
from cutscope.engine.formats.wording import quoted
from cutscope.engine.parameters import Parameter, Value, build, parameters_of
from cutscope.engine.solving import registry
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.request import RunSettings

MEASURES = ("time", "value", "bound")
_SETTINGS = {known.name: known for known in parameters_of(RunSettings)}
_MEMORY = re.compile(r"(\d{1,12}(?:\.\d+)?)\s*(?:([mgt])i?b?)?")
_BYTES = {"m": 2**20, "g": 2**30, "t": 2**40}
_LEAST_MEMORY = 32 * _BYTES["m"]


class Choice(NamedTuple):
    """A parameter's value, and how people know it: a table goes by the name of its file."""

    value: Value
    shown: Scalar


Choices = Mapping[str, Choice]
_Lists = dict[str, list[Choice]]


@dataclass(frozen=True, eq=False)
class Case:
    """An instance with values for the problem's parameters."""

    label: str
    origin: Origin
    choices: Choices


@dataclass(frozen=True, eq=False)
class Solver:
    """A method with values for its parameters."""

    label: str
    method: Method
    choices: Choices


@dataclass(frozen=True)
class Experiment:
    """Every solver runs on every case with every seed.

    Attributes
    ----------
    memory_limit
        Bytes for each run, or None to leave it to the computer that makes the run.
    measure
        What the performance profile compares; one of `MEASURES`.
    """

    problem_id: str
    cases: Sequence[Case]
    solvers: Sequence[Solver]
    seeds: Sequence[int]
    time_limit: float
    memory_limit: int | None
    threads: int
    measure: str


def read_experiment(path: Path, inputs: Inputs, output: OutputFolder) -> Experiment:
    """Read a batch file, without opening its instances."""
    top = read_toml(path)
    top.allow(TOP_KEYS)
    problem_id = top.choice("problem", [problem.id for problem in registry.problems()])
    time_limit = float(_setting(top, "time_limit", RunSettings().time_limit))
    threads, memory_limit = int(_setting(top, "threads", 1)), _memory_limit(top)
    written_seeds = top.seeds()
    with top.blaming("seeds"):
        seeds = list(dict.fromkeys(int(_SETTINGS["seed"].parse(seed)) for seed in written_seeds))
    solvers = _solvers(top, problem_id, inputs)
    measure = top.choice("profile", MEASURES) if "profile" in top else _fitting_measure(solvers)
    cases = _cases(top, problem_id, inputs, output, len(solvers) * len(seeds))
    return Experiment(problem_id, cases, solvers, seeds, time_limit, memory_limit, threads, measure)


def _setting(top: Section, key: str, default: float) -> Value:
    written = top.single(key) if key in top else default
    with top.blaming(key):
        return _SETTINGS[key].parse(written)


def _memory_limit(top: Section) -> int | None:
    if "memory_limit" not in top:
        return None
    written = top.single("memory_limit")
    match = _MEMORY.fullmatch(str(written).strip().lower())
    size = int(float(match[1]) * _BYTES[match[2] or "m"]) if match else 0
    if size < _LEAST_MEMORY:
        cause = f'Give at least 32 megabytes, as 4000 or "4 GB", and not {quoted(written)}.'
        raise top.error("memory_limit", cause)
    return size


def _fitting_measure(solvers: Sequence[Solver]) -> str:
    kinds = {solver.method.kind for solver in solvers}
    return "value" if "heuristic" in kinds else "bound" if "bound" in kinds else "time"


def _solvers(top: Section, problem_id: str, inputs: Inputs) -> list[Solver]:
    known = {method.id: method for method in registry.methods(problem_id)}
    entries = [Section(top.path, {"method": registry.DEFAULT_METHOD})]
    if "methods" in top:
        entries = top.entries("methods", "method")
    methods = []
    for entry in entries:
        entry.allow(("method", "label", "set"))
        methods.append(known[entry.choice("method", known)])
    owners = [registry.find_problem(problem_id).parameters, *(one.parameters for one in methods)]
    shared = top.table("set")
    shared.allow(dict.fromkeys(one.name for owner in owners for one in parameters_of(owner)))
    solvers: dict[str, Solver] = {}
    for entry, method in zip(entries, methods, strict=True):
        name = str(entry.single("label")) if "label" in entry else method.id
        defaults = _lists(shared, method.parameters, inputs)
        for suffix, choices in _variants(entry, method.parameters, defaults, inputs):
            if (label := name + suffix) in solvers:
                raise _twice(entry, "method", label)
            solvers[label] = Solver(label, method, choices)
        top.limit("methods", len(solvers))
    return list(solvers.values())


def _cases(
    top: Section, problem_id: str, inputs: Inputs, output: OutputFolder, runs_each: int
) -> list[Case]:
    owner = registry.find_problem(problem_id).parameters
    defaults = _lists(top.table("set"), owner, inputs)
    cases: dict[str, Case] = {}
    for entry in top.entries("instances", "file"):
        found = origins(entry, problem_id, inputs, output)
        variants = _variants(entry, owner, defaults, inputs)
        top.limit("instances", (len(cases) + len(found) * len(variants)) * runs_each)
        for origin in found:
            for suffix, choices in variants:
                # A label that we made spells the case out, so patterns may overlap.
                if (label := origin.label + suffix) in cases and "label" in entry:
                    raise _twice(entry, "label", label)
                cases.setdefault(label, Case(label, origin, choices))
    return list(cases.values())


def _twice(entry: Section, key: str, label: str) -> Exception:
    return entry.error(key, f"{quoted(label)} is listed twice. Remove one, or label it otherwise.")


def _variants(
    entry: Section, owner: type, defaults: _Lists, inputs: Inputs
) -> list[tuple[str, Choices]]:
    """Combine an entry's ``set`` with the file's. Give each variant the end of its label."""
    own = entry.table("set")
    own.allow([known.name for known in parameters_of(owner)])
    lists = defaults | _lists(own, owner, inputs)
    named = [
        name
        for name, choices in lists.items()
        if len(choices) > 1 or (name in own and "label" not in entry)
    ]
    variants: list[tuple[str, Choices]] = []
    for choices in entry.combinations("set", lists):
        with entry.blaming("set"):
            build(owner, {name: choice.value for name, choice in choices.items()})
        variants.append((labelled("", {name: choices[name].shown for name in named}), choices))
    return variants


def _lists(section: Section, owner: type, inputs: Inputs) -> _Lists:
    """Return the values that a table lists for the parameters of ``owner``."""
    lists = {}
    for known in parameters_of(owner):
        if known.name in section:
            written = section.values(known.name)
            with section.blaming(known.name):
                choices = [_choice(known, one, inputs) for one in written]
            lists[known.name] = list(dict.fromkeys(choices))
    return lists


def _choice(known: Parameter, written: Scalar, inputs: Inputs) -> Choice:
    if known.table is None:
        value = known.parse(written)
        return Choice(value, value)
    rows = inputs.table(str(written), known.table)
    table_records(rows, known.table, known.name)  # refuses bad rows now
    return Choice(rows, written)
