"""Weighting a dataset by incidents."""

from dataclasses import replace
from pathlib import Path

from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.formats import (
    gis,
)
from cutscope.engine.formats.source import reading
from cutscope.engine.loading.options import InputOptions
from cutscope.engine.maps.incident_files import read_incidents
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.maps.shaping import Shaping
from cutscope.engine.maps.site import Site
from cutscope.engine.maps.weighing import weigh

_NO_INCIDENTS = "There are no incidents to filter or weigh. Add a file of them."


def with_incidents(dataset: Dataset, options: InputOptions) -> Dataset:
    """Weight a map by ``options.incidents``, in place of any earlier ones."""
    if options.incidents is None:
        if options.incidents_shaping:
            raise InputError(_NO_INCIDENTS, option="incidents")
        return without_incidents(dataset)
    shaping = Shaping(**options.incidents_shaping or {})
    site = Site(dataset.graph, shaping.radius)
    with reading(gis.main_file(Path(options.incidents))) as source:
        incidents = read_incidents(
            source,
            site,
            layer=options.incidents_layer,
            crs=options.incidents_crs,
            weight=options.incidents_weight,
            x=options.incidents_x,
            y=options.incidents_y,
            date=options.incidents_date,
            time=options.incidents_time,
            category=options.incidents_category,
        )
        return _weighted(dataset, incidents, shaping, are_placed=True)


def weighted_by(dataset: Dataset, incidents: Incidents) -> Dataset:
    """Weight a map by incidents in its coordinate system, shaped as they are."""
    return _weighted(dataset, incidents, incidents.shaping, are_placed=False)


def reshaped(dataset: Dataset, shaping: Shaping) -> Dataset:
    """Weight a map by its incidents under another shaping, without their file."""
    if dataset.incidents is None:
        raise InputError(_NO_INCIDENTS)
    return _weighted(dataset, dataset.incidents, shaping, are_placed=bool(dataset.incidents.ledger))


def _weighted(
    dataset: Dataset, incidents: Incidents, shaping: Shaping, *, are_placed: bool
) -> Dataset:
    plain = without_incidents(dataset)
    graph, incidents, weighting = weigh(plain.graph, incidents, shaping, are_placed=are_placed)
    return replace(
        dataset,
        graph=graph,
        notes=(*plain.notes[:-1], weighting),
        incidents=incidents,
        before_incidents=plain,
    )


def without_incidents(dataset: Dataset) -> Dataset:
    """Return the dataset with the weights that it was opened with."""
    return dataset.before_incidents or dataset
