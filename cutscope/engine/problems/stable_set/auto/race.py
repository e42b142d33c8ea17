"""Solving the pieces of a reduced graph, by searches that take turns.

Every search is a generator that yields the work of each batch. Turns go by work and not by the
clock, so a run repeats exactly.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.problems.clique import orders
from cutscope.engine.problems.clique.roots import BATCH, BY_COLOURING, RootSearch
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.stable_set.auto.annealing import Annealer
from cutscope.engine.problems.stable_set.auto.cutting import cut_steps
from cutscope.engine.problems.stable_set.auto.elimination import elimination_steps, window_steps
from cutscope.engine.problems.stable_set.auto.piece import BY_COVER, Piece
from cutscope.engine.problems.stable_set.auto.reductions import Reduction

_BY_REDUCTIONS = "reductions that keep the optimum leave nothing to choose"
_BY_HALVES = "no point of the linear relaxation of the reduced graph is better"
#: Up to this size the colouring search is over at once.
_TINY = 60
#: The colouring search needs the complement, and is hopeless on large sparse pieces.
_MOST_COMPLEMENT_ARCS, _MOST_PROMISING_NODES = 5_000_000, 1200
_MOST_CUT_ARCS, _MOST_CUT_DENSITY = 400_000, 0.3
_MOST_NARROW_DEGREE, _MOST_NARROW_ARCS, _LEAST_WINDOW_NODES = 10, 150_000, 1000
#: A relaxation or a partition into cliques that comes this near is worth branching on.
_PROMISING_GAP, _PROMISING_CLASSES = 0.1, 3
#: Where the cover is this far off, linear programs are slow and hardly better.
_HOPELESS_RATIO = 2.5
_RECOLOURINGS = 30
#: The edges that a struction may add.
_FEW_EDGES, _MANY_EDGES = 4, 30
#: Structions that add nodes and edges often let a mesh collapse afterwards.
_GROWTHS = (
    (-1, _MANY_EDGES),
    *[(0, 200), (2, 100), (2, 100), (6, 300)] * 2,
    (6, 300),
    (12, 1000),
    (6, 300),
)
_MOST_GROWING_DEGREE, _MOST_GROWING_ARCS, _MOST_GROWING_WEIGHT = 40, 1_000_000, 2.0**58


@dataclass
class _Runner:
    """A search, the share of the work that it is due, and its work divided by that share."""

    steps: Iterator[int]
    share: Callable[[], float]
    clock: float = 0.0


def _take_turn(runners: list[_Runner]) -> int:
    runner = min(runners, key=lambda runner: runner.clock)
    if (work := next(runner.steps, None)) is None:
        runners.remove(runner)
        return 0
    runner.clock += work / runner.share()
    return work


class Race:
    """Improves a piece's set and bound until they meet.

    Attributes
    ----------
    reduction, parts
        Once the piece has been reduced: how, and the nodes and the piece of each component left.
    """

    def __init__(self, piece: Piece, seed: int, should_stop: Callable[[], bool]) -> None:
        self.piece, self._seed, self._should_stop = piece, seed, should_stop
        self.reduction: Reduction | None = None
        self.parts: list[tuple[Integers, Piece]] = []
        self._own_nodes = self._class_count = 0

    def whole_steps(self) -> Iterator[int]:
        """Solve a graph that has not been reduced yet."""
        annealer = Annealer(self.piece, self._seed)
        yield annealer.descend()
        runners = [
            _Runner(self._reduce(), lambda: 1),
            _Runner(annealer.steps(), lambda: 0.1, BATCH),
        ]
        yield from self._steps(runners)

    def _part_steps(self) -> Iterator[int]:
        """Solve a connected graph that has been reduced."""
        piece, graph = self.piece, self.piece.graph
        if graph.size <= _TINY:
            yield from self._colour()
            return
        arcs, is_small = len(graph.neighbours), graph.size <= _MOST_PROMISING_NODES
        # Annealing comes first, and steps back where a proof is within reach.
        annealing = _Runner(Annealer(piece, self._seed).steps(), lambda: 1)
        annealing.share = lambda: 0.15 if is_small and annealing.clock > BATCH else 0.4
        runners = [annealing]
        if arcs <= min(_MOST_GROWING_DEGREE * graph.size, _MOST_GROWING_ARCS):
            runners.append(_Runner(self._grow(), lambda: 1, BATCH))
        if arcs <= min(_MOST_NARROW_DEGREE * graph.size, _MOST_NARROW_ARCS):
            runners.append(_Runner(self._eliminate(), lambda: 1, 3 * BATCH))
            if graph.size > _LEAST_WINDOW_NODES:
                runners.append(_Runner(window_steps(piece, self._seed), lambda: 0.3, 20 * BATCH))
        if graph.size**2 - arcs <= max(_MOST_COMPLEMENT_ARCS, 2 * arcs):
            share = 1 if is_small or graph.density > _MOST_CUT_DENSITY else 0.05
            runners.append(_Runner(self._colour(), lambda: share, BATCH / share**2))
            if share == 1:
                runners.append(_Runner(self._partition(), self._partition_share, 2 * BATCH))
        if arcs <= _MOST_CUT_ARCS and graph.density <= _MOST_CUT_DENSITY:
            first_lp = 4 * BATCH + 20 * arcs * min(graph.size, arcs // graph.size * 10)
            runners.append(_Runner(self._cut(), self._cut_share, first_lp))
        yield from self._steps(runners)

    def _cut_share(self) -> float:
        piece = self.piece
        is_near = piece.bound <= (1 + _PROMISING_GAP) * piece.value
        return 1 if is_near or piece.graph.size > _MOST_PROMISING_NODES else 0.15

    def _partition_share(self) -> float:
        excess = self._class_count - np.count_nonzero(self.piece.is_chosen)
        return 1 if excess <= _PROMISING_CLASSES else 0.05

    def _steps(self, runners: list[_Runner]) -> Iterator[int]:
        while self.reduction is None and not self.piece.is_settled():
            yield _take_turn(runners)
        runners.clear()
        self.piece.position = None
        if self.reduction and not self.piece.is_settled():
            yield from self._solve_parts(self.reduction)

    def _reduce(self) -> Iterator[int]:
        reduction = Reduction(self.piece.graph)
        # A denser graph can be harder to search than a larger one, unless it is too large anyway.
        is_large = reduction.graph.size > _MOST_PROMISING_NODES * 10
        yield from reduction.exhaust(_MANY_EDGES if is_large else _FEW_EDGES)
        self.reduction = reduction

    def _grow(self) -> Iterator[int]:
        """Let the graph grow and shrink in turn, and go on with that if little is left."""
        size, reduction = self.piece.graph.size, Reduction(self.piece.graph)
        most_arcs, least = 8 * len(self.piece.graph.neighbours), reduction.copy()
        for growth in _GROWTHS:
            yield from reduction.apply_rules(*growth)
            graph = reduction.graph
            if graph.weights.sum(dtype=float) > _MOST_GROWING_WEIGHT:
                break
            yield from reduction.exhaust(_MANY_EDGES)
            if reduction.graph.size < least.graph.size:
                least = reduction.copy()
            if least.graph.size <= _TINY or len(reduction.graph.neighbours) > most_arcs:
                break
        if 2 * least.graph.size <= size:
            self.reduction = least

    def _eliminate(self) -> Iterator[int]:
        return elimination_steps(self.piece)

    def _cut(self) -> Iterator[int]:
        if self.piece.bound <= _HOPELESS_RATIO * self.piece.value:
            yield from cut_steps(self.piece, self._seed, self._should_stop)

    @cached_property
    def _complement(self) -> WeightedGraph:
        return self.piece.graph.complement()

    def _partition(self) -> Iterator[int]:
        """Divide the nodes into few cliques, and search clique by clique.

        That is the better order where a best set meets nearly every one of them.
        """
        graph, random = self._complement, np.random.default_rng(self._seed)
        colours = orders.colouring(graph, np.arange(graph.size))
        for _ in range(_RECOLOURINGS):
            heaviest = np.zeros(graph.size, np.int64)
            np.maximum.at(heaviest, colours, graph.weights)
            self.piece.limit(int(heaviest.sum()), BY_COVER)
            yield 20_000 + len(graph.neighbours)
            colours = orders.recolouring(graph, colours, random)
        self._class_count = colours.max() + 1
        yield from self._colour(orders.by_class(colours, np.zeros(graph.size)))

    def _colour(self, order: Integers | None = None) -> Iterator[int]:
        """Search for a clique of the complement."""
        piece = self.piece
        search, nodes = RootSearch(self._complement, order=order), 0
        piece.position = piece.position or search.position
        while not piece.is_settled():
            search.demand(piece.value + piece.margin)
            work = search.advance()
            piece.offer(search.clique)
            piece.limit(search.bound, BY_COLOURING)
            piece.nodes, nodes = piece.nodes + search.nodes - nodes, search.nodes
            if piece.is_settled():
                piece.position = None
            yield 100_000 + work

    def _solve_parts(self, reduction: Reduction) -> Iterator[int]:
        graph, self._own_nodes = reduction.graph, self.piece.nodes
        self.parts = [
            (nodes, Piece(part, self.piece.margin * part.size // graph.size))
            for nodes, part in graph.components()
        ]
        for _, part in self.parts:
            part.limit(int(part.graph.weights.sum()) // 2, _BY_HALVES)
        if len(self.parts) > 1:  # none is left without a set, however soon the run ends
            whole = Piece(graph)
            Annealer(whole, self._seed).polish(whole.is_chosen)
            for nodes, part in self.parts:
                part.offer(whole.is_chosen[nodes])
        races = (Race(part, self._seed, self._should_stop) for _, part in self.parts)
        waiting, work = deque(race._part_steps() for race in races), 0
        while waiting and not self.piece.is_settled():
            if (done := next(waiting[0], None)) is None:
                waiting.popleft()
                continue
            waiting.rotate(-1)
            work += done
            if work > 20 * self.piece.graph.size + 500 * len(self.parts):
                self.collect()
                work = 0
            yield done
        self.collect()

    def collect(self) -> None:
        """Put the parts' sets and bounds together, if there are parts by now."""
        piece, reduction, parts = self.piece, self.reduction, [part for _, part in self.parts]
        if reduction is None or (reduction.graph.size and not parts):
            return
        if reduction.gain + sum(part.value for part in parts) > piece.value:
            is_chosen = np.zeros(reduction.graph.size, bool)
            for nodes, part in self.parts:
                is_chosen[nodes] = part.is_chosen
            piece.offer(reduction.lift(is_chosen))
        reason = parts[-1].reason if parts else _BY_REDUCTIONS
        piece.limit(reduction.gain + sum(part.bound for part in parts), reason)
        piece.nodes = self._own_nodes + sum(part.nodes for part in parts)
