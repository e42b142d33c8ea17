"""The families of inequalities, by the numbers that cuts carry."""

from cutscope.engine.solving.narration import COMBINED, Family

FAMILIES = (
    COMBINED,
    Family("odd-cycle", "Odd cycle"),
    Family("clique", "Clique"),
    Family("wheel-a", "Wheel A"),
    Family("wheel-b", "Wheel B"),
    Family("antihole", "Odd antihole"),
    Family("web", "Web"),
    Family("antiweb", "Antiweb"),
    Family("rank", "Rank"),
)
CYCLE, CLIQUE, WHEEL_A, WHEEL_B, ANTIHOLE, WEB, ANTIWEB, RANK = range(1, len(FAMILIES))
