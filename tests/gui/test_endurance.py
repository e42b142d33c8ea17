"""The window under random use. ``tests.benchmarks.endurance`` goes on for much longer."""

from tests.gui.monkey import Monkey


def test_random_use_raises_nothing(window, user, tmp_path):
    folder = tmp_path / "files"
    folder.mkdir()
    monkey = Monkey(window, folder, seed=1)
    user.open(folder / "town.osm")
    user.add_incidents(folder / "calls.csv")
    assert monkey.run(200) == []
