import shutil
import subprocess
import sys

import platformdirs
import pytest

from cutscope.engine.project import SUFFIX
from cutscope.gui.help import desktop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="a matter of Linux desktops")
FOLDERS = ["plain", "My Maps/é", "a \"b\" $c `d` \\e 'f' 100% g=h"]


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def entry():
    return platformdirs.user_data_path() / "applications" / "cutscope.desktop"


@pytest.fixture(params=FOLDERS)
def interpreter(request, tmp_path, monkeypatch):
    """An entry is installed for a stand-in of Python, which prints its arguments."""
    path = tmp_path / request.param / "python"
    path.parent.mkdir(parents=True)
    path.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    path.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(path))
    desktop.install()
    return path


def test_the_entry_is_valid(interpreter):
    check = subprocess.run([tool("desktop-file-validate"), entry()], capture_output=True)
    assert (check.returncode, check.stdout) == (0, b"")


def test_a_launcher_starts_the_interpreter_on_a_project(interpreter, tmp_path):
    project = tmp_path / f"my plan{SUFFIX}"
    launch = [tool("gio"), "launch", entry(), project]
    printed = subprocess.check_output(launch, text=True, timeout=30)
    assert printed.splitlines() == ["-P", "-m", "cutscope", str(project)]


def test_an_entry_belongs_to_one_copy_and_is_removed_without_trace(monkeypatch):
    def our_files():
        return list(platformdirs.user_data_path().rglob("*cutscope*"))

    assert not desktop.is_installed()
    desktop.install()
    assert desktop.is_installed()
    assert {path.suffix for path in our_files()} == {".desktop", ".svg", ".xml"}
    monkeypatch.setattr(sys, "executable", "/another/python")
    assert not desktop.is_installed()
    desktop.remove()
    assert our_files() == []


@pytest.mark.parametrize(("system", "applies"), [("linux", True), ("darwin", False)])
def test_the_entry_is_offered_only_where_there_is_such_a_menu(monkeypatch, system, applies):
    monkeypatch.setattr(sys, "platform", system)
    assert desktop.applies() == applies
