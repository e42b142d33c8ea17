"""The subcommands. Each module has ``configure(parser)`` and ``run(arguments, console)``."""

import argparse

from cutscope import __version__
from cutscope.engine.cli import (
    batch,
    convert,
    download,
    generate,
    info,
    methods,
    score,
    solve,
    tradeoff,
)
from cutscope.engine.cli.console import Console
from cutscope.engine.errors import InputError

COMMANDS = {
    "solve": solve,
    "score": score,
    "tradeoff": tradeoff,
    "batch": batch,
    "info": info,
    "convert": convert,
    "download": download,
    "generate": generate,
    "methods": methods,
}


def make_parser() -> argparse.ArgumentParser:
    """Describe the whole command line."""
    parser = argparse.ArgumentParser(
        prog="cutscope",
        usage="cutscope [FILE]\n       cutscope COMMAND ...",
        description="With no command, open the window on FILE or on an example.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cutscope {__version__}")
    subparsers = parser.add_subparsers(
        dest="command", metavar="COMMAND", title="commands", prog="cutscope", required=True
    )
    for name, module in COMMANDS.items():
        module.configure(
            subparsers.add_parser(
                name,
                help=module.__doc__,
                description=module.__doc__,
                formatter_class=argparse.RawDescriptionHelpFormatter,
                allow_abbrev=False,
            )
        )
    return parser


def run_command(argv: list[str], console: Console) -> None:
    """Run a subcommand. Bad usage exits with status 2; bad input raises `InputError`."""
    arguments, strays = make_parser().parse_known_args(argv)
    if strays:
        hint = "Parameters are given as --set NAME=VALUE. " if "set" in arguments else ""
        raise InputError(
            f"Not understood: {' '.join(strays)}. {hint}See: cutscope {arguments.command} --help"
        )
    COMMANDS[arguments.command].run(arguments, console)
