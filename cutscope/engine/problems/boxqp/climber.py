"""Finding good points: annealing, coordinate ascent, and Newton steps on a face of the box."""

import math

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.graph.graph import connected_components
from cutscope.engine.problems.boxqp.kernels.sweeps import sweep
from cutscope.engine.problems.boxqp.program import Program
from cutscope.engine.search.definiteness import pin_blas
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run

#: The arcs and nodes that a kernel may visit before it is asked whether to stop.
_BATCH_WORK = 5_000_000
_COLD_SWEEPS, _POLISHING_SWEEPS, _NEWTON_STEPS = 30, 200, 60
_LARGEST_FACE, _BOUNDS_PER_STEP = 600, 10
#: From so many variables on, two local maxima are likely to differ in separate places.
_MANY_VARIABLES, _SAME = 150, 1e-6
#: In typical slopes: the range in which an annealing starts, and where it ends.
_HOTTEST, _COOLEST, _END = 0.5, 0.1, 0.02
#: A point is polished if it comes within this share of the best gain.
_PROMISING = 1e-3
#: The rest is for the rounding between gains and the user's values.
_SHARE_OF_PRECISION = 0.75


class Climber:
    """Keeps the best point, and offers each new one to the run.

    Attributes
    ----------
    point, gain
        The best point so far.
    bound
        No point gains more.
    tolerance
        How far above the best gain a bound may be, and still prove it optimal.
    """

    def __init__(self, program: Program, run: Run) -> None:
        pin_blas()
        self.program, self.run = program, run
        self.random = np.random.default_rng(run.settings.seed)
        self.point, self.gain = np.zeros(program.count), -math.inf
        self.bound = math.inf
        self.tolerance = _SHARE_OF_PRECISION * run.precision / abs(program.unit)
        starts, neighbours, edge_ids = program.graph.adjacency
        self._arrays = starts.copy(), neighbours.copy(), program.couplings[edge_ids]
        self._batch = _BATCH_WORK // (len(neighbours) + 10 * program.count) + 1
        squares = 2 * program.couplings @ program.couplings + program.diagonal @ program.diagonal
        self._typical_slope = math.sqrt(squares / program.count)

    @property
    def cutoff(self) -> float:
        """The greatest bound that proves the best point optimal."""
        return self.gain + self.tolerance

    @property
    def is_settled(self) -> bool:
        """Whether the bound proves the best point optimal."""
        return self.bound <= self.cutoff

    def prove(self, gain: float, reason: str) -> None:
        """Report that no point gains more. ``reason`` can follow "because"."""
        if gain < self.bound:
            self.bound = gain
            self.run.bound(self.program.value(gain), reason)

    def anneal(self, sweeps: int) -> None:
        """Cool a random point down in so many sweeps, and climb from there."""
        point = self.random.random(self.program.count)
        heat = np.geomspace(self.random.uniform(_COOLEST, _HOTTEST), _END, sweeps)
        self._sweep(point, self._typical_slope * heat)
        self.climb(point)

    def climb(self, start: Floats) -> None:
        """Climb from any point to a local maximum, and keep that if it is the best."""
        point = np.clip(start, 0.0, 1.0)
        is_at_rest = self._sweep(point, np.zeros(_COLD_SWEEPS))
        if len(point) >= _MANY_VARIABLES and self.gain > -math.inf:
            point = self._crossed(point)
            is_at_rest = self._sweep(point, np.zeros(_COLD_SWEEPS))
        gain = self.program.gain(point)
        if not is_at_rest and gain > self.gain - _PROMISING * abs(self.gain):
            point = self.polished(point, np.arange(len(point)))
        self.submit(point)

    def submit(self, point: Floats) -> None:
        """Keep a point as it is, if it is the best."""
        if (gain := self.program.gain(point)) > self.gain + self.program.rounding / 64:
            self.point, self.gain = point.copy(), gain
            self.run.offer(Solution(self.program.variables(point)))

    def polished(self, point: Floats, movable: Integers) -> Floats:
        """Climb with only some variables. Newton steps end what coordinate ascent only nears."""
        point, program = point.copy(), self.program
        is_held = np.ones(len(point), bool)
        is_held[movable] = False
        # No coupling can outweigh an infinite slope.
        holds = np.where(is_held, np.where(point > 0.5, np.inf, -np.inf), 0.0)
        for _ in range(_NEWTON_STEPS):
            if self._sweep(point, np.zeros(_POLISHING_SWEEPS), holds) or self.run.should_stop():
                break
            face = np.flatnonzero((point > 0) & (point < 1))
            for _ in range(_BOUNDS_PER_STEP if len(face) <= _LARGEST_FACE else 0):
                if not len(face) or self.run.should_stop():
                    break
                point[face] = _newton_step(
                    _block(program, face), program.slopes(point)[face], point[face]
                )
                before, face = len(face), np.flatnonzero((point > 0) & (point < 1))
                if len(face) == before:
                    break
        return point

    def _crossed(self, point: Floats) -> Floats:
        """Change the best point in each connected piece where another differs and is better."""
        program, moves = self.program, point - self.point
        links = program.edges[(np.abs(moves) > _SAME)[program.edges].all(axis=1)]
        count, piece = connected_components(program.count, links)
        gains = np.bincount(piece, moves * program.slopes(self.point + moves / 2), count)
        return np.where(gains[piece] > 0, point, self.point)

    def _sweep(self, point: Floats, temperatures: Floats, holds: Floats | float = 0.0) -> bool:
        program, is_at_rest = self.program, False
        slopes = program.slopes(point) - program.diagonal * point + holds
        for first in range(0, len(temperatures), self._batch):
            if is_at_rest or (first and self.run.should_stop()):
                break
            heat, seed = temperatures[first : first + self._batch], int(self.random.integers(2**62))
            is_at_rest = sweep(*self._arrays, program.diagonal, point, slopes, heat, seed)
        return is_at_rest


def compile_climber() -> None:
    """Call the kernel once, and load what finds components."""
    connected_components(1, np.zeros((0, 2), np.int32))
    no_arcs = np.zeros(1, np.int32), np.zeros(0, np.int32)
    none = np.zeros(0)
    sweep(*no_arcs, none, none, none, none, none, 0)


def _block(program: Program, face: Integers) -> Floats:
    """Return the second derivatives among some variables, without the whole dense matrix."""
    places = np.full(program.count, -1)
    places[face] = np.arange(len(face))
    ends = places[program.edges]
    is_inside = (ends >= 0).all(axis=1)
    block, (one, other) = np.diag(program.diagonal[face]), ends[is_inside].T
    block[one, other] = block[other, one] = program.couplings[is_inside]
    return block


def _newton_step(matrix: Floats, slopes: Floats, point: Floats) -> Floats:
    """Go towards the face's stationary point, uphill along every axis, until a bound is met."""
    curvatures, axes = np.linalg.eigh(matrix)
    flattest = 1e-12 * np.abs(curvatures).max() + 1e-100
    step = axes @ (slopes @ axes / np.maximum(-curvatures, flattest))
    with np.errstate(divide="ignore", over="ignore"):
        room = np.where(step > 0, 1 - point, point) / np.abs(step)
    moved: Floats = np.clip(point + min(room.min(), 1) * step, 0, 1)
    if room.min() <= 1:
        moved[room.argmin()] = step[room.argmin()] > 0
    return moved
