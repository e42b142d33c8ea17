"""List the problems and their methods."""

import argparse
from typing import Any

from cutscope.engine.cli.console import Console
from cutscope.engine.cli.options import add_json, parameter_lines, wrapped
from cutscope.engine.parameters import Parameter, parameters_of
from cutscope.engine.solving import registry

_TYPE_NAMES = {bool: "boolean", int: "integer", float: "number", str: "string"}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add_json(parser)


def run(arguments: argparse.Namespace, console: Console) -> None:
    """Print the registry."""
    for warning in registry.plugin_warnings():
        console.remark(f"Warning: {warning}")
    if arguments.json:
        console.answer_json(listing())
    else:
        console.answer(reference())


def listing() -> list[dict[str, Any]]:
    """Describe every method, with its problem's parameters and its own, as JSON."""
    return [
        {
            "problem": problem.id,
            "method": method.id,
            "kind": method.kind,
            "help": method.help,
            "parameters": [
                _as_json(known)
                for owner in (problem.parameters, method.parameters)
                for known in parameters_of(owner)
            ],
        }
        for problem in registry.problems()
        for method in registry.methods(problem.id)
    ]


def reference() -> str:
    """Describe every problem, method and parameter, with the defaults."""
    lines = []
    for problem in registry.problems():
        lines += wrapped(f"{problem.id}: {problem.help}", 0)
        lines += parameter_lines(problem.parameters, 2)
        for method in registry.methods(problem.id):
            lines += wrapped(f"method {method.id} ({method.kind}): {method.help}", 2)
            lines += parameter_lines(method.parameters, 4)
    return "\n".join(lines)


def _as_json(known: Parameter) -> dict[str, Any]:
    return {
        "name": known.name,
        "type": _TYPE_NAMES[type(known.default)],
        "default": known.default,
        "help": known.help,
        "minimum": known.minimum,
        "maximum": known.maximum,
        "choices": list(known.choices) if known.choices else None,
        **({"columns": [column.name for column in known.table.columns]} if known.table else {}),
    }
