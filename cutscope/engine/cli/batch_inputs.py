"""The input options of the command line, as the keys of a batch file."""

import argparse
import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from cutscope.engine.batch.sections import Section
from cutscope.engine.cli.console import Console
from cutscope.engine.cli.options import add_input, flag, input_options, load_input, table_file
from cutscope.engine.errors import InputError
from cutscope.engine.formats.parameter_tables import read_table_file
from cutscope.engine.formats.wording import quoted
from cutscope.engine.loading import CHOICES, FORMAT_IDS, Dataset
from cutscope.engine.parameters import TableShape
from cutscope.engine.solving.registry import find_problem

_WORDS = {**CHOICES, "format": FORMAT_IDS}


class BatchInputs:
    """Reads files as ``solve`` would in the folder of the batch file."""

    def __init__(self, folder: Path, console: Console) -> None:
        self._folder, self._console = folder, console
        self._parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
        add_input(self._parser, has_problem=True)
        self._actions = {
            action.option_strings[0].removeprefix("--").replace("-", "_"): action
            for action in self._parser._actions
            if action.option_strings
        }
        self.keys = tuple(self._actions)

    def loader(self, entry: Section, problem_id: str) -> Callable[[str], Dataset]:
        """Check an entry's input options, and return what opens a file with them."""
        words = {key: self._words(entry, key) for key in entry if key in self.keys}
        given = ["FILE"]
        # One at a time, so that the fault is the last one's; a file comes before its details.
        for key in sorted(words):
            given += words[key]
            with entry.blaming(key):
                input_options(self._parsed(given, problem_id))
        return partial(_load, self._folder.resolve(), self._parsed(given, problem_id))

    def table(self, value: str, shape: TableShape) -> str:
        """Return the rows of a table parameter, which ``value`` holds or names the file of."""
        if (path := table_file(value, self._folder)) is None:
            return value
        text, notes = read_table_file(path, shape)
        for note in notes:
            self._console.remark(f"{path}: {note}")
        return text

    def _parsed(self, words: list[str], problem_id: str) -> argparse.Namespace:
        return self._parser.parse_args(words, argparse.Namespace(problem=problem_id))

    def _words(self, entry: Section, key: str) -> list[str]:
        action, written = self._actions[key], entry.get(key)
        values: list[Any]
        if key == "header" and isinstance(written, bool):
            values = ["yes" if written else "no"]
        elif key in _WORDS:
            values = [entry.choice(key, _WORDS[key])]
        elif isinstance(action, argparse._AppendAction):
            values = entry.values(key)
        else:
            values = [entry.single(key)]
        if action.type is Path:
            with entry.blaming(key):
                values = [self._existing(str(values[0]))]
        main = key.partition("_")[0]
        if main in ("incidents", "boundary", "plan") and main not in entry and key != "plan_column":
            raise entry.error(key, f"This has no effect without {main}.")
        return [f"{flag(key)}={value}" for value in values]

    def _existing(self, written: str) -> Path:
        with contextlib.suppress(OSError, RuntimeError):
            for path in (Path(written), Path(written.replace("\\", "/")).expanduser()):
                if (self._folder / path).exists():
                    return path
        cause = f"There is no file {quoted(written)}, seen from the folder of the batch file."
        raise InputError(cause)


@dataclass(frozen=True)
class _Notebook(Console):
    """Keeps the remarks of a process that has no screen of its own."""

    notes: list[str] = field(default_factory=list)

    def remark(self, text: str) -> None:
        self.notes.append(text)


def _load(folder: Path, arguments: argparse.Namespace, name: str) -> Dataset:
    unused: Any = None
    notebook, arguments.file = _Notebook(unused, unused), Path(name)
    wants_plan = find_problem(arguments.problem).makes_districts
    with contextlib.chdir(folder):  # the process is the batch's own
        dataset = load_input(arguments, notebook, wants_plan=wants_plan)
    return replace(dataset, notes=tuple(notebook.notes))
