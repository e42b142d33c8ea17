"""The model IP2: choose connected sets of up to k nodes, of which no two meet or touch.

Neto (2019) prints a row for each such pair. His proof that the relaxation is as tight as that of
IP1 needs more: of all the sets that meet an edge, at most one is chosen.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import triu

from cutscope.engine.arrays import Indices
from cutscope.engine.errors import InputError
from cutscope.engine.problems.k_separator.connected_sets import Listing, free_market, incidence
from cutscope.engine.problems.k_separator.kernels.sets import ALL
from cutscope.engine.problems.k_separator.models import delete_nodes
from cutscope.engine.problems.k_separator.options import ConflictOptions
from cutscope.engine.problems.k_separator.problem import SeparatorInstance, size_limit
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import TOO_LARGE
from cutscope.engine.solving.model import Model

#: Any two of so many sets may conflict.
_MOST_PAIRED_SETS = 2_000


def keep_components(builder: ModelBuilder, x: Indices, sets: Indices, *, integer: bool) -> Indices:
    """Add a column for each set, and delete exactly the nodes that are in no chosen set."""
    y = builder.columns("y", len(sets), 0, 1, integer=integer)
    rows, (owners, places) = builder.rows("node", len(x), 1, 1), (sets >= 0).nonzero()
    builder.add(rows, x)
    builder.add(rows[sets[owners, places]], y[owners])
    return y


def allow_one(builder: ModelBuilder, y: Indices, memberships: Any) -> None:
    """Allow one set in each column of a sparse matrix that has a row for each set."""
    owners, rows = memberships.nonzero()
    builder.add(builder.rows("conflict", memberships.shape[1], upper=1)[rows], y[owners])


def stable_model(
    instance: SeparatorInstance,
    options: ConflictOptions,
    should_stop: Callable[[], bool] = lambda: False,
    *,
    integer: bool = True,
) -> Model | None:
    """Build the model, unless told to stop. Refuse it as soon as the sets are too many."""
    graph, k, by_pairs = instance.graph, size_limit(instance), options.conflicts == "pairs"
    most = _MOST_PAIRED_SETS if by_pairs else max(TOO_LARGE // (5 * k), 1)
    listing = Listing(
        free_market(graph.edges, np.zeros(graph.node_count, np.int64)), k, -1, ALL, most
    )
    listing.finish(should_stop)
    degrees = np.append(np.diff(graph.adjacency.starts) + 1, 0)
    if len(listing.sets) > most or degrees[listing.sets].sum() > TOO_LARGE:
        raise InputError(
            f"The stable set model would be too large: there are at least {len(listing.sets):,} "
            f"connected sets of up to {k:,} nodes. Use auto, which generates the useful ones."
        )
    if not listing.is_complete:
        return None
    builder, members = ModelBuilder(), incidence(listing.sets, graph.node_count)
    x = delete_nodes(builder, instance, integer=integer)
    y = keep_components(builder, x, listing.sets, integer=integer)
    met = members @ incidence(graph.edges, graph.node_count).T
    if by_pairs:
        met = incidence(np.column_stack(triu(met @ met.T, 1).nonzero()), len(y)).T
    allow_one(builder, y, met)
    return builder.build()
