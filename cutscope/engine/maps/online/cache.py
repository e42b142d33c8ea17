"""Answers of servers, kept on disk. The cache is a convenience, so its failures are silent."""

import hashlib
import json
import os
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, get_args

import platformdirs

from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write

CACHE_VARIABLE = "CUTSCOPE_MAP_CACHE"
DAY = 86_400
#: For each kind of answer.
MOST_BYTES = 300_000_000

Kind = Literal["streets", "places", "tiles"]


class Entry(NamedTuple):
    """An answer, when it came and until when it holds, and the server's name for its version."""

    content: bytes
    stored: float
    expires: float
    etag: str

    @property
    def is_fresh(self) -> bool:
        """Whether it may be used without asking the server."""
        return time.time() < self.expires


def cache_folder() -> Path:
    """Return the folder, which need not exist."""
    default = platformdirs.user_cache_path("cutscope", False) / "maps"
    return Path(os.environ.get(CACHE_VARIABLE) or default)


def recall(kind: Kind, key: str) -> Entry | None:
    """Return the answer that was kept, however old, unless its checksum fails."""
    try:
        head, _, content = zlib.decompress(_path(kind, key).read_bytes()).partition(b"\n")
        return Entry(content, *json.loads(head))
    except (OSError, zlib.error, ValueError, TypeError):
        return None


def keep(kind: Kind, key: str, content: bytes, seconds: float, etag: str = "") -> None:
    """Store an answer that has proved whole and usable."""
    now, path = time.time(), _path(kind, key)
    head = json.dumps([now, now + seconds, etag]).encode()
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with atomic_write(path) as temporary:
            temporary.write_bytes(zlib.compress(b"\n".join((head, content)), 1))


def trim(kind: Kind) -> None:
    """Remove the oldest answers beyond `MOST_BYTES`."""
    total = 0
    for _, length, path in sorted(_files(kind), reverse=True):
        total += length
        if total > MOST_BYTES:
            with suppress(OSError):
                path.unlink()


def size() -> int:
    """Return how many bytes are kept."""
    return sum(length for kind in get_args(Kind) for _, length, _ in _files(kind))


def clear() -> None:
    """Remove all answers, and nothing else that the folder may hold."""
    for kind in get_args(Kind):
        shutil.rmtree(_folder(kind), ignore_errors=True)


def _folder(kind: Kind) -> Path:
    return cache_folder() / f"cached-{kind}"


def _path(kind: Kind, key: str) -> Path:
    return _folder(kind) / hashlib.sha256(key.encode()).hexdigest()[:32]


def _files(kind: Kind) -> list[tuple[float, int, Path]]:
    files = []
    for path in _folder(kind).glob("*"):
        with suppress(OSError):  # another process may be trimming too
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    return files
