"""Saying which rules are at fault when the search finds no plan."""

from dataclasses import replace

import numpy as np

from cutscope.engine.formats.wording import all_of, share_text
from cutscope.engine.graph.districts import Rules, district_name
from cutscope.engine.graph.faces import plane_faces
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.partition.goal import Window, loads_of
from cutscope.engine.problems.partition.kernels import enumeration
from cutscope.engine.problems.partition.ledger import Ledger
from cutscope.engine.problems.partition.ruled.teams import Teams
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.problems.partition.ruled.wording import ConflictError, group_text
from cutscope.engine.solving.marks import percent_text

#: Beyond this many nodes, the planarity test takes many seconds.
_MOST_PLANAR_NODES = 20_000
#: The steps in which an enumeration must show that a rule is not needed for a conflict.
_TRIAL_STEPS = 20_000_000


def tolerance_way_out(needed: float, remedy: str) -> str:
    """Offer a remedy, and the tolerance that is needed if one would do."""
    return remedy + f", or raise the tolerance above {percent_text(needed)}" * (needed < 1)


def crossing(territory: Territory) -> str | None:
    """Look for pins of two districts that alternate round a face of a planar territory.

    A path between the one pair, closed through the face, separates the other (Jordan's theorem).
    """
    pin, teams = territory.pin, territory.teams
    if len(pin) > _MOST_PLANAR_NODES or np.count_nonzero(np.bincount(pin + 1)[1:] > 1) < 2:
        return None
    for face in plane_faces(territory.simple.ends) or ():
        # Districts nest like brackets, unless one that was closed comes up again.
        stack: list[int] = []
        closed: dict[int, tuple[int, int, int]] = {}
        for node in (node for node in face if pin[node] >= 0):
            if pin[node] in closed:
                first, second, third = closed[pin[node]]
                four = [
                    f"node {teams.graph.label(territory.origin[one])}"
                    for one in (first, second, third, node)
                ]
                one, other = (teams.name(teams.numbers[pin[end]]) for end in (first, second))
                return (
                    f"{one} must join {four[0]} to {four[2]}, and {other} must join {four[1]} to "
                    f"{four[3]}, but these two ways would have to cross. Remove one of their pins"
                )
            if pin[node] in pin[stack]:
                place = pin[stack].tolist().index(pin[node])
                closed |= {pin[inner]: (stack[place], inner, node) for inner in stack[place + 1 :]}
                del stack[place:]
            stack.append(node)
    return None


def unmet_rule(territory: Territory, obstacle: tuple[int, int] | None) -> str:
    """Say what the search for a first plan failed on."""
    teams = territory.teams
    if obstacle is None:
        return "no way was found to keep the groups together and leave nodes for every district"
    one, other = (int(territory.origin[node]) for node in obstacle)
    return (
        f"no way was found to join node {teams.graph.label(one)} to the rest of "
        f"{teams.name(teams.team[one])} without cutting node {teams.graph.label(other)} off from "
        f"the rest of {teams.name(teams.team[other])}. That is not proved impossible, but try "
        "without the rule on one of them"
    )


def smallest_conflict(ledger: Ledger, rules: Rules, allowed: Window | None) -> str | None:
    """Name rules that no plan obeys, given that none obeys all; None if no rule is at fault.

    Each is left out in turn, and for good if the rest still conflict (Chinneck and Dravnieks 1991).
    """
    if allowed and _is_impossible(ledger, rules, None):
        allowed = None
    needed = []
    for text, column, nodes in _single_rules(ledger.instance.graph, rules):
        fewer = getattr(rules, column).copy()
        fewer[nodes] = 0
        trial = replace(rules, **{column: fewer})
        if not ledger.run.should_stop() and _is_impossible(ledger, trial, allowed):
            rules = trial
        else:
            needed.append(text)
    if not needed:
        return None
    within = f" within {share_text(ledger.instance.parameters.tolerance)} of the average"
    which = "all of these rules" if len(needed) > 1 else "this rule"
    return (
        f"an exhaustive search found no plan{within if allowed else ''} that obeys {which}: "
        f"{all_of(needed)}. Remove {'one of them' if len(needed) > 1 else 'it'}"
        + (", or raise the tolerance" if allowed else "")
    )


def _single_rules(graph: Graph, rules: Rules) -> list[tuple[str, str, list[int]]]:
    """List the rules by their words, their column and their nodes."""
    found = []
    for column, role in (("pin", "pinned to"), ("station", "as the station of")):
        numbers = getattr(rules, column)
        for node in np.flatnonzero(numbers).tolist():
            text = f"node {graph.label(node)} {role} {district_name(graph, numbers[node])}"
            found.append((text, column, [node]))
    for group in np.setdiff1d(rules.together, [0]).tolist():
        nodes = np.flatnonzero(rules.together == group).tolist()
        found.append((group_text(graph, rules, group), "together", nodes))
    for district in np.setdiff1d(rules.lock, [0]).tolist():
        nodes = np.flatnonzero(rules.lock == district).tolist()
        found.append((f"the lock on {district_name(graph, district)}", "lock", nodes))
    return found


def _is_impossible(ledger: Ledger, rules: Rules, allowed: Window | None) -> bool:
    """Say whether a short enumeration proves that no plan obeys these rules."""
    total = int(ledger.units.counts.sum())
    low, high = allowed or (0, total)
    try:
        teams = Teams(ledger.instance.graph, rules, ledger.k)
    except ConflictError:
        return True
    loads = loads_of(ledger.network, rules.lock, ledger.k + 1)
    known = np.setdiff1d(rules.lock, [0] if len(teams.numbers) != 1 else [])
    if len(teams.numbers) == 1:  # it takes all that is not locked
        known = np.union1d(known, [0])
    if ((loads[known] < low) | (loads[known] > high)).any():
        return True
    if len(teams.numbers) <= 1:
        return False
    territory = Territory(teams, ledger.units.counts)
    stack = enumeration.make_stack(territory.network, territory.k, territory.team)
    outcome = enumeration.advance(territory.network, stack, (low, high, total), _TRIAL_STEPS)
    return outcome == enumeration.EXHAUSTED
