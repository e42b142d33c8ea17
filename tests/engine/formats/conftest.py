import pytest

from cutscope.engine.loading import InputOptions, load
from tests.engine.maps.town import write


@pytest.fixture
def read(tmp_path):
    """Open some content as a table, or as the file that is named."""

    def read(content, name="a.csv", **options):
        return load(write(tmp_path / name, content), InputOptions(**options))

    return read
