"""The parameters of the method ``metric``."""

from dataclasses import dataclass

from cutscope.engine.parameters import inherited, parameter
from cutscope.engine.search.options import CuttingOptions


@dataclass(frozen=True)
class MetricOptions(CuttingOptions):
    """Where to separate, and how hard."""

    scheme: str = inherited(CuttingOptions, "scheme", "in-out")
    oracle: str = parameter(
        "strong",
        "Oracle",
        "Find the most violated inequality of every state (strong), or stop at the first "
        "violated one of any state (weak).",
        choices={"strong": "Strong", "weak": "Weak"},
    )
    lengths: str = parameter(
        "cost",
        "Lengths μ",
        "Compare the violations of lengths that stay below the edges' costs (cost), or of "
        "lengths that add up to 1 (sum).",
        choices={"cost": "Up to the costs", "sum": "Adding up to 1"},
        advanced=True,
    )
