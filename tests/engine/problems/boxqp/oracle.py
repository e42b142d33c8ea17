"""Small random programs, and their optima by enumerating the faces of the box."""

from itertools import product

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve


def graph_of(matrix, linear, **columns):
    matrix = np.asarray(matrix, float)
    pairs = np.argwhere(np.triu(matrix, 1))
    columns = {name: np.array(values, float) for name, values in columns.items()}
    return Graph(
        tuple(map(str, range(1, len(matrix) + 1))),
        pairs,
        np.asarray(linear, float),
        matrix[tuple(pairs.T)],
        node_columns={"diagonal": matrix.diagonal().copy(), **columns},
    )


def random_program(random, count):
    """Return Q and c. Small whole entries make ties, and a shifted diagonal interior optima."""
    largest, density = random.choice((2, 50)), random.choice((0.3, 0.7, 1))
    entries = random.integers(-largest, largest + 1, (count + 1, count)).astype(float)
    if random.random() < 0.3:
        entries *= random.random(entries.shape)
    entries *= random.random(entries.shape) < density
    matrix = np.triu(entries[1:]) + np.triu(entries[1:], 1).T
    shift = random.choice((0, 0, 1, 2)) * largest
    return matrix - shift * np.eye(count), entries[0] + shift / 2


def greatest(matrix, linear, lower=0.0, upper=1.0):
    """Some maximum is the only stationary point of its face, so singular faces can be skipped."""
    count, best = len(linear), -np.inf
    lower, upper = np.broadcast_to(lower, count), np.broadcast_to(upper, count)
    for is_free in map(np.array, product((False, True), repeat=count)):
        block = matrix[np.ix_(is_free, is_free)]
        if is_free.any() and np.linalg.eigvalsh(block)[-1] >= -1e-12 * np.abs(matrix).max():
            continue
        corners = product(*zip(lower[~is_free], upper[~is_free], strict=True))
        x = np.zeros((2 ** (~is_free).sum(), count))
        x[:, ~is_free] = list(corners)
        x[:, is_free] = np.linalg.solve(-block, (linear + x @ matrix)[:, is_free].T).T
        x = np.clip(x, lower, upper)
        best = max(best, ((x @ matrix / 2 + linear) * x).sum(axis=1).max())
    return best


def solved(graph, method="auto", listener=None, seconds=60, **values):
    request = make_request(graph, "boxqp", values, method_id=method, settings=RunSettings(seconds))
    return solve(request, listener)
