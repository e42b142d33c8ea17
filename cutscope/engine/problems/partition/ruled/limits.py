"""Bounds on the lightest and the heaviest of the free districts, under the rules."""

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.formats.wording import all_of
from cutscope.engine.graph.graph import connected_components
from cutscope.engine.problems.partition.bounds import Limit, weight_limits
from cutscope.engine.problems.partition.goal import loads_of
from cutscope.engine.problems.partition.ruled.contradictions import repeated
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.problems.partition.ruled.wording import locked_text
from cutscope.engine.problems.partition.trees import bisect

#: The edges that may be looked at for the teams' paths, and again for the districts' reach.
_MOST_WORK = 2_000_000


def ruled_limits(territory: Territory) -> tuple[Limit, Limit]:
    """Return an upper bound on the lightest free district and a lower bound on the heaviest."""
    weights, k, teams = territory.simple.weights, territory.k, territory.teams
    total = int(weights.sum())
    locked = np.setdiff1d(teams.rules.lock, [0]).tolist()
    floors, ceilings = [], []  # of equal bounds, the first gives the reason
    if locked:
        rest = (
            f"what is left beside {locked_text(teams.graph, locked)} cannot be shared more evenly"
        )
        floors, ceilings = [Limit(total // k, rest)], [Limit(-(-total // k), rest)]
    plain = weight_limits(*territory.teams_merged(), k)
    if not locked:
        floors += [plain[0]] * (plain[0].value == total // k)
        ceilings += [plain[1]] * (plain[1].value == -(-total // k))

    forced = _forced_weights(territory)
    if forced:
        weight, team = max((weight, team) for team, weight in forced.items())
        reason = f"the rules tie that much to {teams.name(team)}"
        ceilings.append(Limit(weight, reason))
        if k > 1:
            reason = f"the nodes tied to {teams.name(team)} leave no more for the other districts"
            floors.append(Limit((total - weight) // (k - 1), reason))
    pinned = sorted(((forced[team], team) for team in forced if team <= teams.k), reverse=True)
    for count in range(2, min(len(pinned) + 1, k)):
        held, names = zip(*pinned[:count], strict=True)
        if (share := (total - sum(held)) // (k - count)) < total // k:
            tied = all_of([teams.name(team) for team in names])
            floors.append(Limit(share, f"the nodes tied to {tied} leave no more for the others"))

    if territory.component.any():
        floor, ceiling = _component_limits(territory)
        reason = "separate pieces of the graph need districts of their own"
        if locked:
            walls = locked_text(teams.graph, locked)
            reason = f"the pieces left beside {walls} need districts of their own"
        floors.append(Limit(floor, reason))
        ceilings.append(Limit(ceiling, reason))
    floors += _reach_limits(territory)
    note = ", once the rules are applied" if teams.rules else ""
    floors.append(Limit(plain[0].value, plain[0].reason + note))
    ceilings.append(Limit(plain[1].value, plain[1].reason + note))
    return min(floors, key=lambda one: one.value), max(ceilings, key=lambda one: one.value)


def _forced_weights(territory: Territory) -> dict[int, int]:
    """Return the least weight of each team's district, by the team's number in the graph.

    It holds the team, and a path from the team's heaviest node to each other one.
    """
    simple, team = territory.simple, territory.teams.team[territory.origin]
    totals = loads_of(simple, team, team.max() + 1)
    forced = {int(number): int(totals[number]) for number in np.setdiff1d(team, [0])}
    scattered = repeated(team)
    if totals.sum() >= 2**53:  # path weights would be rounded
        return forced
    for number in scattered[: _MOST_WORK // (len(simple.ends) + 500)]:
        members = np.flatnonzero(team == number)
        costs = np.where(team == number, 0.0, simple.weights)
        if number <= territory.teams.k:
            costs[(territory.pin >= 0) & (team != number)] = np.inf
        root = members[[simple.weights[members].argmax()]]
        farthest = territory.paths(costs[simple.neighbours], root)[0][members].max()
        forced[number] += int(farthest) if np.isfinite(farthest) else 0
    return forced


def _component_limits(territory: Territory) -> tuple[int, int]:
    """Share the districts among the components, each with one at least, and its pinned ones."""
    component, pin, k = territory.component, territory.pin, territory.k
    totals: Integers = loads_of(territory.simple, component, component.max() + 1)
    seats = np.unique(np.column_stack((component, pin))[pin >= 0], axis=0)[:, 0]
    fewest = np.maximum(np.bincount(seats, minlength=len(totals)), 1)
    floor = bisect(
        lambda least: bool((totals // least).sum() >= k), int((totals // fewest).min()), 0
    )
    ceiling = bisect(
        lambda most: bool(most and np.maximum(-(-totals // most), fewest).sum() <= k),
        0,
        int(totals.max()),
    )
    return floor, ceiling


def _reach_limits(territory: Territory) -> list[Limit]:
    """Bound each pinned district by all that it can reach without passing another's pins."""
    simple, pin, teams = territory.simple, territory.pin, territory.teams
    limits = []
    for district in np.unique(pin[pin >= 0])[: _MOST_WORK // (len(simple.ends) + 500)]:
        is_open = (pin < 0) | (pin == district)
        piece = connected_components(len(pin), simple.ends[is_open[simple.ends].all(axis=1)])[1]
        reach = int(simple.weights[piece == piece[(pin == district).argmax()]].sum())
        name = teams.name(int(teams.numbers[district]))
        limits.append(Limit(reach, f"the rules for other districts let {name} reach no more"))
    return limits
