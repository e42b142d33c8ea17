"""The ways to prove a piece. Each yields its work, in steps that take a few nanoseconds."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.graph.chordal import complete
from cutscope.engine.problems.k_separator.auto.annealing import Annealer
from cutscope.engine.problems.k_separator.auto.columns import Master, components_of
from cutscope.engine.problems.k_separator.auto.piece import Piece
from cutscope.engine.problems.k_separator.exact import HittingClient
from cutscope.engine.problems.k_separator.kernels.sets import EXACT
from cutscope.engine.problems.k_separator.options import CutOptions
from cutscope.engine.problems.k_separator.separation import Finder
from cutscope.engine.problems.k_separator.stable_model import allow_one, keep_components
from cutscope.engine.problems.k_separator.treewidth import BY_STATES, Program
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.compact import solve_compact
from cutscope.engine.solving.narration import Narrator
from cutscope.engine.solving.run import Run

_MOST_WIDTH, _MOST_STATES, _WORK_OF_STATE = 9, 30_000, 500
_MOST_ORDERED_EDGES, _MOST_CYCLES = 200_000, 20_000
#: The rounds of pricing between two exact ones, and those of them that also add triples.
_OPTIMISMS, _CUTTING_PLACES = (3, 4, 3, 5, 3, 4), (0, 2)
_STIFFNESS, _SWEEPS, _DIVES = 0.01, 48, 2
#: HiGHS takes over with few components, or with more of them once the bound stalls.
_FEW_CANDIDATES, _MOST_CANDIDATES = 600, 6_000


def by_tables(piece: Piece) -> Iterator[int]:
    """Solve a piece of small treewidth by dynamic programming."""
    if len(piece.edges) > min(piece.graph.size + _MOST_CYCLES, _MOST_ORDERED_EDGES):
        return
    completion = complete(piece.graph.size, piece.edges)
    yield 1_000 * len(piece.edges)
    if completion and max(map(len, completion.later)) <= _MOST_WIDTH:
        program = Program(piece.graph, piece.k, completion, _MOST_STATES)
        yield from (_WORK_OF_STATE * states for states in program.steps())
        if program.is_deleted is not None:
            piece.offer(program.is_deleted)
            piece.prove(piece.value, BY_STATES)


def by_cuts(piece: Piece, narrator: Narrator, should_stop: Callable[[], bool]) -> Iterator[int]:
    """Branch and cut on IP1, which needs no list of components."""
    builder, graph = ModelBuilder(), piece.graph
    builder.charge(builder.binary("x", graph.size), graph.weights)
    is_small = graph.size <= 200
    options = CutOptions(is_small, is_small, cuts_per_round=max(graph.size // 4, 50), patience=2)
    separators = Finder(graph, piece.k, should_stop).separators(options)
    parts = builder.build(), narrator, piece, separators
    search, done = (
        Search(HittingClient(graph, piece.k, parts, piece.offer), options, should_stop),
        0,
    )
    for _ in search.steps():
        yield search.relaxation.work - done + 20_000 * min(graph.size * min(piece.k, 10), 2_000)
        done = search.relaxation.work


def by_columns(piece: Piece, run: Run) -> Iterator[int]:
    """Generate components and triples, round the amounts, and finish once few components remain."""
    master, annealer = Master(piece, run.settings.seed), Annealer(piece.graph, piece.k, 0)
    yield 1_000 * len(piece.edges)
    allowance, ceiling = 50_000.0 * piece.graph.size, EXACT - 1
    stalls, best = 0, 0.0
    for cycle in itertools.count():
        master.add(components_of(piece))
        for place, optimism in enumerate(_OPTIMISMS):
            yield from master.solve(_SWEEPS, _STIFFNESS)
            if cycle and place in _CUTTING_PLACES:
                yield from master.cut()
            if (yield from master.price(min(optimism, ceiling), allowance)) is None:
                ceiling = max(min(optimism, ceiling) - 1, 1)
        yield from master.solve(3 * _SWEEPS, _STIFFNESS / 3)
        for _ in range(_DIVES):
            annealer.is_deleted[:] = yield from master.dive()
            yield from annealer.polish(piece)
        if (yield from master.price(EXACT, 10 * allowance)) is None:
            allowance *= 1.5
            continue
        gap = piece.value - master.bound
        stalls, best = (stalls + 1) * (master.bound < best + gap / 30), master.bound
        most = _MOST_CANDIDATES if stalls > 2 else _FEW_CANDIDATES
        if cycle and (listing := master.candidates(most)):
            yield from listing.steps()
            if listing.is_complete:
                finish(piece, master, listing.sets, run)
                yield 0
                return


def finish(piece: Piece, master: Master, sets: Indices, run: Run) -> None:
    """Hand HiGHS all the components that a better separator can have, and those of the best."""
    builder, n, own = ModelBuilder(), piece.graph.size, components_of(piece)
    sets, x = np.concatenate((own, sets)), builder.binary("x", n)
    builder.charge(x, piece.graph.weights)
    allow_one(builder, keep_components(builder, x, sets, integer=True), master.rows_of(sets))

    def offer(point: Floats) -> None:
        piece.offer(point[:n] > 0.5)
        piece.report()

    start = np.concatenate((piece.is_deleted, np.arange(len(sets)) < len(own)), dtype=float)
    solve_compact(builder.build(), piece, run, offer, start)
