"""The functions of n whose combinations are the logarithms of the scales."""

from __future__ import annotations

from typing import Any, TypeAlias

from .._sage import RealBall

#: (e, 0) is n^e for e > 0, (1, 1) is log(n!), (0, 0) is log n and (-1, 0) is log log n.
#: As pairs, levels compare as their functions do at infinity.
Level: TypeAlias = tuple[Any, int]
FACTORIAL, LINEAR, LOG, LOG_LOG = (1, 1), (1, 0), (0, 0), (-1, 0)


def level_function(level: Level, n: RealBall) -> RealBall:
    """Enclose the function of a level. Each one increases on n >= 3."""
    if level == FACTORIAL:
        return (n + 1).log_gamma()
    if level == LOG_LOG:
        return n.log().log()
    return n.log() if level == LOG else n if level == LINEAR else (n.log() * level[0]).exp()


def level_slope(level: Level, n: RealBall) -> RealBall:
    """Enclose the derivative of the function of a level."""
    if level == FACTORIAL:
        return (n + 1).psi()
    if level == LOG_LOG:
        return 1 / (n * n.log())
    return 1 / n if level == LOG else level[0] * level_function(level, n) / n
