"""Telling a run of the semidefinite search in the terms of any branch-and-cut."""

from types import SimpleNamespace

import numpy as np
from scipy.sparse import csr_array

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.boxqp import narrator
from cutscope.engine.problems.boxqp.lifting import built, lifted_columns
from cutscope.engine.problems.boxqp.program import Program
from cutscope.engine.problems.boxqp.sdp.relaxation import Relaxation
from cutscope.engine.problems.max_cut.sdp import gonal
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.recorder import Recorder, Tally
from cutscope.engine.search.tree import Node
from cutscope.engine.solving.events import NodeState
from cutscope.engine.solving.model import NO_CUTS, Cuts
from cutscope.engine.solving.narration import Narrator
from cutscope.engine.solving.run import Run

#: The bounds that a variable's column gets in each state of `face`.
LOWERS = np.array((0, 1, narrator.BETWEEN_CODE, 0))
UPPERS = np.array((0, 1, narrator.BETWEEN_CODE, 1))
#: A round adds cuts by the thousand. So many of each family are shown: the most violated.
_SHOWN = 5


class Watcher:
    """Keeps the totals, and has a watched run's rounds and nodes recorded."""

    def __init__(self, program: Program, run: Run) -> None:
        self._run, self._count = run, program.count
        is_other = np.triu(np.ones((self._count,) * 2, bool), 1)
        is_other[tuple(np.sort(program.edges).T)] = False
        self._pairs = pairs = np.concatenate((program.edges, np.argwhere(is_other)))
        builder = ModelBuilder()
        columns = lifted_columns(builder, program, len(pairs)).products
        self._column_of = np.zeros(is_other.shape, np.int32)
        self._column_of[tuple(np.sort(pairs).T)] = columns
        self.model = built(builder, program)
        self.narrator: Narrator = narrator.LiftNarrator(program.graph, pairs)
        self.tally = Tally(self)
        self._recorder = Recorder(run, self, self.tally) if run.is_watched else None
        # Of the round that is under way:
        self._point, self._shown, self._before = np.empty(0), NO_CUTS, 0.0

    def cutting(self, relaxation: Relaxation, rows: Integers) -> None:
        """Count the cuts, and remember the point that they cut off."""
        families = _families(rows)
        self.tally.count_round(NO_CUTS._replace(families=families))
        if self._recorder:
            firsts = [np.flatnonzero(families == kind)[:_SHOWN] for kind in np.unique(families)]
            shown = rows[np.concatenate(firsts)] if firsts else rows
            self._shown = self.cuts_of(relaxation.in_all_variables(shown))
            self._point, self._before = self._point_of(relaxation), relaxation.estimate

    def solved(self, node: Node, relaxation: Relaxation) -> None:
        """Record the round."""
        if self._recorder and self._shown.size:
            before, after = -self._before, -relaxation.estimate
            self._recorder.round(node, self._point, self._shown, before, after)

    def opened(self, node: Node) -> None:
        """Record a new node."""
        self.tally.open_nodes += 1
        if self._recorder:
            self._recorder.change(node, NodeState.OPEN, node.bound)

    def closed(
        self, node: Node, state: NodeState, gain: float, states: Array, last: Relaxation | None
    ) -> None:
        """Record what became of a node, with its bound and the variables that it has decided."""
        self.tally.nodes += 1
        self.tally.open_nodes -= 1
        if self._recorder:
            box = SimpleNamespace(lower=self.model.lower.copy(), upper=self.model.upper.copy())
            box.lower[: self._count], box.upper[: self._count] = LOWERS[states], UPPERS[states]
            self._recorder.change(node, state, -gain)
            self._recorder.visit(node, state, -gain, self._point_of(last) if last else None, box)

    def close(self) -> None:
        """Send what is still due, and the totals."""
        self.tally.turn_to(None)
        if self._recorder:
            self._recorder.flush()
        self._run.account(self.tally.effort(self._run.seconds))

    def cuts_of(self, rows: Integers) -> Cuts:
        """Write k-gonal inequalities on y₀ and distinct variables in the columns x and X.

        Σbᵢyᵢ is 2s − d for s = Σbᵢxᵢ and d = Σbᵢ − b₀. With x for x², (2s − d)² ≥ 1 becomes
        Σ(bᵢd − 1)xᵢ/2 − Σbᵢbⱼ·Xᵢⱼ ≤ (d² − 1)/8.
        """
        nodes = (rows >> 1) - 1
        is_variable = (rows != gonal.BLANK) & (nodes >= 0)
        signs = gonal.signs_of(rows) * is_variable
        sums = signs.sum(axis=1) - (gonal.signs_of(rows) * (nodes < 0)).sum(axis=1)
        nodes = nodes * is_variable
        linear = (signs * sums[:, None] - is_variable) / 2
        values = np.hstack((linear, -signs[:, gonal.EARLIER] * signs[:, gonal.LATER]))
        pairs = self._column_of[nodes[:, gonal.EARLIER], nodes[:, gonal.LATER]]
        places = np.nonzero(values)
        entries = values[places], (places[0], np.hstack((nodes, pairs))[places])
        matrix = csr_array(entries, shape=(len(rows), len(self.model.costs)))
        cuts = Cuts.of(0, matrix.indptr, matrix.indices, matrix.data, (sums**2 - 1) / 8)
        return cuts._replace(families=_families(rows))

    def _point_of(self, relaxation: Relaxation) -> Floats:
        vectors = relaxation.all_vectors()
        halfway = (vectors[1:] + vectors[0]) / 2
        lifted = halfway @ halfway.T
        parts = halfway @ vectors[0], lifted.diagonal(), lifted[tuple(self._pairs.T)]
        point: Floats = np.concatenate(parts)
        return point


def _families(rows: Integers) -> Array:
    sizes = gonal.sizes_of(rows)
    is_envelope = (sizes == 3) & (rows[:, 0] < 2)
    return np.where(is_envelope, narrator.ENVELOPE, narrator.TRIANGLE + (sizes - 3) // 2).astype(
        np.int32
    )
