"""Reading a batch file."""

from pathlib import Path

import pytest

from cutscope.engine.batch.experiment import read_experiment
from cutscope.engine.batch.folder import OutputFolder
from cutscope.engine.cli.batch_inputs import BatchInputs
from cutscope.engine.cli.console import Console

START = 'problem = "partition"\n'
PLAIN = START + 'instances = ["a.txt"]\n'
FULL = """
problem = "partition"
instances = [
  "**/*.txt", "a.txt",
  { file = "a.txt", Node-Weight = "größe", set = { k = 5 } },
  { generator = "grid", rows = [3, 4], seeds = 2, label = "mesh", set = { k = 2 } },
]
methods = ["auto", { method = "flow", set = { warm_start = [true, false] } }]
seeds = [4, 7, 4]
memory_limit =\xa0"1.5 GB"
[set]
k = [2, 3]
tolerance = "5%"
"""


@pytest.fixture
def read(tmp_path):
    (tmp_path / "more").mkdir()
    for name in ("a.txt", "more/b.txt", "results.csv"):
        (tmp_path / name).write_text("1 2\n2 3\n")

    def read(text, encoding="utf-8"):
        (path := tmp_path / "batch.toml").write_text(text, encoding)
        inputs = BatchInputs(tmp_path, Console(None, None))
        return read_experiment(path, inputs, OutputFolder(tmp_path))

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_lists_multiply_and_labels_tell_the_variants_apart(read, encoding):
    experiment = read(FULL, encoding)
    assert [case.label for case in experiment.cases] == [
        *("a.txt k=2", "a.txt k=3", "more/b.txt k=2", "more/b.txt k=3"),
        "a.txt node_weight=größe k=5",
        *(f"mesh rows={rows} seed={seed}" for rows in (3, 4) for seed in (0, 1)),
    ]
    labels = [solver.label for solver in experiment.solvers]
    assert labels == ["auto", "flow warm_start=true", "flow warm_start=false"]
    assert experiment.cases[0].choices["tolerance"].value == 0.05
    assert (experiment.seeds, experiment.threads) == ([4, 7], 1)
    assert (experiment.memory_limit, experiment.measure) == (3 * 2**29, "time")


def test_a_pattern_skips_the_batch_file_its_results_and_the_parts_of_a_shapefile(read, tmp_path):
    for name in ("roads.shp", "roads.dbf"):
        (tmp_path / name).touch()
    cases = read(START + 'instances = "*"').cases
    assert [case.label for case in cases] == ["a.txt", "roads.shp"]


def test_input_options_and_tables_are_read_beside_the_batch_file(read, tmp_path):
    (tmp_path / "trips.csv").write_text("source;target;amount\n1;3;2,5\n")
    start = 'problem = "multicommodity-flow"\nset.demands = "trips.csv"\n'
    (case,) = read(start + 'instances = [{ file = "more/b.txt", name = ["1=North"] }]').cases
    assert case.choices["demands"].value.endswith("\n1,3,2.5")
    assert case.choices["demands"].shown == "trips.csv"
    before = Path.cwd()
    assert case.origin.load().graph.district_names == ("North",)
    assert Path.cwd() == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (START, "instances: This key is missing"),
        (PLAIN + "timelimit = 3", "timelimit: .* Did you mean 'time_limit'"),
        (PLAIN + "time_limit = -1", "time_limit: .* at least 0"),
        (PLAIN + "time_limit = [1, 2]", "time_limit: Give one value"),
        (PLAIN + "memory_limit = 4", "memory_limit: Give at least 32"),
        (PLAIN + "seeds = []", "seeds: The list is empty"),
        (PLAIN + "seeds = [1.5]", "seeds: .* whole number"),
        (PLAIN + 'methods = ["auto", "flw"]', r"methods\[2\].method: .* Did you mean 'flow'"),
        (PLAIN + 'methods = ["auto", "auto"]', "'auto' is listed twice"),
        (PLAIN + "[set]\ntolerence = 0.1", "set.tolerence: .* Did you mean 'tolerance'"),
        (PLAIN + "[set]\nk = [2, 'x']", "set.k: .* whole number"),
        (PLAIN + "[set]\nk = 2\nseeds = 3", "set.seeds: .* at the top of the file"),
        (PLAIN + "seeds = 1_000_000_000_000", "a batch may have 100,000"),
        (PLAIN + "seeds = 60_000\nset.k = [2, 3]", "120,000 runs"),
        (PLAIN + "threads = two", "line 3: This is not valid TOML.* quotation marks"),
        ('problem = "maxcut"', "problem: .* Did you mean 'max-cut'"),
        (START + 'instances = "C:\\Users"', "Write paths with /"),
        (START + 'instances = "a.text"', r"instances\[1\].file: No file .* Did you mean 'a.txt'"),
        (START + 'instances = "more"', r"write 'more/\*'"),
        (START + 'instances = "results.csv"', "would overwrite"),
        (START + 'instances = [{ generator = "grid", row = 3 }]', "Did you mean 'rows'"),
        (START + 'instances = [{ generator = "grid", rows = 0 }]', "rows: .* at least"),
        (START + 'instances = [{ file = "a.txt", incident = "x" }]', "Did you mean 'incidents'"),
        (
            START + 'instances = [{ file = "a.txt", incidents = "x" }]',
            "incidents: There is no file",
        ),
        (START + 'instances = [{ file = "a.txt", network = "drve" }]', "Did you mean 'drive'"),
        (START + 'instances = [{ file = "a.txt", hours = "late" }]', r"\].hours: "),
        (START + 'instances = [{ file = "a.txt", plan_crs = "x" }]', "no effect without plan"),
    ],
)
def test_a_fault_names_its_key_and_the_way_out(refusal, text, cause):
    assert refusal(text, cause).path.name == "batch.toml"
