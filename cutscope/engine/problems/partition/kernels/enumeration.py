"""Exhaustive search for a partition whose weights lie in a window.

Districts are built one after another. Each is a connected set round a root, and every such set
is met exactly once (Redelmeier 1981). A district is closed only if the components that remain
could still hold the other districts. The search keeps its own stack, so that it can pause, and
the window may be narrowed between calls.
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel, subroutine
from cutscope.engine.problems.partition.kernels.board import Network

PAUSED, FOUND, EXHAUSTED = range(3)

# A frame chooses one more node for district LEVEL among candidates[LEVEL, NEXT:END]. It added
# those from BORN on itself, and NODE is its present choice. BORN = 0 marks a district's root.
_LEVEL, _NEXT, _END, _BORN, _NODE = range(5)
# Per district: its weight so far, the weight not used by earlier ones, the window that these
# leave for all later districts, and the window for this one.
_LOAD, _REST, _LOW, _HIGH, _LEAST, _MOST = range(6)


class Stack(NamedTuple):
    """The state of an enumeration. ``district`` is -1 for free nodes.

    Nodes of one ``team`` must share a district, and the teams below k must not; -1 is no team.
    ``team`` is empty if there are none, and ``sides`` is scratch space.
    """

    district: Indices
    team: Indices
    sides: Indices
    frames: Integers
    levels: Integers
    candidates: Indices
    listed: Indices
    queue: Indices
    reached: Integers
    depth: Integers


def make_stack(network: Network, k: int, team: Indices | None = None) -> Stack:
    """Start an enumeration for k ≥ 2 districts."""
    n = len(network.weights)
    team = np.zeros(0, np.int32) if team is None else team
    stack = Stack(
        district=np.full(n, -1, np.int32),
        team=team,
        sides=np.zeros(team.max(initial=k) + 1, np.int32),
        frames=np.zeros((n + 1, 5), np.int64),
        levels=np.zeros((k, 6), np.int64),
        candidates=np.zeros((k, n), np.int32),
        listed=np.zeros((k, n), np.int32),
        queue=np.zeros(n, np.int32),
        reached=np.zeros(n + 1, np.int64),
        depth=np.zeros(1, np.int64),
    )
    root = np.lexsort((-network.weights, np.diff(network.starts)))[0]
    stack.candidates[0, 0], stack.listed[0, root], stack.frames[0, _END] = root, 1, 1
    stack.levels[0, _REST] = network.weights.sum()
    return stack


@subroutine
def _set_window(levels: Integers, level: int, window: tuple[int, int, int]) -> None:
    """Work out what the districts before ``level`` leave open for it."""
    low, high, width = window
    if level:
        load = levels[level - 1, _LOAD]
        levels[level, _REST] = levels[level - 1, _REST] - load
        low = max(levels[level - 1, _LOW], load - width)
        high = min(levels[level - 1, _HIGH], load + width)
        if not levels[level - 1, _LEAST] <= load <= levels[level - 1, _MOST]:
            high = -1  # the window has narrowed since that district was closed
    rest, later = levels[level, _REST], len(levels) - level - 1
    levels[level, _LOW], levels[level, _HIGH] = low, high
    levels[level, _LEAST] = max(low, rest - later * high)
    levels[level, _MOST] = min(high, rest - later * low)


@subroutine
def _next_root(network: Network, stack: Stack, wanted: int, low: int, high: int) -> int:
    """Return a root for the next district, or -1 if the free nodes cannot form ``wanted``.

    The root is an outlying node of the smallest component: few connected sets contain it.
    """
    n = len(stack.district)
    stack.reached[n] += 1
    stamp = stack.reached[n]
    fewest, most, root, smallest = 0, 0, -1, n + 1
    for first in range(n):
        if stack.district[first] >= 0 or stack.reached[first] == stamp:
            continue
        stack.queue[0], stack.reached[first] = first, stamp
        head, size, weight, outlier, least_degree = 0, 1, 0, first, n
        while head < size:
            node, degree = stack.queue[head], 0
            head += 1
            weight += network.weights[node]
            for arc in range(network.starts[node], network.starts[node + 1]):
                other = network.neighbours[arc]
                degree += stack.district[other] < 0
                if stack.district[other] < 0 and stack.reached[other] != stamp:
                    stack.queue[size], stack.reached[other] = other, stamp
                    size += 1
            if degree < least_degree:
                outlier, least_degree = node, degree
        needs = max((weight + high - 1) // high, 1) if high > 0 else 1
        holds = min(weight // low, size) if low > 0 else size
        if needs > holds or weight > needs * high:
            return -1
        fewest, most = fewest + needs, most + holds
        if size < smallest:
            root, smallest = outlier, size
    return root if fewest <= wanted <= most else -1


@subroutine
def _suits_teams(stack: Stack, level: int) -> bool:
    """Say whether closing this district splits no team, and lets those below k stay apart."""
    k, sides = len(stack.levels), stack.sides
    for team in range(len(sides)):
        sides[team] = 0
    for node in range(len(stack.team)):
        if stack.team[node] >= 0:
            sides[stack.team[node]] |= (stack.district[node] == level) + 2 * (
                stack.district[node] < 0
            )
    inside, left, split = 0, 0, 0
    for team in range(len(sides)):
        split += sides[team] == 3
        inside += team < k and sides[team] == 1
        left += team < k and sides[team] == 2
    return split == 0 and inside <= 1 and left < k - level


@subroutine
def _push_growth(network: Network, stack: Stack, depth: int) -> None:
    """Make frame ``depth`` grow the district of the node chosen just before."""
    frames = stack.frames
    level, node, end = frames[depth - 1, _LEVEL], frames[depth - 1, _NODE], frames[depth - 1, _END]
    frames[depth, _LEVEL], frames[depth, _BORN] = level, end
    frames[depth, _NEXT] = frames[depth - 1, _NEXT]
    for arc in range(network.starts[node], network.starts[node + 1]):
        other = network.neighbours[arc]
        if stack.district[other] < 0 and not stack.listed[level, other]:
            stack.listed[level, other] = 1
            stack.candidates[level, end] = other
            end += 1
    frames[depth, _END] = end


@kernel
def advance(network: Network, stack: Stack, window: tuple[int, int, int], steps: int) -> int:
    """Search on for about ``steps`` steps; the window is (lightest, heaviest, spread).

    After FOUND, ``stack.district`` holds the plan, with -1 for the last district.
    """
    frames, levels, weights = stack.frames, stack.levels, network.weights
    depth, k, outcome = stack.depth[0], len(levels), PAUSED
    for level in range(frames[depth, _LEVEL] + 1):
        _set_window(levels, level, window)
    while steps > 0 and outcome == PAUSED:
        steps -= 1
        level = frames[depth, _LEVEL]
        if frames[depth, _NEXT] == frames[depth, _END]:
            if depth == 0:
                outcome = EXHAUSTED
                break
            for place in range(frames[depth, _BORN], frames[depth, _END]):
                stack.listed[level, stack.candidates[level, place]] = 0
            if frames[depth, _BORN] == 0:  # closing here is done with; now grow instead
                _push_growth(network, stack, depth)
                continue
            depth -= 1
            stack.district[frames[depth, _NODE]] = -1
            levels[level, _LOAD] -= weights[frames[depth, _NODE]]
            continue

        node = stack.candidates[level, frames[depth, _NEXT]]
        frames[depth, _NEXT] += 1
        if levels[level, _LOAD] + weights[node] > levels[level, _MOST]:
            continue
        frames[depth, _NODE], stack.district[node] = node, level
        levels[level, _LOAD] += weights[node]
        depth += 1
        root = -1
        if levels[level, _LOAD] >= levels[level, _LEAST]:
            steps -= len(weights) // 4
            _set_window(levels, level + 1, window)
            low, high = levels[level + 1, _LOW], levels[level + 1, _HIGH]
            if len(stack.team) == 0 or _suits_teams(stack, level):
                root = _next_root(network, stack, k - level - 1, low, high)
        if root < 0 or level == k - 2:
            outcome = PAUSED if root < 0 else FOUND
            _push_growth(network, stack, depth)
        else:
            stack.candidates[level + 1, 0], stack.listed[level + 1, root] = root, 1
            frames[depth, _LEVEL], frames[depth, _END] = level + 1, 1
            frames[depth, _NEXT] = frames[depth, _BORN] = 0
    stack.depth[0] = depth
    return outcome
