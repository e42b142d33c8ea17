"""The cutting-plane loop over a first-order method, for relaxations that stall the simplex method.

On a dense graph the optimum has thousands of tight cycles, and a basis of them fills in. Gradient
steps need no basis, and cuts are added long before they have converged. Any multipliers prove a
bound, so only its tightness depends on their accuracy.
"""

import math
from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.problems.boxqp.kernels.primal_dual import iterate
from cutscope.engine.problems.boxqp.program import peak
from cutscope.engine.search.client import Client
from cutscope.engine.search.cuts import efficacies, fingerprints, taken
from cutscope.engine.search.cutting_planes import Outcome
from cutscope.engine.search.kernels.duality import dual_bound
from cutscope.engine.search.recorder import Recorder, Tally
from cutscope.engine.search.tree import Node
from cutscope.engine.solving.model import NO_CUTS, Cuts, Rows
from cutscope.engine.solving.run import Run

#: It ends once no row is violated by more, and the point's cost is this near the bound.
_FEASIBLE, _RELATIVE_GAP = 2e-6, 1.5e-7
_FEWEST_ITERATIONS, _GROWTH = 100, 1.12
_MOST_ITERATIONS, _SMOOTHING = 20_000, 0.2
#: The nonzeros that one call of the kernel may visit.
_BATCH_WORK = 100_000_000
#: A cut without a multiplier is dropped if the point is this far inside it.
_IDLE = 0.005
_SHOWN = 20


class FirstOrder:
    """A lifted model and its separators. The ``convex`` variables keep x² in place of Y.

    Attributes
    ----------
    point
        The latest iterate, which need not be feasible yet.
    """

    def __init__(self, client: Client, convex: Integers, count: int, run: Run) -> None:
        self._client, self._run, model = client, run, client.model
        self._tally = Tally(client)
        self._recorder = Recorder(run, client, self._tally) if run.is_watched else None
        self._own = Cuts.of(0, *model.rows, model.row_upper)
        self.point, self._multipliers = client.inner_point.copy(), np.zeros(self._own.size)
        self._cuts, self._bound = NO_CUTS, -math.inf
        self._balance = float(np.abs(model.costs).mean()) or 1.0
        self._is_final = False
        self._convex, self._squares = convex, convex + count
        self._costs, self._curvatures = model.costs.copy(), np.zeros(len(model.costs))
        self._curvatures[convex], self._costs[self._squares] = 2 * model.costs[self._squares], 0

    def steps(self, name: str) -> Iterator[float]:
        """Cut until nothing is violated. Report each bound as ``name``'s, and yield its gain."""
        model, iterations, found = self._client.model, float(_FEWEST_ITERATIONS), NO_CUTS
        while not self._is_final:
            self._tally.turn_to("Linear programs")
            before, point = self._bound, self.point.copy()
            is_solved = self._improve(int(iterations))
            self._run.bound(model.value(self._bound), f"{name} allows nothing better")
            if found.size:
                self._tally.count_round(found)
            if found.size and self._recorder:
                deepest = taken(found, np.argsort(-efficacies(found, point))[:_SHOWN])
                self._recorder.round(Node(0, -1, before), point, deepest, before, self._bound)
            self._tally.turn_to(None)
            yield -self._bound
            self._exchange(found := self._separate())
            self._is_final = is_solved and not found.size and not self._run.should_stop()
            iterations = min(iterations * _GROWTH, _MOST_ITERATIONS)

    def finish(self) -> Outcome:
        """Give the run the totals and the cuts, and say where the relaxation was left."""
        self._tally.turn_to(None)
        self._run.account(self._tally.effort(self._run.seconds))
        self._run.keep_cuts(self._cuts)
        value = self._client.model.value(self._bound) if self._bound > -math.inf else None
        return Outcome(value, self.point, self._is_final)

    def _improve(self, iterations: int) -> bool:
        """Iterate with the step sizes of Pock and Chambolle (2011); say if the LP is solved."""
        model, point, multipliers = self._client.model, self.point, self._multipliers
        rows, limits, _, _ = Cuts.stacked([self._own, self._cuts])
        sizes = np.abs(rows.values)
        by_column = np.bincount(rows.columns, sizes, len(point))
        by_row = np.add.reduceat(sizes, rows.starts[:-1])
        steps = 1 / (self._balance * by_column), self._balance / by_row
        matrix = rows.starts.astype(np.uint32), rows.columns.astype(np.uint32), rows.values
        old_point, old_multipliers = point.copy(), multipliers.copy()
        count = min(iterations, _BATCH_WORK // len(sizes) + 10)
        iterate(*matrix, limits, self._costs, self._curvatures, *steps, point, multipliers, count)
        # Both sides converge best if they travel equally far (Applegate et al. 2021).
        primal, dual = (
            by_column @ (point - old_point) ** 2,
            by_row @ (multipliers - old_multipliers) ** 2,
        )
        if min(primal, dual) > 1e-20:
            self._balance *= (
                float(np.clip(math.sqrt(dual / primal) / self._balance, 1 / 16, 16)) ** _SMOOTHING
            )
        point[self._squares] = point[self._convex] ** 2
        self._bound = max(self._bound, self._proof(rows, limits))
        cost = float(model.costs @ point)
        is_near = abs(cost - self._bound) <= _RELATIVE_GAP * (1 + abs(cost))
        return is_near and bool((rows.times(point) - limits).max() <= _FEASIBLE)

    def _proof(self, rows: Rows, limits: Floats) -> float:
        """Return the multipliers' bound, with each kept square replaced by its best tangent."""
        model, reduced, convex = self._client.model, self._costs.copy(), self._convex
        dual = *rows, np.full(len(limits), -np.inf), limits, -self._multipliers
        bound = dual_bound(*dual, reduced, model.lower, model.upper)
        if not len(convex):
            return bound
        curvatures, costs = self._curvatures[convex], self._costs.copy()
        touch = peak(-reduced[convex], -curvatures)
        costs[convex] += curvatures * touch
        return dual_bound(*dual, costs, model.lower, model.upper) - float(curvatures @ touch**2) / 2

    def _separate(self) -> Cuts:
        """Return the violated cuts that are new, each once."""
        parts = []
        for separator in self._client.separators:
            self._tally.turn_to(separator.title)
            parts.append(separator.separate(self.point))
        self._tally.turn_to("Cut selection")
        found = Cuts.stacked(parts)
        marks = fingerprints(Cuts.stacked([self._cuts, found]), len(self.point))
        firsts = np.unique(marks, return_index=True)[1] - self._cuts.size
        new = np.sort(firsts[firsts >= 0])
        return taken(found, new[efficacies(found, self.point)[new] > _FEASIBLE])

    def _exchange(self, found: Cuts) -> None:
        own, of_cuts = np.split(self._multipliers, [self._own.size])
        kept = np.flatnonzero((of_cuts > 0) | (efficacies(self._cuts, self.point) > -_IDLE))
        self._cuts = Cuts.stacked([taken(self._cuts, kept), found])
        self._multipliers = np.concatenate((own, of_cuts[kept], np.zeros(found.size)))


def compile_first_order() -> None:
    """Call the kernel once."""
    none, no_rows = np.zeros(0), (np.zeros(1, np.uint32), np.zeros(0, np.uint32))
    iterate(*no_rows, none, none, none, none, none, none, none, none, 1)
