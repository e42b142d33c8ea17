"""Linear programs: the laboratory for the cutting-plane schemes of Neto (2019, chapter 1)."""

from importlib import import_module
from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.problems.linear_program import options
from cutscope.engine.problems.linear_program.problem import (
    LinearProgram,
    ProgramInstance,
    program_of,
)
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method

#: The size up to which the lexicographic algorithm works in fractions.
_MOST_EXACT_VARIABLES, _MOST_EXACT_CONSTRAINTS = 20, 200


def _formulate(instance: ProgramInstance, _options: object) -> Model:
    if program_of(instance).quadrics:
        raise InputError("Quadratic constraints cannot be saved as a model. Save it as GraphML.")
    return program_of(instance).model


def _is_continuous(instance: ProgramInstance) -> str | None:
    if program_of(instance).model.is_integer.any():
        return "the program has integer variables. Set relax to ignore that, or use auto."
    return None


def _is_small_and_whole(instance: ProgramInstance) -> str | None:
    program = program_of(instance)
    if program.quadrics or not program.model.is_integer.any():
        return "it needs integer variables and linear constraints. Use auto."
    if program.shape[0] > _MOST_EXACT_CONSTRAINTS or program.shape[1] > _MOST_EXACT_VARIABLES:
        return (
            f"exact fractions are limited to {_MOST_EXACT_VARIABLES} variables and "
            f"{_MOST_EXACT_CONSTRAINTS} constraints. Use auto."
        )
    return None


def _method(method_id: str, title: str, text: str, place: str, **rest: Any) -> Method:
    """Import the solver at ``place`` on first use: the window only lists methods."""
    module, function = f"{__name__}.{place}".rsplit(".", 1)

    def prepare() -> None:
        import_module(module)
        import_module("cutscope.engine.search.warmup").compile_search()

    def run(*given: Any) -> None:
        getattr(import_module(module), function)(*given)

    return Method(method_id, title, text, "exact", run, prepare=prepare, **rest)


def _scheme(method_id: str, title: str, text: str, parameters: type) -> Method:
    rest = {"parameters": parameters, "supports": _is_continuous}
    return _method(method_id, title, text, "loop.run_scheme", **rest)


PROBLEM = LinearProgram()
METHODS = (
    _method(
        "auto",
        "Automatic",
        "Gives HiGHS the whole program or, if it has many rows, only those that matter.",
        "auto.run_auto",
        formulate=_formulate,
    ),
    _scheme(
        "classical",
        "Classical cutting planes",
        "Cuts off the relaxation's optimum by a constraint, or by Kelley's gradient cut.",
        options.OracleOptions,
    ),
    _scheme(
        "in-out",
        "In/Out",
        "Separates a point between a feasible one and the relaxation's optimum, and so closes in "
        "from both sides.",
        options.InOutOptions,
    ),
    _scheme(
        "supporting-planes",
        "Supporting planes (Veinott)",
        "Cuts where the segment from a fixed inner point to the optimum leaves the region.",
        options.SupportOptions,
    ),
    _scheme(
        "multiple-points",
        "Multiple points (l-RELAX)",
        "Looks for a cut that the last l optima all violate.",
        options.PointOptions,
    ),
    _method(
        "lexicographic",
        "Lexicographic cuts",
        "Solves a small integer program by finitely many cuts, in exact fractions.",
        "lexicographic.run_lexicographic",
        supports=_is_small_and_whole,
    ),
)
