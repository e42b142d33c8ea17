"""A bound without an LP solver, for covers that are too large for one.

Any prices y ≥ 0 on the rows give the bound f·y + Σ min(0, c − Aᵀy). They are improved by the
primal-dual method with the diagonal steps of Pock and Chambolle (2011).
"""

from collections.abc import Iterator

import numpy as np

from cutscope.engine.problems.domination.cover import Cover

_STEPS_PER_BOUND = 10
_ROUNDING = 1e-12


def price_bounds(cover: Cover) -> Iterator[float]:
    """Yield bounds, which tend to that of the linear relaxation."""
    rows, columns = cover.matrix.astype(float), cover.transpose.astype(float)
    costs, needs = cover.costs * cover.is_useful, cover.needs.astype(float)
    served, servers = columns.sum(axis=1).clip(1), rows.sum(axis=1).clip(1)
    # At first each row pays the least that any of its nodes asks for one unit of service.
    asked, prices = (costs / served)[rows.indices], np.zeros(cover.size)
    prices[needs > 0] = np.minimum.reduceat(asked, rows.indptr[:-1][needs > 0])
    balance = float(prices.sum() / (needs / servers).sum())
    x_steps, y_steps, x = 1 / (balance * served), balance / servers, np.zeros(cover.size)
    while True:
        paid = columns @ prices
        gain = float((needs * prices).sum())
        yield gain + np.minimum(costs - paid, 0).sum() - _ROUNDING * (gain + paid.sum())
        for _ in range(_STEPS_PER_BOUND):
            before, x = x, (x - x_steps * (costs - columns @ prices)).clip(0, 1)
            prices = (prices + y_steps * (needs - rows @ (2 * x - before))).clip(0)
