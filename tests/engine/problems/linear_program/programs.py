"""Random programs, and their optima by other means."""

import itertools

import numpy as np
from scipy.optimize import linprog

from cutscope.engine.graph.generators.linear import program_graph
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

SCHEMES = [
    ("auto", {}),
    ("classical", {}),
    ("classical", {"oracle": "first", "cuts_per_round": 2}),
    *(("in-out", {"alpha": alpha}) for alpha in (0.1, 0.8, 1)),
    ("supporting-planes", {}),
    ("multiple-points", {"points": 3, "summed": True}),
    ("multiple-points", {"points": 0}),
    ("multiple-points", {"points": 4, "point_choice": "maximal", "summed": True}),
    ("multiple-points", {"points": 6, "point_choice": "minimal"}),
]


def solved(graph, method="auto", listener=None, **values):
    settings = RunSettings(time_limit=20, threads=1)
    request = make_request(graph, "linear-program", values, method_id=method, settings=settings)
    return solve(request, listener)


def graph_of(costs, matrix, bounds, limits, *, maximise=False, **rest):
    matrix = np.array(matrix, float).reshape(-1, len(costs))
    names = [f"x{j}" for j in range(len(costs))], [f"r{i}" for i in range(len(matrix))]
    entries = *matrix.nonzero(), matrix[matrix.nonzero()]
    return program_graph(*names, costs, entries, bounds, limits, maximise=maximise, **rest)


def random_program(rng, *, boxed=False):
    """Return data with free variables, ranges and equations: often infeasible or unbounded."""
    n, m = rng.integers(1, 5), rng.integers(0, 8)
    matrix, inside = rng.integers(-4, 5, (m, n)), rng.integers(-2, 3, n)
    lower, upper = inside - rng.integers(0, 3, n) * 1.0, inside + rng.integers(0, 3, n) * 1.0
    if not boxed:
        lower[rng.random(n) < 0.5], upper[rng.random(n) < 0.6] = -np.inf, np.inf
    middle = matrix @ inside + rng.integers(-3, 4, m) * (rng.random() < 0.3)
    below, above = middle - rng.integers(0, 9, m) / 2, middle + rng.integers(0, 9, m) / 2
    kinds = rng.choice(4, m, p=(0.4, 0.35, 0.15, 0.1))
    below, above = np.where(kinds == 0, -np.inf, below), np.where(kinds == 1, np.inf, above)
    below[kinds == 3] = above[kinds == 3] = middle[kinds == 3]
    return rng.integers(-5, 6, n) * 1.0, matrix, (lower, upper), (below, above)


def least(costs, matrix, bounds, limits):
    """Return the least cost of the full LP: infinite if it is infeasible or unbounded."""
    rows, sides = np.vstack((matrix, -matrix)), np.concatenate((limits[1], -limits[0]))
    given = rows[np.isfinite(sides)], sides[np.isfinite(sides)]
    if linprog(0 * costs, *given, bounds=np.transpose(bounds)).status:
        return np.inf
    found = linprog(costs, *given, bounds=np.transpose(bounds))
    return -np.inf if found.status else found.fun


def whole_points(matrix, bounds, limits):
    axes = (range(int(low), int(high) + 1) for low, high in zip(*bounds, strict=True))
    points = np.array(list(itertools.product(*axes)))
    sides = points @ matrix.T
    return points[((limits[0] <= sides) & (sides <= limits[1])).all(axis=1)]


def least_mixed(costs, matrix, bounds, limits, is_integer):
    """Try every value of the integer variables."""
    axes = (range(int(bounds[0][j]), int(bounds[1][j]) + 1) for j in np.flatnonzero(is_integer))
    best = np.inf
    for values in itertools.product(*axes):
        fixed = np.array(bounds)
        fixed[:, is_integer] = values
        best = min(best, least(costs, matrix, fixed, limits))
    return best
