"""Running and drawing Pattabiraman's algorithm and its variants (Perscheid 2020, 7.2 and 7.3)."""

from collections.abc import Sequence

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.problems.clique import orders, pictures
from cutscope.engine.problems.clique.kernels import pruning
from cutscope.engine.problems.clique.kernels.pruning import BEST, DEPTH, NODES, PRUNED, ROOT
from cutscope.engine.problems.clique.ledger import Ledger
from cutscope.engine.problems.clique.problem import CliqueInstance
from cutscope.engine.problems.clique.variants import VARIANTS, PruningOptions, Variant
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Highlight, Tone
from cutscope.engine.solving.run import Run

_BATCH = 4_000_000
#: On a graph of up to so many edges, the first steps are shown one by one.
_MOST_STORY_EDGES, _STORY_STEPS = 2000, 200


class PrunedSearch:
    """One search, in the order of the nodes' numbers, for cliques of more than ``floor`` nodes.

    Attributes
    ----------
    bounds
        For each node, what the variant counts among its neighbours.
    colourings
        Those that the bounds come from: by first fit, forwards and backwards.
    """

    def __init__(self, graph: WeightedGraph, variant: Variant, floor: int) -> None:
        self._graph, self.variant, self._middles = graph, variant, orders.middles(graph)
        firsts, ends = self._middles if variant.is_upper else graph.starts[:-1], graph.starts[1:]
        self.bounds, self.colourings = ends - firsts, []
        if variant.by_colours:
            forwards = np.arange(graph.size)
            self.colourings = [orders.colouring(graph, way) for way in (forwards, forwards[::-1])]
            counts = (orders.colour_bounds(graph, own, firsts, ends) for own in self.colourings)
            self.bounds = np.minimum(*counts)
        self._ceilings = np.append(np.maximum.accumulate(self.bounds[::-1])[::-1] + 1, 0)
        self._pool = np.empty(len(graph.neighbours) // 2, np.int32)
        self._path = np.zeros((3, graph.size), np.int64)
        self.state = np.zeros(pruning.ENTRIES, np.int64)
        self.state[BEST] = floor

    @property
    def is_done(self) -> bool:
        """Whether every root has had its turn."""
        return bool(self.state[ROOT] == self._graph.size and not self.state[DEPTH])

    @property
    def bound(self) -> int:
        """The size that no clique exceeds."""
        unfinished = self.state[ROOT] - (self.state[DEPTH] > 0)
        return int(max(self.state[BEST], self._ceilings[unfinished]))

    @property
    def prunings(self) -> Integers:
        """How often each of the five prunings has applied."""
        return self.state[PRUNED + 1 :].copy()

    def position(self, depth: int) -> tuple[Integers, Integers]:
        """Return the first nodes of the clique at hand, and the candidates that they have left."""
        first, end = self._path[pruning.FIRST :, depth - 1] if depth else (0, 0)
        return self._path[pruning.MEMBER, :depth].copy(), self._pool[first:end].astype(np.int64)

    def advance(self, work: int) -> int:
        """Search on, and say what the last step did."""
        (starts, neighbours, _), rest = self._graph, (self._pool, self._path, self.state, work)
        is_upper = self.variant.is_upper
        return pruning.explore(starts, self._middles, neighbours, self.bounds, is_upper, *rest)


def run_pruning(
    instance: CliqueInstance, variants: Sequence[Variant], options: PruningOptions, run: Run
) -> None:
    """Solve an instance by each of some variants in turn, all from the same lower bound."""
    ledger = Ledger(instance.graph, np.ones(instance.graph.node_count), run)
    graph, floor, witness = (
        ledger.graph,
        min(options.lower_bound, ledger.graph.size + 1),
        np.arange(1),
    )
    if floor:
        witness = orders.greedy_clique(graph, orders.cores(graph)[0])[:floor]
    ledger.offer(witness)
    floor -= len(witness) < floor  # the search has to find a clique of that very size itself
    driver = _Driver(ledger, run, is_comparing=len(variants) > 1)
    for variant in variants:
        driver.finish(PrunedSearch(graph, variant, floor))
        if ledger.value < floor and not run.should_stop():
            run.phase(f"No clique has {options.lower_bound:,} nodes: starting from a greedy one")
            floor = ledger.value
            driver.finish(PrunedSearch(graph, variant, floor))
        if run.should_stop():
            break


class _Driver:
    """Runs searches to their end, and tells of them."""

    def __init__(self, ledger: Ledger, run: Run, *, is_comparing: bool) -> None:
        self._ledger, self._run, self._is_comparing = ledger, run, is_comparing
        self._pace, self._counts = pictures.Pace(run), dict[str, Integers]()
        is_story = not is_comparing and ledger.given.edge_count <= _MOST_STORY_EDGES
        self._steps_to_tell = _STORY_STEPS if run.is_watched and is_story else 0

    def finish(self, search: PrunedSearch) -> None:
        ledger, run, variant = self._ledger, self._run, search.variant
        run.phase(f"Searching, with each node bounded by the {variant.counted}")
        for way, colours in zip(("forwards", "backwards"), search.colourings, strict=False):
            if run.is_watched:
                drawing = pictures.colouring_drawing(colours)
                caption = f"First fit, going {way}, needs {drawing.class_count:,} colours."
                run.emit(Illustration(run.seconds, caption, drawing=drawing))
        earlier_nodes, reason = ledger.tree_nodes, "every root has been searched or can be pruned"
        ledger.limit(search.bound, reason)
        while not search.is_done and not run.should_stop():
            step = search.advance(1 if self._steps_to_tell else _BATCH)
            if step == pruning.IMPROVED:
                ledger.offer(search.position(search.state[DEPTH])[0])
            ledger.limit(search.bound, reason)
            ledger.account(earlier_nodes + int(search.state[NODES]))
            if self._steps_to_tell:
                if step != pruning.RETURNED:
                    self._steps_to_tell -= 1
                    self._show(search, step)
            elif run.is_watched and search.state[DEPTH] and self._pace.is_due():
                self._show(search, pruning.EXTENDED)
        ledger.account(earlier_nodes + int(search.state[NODES]), is_last=True)
        self._record(search)
        if run.is_watched and search.is_done:
            self._show(search, pruning.RETURNED)

    def _record(self, search: PrunedSearch) -> None:
        variant, counts = search.variant, search.prunings.tolist()
        self._counts[variant.title] = search.prunings
        if not self._is_comparing:
            for number, count in enumerate(counts, 1):
                self._run.record(
                    Figure(f"pruning_{number}", count, f"Pruning {number}", f"{count:,}")
                )
            return
        key, text = variant.id.replace("-", "_"), " / ".join(f"{count:,}" for count in counts)
        text += "" if search.is_done else " (unfinished)"
        self._run.record(Figure("prunings", [1, 2, 3, 4, 5], "Pruning", "1 / 2 / 3 / 4 / 5"))
        self._run.record(Figure(f"prunings_{key}", counts, variant.title, text))

    def _show(self, search: PrunedSearch, step: int) -> None:
        graph, state = self._ledger.given, search.state
        path, candidates = search.position(state[DEPTH] + (step == pruning.CUT_OFF))
        finished = np.arange(0 if step == pruning.RETURNED else state[ROOT] - (len(path) > 0))
        marks = (
            Highlight("Pruned or finished root", Tone.FADED, finished),
            *pictures.search_marks(graph, path, candidates),
        )
        plots = pictures.pruning_plots(self._counts | {search.variant.title: search.prunings})
        caption = self._caption(search, step, path, len(candidates))
        self._run.emit(Illustration(self._run.seconds, caption, marks, plots))

    def _caption(self, search: PrunedSearch, step: int, path: Integers, candidates: int) -> str:
        label, best = self._ledger.given.label, search.state[BEST]
        if step == pruning.SKIPPED:
            root = search.state[ROOT] - 1
            count = f"The {search.variant.counted} is {search.bounds[root]:,}"
            return f"Pruning 1 skips the root {label(root)}. {count}, too few to beat {best:,}."
        if step == pruning.IMPROVED:
            return f"No candidate is left, and this clique of {best:,} is the best so far."
        if step == pruning.RETURNED:
            return f"{search.variant.title}: done after {search.state[NODES]:,} extensions."
        left = f"{candidates:,} candidate{'s' * (candidates != 1)}"
        if step == pruning.CUT_OFF:
            return f"Pruning 4 turns back: {len(path):,} taken and {left} cannot beat {best:,}."
        return (
            f"The root {label(path[0])} has a clique of {len(path):,} and {left}. "
            f"No clique has more than {search.bound:,} nodes."
        )


def compile_pruning() -> None:
    """Call every kernel once."""
    graph = WeightedGraph.from_edges(np.array([[0, 1]]), np.ones(2))
    orders.cores(graph)
    PrunedSearch(graph, VARIANTS[-1], 0).advance(1)
