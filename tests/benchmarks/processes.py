"""Running a peer, or a measurement of memory, in a process that can be killed."""

import importlib
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
import time


def _serve(pipe, folder, module, function, arguments):
    os.setsid()  # so that a solver which it starts is killed with it
    os.environ["TMPDIR"] = folder
    importlib.import_module(module)
    pipe.send("ready")
    started = time.perf_counter()
    pipe.send((*function(*arguments), time.perf_counter() - started))


def in_own_process(seconds, module, function, *arguments):
    """Return what a function returns and then its time, or None if it overstays."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    with tempfile.TemporaryDirectory() as folder:
        process = context.Process(target=_serve, args=(theirs, folder, module, function, arguments))
        process.start()
        theirs.close()
        try:
            ours.recv()
            return ours.recv() if ours.poll(seconds) else None
        finally:
            if process.is_alive() and os.getpgid(process.pid) == process.pid:
                os.killpg(process.pid, signal.SIGKILL)
            process.join()


def peak_memory():
    """Write the most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{peak / 2 ** (20 if sys.platform == 'darwin' else 10):,.0f} MB"
