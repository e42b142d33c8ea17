"""What the inequalities of domination mean."""

from collections.abc import Sequence

import numpy as np

from cutscope.engine.formats.wording import counted
from cutscope.engine.solving.marks import Chords, Highlight, Mark, Tone
from cutscope.engine.solving.narration import COMBINED, Explanation, Family, Inequality
from cutscope.engine.solving.node_sets import NodeNarrator

CLIQUE, CYCLE, PARTIAL, STAR, TRIPARTITION = range(1, 6)
FAMILIES = (
    COMBINED,
    Family("f-clique", "f-clique"),
    Family("odd-cycle", "Odd cycle"),
    Family("partial-neighbourhood", "Partial neighbourhood"),
    Family("star", "Star"),
    Family("tripartition", "Tripartition"),
)


class DominationNarrator(NodeNarrator):
    """A cut's tag holds its nodes in order, or else its centre u, u's demand and the roles."""

    families = FAMILIES

    def _explain(self, cut: Inequality) -> Explanation:
        if cut.family in (CLIQUE, CYCLE):
            return _ring_or_clique(cut)
        centre, need, *parts = cut.tag
        u, limit = self._graph.label(centre), round(-cut.limit)
        marks = [_role("u", "The centre", Tone.FIRST, [centre])]
        if cut.family == PARTIAL:
            ignored, rest = parts
            marks += [_role("Z", "Left out", Tone.FADED, ignored)]
            marks += [_role("", "The other neighbours", Tone.THIRD, rest)]
            reason = (
                f"Unless {u} is chosen, it needs {counted(need, 'chosen neighbour')}. Z has only "
                f"{len(ignored)}, so at least {limit} must be among the others."
            )
        elif cut.family == STAR:
            slack, critical = parts
            marks += [_role("L0", "Other neighbours", Tone.THIRD, slack)]
            marks += [_role("L1", "Can spare one node at most", Tone.SECOND, critical)]
            reason = (
                f"Without {u}, all of L1 must be chosen, and so at least {limit} of its "
                f"neighbours. With it, {max(need - 1, 0)} of them must still be."
            )
        else:
            ignored, slack, tight, beyond = parts
            marks += [_role("Z", "Left out", Tone.FADED, ignored)]
            marks += [_role("L0", "Counted alone", Tone.THIRD, slack)]
            marks += [_role("L1", "Counted with neighbours", Tone.SECOND, tight)]
            marks += [_role("", "Neighbours of L1", Tone.SECOND, beyond)]
            reason = (
                f"Without {u}, each node of L1 needs itself or one of its marked neighbours. With "
                f"it, {u} needs {need - 1} more, of which Z can give only {len(ignored)}."
            )
        return Explanation(tuple(mark for mark in marks if _has_nodes(mark)), reason)


def _role(badge: str, meaning: str, tone: Tone, nodes: Sequence[int]) -> Highlight:
    name = f"{badge}: {meaning[0].lower()}{meaning[1:]}" if badge else meaning
    return Highlight(name, tone, np.array(nodes, int), badges=(badge,) * len(nodes) * bool(badge))


def _has_nodes(mark: Highlight) -> bool:
    return mark.nodes is not None and len(mark.nodes) > 0


def _ring_or_clique(cut: Inequality) -> Explanation:
    nodes, least = np.array(cut.tag), round(-cut.limit)
    if cut.family == CLIQUE:
        name, pairs = "f-clique", nodes[np.column_stack(np.triu_indices(len(nodes), 1))]
        reason = (
            f"All but one of these {len(nodes)} nodes need every neighbour unless they are chosen "
            "themselves, so no two of them can be left out."
        )
    else:
        name, pairs = "Odd cycle", np.column_stack((nodes, np.roll(nodes, 1)))
        reason = (
            f"Some demand fails if two in a row of these {len(nodes)} nodes are left out, and "
            f"their number is odd, so it takes {least} of them."
        )
    marks: tuple[Mark, ...] = (
        Highlight(name, Tone.THIRD, nodes),
        Chords("One of the two is chosen", Tone.THIRD, pairs),
    )
    return Explanation(marks, reason)
