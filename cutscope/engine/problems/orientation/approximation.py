"""The approximation of Neto (2019, theorem 7.2.3), which reaches ⌈δ/2⌉ − 1.

Move nodes until each has at least half of its edges cut, and direct the cut edges from one side to
the other. Tours through the other edges then change no imbalance by more than 1.
"""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Array, Bools, Indices
from cutscope.engine.graph.graph import Graph, adjacency_of
from cutscope.engine.problems.orientation.kernels.signs import sweep, walk_trails
from cutscope.engine.problems.orientation.problem import (
    bound_by_degree,
    degrees_of,
    drawing_of,
    orientation_of,
    signs_drawing,
)
from cutscope.engine.problems.orientation.warmup import compile_signs
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Mark, Tone
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run

#: How many sweeps, and how many groups of trails, get a picture each.
_MOST_PICTURES = 12


def run_approximation(graph: Graph, run: Run) -> None:
    """Approximate, with a picture of every step."""
    bound_by_degree(graph, run)
    run.offer(approximate(graph, run, is_shown=run.is_watched))
    if not run.should_stop():
        promise = max((int(degrees_of(graph).min()) + 1) // 2 - 1, 0)
        run.remark(f"the approximation guarantees {promise:,}")
        caption = (
            f"All edges are directed. The least degree guaranteed an imbalance of {promise:,}."
        )
        run.emit(Illustration(run.seconds, caption))


def approximate(graph: Graph, run: Run, *, is_shown: bool = False) -> Solution:
    """Return the orientation. If the run is stopped first, it has no guarantee."""
    sides = _local_cut(graph, run, is_shown)
    first, second = sides[graph.edges.T]
    directions = first.astype(np.int8) - second
    within = np.flatnonzero(directions == 0)
    ends = graph.edges[within]
    tails, trails = np.full((2, len(within)), -1, np.int32)
    walk_trails(*adjacency_of(graph.node_count, ends), tails, trails)
    directions[within] = np.where(tails == ends[:, 0], 1, -1)
    if is_shown:
        _show_trails(graph, directions, within, trails, run)
    return orientation_of(graph, directions > 0)


def _local_cut(graph: Graph, run: Run, is_shown: bool) -> Bools:
    n, (starts, neighbours, _) = graph.node_count, map(np.array, graph.adjacency)
    sides, pictures = np.random.default_rng(run.settings.seed).random(n) < 0.5, 0
    if is_shown:
        _show_cut(graph, sides, "Start from any two sides", run)
    while not run.should_stop():
        before = sides.copy()
        if not (moves := sweep(starts, neighbours, np.ones(n), np.zeros(n), sides)):
            break
        if is_shown and (pictures := pictures + 1) <= _MOST_PICTURES:
            moved = Highlight("Moved", Tone.THIRD, np.flatnonzero(sides != before))
            action = f"Move {moves:,} node{'s' * (moves > 1)} with under half of the edges cut"
            _show_cut(graph, sides, action, run, moved)
    return sides


def _show_cut(graph: Graph, sides: Bools, action: str, run: Run, *marks: Mark) -> None:
    first, second = sides[graph.edges.T]
    caption = f"{action}: {(first != second).sum():,} of {graph.edge_count:,} edges are cut."
    drawing = replace(
        signs_drawing(2 * sides - 1), class_names=("Arcs will leave", "Arcs will enter")
    )
    run.emit(Illustration(run.seconds, caption, marks, drawing=drawing))


def _show_trails(graph: Graph, directions: Array, within: Array, trails: Indices, run: Run) -> None:
    shown = directions.copy()
    shown[within] = 0
    caption = "Every node has at least half of its edges cut. Direct those from + to −."
    run.emit(Illustration(run.seconds, caption, drawing=drawing_of(graph, shown)))
    count = int(trails.max(initial=-1)) + 1
    for group in np.array_split(np.arange(count), min(count, _MOST_PICTURES)) if count else ():
        edges = within[(group[0] <= trails) & (trails <= group[-1])]
        shown[edges] = directions[edges]
        which = f"trail {group[0] + 1:,}"
        if len(group) > 1:
            which = f"trails {group[0] + 1:,} to {group[-1] + 1:,}"
        caption = (
            f"Direct {which} of {count:,} in the Euler tours of the sides. "
            "Only the ends of an open trail change their imbalance, by 1."
        )
        trail = Highlight("Trail", Tone.THIRD, edges=edges)
        run.emit(Illustration(run.seconds, caption, (trail,), drawing=drawing_of(graph, shown)))


def prepare() -> None:
    """Compile the kernels."""
    compile_signs()
