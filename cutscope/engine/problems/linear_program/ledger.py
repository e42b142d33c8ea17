"""Where the methods report: points, bounds, and proofs that there is no optimum."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.linear_program.certificates import implied_box, proofs
from cutscope.engine.problems.linear_program.problem import (
    RELATIVE_PRECISION,
    ProgramInstance,
    ViolationError,
    program_of,
)
from cutscope.engine.solving.marks import Figure, number_text
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run

#: A solution may beat a bound by this share through its tolerance. At more, the run objects.
_GAIN_BY_TOLERANCE = 1e-4
_MOST_NAMED = 4
STRICT, WITHIN_TOLERANCE, SOLVER = "strict", "tolerance", "solver"
_PROOF_TEXTS = {
    STRICT: "Strict",
    WITHIN_TOLERANCE: "To tolerance",
    SOLVER: "By HiGHS",
}


class Ledger:
    """Keeps the score in costs, of which less is better.

    Attributes
    ----------
    point, best
        The best solution and its cost.
    proved
        No solution costs less.
    """

    def __init__(self, instance: ProgramInstance, run: Run) -> None:
        self.program, self.run = program_of(instance), run
        self.point: Floats | None = None
        self.best, self.proved = math.inf, -math.inf
        self._instance, self._model = instance, self.program.model
        self._box = cache(lambda: implied_box(self.program))

    @property
    def is_settled(self) -> bool:
        """Whether the bound meets the best solution."""
        value, precision = self.run.best_value, self.run.precision
        relative = RELATIVE_PRECISION * abs(value) if value and precision else 0.0
        return self.best - self.proved <= max(precision, relative)

    def offer(self, point: Floats) -> bool:
        """Round and clip a point, hand it to the run, and say whether it is a solution."""
        model, nodes = self._model, np.full(self._instance.graph.node_count, np.nan)
        point = np.where(model.is_integer, np.rint(point), point)
        nodes[self.program.variables] = point = np.clip(point, model.lower, model.upper) + 0.0
        cost = math.fsum((model.costs * point).tolist())
        if cost >= self.best:
            return True
        if cost < self.proved - self.run.precision:  # it lives on the tolerance alone
            return False
        try:
            self.run.offer(Solution(nodes))
        except ViolationError:
            return False
        self.point, self.best = point, cost
        return True

    def prove(self, cost: float, reason: str, kind: str, *, is_final: bool = False) -> None:
        """Report a bound. One on the way leaves room for solutions that use the tolerance."""
        if not math.isfinite(cost):
            return
        precision, noise = self.run.precision, 1e-13 * abs(cost)
        if not precision:
            cost = math.ceil(cost - 1e-6 - noise)
        elif self.best - cost > max(precision, RELATIVE_PRECISION * abs(cost)):
            cost -= 0 if is_final else precision / 2 + RELATIVE_PRECISION * abs(cost)
        elif cost - self.best <= 10 * precision + _GAIN_BY_TOLERANCE * abs(cost):
            cost = min(cost, self.best)
        if cost > self.proved:
            self.proved = cost
            met = self.run.best_value if cost == self.best else None  # free of further rounding
            self.run.bound(self._model.value(cost) if met is None else met, reason)
            self._record_proof(kind)

    def prove_by_duals(
        self, model: Model, duals: Floats, point: Floats, *, is_exact: bool, is_final: bool
    ) -> None:
        """Bound by a relaxation's duals. Its rows are ``is_exact`` if none had to be rounded."""
        value = float(model.costs @ point)
        exactly, is_curved = is_final and is_exact, bool(self.program.quadrics)
        for proof in proofs(model, duals, point, self._box, exactly=exactly, is_curved=is_curved):
            kind = STRICT if proof.is_strict and is_exact else WITHIN_TOLERANCE
            is_near = (
                value - proof.cost <= self.run.precision / 2 + RELATIVE_PRECISION * abs(value) / 2
            )
            if is_near or not proof.is_strict or value - proof.cost > 1e-3 * abs(value):
                reason = "a weighted sum of the constraints says so"
                self.prove(proof.cost, reason, kind, is_final=is_final)
            if is_near:
                return

    def refute(self, model: Model, ray: Floats, *, is_exact: bool) -> bool:
        """Report that there is no solution, if the ray proves it by Farkas' lemma."""
        model = replace(model, costs=0 * model.costs)
        if len(ray) != len(model.row_lower) or self.point is not None:
            return False
        somewhere = np.clip(0, model.lower, model.upper)
        for proof in proofs(model, ray, somewhere, self._box, exactly=is_exact):
            if proof.cost > 0:
                cause = "a weighted sum of the constraints contradicts the bounds of the variables"
                self.infeasible(cause, STRICT if proof.is_strict and is_exact else WITHIN_TOLERANCE)
                return True
        return False

    def refute_at_sight(self) -> bool:
        """Report a variable or a constraint that nothing can satisfy, if there is one."""
        model, program = self._model, self.program
        is_blank = np.diff(model.rows.starts) == 0
        is_blank[list(program.quadrics)] = False
        is_void = is_blank & ((model.row_lower > 0) | (model.row_upper < 0))
        if len(columns := np.flatnonzero(model.lower > model.upper)):
            noun = "whole number" if model.is_integer[columns[0]] else "value"
            name = program.variable_name(columns[0])
            self.infeasible(f"no {noun} lies within the bounds of {name}", STRICT)
        elif len(rows := np.flatnonzero(is_void | (model.row_lower > model.row_upper))):
            self.infeasible(f"nothing can satisfy {program.constraint_name(rows[0])}", STRICT)
        else:
            return False
        return True

    def infeasible(self, cause: str, kind: str) -> None:
        """Report that there is no solution."""
        self.run.infeasible(cause)
        self._record_proof(kind)

    def unbounded(self, direction: Floats) -> None:
        """Report a direction in which the best solution can move, and improve, for ever."""
        direction = direction / np.abs(direction).max()
        moving = np.flatnonzero(direction).tolist()
        steps = [f"{self.program.variable_name(j)} by {number_text(direction[j])}" for j in moving]
        text = ", ".join(steps[:_MOST_NAMED]) + ", …" * (len(steps) > _MOST_NAMED)
        self.run.remark(
            "the program is unbounded, so there is no optimum: from the solution shown, the "
            f"objective improves without end in steps that change {text}"
        )
        self.run.record(Figure("unbounded", direction.tolist(), "Unbounded along", text))

    def give_up(self) -> None:
        """Say why a run that was not stopped ends without a proof."""
        if not self.run.should_stop():
            self.run.remark("floating point can take it no further, which other units may mend")

    def _record_proof(self, kind: str) -> None:
        self.run.record(Figure("proof", kind, "Proof", _PROOF_TEXTS[kind]))
