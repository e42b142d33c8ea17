import io
import json

import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.formats.parameter_tables import read_table_file, table_records, table_text
from cutscope.engine.problems.multicommodity_flow.demands import DEMAND_TABLE
from cutscope.main import run

ROWS = [("A", "B", "1.5"), ("Å", "C", "2")]


@pytest.mark.parametrize(
    "text",
    [
        "A,B,1.5;Å,C,2",
        "A\tB\t1.5\r\nÅ\tC\t2\r\n",
        "von;nach;Menge\nA;B;1,5\nÅ;C;2",
        "Trips in May\n\nVolume,Note,Destination,Origin\n1.5,x,B,A\n2,,C,Å",
    ],
)
def test_typed_text_and_files_read_alike(text, tmp_path):
    assert table_records(text, DEMAND_TABLE, "demands") == ROWS
    if "\n" in text:
        (path := tmp_path / "trips.csv").write_bytes(text.encode("utf-16"))
        assert read_table_file(path, DEMAND_TABLE)[0] == table_text(ROWS, DEMAND_TABLE)


def test_awkward_names_survive():
    rows = [("Mill, old", "=1;2", "3"), ("source", "to", "1")]
    assert table_records(table_text(rows, DEMAND_TABLE), DEMAND_TABLE, "demands") == rows


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A,B,1;A,C,many", "demands, line 2: The amount must be a number, not 'many'"),
        ("A,B,1;A,,1", "line 2: The cell for 'to' is empty"),
        ("A,B,1,2", "4 columns and no header"),
        ("from,to,tons,year\nA,B,1,2020", "There is no column 'amount'"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        table_records(text, DEMAND_TABLE, "demands")


def test_the_command_line_puts_a_files_rows_in_place_of_its_name(tmp_path, capsys):
    (graph := tmp_path / "net.csv").write_text("source,target,weight\nA,B,2\nB,C,3\n")
    (trips := tmp_path / "trips.csv").write_text("from,to,amount\nA,C,4\n")
    words = ["solve", str(graph), "--problem", "multicommodity-flow", "--json", "--set"]
    output = io.StringIO()
    assert run([*words, f"demands={trips}"], output) == 0
    answer = json.loads(output.getvalue())
    assert (answer["value"], answer["parameters"]["demands"]) == (20, "from,to,amount\nA,C,4")
    assert run([*words, f"demands={trips}", "--output", str(trips)], output) == 2
    assert run([*words, "demands=missing.csv"], output) == 2
    assert "missing.csv: There is no such file." in capsys.readouterr().err
