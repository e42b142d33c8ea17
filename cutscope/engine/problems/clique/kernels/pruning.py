"""The search of Pattabiraman et al. (2013), with the node bounds of Perscheid (2020, 7.3)."""

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel

#: The entries of ``state``. Pruning i is counted at ``PRUNED + i``.
ROOT, DEPTH, BEST, NODES, PRUNED = range(5)
ENTRIES = PRUNED + 6
#: The rows of ``path``: each node of the clique, and the slice of ``pool`` with its candidates.
MEMBER, FIRST, END = range(3)
#: What the last step did.
SKIPPED, EXTENDED, IMPROVED, CUT_OFF, RETURNED = range(5)


@kernel
def explore(
    starts: Integers,
    middles: Integers,
    neighbours: Indices,
    bounds: Integers,
    is_upper: bool,
    pool: Indices,
    path: Integers,
    state: Integers,
    work: int,
) -> int:
    """Search until the work is done or a better clique is at hand, and say what happened last.

    A node's neighbours of a higher number begin at its middle. ``bounds`` limits the cliques among
    its neighbours, or among those alone if ``is_upper``. Then a candidate also gets credit for the
    nodes that can precede it.
    """
    depth, best, step = state[DEPTH], state[BEST], RETURNED
    while work > 0 and step != IMPROVED and (depth or state[ROOT] < len(bounds)):
        work -= 1
        node, first, end = state[ROOT], 0, 0
        if depth:
            first, end = path[FIRST, depth - 1], path[END, depth - 1]
            if first == end or depth + end - first <= best:
                state[PRUNED + 4] += first < end
                depth, step = depth - 1, CUT_OFF if first < end else RETURNED
                continue
            node, first = pool[first], first + 1
            path[FIRST, depth - 1] = first
        else:
            state[ROOT] += 1
            if bounds[node] < best:
                state[PRUNED + 1] += 1
                step = SKIPPED
                continue
            state[PRUNED + 2] += middles[node] - starts[node]
        top, kept = end, 0
        for slot in range(middles[node], starts[node + 1]):
            other = neighbours[slot]
            if bounds[other] + is_upper * (depth + kept + 1) < best:
                continue
            kept += 1
            while first < end and pool[first] < other:
                first += 1
            if not depth or (first < end and pool[first] == other):
                pool[top] = other
                top += 1
        work -= starts[node + 1] - middles[node]
        state[PRUNED + (5 if depth else 3)] += starts[node + 1] - middles[node] - kept
        state[NODES] += 1
        path[MEMBER, depth], path[FIRST, depth], path[END, depth] = node, end, top
        depth, step = depth + 1, EXTENDED
        if top == end and depth > best:
            best, step = depth, IMPROVED
    state[DEPTH], state[BEST] = depth, best
    return step
