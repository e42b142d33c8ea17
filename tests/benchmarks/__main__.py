"""Race ``auto`` against the peers in every family, and write the table of docs/benchmarks.md.

    CUTSCOPE_DATA=... python -m tests.benchmarks [FAMILY ...]

Each race is appended to a file of results as it ends. The table shows the latest race of each
instance, so it can be put together from several runs.
"""

import argparse
import json
import os
import sys
from pathlib import Path

from tests.benchmarks.league import table
from tests.benchmarks.league.families import FAMILIES
from tests.benchmarks.league.race import run_races
from tests.benchmarks.league.verdicts import disagreement

ROOT = Path(__file__).parents[2]


def parse():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("families", nargs="*", metavar="FAMILY", help=f"default: {' '.join(FAMILIES)}")
    add("--seconds", type=float, default=5, help="everybody's time limit")
    add("--lanes", type=int, default=2, help="how many races run at once")
    add("--results", type=Path, default=ROOT / "build" / "benchmarks.jsonl")
    add("--page", type=Path, default=ROOT / "docs" / "benchmarks.md", help="gets the table")
    add("--resume", action="store_true", help="skip the instances that have a result")
    add("--table-only", action="store_true", help="write the table from the results at hand")
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"there is no family {min(unknown)!r}")
    if not os.environ.get("CUTSCOPE_DATA"):
        parser.error("set CUTSCOPE_DATA to the folder of the public instances")
    return arguments


def latest(path):
    races = map(json.loads, path.read_text().splitlines() if path.exists() else ())
    return {(race["family"], race["instance"]): race for race in races}


def main():
    arguments = parse()
    cases = {name: list(listed()) for name, listed in FAMILIES.items()}
    if not arguments.table_only:
        done = latest(arguments.results) if arguments.resume else {}
        listed = ((name, case) for name in arguments.families or FAMILIES for case in cases[name])
        due = [(name, case) for name, case in listed if (name, case.name) not in done]
        arguments.results.parent.mkdir(parents=True, exist_ok=True)
        for count, race in enumerate(run_races(due, arguments.seconds, arguments.lanes), 1):
            with arguments.results.open("a") as stream:
                stream.write(json.dumps(race) + "\n")
            print(f"{count}/{len(due)}", table.progress(race), flush=True)
    results = latest(arguments.results)
    keys = [(name, case.name) for name, own in cases.items() for case in own]
    races = [results[key] for key in keys if key in results]
    if faults := [fault for race in races if (fault := disagreement(race))]:
        sys.exit("\n".join(("THE TABLE WAS NOT WRITTEN:", *faults)))
    if not races:
        sys.exit(f"There are no results in {arguments.results}.")
    section = table.section(races, len(keys))
    page = arguments.page.read_text(encoding="utf-8")
    arguments.page.write_text(table.inserted(page, section), encoding="utf-8")
    print("\n" + section)


if __name__ == "__main__":
    main()
