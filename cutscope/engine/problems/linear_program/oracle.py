"""The separation oracle: it looks for inequalities of the program that a point breaks."""

import numpy as np
from scipy.sparse import csr_array

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.problems.linear_program.problem import RELATIVE_TOLERANCE, TOLERANCE
from cutscope.engine.problems.linear_program.program import Program
from cutscope.engine.solving.model import Cuts

#: The families of cuts. The tag of a row is twice its number, plus 1 for its lower limit.
SUM, ROW, TANGENT = range(3)
FAMILY_TITLES = ("Combined", "Constraint", "Tangent")
#: The oracle objects at this share of what the check allows, or less for tiny variables.
_STRICTNESS = 0.01


class Oracle:
    """Returns up to ``most`` cuts: the deepest, or the ``first`` in the program's order.

    Equations are not its business, since no point but the optimum would ever meet them.
    """

    def __init__(self, program: Program, most: int, *, first: bool = False) -> None:
        model, (m, n) = program.model, program.shape
        self._program, self._most, self._first = program, most, first
        starts, columns, values = model.rows
        matrix = csr_array((values, columns, starts), shape=(m, n))
        self._matrix = matrix.toarray() if program.is_dense else matrix
        self._norms = np.sqrt(np.bincount(program.owners, values**2, m))
        strictness = _STRICTNESS * min(program.usual_size, 1)
        self._least = strictness * TOLERANCE * np.minimum(program.largest, 1)
        self._least[model.row_lower == model.row_upper] = np.inf

    def __call__(self, point: Floats, margin: float = 0.0) -> Cuts:
        """Separate a point, or with a ``margin`` the ball of that radius around it."""
        model, norms = self._program.model, self._norms
        sides, gradients = self._matrix @ point, {}
        if self._program.quadrics:
            norms = norms.copy()
            for row in self._program.quadrics:
                gradients[row], curve = self.gradient(row, point)
                sides[row], norms[row] = sides[row] + curve, np.linalg.norm(gradients[row])
        excess = np.maximum(sides - model.row_upper, model.row_lower - sides) + margin * norms
        rows = np.flatnonzero(excess > self._least + RELATIVE_TOLERANCE / 1000 * np.abs(sides))
        if not self._first:
            depths = excess[rows] / np.maximum(norms[rows], 1e-300)
            best = (
                np.argpartition(-depths, self._most)[: self._most]
                if len(rows) > self._most
                else ...
            )
            rows = rows[best][np.argsort(-depths[best], kind="stable")]
        rows = rows[: self._most]
        is_low = model.row_lower[rows] - sides[rows] > sides[rows] - model.row_upper[rows]
        return self.cuts(2 * rows + is_low, point)

    def gradient(self, row: int, point: Floats) -> tuple[Floats, float]:
        """Return the gradient of a quadratic constraint, and its x'Qx."""
        gradient, quadric = np.zeros(len(point)), self._program.quadrics[row]
        columns, values = self._program.model.rows.row(row)
        half = quadric.matrix @ point[quadric.columns]
        gradient[columns] = values
        gradient[quadric.columns] += 2 * half
        return gradient, float(half @ point[quadric.columns])

    def cuts(self, tags: Integers, point: Floats) -> Cuts:
        """Return rows as they are, and for g(x) ≤ b the cut g(p) + ∇g(p)·(x − p) ≤ b of Kelley."""
        model, found = self._program.model, []
        for row, is_low in (divmod(tag, 2) for tag in tags.tolist()):
            columns, values = model.rows.row(row)
            limit = -model.row_lower[row] if is_low else model.row_upper[row]
            if row in self._program.quadrics:
                gradient, curve = self.gradient(row, point)
                columns = np.flatnonzero(gradient).astype(np.int32)
                values, limit = gradient[columns], limit + curve
            found.append((columns, -values if is_low else values, limit, 0))
        is_curved = [tag // 2 in self._program.quadrics for tag in tags.tolist()]
        families = np.where(is_curved, TANGENT, ROW).astype(np.int32)
        return Cuts.listed(ROW, found)._replace(families=families, tags=tags)
