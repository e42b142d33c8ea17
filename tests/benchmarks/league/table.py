"""The section of docs/benchmarks.md that the races write."""

import math
from itertools import groupby

from tests.benchmarks.league.verdicts import disagreement, fastest_peer, mean_ratio, ratio, winner

START, END = "<!-- Written by python -m tests.benchmarks -->", "<!-- End of what it writes -->"
_MARKS = {(False, False): "", (True, False): "≥ ", (False, True): "≤ ", (True, True): "≈ "}


def ratio_text(own):
    """Write two digits, rounded so that a bound stays one."""
    if own is None:
        return "–"
    unit = 10.0 ** (math.floor(math.log10(own.value) + 1e-9) - 1)
    mark = _MARKS[own.may_be_more, own.may_be_less]
    rounded = {"≥ ": math.floor, "≤ ": math.ceil}.get(mark, round)(round(own.value / unit, 6))
    return f"{mark}{rounded * unit:,g}"


def answer_text(answer):
    seconds = f"{answer['seconds']:.{2 + (answer['seconds'] < 1) + (answer['seconds'] < 0.01)}f} s"
    if answer["proved"]:
        return seconds
    numbers = answer["value"], answer["bound"]
    value, bound = ("none" if number is None else f"{number:,.9g}" for number in numbers)
    return f"value {value}, bound {bound} after {seconds}"


def progress(race):
    if fault := disagreement(race):
        return f"FAULT {fault}"
    peer = winner(race) or fastest_peer(race)
    return (
        f"{race['family']}, {race['instance']}: {ratio_text(ratio(race))}"
        f"{' LOST' * bool(winner(race))} | {answer_text(race['ours'])} | "
        f"{peer} {answer_text(race['peers'][peer])}"
    )


def _table(names, rows):
    lines = (names, ["---"] * len(names), *rows)
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def _family_row(family, races):
    solvers = {name.split(",")[0] for race in races for name in race["peers"]}
    return (
        family,
        f"**{ratio_text(mean_ratio(races))}**",
        len(races),
        sum(race["ours"]["proved"] for race in races),
        sum(race["peers"][fastest_peer(race)]["proved"] for race in races),
        sum(winner(race) is not None for race in races),
        ", ".join(sorted(solvers, key=str.lower)),
    )


def section(races, expected):
    """Return the tables for races that are in the order of their families."""
    families = groupby(races, lambda race: race["family"])
    rows = [_family_row(family, list(own)) for family, own in families]
    names = "Family", "Ratio", "Instances", "We proved", "A peer proved", "Lost", "Peers"
    parts = [_table(names, rows), *dict.fromkeys(race["setting"] for race in races)]
    if len(races) < expected:
        parts.append(f"Only {len(races)} of the {expected} instances have been run.")
    losses = [
        (
            race["family"],
            race["instance"],
            answer_text(race["ours"]),
            peer,
            answer_text(race["peers"][peer]),
        )
        for race in races
        if (peer := winner(race))
    ]
    names = "Family", "Instance", "Cutscope", "Winner", "Its result"
    parts += ["### Every loss", _table(names, losses) if losses else "No peer won an instance."]
    return "\n\n".join(parts)


def inserted(page, text):
    """Return a page with the text in place of what stands between its marks."""
    before, _, rest = page.partition(START)
    _, end, after = rest.partition(END)
    if not end:
        raise ValueError(f"The page needs the lines {START} and {END}.")
    return f"{before}{START}\n\n{text}\n\n{END}{after}"
