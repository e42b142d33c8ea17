"""The files that present a batch's rows."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from cutscope.engine.batch import chart, folder
from cutscope.engine.batch.experiment import Experiment
from cutscope.engine.batch.latex import latex_table
from cutscope.engine.batch.profiles import Profile, make_profile
from cutscope.engine.batch.rows import Row
from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.formats.cells import csv_text

_NAMES = ("instance", "solver", "seed")
_FACTS = ("status", "value", "bound", "seconds", "nodes", "cuts", "memory_mb", "reason")
_COLUMNS = (*_NAMES, *_FACTS, "solution", "problem", "method")


def write_reports(path: Path, experiment: Experiment, rows: Sequence[Row]) -> None:
    """Write the finished rows into a folder. A file that cannot be written stops no other."""
    profile = make_profile(experiment, rows)
    picture = chart.lay_out(profile)
    writers: dict[str, Callable[[Path], None]] = {
        folder.RESULTS: partial(_write_text, _results(experiment, rows)),
        folder.TABLE: partial(_write_text, latex_table(rows, len(experiment.seeds))),
        folder.PROFILE_DATA: partial(_write_text, _profile_data(profile)),
        folder.PROFILE_SVG: partial(chart.write_svg, picture),
        folder.PROFILE_PNG: partial(chart.write_png, picture),
    }
    errors = []
    for name, write in writers.items():
        try:
            with atomic_write(path / name) as temporary:
                write(temporary)
        except InputError as error:
            errors.append(error)
    if errors:
        cause = f"{errors[0].cause} The runs are kept, and the same command writes it again."
        raise InputError(cause, errors[0].path)


def _write_text(text: str, path: Path) -> None:
    path.write_text(text, encoding="utf-8", errors="replace", newline="")


def _results(experiment: Experiment, rows: Sequence[Row]) -> str:
    records = []
    for row in rows:
        if (outcome := row.outcome) is None:
            continue
        record = row.names | {fact: getattr(outcome, fact) for fact in _FACTS}
        record |= {"problem": experiment.problem_id, "method": row.solver.method.id}
        if row.order and outcome.value is not None:
            record["solution"] = folder.solution_name(row.order.key)
        for name, choice in {**row.case.choices, **row.solver.choices}.items():
            record[f"set.{name}" if name in _COLUMNS else name] = choice.shown
        records.append({name: None if cell == "" else cell for name, cell in record.items()})
    names = dict.fromkeys([*_COLUMNS, *(name for record in records for name in record)])
    return csv_text({name: [record.get(name) for record in records] for name in names})


def _profile_data(profile: Profile) -> str:
    steps = [(label, *step) for label, own in profile.steps.items() for step in own]
    labels, ratios, shares = zip(*steps, strict=True)
    measures = [profile.measure] * len(steps)
    return csv_text({"solver": labels, "measure": measures, "ratio": ratios, "share": shares})
