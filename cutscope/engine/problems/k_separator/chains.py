"""Graphs of paths and cycles (Neto 2019, section 6.3.2).

On a path the rows of IP1 are intervals, so its relaxation is integral. A cycle loses one of any
k + 1 nodes in a row, and the rest is a path.
"""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.problems.k_separator.core import Core, is_told, neighbour_lists
from cutscope.engine.problems.k_separator.problem import SeparatorInstance
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.relaxation import Relaxation
from cutscope.engine.search.size import Size
from cutscope.engine.search.warmup import compile_search
from cutscope.engine.solving.marks import Highlight, Tone
from cutscope.engine.solving.run import Run

compile_kernels = compile_search


def _chains(core: Core) -> Iterator[tuple[Integers, bool]]:
    """Yield the nodes of each component in order, and whether it is a cycle."""
    around, seen = neighbour_lists(core.graph), set[int]()
    for start in np.argsort(core.graph.degrees, kind="stable").tolist():
        chain, ahead = [], [start]
        while ahead := [node for node in ahead if node not in seen]:
            chain.append(ahead[0])
            seen.add(ahead[0])
            ahead = around[ahead[0]]
        if chain:
            yield np.array(chain), len(around[start]) == 2


def _path_separator(weights: list[int], k: int) -> list[int]:
    """Return the places to delete: a shortest path with steps of up to k + 1 places."""
    window, previous = deque([(0, -1)]), []
    for place, weight in enumerate([*weights, 0]):
        if window[0][1] < place - k - 1:
            window.popleft()
        total = window[0][0] + weight
        previous.append(window[0][1])
        while window and window[-1][0] >= total:
            window.pop()
        window.append((total, place))
    deleted = [len(weights)]
    while previous[deleted[-1]] >= 0:
        deleted.append(previous[deleted[-1]])
    return deleted[1:]


def run_chains(instance: SeparatorInstance, _options: object, run: Run) -> None:
    """Solve each path by dynamic programming, and each cycle as k + 1 paths."""
    core, step = Core(instance, run), 0
    weights, is_deleted = core.graph.weights, np.zeros(core.graph.size, bool)
    for chain, is_cycle in _chains(core):
        best, least = chain, math.inf
        for first in range(core.k + 1 if is_cycle else 1):
            if run.should_stop():
                return
            opening, path = np.split(np.roll(chain, -first), [int(is_cycle)])
            deleted = np.append(opening, path[_path_separator(weights[path].tolist(), core.k)])
            if (weight := int(weights[deleted].sum())) < least:
                best, least = deleted, weight
            if run.is_watched and is_cycle and is_told(step, core.graph.size):
                caption = f"Opening {first + 1:,} of {core.k + 1:,}: the best separator with it."
                mark = Highlight("Opens the cycle", Tone.SECOND, core.nodes[opening])
                core.show(caption, np.append(np.flatnonzero(is_deleted), deleted), mark)
            step += 1
        is_deleted[best] = True
    core.settle(is_deleted, "dynamic programming along the paths has compared all separators")


def run_chain_lp(instance: SeparatorInstance, _options: object, run: Run) -> None:
    """Solve one LP: IP1 on paths, and on a cycle the hull of its k + 1 openings (Balas 1998)."""
    core, builder = Core(instance, run), ModelBuilder()
    if not core.graph.size:
        core.settle(core.nodes, "no component is too large")
        return
    x, k = builder.columns("x", core.graph.size, 0, 1), core.k
    builder.charge(x, core.graph.weights)
    for chain, is_cycle in _chains(core):
        windows = np.arange(len(chain) - k - is_cycle)[:, None] + np.arange(k + 1)
        if not is_cycle:
            builder.add(builder.rows("window", len(windows), lower=1)[:, None], chain[windows])
            continue
        z = builder.columns("z", (k + 1, len(chain)), 0, 1)  # row i begins at the cycle's node i
        sums = builder.rows("sum", len(chain), 0, 0)
        builder.add(sums, chain, -1)
        builder.add(sums[(np.arange(k + 1)[:, None] + np.arange(len(chain))) % len(chain)], z)
        builder.add(builder.rows("opening", 1, 1, 1), z[:, 0])
        shares = builder.rows("share", z[:, 1:].shape, upper=0)
        builder.add(shares, z[:, 1:])
        builder.add(shares, z[:, :1], -1)
        hits = builder.rows("window", (k + 1, len(windows)), lower=0)
        builder.add(hits[:, :, None], z[:, windows + 1])
        builder.add(hits, z[:, :1], -1)
    model = builder.build()
    run.phase(Size.of(model).linear_phase("Solving"))
    answer = Relaxation(model, run.should_stop).solve()
    if answer.point is not None:
        core.offer(answer.point[x] > 0.5)
        core.prove(math.ceil(answer.bound), "the linear program describes the polytope")
