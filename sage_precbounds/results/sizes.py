"""The size of the formal solutions of one rank, written as a product."""

from __future__ import annotations

from typing import Any

from .._sage import QQ, SR, Expression, QQbar
from ..errors import NotProved
from ..formal.ranking import Ranking
from ..numbers.radicals import radical
from .printing import Printer


def _shown(number: Any) -> Expression:
    exact = radical(QQbar(number))
    return SR(QQbar(number).real()) if exact is None else exact


def write_size(ranking: Ranking, index: str, latex: bool) -> str:
    """Write the product. A number without a short radical is shown to Sage's usual digits."""
    n, circle = SR.symbol(index), ranking.circle
    powers = [(n.factorial(), SR(circle.kappa)), (_shown(circle.alpha), n)]
    try:
        powers += [((_shown(c) * n**e).exp(), SR.one()) for e, c in ranking.stretched]
        powers += [(n, _shown(ranking.exponent)), (n.log(), SR(ranking.log_power))]
        unknown = ""
    except NotProved:
        unknown = r" \cdot e^{o(n)}" if latex else " * exp(o(n))"
    present = [(b, e) for b, e in powers if not (e.is_trivial_zero() or str(b) == "1")]
    return Printer(latex).chain(QQ.one(), present) + unknown
