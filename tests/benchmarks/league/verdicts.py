"""The arithmetic of the table: who won a race, by what ratio, and whether the answers agree.

A race is a dictionary, as the file of results has it. Its ``ours`` and each of its ``peers`` hold
``seconds``, ``proved``, ``value`` and ``bound``; the last two may be None.
"""

import math
from statistics import geometric_mean
from typing import NamedTuple

#: Shorter times count as this, so that the noise of a timer makes no ratio.
RESOLUTION = 1e-3


class Ratio(NamedTuple):
    """The fastest peer's time over ours. A side that was stopped makes it a mere bound."""

    value: float
    may_be_more: bool = False
    may_be_less: bool = False


def fastest_peer(race):
    """Name the peer with the first proof, or else the one that was stopped soonest."""
    peers = race["peers"]
    return min(peers, key=lambda name: (not peers[name]["proved"], peers[name]["seconds"]))


def ratio(race):
    """Return the ratio of a race, or None if nobody proved anything."""
    ours, theirs = race["ours"], race["peers"][fastest_peer(race)]
    if not (ours["proved"] or theirs["proved"]):
        return None
    value = max(theirs["seconds"], RESOLUTION) / max(ours["seconds"], RESOLUTION)
    return Ratio(value, not theirs["proved"], not ours["proved"])


def mean_ratio(races):
    if not (ratios := list(filter(None, map(ratio, races)))):
        return None
    values, more, less = zip(*ratios, strict=True)
    return Ratio(geometric_mean(values), any(more), any(less))


def _gain(race, answer, key):
    """Return a value or a bound as something to maximise. A missing one is the worst."""
    if answer[key] is None:
        return -math.inf if key == "value" else math.inf
    return answer[key] if race["sense"] == "max" else -answer[key]


def winner(race):
    """Name the peer that beat us, if any: by an earlier proof, or else a better value or bound."""
    if own := ratio(race):
        is_lost = own.may_be_less or (own.value < 1 and not own.may_be_more)
        return fastest_peer(race) if is_lost else None
    for key, sign in (("value", 1), ("bound", -1)):
        merits = {name: sign * _gain(race, one, key) for name, one in race["peers"].items()}
        best = max(merits, key=merits.get)
        if merits[best] > sign * _gain(race, race["ours"], key) + race["slack"]:
            return best
    return None


def disagreement(race):
    """Say who failed, or whose solution contradicts whose bound, if that is so."""
    where = f"{race['family']}, {race['instance']}"
    if "error" in race:
        return f"{where}: {race['error']}"
    answers = {"Cutscope": race["ours"], **race["peers"], "the literature": race["published"]}
    finder = max(answers, key=lambda name: _gain(race, answers[name], "value"))
    prover = min(answers, key=lambda name: _gain(race, answers[name], "bound"))
    found, proved = answers[finder], answers[prover]
    if _gain(race, found, "value") > _gain(race, proved, "bound") + race["slack"]:
        return (
            f"{where}: the value {found['value']} of {finder} contradicts "
            f"the bound {proved['bound']} of {prover}"
        )
    return None
