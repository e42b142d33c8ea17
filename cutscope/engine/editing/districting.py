"""What a planner can do to a plan and its rules. No steps means that nothing would change."""

from collections.abc import Mapping, Sequence

import numpy as np

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.editing.steps import Replace, Steps
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import counted, quoted
from cutscope.engine.graph import districts
from cutscope.engine.graph.districts import (
    LOCK,
    PIN,
    PLAN,
    REFERENCE,
    STATION,
    TOGETHER,
    Rules,
    district_name,
    numbers_in,
)
from cutscope.engine.graph.graph import Graph, connected_components

LONGEST_NAME = 80


def adopt(graph: Graph, district: Indices) -> Steps:
    """Make these districts the plan at hand."""
    return _written(graph, {PLAN: district})


def keep_as_reference(graph: Graph, district: Indices) -> Steps:
    """Remember districts to compare with. No solution depends on them."""
    steps = _written(graph, {REFERENCE: district})
    return tuple(Replace(step.fields, is_cosmetic=True) for step in steps)


def take_over(graph: Graph, district: Indices, names: Sequence[str]) -> Steps:
    """Start from somebody else's plan, which is also the one to compare with.

    Pins and locks spoke of the old districts, and go. A station serves the district that it is in.
    """
    sites = np.flatnonzero(numbers_in(graph, STATION))
    served, first = np.unique(district[sites], return_index=True)
    station, nothing = np.zeros_like(district), np.zeros_like(district)
    station[sites[first]] = served
    columns = {PLAN: district, REFERENCE: district, STATION: station, PIN: nothing, LOCK: nothing}
    return (*_written(graph, columns), Replace({"district_names": tuple(names)}))


def lost_by_taking_over(graph: Graph, district: Indices) -> str:
    """Say, after a blank, which rules `take_over` drops; nothing if there are none."""
    rules = Rules.of(graph)
    served = district[rules.station > 0]
    spare = len(served) - int(np.count_nonzero(np.unique(served)))
    of_stations = f" Dropped {counted(spare, 'station')}: a district has one, inside it." * bool(
        spare
    )
    return of_stations + " Pins and locks were released." * bool(
        rules.pin.any() or rules.lock.any()
    )


def largest_first(graph: Graph, count: int) -> Steps:
    """Renumber a plan of too many districts, so that a solver dissolves the smallest.

    Those that a rule names come first of all. Names, rules and the reference follow the numbers.
    """
    rules, sizes = Rules.of(graph), np.bincount(numbers_in(graph, PLAN))[1:]
    if len(sizes) <= count:
        return ()
    is_ruled = np.isin(np.arange(len(sizes)) + 1, [rules.pin, rules.station, rules.lock])
    ranking = np.lexsort((-sizes, ~is_ruled))
    order = np.append(np.sort(ranking[:count]), np.sort(ranking[count:])) + 1
    columns = {name: numbers_in(graph, name) for name in (PLAN, REFERENCE, PIN, STATION, LOCK)}
    number = np.arange(max(own.max() for own in columns.values()) + 1, dtype=np.int32)
    number[order] = np.arange(len(order)) + 1
    steps = _written(graph, {name: number[own] for name, own in columns.items()})
    names = [*graph.district_names, *[""] * (len(order) - len(graph.district_names))]
    names[: len(order)] = [names[old - 1] for old in order]
    return (*steps, Replace({"district_names": tuple(names)})) if steps and any(names) else steps


def may_move(graph: Graph, district: int) -> Bools:
    """Say which nodes the rules allow into a district."""
    rules = Rules.of(graph)
    if (rules.lock == district).any():
        raise InputError(f"{district_name(graph, district)} is locked. Unlock it to change it.")
    is_free: Bools = np.isin(rules.pin, (0, district)) & np.isin(rules.station, (0, district))
    is_free &= rules.lock == 0
    return is_free


def painted(graph: Graph, before: Indices, nodes: Integers, district: int) -> Indices:
    """Return a plan with those of the nodes in a district that the rules allow there."""
    after = before.copy()
    after[nodes[may_move(graph, district)[nodes]]] = district
    return after


def pin(graph: Graph, nodes: Integers, district: int) -> Steps:
    """Keep nodes in a district."""
    pins = numbers_in(graph, PIN)
    pins[nodes] = district
    return _written(graph, {PIN: pins})


def set_station(graph: Graph, node: int, district: int) -> Steps:
    """Give a district its station, in place of any other."""
    stations = numbers_in(graph, STATION)
    stations[stations == district] = 0
    stations[node] = district
    return _written(graph, {STATION: stations})


def keep_together(graph: Graph, nodes: Integers) -> Steps:
    """Make nodes a group, with all of any group that some of them are in."""
    if len(nodes) < 2:
        raise InputError("An area to keep together needs at least two nodes.")
    groups = numbers_in(graph, TOGETHER)
    joined = np.setdiff1d(groups[nodes], [0])
    members = np.union1d(nodes, np.flatnonzero(np.isin(groups, joined)))
    groups[members] = joined[0] if len(joined) else groups.max() + 1
    return _written(graph, {TOGETHER: groups})


def release(graph: Graph, nodes: Integers) -> Steps:
    """Take pins, stations and groups off nodes."""
    columns = {name: numbers_in(graph, name) for name in (PIN, STATION, TOGETHER)}
    for numbers in columns.values():
        numbers[nodes] = 0
    groups = columns[TOGETHER]
    groups[np.bincount(groups)[groups] < 2] = 0
    return _written(graph, columns)


def clear(graph: Graph, names: Sequence[str] = districts.RULE_COLUMNS) -> Steps:
    """Drop all rules, or other `districts.COLUMNS`."""
    return _written(graph, dict.fromkeys(names, np.zeros(graph.node_count, np.int32)))


def lock(graph: Graph, district: int) -> Steps:
    """Keep a district of the plan at hand exactly as it is."""
    is_member, name = numbers_in(graph, PLAN) == district, district_name(graph, district)
    if not is_member.any():
        raise InputError(f"{name} has no nodes yet, so it cannot be locked.")
    _, piece = connected_components(graph.node_count, graph.edges[is_member[graph.edges].all(1)])
    if (pieces := len(np.unique(piece[is_member]))) > 1:
        raise InputError(f"{name} is in {pieces:,} pieces. Join them before you lock it.")
    locks = numbers_in(graph, LOCK)
    locks[locks == district] = 0
    locks[is_member] = district
    return _written(graph, {LOCK: locks})


def unlock(graph: Graph, district: int) -> Steps:
    """Let a district change again."""
    locks = numbers_in(graph, LOCK)
    locks[locks == district] = 0
    return _written(graph, {LOCK: locks})


def rename(graph: Graph, district: int, name: str) -> Steps:
    """Name a district. With an empty name it goes by its number again."""
    name = " ".join(name.split())
    if len(name) > LONGEST_NAME:
        raise InputError(f"A district's name can have at most {LONGEST_NAME} characters.")
    if name == district_name(graph, district):
        return ()
    names = [*graph.district_names, *[""] * (district - len(graph.district_names))]
    names[district - 1] = ""
    if name and name.casefold() in map(str.casefold, names):
        raise InputError(f"Another district is called {quoted(name)} already.")
    names[district - 1] = name
    return (Replace({"district_names": tuple(names)}, is_cosmetic=True),)


def _written(graph: Graph, changed: Mapping[str, Indices]) -> tuple[Replace, ...]:
    """Set columns. One that says nothing is left out, so that it clutters no table."""
    columns = dict(graph.node_columns)
    differing = [name for name in changed if (changed[name] != numbers_in(graph, name)).any()]
    for name in differing:
        columns[name] = np.where(changed[name] > 0, changed[name], np.nan)
        if not changed[name].any():
            del columns[name]
    return (Replace({"node_columns": columns}),) if differing else ()
