"""The finite cutting-plane algorithm of Neto (2019, section 1.4), in exact fractions.

With x_0 = c·x, let z be the lexicographically greatest point of the relaxation, and k its first
fractional coordinate. If no integer variable spans more than d, every whole point below z keeps

    x_k + Σ_{j<k} d (d + 1)^(k−j−1) (x_j − z_j) ≤ ⌊z_k⌋.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.errors import InputError
from cutscope.engine.problems.linear_program.exact_simplex import (
    Halfspace,
    Number,
    Simplex,
    dot,
    whole_multiple,
)
from cutscope.engine.problems.linear_program.ledger import STRICT, Ledger
from cutscope.engine.problems.linear_program.problem import ProgramInstance
from cutscope.engine.problems.linear_program.story import Story
from cutscope.engine.solving.events import Effort
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.run import Run

MOST_LATTICE_POINTS = 10**9
_REASON = "no whole point is lexicographically greater"

Box = list[tuple[Number, Number]]


def run_lexicographic(instance: ProgramInstance, _options: object, run: Run) -> None:
    """Cut until the lexicographic optimum is whole."""
    ledger = Ledger(instance, run)
    if not ledger.refute_at_sight():
        _Descent(ledger).solve()


def lexicographic_cut(objective: Sequence[int], z: Sequence[Fraction], k: int, d: int) -> Halfspace:
    """Return the cut for the coordinate k of z = (x_0, x_1, …), with c·x in place of x_0."""
    weights = [*(d * (d + 1) ** (k - j - 1) for j in range(k)), 1] + [0] * (len(z) - k - 1)
    normal = [own + weights[0] * gain for own, gain in zip(weights[1:], objective, strict=True)]
    return Halfspace.of(normal, dot(weights[:k], z[:k]) + math.floor(z[k]))


def _exact(value: float) -> Fraction:
    """Take a number as it was written: 0.1 is a tenth."""
    return Fraction(repr(float(value)))


class _Descent:
    """The program in fractions, as a maximisation with its integer variables first."""

    def __init__(self, ledger: Ledger) -> None:
        model, (m, n) = ledger.program.model, ledger.program.shape
        self._ledger, self._run, self._rounds = ledger, ledger.run, 0
        self._order = np.argsort(~model.is_integer, kind="stable")
        self._whole = int(model.is_integer.sum())
        gains, factor = whole_multiple([-_exact(cost) for cost in model.costs[self._order]])
        divisor = math.gcd(*gains) or 1
        self._objective, self._unit = [gain // divisor for gain in gains], Fraction(divisor, factor)
        matrix = np.zeros((m, n))
        matrix[ledger.program.owners, model.rows.columns] = model.rows.values
        self._halfspaces = [
            Halfspace.of([sign * _exact(value) for value in row], sign * _exact(limit))
            for sign, limits in ((1, model.row_upper), (-1, model.row_lower))
            for row, limit in zip(matrix[:, self._order], limits, strict=True)
            if math.isfinite(limit)
        ]
        self._story = Story(ledger) if ledger.run.is_watched else None
        self._drawn: list[Cuts] = []
        self._best = Fraction()

    def solve(self) -> None:
        if (box := self._box()) is not None:
            is_mixed = any(self._objective[self._whole :])
            simplex = Simplex(self._objective, box, self._halfspaces)
            for z in self._whole_points(simplex, self._objective, box, proves=not is_mixed):
                self._offer(z, box)
                break
            if is_mixed:
                self._close_the_gap(box)
        run, ledger = self._run, self._ledger
        if ledger.point is None and not run.should_stop():
            ledger.infeasible(
                "the relaxation has become empty, and no cut took a whole point", STRICT
            )
        cuts = {"Lexicographic": self._rounds} if self._rounds else {}
        run.account(Effort(run.seconds, 0, 0, self._rounds, cuts, {"Fractions": run.seconds}))
        if self._story:
            self._story.close(Cuts.stacked(self._drawn))

    def _box(self) -> Box | None:
        """Find the bounds that the program leaves out. Return None if it is empty, or stopped."""
        model, n = self._ledger.program.model, len(self._order)
        given = [
            [_exact(bound) if math.isfinite(bound) else None for bound in pair]
            for pair in zip(model.lower[self._order], model.upper[self._order], strict=True)
        ]
        numbers = [number for own in self._halfspaces for number in (*own.normal, own.limit)]
        numbers += [
            part for pair in given for own in pair if own for part in own.as_integer_ratio()
        ]
        # By Cramer's rule, no vertex and no ratio within an extreme ray is larger.
        farthest = (n * max([1, *map(abs, numbers)])) ** n
        far = 4 * n * farthest**2
        box: Box = [
            (-far if low is None else low, far if high is None else high) for low, high in given
        ]
        for column, side in (
            (j, side) for j in range(n) for side in (0, 1) if given[j][side] is None
        ):
            axis = [(2 * side - 1) * (other == column) for other in range(n)]
            simplex = Simplex(axis, box, self._halfspaces)
            if not simplex.solve(self._run.should_stop):
                return None
            if simplex.apex[0] > farthest:
                name = self._ledger.program.variable_name(self._order[column])
                raise InputError(
                    f"The lexicographic algorithm needs a bounded region, but nothing bounds "
                    f"{name}. Give it bounds, or use auto."
                )
            reach = math.ceil(simplex.apex[0])
            box[column] = (box[column][0], reach) if side else (-reach, box[column][1])
        if math.prod(high - low + 1 for low, high in box[: self._whole]) > MOST_LATTICE_POINTS:
            raise InputError(
                f"The bounds of the integer variables hold over {MOST_LATTICE_POINTS:,} points, "
                "each of which may take a cut. Narrow them, or use auto."
            )
        return box

    def _whole_points(
        self, simplex: Simplex, objective: list[int], box: Box, *, proves: bool
    ) -> Iterator[list[Fraction]]:
        """Cut, and yield each optimum that is whole. The caller must cut that one off."""
        d = max(1, *(int(high - low) for low, high in box[: self._whole]))
        while simplex.solve(self._run.should_stop):
            z = simplex.apex
            k = next((k for k in range(self._whole + 1) if z[k].denominator > 1), None)
            if k is None:
                yield z[1:]
            else:
                cut = lexicographic_cut(objective, z, k, d)
                simplex.halfspaces.append(cut)
                self._rounds += 1
                self._tell(z, k, cut)
            if proves or (self._rounds <= 1 and any(objective)):
                self._prove(math.floor(z[0]) if proves else z[0], "the relaxation allows no more")

    def _offer(self, x: list[Fraction], box: Box) -> Number:
        """Offer a whole point with the best continuous variables for it, and return its x_0."""
        fixed: Box = [(own, own) for own in x[: self._whole]]
        best = Simplex(self._objective, fixed + box[self._whole :], self._halfspaces)
        best.solve(lambda: False)
        self._ledger.offer(self._floats(best.apex[1:]))
        self._best = best.apex[0]
        if not any(self._objective[self._whole :]):
            self._prove(self._best, _REASON)
        return self._best

    def _close_the_gap(self, box: Box) -> None:
        """Go through the whole points that beat the best one, in lexicographic order.

        The published algorithm assumes that the optimal value is whole. This needs no such thing.
        """
        blank, step = [0] * len(box), _exact(self._run.precision / 2) / self._unit
        simplex, losses = Simplex(blank, box, self._halfspaces), [-c for c in self._objective]
        if self._ledger.point is not None:
            simplex.halfspaces.append(Halfspace.of(losses, -self._best - step))
        self._drawn.clear()  # the earlier cuts hold only where the value is whole
        for x in self._whole_points(simplex, blank, box, proves=False):
            simplex.halfspaces.append(Halfspace.of(losses, -self._offer(x, box) - step))
        if self._ledger.point is not None and not self._run.should_stop():
            self._prove(self._best + step, "no whole point is left that could do better")

    def _prove(self, x0: Number, reason: str) -> None:
        self._ledger.prove(float(-x0 * self._unit), reason, STRICT, is_final=True)

    def _floats(self, values: Sequence[Number]) -> Floats:
        return np.array(values, float)[np.argsort(self._order)]

    def _tell(self, z: list[Fraction], k: int, cut: Halfspace) -> None:
        if self._story is None:
            return
        normal = self._floats(cut.normal)
        columns = np.flatnonzero(normal)
        drawn = Cuts.of(0, [0, len(columns)], columns, normal[columns], [float(cut.limit)])
        if self._story.wants(self._rounds):
            self._drawn[:] = [Cuts.stacked(self._drawn)]
            column = int(self._order[k - 1]) if k else None
            point = self._floats(z[1:])
            self._story.tell_lattice(self._rounds, point, column, z[k], drawn, self._drawn[0])
        self._drawn.append(drawn)
