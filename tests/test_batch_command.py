"""``cutscope batch`` from end to end: interrupted, resumed, and on a cluster on loopback."""

import csv
import io
import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from cutscope.engine.batch import cluster
from cutscope.engine.batch.folder import OutputFolder
from cutscope.engine.cli.console import Console
from cutscope.engine.cli.progress import Progress

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

FIFTY = """
problem = "domination"
instances = ["grid.in", { generator = "grid", rows = [3, 4], columns = 5, seeds = 2 }]
methods = ["greedy", "lp"]
seeds = 5
set.weighted = true
"""
LOOPBACK = "127.0.0.1"


def until(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def results(folder):
    return list(csv.DictReader(Path(folder, "results.csv").read_text("utf-8-sig").splitlines()))


def values(folder):
    names = ("instance", "solver", "seed", "status", "value", "bound")
    return [[row[name] for name in names] for row in results(folder)]


def recorded(folder):
    return len(OutputFolder(Path(folder)).outcomes())


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def spawned(parent):
    found = []
    for child in parent.children():
        with suppress(psutil.Error):
            found += [child] * ("--multiprocessing-fork" in child.cmdline())
    return found


@contextmanager
def started(*command, **options):
    process = psutil.Popen([sys.executable, "-m", *command], **options)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in (process, *process.children(recursive=True)):
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()


def frozen_solver(workers):
    """Freeze the next process that a worker starts. Its run, and so the batch, cannot finish."""
    before = {child for worker in workers for child in spawned(worker)}
    worker, child = until(
        lambda: next(((w, c) for w in workers for c in spawned(w) if c not in before), None)
    )
    child.suspend()
    return worker, child


@pytest.fixture
def scheduler(cutscope, tmp_path):
    """A scheduler's address, and its two workers, which are daemons in a folder of their own."""
    distributed = pytest.importorskip("distributed")
    (elsewhere := tmp_path / "elsewhere").mkdir()
    # Dask serves HTTP even without a dashboard, so that is bound to loopback too.
    private = {"host": LOOPBACK, "dashboard_address": f"{LOOPBACK}:0"}
    private["scheduler_kwargs"] = {"dashboard": False}
    with distributed.LocalCluster(n_workers=0, **private) as hub:
        options = f"--nworkers 2 --nthreads 1 --host {LOOPBACK} --no-dashboard"
        options += f" --dashboard-address {LOOPBACK}:0 --local-directory ."
        command = ("dask", "worker", hub.scheduler_address, *options.split())
        with started(*command, cwd=elsewhere, stderr=subprocess.DEVNULL) as nannies:
            until(lambda: len(hub.scheduler.running) == 2)
            yield hub.scheduler_address, spawned(nannies)


def test_fifty_runs_agree_locally_and_on_a_cluster_whatever_is_killed(
    cutscope, scheduler, monkeypatch
):
    address, workers = scheduler
    Path("fifty.toml").write_text(FIFTY)
    assert cutscope("batch", "fifty.toml", "--jobs", "1")[0] == 0
    expected = values("fifty-results")
    assert len(expected) == 50
    assert {row[3] for row in expected} <= {"optimal", "feasible", "bound"}
    assert len({row[4] for row in expected}) > 4

    command = ("batch", "fifty.toml", "--scheduler", address, "--output", "remote")
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "__version__", "99")
        status, _, remarks = cutscope(*command)
    assert status == 2
    assert "has Cutscope 0" in remarks
    assert "Install version 99" in remarks

    with started("cutscope", *command) as batch:
        _, stuck = frozen_solver(workers)
        until(lambda: recorded("remote"))
        assert "Another batch" in cutscope("batch", "fifty.toml", "--output", "remote")[2]
        batch.kill()
    until(lambda: is_gone(stuck))
    done = recorded("remote")
    assert 0 < done < 50

    with started("cutscope", *command, stderr=subprocess.PIPE, text=True) as batch:
        victim, orphan = frozen_solver(workers)
        victim.kill()
        orphan.resume()
        assert f"50 runs, {50 - done} to make" in batch.communicate(timeout=120)[1]
    assert batch.returncode == 0
    assert values("remote") == expected
    assert len(Path("remote/runs.jsonl").read_text().splitlines()) == 50
    until(lambda: is_gone(orphan))


def test_only_new_changed_and_retried_runs_are_made_and_failures_are_rows(cutscope):
    Path("bad.graphml").write_text("<graphml><graph")
    Path("edges.csv").write_text("source,target\na,b\nb,c\n")
    Path("nodes.csv").write_text("id,weight\na,1\nb,5\nc,1\n")
    text = 'problem = "domination"\nmethods = ["greedy", "tree"]\nset.weighted = true\n'
    Path("b.toml").write_text(text + 'instances = ["grid.in", "edges.csv", "bad.graphml"]')
    status, answer, remarks = cutscope("batch", "b.toml", "--jobs", "1")
    assert status == 0
    assert "2 unreadable" in answer
    assert "[6/6] edges.csv, tree, seed 0: optimal 2" in remarks
    rows = results("b-results")
    assert (rows[1]["status"], rows[4]["status"]) == ("inapplicable", "unreadable")
    assert "bad.graphml" in rows[4]["reason"]
    solution = json.loads(Path("b-results", rows[3]["solution"]).read_text())["solution"]
    assert solution["nodes"] == {"a": 1, "b": 0, "c": 1}

    # The node table is found beside the edges: the batch file does not even name it.
    Path("nodes.csv").write_text("id,weight\na,1\nb,1\nc,1\n")
    Path("b.toml").write_text(text + 'seeds = [0, 1]\ninstances = ["edges.csv", "grid.in"]')
    lines = cutscope("batch", "b.toml", "--dry-run", "--retry")[1].splitlines()
    kept = [line.split()[:3] for line in lines[1:] if "to make" not in line]
    assert kept == [["grid.in", "greedy", "0"]]
    assert recorded("b-results") == 4


def test_ctrl_c_ends_every_process_and_records_no_half_run(cutscope):
    text = 'problem = "domination"\nmethods = ["greedy", "ip"]\ntime_limit = 600\n'
    text += "set.weighted = false\n"
    Path("c.toml").write_text(
        text + 'instances = [{ generator = "torus", rows = 31, columns = 33 }]'
    )
    command = ("cutscope", "batch", "c.toml", "--jobs", "1")
    with started(*command, stderr=subprocess.PIPE, text=True) as batch:
        next(line for line in batch.stderr if line.startswith("[1/2]"))
        (solver,) = spawned(batch)
        batch.send_signal(signal.SIGINT)
        assert "Stopped with 1 of 2" in batch.communicate(timeout=60)[1]
        assert (batch.returncode, is_gone(solver)) == (130, True)
    assert [row["solver"] for row in results("c-results")] == ["greedy"]
    assert recorded("c-results") == 1


def test_a_cluster_that_cannot_be_used_is_refused(cutscope, closed_port, monkeypatch):
    pytest.importorskip("distributed")
    Path("fifty.toml").write_text(FIFTY)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.1)
    command = ("batch", "fifty.toml", "--scheduler", closed_port.replace("http", "tcp"))
    assert "No Dask scheduler answers" in cutscope(*command)[2]
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "A cluster needs Dask" in cutscope(*command)[2]
    assert not Path("fifty-results").exists()


def test_a_terminal_gets_a_bar_with_the_time_left(monkeypatch):
    screen, clock = io.StringIO(), [100.0]
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: clock[0])
        progress = Progress(Console(None, None), "runs", 8, done=3)
        clock[0] += 30
        progress.advance("routine")
    assert screen.getvalue() == f"\r[{'#' * 12}{'-' * 12}] 4/8 runs, 0:00:30, ETA 0:02:00"
