"""The cutting-plane loop as a method of its own: the value of a relaxation, without branching."""

import math
from collections.abc import Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.client import Client, Separator
from cutscope.engine.search.options import CuttingOptions, SearchOptions
from cutscope.engine.search.relaxation import Answer
from cutscope.engine.search.scoreboard import RunScoreboard
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.narration import Narrator
from cutscope.engine.solving.run import Run


class Outcome(NamedTuple):
    """Where a relaxation was left.

    Attributes
    ----------
    value
        A valid bound in the user's units, not rounded; None if there is none or no point at all.
    point
        The last optimum, if there is one.
    is_final
        Whether it was solved to the end, and not stopped.
    """

    value: float | None
    point: Floats | None
    is_final: bool
    is_empty: bool = False


class Loop(Client):
    """A model and its separators, for a search that never branches. No column need be whole."""

    def __init__(
        self,
        model: Model,
        narrator: Narrator,
        separators: Sequence[Separator],
        inner_point: Floats,
        run: Run,
    ) -> None:
        self.model, self.narrator, self.separators = model, narrator, separators
        self.inner_point, self.importance = inner_point, np.zeros(len(model.costs))
        self.scoreboard = RunScoreboard(run, model)

    def accept(self, point: Floats) -> None:
        """Do nothing: a bound has no solutions."""

    def round_off(self, point: Floats) -> None:
        """Do nothing: a bound has no solutions."""


def search_of(client: Client, options: CuttingOptions, run: Run) -> Search:
    """Begin a search with the options that concern cutting."""
    chosen = {field.name: getattr(options, field.name) for field in fields(CuttingOptions)}
    whole = options if isinstance(options, SearchOptions) else SearchOptions(**chosen)
    return Search(client, whole, run.should_stop, run if run.is_watched else None)


def tighten(search: Search, model: Model, run: Run, name: str) -> Outcome:
    """Cut until nothing is violated, and report every bound on the way as that of ``name``.

    Call it again after enabling further separators, and it goes on from there.
    """
    last, best = Answer(-math.inf, None, np.empty(0)), -math.inf
    for last in search.root_steps():
        if best < last.bound < math.inf:
            best = last.bound
            run.bound(model.value(best), f"{name} allows nothing better")
        if run.should_stop():
            break
    run.account(search.tally.effort(run.seconds))
    run.keep_cuts(search.cuts())
    if last.bound == math.inf:
        return Outcome(None, None, is_final=True, is_empty=True)
    value = model.value(best) if best > -math.inf else None
    return Outcome(value, last.point, last.point is not None and not run.should_stop())


def run_cutting_planes(client: Client, options: CuttingOptions, run: Run, name: str) -> Outcome:
    """Solve a relaxation such as "the odd-cycle relaxation". The caller shows the outcome."""
    run.phase(f"Solving {name} by cutting planes")
    return tighten(search_of(client, options, run), client.model, run, name)
