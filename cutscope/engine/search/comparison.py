"""An extended formulation beside the cutting planes that describe the same relaxation."""

import math
from collections.abc import Callable

import numpy as np

from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.client import Client
from cutscope.engine.search.cutting_planes import Outcome
from cutscope.engine.search.linear import solve_linear
from cutscope.engine.search.options import LinearOptions, SearchOptions
from cutscope.engine.search.size import Size
from cutscope.engine.solving.commentary import rounded_text, seconds_text
from cutscope.engine.solving.marks import Figure, Tone
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.plots import Columns, Plot
from cutscope.engine.solving.run import Run

_CUTS_PER_ROUND = 200


def run_extended(
    size: Size,
    build: Callable[[], Model],
    rival: Callable[[], Client],
    options: LinearOptions,
    run: Run,
    name: str,
    reach: float,
) -> tuple[Outcome, tuple[Plot, ...]]:
    """Announce, build and solve a formulation as `solve_linear` does, and record its figures.

    If the options ask for it, the ``rival``'s cutting planes are then timed too, and the plots
    compare the two. They report no bound, so the result is the formulation's own.
    """
    run.phase(size.linear_phase("Building"))
    began = run.seconds
    outcome = solve_linear(build(), options, run, name, reach)
    seconds = run.seconds - began
    run.record(Figure("columns", size.columns, "Columns", f"{size.columns:,}"))
    run.record(Figure("rows", size.rows, "Rows", f"{size.rows:,}"))
    if not (options.compare and outcome.is_final):
        return outcome, ()
    run.record(Figure("formulation_seconds", seconds, "Time", seconds_text(seconds)))
    run.phase("Solving the same relaxation by cutting planes, to compare")
    began, client = run.seconds, rival()
    search = Search(client, SearchOptions(cuts_per_round=_CUTS_PER_ROUND), run.should_stop)
    for answer in search.root_steps():
        if run.should_stop():
            return outcome, ()
        last = answer
    rival_seconds = run.seconds - began
    if last.bound == -math.inf or (last.point is None and last.bound < math.inf):
        # There is neither an optimum nor a proof that there is none.
        run.record(Figure("cutting_plane_value", "unknown", "Cutting planes", "HiGHS failed"))
        return outcome, ()
    rows = len(client.model.row_lower) + search.relaxation.cuts.size
    value = "infeasible" if last.bound == math.inf else client.model.value(last.bound)
    text = value if isinstance(value, str) else rounded_text(value)
    for key, number, label, words in (
        ("value", value, "value", text),
        ("rows", rows, "rows", f"{rows:,}"),
        ("seconds", rival_seconds, "time", seconds_text(rival_seconds)),
    ):
        run.record(Figure(f"cutting_plane_{key}", number, f"Cutting planes: {label}", words))
    return outcome, (
        _pair("Rows", (size.rows, rows), "{:,}".format),
        _pair("Seconds", (seconds, rival_seconds), seconds_text),
    )


def _pair(title: str, values: tuple[float, float], write: Callable[[float], str]) -> Plot:
    rivals = ("Extended", Tone.FIRST), ("Cutting planes", Tone.THIRD)
    bars = (
        Columns(np.array([place]), np.zeros(1), np.array([value]), tone, name, (write(value),))
        for place, (value, (name, tone)) in enumerate(zip(values, rivals, strict=True), 1)
    )
    return Plot(title, tuple(bars), y_name=title.lower())
