"""The arithmetic of the benchmark table, on made-up races."""

import pytest

from tests.benchmarks.league import table
from tests.benchmarks.league.verdicts import Ratio, disagreement, mean_ratio, ratio, winner


def proof(seconds, value=10):
    return {"seconds": seconds, "value": value, "bound": value, "proved": True}


def stopped(seconds, value=None, bound=None):
    return {"seconds": seconds, "value": value, "bound": bound, "proved": False}


def race(ours, sense="max", published=None, name="small", **peers):
    return {
        "family": "cuts",
        "instance": name,
        "setting": "On some machine.",
        "sense": sense,
        "slack": 0.5,
        "published": {"value": published, "bound": published},
        "ours": ours,
        "peers": peers,
    }


@pytest.mark.parametrize(
    ("own", "expected", "lost_to"),
    [
        (race(proof(0.1), a=proof(4), b=proof(2), c=stopped(1)), Ratio(20), None),
        (race(proof(2), a=proof(4), b=proof(1)), Ratio(0.5), "b"),
        (race(proof(1), a=stopped(5), b=stopped(4)), Ratio(4, may_be_more=True), None),
        (race(proof(4), a=stopped(2)), Ratio(0.5, may_be_more=True), None),
        (race(stopped(5, 9, 11), a=proof(1)), Ratio(0.2, may_be_less=True), "a"),
        (race(proof(1e-5), a=proof(0.01)), Ratio(10), None),
        (race(proof(9e-4), a=proof(1e-5)), Ratio(1), None),
        (race(stopped(5, 9, 12), a=stopped(5, 9, 12), b=stopped(5)), None, None),
        (race(stopped(5, 9, 12), a=stopped(5, 8, 11), b=stopped(5, 10, 20)), None, "b"),
        (race(stopped(5, 9, 12), a=stopped(5, 8, 11)), None, "a"),
        (race(stopped(5, 12, 9), "min", a=stopped(5, 13, 8)), None, None),
        (race(stopped(5, 12, 9), "min", a=stopped(5, 13, 10)), None, "a"),
        (race(stopped(5), "min", a=stopped(5, 13)), None, "a"),
    ],
)
def test_a_race_is_judged_against_the_fastest_peer(own, expected, lost_to):
    assert (ratio(own), winner(own)) == (expected, lost_to)
    assert disagreement(own) is None


def test_the_mean_is_geometric_and_says_when_it_is_a_bound():
    exact, open_ended = race(proof(1), a=proof(2)), race(stopped(5), a=stopped(5))
    more, less = race(proof(0.1), a=stopped(5.5)), race(stopped(5), a=proof(1))
    groups = [exact, open_ended], [exact, more], [exact, less], [more, less], [open_ended]
    texts = [table.ratio_text(mean_ratio(group)) for group in groups]
    assert texts == ["2", "≥ 10", "≤ 0.64", "≈ 3.3", "–"]


@pytest.mark.parametrize(
    "own",
    [
        race(proof(1), a=proof(2, 11)),
        race(proof(1), a=proof(2, 9)),
        race(proof(1), "min", a=stopped(2, 9)),
        race(proof(1), a=stopped(2, 8, 9)),
        race(proof(1), published=11, a=stopped(2)),
        {"family": "cuts", "instance": "small", "error": "a peer crashed"},
    ],
)
def test_contradictions_and_failures_are_reported(own):
    assert disagreement(own).startswith("cuts, small: ")


def test_the_page_gets_every_loss_and_keeps_the_rest():
    races = [race(proof(0.5), name="won", a=proof(4)), race(proof(2), name="lost", a=proof(1))]
    old = f"Before\n{table.START}\nstale\n{table.END}\nAfter"
    page = table.inserted(old, table.section(races, 3))
    assert "| cuts | **2** | 2 | 2 | 2 | 1 | a |" in page
    assert "| cuts | lost | 2.00 s | a | 1.00 s |" in page
    assert "Only 2 of the 3" in page
    assert "| won |" not in page
    assert table.inserted(page, "stale").split() == old.split()
    with pytest.raises(ValueError, match="needs the lines"):
        table.inserted("No marks", "text")
