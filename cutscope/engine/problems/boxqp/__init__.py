"""Box-constrained quadratic programs: a global search, and the bounds of Perscheid (2020, 5)."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from cutscope.engine.problems.boxqp.lifting import (
    extended_model,
    extended_size,
    mccormick_model,
    mccormick_size,
)
from cutscope.engine.problems.boxqp.options import CycleOptions, LoopOptions
from cutscope.engine.problems.boxqp.problem import BoxInstance, BoxQp, program_of
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method


def _later(module: str, function: str) -> Callable[..., None]:
    """Import a solver on first use: it is slow to load, and the window only lists methods."""
    return lambda *given: getattr(import_module(f"{__name__}.{module}"), function)(*given)


def _lifted_method(method_id: str, title: str, text: str, function: str, **rest: Any) -> Method:
    def supports(instance: BoxInstance) -> str | None:
        return mccormick_size(instance.graph).objection("Use auto.")

    def formulate(instance: BoxInstance, _options: object) -> Model:
        return mccormick_model(program_of(instance))

    prepare = _later("bounds", "compile_bounds")
    rest = {"supports": supports, "prepare": prepare, "formulate": formulate, **rest}
    return Method(method_id, title, text, "bound", _later("bounds", function), **rest)


def _extended_method(method_id: str, title: str, text: str, *, both: bool) -> Method:
    def size(instance: BoxInstance) -> Size:
        return extended_size(instance.graph, from_both_copies=both)

    return Method(
        method_id,
        title,
        text,
        "bound",
        partial(_later("bounds", "run_formulation"), both),
        LinearOptions,
        lambda instance: size(instance).linear_objection("Use odd-cycles, for the same bound."),
        _later("bounds", "compile_bounds"),
        lambda instance, _options: extended_model(program_of(instance), from_both_copies=both),
        lambda instance, _options: size(instance).forecast(),
    )


PROBLEM = BoxQp()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Anneals, then branches on the optimality conditions under semidefinite bounds.",
        "exact",
        _later("auto", "run_auto"),
        prepare=_later("auto", "compile_auto"),
    ),
    _lifted_method(
        "mccormick",
        "McCormick relaxation",
        "Replaces each product by a variable between its linear envelopes.",
        "run_mccormick",
    ),
    _lifted_method(
        "convex",
        "Convex relaxation",
        "Relaxes the products as McCormick does, but keeps every square that bends the right way.",
        "run_convex",
    ),
    _lifted_method(
        "odd-cycles",
        "A-odd cycle cuts",
        "Cuts the McCormick or the convex relaxation until no A-odd cycle inequality is violated.",
        "run_cycles",
        parameters=CycleOptions,
    ),
    _extended_method(
        "extended",
        "Extended formulation",
        "Implies all A-odd cycle inequalities by one LP, with walks from one copy of each node.",
        both=False,
    ),
    _extended_method(
        "extended-full",
        "Extended formulation, as published",
        "The same with walks from both copies of each node, which doubles the rows.",
        both=True,
    ),
    _lifted_method(
        "four-bounds",
        "The four bounds",
        "Compares a good point with both relaxations, each without and with A-odd cycles.",
        "run_comparison",
        parameters=LoopOptions,
        prepare=_later("bounds", "compile_comparison"),
    ),
)
