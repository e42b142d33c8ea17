"""Saving a script's result."""

from collections.abc import Collection
from pathlib import Path

from cutscope.engine import project, saving
from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.graph import districts
from cutscope.engine.planning.plan import Plan
from cutscope.engine.solving.result import Result


def save(path: Path, dataset: Dataset, result: Result, inputs: Collection[Path]) -> None:
    """Write the result, its plan, its model or a project, as the name says."""
    known = [*saving.RESULT_SUFFIXES, project.SUFFIX, *saving.MODEL_FORMATS]
    of_plans = saving.PLAN_FORMATS if result.request.problem.makes_districts else {}
    suffix = saving.suffix_among(path, (*known, *of_plans))
    if suffix is None:
        endings = ", ".join(dict.fromkeys((*known, *of_plans)))
        raise InputError(f"To save this result, end the name in one of {endings}.", path)
    if any(file.resolve() in inputs for file in saving.plan_paths(path)):
        raise InputError("The output would overwrite an input. Choose another name.", path)
    if suffix == project.SUFFIX:
        saving.save_as_project(path, dataset, result)
    elif suffix in saving.MODEL_FORMATS:
        saving.save_model(path, result.request, result.cuts)
    elif suffix not in of_plans:
        saving.save_result(path, result)
    elif plan := Plan.of_result(dataset, result):
        saving.save_plan(path, plan, Plan.in_column(dataset, districts.REFERENCE))
    else:
        raise InputError(f"There is no solution to save. {result.reason}", path)
