"""The method ``cut``: the edge model as a client of the branch-and-cut."""

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.chordal import Completion, complete
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.max_cut.board import Board
from cutscope.engine.problems.max_cut.ledger import Ledger
from cutscope.engine.problems.max_k_cut import annealing
from cutscope.engine.problems.max_k_cut.edge_model import edge_model, pairs_of
from cutscope.engine.problems.max_k_cut.narrator import KCutNarrator
from cutscope.engine.problems.max_k_cut.separation import Separation
from cutscope.engine.search.branch_and_cut import run_branch_and_cut
from cutscope.engine.search.client import Client, Separator
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.search.warmup import compile_search


class KCutClient(Client):
    """The edge model of a board. ``graph`` is the board's network with the names of its nodes."""

    def __init__(
        self, board: Board, graph: Graph, completion: Completion, annealer: annealing.Annealer
    ) -> None:
        self.scoreboard, self._completion, self._annealer = board, completion, annealer
        pairs, self._k = pairs_of(board.network, completion), min(board.parts, graph.node_count)
        self.model = edge_model(board.network, pairs)
        self.narrator = KCutNarrator(graph, pairs, board.parts)
        self.separation = Separation(completion, pairs, graph.edge_count, board.parts)
        self.separators = [
            Separator("Cycles and triangles", self.separation.cycles, is_lazy=True),
            Separator("Cliques", self.separation.cliques, is_lazy=True, is_exact=False),
        ]
        self.importance = 1 + abs(self.model.costs) / abs(self.model.costs).max()
        self.inner_point = np.full(len(pairs), 1 - 1 / self._k)

    def accept(self, point: Floats) -> None:
        """Submit the cut that a whole point describes."""
        self.round_off(point)

    def round_off(self, point: Floats) -> None:
        """Put each node with the later neighbours that it is least apart from, and climb."""
        parts = np.zeros(len(self._completion.order), np.int32)
        for node in reversed(self._completion.order):
            later = self._completion.later[node]
            distances = point[self.separation.columns[node, later]] - 0.5
            parts[node] = np.bincount(parts[later], distances, self._k).argmin()
        self._annealer.polish(parts)


def run_cut(ledger: Ledger, options: SearchOptions) -> None:
    """Solve an instance."""
    completion = complete(ledger.network.node_count, ledger.network.ends)
    assert completion is not None
    annealer = annealing.warm_start(ledger)
    client = KCutClient(ledger, ledger.view.graph, completion, annealer)
    run_branch_and_cut(client, options, ledger.run)


def prepare() -> None:
    """Compile the kernels."""
    annealing.prepare()
    compile_search()
