"""Judge a plan of districts, compare it with another, and hand it over."""

import argparse
from typing import Any

from cutscope.engine.cli import plan_outputs
from cutscope.engine.cli.console import Console
from cutscope.engine.cli.options import add_input, add_json, load_input
from cutscope.engine.errors import InputError
from cutscope.engine.graph import districts
from cutscope.engine.planning.comparison import Comparison, compare
from cutscope.engine.planning.handover.account import transfer_rows
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.scores import Scorecard, score
from cutscope.engine.solving.marks import number_text
from cutscope.engine.solving.result import plain


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    plan_outputs.add_outputs(parser)
    add_json(parser)
    add_input(parser)


def run(arguments: argparse.Namespace, console: Console) -> None:
    """Print the measures of each district, and write the outputs."""
    plan_outputs.check_names(arguments, console)
    dataset = load_input(arguments, console, wants_plan=True)
    plan_outputs.check_formats(arguments.output, dataset.graph)
    plan, reference = Plan.in_column(dataset), Plan.in_column(dataset, districts.REFERENCE)
    if plan is None:
        raise InputError("There is no plan to score.", arguments.file, option="plan")
    if reference and not arguments.compare and (reference.district == plan.district).all():
        reference = None
    card, comparison = score(plan), reference and compare(reference, plan)
    if arguments.json:
        console.answer_json(card.as_json() | {"moved": comparison and _as_json(comparison)})
    else:
        _print_scores(card, console)
        if comparison:
            _print_moves(comparison, console)
    work = plan_outputs.writings(arguments.output, arguments.report, plan, reference, console)
    plan_outputs.write_all(work)


def _print_scores(card: Scorecard, console: Console) -> None:
    console.answer(card.sentence)
    for warning in card.warnings:
        console.answer(f"Warning: {warning}")
    measures = [measure for measure in card.measures if not measure.is_detail]
    rows = [[measure.text(row) for measure in measures] for row in (*card.all_rows, card.total)]
    console.answer_table([[measure.heading for measure in measures], *rows])


def _print_moves(comparison: Comparison, console: Console) -> None:
    console.answer(f"\nAgainst the other plan: {comparison.sentence}")
    rows = [
        [source, target, f"{nodes:,}", number_text(workload)]
        for source, target, nodes, workload in transfer_rows(comparison)
    ]
    if rows:
        console.answer_table([["From", "To", "Nodes", "Workload"], *rows])


def _as_json(comparison: Comparison) -> dict[str, Any]:
    return {
        "nodes": int(comparison.moved.sum()),
        "workload": plain(comparison.moved_workload),
        "transfers": [
            {"from": move.source or None, "to": move.target or None}
            | {"nodes": move.nodes, "workload": plain(move.workload)}
            for move in comparison.transfers
        ],
    }
