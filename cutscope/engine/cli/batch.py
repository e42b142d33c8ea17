"""Run instances × methods × parameters × seeds from a TOML file."""

import argparse
from pathlib import Path

from cutscope.engine.cli.console import Console

_EXAMPLE = """\
In a batch file, paths are relative to the file:

  problem = "partition"
  instances = [
    "graphs/*.graphml",
    { file = "town.osm", incidents = "calls.csv" },   # any input option of solve
    { generator = "grid", rows = [6, 8], columns = 8 },
  ]
  methods = ["auto", "flow"]
  seeds = [0, 1, 2]
  time_limit = 10         # seconds for each run
  memory_limit = "2 GB"
  threads = 1

  [set]
  k = [3, 4]

The same command resumes a batch that was interrupted or has grown."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("file", metavar="FILE", type=Path, help="the batch file; see below")
    parser.add_argument(
        "--output", metavar="FOLDER", type=Path, help="default: NAME-results beside NAME.toml"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", metavar="N", help="runs side by side (default: as many as fit)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--retry", action="store_true", help="make the failed runs again")
    parser.add_argument("--dry-run", action="store_true", help="list the runs, and make none")
    parser.epilog = _EXAMPLE


def run(arguments: argparse.Namespace, console: Console) -> None:
    """Run the batch."""
    from cutscope.engine.cli.batch_work import run_batch  # the window starts without

    run_batch(arguments, console)
