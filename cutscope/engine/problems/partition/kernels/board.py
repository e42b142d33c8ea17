"""A plan under local search, and the one move that changes it.

The move takes a border node into a neighbouring district together with its *bundle*: the parts
of its own district that hang on it. Both districts therefore stay connected and non-empty.
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.jit import kernel, subroutine

#: A move is given up if this many nodes do not show what hangs on the moved one.
SEARCH_LIMIT = 400
#: A kernel returns after this much work at the latest, so that it can be stopped.
BATCH_WORK = 3_000_000
#: Places in `Board.counters`.
CUT, STAMP, WORK = range(3)
#: What a cut edge costs, in the unit of fees. It leaves room for noise that breaks ties.
EDGE_PRICE = 64


class Network(NamedTuple):
    """A graph as the kernels read it: CSR adjacency, the ends of each edge, integer weights.

    Edges may be parallel, as they are after nodes were merged.
    """

    starts: Indices
    neighbours: Indices
    edge_ids: Indices
    ends: Indices
    weights: Integers


class Leash(NamedTuple):
    """What holds nodes back: ``fixed`` ones never move, and v pays ``fees[v, i]`` in district i.

    Either may be empty.
    """

    fixed: Bools
    fees: Indices


NO_LEASH = Leash(np.zeros(0, bool), np.zeros((0, 0), np.int32))


class Board(NamedTuple):
    """One thread's plan, with what is derived from it and scratch space.

    ``border[:counters[CUT]]`` lists the cut edges, and ``slot`` gives their places in that list.
    ``counters[WORK]`` counts elementary steps: a clock that is the same on every machine.
    """

    district: Indices
    load: Integers
    border: Indices
    slot: Indices
    counters: Integers
    bundle: Indices
    seen: Integers
    group: Indices
    queue: Indices
    leader: Indices
    pending: Indices


def make_board(network: Network, k: int) -> Board:
    """Allocate a board; `set_plan` fills it."""
    n, m = len(network.weights), len(network.ends)
    return Board(
        district=np.zeros(n, np.int32),
        load=np.zeros(k, np.int64),
        border=np.zeros(m, np.int32),
        slot=np.zeros(m, np.int32),
        counters=np.zeros(3, np.int64),
        bundle=np.zeros(n, np.int32),
        seen=np.zeros(n, np.int64),
        group=np.zeros(n, np.int32),
        queue=np.zeros(n, np.int32),
        leader=np.zeros(n, np.int32),
        pending=np.zeros(n, np.int32),
    )


@kernel
def seed_thread(seed: int) -> None:
    """Seed the generator that all kernels use on this thread."""
    np.random.seed(seed)


@subroutine
def pick(count: int) -> int:
    """Return a random number from 0 to ``count`` - 1."""
    return int(np.random.random() * count)


@subroutine
def excess(load: int, low: int, high: int) -> int:
    """Return how far a load lies outside the window from ``low`` to ``high``."""
    return max(low - load, load - high, 0)


@kernel
def set_plan(network: Network, board: Board, district: Indices) -> None:
    """Put a plan on the board."""
    for index in range(len(board.load)):
        board.load[index] = 0
    for node in range(len(district)):
        board.district[node] = district[node]
        board.load[district[node]] += network.weights[node]
    cut = 0
    for edge in range(len(network.ends)):
        if district[network.ends[edge, 0]] != district[network.ends[edge, 1]]:
            board.border[cut] = edge
            board.slot[edge] = cut
            cut += 1
    board.counters[CUT] = cut
    board.counters[WORK] += len(network.ends) // 4


@subroutine
def shift(network: Network, board: Board, node: int, target: int) -> None:
    """Put one node into ``target``, whatever that does to connectivity."""
    source = board.district[node]
    board.district[node] = target
    board.load[source] -= network.weights[node]
    board.load[target] += network.weights[node]
    cut = board.counters[CUT]
    for arc in range(network.starts[node], network.starts[node + 1]):
        beyond, edge = board.district[network.neighbours[arc]], network.edge_ids[arc]
        if beyond == source:
            board.border[cut] = edge
            board.slot[edge] = cut
            cut += 1
        elif beyond == target:
            cut -= 1
            last = board.border[cut]
            board.border[board.slot[edge]] = last
            board.slot[last] = board.slot[edge]
    board.counters[CUT] = cut


@subroutine
def find_leader(leader: Indices, member: int) -> int:
    """Return the representative of a member in a union-find forest."""
    while leader[member] != member:
        leader[member] = leader[leader[member]]
        member = leader[member]
    return member


@subroutine
def _explore(network: Network, board: Board, branches: int, home: int) -> tuple[int, int]:
    """Grow searches from ``queue[:branches]`` in step until just one is left running.

    Searches that meet merge; one that runs out has found a hanging part. Returns the number of
    nodes reached and the leader of the survivor, or -1 for it if the limit came first.
    """
    queue, group, leader, pending = board.queue, board.group, board.leader, board.pending
    stamp = board.counters[STAMP]
    head, tail, running = 0, branches, branches
    while running > 1:
        if head > SEARCH_LIMIT + branches:
            return tail, -1
        node = queue[head]
        head += 1
        own = find_leader(leader, group[node])
        for arc in range(network.starts[node], network.starts[node + 1]):
            other = network.neighbours[arc]
            if board.district[other] != home:
                continue
            if board.seen[other] != stamp:
                board.seen[other] = stamp
                group[other] = own
                queue[tail] = other
                tail += 1
                pending[own] += 1
            elif group[other] >= 0 and group[other] != own:
                met = find_leader(leader, group[other])
                if met != own:
                    leader[met] = own
                    pending[own] += pending[met]
                    running -= 1
        pending[own] -= 1
        if pending[own] == 0:
            if running == 1:
                return tail, own
            running -= 1
    return tail, find_leader(leader, group[queue[head]])


@subroutine
def gather(network: Network, board: Board, node: int, target: int) -> tuple[int, int, int]:
    """Write the bundle that would move with ``node`` to ``board.bundle``.

    Returns its size, its weight, and the change in the number of cut edges. The size is 0 if
    the node cannot move to ``target``.
    """
    home = board.district[node]
    board.counters[STAMP] += 1
    stamp = board.counters[STAMP]
    board.seen[node] = stamp
    board.group[node] = -1
    branches, healed, severed = 0, 0, 0
    for arc in range(network.starts[node], network.starts[node + 1]):
        other = network.neighbours[arc]
        if board.district[other] == target:
            healed += 1
        elif board.district[other] == home:
            severed += 1
            if board.seen[other] == stamp:  # by a parallel edge
                continue
            board.seen[other] = stamp
            board.group[other] = board.leader[branches] = branches
            board.pending[branches] = 1
            board.queue[branches] = other
            branches += 1
    if branches == 0 or healed == 0:
        return 0, 0, 0
    reached, survivor = _explore(network, board, branches, home)
    board.counters[WORK] += reached * (5 + len(network.neighbours) // len(network.weights))
    if survivor < 0:
        return 0, 0, 0

    board.bundle[0] = node
    size, weight, staying = 1, network.weights[node], 0
    for place in range(reached):
        if place == branches and staying == branches:
            break  # nothing hangs on the node
        member = board.queue[place]
        if find_leader(board.leader, board.group[member]) == survivor:
            staying += place < branches
            continue
        board.bundle[size] = member
        size += 1
        weight += network.weights[member]
        for arc in range(network.starts[member], network.starts[member + 1]):
            other = network.neighbours[arc]
            healed += board.district[other] == target
            severed -= other == node
    return size, weight, severed - healed


@subroutine
def toll(leash: Leash, bundle: Indices, size: int, source: int, target: int) -> tuple[bool, int]:
    """Say whether the first nodes of a bundle may move, and by how much their fees would rise."""
    fixed, fee = 0, 0
    for place in range(size if len(leash.fixed) else 0):
        fixed += leash.fixed[bundle[place]]
    for place in range(size if len(leash.fees) else 0):
        fee += leash.fees[bundle[place], target] - leash.fees[bundle[place], source]
    return fixed == 0, fee
