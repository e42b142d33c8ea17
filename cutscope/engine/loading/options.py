"""What the user may say about the files to be opened."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cutscope.engine.formats.options import DIRECTIONS, HEADER_ANSWERS, GraphOptions
from cutscope.engine.maps.networks import NETWORKS
from cutscope.engine.maps.noding import CROSSING_RULES

#: The options that take one of a few words.
CHOICES = {
    "network": NETWORKS,
    "crossings": CROSSING_RULES,
    "direction": DIRECTIONS,
    "header": HEADER_ANSWERS,
}
OF_TABLES = ("source", "target", "direction", "header", "node_table")
OF_TABLES_AND_AREAS = ("node_id", "node_label")


@dataclass(frozen=True)
class InputOptions(GraphOptions):
    """What the user says about the files; None leaves a matter to the file.

    ``incidents_shaping`` holds values for some fields of `Shaping`. The others are as a project
    has saved them, or else at their defaults.
    """

    crs: str | None = None
    network: str = "drive"
    crossings: str | None = None
    incidents: Path | None = None
    incidents_layer: str | None = None
    incidents_crs: str | None = None
    incidents_weight: str | None = None
    incidents_x: str | None = None
    incidents_y: str | None = None
    incidents_date: str | None = None
    incidents_time: str | None = None
    incidents_category: str | None = None
    incidents_shaping: Mapping[str, Any] | None = None
