"""The arguments that several subcommands share."""

import argparse
import textwrap
from dataclasses import fields
from pathlib import Path

from cutscope.engine.cli.console import Console
from cutscope.engine.cli.plan_options import add_planning, planned, with_saved_plan
from cutscope.engine.cli.shaping import add_shaping, shaping_changes
from cutscope.engine.errors import InputError
from cutscope.engine.formats.parameter_tables import read_table_file
from cutscope.engine.loading import CHOICES, FORMAT_IDS, Dataset, InputOptions, Shaping, load
from cutscope.engine.parameters import parameters_of
from cutscope.engine.solving.registry import find_problem
from cutscope.engine.solving.request import RunSettings

_WORDS = {option: "|".join(choices) for option, choices in CHOICES.items()}
_INPUT_OPTIONS = (
    ("format", "ID", f"override the detected format: {', '.join(FORMAT_IDS)}"),
    ("node_weight", "COLUMN", "the node attribute to use as weight"),
    ("edge_weight", "COLUMN", "the edge attribute to use as weight"),
    ("layer", "NAME", "the layer, sheet or graph of FILE to read"),
    ("crs", "CRS", "the coordinate system of FILE, such as EPSG:4326"),
    ("network", _WORDS["network"], "which streets of a map to use (default: drive)"),
    ("crossings", _WORDS["crossings"], "whether centrelines that cross without a point meet"),
    ("source", "COLUMN", "the column of a table in which edges start"),
    ("target", "COLUMN", "the column in which they end"),
    ("direction", _WORDS["direction"], "whether a table's edges are directed"),
    ("header", _WORDS["header"], "whether a table's first row names its columns"),
    ("node_table", "FILE|SHEET|none", "the table of nodes to join to a table of edges"),
    ("node_id", "COLUMN", "the ids in a node table or a layer of polygons"),
    ("node_label", "COLUMN", "their labels"),
    ("incidents", "FILE", "weight the map by these incidents"),
    ("incidents_layer", "NAME", "their layer or sheet"),
    ("incidents_crs", "CRS", "their coordinate system"),
    ("incidents_weight", "COLUMN", "their count or severity column"),
    ("incidents_x", "COLUMN", "their longitude or easting column"),
    ("incidents_y", "COLUMN", "their latitude or northing column"),
    ("incidents_date", "COLUMN", "their date or year column, or none"),
    ("incidents_time", "COLUMN", "their column with the time of day, or none"),
    ("incidents_category", "COLUMN", "their category column, or none"),
)


def flag(option: str) -> str:
    """Return the flag that sets an input option."""
    return "--" + option.replace("_", "-")


def add_input(parser: argparse.ArgumentParser, *, has_problem: bool = False) -> None:
    """Add FILE and the options on how to read it; ``--problem`` too, unless the parser has it."""
    parser.add_argument("file", metavar="FILE", type=Path, help="a map or a graph")
    group = parser.add_argument_group("input options")
    if not has_problem:
        help_text = "the problem that FILE is for, which tells a QUBO from a graph"
        group.add_argument("--problem", metavar="ID", help=help_text)
    for option, metavar, help_text in _INPUT_OPTIONS:
        kind = Path if metavar == "FILE" else str
        group.add_argument(flag(option), metavar=metavar, type=kind, help=help_text)
    add_shaping(parser)
    add_planning(parser)


def input_options(arguments: argparse.Namespace) -> InputOptions:
    """Gather what the arguments say on how to read FILE, without opening anything."""
    names = [field.name for field in fields(InputOptions) if field.name != "incidents_shaping"]
    given = {name: getattr(arguments, name) for name in names}
    given = {option: value for option, value in given.items() if value is not None}
    for option in given:
        if option.startswith("incidents_") and "incidents" not in given:
            raise InputError(f"{flag(option)} has no effect without --incidents.")
    return InputOptions(**given, incidents_shaping=shaping_changes(arguments) or None)


def load_input(
    arguments: argparse.Namespace, console: Console, *, wants_plan: bool = False
) -> Dataset:
    """Open FILE as the options say, and tell the user what was made of it.

    The files that ``--set`` names for tables are read too, and their content takes their place.
    If the caller ``wants_plan``, a project's last districts become the plan at hand.
    """
    options = input_options(arguments)
    if options.problem is not None:
        _read_tables(arguments, find_problem(options.problem).parameters, console)
    dataset = load(arguments.file, options)
    describe(dataset, console)
    if arguments.network and not dataset.is_street_network:
        console.remark("--network has no effect: this file is opened whole.")
    if wants_plan or arguments.lock:
        dataset = with_saved_plan(dataset, arguments.file)
    return planned(dataset, arguments, console)


def _read_tables(arguments: argparse.Namespace, owner: type, console: Console) -> None:
    shapes = {known.name: known.table for known in parameters_of(owner) if known.table}
    for place, (name, value) in enumerate(getattr(arguments, "set", ())):
        if name in shapes and (path := table_file(value)):
            if any(path.resolve() == own.resolve() for own in getattr(arguments, "output", ())):
                raise InputError("The output would overwrite an input. Choose another name.", path)
            text, notes = read_table_file(path, shapes[name])
            arguments.set[place] = name, text
            for note in notes:
                console.remark(f"{path}: {note}")


def table_file(value: str, folder: Path = Path()) -> Path | None:
    """Return the file that the value of a table parameter names, or None if it is the rows."""
    looks_like_rows = not value.strip() or any(mark in value for mark in ",;\t\n")
    try:
        return folder / value if not looks_like_rows or (folder / value).is_file() else None
    except OSError:  # many rows are too long for a name
        return None


def describe(dataset: Dataset, console: Console) -> None:
    """Pass on the notes about a dataset."""
    for note in dataset.notes:
        console.remark(note)
    if dataset.incidents:
        console.remark(dataset.incidents.report)
        if dataset.incidents.shaping != Shaping():
            console.remark(dataset.incidents.description)


def add_set(parser: argparse.ArgumentParser) -> None:
    """Add ``--set``, which collects pairs of name and value."""
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help="set one of the parameters listed below; may be repeated",
    )


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip().lower().replace("-", "_"), value


def add_settings(parser: argparse.ArgumentParser, defaults: RunSettings) -> None:
    """Add the time limit, the seed and the threads."""
    for setting in parameters_of(RunSettings):
        default = getattr(defaults, setting.name)
        parser.add_argument(
            flag(setting.name),
            metavar="SECONDS" if setting.name == "time_limit" else "N",
            default=default,
            help=f"{setting.help} Default: {default:g}",
        )


def add_json(parser: argparse.ArgumentParser) -> None:
    """Add ``--json``."""
    parser.add_argument("--json", action="store_true", help="print the answer as JSON")


def parameter_lines(owner: type, indent: int) -> list[str]:
    """Describe a parameter dataclass for a help text."""
    return [
        line
        for known in parameters_of(owner)
        for line in wrapped(f"{known.name}={known.default}: {known.help}", indent)
    ]


def wrapped(text: str, indent: int) -> list[str]:
    """Break a help entry into lines, with a hanging indent."""
    margin = " " * indent
    return textwrap.wrap(text, 88, initial_indent=margin, subsequent_indent=margin + "    ")
