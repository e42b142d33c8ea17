"""Invented incidents, for a map that comes without any."""

from dataclasses import replace
from datetime import date

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.formats.dates import EPOCH
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.maps.ledger import Ledger

_HOT_SPOTS = 4
_HOT_SHARE = 0.55
_HOT_SPOT_SIZE = 0.06  # of the map's extent
_SCATTER = 5.0  # metres from the middle of the street
_FIRST_DAY, _LAST_DAY = date(2022, 1, 1), date(2024, 12, 31)
# Each category's chance on a quiet street and at a hot spot, and its busiest hour.
_CATEGORIES = {
    "Assault": (0.04, 0.2, 1),
    "Burglary": (0.22, 0.05, 4),
    "Disturbance": (0.1, 0.35, 23),
    "Theft": (0.27, 0.32, 16),
    "Traffic": (0.37, 0.08, 11),
}


def make_up_incidents(graph: Graph, count: int, seed: int) -> Incidents:
    """Scatter incidents along the streets of a map, more densely around a few hot spots."""
    if graph.geometry is None:
        raise ValueError("Made-up incidents need a street map.")
    random = np.random.default_rng(seed)
    starts, points = graph.geometry
    first_points = np.delete(np.arange(len(points)), starts[1:] - 1)
    tails, steps = points[first_points], points[first_points + 1] - points[first_points]
    lengths, middles = np.hypot(*steps.T), tails + steps / 2

    background = lengths / lengths.sum()
    chances = (1 - _HOT_SHARE) * background
    spread = _HOT_SPOT_SIZE * np.ptp(points, axis=0).max()
    for centre in random.choice(middles, _HOT_SPOTS, p=background):
        heat = lengths * np.exp(-((middles - centre) ** 2).sum(axis=1) / (2 * spread**2))
        chances += _HOT_SHARE / _HOT_SPOTS * heat / heat.sum()
    chosen = random.choice(len(lengths), count, p=chances)
    places = tails[chosen] + random.random((count, 1)) * steps[chosen]
    ledger = Ledger(
        places + random.normal(0, _SCATTER, (count, 2)),
        np.ones(count),
        f"These {count:,} incidents are made up: random points along the streets, with "
        f"{_HOT_SPOTS} hot spots, dates, hours and categories. They say nothing about the real "
        "place.",
    )
    is_hot = random.random(count) * chances[chosen] > (1 - _HOT_SHARE) * background[chosen]
    return Incidents(
        ledger.points,
        ledger.counts,
        "Made-up incidents",
        ledger.remarks,
        made_up=True,
        ledger=_with_facts(ledger, is_hot, random),
        on_map=np.ones(count, bool),
    )


def _with_facts(ledger: Ledger, is_hot: Bools, random: np.random.Generator) -> Ledger:
    """Give hot spots a night life, and summers more to do, so that filters change the map."""
    count = len(is_hot)
    quiet, hot, busiest = np.array(list(_CATEGORIES.values())).T
    drawn = [random.choice(len(_CATEGORIES), count, p=chances) for chances in (hot, quiet)]
    categories = np.where(is_hot, *drawn).astype(np.int32)
    days = np.arange((_FIRST_DAY - EPOCH).days, (_LAST_DAY - EPOCH).days + 1, dtype=np.int32)
    season = 1 - 0.4 * np.cos(2 * np.pi * np.arange(len(days)) / 365.25)
    return replace(
        ledger,
        days=random.choice(days, count, p=season / season.sum()),
        hours=(np.round(random.normal(busiest[categories], 3.5)) % 24).astype(np.int8),
        categories=categories,
        category_names=tuple(_CATEGORIES),
    )
