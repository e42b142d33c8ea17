"""Performance profiles (Dolan and Moré, Mathematical Programming 91, 2002).

A trial is a case with a seed. A solver's ratio on it is its cost over the least cost of any
solver, or infinite if it failed. Its profile at τ is the share of trials with a ratio up to τ.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cutscope.engine.batch.experiment import Case, Experiment
from cutscope.engine.batch.orders import Outcome
from cutscope.engine.batch.rows import Row

#: Shorter times differ by noise alone.
LEAST_SECONDS = 0.001
_RATIO_DIGITS = 7


@dataclass(frozen=True)
class Profile:
    """``steps`` gives each solver's pairs of ratio and share, from the ratio 1 on."""

    measure: str
    trial_count: int
    steps: Mapping[str, Sequence[tuple[float, float]]]


def make_profile(experiment: Experiment, rows: Sequence[Row]) -> Profile:
    """Compare the solvers on the readable trials that all of them have finished."""
    trials: dict[tuple[Case, int], list[Outcome]] = defaultdict(list)
    for row in rows:
        if row.order and row.outcome:
            trials[row.case, row.seed].append(row.outcome)
    whole = [own for own in trials.values() if len(own) == len(experiment.solvers)]
    table = [ratios(own, experiment.measure) for own in whole]
    steps = {
        solver.label: _steps([line[place] for line in table])
        for place, solver in enumerate(experiment.solvers)
    }
    return Profile(experiment.measure, len(whole), steps)


def ratios(outcomes: Sequence[Outcome], measure: str) -> list[float]:
    """Return each solver's ratio on one trial.

    Values and bounds may be negative or maximised, so theirs is 1 + |x - best| / |best|. That is
    the plain ratio for positive costs. Where the best is 0, the divisor is 1.
    """
    if measure == "time":
        times = [max(o.seconds or 0, LEAST_SECONDS) if o.is_proven else math.inf for o in outcomes]
        least = min(times)
        return [time / least if time < math.inf else time for time in times]
    numbers = [one.value if measure == "value" else one.bound for one in outcomes]
    numbers = [None if o.has_failed else x for o, x in zip(outcomes, numbers, strict=True)]
    is_more_better = any(one.sense == "max" for one in outcomes) == (measure == "value")
    known = [number for number in numbers if number is not None]
    best = (max if is_more_better else min)(known, default=0)
    return [math.inf if x is None else 1 + abs(x - best) / (abs(best) or 1) for x in numbers]


def _steps(own: Sequence[float]) -> list[tuple[float, float]]:
    counts = Counter(round(ratio, _RATIO_DIGITS) for ratio in own if ratio < math.inf)
    steps, total = [], 0
    for ratio in sorted({1.0, *counts}):
        total += counts[ratio]
        steps.append((ratio, total / max(1, len(own))))
    return steps
