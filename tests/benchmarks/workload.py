"""Measure the weighting of São Paulo by very many incidents beside pandas and SciPy, as Markdown.

    python -m tests.benchmarks.workload [weighting] [--incidents N]

Each side has a process of its own. The time from the files includes the imports and the map.
The peer is given the map's nodes ready-made, and the format of the dates.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from tests.benchmarks.processes import in_own_process, peak_memory
from tests.benchmarks.suites import header, row, run_suites

MODULE = "tests.benchmarks.workload"
PATIENCE = 600
DATE_FORMAT = "%m/%d/%Y %I:%M:%S %p"
CHANGES = {
    "One category counts thrice": {"category_weights": (("Assault", 3.0),)},
    "Nights of one year": {
        "first_day": date(2023, 1, 1),
        "last_day": date(2023, 12, 31),
        "hours": (22, 6),
    },
    "Radius 400 m": {"radius": 400.0},
}


def write_inputs(streets, folder, count):
    """Write incidents as an American portal would, and the map's nodes for the peer."""
    import pandas as pd

    from cutscope.engine.formats.coordinates import WGS84, transform
    from cutscope.engine.loading import load
    from cutscope.engine.maps.made_up import make_up_incidents

    graph = load(streets).graph
    ledger = make_up_incidents(graph, count, seed=0).ledger
    seconds = 86_400 * ledger.days.astype(int) + 3600 * ledger.hours.astype(int)
    seconds += np.random.default_rng(0).integers(3600, size=count)
    longitudes, latitudes = transform(ledger.points, graph.crs, WGS84).round(7).T
    columns = {
        "ID": np.arange(count),
        "Date": pd.to_datetime(seconds, unit="s").strftime(DATE_FORMAT),
        "Category": np.array(ledger.category_names)[ledger.categories],
        "Latitude": latitudes,
        "Longitude": longitudes,
    }
    pd.DataFrame(columns).to_csv(folder / "incidents.csv", index=False)
    np.savez(folder / "nodes.npz", positions=graph.positions, crs=graph.crs)
    return ()


def timed(function, *arguments, **options):
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def ours(streets, folder):
    start = time.process_time()
    from cutscope.engine.loading import InputOptions, load, reshaped

    dataset = load(streets, InputOptions(incidents=folder / "incidents.csv"))
    steps = [(dataset.graph.node_weights, time.process_time() - start, peak_memory())]
    for fields in CHANGES.values():
        changed, seconds = timed(reshaped, dataset, replace(dataset.incidents.shaping, **fields))
        steps.append((changed.graph.node_weights, seconds, peak_memory()))
    return (steps,)


def peer(_streets, folder):
    start = time.process_time()
    import pandas as pd
    from pyproj import Transformer
    from scipy.spatial import KDTree

    saved = np.load(folder / "nodes.npz")
    nodes = KDTree(saved["positions"])
    table = pd.read_csv(folder / "incidents.csv", dtype={"Category": "category"})
    table["Date"] = pd.to_datetime(table["Date"], format=DATE_FORMAT)
    project = Transformer.from_crs(4326, str(saved["crs"]), always_xy=True).transform
    table["x"], table["y"] = project(table["Longitude"].to_numpy(), table["Latitude"].to_numpy())

    def weigh(first_day=None, last_day=None, hours=None, category_weights=(), radius=200.0):
        rows = table
        if first_day:
            rows = rows[rows["Date"].dt.normalize().between(str(first_day), str(last_day))]
        if hours:
            rows = rows[(rows["Date"].dt.hour >= hours[0]) | (rows["Date"].dt.hour < hours[1])]
        factors = np.ones(len(rows))
        for name, weight in category_weights:
            factors[(rows["Category"] == name).to_numpy()] = weight
        tree = KDTree(rows[["x", "y"]].to_numpy())
        near = tree.sparse_distance_matrix(nodes, radius + 1e-6, output_type="ndarray")
        density = np.exp(-2 * (near["v"] / radius) ** 2)
        density *= factors[near["i"]] / np.bincount(near["i"], density)[near["i"]]
        return np.ceil(100 * np.bincount(near["j"], density, nodes.n) - 1e-9)

    steps = [(weigh(), time.process_time() - start, peak_memory())]
    steps += [(*timed(weigh, **fields), peak_memory()) for fields in CHANGES.values()]
    return (steps,)


def weighting(arguments):
    streets = arguments.data / "maps/sao-paulo-centre.osm.pbf"
    with tempfile.TemporaryDirectory() as name:
        in_own_process(PATIENCE, MODULE, write_inputs, streets, Path(name), arguments.incidents)
        sides = [
            in_own_process(PATIENCE, MODULE, side, streets, Path(name))[0] for side in (ours, peer)
        ]
    title = f"{arguments.incidents:,} incidents"
    header(title, "CPU time", "Peak so far", "pandas + SciPy", "Peak so far", "Weights that differ")
    for step, own, other in zip(("From the files", *CHANGES), *sides, strict=True):
        costs = (f"{own[1]:.2f} s", own[2], f"{other[1]:.2f} s", other[2])
        row(step, *costs, np.count_nonzero(own[0] != other[0]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--incidents", type=int, default=10**6, help="default: a million")
    run_suites(parser, [weighting], needing_data=[weighting])
