"""Local search and prices on the open pieces, for as long as they pay."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from cutscope.engine.arrays import Bools
from cutscope.engine.problems.domination.auto.local_search import BATCH, LocalSearch
from cutscope.engine.problems.domination.auto.piece import Piece
from cutscope.engine.problems.domination.auto.prices import price_bounds
from cutscope.engine.solving.run import Run

#: A search that has not gained for this many times the work that it took so far is stale.
_PATIENCE = 3
#: It always gets some work, and more for each nonzero.
_LEAST_WORK, _WORK_PER_NONZERO = 25_000_000, 2500
#: A small piece gets small batches.
_BATCH_PER_NONZERO = 600
_MOST_PRICE_ROUNDS, _LEAST_RISE = 200, 1e-4


class Improver:
    """The searches. Each keeps its news until `collect`, so that another thread may run them."""

    def __init__(self, pieces: list[Piece], seed: int) -> None:
        """Find a first cover of each piece."""
        self._searches = {piece: LocalSearch(piece.cover, seed) for piece in pieces}
        self._spent = dict.fromkeys(pieces, 0)
        self._gained_at = dict.fromkeys(pieces, 0)
        self._news: dict[Piece, Bools] = {}
        self.work = 0
        for piece, search in self._searches.items():
            if (found := search.advance(min(60 * piece.cover.matrix.nnz, BATCH))) is not None:
                piece.offer(found)

    def advance(self, *, if_stale: bool = False) -> bool:
        """Give a batch to the most promising search, and say whether there was one."""
        piece = min(self._open(), key=self._staleness, default=None)
        if piece is None or (self._staleness(piece) >= 1 and not if_stale):
            return False
        batch = min(_BATCH_PER_NONZERO * piece.cover.matrix.nnz + self._spent[piece] // 8, BATCH)
        self._spent[piece] += batch
        self.work += batch
        if (found := self._searches[piece].advance(batch)) is not None:
            self._news[piece], self._gained_at[piece] = found, self._spent[piece]
        return True

    def collect(self) -> None:
        """Hand the new covers to their pieces."""
        while self._news:
            piece, found = self._news.popitem()
            piece.offer(found)

    @contextmanager
    def beside(self, run: Run) -> Iterator[None]:
        """Search in a second thread while the body runs, if the run may have one."""
        is_over = threading.Event()

        def keep_searching() -> None:
            while not (is_over.is_set() or run.should_stop()) and self.advance(if_stale=True):
                pass

        thread = threading.Thread(target=keep_searching, daemon=True)
        if run.settings.threads > 1:
            thread.start()
        try:
            yield
        finally:
            is_over.set()
            if thread.is_alive():
                thread.join()
            self.collect()

    def _open(self) -> Iterator[Piece]:
        return (piece for piece in self._searches if not piece.is_settled())

    def _staleness(self, piece: Piece) -> float:
        least = _LEAST_WORK + _WORK_PER_NONZERO * piece.cover.matrix.nnz
        return float(self._spent[piece] / (_PATIENCE * self._gained_at[piece] + least))


def pricing_rounds(piece: Piece) -> Iterator[None]:
    """Raise a piece's bound, yielding after each round, until ten rounds gain next to nothing."""
    best, history = -math.inf, list[float]()
    for bound in islice(price_bounds(piece.cover), _MOST_PRICE_ROUNDS):
        piece.prove(bound, "prices on the demands show that nothing cheaper meets them all")
        history.append(best := max(best, bound))
        yield
        if piece.is_settled() or (len(history) > 10 and best - history[-11] < _LEAST_RISE * best):
            return
