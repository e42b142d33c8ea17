"""Checking and writing outputs, above all those of a plan: ``--output`` and ``--report``."""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from cutscope.engine.cli.console import Console
from cutscope.engine.errors import InputError
from cutscope.engine.formats.graph_tables.companions import edge_table_beside, node_table_beside
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import looks_like_table
from cutscope.engine.planning.plan import Plan
from cutscope.engine.saving import PLAN_FORMATS, check_plan_file, plan_paths, save_plan

REPORT_SUFFIX = ".pdf"

#: Writes one output and says so.
Writing = Callable[[], None]


def add_outputs(parser: argparse.ArgumentParser, what: str = "") -> None:
    """Add ``--output`` and ``--report``. ``what`` lists the outputs that are no plan."""
    parser.add_argument(
        "--output",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help=f"write {what}the districts ({', '.join(PLAN_FORMATS)}); may be repeated",
    )
    parser.add_argument(
        "--report", metavar="FILE.pdf", type=Path, help="write a report on the districts"
    )


def is_plan_file(path: Path) -> bool:
    """Say whether a name stands for a format that holds a plan."""
    return path.suffix.lower() in PLAN_FORMATS


def check_names(arguments: argparse.Namespace, console: Console) -> None:
    """Refuse, before anything is read, outputs that have no folder or would overwrite inputs."""
    report, inputs = arguments.report, {path.resolve() for path in _inputs(arguments)}
    for path in filter(None, (*arguments.output, report)):
        if not path.parent.is_dir():
            raise InputError("The file cannot be written: its folder does not exist.", path)
        if path.is_dir():
            raise InputError("The file cannot be written: it is a folder.", path)
        if any(file.resolve() in inputs for file in plan_paths(path)):
            raise InputError("The output would overwrite an input. Choose another name.", path)
    if report:
        if report.suffix.lower() != REPORT_SUFFIX:
            raise InputError(f"A report's name must end in {REPORT_SUFFIX}.", report)
        if any(report.resolve() == path.resolve() for path in arguments.output):
            raise InputError("The report would overwrite an output. Choose another name.", report)
        console.picture_writer()  # which objects if nothing can be drawn


def check_formats(paths: Iterable[Path], graph: Graph) -> None:
    """Refuse the files that cannot hold a plan of this graph."""
    for path in paths:
        check_plan_file(path, graph)


def writings(
    paths: Iterable[Path], report: Path | None, plan: Plan, reference: Plan | None, console: Console
) -> list[Writing]:
    """Return the work of writing a plan's files and its report, for `write_all`."""

    def write_file(path: Path) -> None:
        console.remark(f"Wrote {', '.join(map(str, save_plan(path, plan, reference)))}.")

    def write_report(path: Path) -> None:
        console.picture_writer().save_report(path, plan, reference)
        console.remark(f"Wrote {path}.")

    work: list[Writing] = [partial(write_file, path) for path in paths]
    return [*work, partial(write_report, report)] if report else work


def write_all(work: Iterable[Writing]) -> None:
    """Write every output that can be written, and only then complain of one that cannot."""
    failures = []
    for write in work:
        try:
            write()
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))


def _inputs(arguments: argparse.Namespace) -> list[Path]:
    """List the files that may be read, the other half of a pair of tables included."""
    given = [v for name, v in vars(arguments).items() if name != "report" and isinstance(v, Path)]
    if arguments.node_table:
        given.append(Path(arguments.node_table))
    if looks_like_table(arguments.file):
        given += filter(
            None, (node_table_beside(arguments.file), edge_table_beside(arguments.file))
        )
    return given
