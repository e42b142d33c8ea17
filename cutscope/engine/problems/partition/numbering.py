"""Numbering districts after an earlier plan, so that their names and colours stay put."""

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.districts import PLAN, Rules, matched_numbers, numbers_in
from cutscope.engine.graph.graph import Graph


def renumbered(district: Array, earlier: Array, named: Array, k: int) -> Indices:
    """Give k districts the numbers 1 to k anew. In ``earlier`` and ``named``, 0 says nothing.

    A district takes the number that ``named`` gives one of its nodes, as far as these agree.
    The others are numbered so that most nodes keep their ``earlier`` number.
    """
    number = np.zeros(k + 1, np.int32)
    for wanted in (named, earlier):
        is_open = (number[district] == 0) & (wanted > 0) & (wanted <= k) & ~np.isin(wanted, number)
        if is_open.any():
            partner = matched_numbers(district[is_open], wanted[is_open])
            number[: len(partner)] += partner
    number[1:][number[1:] == 0] = np.setdiff1d(np.arange(1, k + 1), number)
    return number[district]


def steadily_numbered(graph: Graph, district: Indices) -> Indices:
    """Renumber the districts that no rule names after the graph's plan, if it has one."""
    if PLAN not in graph.node_columns:
        return district
    rules = Rules.of(graph)
    named = np.maximum.reduce([rules.pin, rules.station, rules.lock])
    return renumbered(district, numbers_in(graph, PLAN), named, int(district.max()))
