"""The course of a batch: check, read, run and report."""

import argparse
import tempfile
from collections import Counter, defaultdict
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing

from cutscope.engine.batch import cluster, local
from cutscope.engine.batch.experiment import Experiment, read_experiment
from cutscope.engine.batch.folder import REPORTS, OutputFolder
from cutscope.engine.batch.orders import UNREADABLE, News, Outcome
from cutscope.engine.batch.reports import write_reports
from cutscope.engine.batch.rows import Row, make_rows
from cutscope.engine.batch.sources import Origin
from cutscope.engine.batch.stock import Receipt, Stock
from cutscope.engine.batch.watchdog import MEGABYTE, WatchedWorker
from cutscope.engine.cli.batch_inputs import BatchInputs
from cutscope.engine.cli.console import Console
from cutscope.engine.cli.progress import Progress
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import counted
from cutscope.engine.parameters import Parameter
from cutscope.engine.solving.marks import number_text

_JOBS = Parameter("--jobs", 1, "Jobs", "runs side by side", minimum=1, maximum=1024)
#: The process that read the instances goes on to solve them, unless reading has swollen it.
_MOST_LEFT_BY_READING = 150 * MEGABYTE


def run_batch(arguments: argparse.Namespace, console: Console) -> None:
    """Make the runs that have no outcome yet, and write the reports."""
    path, address = arguments.file, arguments.scheduler
    folder = OutputFolder(arguments.output or path.parent / f"{path.stem}-results")
    experiment = read_experiment(path, BatchInputs(path.parent, console), folder)
    jobs = int(_JOBS.parse(arguments.jobs or local.default_jobs(experiment)))
    if address is not None and not address.strip():
        raise InputError("The scheduler's address is empty. It looks like tcp://HOST:8786.")
    with ExitStack() as stack:
        remote = address and stack.enter_context(cluster.connected(address))
        if not arguments.dry_run:
            stack.enter_context(folder.claimed())
        known = folder.outcomes()
        stock = Stock(stack.enter_context(tempfile.TemporaryFile()))
        worker = stack.enter_context(closing(WatchedWorker()))
        receipts = _read_instances(experiment, stock, worker, console, tells_all=arguments.dry_run)
        rows = list(make_rows(experiment, receipts, known))
        due = [row for row in rows if _is_due(row, retries=arguments.retry)]
        if arguments.dry_run:
            _list(rows, due, console)
            return
        console.remark(f"{counted(len(rows), 'run')}, {len(due):,} to make.")
        # Equal graphs under two names share their runs.
        orders = list({row.order.key: row.order for row in due if row.order}.values())
        progress = Progress(console, "runs", len(rows), len(rows) - len(due))
        if remote or worker.resident() > _MOST_LEFT_BY_READING:
            worker.close()
        news = (
            remote.run(orders, stock, progress.remark)
            if remote
            else local.run_locally(orders, stock, jobs, worker)
        )
        try:
            _follow(news, due, folder, progress)
        except KeyboardInterrupt:
            done = sum(row.outcome is not None for row in rows)
            console.remark(f"Stopped with {done:,} of {len(rows):,}. The same command resumes.")
            raise
        finally:
            write_reports(folder.path, experiment, rows)
    _sum_up(rows, folder, console)


def _read_instances(
    experiment: Experiment,
    stock: Stock,
    worker: WatchedWorker,
    console: Console,
    *,
    tells_all: bool,
) -> dict[Origin, Receipt]:
    origins, receipts = dict.fromkeys(case.origin for case in experiment.cases), {}
    with (
        closing(Progress(console, "instances read", len(origins))) as progress,
    ):
        progress.draw()
        for origin in origins:
            receipts[origin] = receipt = stock.add(origin, worker)
            if receipt.fault:
                progress.remark(f"{origin.label} is {UNREADABLE}. {receipt.fault}")
            for note in receipt.notes:
                if tells_all or note.startswith("Warning"):
                    progress.remark(f"{origin.label}: {note}")
            progress.advance()
    return receipts


def _is_due(row: Row, *, retries: bool) -> bool:
    return row.order is not None and (not row.outcome or (retries and row.outcome.has_failed))


def _list(rows: Sequence[Row], due: Sequence[Row], console: Console) -> None:
    table, to_make = [("Instance", "Solver", "Seed", "State")], set(due)
    for row in rows:
        state = row.outcome.status if row.outcome and row not in to_make else "to make"
        table.append((row.case.label, row.solver.label, str(row.seed), state))
    console.answer_table(table)
    console.answer(f"{counted(len(rows), 'run')}, {len(due):,} to make.")


def _follow(
    news: Generator[News, None, None], due: Sequence[Row], folder: OutputFolder, progress: Progress
) -> None:
    rows_of = defaultdict(list)
    for row in due:
        if row.order:
            rows_of[row.order.key].append(row)
    with closing(progress), closing(news):
        for finished in news:
            if finished is None:
                progress.draw()
                continue
            order, outcome = finished
            outcome = folder.record(order.key, rows_of[order.key][0].names, outcome)
            for row in rows_of[order.key]:
                row.outcome = outcome
                progress.advance(f"{row.label}: {_told(outcome)}", is_notable=outcome.has_failed)


def _told(outcome: Outcome) -> str:
    if outcome.has_failed:
        return f"{outcome.status}. {outcome.reason}"
    number = outcome.bound if outcome.status == "bound" else outcome.value
    figure = "" if number is None else f" {number_text(number)}"
    return f"{outcome.status}{figure} in {outcome.seconds:.2f} s"


def _sum_up(rows: Sequence[Row], folder: OutputFolder, console: Console) -> None:
    outcomes = [row.outcome for row in rows if row.outcome]
    counts = Counter(outcome.status for outcome in outcomes).most_common()
    tally = ", ".join(f"{count:,} {status}" for status, count in counts)
    console.answer(f"{counted(len(rows), 'run')}: {tally}.")
    console.remark(f"Wrote {', '.join(REPORTS)} in {folder.path}.")
    if any(
        _is_due(row, retries=True)
        for row in rows
        if row.outcome and row.outcome.status != "inapplicable"
    ):
        console.remark("To make the failed runs again, add --retry.")
