"""The objective ``least-change``: bringing a plan within the tolerance by the fewest moves."""

import numpy as np

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.graph.districts import PLAN, numbers_in
from cutscope.engine.problems.partition.bounds import Limit
from cutscope.engine.problems.partition.exact import EXHAUSTIVE
from cutscope.engine.problems.partition.goal import Goal, Plan, Window, measured
from cutscope.engine.problems.partition.kernels import enumeration, relabelling
from cutscope.engine.problems.partition.ledger import Ledger
from cutscope.engine.problems.partition.ruled import diagnosis
from cutscope.engine.problems.partition.ruled.balancing import RuledAuto
from cutscope.engine.problems.partition.ruled.moving import Mover, given_labels
from cutscope.engine.problems.partition.ruled.search import RuledSearcher
from cutscope.engine.problems.partition.ruled.territory import Territory
from cutscope.engine.search.scheduler import own_scheduler

#: Up to the first number of nodes the exhaustive search runs to its end. Up to the second it gets
#: a fixed amount of work, which is enough where few nodes have to move.
_EXACT_NODES, _HOPEFUL_NODES = 25, 400
_PROVING_WORK, _BATCH = 150_000_000, 1_000_000
#: The work for the local search, per node and at most; and the most for reaching the tolerance.
_WORK_PER_NODE, _MOST_WORK, _MOST_BALANCING_WORK = 300_000, 400_000_000, 1_000_000_000


def fewest_moves(territory: Territory, window: Window) -> Limit:
    """Bound the free nodes that must move.

    Each moves at least as it does in its cheapest district. With all placed so, a district above
    the window must shed nodes and one below it must gain some, at best the heaviest there are.
    """
    moves, weights, pin = territory.moves, territory.simple.weights, territory.pin
    place = np.where(pin >= 0, pin, moves.argmin(axis=1))
    cheapest = moves[np.arange(len(place)), place]
    is_loose = (pin < 0) & (np.count_nonzero(moves == cheapest[:, None], axis=1) > 1)
    is_movable = (pin < 0) & ~is_loose
    shed = gained = lacking = broken = 0
    for district in range(territory.k):
        inside = (place == district) & ~is_loose
        load = int(weights[inside].sum())
        shed += _count_to_reach(weights[inside & is_movable], load - window[1])
        lacking += max(window[0] - load, 0)
        missing = window[0] - load - int(weights[is_loose].sum())
        gained += _count_to_reach(weights[~inside & is_movable], missing)
    lacking -= int(weights[is_loose].sum())
    further = max(shed, gained, _count_to_reach(weights[is_movable], lacking))
    if not further and not is_loose.any():
        broken = int(territory.pieces(place).max() + 1 > len(np.unique(place)))
    reason = "the rules and the number of districts alone move that many"
    if further:
        reason = "fewer nodes, even the heaviest, do not carry the weight that has to move"
    elif broken:
        reason = "a district would be left in pieces"
    return Limit(int(cheapest.sum()) + further + broken, reason)


def _count_to_reach(weights: Integers, amount: int) -> int:
    """Return how many of the heaviest weights it takes to reach an amount, or all."""
    if amount <= 0:
        return 0
    return min(int(np.searchsorted(np.cumsum(np.sort(weights)[::-1]), amount)) + 1, len(weights))


class Rebalancer(RuledAuto):
    """Searches for a fixed amount of work, since the bound is rarely met on a large graph."""

    _SEARCHER = Mover
    _TIDYING_PHASE = "Moving fewer nodes"

    def __init__(self, ledger: Ledger, territory: Territory) -> None:
        super().__init__(ledger, territory)
        self._fewest = fewest_moves(territory, self._record.goal.ideal())
        before, lock = numbers_in(ledger.instance.graph, PLAN), territory.teams.rules.lock
        self._moved_by_locks = int(np.count_nonzero((before > 0) & (lock > 0) & (before != lock)))

    def _plan_of(self, district: Indices) -> Plan:
        territory = self._territory
        return self._counted(territory.aligned(district, given_labels(territory)))

    def _counted(self, district: Indices) -> Plan:
        plan = measured(self._network, district, self._k)
        return plan._replace(demerit=self._territory.moved(district))

    def _report_bound(self, goal: Goal, reason: str) -> None:
        fewest = self._fewest
        count = fewest.value + self._moved_by_locks
        self._run.bound(count, fewest.reason if count else "placing the unassigned nodes is enough")

    def _way_out(self, needed: float) -> str:
        has_rules = bool(self._territory.teams.rules)
        remedy = "Relax the rules" if has_rules else "Change the number of districts"
        return diagnosis.tolerance_way_out(needed, remedy)

    @own_scheduler()
    def _search(self, index: int) -> None:
        mover, nodes = self._new_searcher(index), len(self._component)
        assert isinstance(mover, Mover)
        work_per_start = self._find_first_plan(mover, index)
        if not work_per_start or not self._reach_tolerance(mover, index) or self._k == 1:
            return
        if nodes > _EXACT_NODES or index:
            budget = min(_WORK_PER_NODE * nodes, _MOST_WORK)
            halfway, end = mover.work + budget // 2, mover.work + budget
            while not self.is_halted() and (mover.work < end or self._waits_for_proof(index)):
                if mover.work + work_per_start < halfway:
                    mover.start_over()
                else:
                    mover.tidy()
        if index == 0 and nodes <= _HOPEFUL_NODES:
            self._prove()

    def _waits_for_proof(self, index: int) -> bool:
        """Say whether a thread must go on, because the first to end ends the run."""
        return index > 0 and len(self._component) <= _HOPEFUL_NODES

    def _reach_tolerance(self, mover: RuledSearcher, index: int) -> bool:
        enumerator = self._enumerator if index == 0 else None
        turn = 0
        while not self.is_halted() and not self._is_settled():
            turn += 1
            if mover.work > _MOST_BALANCING_WORK and not self._enumerator:
                break
            if enumerator and enumerator.work < mover.work:
                enumerator.advance()
            elif turn % 30:
                mover.balance()
            else:
                mover.start()
        return not self._record.goal.shortfall(self._record.require_best())

    def _prove(self) -> None:
        """Rule out fewer moves, and then fewer cut edges with as many."""
        network, record, territory = self._network, self._record, self._territory
        window, price = record.goal.ideal(), len(network.ends) + 1
        batches = np.inf if len(self._component) <= _EXACT_NODES else _PROVING_WORK // _BATCH
        for with_ties in (False, True):
            moves = territory.moves.astype(np.int64)
            choices = relabelling.make_choices(network, moves, territory.team)
            while with_ties or record.require_best().demerit > self._fewest.value:
                batches -= 1
                if batches < 0 or self.is_halted():
                    return
                best = record.require_best()
                limit = best.demerit * price + with_ties * best.cut - 1
                outcome = relabelling.advance(network, choices, window, limit, _BATCH)
                if outcome == enumeration.FOUND:
                    record.submit(self._counted(choices.district.copy()))
                elif outcome == enumeration.EXHAUSTED:
                    if not with_ties:
                        self._fewest = Limit(best.demerit, EXHAUSTIVE)
                    break

    def _explain(self) -> None:
        best = self._record.best
        if not best or self._record.goal.shortfall(best):
            super()._explain()
        else:
            self._run.remark("it found no plan that moves fewer nodes, though one may exist")
