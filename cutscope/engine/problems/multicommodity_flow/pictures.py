"""Drawing loads, prices and paths, and listing the paths for a result's details."""

from typing import Any, cast

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.formats.wording import counted
from cutscope.engine.problems.multicommodity_flow.network import Network
from cutscope.engine.problems.multicommodity_flow.routes import Routes
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import (
    Arrows,
    Figure,
    Highlight,
    Mark,
    Strokes,
    Tone,
    number_text,
)
from cutscope.engine.solving.result import plain
from cutscope.engine.solving.run import Run

#: Each kind of picture is told this often, and then ever more seldom or not at all.
MOST_TOLD = 100


def widths(name: str, tone: Tone, values: Array) -> tuple[Mark, ...]:
    """Draw the edges with a value as wide as it is."""
    edges = np.flatnonzero(values > 1e-9 * values.max(initial=0))
    return (Strokes(name, tone, edges, values[edges] / values.max()),) if len(edges) else ()


def edge_values(network: Network, link_values: Floats) -> Floats:
    """Add up the values of each edge's links."""
    return np.bincount(network.link_edges, link_values, network.graph.edge_count).astype(float)


def path_marks(network: Network, routes: Routes, name: str) -> tuple[Mark, ...]:
    """Draw paths as arrows, as wide as what they carry."""
    loads = routes.loads(routes.arcs, len(network.slots))
    arcs = np.flatnonzero(loads)
    edges = network.edges[arcs]
    arrows = Arrows("Direction", edges, network.slots[arcs] % 2 == 1, loads[arcs])
    return (Highlight(name, Tone.THIRD, edges=edges), arrows) if len(arcs) else ()


def ends_mark(network: Network, demand: int) -> Highlight:
    """Ring the ends of a demand."""
    ends = np.array([network.sources[demand], network.targets[demand]])
    return Highlight("Its ends", Tone.THIRD, ends, badges=("from", "to"))


def demand_marks(network: Network, routes: Routes, demand: int) -> tuple[Mark, ...]:
    """Draw the paths of one demand in the intact network; nothing for the demand −1."""
    if demand < 0:
        return ()
    own = routes.where((routes.demands == demand) & (routes.states == 0))
    return *path_marks(network, own, f"Demand {demand + 1}"), ends_mark(network, demand)


def is_told(number: int) -> bool:
    """Say whether a round gets a picture: the first ones do, and then those that are squares."""
    return number <= MOST_TOLD or round(number**0.5) ** 2 == number


def tell_demands(network: Network, routes: Routes, run: Run) -> None:
    """Add a step to the timeline for each demand, with its paths."""
    intact = routes.where(routes.states == 0)
    for demand in range(min(network.demand_count, MOST_TOLD) if run.is_watched else 0):
        amounts = sorted(intact.amounts[intact.demands == demand].tolist(), reverse=True)
        caption = f"D{network.demand_name(demand)[1:]} takes {counted(len(amounts), 'path')}"
        if 1 < len(amounts) < 6:
            caption += f", with {' + '.join(map(number_text, amounts))}"
        run.emit(Illustration(run.seconds, f"{caption}.", demand_marks(network, intact, demand)))


def paths_by_demand(network: Network, routes: Routes) -> list[list[dict[str, Any]]]:
    """List each demand's paths by the ids of their nodes."""
    ids, paths = network.graph.ids, cast(list[list[Any]], [[] for _ in network.amounts])
    heads, end = [ids[node] for node in network.heads[routes.arcs].tolist()], 0
    columns = routes.demands, network.sources[routes.demands], routes.amounts, routes.sizes
    for demand, source, amount, size in zip(*(own.tolist() for own in columns), strict=True):
        nodes, end = [ids[source], *heads[end : end + size]], end + size
        paths[demand].append({"amount": plain(amount), "nodes": nodes})
    return paths


def record_list(run: Run, key: str, entries: list[dict[str, Any]]) -> None:
    """Give a result's details a list of objects, which is for JSON alone."""
    run.record(Figure(key, cast(Any, entries), key.capitalize(), ""))


def record_demands(network: Network, routes: Routes, run: Run) -> None:
    """List the demands in a result's details, with their paths in the intact network."""
    ids, paths = network.graph.ids, paths_by_demand(network, routes.where(routes.states == 0))
    rows = zip(network.sources, network.targets, network.amounts.tolist(), paths, strict=True)
    entries = [
        {"from": ids[s], "to": ids[t], "amount": plain(d), "paths": p} for s, t, d, p in rows
    ]
    record_list(run, "demands", entries)
