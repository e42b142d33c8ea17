"""Linear programs as graphs, and random ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph import conventions
from cutscope.engine.graph.generators.common import check_size
from cutscope.engine.graph.graph import Graph, unit_circle
from cutscope.engine.parameters import parameter

#: The coefficient of x_i·x_j in a constraint, under (constraint, i, j) with i ≤ j.
Products = Mapping[tuple[int, int, int], float]


def program_graph(
    variables: Sequence[str],
    constraints: Sequence[str],
    costs: ArrayLike,
    entries: tuple[Array, Array, Array],
    bounds: tuple[ArrayLike, ArrayLike],
    limits: tuple[ArrayLike, ArrayLike],
    *,
    maximise: bool,
    is_integer: ArrayLike = False,
    constant: float = 0.0,
    products: Products | None = None,
    name: str = "",
) -> Graph:
    """Put the variables on an inner circle and the constraints on an outer one.

    ``entries`` are the rows, columns and values of the matrix.
    """
    n, m = len(variables), len(constraints)
    factors: dict[tuple[int, int], int] = {}
    links: list[tuple[int, int, float]] = []
    for (row, i, j), value in (products or {}).items():
        if (i, j) not in factors:
            factors[i, j] = n + m + len(factors)
            links += [(factor, factors[i, j], 1.0) for factor in {i, j}]
        links.append((factors[i, j], n + row, value))
    terms = [f"{variables[i]}*{variables[j]}" for i, j in factors] + ["constant"] * bool(constant)
    ids = dict.fromkeys(variables)
    for wanted in (*constraints, *terms):
        while wanted in ids:  # files keep the names of rows and of columns apart
            wanted += "'"
        ids[wanted] = None
    roles = np.where(np.broadcast_to(is_integer, n), conventions.INTEGER, conventions.VARIABLE)
    others = [conventions.CONSTRAINT] * m + [conventions.PRODUCT] * len(factors)
    others += [conventions.CONSTANT] * bool(constant)
    columns = {conventions.ROLE_COLUMN: np.array([*roles.tolist(), *others], object)}
    for side, title in enumerate((conventions.LOWER_COLUMN, conventions.UPPER_COLUMN)):
        column = np.full(len(ids), np.nan)
        column[:n], column[n : n + m] = bounds[side], limits[side]
        columns[title] = np.where(np.isfinite(column), column, np.nan)
    weights = np.zeros(len(ids))
    weights[:n], weights[n + m + len(factors) :] = costs, constant
    further = np.array(links).reshape(-1, 3)
    pairs = np.column_stack((entries[1], n + entries[0])), further[:, :2]
    return Graph(
        tuple(ids),
        np.concatenate(pairs, dtype=np.int32, casting="unsafe"),
        weights,
        np.concatenate((entries[2], further[:, 2])),
        np.concatenate((0.4 * unit_circle(n)[:, ::-1], unit_circle(m + len(terms)))),
        node_columns=columns,
        name=name,
        weight_name=conventions.MAXIMISED if maximise else conventions.MINIMISED,
    )


def _entries(matrix: Floats) -> tuple[Array, Array, Array]:
    rows, columns = matrix.nonzero()
    return rows, columns, matrix[rows, columns]


def _names(variables: int, constraints: int) -> tuple[list[str], list[str]]:
    numbered = [f"x{number + 1}" for number in range(variables)]
    rows = [f"c{number + 1}" for number in range(constraints)]
    return ["x", "y"] if variables == 2 else numbered, rows


@dataclass(frozen=True)
class Dense:
    """The size of a random linear program."""

    variables: int = parameter(10, "Variables", "The number of variables.", minimum=1)
    constraints: int = parameter(100, "Constraints", "The number of constraints.", minimum=1)


def dense(asked: Dense, random: np.random.Generator) -> Graph:
    """Draw min c·x with Ax ≥ 1, x ≥ 0, c > 0 and a dense A of both signs (Neto 2019, 1.2.3).

    The thesis names no distribution. Here entries are uniform from −1 to 1, and all are shifted
    until every row's mean is 0.01 or more, so that a multiple of (1, …, 1) is feasible.
    """
    n, m = asked.variables, asked.constraints
    check_size(n + m, n * m)
    matrix = random.uniform(-1, 1, (m, n))
    matrix += max(0.01 - matrix.mean(axis=1).min(), 0)
    return program_graph(
        *_names(n, m),
        random.uniform(0.1, 1, n).round(4),
        _entries(matrix.round(4)),
        (0, np.inf),
        (1, np.inf),
        maximise=False,
        name=f"Random linear program, {n:,} × {m:,}",
    )


@dataclass(frozen=True)
class Polygon:
    """The size of a polygon."""

    sides: int = parameter(24, "Sides", "The number of constraints.", minimum=3, maximum=10_000)


def polygon(asked: Polygon, random: np.random.Generator) -> Graph:
    """Draw tangents to a tilted ellipse in the middle of a box, and an objective to maximise."""
    m, tilt = asked.sides, random.uniform(0, np.pi)
    angles = (np.arange(m) + random.uniform(-0.35, 0.35, m)) * 2 * np.pi / m
    normals = np.column_stack((np.cos(angles), np.sin(angles))).round(6)
    reach = np.hypot(3.8 * np.cos(angles - tilt), 2.4 * np.sin(angles - tilt))
    return program_graph(
        *_names(2, m),
        random.integers(1, 6, 2),
        _entries(normals),
        (0, (14, 10)),
        (-np.inf, (normals @ (7, 5) + reach).round(6)),
        maximise=True,
        name=f"Polygon with {m:,} sides",
    )


@dataclass(frozen=True)
class Whole:
    """The size of a small integer program."""

    variables: int = parameter(
        2, "Integer variables", "The number of integer variables.", minimum=1, maximum=1000
    )
    continuous: int = parameter(
        0, "Continuous variables", "The number of further variables.", minimum=0, maximum=1000
    )
    constraints: int = parameter(
        4, "Constraints", "The number of constraints.", minimum=1, maximum=1000
    )
    largest: int = parameter(
        6, "Largest value", "Every variable lies between 0 and this.", minimum=1, maximum=10**6
    )


def whole(asked: Whole, random: np.random.Generator) -> Graph:
    """Draw max c·x with Ax ≤ b in a box, with whole data and a feasible point near its middle."""
    n, m = asked.variables + asked.continuous, asked.constraints
    matrix = random.integers(-4, 10, (m, n))
    room = random.integers(0, 1 + np.abs(matrix).sum(axis=1) * asked.largest // 4)
    return program_graph(
        *_names(n, m),
        random.integers(1, 6, n),
        _entries(matrix.astype(np.float64)),
        (0, asked.largest),
        (-np.inf, matrix.sum(axis=1) * (asked.largest // 2) + room),
        maximise=True,
        is_integer=np.arange(n) < asked.variables,
        name=f"Integer program, {n:,} × {m:,}",
    )


@dataclass(frozen=True)
class Ball:
    """The dimension of a ball."""

    variables: int = parameter(2, "Variables", "The dimension.", minimum=1, maximum=1000)


def ball(asked: Ball, random: np.random.Generator) -> Graph:
    """Draw an objective to maximise over the ball of radius 4 around the origin, in a box."""
    n = asked.variables
    return program_graph(
        _names(n, 0)[0],
        ["ball"],
        random.integers(1, 6, n),
        _entries(np.zeros((1, n))),
        (-5, 5),
        (-np.inf, 16),
        maximise=True,
        products={(0, i, i): 1.0 for i in range(n)},
        name="Disc" if n == 2 else f"Ball in {n:,} dimensions",
    )
