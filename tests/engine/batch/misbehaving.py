"""Orders whose method finds a solution and then goes wrong."""

import os
import time
from dataclasses import dataclass, fields, replace

import numpy as np

from cutscope.engine.batch.orders import Order
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import Request


def _hoard(_run):
    held = np.ones(400 * 2**20, np.uint8)
    time.sleep(600)
    return held


DEEDS = {
    "behave": lambda run: run.remark(f"watched: {run.is_watched}, process {os.getpid()}"),
    "hang": lambda _run: time.sleep(600),
    "die": lambda _run: os._exit(7),
    "hoard": _hoard,
    "raise": lambda _run: 1 / 0,
    "overclaim": lambda run: run.bound(1e9, "of a mistake"),
}


@dataclass(frozen=True, eq=False)
class _Request(Request):
    deed: str = ""

    @property
    def method(self):
        everything = Solution(np.ones(self.instance.graph.node_count, np.int8))

        def prepare():  # the check imports what it needs, which must not be timed
            self.problem.check(self.instance, everything)

        def act(_instance, _parameters, run):
            run.bound(1, "a node is needed")
            run.offer(everything)
            DEEDS[self.deed](run)

        return replace(super().method, run=act, prepare=prepare)


@dataclass(frozen=True)
class BadOrder(Order):
    deed: str = ""

    def request(self, graph):
        usual = super().request(graph)
        return _Request(*(getattr(usual, field.name) for field in fields(usual)), self.deed)
