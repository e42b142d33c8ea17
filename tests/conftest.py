import io
import itertools
import os
import socket
from pathlib import Path

import pytest

from cutscope import main
from cutscope.engine.maps.online import cache, servers

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

_TEST_NUMBERS = itertools.count()


@pytest.fixture(scope="session")
def data_folder():
    """The folder of public maps and instances, which is not part of the project."""
    folder = os.environ.get("CUTSCOPE_DATA")
    if not folder:
        pytest.skip("CUTSCOPE_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def closed_port():
    """The address of a loopback port that is ours, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


@pytest.fixture(autouse=True)
def private_servers(closed_port, tmp_path_factory):
    """Keep every test, and the processes that it starts, off the network and the user's folders."""
    folder = tmp_path_factory.getbasetemp() / "online" / str(next(_TEST_NUMBERS))
    variables = {
        servers.SETTINGS_VARIABLE: str(folder / "servers.ini"),
        cache.CACHE_VARIABLE: str(folder / "cache"),
        "XDG_STATE_HOME": str(folder / "state"),  # the log
        "XDG_DATA_HOME": str(folder / "data"),  # the desktop entry
        **dict.fromkeys(servers.VARIABLES.values(), ""),
        servers.VARIABLES["overpass"]: closed_port,
        servers.VARIABLES["tiles"]: closed_port + "/{z}/{x}/{y}.png",
        # Should a request name another host after all, it ends at this proxy.
        "http_proxy": closed_port,
        "https_proxy": closed_port,
        "no_proxy": "127.0.0.1",
    }
    with pytest.MonkeyPatch.context() as patch:  # a test's own `monkeypatch.undo` must not lift it
        for name, value in variables.items():
            patch.setenv(name, value)
        yield


@pytest.fixture
def server(private_servers, monkeypatch):
    """A mock that serves streets and tiles, and places once it is chosen for that."""
    from tests.map_server import MapServer

    server = MapServer()
    monkeypatch.setenv(servers.VARIABLES["overpass"], server.overpass)
    monkeypatch.setenv(servers.VARIABLES["tiles"], server.tiles)
    yield server
    server.close()


@pytest.fixture
def cutscope(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds grid.in; give its status, answer and remarks."""
    monkeypatch.chdir(tmp_path)

    def run(*argv):
        output = io.StringIO()
        try:
            status = main.run(list(argv), output)
        except SystemExit as leaving:
            status = leaving.code
        return status, output.getvalue(), capsys.readouterr().err

    assert run("generate", "grid", "grid.in", "--set", "rows=6", "--set", "columns=7")[0] == 0
    return run
