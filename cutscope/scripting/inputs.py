"""A script's graph, options and parameters, read by the command line's own rules."""

import argparse
import csv
import io
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np

from cutscope.engine.cli.console import Console
from cutscope.engine.cli.options import add_input, load_input
from cutscope.engine.dataset import Dataset
from cutscope.engine.editing import districting
from cutscope.engine.editing.changes import Edit
from cutscope.engine.errors import InputError
from cutscope.engine.formats import networkx_graph
from cutscope.engine.formats.graph_tables.companions import edge_table_beside, node_table_beside
from cutscope.engine.formats.parameter_tables import table_text
from cutscope.engine.formats.wording import quoted
from cutscope.engine.loading import looks_like_table
from cutscope.engine.parameters import Parameter, parameters_of
from cutscope.engine.solving.problem import Problem

Ids = Mapping[Hashable, str]


class Opened(NamedTuple):
    """The data, the parameters to solve it with, and what there is to know about its origin."""

    dataset: Dataset
    values: dict[str, object]
    originals: dict[str, Hashable]
    notes: tuple[str, ...]
    files: frozenset[Path]


@dataclass(frozen=True)
class _Notebook(Console):
    """Keeps the remarks that a command would print."""

    notes: list[str] = field(default_factory=list)

    def remark(self, text: str) -> None:
        self.notes.append(text)


def open_input(
    graph: Any, problem: Problem[Any], values: Mapping[str, object], options: Mapping[str, Any]
) -> Opened:
    """Open a file, or copy a networkx graph."""
    given = {name: value for name, value in options.items() if value is not None}
    origin, ids = _origin(graph, given.pop("pos", None))
    declared = {known.name: known for known in parameters_of(problem.parameters)}
    groups = given.pop("together") if _is_collection(given.get("together")) else ()
    arguments = _arguments(given, ids)
    arguments.file, arguments.problem = origin, problem.id
    arguments.set = [
        (name, _parameter_text(declared.get(name), value, ids)) for name, value in values.items()
    ]
    notebook = _Notebook(io.StringIO(), _no_pictures)
    try:
        dataset = load_input(arguments, notebook, wants_plan=problem.makes_districts)
    except InputError as error:
        hint = f" Use {error.option}=." if error.option else ""
        cause = _with_keywords(error.cause) + hint
        raise InputError(cause, error.path, error.line, error.option, error.choices) from None
    for group in groups:
        dataset = _kept_together(dataset, _node_names(group, ids))
    defaults = {name: value for name, value in dataset.defaults.items() if name in declared}
    tables = (value for value in values.values() if isinstance(value, os.PathLike))
    return Opened(
        dataset,
        defaults | dict(arguments.set),
        {name: node for node, name in ids.items()},
        tuple(map(_with_keywords, notebook.notes)),
        frozenset(Path(path).resolve() for path in (*_files(arguments), *tables)),
    )


def _origin(graph: Any, pos: Any) -> tuple[Any, Ids]:
    if isinstance(graph, str | os.PathLike):
        if pos is not None:
            raise InputError("pos is for a networkx graph. A file has its own positions.")
        return Path(graph), {}
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"Give a networkx graph or a file's path, not {type(graph).__name__}.")
    if not isinstance(pos, str | Mapping | None):
        raise InputError("pos must name a node attribute, or map each node to (x, y).")
    ids = networkx_graph.node_ids(graph)
    return networkx_graph.read(graph, ids, pos), ids


@cache
def _options() -> dict[str, argparse.Action]:
    """Return the input options of the command line by their keywords."""
    parser = argparse.ArgumentParser(add_help=False)
    add_input(parser, has_problem=True)
    return {action.dest: action for action in parser._actions if action.option_strings}


def _arguments(given: Mapping[str, Any], ids: Ids) -> argparse.Namespace:
    options = _options()
    arguments = argparse.Namespace(**{name: own.default for name, own in options.items()})
    for name, value in given.items():
        if name not in options:
            alike = "".join(f" Did you mean {one}?" for one in get_close_matches(name, options, 1))
            way_out = f"Parameters go in a dictionary: solve(graph, problem, {{{name!r}: ...}})."
            raise InputError(f"There is no input option {name!r}.{alike} {way_out}")
        if isinstance(options[name], argparse._AppendAction):
            setattr(arguments, name, _repeated(name, value, ids))
        elif options[name].type is not Path:
            setattr(arguments, name, str(value))
        elif isinstance(value, str | os.PathLike):
            setattr(arguments, name, Path(value))
        else:
            raise InputError(f"{name} must be a file's path, not {type(value).__name__}.")
    return arguments


def _repeated(name: str, value: Any, ids: Ids) -> list[str]:
    """Return the texts of an option that may be repeated. A mapping gives KEY=VALUE."""
    if not isinstance(value, Mapping):
        return list(map(str, value if _is_collection(value) else [value]))
    if name in ("pin", "station"):
        return [f"{key}={one}" for key, own in value.items() for one in _node_names(own, ids)]
    return [f"{key}={own}" for key, own in value.items()]


def _kept_together(dataset: Dataset, names: list[str]) -> Dataset:
    """Lay down the rule here, since its flag cannot list ids with commas, as those of tuples."""
    graph = dataset.graph
    numbers = {name: node for node, name in enumerate(graph.ids)}
    for name in names:
        if name not in numbers:
            raise InputError(f"together: There is no node {quoted(name)}.")
    nodes = np.array(sorted({numbers[name] for name in names}), np.int64)
    return Edit(districting.keep_together(graph, nodes)).apply(dataset).dataset


def _parameter_text(known: Parameter | None, value: object, ids: Ids) -> str:
    """Write a parameter as ``--set`` would have it. Lists and tables may hold the nodes."""
    if value is None:
        raise InputError("A parameter cannot be None. Leave it out for its default.")
    if known and known.names_nodes and not isinstance(value, str):
        text = io.StringIO()
        csv.writer(text).writerow(_node_names(value, ids))
        return text.getvalue().strip()
    if known and known.table and isinstance(value, Iterable) and not isinstance(value, str):
        columns, rows = known.table.columns, list(value)
        if not all(isinstance(row, list | tuple) and len(row) == len(columns) for row in rows):
            names = ", ".join(column.name for column in columns)
            raise InputError(f"Each row of {known.name} must be a tuple ({names}).")
        cells = (
            [
                "" if cell is None else str(cell) if column.is_number else _node_name(cell, ids)
                for column, cell in zip(columns, row, strict=True)
            ]
            for row in rows
        )
        return table_text(cells, known.table)
    return str(value)


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _is_node(value: object, ids: Ids) -> bool:
    try:
        return value in ids
    except TypeError:  # it cannot be hashed
        return False


def _node_name(value: Any, ids: Ids) -> str:
    return ids[value] if _is_node(value, ids) else str(value)


def _node_names(value: Any, ids: Ids) -> list[str]:
    """Name one node or several. A tuple that is a node is one."""
    nodes = value if _is_collection(value) and not _is_node(value, ids) else [value]
    return [_node_name(node, ids) for node in nodes]


def _with_keywords(text: str) -> str:
    keywords = {own.option_strings[0]: name for name, own in _options().items()}
    return re.sub(r"--[a-z-]+", lambda flag: keywords.get(flag[0], flag[0]), text)


def _files(arguments: argparse.Namespace) -> list[Any]:
    files = [value for value in vars(arguments).values() if isinstance(value, Path)]
    halves = [arguments.node_table]
    if isinstance(arguments.file, Path) and looks_like_table(arguments.file):
        halves += node_table_beside(arguments.file), edge_table_beside(arguments.file)
    return [*files, *filter(None, halves)]


def _no_pictures() -> NoReturn:
    raise InputError("Pictures are drawn by the window and the command line.")
