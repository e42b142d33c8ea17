"""The journal, the tables and the profile."""

import csv
import math
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PIL import Image

from cutscope.engine.batch.experiment import Case, Choice, Experiment, Solver
from cutscope.engine.batch.folder import JOURNAL, OutputFolder
from cutscope.engine.batch.latex import latex_table
from cutscope.engine.batch.orders import Outcome
from cutscope.engine.batch.profiles import make_profile, ratios
from cutscope.engine.batch.reports import write_reports
from cutscope.engine.batch.rows import make_rows
from cutscope.engine.batch.sources import Origin
from cutscope.engine.batch.stock import Receipt
from cutscope.engine.errors import InputError
from cutscope.engine.solving.registry import find_method

AWKWARD = "=1+1 a_b & 50% <é東> \\input{x}"
ORIGIN = Origin("file", None)
EXPERIMENT = Experiment(
    "stable-set",
    [Case(AWKWARD, ORIGIN, {}), Case("[b]", ORIGIN, {"weighted": Choice(True, True)})],
    [Solver(name, find_method("stable-set", "auto"), {}) for name in ("<quick>", "slow")],
    [0, 1],
    *(60.0, None, 1, "time"),
)


def ended(status, value=None, bound=None, seconds=None, sense="max"):
    return Outcome(status, "Because.", value, bound, seconds, sense=sense)


def rows_of(experiment, fingerprint="graph", **defaults):
    return list(make_rows(experiment, {ORIGIN: Receipt(fingerprint, defaults)}, {}))


@pytest.fixture
def rows():
    outcomes = [
        *(ended("optimal", 7, 7, 1), ended("optimal", 7, 7, 3)),
        *(ended("optimal", 7, 7, 4), ended("feasible", 6, 9, 60)),
        *(ended("timeout", -2, None, 68), ended("crashed")),
        *(ended("optimal", -3, -3, 5), ended("feasible", -4, -1, 60)),
    ]
    return [
        replace(row, outcome=own) for row, own in zip(rows_of(EXPERIMENT), outcomes, strict=True)
    ]


def test_a_key_changes_with_all_that_can_change_a_result_and_with_nothing_else():
    def key(fingerprint="graph", defaults=None, **changes):
        return rows_of(replace(EXPERIMENT, **changes), fingerprint, **defaults or {})[0].order.key

    changed = [
        key("other"),
        key(defaults={"weighted": False}),
        key(time_limit=61.0),
        key(memory_limit=2**30),
        key(threads=2),
        key(seeds=[5]),
        key(solvers=[Solver("<quick>", find_method("stable-set", "ip"), {})]),
    ]
    assert len({key(), *changed}) == 1 + len(changed)
    renamed = Case("renamed", ORIGIN, {"weighted": Choice(True, True)})
    assert key(cases=[renamed], measure="value") == key()


def test_a_journal_cut_at_any_byte_keeps_its_whole_lines_and_takes_more(tmp_path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _file: None)
    folder, outcome = OutputFolder(tmp_path), ended("optimal", 1)
    for key in "ab":
        folder.record(key, {}, outcome)
    whole = (tmp_path / JOURNAL).read_bytes()
    for length in range(len(whole)):
        (tmp_path / JOURNAL).write_bytes(whole[:length])
        folder.record("c", {}, outcome)
        assert folder.outcomes() == dict.fromkeys(
            "ab"[: whole[: length + 1].count(b"\n")] + "c", outcome
        )


def test_a_folder_takes_one_batch_at_a_time(tmp_path):
    with OutputFolder(tmp_path).claimed(), pytest.raises(InputError, match="Another batch"):
        OutputFolder(tmp_path).claimed().__enter__()
    with OutputFolder(tmp_path).claimed():
        pass


def test_the_profile_counts_failures_as_never_solved(rows):
    profile = make_profile(EXPERIMENT, rows)
    assert profile.steps == {"<quick>": [(1, 0.5)], "slow": [(1, 0.25), (4, 0.5)]}
    assert make_profile(EXPERIMENT, rows[:-1]).trial_count == 3


def test_ratios_of_values_and_bounds_follow_the_sense():
    outcomes = [ended("feasible", 8, 20), ended("feasible", 10, 16), ended("crashed", 11, 12)]
    assert ratios(outcomes, "value") == [1.2, 1, math.inf]
    assert ratios(outcomes, "bound") == [1.25, 1, math.inf]
    costs = [ended("feasible", value, sense="min") for value in (-4, -2, None)]
    assert ratios(costs, "value") == [1, 1.5, math.inf]


def test_the_table_shows_means_and_only_a_complete_one_can_be_best(rows):
    lines = [line.split(" & ")[-4:] for line in latex_table(rows, 2).splitlines() if " & " in line]
    assert lines[1:] == [
        [r"\textbf{7}", r"\textbf{7}", r"\textbf{2.000}", r"2 optimal \\"],
        ["6.5", "8", "32.000", r"1 optimal, 1 feasible \\"],
        [
            r"$-$2\textsuperscript{1}",
            "--",
            r"68.000\textsuperscript{1}",
            r"1 timeout, 1 crashed \\",
        ],
        [r"\textbf{$-$3.5}", r"\textbf{$-$2}", "32.500", r"1 optimal, 1 feasible \\"],
    ]


def test_text_stays_text_in_every_report(rows, tmp_path):
    write_reports(tmp_path, EXPERIMENT, rows)
    records = list(csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines()))
    assert (records[0]["instance"], records[-1]["value"]) == ("'" + AWKWARD, "-4")
    table = (tmp_path / "table.tex").read_text("utf-8")
    assert r"a\_b \& 50\% \textless{}é" in table
    assert r"\input" not in table
    assert "<quick>" in list(ElementTree.parse(tmp_path / "profile.svg").getroot().itertext())
    with Image.open(tmp_path / "profile.png") as picture:
        plot = picture.crop((0, 0, 1200, picture.height))
        assert {(0, 114, 178), (230, 159, 0)} <= {colour for _, colour in plot.getcolors(2**20)}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_short_and_long_tables_compile(rows, tmp_path):
    tables = latex_table(rows, 2) + latex_table(rows * 20, 2)
    assert "{tabular}" in tables
    assert "{longtable}" in tables
    start = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{start}\n{tables}\\end{{document}}", "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
