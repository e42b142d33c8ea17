"""The box-constrained quadratic programs of Vandenbussche and Nemhauser (2005): n, c, then Q.

They maximise ½x'Qx + c'x over 0 ≤ x ≤ 1. Only blanks separate the numbers, so line breaks mean
nothing, but they help to tell a damaged file from one of another format.
"""

import re
from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats import numbered
from cutscope.engine.formats.content import AttributedGraph
from cutscope.engine.formats.numbers import is_number
from cutscope.engine.formats.rows import Rows
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted, quoted
from cutscope.engine.graph import conventions
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.result import plain

FORMAT_ID, SUFFIX = "spar", ".spar"
#: The file spells out the whole matrix: 25 million numbers at this order.
LARGEST_ORDER = 5000
ASYMMETRY_NOTE = "Q is not symmetric, and was replaced by (Q + Q')/2, which gives the same values."
#: The first row of a list of edges or neighbours has one of these widths.
_WIDTHS_OF_LISTS = range(2, 6)
_NAME = re.compile(r"spar\d", re.IGNORECASE)


def recognises(source: Source) -> bool:
    """Say whether the file is in this format, or is named so and begins like it."""
    if not source.is_text or not source.head.startswith((*"0123456789+-#%",)):
        return False
    rows, is_named = source.rows, source.suffix in (SUFFIX, ".in") or _NAME.match(source.name)
    order, widths = _order(rows), rows.widths
    if order and is_complete(source):
        is_laid_out = widths[0] == 1 and (widths[1:] == order).all()
        return bool(is_named or is_laid_out or (order > 2 and _is_symmetric(rows, order)))
    if is_named:
        is_square = len(rows) > 1 and (widths == len(rows)).all()
        return is_number(rows.words(0)[0]) and widths[0] not in _WIDTHS_OF_LISTS and not is_square
    # With one row less than it should have, it is a matrix below its order.
    is_begun = len(rows) > 1 and widths[:2].tolist() == [1, order] and len(rows) != order + 1
    return is_begun and order > _WIDTHS_OF_LISTS[-1] and bool((widths[2:3] != order - 1).all())


def is_complete(source: Source) -> bool:
    """Say whether the file has just as many fields as its first one calls for."""
    order = _order(source.rows) if source.is_text else 0
    return order > 0 and int(source.rows.widths.sum()) == 1 + order + order**2


def _order(rows: Rows) -> int:
    """Return the first field if it is a positive whole number, and else 0."""
    first = float(rows.numbers(rows.first[:1])[0])
    return int(first) if first > 0 and first.is_integer() else 0


def _is_symmetric(rows: Rows, order: int) -> bool:
    matrix = rows.numbers(rows.fields()[0][1 + order :]).reshape(order, order)
    return np.array_equal(matrix, matrix.T)


def read(source: Source) -> AttributedGraph:
    """Put c and the diagonal of Q on the nodes, and make an edge of every other entry but 0."""
    linear, matrix = _coefficients(source.rows)
    if not np.array_equal(matrix, matrix.T):
        source.notes.append(ASYMMETRY_NOTE)
        matrix = matrix / 2 + matrix.T / 2
    pairs = np.argwhere(np.triu(matrix, 1))
    return numbered.numbered_graph(
        len(linear),
        pairs,
        {"weight": matrix[tuple(pairs.T)]},
        {"weight": linear, conventions.DIAGONAL_COLUMN: matrix.diagonal().copy()},
        attributes={"weight_name": conventions.LINEAR_COEFFICIENT},
    )


def _coefficients(rows: Rows) -> tuple[Floats, Floats]:
    order, line = _order(rows), int(rows.lines[0])
    if not order:
        cause = f"Expected the number of variables, but found {quoted(rows.words(0)[0])}."
        raise InputError(cause, line=line)
    if order > LARGEST_ORDER:
        cause = f"The file announces {order:,.16g} variables; the limit is {LARGEST_ORDER:,}."
        raise InputError(cause, line=line)
    fields, needed = rows.fields()[0][1:], order + order**2
    numbers = rows.finite_numbers(fields[:needed], "coefficient")
    content = f"the {needed:,} numbers that c and Q have for {counted(order, 'variable')}"
    if len(fields) < needed:
        cause = f"The file is cut short: it holds {len(fields):,} of {content}."
        raise InputError(cause, line=int(rows.lines[-1]))
    if len(fields) > needed:
        cause = f"The file goes on after {content}. Check the first number."
        raise InputError(cause, line=rows.line_of(fields[needed]))
    return numbers[:order], numbers[order:].reshape(order, order)


def write(graph: Graph) -> Iterator[str]:
    """Write n, c and Q, a row to a line."""
    count, bounds = graph.node_count, (conventions.LOWER_COLUMN, conventions.UPPER_COLUMN)
    if not 0 < count <= LARGEST_ORDER:
        raise InputError(f"A spar file holds 1 to {LARGEST_ORDER:,} variables. Save it as GraphML.")
    if any(conventions.has_column(graph, name) for name in bounds):
        raise InputError("A spar file cannot hold the bounds of the variables. Save it as GraphML.")
    places = numbered.node_numbers(graph) - 1
    diagonal = conventions.node_numbers(graph, conventions.DIAGONAL_COLUMN, 0.0)
    table = np.zeros((count + 1, count))
    table[0, places], table[1 + places, places] = graph.node_weights, diagonal
    one, other = places[graph.edges].T
    table[1 + one, other] = table[1 + other, one] = graph.edge_weights
    yield f"{count}\n"
    for row in table:
        yield " ".join(map(str, plain(row.tolist()))) + "\n"
