"""Wears the window out: cycles of open, Run and Stop on every problem, and random use.

Run ``python -m tests.benchmarks.endurance [cycles] [actions]`` from the checkout. It needs no
display, and fails if a process is left behind or anything is raised.
"""

import argparse
import gc
import os
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import psutil

from cutscope.engine.examples import EXAMPLES
from tests.benchmarks.suites import header, row, run_suites
from tests.benchmarks.window import shown_window, wait_until

REPORTS = 8
LONGEST_RUN = 0.25  # seconds before Stop


def helpers():
    """List our processes, but for the standard library's, which ends with the application."""
    children = psutil.Process().children(recursive=True)
    return [own for own in children if "resource_tracker" not in " ".join(own.cmdline())]


def megabytes(*processes):
    return f"{sum(process.memory_info().rss for process in processes) / 2**20:,.0f}"


def cycles(arguments):
    """Open the first example of each problem in turn, and stop its run, and then a second one."""
    first_of_each = {example.problem_id: example for example in reversed(EXAMPLES)}
    stopped = []
    header("Cycles", "Runs stopped", "Window (MB)", "Its processes (MB)", "Processes", "Threads")
    with tempfile.TemporaryDirectory() as folder, shown_window(None, folder) as window:
        runner, document, ours = window.runner, window.document, psutil.Process()
        runner.stopped.connect(lambda: stopped.append(True))
        wait_until(lambda: runner.result is not None)
        for number, example in enumerate(
            islice(cycle(first_of_each.values()), arguments.cycles), 1
        ):
            document.open(example)
            wait_until(lambda: not document.activity)
            wait_until(lambda: not runner.is_active or runner.seconds > LONGEST_RUN)
            runner.stop()
            wait_until(lambda: not runner.is_active)
            window.run(paused=True)  # so that even the quickest run is there to be stopped
            wait_until(lambda: not runner.is_active or runner.trace.step_count > 0)
            runner.stop()
            wait_until(lambda: not runner.is_active and not runner.is_preparing)
            assert window.messages.isHidden(), window.messages.text.text()
            if number % max(arguments.cycles // REPORTS, 1) == 0:
                gc.collect()
                children = helpers()
                sizes = megabytes(ours), megabytes(*children)
                row(number, len(stopped), *sizes, len(children), ours.num_threads())
    print(f"\nProcesses left after closing: {len(helpers())}")
    assert not helpers()


def actions(arguments):
    from tests.gui.monkey import Monkey

    with tempfile.TemporaryDirectory() as folder, shown_window(None, folder) as window:
        (files := Path(folder) / "files").mkdir()
        started = time.perf_counter()
        faults = Monkey(window, files, arguments.seed).run(arguments.actions)
        window.shut_down()
    for fault in {fault.splitlines()[-1]: fault for fault in faults}.values():
        print(fault, file=sys.stderr)
    seconds = time.perf_counter() - started
    print(f"{arguments.actions:,} actions in {seconds:.0f} s, with {len(faults)} exceptions")
    assert not faults


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=int, default=200)
    parser.add_argument("--actions", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    run_suites(parser, (cycles, actions), ())
