"""The window's log file. It has no Qt, so that it can tell why Qt did not start.

People send it with a bug report, so it holds nothing from inside their files. A message may cite
a cell, a category or a coordinate, and is therefore written through `censored`.
"""

import faulthandler
import logging
import os
import platform
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import TextIOWrapper
from logging.handlers import RotatingFileHandler
from pathlib import Path

import platformdirs

from cutscope import __version__
from cutscope.engine.errors import InputError
from cutscope.engine.solving.worker import Channel, JobFailedError, WorkerLostError

MOST_BYTES, OLDER_FILES = 250_000, 3
_LONGEST_ENTRY = 20_000
_CITATION = re.compile(
    r"""(?<!\w)b?(['"]).*\1(?!\w)  # from the first quotation mark to the last
    | [(\[{].*[)\]}]               # brackets, likewise
    | \w+://\S+                    # an address, which may hold a key or a place
    | (?<=:\ ).* | \n.*            # a list after a colon, and further lines
    | (?<!\w)\d[\w.,:/+-]*(?<![.,:])  # numbers and dates""",
    re.VERBOSE | re.DOTALL,
)
_FRAME = re.compile(r'^[ |]+File ".*", line \d+, in .*$', re.MULTILINE)

LOG = logging.getLogger("cutscope.window")
LOG.setLevel(logging.INFO)
LOG.propagate = False
LOG.addHandler(logging.NullHandler())


def log_path() -> Path:
    """Return the file that is being written. Older ones have a number after its name."""
    return platformdirs.user_log_path("cutscope", False) / "cutscope.log"


def describe_system() -> str:
    """Name the versions of Cutscope, Python and the operating system."""
    return f"Cutscope {__version__}, Python {platform.python_version()}, {platform.platform()}"


class _File(RotatingFileHandler):
    def _open(self) -> TextIOWrapper:
        stream = super()._open()
        faulthandler.enable(stream)  # anew for each file, as it writes to the descriptor
        return stream

    def doRollover(self) -> None:
        faulthandler.disable()  # its descriptor is about to be closed
        super().doRollover()

    def format(self, record: logging.LogRecord) -> str:
        return super().format(record)[:_LONGEST_ENTRY]

    def handleError(self, record: logging.LogRecord) -> None:
        """Carry on: a full disk is no reason to trouble the user about a log."""


@contextmanager
def recording() -> Iterator[None]:
    """Write the log meanwhile, with any native crash. If it cannot be written, do without."""
    path, was_handling_faults = log_path(), faulthandler.is_enabled()
    handler: logging.Handler = logging.NullHandler()
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        handler = _File(path, "a", MOST_BYTES, OLDER_FILES, "utf-8", errors="backslashreplace")
    # Several windows may share the file, so each line names its process.
    layout = f"%(asctime)s [{os.getpid()}] %(levelname)s %(message)s"
    handler.setFormatter(logging.Formatter(layout, "%Y-%m-%d %H:%M:%S"))
    LOG.addHandler(handler)
    LOG.info("Started %s", describe_system())
    try:
        yield
    except Exception as error:
        log_error(error)
        raise
    finally:
        LOG.info("Ended")
        LOG.removeHandler(handler)
        faulthandler.disable()
        if was_handling_faults:
            faulthandler.enable(2)
        with suppress(OSError):
            handler.close()


def is_recording() -> bool:
    """Say whether a file is being written."""
    return any(isinstance(handler, _File) for handler in LOG.handlers)


def log_crashes(path: Path, _channel: Channel) -> None:
    """Have the worker process that runs this job write its traceback to a log if it crashes."""
    faulthandler.enable(path.open("ab"))


def censored(message: str) -> str:
    """Leave out of a message whatever may come from the user's data."""
    return _CITATION.sub("…", message)


def log_error(error: BaseException) -> None:
    """Note an error with its traceback, which for a job's failure is that of its process."""
    frames = "".join(traceback.format_exception(error))
    if isinstance(error, InputError):
        summary = str(InputError(censored(error.cause), error.path, error.line))
    elif isinstance(error, WorkerLostError):
        summary, frames = f"The background process {error}", ""
    elif isinstance(error, OSError) and error.filename:
        summary = f"{error.filename}: {error.strerror}"
    else:
        failure = error if isinstance(error, JobFailedError) else JobFailedError.of(error)
        kind, _, message = str(failure).partition(": ")
        summary, frames = f"{kind}: {censored(message)}", failure.details
    LOG.error("%s", "\n".join([summary, *_FRAME.findall(frames)]))
