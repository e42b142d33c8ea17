"""Districts on a dataset, wherever they came from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.dataset import Dataset
from cutscope.engine.graph import districts
from cutscope.engine.graph.graph import Graph, connected_components, origins_by_id
from cutscope.engine.solving.result import Result


@dataclass(frozen=True, eq=False)
class Plan:
    """A district for each node.

    Unlike a solution it has passed no check: a plan that was imported or painted may leave nodes
    out, and have districts that are empty or in several pieces.

    Attributes
    ----------
    district
        Counted from 1, and 0 for a node in none.
    result
        The run that found this very plan on this very graph, if one did.
    """

    dataset: Dataset
    district: Indices
    result: Result | None = None

    @classmethod
    def in_column(cls, dataset: Dataset, name: str = districts.PLAN) -> "Plan | None":
        """Return the plan that the graph carries, if it does."""
        district = districts.numbers_in(dataset.graph, name)
        return cls(dataset, district) if district.any() else None

    @classmethod
    def named(cls, dataset: Dataset, district: Indices, names: tuple[str, ...]) -> "Plan":
        """Return districts that have other names than those that the graph carries."""
        return cls(replace(dataset, graph=replace(dataset.graph, district_names=names)), district)

    @classmethod
    def of_result(cls, dataset: Dataset, result: Result) -> "Plan | None":
        """Return the districts that a run found on this dataset, if it found any."""
        if not (result.incumbent and result.request.problem.makes_districts):
            return None
        return cls(dataset, result.incumbent.solution.nodes.astype(np.int32), result)

    @classmethod
    def after(cls, dataset: Dataset, result: Result) -> "Plan | None":
        """Return a run's districts on a dataset that may have changed since.

        There are none if the plan at hand was changed after the run, since that is the later work.
        """
        old, new = result.request.instance.graph, dataset.graph
        found = cls.of_result(dataset, result)
        if found is None or old is new:
            return found
        origins = origins_by_id(old, new)
        district = np.append(found.district, 0)[origins].astype(np.int32)
        then = np.append(districts.numbers_in(old, districts.PLAN), 0)[origins]
        now = districts.numbers_in(new, districts.PLAN)
        is_later = now.any() and ((now != then).any() or (now == district).all())
        return None if is_later or not district.any() else cls(dataset, district)

    @property
    def graph(self) -> Graph:
        """The graph that is divided."""
        return self.dataset.graph

    @property
    def count(self) -> int:
        """The highest number of a district."""
        return int(self.district.max(initial=0))

    @property
    def names(self) -> list[str]:
        """What people call the districts."""
        return [districts.district_name(self.graph, d) for d in range(1, self.count + 1)]

    @cached_property
    def pieces(self) -> tuple[Integers, Indices]:
        """How many connected pieces each district has, and each node's piece."""
        ends = self.district[self.graph.edges]
        inside = self.graph.edges[ends[:, 0] == ends[:, 1]]
        total, piece = connected_components(self.graph.node_count, inside)
        owner = np.zeros(total, np.int32)
        owner[piece] = self.district
        return np.bincount(owner, minlength=self.count + 1)[1:], piece
