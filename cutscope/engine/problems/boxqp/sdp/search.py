"""Branch-and-bound on the optimality conditions, after Burer and Vandenbussche (2008).

A branching puts a variable at its lower bound, at its upper bound or, if it is concave, between
them with the slope 0. So the tree is finite, and at its leaves the function is concave.
"""

import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.boxqp.climber import Climber
from cutscope.engine.problems.boxqp.program import Program
from cutscope.engine.problems.boxqp.sdp import face as faces
from cutscope.engine.problems.boxqp.sdp.bounding import Bounding
from cutscope.engine.problems.boxqp.sdp.face import Face, narrowed
from cutscope.engine.problems.boxqp.sdp.relaxation import Relaxation, WarmStart
from cutscope.engine.problems.boxqp.sdp.watcher import LOWERS, UPPERS, Watcher
from cutscope.engine.search.tree import Node, OpenNodes
from cutscope.engine.solving.events import NodeState

#: The separator's limit, and about as large a matrix as lets a run stop promptly.
MOST_VARIABLES = 1000
_BY_ROOT = "no point of the semidefinite relaxation, with its cuts, is better"
_BY_SLOPES = "the signs of the slopes, and concavity in the other variables, allow nothing better"
_BY_TREE = "the semidefinite branch-and-bound has ruled out everything better"
#: Beyond so many bytes for open nodes, new ones start from the root's state.
_MOST_WARM_BYTES = 400_000_000


class _Task(NamedTuple):
    states: Array
    start: WarmStart


class SdpSearch:
    """Proves the best point of a climber. The tree's bounds are costs: gains with a minus sign."""

    def __init__(self, climber: Climber) -> None:
        self._climber, self._program = climber, climber.program
        self.watcher = Watcher(climber.program, climber.run)
        self._open, self._numbers = OpenNodes(0), itertools.count(1)
        self._tasks: dict[int, _Task] = {}
        #: The greatest gain that a closed node has left possible.
        self._closed = -math.inf
        self._root_start = WarmStart.cold(self._program.count, climber.random)
        states = np.full(self._program.count, faces.UNDECIDED, np.int8)
        self._add(Node(0, -1, -climber.bound), _Task(states, self._root_start))

    def steps(self) -> Iterator[None]:
        """Search to the end, yielding after every short batch of work."""
        while self._open:
            self.watcher.tally.turn_to("Tree")
            yield from self._visit(self._open.pop(-self._climber.cutoff))
            yield

    def _visit(self, node: Node) -> Iterator[None]:
        task, bound = self._tasks.pop(node.number), -node.bound
        state, states, relaxation = NodeState.PRUNED, task.states, None
        if bound <= self._climber.cutoff:
            pass
        elif (left := narrowed(self._program, states)) is None:
            state, bound = NodeState.INFEASIBLE, -math.inf
        else:
            face, states = Face(self._program, left), left
            bound = min(bound, self._concave_bound(face))
            if bound <= self._climber.cutoff or faces.UNDECIDED not in states:
                state = NodeState.SOLVED
            else:
                relaxation = Relaxation(face, task.start, self._climber.random)
                bound = yield from self._bound(node._replace(bound=-bound), relaxation)
        if relaxation and bound > self._climber.cutoff:
            state = NodeState.BRANCHED
            self._branch(node, bound, relaxation)
        else:
            self._closed = max(self._closed, bound)
        self._prove(-math.inf, _BY_TREE if node.number else _BY_ROOT if relaxation else _BY_SLOPES)
        self.watcher.closed(node, state, bound, states, relaxation)

    def _concave_bound(self, face: Face) -> float:
        """Solve a face on which the function is concave; on others, prove nothing."""
        program, climber = self._program, self._climber
        if (program.diagonal[face.variables] > 0).any():
            return math.inf
        curvature = face.upward_curvature()
        if curvature > climber.tolerance and faces.UNDECIDED in face.states:
            return math.inf
        top = climber.polished(face.point(2 * climber.point[face.variables] - 1), face.variables)
        climber.submit(top)
        return program.tangent_bound(top, face.variables, curvature)

    def _bound(self, node: Node, relaxation: Relaxation) -> Generator[None, None, float]:
        bounding = Bounding(node, relaxation, self._climber, self.watcher)
        for _ in bounding.decide():
            if not node.number:
                self._prove(bounding.bound, _BY_ROOT)
            yield
        self.watcher.tally.turn_to("Tree")
        return bounding.bound

    def _branch(self, node: Node, bound: float, relaxation: Relaxation) -> None:
        face, start = relaxation.face, relaxation.warm_start()
        if not node.number:
            self._root_start = start
        elif len(self._open) * (start.vectors.nbytes + 2 * start.rows.nbytes) > _MOST_WARM_BYTES:
            start = self._root_start
        place = _most_doubtful(relaxation)
        variable = int(face.variables[place - 1])
        for state in (faces.LOWER, faces.UPPER, faces.BETWEEN)[: 3 - int(face.is_bit[place])]:
            states = face.states.copy()
            states[variable] = state
            fixing = variable, LOWERS[state], UPPERS[state]
            child = Node(next(self._numbers), node.number, -bound, None, *fixing)
            self._add(child, _Task(states, start))

    def _add(self, node: Node, task: _Task) -> None:
        self._tasks[node.number] = task
        self._open.push(node)
        self.watcher.opened(node)

    def _prove(self, busy: float, reason: str) -> None:
        """Report the bound: a maximum lies in the node at work, an open one or a closed one."""
        self._climber.prove(max(busy, -self._open.bound, self._closed), reason)


def compile_sdp_search() -> None:
    """Call every kernel once."""
    zeros, random = np.zeros(4), np.random.default_rng(0)
    program = Program.of(Graph.from_edges(4, []), zeros, zeros, zeros + 1, 1)
    face = Face(program, np.full(4, faces.UNDECIDED, np.int8))
    relaxation = Relaxation(face, WarmStart.cold(4, random), random)
    relaxation.improve(1, 1, 1.0)
    relaxation.violated(1, 5, random)


def _most_doubtful(relaxation: Relaxation) -> int:
    """Return an undecided coordinate that is firmly held, and yet far from a single value."""
    face, gram = relaxation.face, relaxation.gram
    variances = np.abs(gram.diagonal() - gram[0] ** 2) + 1e-9
    scores = variances * (np.abs(relaxation.holds()) + 1e-3)
    scores[0] = -1
    scores[1:][face.states[face.variables] == faces.BETWEEN] = -1
    return int(np.nan_to_num(scores).argmax())
