"""Dynamic programming over a tree decomposition (Ben-Ameur, Mohamed-Sidi and Neto 2015).

A node's bag is the node and its later neighbours in an order of elimination. A state tells which
nodes of a bag are deleted, which of the others are connected, and how many forgotten nodes hang on
each such block. There are polynomially many for a fixed width, whatever k is.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from operator import le
from typing import Any

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.graph.chordal import Completion, complete
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.core import Core, is_told, neighbour_lists
from cutscope.engine.problems.k_separator.problem import SeparatorInstance
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Highlight, Tone
from cutscope.engine.solving.run import Run

#: Blocks as bit masks of the bag, each with its number of forgotten nodes. Lone nodes are left out.
Blocks = tuple[tuple[int, int], ...]
#: For the mask of the deleted nodes and the blocks: the least weight of forgotten nodes, and those
#: nodes as nested pairs.
Table = dict[tuple[int, Blocks], tuple[int, Any]]

MOST_STATES = 500_000
BY_STATES = "dynamic programming over a tree decomposition has compared all separators"
_PAIRS_AT_ONCE = 2_000


def _united(first: Blocks, second: Blocks, k: int) -> Blocks | None:
    blocks = list(first)
    for mask, count in second:
        apart = []
        for block in blocks:
            if block[0] & mask:
                mask, count = mask | block[0], count + block[1]
            else:
                apart.append(block)
        if mask.bit_count() + count > k:
            return None
        blocks = [*apart, (mask, count)]
    return tuple(sorted(blocks))


def _keep(table: Table, state: tuple[int, Blocks], weight: int, trail: Any) -> None:
    if state not in table or weight < table[state][0]:
        table[state] = weight, trail


class Program:
    """The tables along one order of elimination.

    Attributes
    ----------
    is_deleted
        A lightest separator, once the steps have ended without too many states.
    """

    def __init__(self, graph: WeightedGraph, k: int, completion: Completion, most: int) -> None:
        self._graph, self._k, self._completion, self._most = graph, k, completion, most
        self.is_deleted: Bools | None = None
        self.done = self.states = self.most_states = 0

    def steps(self) -> Iterator[int]:
        """Fill the tables, yielding the number of states looked at."""
        (order, later), around = self._completion, neighbour_lists(self._graph)
        bits, weights = [0] * len(order), self._graph.weights.tolist()
        for node in reversed(order):  # the nodes of a bag get different bits
            taken = sum(bits[other] for other in later[node])
            bits[node] = ~taken & (taken + 1)
        waiting, trails = defaultdict[int, list[tuple[int, Table]]](list), []
        for node in order:
            own, parts = bits[node], waiting.pop(node, [])
            for bit in (bits[other] for other in set(later[node]).intersection(around[node])):
                edge: Table = {(gone, ()): (0, None) for gone in (own, bit, own | bit)}
                parts.append((own | bit, edge | {(0, ((own | bit, 0),)): (0, None)}))
            table: Table = {(0, ()): (0, None), (own, ()): (0, None)}
            scope = own
            for other_scope, other in parts:
                table = yield from self._joined(table, other, scope & other_scope)
                scope |= other_scope
                if len(table) > self._most:
                    return
            self.states, self.most_states = len(table), max(self.most_states, len(table))
            table = yield from _undominated(_forgotten(table, node, own, weights[node]))
            if later[node]:
                waiting[later[node][0]].append((scope ^ own, table))
            else:
                trails.append(table[0, ()][1])
            self.done += 1
            yield 10 + self.states
        self.is_deleted = np.zeros(len(order), bool)
        while trails:
            if isinstance(trail := trails.pop(), tuple):
                trails += trail
            elif trail is not None:
                self.is_deleted[trail] = True

    def _joined(self, first: Table, second: Table, shared: int) -> Generator[int, None, Table]:
        """Pair the states that agree on the shared nodes, and unite their blocks."""
        matches, table, pairs = defaultdict(list), Table(), 0
        for (gone, blocks), (weight, trail) in second.items():
            matches[gone & shared].append((gone, blocks, weight, trail))
        for (gone, blocks), (weight, trail) in first.items():
            for other_gone, other_blocks, other_weight, other_trail in matches[gone & shared]:
                if (united := _united(blocks, other_blocks, self._k)) is not None:
                    both = trail if other_trail is None else (trail, other_trail)
                    _keep(table, (gone | other_gone, united), weight + other_weight, both)
                pairs += 1
            if pairs > _PAIRS_AT_ONCE:
                yield pairs
                pairs = 0
                if len(table) > self._most:
                    break
        yield pairs
        return table


def _forgotten(table: Table, node: int, bit: int, cost: int) -> Table:
    smaller: Table = {}
    for (gone, blocks), (weight, trail) in table.items():
        if gone & bit:
            _keep(smaller, (gone ^ bit, blocks), weight + cost, (trail, node))
        else:
            rest = (
                (mask & ~bit, count + bool(mask & bit)) for mask, count in blocks if mask != bit
            )
            _keep(smaller, (gone, tuple(sorted(rest))), weight, trail)
    return smaller


def _undominated(table: Table) -> Generator[int, None, Table]:
    """Drop each state for which one as light has the same blocks, and none of them larger."""
    fronts, kept = defaultdict[Any, list[list[int]]](list), Table()
    for number, state in enumerate(sorted(table, key=lambda own: (table[own][0], own)), 1):
        front, counts = fronts[state[0], *(b[0] for b in state[1])], [b[1] for b in state[1]]
        if not any(all(map(le, other, counts)) for other in front):
            front.append(counts)
            kept[state] = table[state]
        if number % _PAIRS_AT_ONCE == 0:
            yield _PAIRS_AT_ONCE
    return kept


def run_treewidth(instance: SeparatorInstance, _options: object, run: Run) -> None:
    """Solve an instance, and show the bags."""
    core = Core(instance, run)
    if (completion := complete(core.graph.size, core.graph.edges)) is None:
        run.remark("the tree decomposition is too wide, so use auto")
        return
    (order, later), shown = completion, 0
    width = max(map(len, later), default=0)
    run.record(Figure("width", width, "Width of the decomposition", str(width)))
    run.phase(f"Filling the tables of a tree decomposition of width {width}")
    program = Program(core.graph, core.k, completion, MOST_STATES)
    for _ in program.steps():
        if run.should_stop():
            return
        if (
            run.is_watched
            and program.done > shown
            and is_told((shown := program.done) - 1, len(order))
        ):
            node = order[shown - 1]
            marks = (
                Highlight("Forgotten", Tone.FADED, core.nodes[order[: shown - 1]]),
                Highlight("The bag", Tone.THIRD, core.nodes[later[node]]),
                Highlight("Forgotten next", Tone.SECOND, core.nodes[[node]]),
            )
            caption = f"Bag {shown:,} of {len(order):,} has {program.states:,} states."
            run.emit(Illustration(run.seconds, caption, marks))
    run.record(Figure("states", program.most_states, "Largest table", f"{program.most_states:,}"))
    if program.is_deleted is None:
        run.remark(f"a bag has more than {MOST_STATES:,} states, so use auto")
    else:
        core.settle(program.is_deleted, BY_STATES)
