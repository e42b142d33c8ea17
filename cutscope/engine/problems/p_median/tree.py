"""Branch-and-bound on the sites, with Lagrangian bounds and fixing (Beasley 1985).

A site is closed if the bound with it open exceeds the limit, and opened if the bound without it
does. Each such decision narrows the table, so that the search gets faster as it goes down.
"""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.problems.p_median.catalogue import Catalogue
from cutscope.engine.problems.p_median.dual import Dual
from cutscope.engine.problems.p_median.kernels.lists import CLOSED, OPEN
from cutscope.engine.problems.p_median.ledger import Ledger
from cutscope.engine.problems.p_median.narrator import SiteNarrator
from cutscope.engine.problems.p_median.pictures import show_ascent
from cutscope.engine.problems.p_median.swaps import Swaps
from cutscope.engine.problems.p_median.table import FREE, Table, states_of
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.recorder import Recorder, Tally
from cutscope.engine.search.tree import Node, OpenNodes
from cutscope.engine.solving.events import NodeState
from cutscope.engine.solving.narration import Narrator

_STEPS_PER_TURN = 30
#: Branch after so many turns in a row that close less than such a share of the gap.
_ROOT_PATIENCE, _PATIENCE = (8, 0.01), (1, 0.1)
_TURNS_PER_DESCENT, _NODES_PER_DESCENT = 3, 4
_MOST_TURNS_SHOWN = 40
#: A table is narrowed when this share of its sites can go.
_WORTH_NARROWING = 0.1
#: A branching that moves a share by less tells nothing of its pseudo-cost.
_LEAST_SHIFT = 0.05
#: Beyond this many stored prices, open nodes start from those of the root.
_MOST_PRICES = 40_000_000
_BY_ROOT = "the Lagrangian relaxation allows nothing better"
_BY_TREE = "the search with Lagrangian bounds has ruled out everything better"


class _Start(NamedTuple):
    """What two siblings inherit: the open and the free nodes as bits, and the prices."""

    states: Array
    prices: Array | None


@dataclass
class _Box:
    lower: Floats
    upper: Floats


class Tree:
    """One search. Its model has a column for each node, and serves only to show it."""

    def __init__(self, ledger: Ledger, catalogue: Catalogue, swaps: Swaps) -> None:
        self._ledger, self._catalogue, self._swaps = ledger, catalogue, swaps
        region, run, builder = ledger.region, ledger.run, ModelBuilder()
        builder.columns("y", region.size, region.is_fixed, region.is_site, integer=True)
        self.model = builder.build()
        self.narrator: Narrator = SiteNarrator(region.graph)
        self.tally = Tally(self)
        self.recorder = Recorder(run, self, self.tally) if run.is_watched else None
        self._open, self._numbers = OpenNodes(ledger.step), itertools.count(1)
        self._starts: dict[int, _Start] = {}
        self._root_states = states_of(region.size, region.is_site, region.is_fixed)
        # Nobody starts below the mean, since a centre pays nothing and yet is worth a price.
        mean = swaps.paid.sum() / catalogue.scales.sum()
        self._root_prices = np.maximum(swaps.paid, mean * catalogue.scales)
        self._source = self._core = catalogue.table
        self._rises, self._counts = np.zeros((2, 2, region.size))
        self._history: list[tuple[float, float]] = []
        self._last: tuple[int, Table] | None = None
        # Of the node that is being visited:
        self._states, self._bound = self._root_states, -math.inf
        self._dual: Dual | None = None
        self._add(Node(0, -1, -region.ceiling * (1 + 1e-9)))

    @property
    def core(self) -> Table:
        """The table of the sites that the root has left undecided."""
        if self._source is not self._catalogue.table:
            self._source = self._catalogue.table
            self._core = self._source.narrowed(self._root_states)
        return self._core

    @property
    def is_exhausted(self) -> bool:
        """Whether no node is left."""
        return not self._open

    def visit_next(self) -> None:
        """Bound the next node, and close it or branch."""
        self.tally.turn_to("Tree")
        node = self._open.pop(self._ledger.limit())
        self._bound, self._dual = node.bound, None
        state = self._visit(node)
        self._ledger.prove_of_better(self._open.bound, _BY_TREE if node.number else _BY_ROOT)
        needless = self._open.drain() if self._ledger.is_settled() else []
        self.tally.nodes += 1
        self.tally.open_nodes = len(self._open)
        if self.recorder:
            self.recorder.change(node, state, self._bound)
            for other in needless:
                self.recorder.change(other, NodeState.PRUNED, other.bound)
            point = self._point()
            box = _Box((self._states == OPEN) * 1.0, (self._states != CLOSED) * 1.0)
            self.recorder.visit(node, state, self._bound, point, box)
        self.tally.turn_to(None)

    def _visit(self, node: Node) -> NodeState:
        table, prices, ledger = self.core, self._root_prices, self._ledger
        if node.number:
            start = self._starts.pop(node.number)
            is_open, is_free = np.unpackbits(start.states, 1, len(self._states)) > 0
            self._states = states_of(len(is_open), is_free, is_open)
            self._states[node.column] = OPEN if node.lower else CLOSED
            if self._bound > ledger.limit():
                return NodeState.PRUNED
            if self._last and self._last[0] == node.parent:
                table = self._last[1]
            table = table.narrowed(self._states)
            prices = (prices if start.prices is None else start.prices).copy()
        if table.has_choice:
            self._dual = Dual(table, prices, self._catalogue.scales)
            table = self._tighten(self._dual, is_root=not node.number)
            self._observe(node)
        if self._bound > ledger.limit() or not 0 <= table.p <= len(table.nodes):
            return NodeState.PRUNED
        if not table.has_choice:
            ledger.submit(table.centres(np.arange(table.p)))
            return NodeState.SOLVED
        assert self._dual is not None
        if self.tally.nodes % _NODES_PER_DESCENT == 0 and not ledger.run.should_stop():
            self.tally.turn_to("Swaps")
            self._swaps.improve(self._dual.rounded(), table)
        self.tally.turn_to("Branching")
        self._branch(node, self._dual)
        return NodeState.BRANCHED

    def _tighten(self, dual: Dual, *, is_root: bool) -> Table:
        """Raise the bound and decide sites until that tails off; return what is left."""
        ledger, stalled = self._ledger, 0
        patience, share = _ROOT_PATIENCE if is_root else _PATIENCE
        while True:
            self.tally.turn_to("Lagrangian bounds")
            level, size = dual.bound, len(dual.table.nodes)
            target = min(self._swaps.best.value, ledger.best)
            dual.ascend(_STEPS_PER_TURN, target, ledger.limit(), ledger.run.should_stop)
            self._bound = max(self._bound, dual.bound)
            if is_root:
                self._work_at_root(dual)
            if self._bound > ledger.limit() or ledger.run.should_stop():
                return dual.table
            self.tally.turn_to("Fixing")
            needed = max(share * (target - dual.bound), 1e-13 * abs(target))
            stalled = stalled + 1 if dual.bound - level <= needed else 0
            table = self._fix(dual, is_last=stalled >= patience)
            has_shrunk = len(table.nodes) <= (1 - _WORTH_NARROWING) * size
            if not table.has_choice or (stalled >= patience and not has_shrunk):
                return table

    def _work_at_root(self, dual: Dual) -> None:
        """Report the bound, make plans of the prices, and lengthen the lists that limit them."""
        ledger, history = self._ledger, self._history
        ledger.prove_of_better(self._bound, _BY_ROOT)
        history.append((self._bound, ledger.best))
        if ledger.run.is_watched and len(history) <= _MOST_TURNS_SHOWN:
            point, undecided = dual.point(len(self._states)), len(dual.table.nodes)
            show_ascent(ledger.run, point, undecided, _STEPS_PER_TURN, history)
        if len(history) % _TURNS_PER_DESCENT == 0 and not ledger.is_over():
            self.tally.turn_to("Swaps")
            self._swaps.improve(dual.rounded() if len(history) % 2 else dual.picked(), dual.table)
            self.tally.turn_to("Distances")
            self._catalogue.lengthen(dual.table, dual.prices[dual.table.customers])
            if self.core is not dual.table:
                dual.move_to(self.core)

    def _fix(self, dual: Dual, *, is_last: bool) -> Table:
        """Decide the sites that can be decided, if they are enough to be worth it."""
        table, limit = dual.table, self._ledger.limit()
        must_open, must_close = (bounds > limit for bounds in dual.bounds_by_site())
        count = np.count_nonzero(must_open | must_close)
        if not count or not (is_last or count >= _WORTH_NARROWING * len(table.nodes)):
            return table
        self._states[table.nodes[must_open]], self._states[table.nodes[must_close]] = OPEN, CLOSED
        table = table.narrowed(self._states)
        if not self.tally.nodes:
            self._core = table
        if table.has_choice:
            dual.move_to(table)
        return table

    def _observe(self, node: Node) -> None:
        """Take note of how far the bound rose for each unit that branching moved a share."""
        if node.shift > _LEAST_SHIFT:
            rise = min(self._bound, self._ledger.limit()) - node.parent_bound
            self._rises[int(node.lower), node.column] += max(rise, 0) / node.shift
            self._counts[int(node.lower), node.column] += 1

    def _branch(self, parent: Node, dual: Dual) -> None:
        """Split on the site whose pseudo-costs promise most. The mean counts as one observation."""
        nodes, shifts = dual.table.nodes, np.array([dual.shares, 1 - dual.shares])
        mean = self._rises.sum(axis=1) / np.maximum(self._counts.sum(axis=1), 1)
        rises = self._rises[:, nodes] / np.where(mean > 0, mean, 1)[:, None]
        site = int(np.argmax(((rises + 1) / (self._counts[:, nodes] + 1) * shifts).prod(axis=0)))
        has_room = len(self._open) * len(dual.prices) < _MOST_PRICES
        states = np.packbits((self._states == OPEN, self._states == FREE), 1)
        start = _Start(states, dual.prices if has_room else None)
        for side, bounds in enumerate(dual.bounds_by_site()):
            head = next(self._numbers), parent.number, max(float(bounds[site]), self._bound), None
            child = Node(*head, int(nodes[site]), side, side, shifts[side, site], self._bound)
            self._starts[child.number] = start
            self._add(child, dive=side == 1)
        self._last = parent.number, dual.table

    def _add(self, node: Node, *, dive: bool = False) -> None:
        self._open.push(node, dive=dive)
        if self.recorder:
            self.recorder.change(node, NodeState.OPEN, node.bound)

    def _point(self) -> Floats | None:
        return self._dual.point(len(self._states)) if self._dual else None
