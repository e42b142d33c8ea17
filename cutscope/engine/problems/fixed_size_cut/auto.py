"""The method ``auto``: enumeration if that is quick, and else a race of heuristic and proofs."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from cutscope.engine.graph.chordal import complete
from cutscope.engine.problems.fixed_size_cut import cut, elimination, flows
from cutscope.engine.problems.fixed_size_cut.ledger import ShoreLedger
from cutscope.engine.problems.fixed_size_cut.models import MOST_EDGES
from cutscope.engine.problems.fixed_size_cut.options import NodeOptions
from cutscope.engine.problems.fixed_size_cut.penalty import penalty_steps
from cutscope.engine.problems.fixed_size_cut.tabu import Swapper
from cutscope.engine.problems.max_cut import sdp
from cutscope.engine.problems.max_cut.auto.race import Race, Runner
from cutscope.engine.problems.max_cut.crew import Crew
from cutscope.engine.problems.max_cut.sdp.search import compile_sdp_search
from cutscope.engine.problems.max_cut.spectral.spectrum import Spectrum, weight_matrix
from cutscope.engine.search.branch_and_cut import Search

MOST_ENUMERATED = 200_000
_MOST_SPECTRAL_NODES = 1500
_MOST_ELIMINATED_EDGES = 20_000
#: The work that the runner most likely to win does before the others set themselves up.
_HEAD_START = 4_000_000
_FIRST_RUNS = 4
#: Up to this mean degree the node model gets as much time as the semidefinite search.
_SPARSE_DEGREE = 7
_LEAST_SHARE, _MINOR_SHARE, _MAJOR_SHARE = 0.02, 0.1, 10.0
#: With a bound this near to the best cut, the semidefinite search tends to beat the flows.
_NEAR = 0.8


def run_auto(ledger: ShoreLedger, _options: object) -> None:
    """Solve an instance."""
    run, n, m = ledger.run, ledger.network.node_count, len(ledger.network.ends)
    if n <= _MOST_SPECTRAL_NODES and math.comb(n, ledger.k) <= MOST_ENUMERATED:
        _enumerate(ledger)
        return
    run.phase("Swapping nodes")
    swapper, crew, race = Swapper(ledger), Crew(ledger), Race()
    swapper.search(_FIRST_RUNS)
    run.phase("Searching for a cut and for its proof")
    is_small, is_sparse = n < sdp.MOST_NODES, 2 * m <= _SPARSE_DEGREE * n
    has_gains = bool((ledger.network.weights > 0).any())
    wait = _HEAD_START if is_sparse else 0
    if (is_sparse or not is_small) and flows.is_suited(ledger.network):
        race.enter(Runner(ledger, flows.flow_steps(ledger), lambda: _flow_share(ledger)))
    if tables := _tables(ledger):
        # Half-filled tables prove nothing, so they wait in proportion to their cost and then hurry.
        race.enter(Runner(ledger, tables.steps(), lambda: _MAJOR_SHARE), tables.work / 2)
    if n <= _MOST_SPECTRAL_NODES:
        race.enter(Runner(ledger, _spectral_steps(ledger), lambda: 1.0), wait)
    race.enter(Runner(ledger, swapper.steps(), lambda: _MINOR_SHARE if is_small else 1.0))
    if is_small:
        race.enter(Runner(ledger, penalty_steps(ledger, crew.is_halted), lambda: 1.0), wait)
    if m <= MOST_EDGES:
        # Without positive edges, its relaxation spreads the shore evenly and cuts nothing.
        share, delay = (1.0, 0) if is_sparse and has_gains else (_MINOR_SHARE, wait)
        race.enter(Runner(ledger, _node_steps(ledger, crew.is_halted), lambda: share), delay)
    crew.work(lambda _thread: race.work(crew.is_halted))


def prove_by_spectrum(ledger: ShoreLedger) -> None:
    """Bound the cut by an eigenvalue of the Laplacian L (Fiedler 1973; Mohar and Poljak 1990).

    A cut weighs z'Lz for its centred indicator z, which sums to 0 and has ‖z‖² = k(n − k)/n. A
    constant added to all of −L is not felt by z, and lifts the vector of ones out of the way.
    """
    network, n, k = ledger.network, ledger.network.node_count, ledger.k
    matrix = weight_matrix(n, network.ends, network.weights)
    lift = math.ceil(2 * abs(matrix).sum(axis=1).max() / n)
    spectrum = Spectrum(matrix + lift, -matrix.sum(axis=1))
    least = float(spectrum.values[0]) - 2 * spectrum.error
    ledger.prove(least * k * (n - k) / n, "an eigenvalue of the Laplacian allows nothing better")


def _enumerate(ledger: ShoreLedger) -> None:
    network, n = ledger.network, ledger.network.node_count
    matrix = weight_matrix(n, network.ends, network.weights).astype(np.int64)
    shores = np.array([*itertools.combinations(range(n), ledger.k)])
    weights = network.degrees()[shores].sum(axis=1)
    for first, second in itertools.combinations(shores.T, 2):
        weights -= 2 * matrix[first, second]
    best = np.isin(np.arange(n), shores[weights.argmax()])
    ledger.prove(-ledger.submit(best), "every shore of that size has been tried")


def _flow_share(ledger: ShoreLedger) -> float:
    if ledger.network.node_count >= sdp.MOST_NODES:  # a proof is unlikely, and better cuts are not
        return _MINOR_SHARE
    return _LEAST_SHARE if ledger.bound <= _NEAR * ledger.best else 1.0


def _spectral_steps(ledger: ShoreLedger) -> Iterator[int]:
    prove_by_spectrum(ledger)
    yield 0


def _tables(ledger: ShoreLedger) -> elimination.Elimination | None:
    """Plan the dynamic program, if it is needed and fits."""
    network = ledger.network
    if ledger.is_settled() or max(network.node_count, len(network.ends)) > _MOST_ELIMINATED_EDGES:
        return None
    if (completion := complete(network.node_count, network.ends)) is None:
        return None
    tables = elimination.Elimination(ledger, completion)
    return tables if tables.entries <= elimination.MOST_ENTRIES else None


def _node_steps(ledger: ShoreLedger, halted: Callable[[], bool]) -> Iterator[int]:
    options = NodeOptions(heuristic=False)
    client = cut.NodeClient(ledger, options)
    for _ in Search(client, options, halted).steps():
        yield 300_000 + 5000 * len(client.model.costs)


def prepare() -> None:
    """Compile the kernels."""
    cut.prepare()
    elimination.prepare()
    flows.prepare()
    compile_sdp_search()
