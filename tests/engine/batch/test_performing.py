"""Whatever a run does, it becomes an outcome, and the next run can follow."""

import json
import pickle
from contextlib import closing

import pytest

from cutscope.engine.batch import performing
from cutscope.engine.batch.orders import Order
from cutscope.engine.batch.watchdog import MEGABYTE, WatchedWorker
from cutscope.engine.graph.generators import generate
from cutscope.engine.solving.request import RunSettings
from tests.engine.batch.misbehaving import BadOrder

RING = pickle.dumps(generate("cycle", {"rim": 9}))
PLENTY = 2**40


@pytest.fixture
def worker():
    with closing(WatchedWorker()) as worker:
        yield worker


def perform(worker, deed, seconds=60, memory=None):
    order = BadOrder("ring", "domination", "greedy", {}, RunSettings(seconds, 0, 1), memory, deed)
    return performing.perform(worker, order, RING, PLENTY)


def test_a_process_stays_warm_through_a_refusal_and_keeps_no_false_bound(worker):
    first = perform(worker, "behave")
    assert "watched: False" in first.reason
    refused = performing.perform(
        worker, Order("", "domination", "tree", {}, RunSettings()), RING, PLENTY
    )
    assert (refused.status, refused.value) == ("inapplicable", None)
    assert "does not apply" in refused.reason
    assert perform(worker, "behave").reason == first.reason, "which names the process"
    wrong = perform(worker, "overclaim")
    assert (wrong.status, wrong.value, wrong.bound) == ("crashed", 9, None)


@pytest.mark.parametrize(
    ("deed", "seconds", "status", "reason"),
    [
        ("hang", 0, "timeout", "hard limit of 0.5 s"),
        ("die", 60, "crashed", "exit code 7"),
        ("raise", 60, "crashed", "ZeroDivisionError"),
        ("hoard", 60, "out-of-memory", "limit of 350 MB"),
    ],
)
def test_a_casualty_keeps_its_best_solution(worker, monkeypatch, deed, seconds, status, reason):
    monkeypatch.setattr(performing, "GRACE_SECONDS", 0.5)
    outcome = perform(worker, deed, seconds, 350 * MEGABYTE)
    assert (outcome.status, outcome.value, outcome.bound) == (status, 9, 1)
    assert reason in outcome.reason
    assert sum(json.loads(outcome.document)["solution"]["nodes"].values()) == 9
    assert worker.resident() == 0
