"""Show how much shorter borders get as districts may be less even."""

import argparse

from cutscope.engine.cli.console import Console
from cutscope.engine.cli.options import add_input, add_json, add_set, add_settings, load_input
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import share_text
from cutscope.engine.parameters import build
from cutscope.engine.planning import questions
from cutscope.engine.solving.marks import percent_text
from cutscope.engine.solving.request import RunSettings


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add_set(parser)
    add_settings(parser, questions.briefly(RunSettings()))
    add_json(parser)
    add_input(parser)
    parser.epilog = (
        f"The parameters are those of the problem {questions.PROBLEM_ID}, such as "
        f"{questions.COUNT}.\nThe time limit holds for each tolerance."
    )


def run(arguments: argparse.Namespace, console: Console) -> None:
    """Solve at each tolerance, and print the outcomes."""
    settings, given = build(RunSettings, vars(arguments)), dict(arguments.set)
    if questions.TOLERANCE in given:
        raise InputError("The tolerance is what this command varies, so it cannot be set.")
    dataset = load_input(arguments, console, wants_plan=True)
    values = questions.afresh(dataset.defaults) | given
    stops = []
    for stop in questions.trade_off(dataset.graph, values, settings):
        console.remark(f"Tolerance {share_text(stop.tolerance)}: {stop.result.reason}")
        stops.append(stop)
    if arguments.json:
        console.answer_json(
            [
                {"tolerance": stop.tolerance, "status": stop.result.status}
                | {"max_deviation": stop.deviation, "cut_edges": stop.cut}
                for stop in stops
            ]
        )
        return
    rows = [
        [share_text(stop.tolerance), percent_text(stop.deviation or 0), f"{stop.cut:,}"]
        if stop.cut is not None
        else [share_text(stop.tolerance), "no plan", ""]
        for stop in stops
    ]
    console.answer_table([["Tolerance", "Largest deviation", "Cut edges"], *rows])
