"""A LaTeX table with a line for each case and solver, over all seeds."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

from cutscope.engine.batch.orders import Outcome
from cutscope.engine.batch.rows import Row
from cutscope.engine.formats.tex import escaped

_LINES_PER_PAGE = 40
_HEAD = (r"\toprule", r"Instance & Solver & Value & Bound & Time (s) & Outcome \\", r"\midrule")


class _Mean(NamedTuple):
    """So many ``runs`` gave a number. Only if it ``competes`` can the mean be the best."""

    text: str
    runs: int
    competes: bool


def latex_table(rows: Sequence[Row], seed_count: int) -> str:
    """Write the finished rows, which come case by case and then solver by solver."""
    rows = [row for row in rows if row.outcome]
    folder = _common_folder([row.case.label for row in rows])
    blocks = [
        _block(case.label.removeprefix(folder), list(own), seed_count)
        for case, own in itertools.groupby(rows, lambda row: row.case)
    ]
    is_long = sum(map(len, blocks)) > _LINES_PER_PAGE
    kind = "longtable" if is_long else "tabular"
    lines = [
        rf"% Needs \usepackage{{booktabs{',longtable' * is_long}}}.",
        "% Means over the seeds, the best in bold. A raised number counts the runs in a mean that",
        "% lacks some. A time is bold only if every run proved its answer.",
        rf"\begin{{{kind}}}{{llrrrl}}",
        *_HEAD,
        *[r"\endhead"] * is_long,
    ]
    for number, block in enumerate(blocks):
        lines += [r"\addlinespace"] * (number > 0 and len(block) > 1) + block
    return "\n".join([*lines, r"\bottomrule", rf"\end{{{kind}}}", ""])


def _common_folder(labels: list[str]) -> str:
    folders = [re.findall(r"[^/]*/", label.partition("=")[0]) for label in labels]
    shared = itertools.takewhile(lambda names: len(set(names)) == 1, zip(*folders, strict=False))
    return "".join(names[0] for names in shared)


def _block(label: str, rows: Sequence[Row], seed_count: int) -> list[str]:
    runs = {
        solver.label: [row.outcome for row in own if row.outcome]
        for solver, own in itertools.groupby(rows, lambda row: row.solver)
    }
    is_maximum = any(outcome.sense == "max" for own in runs.values() for outcome in own)
    values = [_mean([one.value for one in own], seed_count, _number) for own in runs.values()]
    bounds = [_mean([one.bound for one in own], seed_count, _number) for own in runs.values()]
    times = [_time(own, seed_count) for own in runs.values()]
    columns = (
        [escaped(label), *[""] * (len(runs) - 1)],
        list(map(escaped, runs)),
        _cells(values, max if is_maximum else min, seed_count),
        _cells(bounds, min if is_maximum else max, seed_count),
        _cells(times, min, seed_count),
        [_tally(own, seed_count) for own in runs.values()],
    )
    return [" & ".join(cells) + r" \\" for cells in zip(*columns, strict=True)]


def _number(value: float) -> str:
    return f"{value:.0f}" if value.is_integer() or abs(value) >= 1e7 else f"{value:.8g}"


def _mean(numbers: Sequence[float | None], seed_count: int, write: Callable[[float], str]) -> _Mean:
    known = [number for number in numbers if number is not None]
    return _Mean(write(fmean(known)) if known else "", len(known), len(known) == seed_count)


def _time(outcomes: Sequence[Outcome], seed_count: int) -> _Mean:
    mean = _mean([one.seconds for one in outcomes], seed_count, "{:.3f}".format)
    return mean._replace(competes=mean.competes and all(one.is_proven for one in outcomes))


def _cells(means: Sequence[_Mean], best_of: Callable[..., float], seed_count: int) -> list[str]:
    """Compare as printed, so that numbers which look alike are treated alike."""
    best = best_of((float(mean.text) for mean in means if mean.competes), default=None)
    cells = []
    for text, count, competes in means:
        cell = text.replace("-", "$-$") if text else "--"
        if competes and len(means) > 1 and float(text) == best:
            cell = rf"\textbf{{{cell}}}"
        cells.append(cell + rf"\textsuperscript{{{count}}}" * (0 < count < seed_count))
    return cells


def _tally(outcomes: Sequence[Outcome], seed_count: int) -> str:
    counts = Counter(outcome.status for outcome in outcomes).most_common()
    return ", ".join(f"{count} " * (seed_count > 1) + status for status, count in counts)
