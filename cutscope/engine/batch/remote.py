"""What a worker of a Dask cluster does for a batch."""

import pickle
import threading
from contextlib import suppress

from cutscope import __version__
from cutscope.engine.batch.orders import Outcome
from cutscope.engine.batch.performing import perform
from cutscope.engine.batch.watchdog import WatchedWorker, usable_memory
from cutscope.engine.solving.worker import JobStoppedError

#: A batch that is killed cannot say goodbye, so a process that nobody wants ends by itself.
_IDLE_SECONDS = 30.0
_idle: dict[WatchedWorker, threading.Timer] = {}
_lock = threading.Lock()


def version() -> str:
    """Return the version of Cutscope here. That it can be asked shows that the imports work."""
    return __version__


def run(pickled_order: bytes, graph: bytes) -> Outcome | None:
    """Make a run in a child of this Dask worker; give None if it was cut short from outside."""
    from distributed import get_worker

    host, order = get_worker(), pickle.loads(pickled_order)
    key = host.get_current_task()

    def is_cancelled() -> bool:
        # Dask cannot stop a thread. It marks the task when its client cancels it or is gone.
        task = host.state.tasks.get(key)
        is_closing = host.status.name in ("closing", "closed")
        return is_closing or task is None or task.state == "cancelled"

    spare = usable_memory() // max(1, host.state.nthreads // order.settings.threads)
    worker = _borrow()
    try:
        return perform(worker, order, graph, spare, is_cancelled)
    except JobStoppedError:
        return None
    finally:
        _give_back(worker)


def release() -> None:
    """End the idle processes."""
    with _lock:
        workers = list(_idle)
    for worker in workers:
        _retire(worker)


def _borrow() -> WatchedWorker:
    with _lock, suppress(KeyError):
        worker, timer = _idle.popitem()
        timer.cancel()
        return worker
    return WatchedWorker()


def _give_back(worker: WatchedWorker) -> None:
    timer = threading.Timer(_IDLE_SECONDS, _retire, [worker])
    timer.daemon = True
    with _lock:
        _idle[worker] = timer
        timer.start()


def _retire(worker: WatchedWorker) -> None:
    with _lock:
        timer = _idle.pop(worker, None)
    if timer:
        timer.cancel()
        worker.close()
