"""The names by which a graph says what it stands for. They survive GraphML and projects."""

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph

QUBO, ISING, VIA, BOXQP = "qubo", "ising", "via", "boxqp"
LINEAR_PROGRAM = "linear-program"

#: The ``weight_name`` of a matrix Q, with Q_ii on node i and Q_ij + Q_ji on edge ij.
LINEAR_TERM = "linear term"
#: The ``weight_name`` of a spin glass.
MAGNETIC_MOMENT = "magnetic moment"
#: The ``weight_name`` of ½x'Qx + c'x, with c_i on node i and Q_ij = Q_ji on edge ij.
LINEAR_COEFFICIENT = "linear coefficient"
#: Its node columns: Q_ii, and the bounds of x_i.
DIAGONAL_COLUMN, LOWER_COLUMN, UPPER_COLUMN = "diagonal", "lower", "upper"
#: The ``weight_name`` of a linear program, whose variables weigh their objective coefficients.
MINIMISED, MAXIMISED = "objective to minimise", "objective to maximise"
#: Its node column that says what a node stands for. Constraints have limits as variables have
#: bounds, and their edges weigh their coefficients. A product is joined to its one or two factors.
ROLE_COLUMN = "role"
ROLES = ("variable", "integer", "constraint", "product", "constant")
VARIABLE, INTEGER, CONSTRAINT, PRODUCT, CONSTANT = ROLES
_PROBLEM_OF_WEIGHT = {
    LINEAR_TERM: QUBO,
    MAGNETIC_MOMENT: ISING,
    LINEAR_COEFFICIENT: BOXQP,
    MINIMISED: LINEAR_PROGRAM,
    MAXIMISED: LINEAR_PROGRAM,
}

#: The edge column of a layout graph, and its values.
KIND_COLUMN = "kind"
CONFLICT, CRITICAL, CONTINUATION = EDGE_KINDS = ("conflict", "critical", "continuation")


#: The node column that is 1 where the file had a loop, which a `Graph` cannot hold.
LOOP_COLUMN = "has_loop"


def looped_nodes(graph: Graph) -> Bools:
    """Say which nodes had a loop."""
    column = graph.node_columns.get(LOOP_COLUMN, np.zeros(graph.node_count))
    return np.asarray(column == 1, bool)


def has_column(graph: Graph, name: str) -> bool:
    """Say whether the nodes have a column, however it is capitalised."""
    return any(spelt.strip().lower() == name for spelt in graph.node_columns)


def node_numbers(graph: Graph, name: str, default: float) -> Floats:
    """Return a node column of numbers, with the default wherever it is missing."""
    for spelt, column in graph.node_columns.items():
        if spelt.strip().lower() == name:
            if column.dtype == object and any(column):
                raise InputError(f"The node column {spelt!r} must hold finite numbers alone.")
            if column.dtype != object:
                return np.where(np.isnan(column), default, column)
    return np.full(graph.node_count, default)


def edge_kinds(graph: Graph) -> list[str] | None:
    """Return the column of edge kinds in lower case, if there is one."""
    for name, column in graph.edge_columns.items():
        if name.strip().lower() == KIND_COLUMN and (column.dtype == object or not len(column)):
            return [kind.strip().lower() for kind in column.tolist()]
    return None


def are_read_alike(problem_id: str | None, other_id: str | None) -> bool:
    """Say whether a file gives the same weights for two problems."""
    return problem_id == other_id or not {problem_id, other_id} & {QUBO, BOXQP}


def suggested_problem(graph: Graph) -> str | None:
    """Return the id of the problem that a graph was made for, if it tells."""
    if problem := _PROBLEM_OF_WEIGHT.get(graph.weight_name):
        return problem
    kinds = set(edge_kinds(graph) or ()) - {""}
    return VIA if kinds and kinds <= set(EDGE_KINDS) else None
