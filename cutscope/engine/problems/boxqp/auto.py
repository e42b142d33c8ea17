"""The default method: anneal for a good point, then prove it, and go on annealing meanwhile."""

import itertools
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.sparse import coo_array

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.boxqp.bounds import (
    LiftedLoop,
    compile_bounds,
    first_order,
    suits_simplex,
)
from cutscope.engine.problems.boxqp.climber import Climber, compile_climber
from cutscope.engine.problems.boxqp.problem import BoxInstance, program_of
from cutscope.engine.problems.boxqp.sdp.search import MOST_VARIABLES, SdpSearch, compile_sdp_search
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.elliptope import LARGEST_ORDER, compile_elliptope, iterates
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.search.recorder import Recorder
from cutscope.engine.solving.run import Run

_FIRST_ANNEALINGS, _FIRST_SWEEPS, _MOST_SWEEPS = 30, 60, 20_000
#: The arcs and nodes that the first annealings may visit in all.
_FIRST_WORK = 100_000_000
#: A proof is interrupted for an annealing after so many steps.
_STEPS_BETWEEN = 25
#: From so many variables on, the cycles of a sparse graph bound faster than a dense matrix does.
_MANY_VARIABLES = 150
#: Cycles add nothing to a semidefinite bound on a denser graph, and take too long on a larger one.
_MOST_LIFTED_PER_NODE, _MOST_LIFTED = 10, 1_000_000
_OF_BITS = SearchOptions(cuts_per_round=500)

Steps = Generator[None, None, None]


def run_auto(instance: BoxInstance, _options: object, run: Run) -> None:
    """Solve the program, or improve a point and a bound until the run ends."""
    program = program_of(instance)
    climber = Climber(program, run)
    run.phase("Annealing")
    climber.climb(program.rough_point)
    climber.prove(program.termwise_bound(), "no term can contribute more than it does at best")
    climber.prove(program.dominant_bound(climber.point), "the function lies below a tangent plane")
    sweep_work = 2 * len(program.edges) + 10 * program.count
    for _ in range(min(_FIRST_WORK // (_FIRST_SWEEPS * sweep_work) + 1, _FIRST_ANNEALINGS)):
        if climber.is_settled or run.should_stop():
            return
        climber.anneal(_FIRST_SWEEPS)
    with closing(_proofs(climber)) as steps:
        for done, _ in enumerate(steps, 1):
            if run.should_stop():
                return
            if done % _STEPS_BETWEEN == 0:
                climber.anneal(min(_FIRST_SWEEPS + 8 * int(done**0.5), _MOST_SWEEPS))


@cache
def compile_auto() -> None:
    """Call every kernel once."""
    compile_climber()
    compile_sdp_search()
    compile_bounds()
    compile_elliptope()


def _proofs(climber: Climber) -> Steps:
    program, run = climber.program, climber.run
    is_sparse = program.count >= _MANY_VARIABLES and suits_simplex(program.graph)
    is_large = program.count > MOST_VARIABLES
    if is_sparse and not program.is_concave.any():
        yield from _branch_on_bits(climber)
        return
    if is_large and not is_sparse and program.count < LARGEST_ORDER:
        yield from _bound_by_elliptope(climber)
    if is_large and len(program.edges) <= _MOST_LIFTED_PER_NODE * program.count <= _MOST_LIFTED:
        yield from _cut_cycles(climber)
    if not is_large:
        run.phase("Branching on semidefinite bounds")
        search = SdpSearch(climber)
        try:
            yield from search.steps()
        finally:
            search.watcher.close()
        run.remark("rounding leaves the last bounds too weak for a proof")
    elif not climber.is_settled:
        run.phase("Annealing")
        run.remark(f"the search for a proof takes up to {MOST_VARIABLES:,} variables")
        for turn in itertools.count(1):
            climber.anneal(min(_FIRST_SWEEPS * turn, _MOST_SWEEPS))
            yield


def _bound_by_elliptope(climber: Climber) -> Steps:
    """Bound the part that is linear in each y = 2t − 1 like a cut, and each square by itself."""
    program, count = climber.program, climber.program.count
    climber.run.phase("Solving the basic semidefinite relaxation")
    centre, anchored = np.full(count, 0.5), (np.arange(count), np.full(count, count))
    rows, columns = np.hstack((program.edges.T, anchored))
    values = np.append(program.couplings / 8, program.slopes(centre) / 4)
    half = coo_array((values, (rows, columns)), shape=(count + 1, count + 1))
    rest = program.gain(centre) + np.maximum(program.diagonal, 0).sum() / 8 + 2 * program.rounding
    for iterate in iterates(half + half.T, seed=climber.run.settings.seed, tolerance=1e-3):
        climber.prove(rest + iterate.bound, "no point of the semidefinite relaxation is better")
        yield


def _cut_cycles(climber: Climber) -> Steps:
    program, run = climber.program, climber.run
    run.phase("Bounding by tangents and A-odd cycles")
    solver = first_order(program, run, convex=True, cycles=True)
    try:
        for gain in solver.steps("the convex relaxation with A-odd cycles"):
            climber.bound = min(climber.bound, gain + program.rounding)
            climber.climb(solver.point[: program.count])
            climber.anneal(4 * _FIRST_SWEEPS)
            if climber.is_settled:
                return
            yield
    finally:
        solver.finish()


class _Bits(LiftedLoop):
    """A program that has an optimum at a corner, as an integer program."""

    def __init__(self, climber: Climber) -> None:
        super().__init__(climber.program, climber.run, convex=False, cycles=True)
        self._climber, is_bit = climber, np.arange(len(self.importance)) < climber.program.count
        self.model, self.importance = replace(self.model, is_integer=is_bit), is_bit.astype(float)

    def accept(self, point: Floats) -> None:
        self._climber.climb(point[: self._climber.program.count].round())

    def round_off(self, point: Floats) -> None:
        self._climber.climb(point[: self._climber.program.count])


def _branch_on_bits(climber: Climber) -> Steps:
    run = climber.run
    run.phase("Branching and cutting")
    search = Search(_Bits(climber), _OF_BITS, run.should_stop, run if run.is_watched else None)
    try:
        yield from search.steps()
    finally:
        if isinstance(search.recorder, Recorder):
            search.recorder.flush()
        run.account(search.tally.effort(run.seconds))
