"""Making runs on an existing Dask cluster.

Each run is sent to a worker that has been checked and has threads to spare. Left to itself, Dask
would crowd the runs where their graph is, and onto workers that joined with another version.
"""

import logging
import pickle
import pkgutil
import queue
import secrets
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

from cutscope import __version__
from cutscope.engine.batch.orders import CRASHED, News, Order, Outcome
from cutscope.engine.batch.stock import Stock
from cutscope.engine.errors import InputError

#: A run that takes this many workers with it is the likely cause.
MOST_ATTEMPTS = 3
CONNECT_SECONDS = 10.0
_FETCH_SECONDS, _FAREWELL_SECONDS = 30.0, 2.0
_TICK_SECONDS = 0.25
_REMOTE = "cutscope.engine.batch.remote"
# The scheduler keeps each graph, so that a worker's death cannot lose it.
_CONFIGURATION = {"distributed.admin.large-graph-warning-threshold": "1 TB"}


class _Flight(NamedTuple):
    order: Order
    worker: str


@contextmanager
def connected(address: str) -> Iterator["Cluster"]:
    """Reach a scheduler, and refuse a cluster whose workers cannot make our runs."""
    try:
        import dask
        from distributed import Client
    except ImportError as error:
        cause = 'A cluster needs Dask. Install it with: pip install "dask[distributed]"'
        raise InputError(f"{cause}, or install Cutscope with its extra, cluster.") from error
    for name in ("distributed", "distributed.client"):  # a sentence of ours replaces a traceback
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with dask.config.set(_CONFIGURATION):
        try:
            client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            cause = f"No Dask scheduler answers at {address} ({error})."
            raise InputError(f"{cause} An address looks like tcp://HOST:8786.") from error
        try:
            cluster = Cluster(client, address)
            for objection in cluster.survey():
                raise InputError(objection)
            yield cluster
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.close(timeout=_FAREWELL_SECONDS)


class Cluster:
    """The workers behind a scheduler. They may come and go."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._remark: Callable[[str], None] = lambda _text: None
        self._threads: dict[str, int] = {}
        self._is_fit: dict[str, bool] = {}
        self._flights: dict[Any, _Flight] = {}
        self._graphs: dict[str, Any] = {}
        self._landed: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def survey(self) -> list[str]:
        """Find out which workers there are. Return what is wrong with any new ones."""
        client, objections = self._client, []
        with self._talking():
            if client.status != "running":
                raise OSError
            present = client.nthreads()
            self._is_fit = {name: fit for name, fit in self._is_fit.items() if name in present}
            if new := [name for name in present if name not in self._is_fit]:
                answers = client.run(
                    _by_name(), f"{_REMOTE}:version", workers=new, on_error="return"
                )
                for name, answer in answers.items():
                    if not isinstance(answer, OSError):  # or else it is leaving
                        self._is_fit[name] = answer == __version__
                        objections += [_objection(name, answer)] * (answer != __version__)
        self._threads = {name: count for name, count in present.items() if self._is_fit.get(name)}
        return objections

    def run(
        self, orders: Sequence[Order], stock: Stock, remark: Callable[[str], None]
    ) -> Generator[News, None, None]:
        """Give the runs as they finish. Closing the generator cancels the rest."""
        self._remark = remark
        waiting, losses = deque(orders), Counter[str]()
        left = Counter(order.instance for order in orders)
        surveyed, was_idle = 0.0, False
        try:
            while waiting or self._flights:
                if time.monotonic() > surveyed + _TICK_SECONDS:
                    self._look_round()
                    surveyed = time.monotonic()
                self._dispatch(waiting, stock)
                if not self._flights and not was_idle:
                    self._remark("The cluster has no worker to use. Waiting for one.")
                was_idle = not self._flights
                for order, outcome in self._ended():
                    losses[order.key] += outcome is None
                    if outcome is None and losses[order.key] < MOST_ATTEMPTS:
                        waiting.appendleft(order)
                        continue
                    left[order.instance] -= 1
                    if not left[order.instance]:
                        self._graphs.pop(order.instance, None)
                    cause = f"The run was lost with its worker {MOST_ATTEMPTS} times."
                    yield order, outcome or Outcome(CRASHED, cause)
                yield None
        finally:
            self._leave()

    def _look_round(self) -> None:
        for objection in self.survey():
            self._remark(f"{objection} Until then it gets no runs.")

    def _dispatch(self, waiting: deque[Order], stock: Stock) -> None:
        busy = Counter(flight.worker for flight in self._flights.values())
        while waiting:
            wanted = waiting[0].settings.threads
            free = [
                name for name, own in self._threads.items() if busy[name] < max(1, own // wanted)
            ]
            if not free:
                return
            order, worker = waiting.popleft(), min(free, key=busy.__getitem__)
            with self._talking():
                graph = self._graph(order.instance, stock)
                arguments = f"{_REMOTE}:run", pickle.dumps(order), graph
                future = self._client.submit(
                    _by_name(), *arguments, key=_key("run"), workers=[worker]
                )
            future.add_done_callback(self._landed.put)
            self._flights[future] = _Flight(order, worker)
            busy[worker] += 1

    def _graph(self, instance: str, stock: Stock) -> Any:
        """Send a graph once. The workers hand it on among themselves."""
        if instance not in self._graphs or self._graphs[instance].status in ("error", "cancelled"):
            # Bound to a worker, even loosely, the task would stall once all workers were replaced.
            graph = stock.graph(instance)
            self._graphs[instance] = self._client.submit(bytes, graph, key=_key("graph"))
        return self._graphs[instance]

    def _ended(self) -> Iterator[tuple[Order, Outcome | None]]:
        """Wait a moment, and give the runs that are over; a lost one has no outcome."""
        with suppress(queue.Empty):
            self._landed.get(timeout=_TICK_SECONDS)
        for future, (order, worker) in list(self._flights.items()):
            if future.done() or worker not in self._threads:
                outcome = self._fetched(future) if future.done() else None
                del self._flights[future]
                future.release()
                if outcome is None:  # so that the next attempt avoids a worker that is gone
                    self._look_round()
                yield order, outcome

    def _fetched(self, future: Any) -> Outcome | None:
        from distributed import KilledWorker

        try:
            # A result that dies with its worker would be awaited for ever.
            fetch = partial(self._client.gather, future, asynchronous=True)
            outcome: Outcome | None = self._client.sync(fetch, callback_timeout=_FETCH_SECONDS)
        except (KilledWorker, CancelledError, OSError):
            return None
        except Exception as error:  # noqa: BLE001 - a row, not the end
            return Outcome(CRASHED, f"The worker failed ({type(error).__name__}: {error}).")
        return outcome

    def _leave(self) -> None:
        for future in self._flights:
            future.release()
        self._flights.clear()
        self._graphs.clear()
        if self._threads and self._client.status == "running":
            with suppress(Exception):  # idle processes also end by themselves
                self._client.run(
                    _by_name(),
                    f"{_REMOTE}:release",
                    workers=list(self._threads),
                    on_error="ignore",
                    callback_timeout=_FAREWELL_SECONDS,
                )

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            cause = f"The scheduler at {self._address} no longer answers."
            raise InputError(f"{cause} Finished runs are kept, and a new start resumes.") from error


def _by_name() -> Callable[..., Any]:
    """Return a caller of named functions. Being local, it travels whole, without Cutscope.

    So the scheduler, which unpickles every task, needs no Cutscope, and a worker can say that it
    has none.
    """

    def call(name: str, *arguments: object) -> object:
        return pkgutil.resolve_name(name)(*arguments)

    return call


def _key(kind: str) -> str:
    return f"cutscope_{kind}-{secrets.token_hex(16)}"


def _objection(worker: str, answer: object) -> str:
    has = f"has Cutscope {answer}" if isinstance(answer, str) else f"lacks Cutscope ({answer})"
    return f"The worker {worker} {has}. Install version {__version__} there, and start it again."
