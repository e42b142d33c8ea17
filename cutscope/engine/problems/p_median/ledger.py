"""Where every method hands in its centres and its bounds, and how it says that none will do."""

import math

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.formats.wording import counted, listed
from cutscope.engine.problems.p_median.region import Region
from cutscope.engine.problems.p_median.starts import covering_centres
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Mark, Tone
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.run import Run


class Ledger:
    """A `Scoreboard` in the problem's own values.

    Attributes
    ----------
    centres
        Those of the best plan or, while there is none, those that leave the fewest nodes out.
    is_hopeless
        Whether a bound has shown that there is no plan.
    """

    def __init__(self, region: Region, run: Run) -> None:
        self.region, self.run = region, run
        self.step = int(run.precision == 0)
        self.best, self.proved = math.inf, -math.inf
        self.is_hopeless = False
        self.centres: Array | None = None
        self._left_out = np.arange(region.size)

    def submit(self, centres: Array, marks: tuple[Mark, ...] = ()) -> float:
        """Value p centres, offer them if they are the best, and return the value."""
        service = self.region.serve(centres)
        if len(left_out := np.flatnonzero(service.centres < 0)):
            if len(left_out) < len(self._left_out):
                self.centres, self._left_out = centres, left_out
            return math.inf
        if (value := self.region.cost(centres, service)) < self.best:
            self.best, self.centres, self._left_out = value, centres, left_out
            self.run.offer(self.region.solution(service), marks)
        return value

    def cutoff(self) -> float:
        """Return the greatest value that is still worth finding."""
        best = self.run.best_value
        return math.inf if best is None else best - (self.step or self.run.precision / 2)

    def prove(self, cost: float, reason: str) -> None:
        """Take note that no plan costs less."""
        if self.proved < cost < math.inf:
            self.proved = float(math.ceil(cost) if self.step else cost)
            self.run.bound(self.proved, reason)

    def limit(self) -> float:
        """Return the cutoff or, without a plan, what none can exceed."""
        return min(self.cutoff(), self.region.ceiling * (1 + 1e-9))

    def prove_of_better(self, cost: float, reason: str) -> None:
        """Take note that no plan within the limit costs less."""
        if self.best == math.inf and cost > self.limit():
            self.is_hopeless = True
        else:
            self.prove(min(cost, self.cutoff() + self.step), reason)

    def is_settled(self) -> bool:
        """Say whether what has been proved meets the best plan, or rules out all."""
        return self.is_hopeless or self.proved >= self.cutoff() + self.step

    def is_over(self) -> bool:
        """Say whether there is no reason, or no time, to go on."""
        return self.is_settled() or self.run.should_stop()

    def refuse_if_plain(self) -> bool:
        """Report an instance that is infeasible at a glance. For paths, no other is."""
        region, traps = self.region, self.region.traps
        stranded = np.flatnonzero(region.serve(np.flatnonzero(region.is_site)).centres < 0)
        if len(stranded):
            self._refuse(f"no candidate site can be reached from {self._names(stranded)}", stranded)
            return True
        needy = np.setdiff1d(traps[traps >= 0], traps[region.is_fixed])
        fixed = int(region.is_fixed.sum())
        if fixed + len(needy) <= region.p:
            return False
        sizes = np.bincount(traps[traps >= 0])[needy]
        dropped = needy[np.argsort(-sizes, kind="stable")[region.p - fixed :]]
        left_out = np.flatnonzero(np.isin(traps, dropped))
        parts = counted(len(needy), "node" if region.is_one_arc else "part")
        besides = f"besides {counted(fixed, 'fixed site')}, " if fixed else ""
        cause = (
            f"p is {region.p:,}, but {besides}the graph has {parts} without a way out, and each "
            f"needs a centre; that leaves {self._names(left_out)} unserved"
        )
        self._refuse(cause, left_out)
        return True

    def refuse(self, proof: str) -> None:
        """Report that no p centres serve all nodes, and show the nearest miss."""
        self.submit(covering_centres(self.region))
        choice = f"no choice of {counted(self.region.p, 'centre')}"
        self.run.infeasible(self._show_miss(f"{proof} that {choice} serves every node"))

    def admit_miss(self) -> None:
        """Show the nearest miss, if a search has ended with neither a plan nor a proof."""
        if self.best == math.inf and not self.is_hopeless:
            self.run.remark(self._show_miss("no centres that were tried serve every node"))

    def _show_miss(self, clause: str) -> str:
        clause += f"; the best attempt leaves {self._names(self._left_out)} unserved"
        self._show(clause, self._left_out, Highlight("Centre", Tone.SECOND, self.centres))
        return clause

    def _refuse(self, cause: str, nodes: Array) -> None:
        self._show(cause, nodes)
        self.run.infeasible(cause)

    def _show(self, cause: str, nodes: Array, *more: Mark) -> None:
        left_out = Highlight("Not served", Tone.THIRD, nodes)
        drawing = marks_alone(self.region.graph, *more, left_out)
        caption = f"{cause[0].upper()}{cause[1:]}."
        self.run.emit(Illustration(self.run.seconds, caption, drawing=drawing))

    def _names(self, nodes: Array) -> str:
        return listed(map(self.region.graph.label, nodes.tolist()))
