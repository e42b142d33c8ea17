"""Generated calls with dates, hours and kinds, on and around the generated street map."""

from datetime import datetime, timedelta

import numpy as np

from tests.gui.generated import incident_places

KINDS = ("Theft", "Assault", "<b>Noise</b>")


def calls(side, count):
    """Return longitude, latitude, moment and kind. Some lie up to 600 m off the map."""
    random = np.random.default_rng(2)
    hours = random.integers(0, 3 * 365 * 24, count).tolist()
    moments = [datetime(2021, 1, 1) + timedelta(hours=hour) for hour in hours]
    kinds = random.choice(KINDS, count, p=[0.6, 0.3, 0.1]).tolist()
    return list(zip(*incident_places(side + 6, count).T.tolist(), moments, kinds, strict=True))


def write_calls(path, rows, layout="%Y-%m-%d %H:%M"):
    lines = [f"{x},{y},{moment:{layout}},{kind}" for x, y, moment, kind in rows]
    path.write_text("\n".join(["lon,lat,date,kind", *lines]), encoding="utf-8")
    return path
