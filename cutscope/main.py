"""Starts the window or a subcommand: the only module that knows both the engine and the window."""

import itertools
import os
import signal
import sys
from pathlib import Path
from typing import TextIO

from cutscope.engine import cli
from cutscope.engine.cli import options, solve
from cutscope.engine.cli.console import Console, PictureWriter
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.examples import EXAMPLES
from cutscope.gui import system

_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 128 + signal.SIGINT


def main() -> int:
    """Run the ``cutscope`` command."""
    return run(sys.argv[1:], _reserve_output())


def run(argv: list[str], output: TextIO) -> int:
    """Run a command line, with its answer going to ``output``; return the exit status."""
    console = Console(output, _picture_writer)
    try:
        if len(argv) > 1 or (argv and (argv[0] in cli.COMMANDS or argv[0].startswith("-"))):
            cli.run_command(argv, console)
            return 0
        return _launch(Path(argv[0]) if argv else None, console)
    except InputError as error:
        hint = f" Use {options.flag(error.option)}." if error.option else ""
        console.remark(f"cutscope: {error}{hint}")
        return _BAD_INPUT
    except CheckError as error:
        console.remark(f"cutscope: a result failed its check and was withheld. {error}")
    except MemoryError:
        console.remark("cutscope: there is not enough memory. Try a smaller input.")
    except BrokenPipeError:  # the reader of the answer has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())
    except KeyboardInterrupt:
        return _INTERRUPTED
    return _FAILED


def _reserve_output() -> TextIO:
    """Keep standard output for Python: what native libraries print goes to standard error."""
    if sys.stdout is not None and sys.stderr is not None:
        duplicate = os.dup(sys.stdout.fileno())
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        sys.stdout = os.fdopen(duplicate, "w", encoding=sys.stdout.encoding, errors="replace")
    return sys.stdout


def _launch(path: Path | None, console: Console) -> int:
    if path and not path.exists():
        commands = ", ".join(cli.COMMANDS)
        raise InputError(f"There is no such file, and no such command ({commands}).", path)
    platform = system.display_platform()
    if platform is None and path:
        raise InputError("There is no display to open a window on. Try: cutscope solve --help")
    if platform is None:
        _solve_example(console)
        return 0
    from cutscope.gui.help import log

    with log.recording():
        if advice := system.missing_libraries(platform):
            log.LOG.error("%s", advice)  # a start from the desktop has no terminal to say it in
            raise InputError(advice)
        from cutscope.gui.application import open_window

        return open_window(path)


def _solve_example(console: Console) -> None:
    example = EXAMPLES[0]
    console.remark(f"There is no display, so no window. Solving the example: {example.title}.")
    dataset = example.load()
    options.describe(dataset, console)
    request = example.request(dataset.graph)
    result = solve.solve_aloud(request, console)
    solve.print_verdict(result, console)
    endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    names = (Path(f"cutscope-example{ending}.png") for ending in endings)
    solve.write_output(next(n for n in names if not n.exists()), dataset, result, console)


def _picture_writer() -> PictureWriter:
    if advice := system.missing_libraries():
        raise InputError(f"No picture can be drawn. {advice}")
    from cutscope.gui.export import headless, pictures

    return PictureWriter(
        pictures.PICTURE_SUFFIXES,
        headless.save_picture,
        headless.save_animation,
        headless.save_report,
    )
