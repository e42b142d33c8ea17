"""Timing ``auto`` and then each peer on an instance, in processes that stay warm."""

import gc
import math
import multiprocessing
import os
import platform
import re
import resource
import signal
import tempfile
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from queue import SimpleQueue

from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from tests.benchmarks.league.peers import LIBRARIES, REAL_GAP, peers_for

OURS = "Cutscope"
#: A peer is stopped at this multiple of our time, but gets at least `LEAST_SECONDS`.
MULTIPLE, LEAST_SECONDS = 30, 0.5
#: A proof is timed up to `REPEATS` times, until that has taken `REPEAT_SECONDS`.
REPEATS, REPEAT_SECONDS = 5, 0.25
#: How long a peer may overstay, when only its time matters and when its value does too.
SHORT_GRACE, LONG_GRACE = 0.1, 2.0
PACKAGES = "cutscope numba highspy ortools pyscipopt igraph networkx scipy spopt"


def _processor_time():
    """Count children too, since spopt starts CBC. `time.process_time` is coarse beside a timer."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def _start_clock():
    """Keep the collector off what is there already, or a run pays for all the imports."""
    gc.collect()
    gc.freeze()
    return _processor_time()


def _is_whole(objective):
    return not (objective.precision or objective.relative_precision)


def _judged(objective, value, bound):
    """Round a peer's bound as far as whole data allow, and say whether it proves the value."""
    if bound is None or not abs(bound) < 1e19:
        return value, None, False
    sign = 1 if objective.sense == "max" else -1
    if _is_whole(objective):
        bound = sign * math.floor(sign * bound + 1e-3)
    allowed = 0 if _is_whole(objective) else 1.01 * REAL_GAP * abs(bound)
    return value, bound, value is not None and bool(sign * (bound - value) <= allowed)


def _request(problem, graph, values, seconds):
    # A copy has forgotten what earlier runs worked out about the graph.
    return make_request(replace(graph), problem, values, settings=RunSettings(seconds, 0, 1))


def _once(solver, task, allowance):
    request = _request(*task)
    if solver == OURS:
        request.method.prepare()
        began = _start_clock()
        result = solve(request)
        return _processor_time() - began, result.value, result.bound, result.status == "optimal"
    peer, began = peers_for(request)[solver], _start_clock()
    signal.setitimer(signal.ITIMER_PROF, allowance)  # ends the process, even within native code
    try:
        answer = peer(request)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    seconds = _processor_time() - began
    return answer and (seconds, *_judged(request.problem.objective(request.instance), *answer))


def _timed(*order):
    if not (runs := [_once(*order)])[0]:
        return None
    while runs[-1][-1] and len(runs) < REPEATS and sum(run[0] for run in runs) < REPEAT_SECONDS:
        runs.append(_once(*order))
    return _answer(*min(runs, key=lambda run: (not run[-1], run[0])))


def _answer(seconds, value=None, bound=None, proved=False):
    value, bound = (None if number is None else float(number) for number in (value, bound))
    return {"seconds": seconds, "value": value, "bound": bound, "proved": proved}


def _serve(pipe, folder):
    os.setsid()  # so that a solver which it starts is killed with it
    os.environ["TMPDIR"] = folder
    gc.freeze()
    with suppress(EOFError, BrokenPipeError):
        while order := pipe.recv():
            try:
                pipe.send(_timed(*order))
            except Exception:  # noqa: BLE001  # it is raised again at the other end
                pipe.send(traceback.format_exc())


class Runner:
    """A process that times solvers. One that overstays is replaced, with its imports ready."""

    def __init__(self, folder):
        self._folder, self._process, self._pipe = folder, None, None

    def time(self, solver, task, allowance=None):
        """Return a solver's answer, or None if it does not take the instance."""
        if self._process is None:
            context = multiprocessing.get_context("forkserver")
            self._pipe, theirs = context.Pipe()
            self._process = context.Process(target=_serve, args=(theirs, self._folder), daemon=True)
            self._process.start()
            theirs.close()
        self._pipe.send((solver, task, allowance))
        try:
            answer = self._pipe.recv()
        except EOFError:
            if (code := self.close()) != -signal.SIGPROF:
                raise RuntimeError(f"{solver} crashed with the exit code {code}") from None
            return _answer(allowance)
        if isinstance(answer, str):
            raise RuntimeError(f"{solver} failed\n{answer}")
        return answer

    def close(self):
        process, self._process = self._process, None
        if process is None:
            return None
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.join()
        return process.exitcode


def _race(case, graph, values, seconds, runners):
    task = case.problem, graph, values
    request = _request(*task, seconds)
    objective = request.problem.objective(request.instance)
    ours, answers = runners[0].time(OURS, (*task, seconds)), {}
    cap, grace = seconds, LONG_GRACE
    if ours["proved"]:
        cap, grace = min(cap, max(MULTIPLE * ours["seconds"], LEAST_SECONDS)), SHORT_GRACE
    for name in peers_for(request):
        if answer := runners[1].time(name, (*task, cap), cap + grace):
            answers[name] = answer
            if answer["proved"]:
                cap, grace = min(cap, answer["seconds"]), SHORT_GRACE
    return {
        "sense": objective.sense,
        "slack": 0.5 if _is_whole(objective) else 1e-5 * max(abs(ours["value"] or 0), 1),
        "published": {"value": case.known, "bound": case.known if case.is_optimum else None},
        "ours": ours,
        "peers": answers,
    }


def _setting(seconds, lanes):
    processors = Path("/proc/cpuinfo")
    named = processors.exists() and re.search(r"model name\s*: (.*)", processors.read_text())
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in PACKAGES.split())
    return (
        f"Measured on {named[1] if named else platform.machine()} ({os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}), {lanes} at a time, with a "
        f"limit of {seconds:g} s.\nVersions: {versions}."
    )


def run_races(entries, seconds, lanes):
    """Yield the race of each pair of a family and a case, as it ends."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    multiprocessing.set_forkserver_preload([__name__, *LIBRARIES])
    setting, idle, loading = _setting(seconds, lanes), SimpleQueue(), threading.Lock()

    def run(family, case):
        race, runners = {"family": family, "instance": case.name, "setting": setting}, idle.get()
        try:
            with loading:
                graph, values = case.make()
            return race | _race(case, graph, values, seconds, runners)
        except RuntimeError as error:
            return race | {"error": str(error)}
        finally:
            idle.put(runners)

    with tempfile.TemporaryDirectory() as folder:
        pairs, pool = (
            [(Runner(folder), Runner(folder)) for _ in range(lanes)],
            ThreadPoolExecutor(lanes),
        )
        for pair in pairs:
            idle.put(pair)
        try:
            for future in as_completed([pool.submit(run, *entry) for entry in entries]):
                yield future.result()
        finally:
            pool.shutdown(cancel_futures=True)
            for pair in pairs:
                for runner in pair:
                    runner.close()
