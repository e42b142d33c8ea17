import subprocess
import sys

import pytest
from PySide6.QtCore import qWarning

from cutscope.engine import loading
from cutscope.engine.errors import InputError
from cutscope.engine.solving.worker import JobFailedError
from cutscope.gui.help import log
from cutscope.gui.help.log_hooks import logging_qt_messages
from cutscope.gui.panels.message_bar import explain

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="relies on XDG_STATE_HOME")


def test_an_error_is_logged_with_its_traceback_but_not_what_it_cites():
    def faulty_reader():
        raise ValueError("cannot convert 'O'Hara Road' here\n  12 Burglary")

    with log.recording():
        try:
            faulty_reader()
        except ValueError as error:
            explain(error)
            explain(JobFailedError.of(error))
        explain(InputError("No such category. Known: Arson, Theft.", "calls.csv", 7))
        explain(InputError("The incidents lie near 60.1699, on 2024-03-31."))
    text = log.log_path().read_text()
    assert text.count("ValueError: cannot convert") == text.count("in faulty_reader") == 2
    assert "calls.csv, line 7: No such category" in text
    assert not [cited for cited in ("Hara", "Burglary", "Arson", "60.1", "03-31") if cited in text]


@pytest.mark.parametrize(
    "table", ["x,y\n385123.5,6672345.5\n", "Assault,385123\nAssault,6672345\nAssault,1\n"]
)
def test_a_refused_table_of_incidents_leaves_nothing_of_itself(town, tmp_path, table):
    (tmp_path / "calls.csv").write_text(table)
    with pytest.raises(InputError, match="385123") as refusal:
        loading.load(town, loading.InputOptions(incidents=tmp_path / "calls.csv"))
    with log.recording():
        explain(refusal.value)
    text = log.log_path().read_text()
    assert "calls.csv" in text
    assert not [cited for cited in ("385123", "6672345", "Assault") if cited in text]


def test_the_log_is_bounded_and_keeps_the_latest():
    with log.recording():
        for number in range(120):
            log.LOG.info("entry %d %s", number, "x" * 50_000)
    sizes = [path.stat().st_size for path in log.log_path().parent.iterdir()]
    assert len(sizes) == log.OLDER_FILES + 1
    assert max(sizes) <= log.MOST_BYTES
    assert "entry 119" in log.log_path().read_text()


def test_a_folder_that_cannot_be_made_does_not_matter(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    with log.recording():
        assert explain(InputError("Too large."))[0] == "Too large."
        assert not log.is_recording()
    assert capsys.readouterr().err == ""


def test_a_warning_of_qt_is_logged_once():
    with log.recording(), logging_qt_messages():
        qWarning("something odd")
        qWarning("something odd")
    assert log.log_path().read_text().count("WARNING Qt: something odd") == 1


_CRASH = """
import os, resource
from cutscope.gui.help import log
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
def native_code():
    os.abort()
with log.recording():
    for _ in range(20):
        log.LOG.info("x" * 19_000)
    native_code()
"""


def test_a_native_crash_reaches_the_current_file_after_a_rotation():
    subprocess.run([sys.executable, "-c", _CRASH], timeout=60, check=False)
    assert log.log_path().with_suffix(".log.1").exists()
    assert "in native_code" in log.log_path().read_text()
