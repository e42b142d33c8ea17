"""Maximum weight stable set, after Perscheid (2020, chapters 2 to 4)."""

from cutscope.engine.problems.stable_set import auto
from cutscope.engine.problems.stable_set.problem import StableSet

PROBLEM = StableSet()
METHODS = (auto.METHOD,)
