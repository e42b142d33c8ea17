"""What a user can do to a graph that has positions. No steps means that nothing would change."""

from collections.abc import Iterator, Sequence
from itertools import count, islice

import numpy as np
from numpy.typing import ArrayLike

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.editing import attributes, courses
from cutscope.engine.editing.attributes import (
    AREAS,
    COURSES,
    EDGE_WEIGHTS,
    ENDS,
    IDS,
    LABELS,
    NODE_WEIGHTS,
    POSITIONS,
    Attribute,
    Column,
    Ragged,
)
from cutscope.engine.editing.courses import LENGTHS
from cutscope.engine.editing.steps import Insert, Remove, Replace, Rewrite, Rows, Steps, subgraph
from cutscope.engine.errors import InputError
from cutscope.engine.graph.arcs import REVERSE_WEIGHT, reverse_weights
from cutscope.engine.graph.graph import Graph


def positions_of(graph: Graph) -> Floats:
    """Return the positions, which a graph needs before it can be edited."""
    assert graph.positions is not None
    return graph.positions


def ends_among(graph: Graph, nodes: Integers) -> tuple[Bools, Bools]:
    """Say for each edge whether its first end, and whether its second, is one of ``nodes``."""
    is_chosen = np.zeros(graph.node_count, dtype=bool)
    is_chosen[nodes] = True
    return is_chosen[graph.edges[:, 0]], is_chosen[graph.edges[:, 1]]


def edges_at(graph: Graph, nodes: Integers) -> Integers:
    """Return the edges with an end among ``nodes``."""
    return np.flatnonzero(np.logical_or(*ends_among(graph, nodes)))


def edges_between(graph: Graph, nodes: Integers) -> Integers:
    """Return the edges with both ends among ``nodes``."""
    return np.flatnonzero(np.logical_and(*ends_among(graph, nodes)))


def united(first: Integers, second: Integers) -> Integers:
    """Return the rows that are in either, in order. Counting is quicker than sorting."""
    return np.flatnonzero(np.bincount(np.append(first, second)))


def with_ends(graph: Graph, rows: Rows) -> Rows:
    """Add the ends of the edges to the nodes."""
    return Rows(united(rows.nodes, graph.edges[rows.edges].ravel().astype(np.int64)), rows.edges)


def copy_of(graph: Graph, rows: Rows) -> Graph:
    """Return the edges with their ends, and the nodes with the edges between them."""
    edges = united(rows.edges, edges_between(graph, rows.nodes))
    return subgraph(graph, with_ends(graph, Rows(rows.nodes, edges)))


def add(graph: Graph, places: ArrayLike = (), pair: tuple[int, int] | None = None) -> Steps:
    """Add nodes at ``places``, and an edge. The new nodes are numbered after the others.

    An arc against an existing one makes that edge two-way.
    """
    positions = np.asarray(places, dtype=float).reshape(-1, 2)
    pairs = np.array([pair] if pair else [], dtype=np.int64).reshape(-1, 2)
    if pair and pair[0] == pair[1]:
        raise InputError("An edge needs two different nodes.")
    if pair and max(pair) < graph.node_count and len(edge := edges_between(graph, pairs[0])):
        return _add_opposite(graph, edge, pair[0])
    ids = np.array(list(islice(_free_ids(graph.ids), len(positions))), dtype=object)
    lines = courses.straight(np.concatenate([positions_of(graph), positions])[pairs])
    values = {IDS: ids, LABELS: ids, NODE_WEIGHTS: np.ones(len(ids)), POSITIONS: positions}
    values |= {ENDS: pairs, EDGE_WEIGHTS: np.ones(len(pairs))}
    return (_appended(graph, values | _along(graph, lines)),)


def paste(graph: Graph, part: Graph, centre: ArrayLike, scale: float = 1) -> Steps:
    """Add a copy of ``part`` around ``centre``. Its ids stay unless they are taken."""
    if not part.node_count:
        return ()
    middle = (positions_of(part).min(axis=0) + positions_of(part).max(axis=0)) / 2

    def moved(points: Column) -> Column:
        if isinstance(points, Ragged):
            return Ragged(points.starts, moved(points.items))
        return (points - middle) * scale + centre

    values = {known: attributes.read(part, known) for known in attributes.attributes_of(part)}
    values |= {known: moved(values[known]) for known in (POSITIONS, AREAS) if known in values}
    taken, free = set(graph.ids), _free_ids(graph.ids, part.ids)
    values[IDS] = np.array([next(free) if name in taken else name for name in part.ids], object)
    labels = np.array(part.labels or part.ids, dtype=object)
    is_named = labels != attributes.read(part, IDS)
    values[LABELS] = np.where(is_named, labels, values[IDS])
    values[ENDS] = part.edges + graph.node_count
    lines = moved(courses.courses_of(part, np.arange(part.edge_count), positions_of(part)))
    if graph.geometry is None:
        lines = courses.straight(values[POSITIONS][part.edges])
    values |= _along(graph, lines)

    steps = []
    if is_named.any() and graph.labels is None:
        steps.append(Replace({"labels": graph.ids}))
    for field, size in (("node_columns", graph.node_count), ("edge_columns", graph.edge_count)):
        own, given = getattr(graph, field), getattr(part, field)
        if lacking := [name for name in given if name not in own]:
            blanks = {name: attributes.blank(given[name], size) for name in lacking}
            steps.append(Replace({field: {**own, **blanks}}))
    for known in attributes.attributes_of(graph):
        # A column of the same name may hold text here and numbers there.
        is_shared = known.name is not None and known in values
        if is_shared and values[known].dtype != attributes.read(graph, known).dtype:
            del values[known]
    return (*steps, _appended(graph, values))


def remove(graph: Graph, rows: Rows) -> Steps:
    """Remove nodes and edges, and the edges at those nodes."""
    edges = united(rows.edges, edges_at(graph, rows.nodes))
    return (Remove(Rows(rows.nodes, edges)),) if rows.size else ()


def move(graph: Graph, nodes: Integers, places: Floats) -> Steps:
    """Put nodes elsewhere. Their edges follow; their areas, being surveyed, stay."""
    positions = positions_of(graph).copy()
    if np.array_equal(positions[nodes], places):
        return ()
    step = Rewrite(nodes, {POSITIONS: places})
    if graph.geometry is None and not courses.has_lengths(graph):
        return (step,)
    edges = edges_at(graph, nodes)
    lines = courses.courses_of(graph, edges, positions)
    positions[nodes] = places
    values = _along(graph, courses.stretched(lines, positions[graph.edges[edges]]))
    if graph.geometry is None:
        del values[COURSES]
    return step, Rewrite(edges, values)


def lay_out(positions: Floats) -> Steps:
    """Give every node a new position, and straighten the edges."""
    return (Replace({"positions": positions, "geometry": None}),)


def reverse(graph: Graph, edges: Integers) -> Steps:
    """Let edges run the other way. Of an edge that runs both ways, each arc does."""
    values: dict[Attribute, Column] = {ENDS: graph.edges[edges, ::-1]}
    if graph.geometry is not None:
        values[COURSES] = courses.turned_round(attributes.read(graph, COURSES)[edges])
    return (Rewrite(edges, values),) if len(edges) else ()


def set_directed(graph: Graph, directed: bool) -> Steps:
    """Let every edge run from its first end to its second, or both ways."""
    return (Replace({"directed": directed}),) if directed != graph.directed else ()


def set_labels(graph: Graph, nodes: Integers, label: str) -> Steps:
    """Label nodes. With an empty label they go by their ids again."""
    labels = [label or graph.ids[node] for node in nodes.tolist()]
    if labels == [graph.label(node) for node in nodes.tolist()]:
        return ()
    step = Rewrite(nodes, {LABELS: np.array(labels, dtype=object)})
    return (Replace({"labels": graph.ids}), step) if graph.labels is None else (step,)


def set_value(graph: Graph, attribute: Attribute, rows: Integers, value: float | str) -> Steps:
    """Give rows a weight, or a value in a named column."""
    values = {attribute: np.full(len(rows), value, dtype=attributes.read(graph, attribute).dtype)}
    # Weights that were taken from a column stay equal to it.
    twins = NODE_WEIGHTS, attributes.named("node", graph.weight_name)
    source = graph.node_columns.get(graph.weight_name)
    if attribute in twins and source is not None and np.array_equal(source, graph.node_weights):
        if not np.isfinite(value):
            raise InputError("This column gives the nodes their weights, so it cannot be empty.")
        values = dict.fromkeys(twins, values[attribute])
    return (Rewrite(rows, values),) if len(rows) else ()


def _add_opposite(graph: Graph, edge: Integers, tail: int) -> Steps:
    """Let a one-way edge run back too, at the same weight."""
    back, column = reverse_weights(graph), attributes.named("edge", REVERSE_WEIGHT)
    if graph.edges[edge[0], 0] == tail or not np.isnan(back[edge[0]]):
        raise InputError("These nodes are joined already, and two nodes share one edge at most.")
    step = Rewrite(edge, {column: graph.edge_weights[edge]})
    if graph.edge_columns.get(REVERSE_WEIGHT) is back:
        return (step,)
    return Replace({"edge_columns": {**graph.edge_columns, REVERSE_WEIGHT: back}}), step


def _along(graph: Graph, lines: Ragged) -> dict[Attribute, Column]:
    """Return the values of edges that run along ``lines``."""
    values: dict[Attribute, Column] = {COURSES: lines}
    if courses.has_lengths(graph):
        values[LENGTHS] = courses.lengths(lines)
        # By a majority, so that one typed weight does not change the rule for all others.
        agreeing = np.count_nonzero(graph.edge_weights == attributes.read(graph, LENGTHS))
        if 2 * agreeing >= graph.edge_count:
            values[EDGE_WEIGHTS] = values[LENGTHS]
    return values


def _appended(graph: Graph, values: dict[Attribute, Column]) -> Insert:
    nodes = graph.node_count + np.arange(len(values[IDS]))
    return Insert(Rows(nodes, graph.edge_count + np.arange(len(values[ENDS]))), values)


def _free_ids(ids: Sequence[str], reserved: Sequence[str] = ()) -> Iterator[str]:
    """Count on from the number of nodes, be they numbered from 0 or from 1."""
    taken = {*ids, *reserved}
    first = len(ids) + ("0" not in taken)
    yield from (name for number in count(first) if (name := str(number)) not in taken)
