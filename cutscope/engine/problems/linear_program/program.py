"""A program in arrays, as the methods see it: always a minimisation."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Integers
from cutscope.engine.errors import InputError
from cutscope.engine.graph import conventions
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.model import Block, Model, Rows

_MOST_CURVED_VARIABLES = 2000
_DENSE = 0.3


class Parts(NamedTuple):
    """What a graph says, with everything under the numbers of its nodes.

    Attributes
    ----------
    entries
        The constraint, the variable or product, and the coefficient of each term.
    factors
        For each node, two nodes: those of a product, and else itself twice.
    """

    roles: Array
    lower: Floats
    upper: Floats
    entries: tuple[Integers, Integers, Floats]
    factors: Integers

    def having(self, *roles: str) -> Bools:
        """Say which nodes have one of some roles."""
        return np.isin(self.roles, [conventions.ROLES.index(role) for role in roles])

    @classmethod
    def of(cls, graph: Graph) -> "Parts":
        """Read a graph, and refuse one that is no program."""
        roles = _roles(graph)
        # Every edge runs from a variable or a product up to a product or a constraint.
        ranks = np.array([0, 0, 2, 1, -1], np.int8)[roles]
        first, second = graph.edges.T.astype(np.int64)
        is_turned = ranks[first] > ranks[second]
        low, high = np.where(is_turned, second, first), np.where(is_turned, first, second)
        if len(wrong := np.flatnonzero((ranks[low] == ranks[high]) | (ranks[low] < 0))):
            ends = " and ".join(graph.label(node) for node in graph.edges[wrong[0]])
            raise InputError(f"The edge between {ends} joins no variable to a constraint.")
        is_term, count = ranks[high] == 2, graph.node_count
        factors = np.repeat(np.arange(count)[:, None], 2, axis=1)
        products, variables = high[~is_term], low[~is_term]
        factors[products, 0] = variables
        factors[products, 1] = factors[products, 0]
        is_other = variables != factors[products, 0]
        factors[products[is_other], 1] = variables[is_other]
        degrees = np.bincount(products, minlength=count)
        if len(odd := np.flatnonzero((ranks == 1) & ((degrees < 1) | (degrees > 2)))):
            raise InputError(f"The product {graph.label(odd[0])} needs one or two variables.")
        if len(priced := np.flatnonzero((ranks > 0) & (graph.node_weights != 0))):
            name = graph.label(priced[0])
            raise InputError(f"{name} is no variable, so its weight in the objective must be 0.")
        lower = conventions.node_numbers(graph, conventions.LOWER_COLUMN, -np.inf)
        upper = conventions.node_numbers(graph, conventions.UPPER_COLUMN, np.inf)
        entries = high[is_term], low[is_term], graph.edge_weights[is_term]
        return cls(roles, lower, upper, entries, factors)


def _roles(graph: Graph) -> Array:
    named = (own for name, own in graph.node_columns.items() if name.lower() == "role")
    if (column := next(named, None)) is None:
        raise InputError(
            "This graph is no linear program: its nodes have no column role. "
            "Open an LP or MPS file, or generate a program."
        )
    roles = [str(role).strip().lower() for role in column.tolist()]
    for node, role in enumerate(roles):
        if role not in conventions.ROLES:
            known = ", ".join(conventions.ROLES)
            raise InputError(f"The role of {graph.label(node)} must be one of {known}.")
    return np.array(list(map(conventions.ROLES.index, roles)), np.int8)


class Quadric(NamedTuple):
    """The convex function x'Qx of some columns."""

    columns: Integers
    matrix: Floats


@dataclass(frozen=True, eq=False)
class Program:
    """A linear model, some of whose rows have a quadric besides, and then no lower limit.

    ``variables`` and ``constraints`` are the nodes of its columns and rows.
    """

    graph: Graph
    model: Model
    quadrics: dict[int, Quadric]
    variables: Integers
    constraints: Integers

    @classmethod
    def of(cls, graph: Graph, parts: Parts, *, maximise: bool, relax: bool) -> "Program":
        """Make columns and rows, and turn every quadratic constraint into g(x) ≤ b."""
        variables = np.flatnonzero(parts.having(conventions.VARIABLE, conventions.INTEGER))
        constraints = np.flatnonzero(parts.having(conventions.CONSTRAINT))
        place = np.full(graph.node_count, -1)
        place[variables], place[constraints] = range(len(variables)), range(len(constraints))
        owners, terms, values = parts.entries
        rows, columns = place[owners], place[terms]
        row_lower, row_upper = parts.lower[constraints], parts.upper[constraints]
        quadrics, signs = {}, np.ones(len(constraints))
        curved = np.flatnonzero(columns < 0)
        for row in np.unique(rows[curved]).tolist():
            if row_lower[row] > -np.inf and row_upper[row] == np.inf:
                signs[row], row_lower[row], row_upper[row] = -1, -np.inf, -row_lower[row]
            own, name = curved[rows[curved] == row], graph.label(constraints[row])
            pairs, is_ranged = place[parts.factors[terms[own]]], row_lower[row] > -np.inf
            quadrics[row] = _quadric(name, pairs, signs[row] * values[own], is_ranged=is_ranged)
        kept = np.flatnonzero((columns >= 0) & (values != 0))
        kept = kept[np.argsort(rows[kept], kind="stable")]
        starts = np.searchsorted(rows[kept], np.arange(len(constraints) + 1)).astype(np.int32)
        is_integer = parts.having(conventions.INTEGER)[variables] & (not relax)
        lower, upper, unit = parts.lower[variables], parts.upper[variables], 1.0 - 2 * maximise
        model = Model(
            unit * graph.node_weights[variables],
            np.where(is_integer, np.ceil(lower), lower),
            np.where(is_integer, np.floor(upper), upper),
            is_integer,
            Rows(starts, columns[kept].astype(np.int32), values[kept] * signs[rows[kept]]),
            row_lower,
            row_upper,
            _named(graph, variables),
            _named(graph, constraints),
            unit=unit,
            offset=float(graph.node_weights[parts.having(conventions.CONSTANT)].sum()),
        )
        return cls(graph, model, quadrics, variables, constraints)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of constraints and of variables."""
        return len(self.constraints), len(self.variables)

    @property
    def is_dense(self) -> bool:
        """Whether the matrix is best kept in full."""
        return len(self.model.rows.values) > _DENSE * self.shape[0] * self.shape[1]

    def variable_name(self, column: int) -> str:
        """Name a column."""
        return self.graph.label(self.variables[column])

    def constraint_name(self, row: int) -> str:
        """Name a row."""
        return self.graph.label(self.constraints[row])

    @cached_property
    def owners(self) -> Integers:
        """The row of each entry."""
        return np.repeat(np.arange(self.shape[0]), np.diff(self.model.rows.starts))

    @cached_property
    def largest(self) -> Floats:
        """The size of each row's largest coefficient, or 1 if it has none."""
        largest = np.zeros(self.shape[0])
        np.maximum.at(largest, self.owners, np.abs(self.model.rows.values))
        for row, quadric in self.quadrics.items():
            largest[row] = max(largest[row], np.abs(quadric.matrix).max())
        return np.where(largest > 0, largest, 1.0)

    @cached_property
    def usual_size(self) -> float:
        """A guess at the size of a variable, which a few huge numbers do not sway."""
        model = self.model
        by_rows = usual(np.array([model.row_lower, model.row_upper]) / self.largest)
        return min(by_rows or np.inf, usual(np.array([model.lower, model.upper])) or by_rows or 1)

    @cached_property
    def precision(self) -> float:
        """How near a bound must come to a value; 0 where all values are whole."""
        model = self.model
        is_whole = (model.costs == 0) | (model.is_integer & (model.costs % 1 == 0))
        if is_whole.all() and model.offset.is_integer():
            return 0.0
        # Huge data must not blunt a proof: there the ledger counts digits instead.
        return 1e-6 * min((usual(model.costs) or 1.0) * self.usual_size, 1.0)


def usual(values: Array) -> float:
    """Return the lower median of the sizes that are neither 0 nor infinite, or else 0."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    return float(sizes[(len(sizes) - 1) // 2]) if len(sizes) else 0.0


def _named(graph: Graph, nodes: Integers) -> tuple[Block, ...]:
    return tuple(Block(graph.ids[node], at, ()) for at, node in enumerate(nodes.tolist()))


def _quadric(name: str, pairs: Integers, values: Floats, *, is_ranged: bool) -> Quadric:
    columns, places = np.unique(pairs.ravel(), return_inverse=True)
    if len(columns) > _MOST_CURVED_VARIABLES:
        raise InputError(
            f"The products in {name} have {len(columns):,} variables; "
            f"the limit is {_MOST_CURVED_VARIABLES:,}."
        )
    matrix = np.zeros((len(columns), len(columns)))
    np.add.at(matrix, (places[::2], places[1::2]), values / 2)
    matrix = matrix + matrix.T
    # With a unit diagonal, a large square cannot hide a small negative one.
    scales = np.sqrt(np.abs(matrix.diagonal()))
    is_flat = scales == 0
    scales[is_flat] = 1
    least = np.linalg.eigvalsh(matrix / np.outer(scales, scales))[0]
    if is_ranged or matrix[is_flat].any() or least < -1e-12:
        raise InputError(
            f"The quadratic constraint {name} is not convex, so its tangents would cut off "
            "solutions. Only a convex function may have an upper limit, or a concave one a lower. "
            "Second-order cones are not supported."
        )
    return Quadric(columns, matrix)
