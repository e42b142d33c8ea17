"""Rules that shrink a graph and keep the weight of its heaviest stable set.

Node v's neighbours are among the ``SIZE`` slots of ``pool`` from its ``START``. A node that is gone
has the weight 0, and stays in those lists until they are tidied. Each rule writes in ``log`` how to
undo it, as pairs (a, b) to be read backwards: if b is chosen or is ``ALWAYS``, then choose a, or
drop ~a where a is negative.
"""

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.jit import kernel, subroutine

#: The columns of ``nodes``. ``WAITS`` is 1 for a node in the queue, and 2 for an urgent one.
WEIGHT, DEGREE, START, SIZE, ROOM, WAITS, _MARK, _TALLY, COLUMNS = range(9)
#: The entries of ``state``: how much is in use of nodes, pool and log, and where the queues stand.
COUNT, USED, LOGGED, HEAD, TAIL, URGENT, GAIN, IS_FULL, _CLOCK, _WORK = range(10)
#: Then by how many nodes and edges a struction may let the graph grow.
MORE_NODES, MORE_EDGES, ENTRIES = range(10, 13)
#: The rows of ``lists``.
QUEUE, STACK, _SETS, _SUMS, _NEAR, _HEAVY, _BORDER, ROWS = range(8)
ALWAYS = -1
#: The rows of ``lists`` have at least this length.
MOST_SETS = 256
_MOST_MEMBERS, _MOST_CONFINED, _HUB = 24, 12, 400


@subroutine
def _lose(nodes: Integers, lists: Integers, state: Integers, node: int, edges: int) -> None:
    """Lower a node's degree, and have it looked at again."""
    nodes[node, DEGREE] -= edges
    if nodes[node, DEGREE] <= 2 and not nodes[node, WAITS] & 2:
        nodes[node, WAITS] |= 2
        lists[STACK, state[URGENT]] = node
        state[URGENT] += 1
    if not nodes[node, WAITS] & 1:
        nodes[node, WAITS] |= 1
        lists[QUEUE, state[TAIL] % lists.shape[1]] = node
        state[TAIL] += 1


@subroutine
def _remove(nodes: Integers, pool: Indices, lists: Integers, state: Integers, node: int) -> None:
    nodes[node, WEIGHT] = 0
    state[_WORK] += nodes[node, SIZE]
    for slot in range(nodes[node, START], nodes[node, START] + nodes[node, SIZE]):
        if nodes[pool[slot], WEIGHT]:
            _lose(nodes, lists, state, pool[slot], 1)


@subroutine
def _tidy(nodes: Integers, pool: Indices, node: int, start: int) -> int:
    """Move a node's remaining neighbours to ``start``, and return their weight."""
    size = total = 0
    for slot in range(nodes[node, START], nodes[node, START] + nodes[node, SIZE]):
        weight = nodes[pool[slot], WEIGHT]
        if weight:
            pool[start + size] = pool[slot]
            size, total = size + 1, total + weight
    nodes[node, START], nodes[node, SIZE] = start, size
    return total


@subroutine
def _note(log: Indices, state: Integers, target: int, cause: int) -> None:
    log[state[LOGGED], 0], log[state[LOGGED], 1] = target, cause
    state[LOGGED] += 1


@subroutine
def _link(nodes: Integers, pool: Indices, state: Integers, tail: int, head: int) -> None:
    if nodes[tail, SIZE] == nodes[tail, ROOM]:
        _tidy(nodes, pool, tail, state[USED])
        nodes[tail, ROOM] = 2 * nodes[tail, SIZE] + 4
        state[USED] += nodes[tail, ROOM]
    pool[nodes[tail, START] + nodes[tail, SIZE]] = head
    nodes[tail, SIZE] += 1
    nodes[tail, DEGREE] += 1


@subroutine
def _find_heavy(nodes: Integers, pool: Indices, lists: Integers, state: Integers, node: int) -> int:
    """List the stable sets of neighbours that outweigh a node, as bits; -1 if they are many."""
    first, degree, count, heavy = nodes[node, START], nodes[node, SIZE], 1, 0
    state[_CLOCK] += _MOST_MEMBERS
    base = state[_CLOCK] - _MOST_MEMBERS + 1
    for place in range(degree):
        nodes[pool[first + place], _MARK], lists[_NEAR, place] = base + place, 0
    lists[_SETS, 0] = lists[_SUMS, 0] = 0
    for place in range(degree):
        other = pool[first + place]
        for known in range(count):
            if lists[_SETS, known] & lists[_NEAR, place]:
                continue
            lists[_SETS, count] = lists[_SETS, known] | 1 << place
            lists[_SUMS, count] = lists[_SUMS, known] + nodes[other, WEIGHT]
            lists[_HEAVY, heavy] = count
            heavy += lists[_SUMS, count] > nodes[node, WEIGHT]
            count += 1
            if heavy > degree + 1 + state[MORE_NODES] or count == MOST_SETS:
                return -1
        if place < degree - 1:
            if nodes[other, DEGREE] > _HUB:
                return -1
            state[_WORK] += count + nodes[other, SIZE]
            for slot in range(nodes[other, START], nodes[other, START] + nodes[other, SIZE]):
                if nodes[pool[slot], _MARK] >= base:
                    lists[_NEAR, nodes[pool[slot], _MARK] - base] |= 1 << place
    return heavy


@subroutine
def _fits(
    nodes: Integers, pool: Indices, lists: Integers, state: Integers, node: int, heavy: int
) -> bool:
    """Say whether a struction adds few enough edges, and there is room for it."""
    first, degree = nodes[node, START], nodes[node, SIZE]
    growth, room = 0, 8 * heavy * heavy
    for place in range(degree):
        other, copies, is_kept = pool[first + place], 0, False
        for index in range(heavy):
            members = lists[_SETS, lists[_HEAVY, index]]
            is_kept |= members == 1 << place
            copies += members != 1 << place and members >> place & 1
        if copies and nodes[other, DEGREE] > _HUB:
            return False
        growth += (copies + is_kept - 1) * nodes[other, DEGREE]
        room += 4 * (nodes[other, DEGREE] + heavy + 4) * heavy
        for slot in range(nodes[other, SIZE] if copies else 0):
            room += 4 * (nodes[pool[nodes[other, START] + slot], DEGREE] + heavy + 4)
    if growth > state[MORE_EDGES]:
        return False
    state[IS_FULL] = state[USED] + room > len(pool) or state[COUNT] + heavy > len(nodes)
    return not state[IS_FULL]


@subroutine
def _struct(
    nodes: Integers,
    pool: Indices,
    lists: Integers,
    state: Integers,
    log: Indices,
    node: int,
    heavy: int,
) -> None:
    """Replace a node and its neighbours by a clique, with a node for each heavy set.

    A solution takes either the node or a stable set of neighbours that outweighs it. This is the
    extended struction of Gellner et al. (2021). A set of one keeps its node.
    """
    first, degree, weight = nodes[node, START], nodes[node, SIZE], nodes[node, WEIGHT]
    state[GAIN] += weight
    _remove(nodes, pool, lists, state, node)
    kept = 0
    for index in range(heavy):
        members = lists[_SETS, lists[_HEAVY, index]]
        kept |= 0 if members & members - 1 else members
    for place in range(degree):
        if kept >> min(place, _MOST_MEMBERS) & 1:
            nodes[pool[first + place], WEIGHT] -= weight
        else:
            _remove(nodes, pool, lists, state, pool[first + place])
    newest = state[COUNT]
    for index in range(heavy):
        members = lists[_SETS, lists[_HEAVY, index]]
        if members & members - 1:
            nodes[state[COUNT], WEIGHT] = lists[_SUMS, lists[_HEAVY, index]] - weight
            _join(nodes, pool, lists, state, log, node, members, kept, newest)
    for place in range(degree):
        if kept >> min(place, _MOST_MEMBERS) & 1:
            _note(log, state, ~node, pool[first + place])
    _note(log, state, node, ALWAYS)


@subroutine
def _join(
    nodes: Integers,
    pool: Indices,
    lists: Integers,
    state: Integers,
    log: Indices,
    node: int,
    members: int,
    kept: int,
    newest: int,
) -> None:
    """Add the node for a set, joined to its members' neighbours and to the other sets' nodes."""
    new, size = state[COUNT], 0
    state[COUNT] += 1
    state[_CLOCK] += 1
    for place in range(nodes[node, SIZE]):
        other = pool[nodes[node, START] + place]
        if kept >> min(place, _MOST_MEMBERS) & 1:
            size = _enlist(nodes, lists, state, other, size)
        if members >> place & 1:
            _note(log, state, other, new)
            for slot in range(nodes[other, START], nodes[other, START] + nodes[other, SIZE]):
                if pool[slot] < newest:
                    size = _enlist(nodes, lists, state, pool[slot], size)
    for other in range(newest, new):
        size = _enlist(nodes, lists, state, other, size)
    _note(log, state, ~node, new)
    nodes[new, START], nodes[new, ROOM] = state[USED], size + 4
    state[USED] += size + 4
    for place in range(size):
        _link(nodes, pool, state, new, lists[_BORDER, place])
        _link(nodes, pool, state, lists[_BORDER, place], new)
    _lose(nodes, lists, state, new, 0)


@subroutine
def _enlist(nodes: Integers, lists: Integers, state: Integers, node: int, size: int) -> int:
    """Put a node on the border, unless it is gone or is there already; return the border's size."""
    if not nodes[node, WEIGHT] or nodes[node, _MARK] == state[_CLOCK]:
        return size
    nodes[node, _MARK], nodes[node, _TALLY], lists[_BORDER, size] = state[_CLOCK], 0, node
    return size + 1


@subroutine
def _is_unconfined(
    nodes: Integers, pool: Indices, lists: Integers, state: Integers, node: int
) -> bool:
    """Refute that every best solution holds a node (Xiao et al. 2021).

    Those solutions all hold a set S, at first the node. A neighbour that weighs as much as its
    neighbours in S could replace them, unless the solution has more of its neighbours. If those
    beyond the reach of S are too light, the claim is false. If there is just one, it joins S.
    """
    state[_CLOCK] += 1
    clock, size, joiner = state[_CLOCK], 0, node
    for _ in range(_MOST_CONFINED):
        nodes[joiner, _MARK] = clock
        for slot in range(nodes[joiner, START], nodes[joiner, START] + nodes[joiner, SIZE]):
            size = _enlist(nodes, lists, state, pool[slot], size)
            nodes[pool[slot], _TALLY] += nodes[joiner, WEIGHT]
        joiner = -1
        for place in range(size):
            child = lists[_BORDER, place]
            slack, beyond, last = nodes[child, WEIGHT] - nodes[child, _TALLY], 0, -1
            if slack < 0 or nodes[child, DEGREE] > size + _HUB:
                continue
            for slot in range(nodes[child, START], nodes[child, START] + nodes[child, SIZE]):
                state[_WORK] += 1
                other = pool[slot]
                if nodes[other, _MARK] != clock and nodes[other, WEIGHT]:
                    slack, beyond, last = slack - nodes[other, WEIGHT], beyond + 1, other
                    if slack < 0 and beyond > 1:
                        break
            if slack >= 0:
                return True
            if beyond == 1:
                joiner = last
        if joiner < 0 or nodes[joiner, DEGREE] > _HUB:
            break
    return False


@subroutine
def _find_twin(nodes: Integers, pool: Indices, state: Integers, node: int) -> int:
    """Return another node with the same neighbours, or -1."""
    state[_CLOCK] += 1
    via = pool[nodes[node, START]]
    for slot in range(nodes[node, START], nodes[node, START] + nodes[node, SIZE]):
        nodes[pool[slot], _MARK] = state[_CLOCK]
        via = pool[slot] if nodes[pool[slot], DEGREE] < nodes[via, DEGREE] else via
    for place in range(min(nodes[via, SIZE], _HUB)):
        twin = pool[nodes[via, START] + place]
        if twin != node and nodes[twin, WEIGHT] and nodes[twin, DEGREE] == nodes[node, DEGREE]:
            for slot in range(nodes[twin, START], nodes[twin, START] + nodes[twin, SIZE]):
                state[_WORK] += 1
                if nodes[pool[slot], WEIGHT] and nodes[pool[slot], _MARK] != state[_CLOCK]:
                    break
            else:
                return int(twin)
    return -1


@kernel
def shrink(
    nodes: Integers, pool: Indices, lists: Integers, state: Integers, log: Indices, work: int
) -> bool:
    """Apply the rules for a while, and say whether none applies any more or the room is full."""
    state[_WORK] = 0
    while state[HEAD] < state[TAIL] and not state[IS_FULL]:
        if state[_WORK] > work:
            return False
        is_urgent = state[URGENT] > 0
        if is_urgent:
            state[URGENT] -= 1
            node = lists[STACK, state[URGENT]]
        else:
            node = lists[QUEUE, state[HEAD] % lists.shape[1]]
            state[HEAD] += 1
        nodes[node, WAITS] &= 1 if is_urgent else 2
        if not nodes[node, WEIGHT]:
            continue
        state[_WORK] += 20 + 3 * nodes[node, SIZE]
        heavy = -1
        if _tidy(nodes, pool, node, nodes[node, START]) <= nodes[node, WEIGHT]:
            heavy = 0
        elif nodes[node, SIZE] <= _MOST_MEMBERS:
            heavy = _find_heavy(nodes, pool, lists, state, node)
        if state[LOGGED] + (_MOST_MEMBERS + 2) * (heavy + 2) > len(log):
            state[IS_FULL] = 1
        elif heavy == 0 or (heavy > 0 and _fits(nodes, pool, lists, state, node, heavy)):
            _struct(nodes, pool, lists, state, log, node, heavy)
        elif is_urgent:
            continue
        elif _is_unconfined(nodes, pool, lists, state, node):
            _remove(nodes, pool, lists, state, node)
        else:
            twin = _find_twin(nodes, pool, state, node)
            if twin >= 0:
                nodes[twin, WEIGHT] += nodes[node, WEIGHT]
                _note(log, state, node, twin)
                _remove(nodes, pool, lists, state, node)
                _lose(nodes, lists, state, twin, 0)
    return True


@kernel
def undo(log: Indices, is_chosen: Bools) -> None:
    """Turn a stable set of what is left into one of the whole graph."""
    for entry in range(len(log) - 1, -1, -1):
        target, cause = log[entry, 0], log[entry, 1]
        if cause == ALWAYS or is_chosen[cause]:
            is_chosen[max(target, ~target)] = target >= 0
