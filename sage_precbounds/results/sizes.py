"""The size of the formal solutions of one rank, as a product."""

from __future__ import annotations

from typing import Any

from .._sage import QQ, SR, Expression, QQbar
from ..errors import NotProved
from ..formal.ranking import Ranking
from ..formulas.building import call, name, product, unknown
from ..formulas.converting import chain
from ..formulas.tree import Node
from ..numbers.radicals import radical
from ..scales.scale import CLOSURE, Scale


def _shown(number: Any) -> Expression:
    exact = radical(QQbar(number))
    return SR(QQbar(number).real()) if exact is None else exact


def _real_scale(scale: Scale, index: str) -> Node:
    n = SR.symbol(index)
    powers = [(n.factorial(), SR(scale.kappa)), (_shown(scale.root), n)]
    powers += [((_shown(c) * n**e).exp(), SR.one()) for e, c in scale.stretched]
    return chain(QQ.one(), [*powers, (n, _shown(scale.exponent)), (n.log(), SR(scale.log_power))])


def size(ranking: Ranking, index: str) -> Node:
    """Return the product. A number without a short radical is shown to Sage's usual digits."""
    try:
        return _real_scale(ranking.modulus, index)
    except NotProved:
        known = _real_scale(Scale(CLOSURE, ranking.circle.kappa, ranking.circle.alpha), index)
        return product([known, call("exp", unknown("o", name(index)))], spaced=True)
