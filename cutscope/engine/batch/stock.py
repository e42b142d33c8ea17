"""Reading each instance once, knowing it by its content, and keeping it until its runs."""

import hashlib
import pickle
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from typing import IO

import numpy as np

from cutscope.engine.batch.sources import Origin
from cutscope.engine.batch.watchdog import CasualtyError, WatchedWorker
from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.worker import Channel


@dataclass(frozen=True)
class Receipt:
    """What reading an instance gave. Without a ``fingerprint``, ``fault`` says why."""

    fingerprint: str = ""
    defaults: Mapping[str, object] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    fault: str = ""


class Stock:
    """Pickled graphs in a temporary file, since all of them together may not fit in memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._places: dict[str, tuple[int, int]] = {}
        self._lock = threading.Lock()

    def add(self, origin: Origin, worker: WatchedWorker) -> Receipt:
        """Read an instance in another process, where a damaged file can do no harm."""
        try:
            receipt, graph = worker.run(partial(_read, origin.load))
        except InputError as error:
            return Receipt(fault=f"{error}{f' Give {error.option}.' if error.option else ''}")
        except CasualtyError as casualty:
            return Receipt(fault=f"The instance could not be read. {casualty}.")
        if receipt.fingerprint not in self._places:
            try:
                self._places[receipt.fingerprint] = self._file.seek(0, 2), self._file.write(graph)
                self._file.flush()
            except OSError as error:
                cause = f"The temporary folder cannot hold the instances: {error.strerror}."
                raise InputError(f"{cause} Name another in the variable TMPDIR.") from error
        return receipt

    def graph(self, fingerprint: str) -> bytes:
        """Return a pickled graph. Any thread may ask."""
        start, size = self._places[fingerprint]
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)


def _read(load: Callable[[], Dataset], _channel: Channel) -> tuple[Receipt, bytes]:
    dataset = load()
    receipt = Receipt(_fingerprint(dataset.graph), dict(dataset.defaults), dataset.notes)
    return receipt, pickle.dumps(dataset.graph, pickle.HIGHEST_PROTOCOL)


def _fingerprint(graph: Graph) -> str:
    """Digest what was read, which covers every file and option that had a part in it."""
    digest = hashlib.sha256()
    for piece in _pieces({item.name: getattr(graph, item.name) for item in fields(graph)}):
        digest.update(len(piece).to_bytes(8))
        digest.update(piece)
    return digest.hexdigest()


def _pieces(value: object) -> Iterator[bytes]:
    """Spell a value out. A pickle will not do: it depends on which objects are shared."""
    if isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape}".encode()
        yield ascii(value.tolist()).encode() if value.dtype.hasobject else value.tobytes()
    elif isinstance(value, Mapping):
        for name in sorted(value):
            yield from _pieces(name)
            yield from _pieces(value[name])
    elif isinstance(value, tuple) and value and isinstance(value[0], np.ndarray):
        for array in value:
            yield from _pieces(array)
    else:
        yield ascii(value).encode()
