"""Making runs in processes on this computer."""

import os
import queue
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import closing

import psutil

from cutscope.engine.batch.experiment import Experiment
from cutscope.engine.batch.orders import News, Order
from cutscope.engine.batch.performing import perform
from cutscope.engine.batch.stock import Stock
from cutscope.engine.batch.watchdog import WatchedWorker, usable_memory
from cutscope.engine.errors import InputError

_TICK_SECONDS = 0.25


def default_jobs(experiment: Experiment) -> int:
    """Return how many runs fit side by side without sharing a core or exhausting the memory."""
    cores = psutil.cpu_count(logical=False) or os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = min(cores, len(os.sched_getaffinity(0)))
    by_memory = usable_memory() // (experiment.memory_limit or 1)
    return max(1, min(cores // experiment.threads, by_memory))


def run_locally(
    orders: Sequence[Order], stock: Stock, jobs: int, warm: WatchedWorker
) -> Generator[News, None, None]:
    """Give the runs as they finish. Closing the generator ends every process.

    ``warm`` has been started already, and serves as the first of the ``jobs``.
    """
    waiting, cancelled = deque(orders), threading.Event()
    finished: queue.SimpleQueue[News | Exception] = queue.SimpleQueue()
    jobs = min(jobs, len(orders))

    def next_order() -> Order | None:
        try:
            return None if cancelled.is_set() else waiting.popleft()
        except IndexError:
            return None

    def serve(worker: WatchedWorker) -> None:
        try:
            with closing(worker):
                while order := next_order():
                    graph, spare = stock.graph(order.instance), usable_memory() // jobs
                    finished.put((order, perform(worker, order, graph, spare, cancelled.is_set)))
        except OSError as error:
            cause = f"A process cannot be started: {error.strerror}. Run fewer at once."
            finished.put(InputError(cause, option="jobs"))
        except Exception as error:  # noqa: BLE001 - raised below, unless we were cancelled
            finished.put(error)

    workers = [WatchedWorker() if number else warm for number in range(jobs)]
    threads = [threading.Thread(target=serve, args=[own], daemon=True) for own in workers]
    try:
        for thread in threads:
            thread.start()
        left = len(orders)
        while left:
            try:
                news = finished.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                news = None
            if isinstance(news, Exception):
                raise news
            left -= news is not None
            yield news
    finally:
        cancelled.set()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()
