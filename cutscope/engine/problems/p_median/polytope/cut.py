"""The method ``cut``: the integer program as a client of the branch-and-cut."""

import math
from functools import cache

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.p_median.ledger import Ledger
from cutscope.engine.problems.p_median.options import DIGRAPH, CutOptions
from cutscope.engine.problems.p_median.polytope import mip, models
from cutscope.engine.problems.p_median.polytope.narrator import ArcNarrator
from cutscope.engine.problems.p_median.polytope.separation import separate, separator
from cutscope.engine.search.branch_and_cut import finish_search
from cutscope.engine.search.client import Client
from cutscope.engine.search.cutting_planes import search_of
from cutscope.engine.search.warmup import compile_search


class MedianClient(Client):
    """The integer program with one of the separators, or with none."""

    def __init__(
        self, ledger: Ledger, digraph: models.Digraph, kind: str | None, *, rounding: bool = False
    ) -> None:
        region, arcs = ledger.region, digraph.arcs
        self._ledger, self._rounding = ledger, rounding
        self.scoreboard, self.model = ledger, models.natural(digraph)
        self.narrator: ArcNarrator = ArcNarrator(region.instance, arcs)
        self.separators = [separator(region.size, arcs, kind)] if kind else []
        self.importance = self.model.is_integer.astype(np.float64)
        self.inner_point = self.importance * region.p / region.size

    def accept(self, point: Floats) -> None:
        """Submit the p sites with the largest values."""
        region = self._ledger.region
        values = point[: region.size] + region.is_site + region.is_fixed
        self._ledger.submit(np.sort(np.argsort(-values, kind="stable")[: region.p]))

    def round_off(self, point: Floats) -> None:
        """Do the same, if rounding is on."""
        if self._rounding:
            self.accept(point)


def run_cut(ledger: Ledger, options: CutOptions) -> None:
    """Solve an instance."""
    run = ledger.run
    run.phase(models.size(ledger.region).phase("Branching and cutting in"))
    digraph = models.digraph_of(ledger.region)
    client = MedianClient(ledger, digraph, options.separator, rounding=options.rounding)
    finish_search(search := search_of(client, options, run), client, options, run)
    if search.is_exhausted and ledger.best == math.inf:
        ledger.refuse("the branch-and-cut search has shown")


@cache
def prepare() -> None:
    """Compile the search, and the separator on a triangle."""
    mip.prepare()
    compile_search()
    separate(3, np.array([(0, 1), (1, 2), (2, 0)]), DIGRAPH, np.full(6, 0.5))
