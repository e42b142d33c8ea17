"""Rules that contradict each other as they stand, whatever the weights and the other streets."""

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.formats.wording import all_of, counted
from cutscope.engine.graph.districts import Rules, district_name
from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.problems.partition.ruled.wording import (
    ConflictError,
    group_text,
    node_text,
)


def repeated(numbers: Array) -> list[int]:
    """Return the positive numbers that occur more than once."""
    values, counts = np.unique(numbers[numbers > 0], return_counts=True)
    return [int(value) for value in values[counts > 1]]


def homes(graph: Graph, rules: Rules, k: int) -> Indices:
    """Return the district that the rules give each node, or 0. Raise `ConflictError`."""
    home = _named_homes(graph, rules, k)
    for district in repeated(rules.station):
        sites = [graph.label(node) for node in np.flatnonzero(rules.station == district).tolist()]
        raise ConflictError(
            f"{district_name(graph, district)} has {len(sites):,} stations, at nodes "
            f"{all_of(sites)}. Keep one, and make the others pins"
        )
    for node in np.flatnonzero((rules.lock == 0) & (home > 0) & np.isin(home, rules.lock)).tolist():
        name = district_name(graph, home[node])
        raise ConflictError(
            f"{name} is locked without {node_text(graph, rules, node)}. "
            f"Unlock {name}, or remove the rule on that node"
        )
    _check_locked_pieces(graph, rules.lock)
    return _with_groups(graph, rules, home)


def _named_homes(graph: Graph, rules: Rules, k: int) -> Indices:
    columns = {"is locked in": rules.lock, "is the station of": rules.station}
    columns["is pinned to"] = rules.pin

    def claims(node: int) -> list[str]:
        return [
            f"{verb} {district_name(graph, column[node])}"
            for verb, column in columns.items()
            if column[node]
        ]

    home: Indices = np.maximum.reduce(list(columns.values()))
    for column in columns.values():
        for node in np.flatnonzero((column > 0) & (column != home)).tolist():
            raise ConflictError(
                f"node {graph.label(node)} {all_of(claims(node))}. Remove one of these rules"
            )
    if home.max() > k:
        node = int(home.argmax())
        raise ConflictError(
            f"node {graph.label(node)} {claims(node)[0]}, but the plan is to have only "
            f"{counted(k, 'district')}. Ask for at least {home[node]:,}, or remove that rule"
        )
    return home


def _check_locked_pieces(graph: Graph, lock: Indices) -> None:
    ends = lock[graph.edges]
    piece = connected_components(graph.node_count, graph.edges[ends[:, 0] == ends[:, 1]])[1]
    _, first, sizes = np.unique(piece, return_index=True, return_counts=True)
    for district in repeated(lock[first]):
        own = lock[first] == district
        stray = int(first[own][sizes[own].argmin()])
        raise ConflictError(
            f"{district_name(graph, district)} is locked, but falls into {own.sum():,} separate "
            f"pieces; the smallest has node {graph.label(stray)}. Unlock it and join its pieces"
        )


def _with_groups(graph: Graph, rules: Rules, home: Indices) -> Indices:
    """Send each group to the district that one of its nodes is given."""
    group = rules.together
    group_home = np.zeros(group.max() + 1, np.int32)
    np.maximum.at(group_home, group, home)
    group_home[0] = 0
    shared = group_home[group]
    is_apart = (home != shared) & (shared > 0) & ((home > 0) | np.isin(shared, rules.lock))
    for node in np.flatnonzero(is_apart).tolist():
        mate = int(((group == group[node]) & (home == shared[node])).argmax())
        name = group_text(graph, rules, group[node])
        if rules.lock[node] or rules.lock[mate]:
            inside, outside = (mate, node) if rules.lock[mate] else (node, mate)
            district = district_name(graph, rules.lock[inside])
            raise ConflictError(
                f"{name} has node {graph.label(inside)} inside the locked {district} and node "
                f"{graph.label(outside)} outside it. Unlock {district}, or release the area"
            )
        raise ConflictError(
            f"{name} holds both {node_text(graph, rules, node)} and "
            f"{node_text(graph, rules, mate)}. Release the area, or remove one of these rules"
        )
    return np.maximum(home, shared)
