"""The method ``ip``: the model on the pairs without an edge, in HiGHS."""

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.clique.model import pair_model
from cutscope.engine.problems.clique.problem import CliqueInstance
from cutscope.engine.search.compact import Ending, solve_compact
from cutscope.engine.search.scoreboard import RunScoreboard
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.run import Run


def run_ip(instance: CliqueInstance, run: Run) -> None:
    """Solve an instance."""
    model = pair_model(instance)

    def offer(point: Floats) -> None:
        run.offer(node_set(instance.graph, point > 0.5))

    if solve_compact(model, RunScoreboard(run, model), run, offer) is Ending.UNRESOLVED:
        run.remark("HiGHS cannot tell cliques of these weights apart, but auto can")
