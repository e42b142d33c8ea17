"""Solve a problem on a map or a graph."""

import argparse
import math
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from cutscope.engine import project
from cutscope.engine.cli import methods, plan_outputs
from cutscope.engine.cli.console import ANIMATION_SUFFIX, Console
from cutscope.engine.cli.options import add_input, add_json, add_set, add_settings, load_input
from cutscope.engine.cli.plan_outputs import is_plan_file
from cutscope.engine.errors import InputError
from cutscope.engine.formats import trace_lines
from cutscope.engine.graph import districts
from cutscope.engine.loading import Dataset
from cutscope.engine.parameters import build, parameters_of
from cutscope.engine.planning.plan import Plan
from cutscope.engine.saving import (
    BARE_SUFFIXES,
    MODEL_FORMATS,
    PLAN_FORMATS,
    RESULT_SUFFIXES,
    save_as_project,
    save_model,
    save_result,
    suffix_among,
)
from cutscope.engine.solving import registry
from cutscope.engine.solving.events import Bound, Event, Illustration, Incumbent, Listener, Phase
from cutscope.engine.solving.marks import number_text
from cutscope.engine.solving.request import Request, RunSettings, make_request
from cutscope.engine.solving.result import Result
from cutscope.engine.solving.run import solve
from cutscope.engine.solving.trace import Trace

_RESULT_SUFFIXES = (*RESULT_SUFFIXES, project.SUFFIX)
_DATA_SUFFIXES = (*_RESULT_SUFFIXES, *MODEL_FORMATS, trace_lines.SUFFIX)
_SECONDS_BETWEEN_LINES = 0.5
_SECONDS_BEFORE_NOTICE = 3.0
_SECONDS_OF_ECHO = 0.5


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("--problem", metavar="ID", required=True, help="see the list below")
    parser.add_argument(
        "--method", metavar="ID", default=registry.DEFAULT_METHOD, help="default: %(default)s"
    )
    add_set(parser)
    add_settings(parser, RunSettings())
    plan_outputs.add_outputs(
        parser,
        f"the result ({', '.join(_RESULT_SUFFIXES)}), a picture of it, the model "
        f"({', '.join(MODEL_FORMATS)}), the run ({trace_lines.SUFFIX}, {ANIMATION_SUFFIX}) or ",
    )
    add_json(parser)
    add_input(parser, has_problem=True)
    parser.epilog = methods.reference()


def run(arguments: argparse.Namespace, console: Console) -> None:
    """Solve, print the verdict, and write the outputs."""
    # Whatever can be refused is refused before time is spent.
    method = registry.find_method(arguments.problem, arguments.method)
    settings = build(RunSettings, vars(arguments))
    problem = registry.find_problem(arguments.problem)
    plan_files = [p for p in arguments.output if problem.makes_districts and is_plan_file(p)]
    others = [path for path in arguments.output if path not in plan_files]
    if arguments.report and not problem.makes_districts:
        raise _no_districts(arguments.report, arguments.problem)
    for path in others:
        _check_format(path, arguments.problem, console)
        if path.suffix.lower() in MODEL_FORMATS and method.formulate is None:
            able = [known.id for known in registry.methods(arguments.problem) if known.formulate]
            way_out = f" Choose one that has with --method: {', '.join(able)}." * bool(able)
            raise InputError(f"The method {method.id} has no model to write.{way_out}", path)
    plan_outputs.check_names(arguments, console)
    dataset = load_input(arguments, console, wants_plan=problem.makes_districts)
    plan_outputs.check_formats(plan_files, dataset.graph)
    plan_files_and_report = [*plan_files, *filter(None, [arguments.report])]
    reference = Plan.in_column(dataset, districts.REFERENCE) if plan_files_and_report else None
    for path in others:
        if path.suffix.lower() == ".geojson" and not dataset.graph.is_map:
            raise InputError(
                "GeoJSON needs a map, and this graph has no place.", path, option="crs"
            )

    declared = {known.name for known in parameters_of(problem.parameters)}
    defaults = {name: value for name, value in dataset.defaults.items() if name in declared}
    request = make_request(
        dataset.graph,
        arguments.problem,
        defaults | dict(arguments.set),
        method_id=arguments.method,
        settings=settings,
    )
    trace, suffixes = Trace(), {path.suffix.lower() for path in arguments.output}
    is_recorded = bool(suffixes & {trace_lines.SUFFIX, ANIMATION_SUFFIX})
    told: deque[Illustration] = deque(maxlen=1)

    def keep_illustration(event: Event) -> None:
        if isinstance(event, Illustration):
            told.append(event)

    result = solve_aloud(request, console, trace.append if is_recorded else keep_illustration)
    if told and not result.incumbent:  # with no solution to draw, the picture is the last one told
        trace.append(told[0])
    trace.close(result)
    if arguments.json:
        console.answer_json(result.as_json())
    else:
        print_verdict(result, console)
    work: list[plan_outputs.Writing] = [
        partial(write_output, path, dataset, result, console, trace) for path in others
    ]
    if plan := Plan.of_result(dataset, result):
        work += plan_outputs.writings(plan_files, arguments.report, plan, reference, console)
    else:
        work += [partial(_say_unwritten, path, console) for path in plan_files_and_report]
    plan_outputs.write_all(work)


def solve_aloud(request: Request, console: Console, record: Listener | None = None) -> Result:
    """Solve with progress on standard error. Ctrl-C ends the run and keeps its best solution."""
    notice = "Compiling the solver. This takes a while on the first run only."
    timer = threading.Timer(_SECONDS_BEFORE_NOTICE, console.remark, [notice])
    timer.start()
    try:
        request.method.prepare()
    finally:
        timer.cancel()
    due = {Bound: 0.0, Incumbent: 0.0}

    def show(event: Event) -> None:
        if record:
            record(event)
        if isinstance(event, Phase):
            console.remark(f"{event.seconds:7.2f} s  {event.text}")
        elif isinstance(event, Bound | Incumbent) and event.seconds >= due[type(event)]:
            # Ever fewer lines, so that a long search does not fill the screen.
            due[type(event)] = event.seconds + max(_SECONDS_BETWEEN_LINES, event.seconds / 10)
            name = "bound" if isinstance(event, Bound) else "best"
            console.remark(f"{event.seconds:7.2f} s  {name:<5} {number_text(event.value)}")

    with interruption() as interrupted:
        return solve(request, show, interrupted.is_set)


def print_verdict(result: Result, console: Console) -> None:
    """Print a result for people."""
    rows = [("Status", str(result.status))]
    rows += [
        (name, number_text(number))
        for name, number in (("Value", result.value), ("Bound", result.bound))
        if number is not None
    ]
    if result.incumbent:
        console.answer(result.incumbent.summary.sentence)
    rows += [(figure.label, figure.text) for figure in result.figures if figure.text]
    console.answer(result.reason)
    console.answer_table([*rows, ("Solving time", f"{result.seconds:.2f} s")])


def write_output(
    path: Path, dataset: Dataset, result: Result, console: Console, trace: Trace | None = None
) -> None:
    """Write the result, the model, the run or a picture, as the name says."""
    suffix = suffix_among(path, _DATA_SUFFIXES)
    if trace and path.suffix.lower() == ANIMATION_SUFFIX:
        console.picture_writer().save_animation(path, dataset, result, trace)
    elif trace and suffix == trace_lines.SUFFIX:
        trace_lines.save_trace(path, trace, result.request, result)
    elif suffix in MODEL_FORMATS:
        save_model(path, result.request, result.cuts)
    elif suffix is None:
        console.picture_writer().save(path, dataset, result, trace)
    elif suffix == project.SUFFIX:
        save_as_project(path, dataset, result)
    elif result.incumbent or suffix == ".json":
        save_result(path, result)
    else:
        _say_unwritten(path, console)
        return
    caveat = ", which has no place for the solution" if suffix in BARE_SUFFIXES else ""
    console.remark(f"Wrote {path}{caveat}.")


def _say_unwritten(path: Path, console: Console) -> None:
    console.remark(f"{path} was not written, since there is no solution.")


def _check_format(path: Path, problem_id: str, console: Console) -> None:
    if suffix_among(path, _DATA_SUFFIXES):
        return
    if is_plan_file(path):
        raise _no_districts(path, problem_id)
    drawn = (*console.picture_writer().suffixes, ANIMATION_SUFFIX)
    if path.suffix.lower() not in drawn:
        known = dict.fromkeys((*_DATA_SUFFIXES, *PLAN_FORMATS, *drawn))
        raise InputError(f"An output's name must end in one of {', '.join(known)}.", path)


def _no_districts(path: Path, problem_id: str) -> InputError:
    cause = f"This file is for districts, and the problem {problem_id} makes none."
    return InputError(f"{cause} Write a .csv file or a picture with --output.", path)


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """Turn Ctrl-C into a request to stop; a later one interrupts as usual."""
    interrupted, first = threading.Event(), math.inf

    def on_signal(*_: object) -> None:
        nonlocal first
        # Wrappers such as timeout(1) send one signal twice: to the process and to its group.
        if time.monotonic() - first > _SECONDS_OF_ECHO:
            raise KeyboardInterrupt
        if first == math.inf:
            first = time.monotonic()
            interrupted.set()

    earlier = signal.signal(signal.SIGINT, on_signal)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, earlier)
