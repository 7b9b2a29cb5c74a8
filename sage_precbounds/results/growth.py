"""The growth of the solutions of a recurrence, as users see it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import QQ, ZZ, AlgebraicNumber, Integer, QQbar, Rational, SageObject
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..equations.sequence import FASTEST, SLOWEST, Rank
from ..formal.ranking import Ranking
from ..formulas.building import ZERO, words
from ..formulas.tree import Node
from ..numbers.radicals import radical
from ..reduction.assumption import Assumption
from .printed import Printed
from .remarks import about_input, assumption_text, unproved
from .sizes import size
from .storage import record, register

_DEFAULT_NAMES = Names()


class Growth(Printed, SageObject):
    """The growth ``n!^kappa * alpha^n * exp(sum(c*n^e)) * n^exponent * log(n)^log_power``.

    It unpacks as ``(kappa, alpha)``. The other parts are computed when first asked for.

    EXAMPLES::

        sage: from sage_precbounds import Recurrence, asymptotic_growth
        sage: n = polygen(QQ, 'n')
        sage: growth = asymptotic_growth(Recurrence([-n - 1, -1, 1])); growth
        n!^(1/2) * exp(sqrt(n)) * n^(-1/4)
        sage: tuple(growth), growth.stretched, growth.exponent, growth.log_power
        ((1/2, 1), [(1/2, 1)], -1/4, 0)
    """

    def __init__(
        self,
        recurrence: Recurrence | None,
        names: Names = _DEFAULT_NAMES,
        fastest: bool = True,
        rank: tuple[int, int] = FASTEST,
        assumption: Assumption | None = None,
        is_upper_bound: bool = False,
    ) -> None:
        #: The recurrence that has solutions of this growth. It is ``None`` for a sequence that
        #: ends in zeros.
        self.equation = recurrence
        self.names = names
        self.fastest = fastest
        self._rank = Rank(*rank) if fastest else SLOWEST
        self._assumption = assumption
        #: Whether values were given, and their sequence is not proved to grow this fast.
        self.is_upper_bound = is_upper_bound
        self._ranking = None if recurrence is None else Ranking(recurrence, self._rank)

    @property
    def assumption(self) -> str | None:
        """The guess, or the cancellation, that is taken on trust; ``None`` if all is proved."""
        return assumption_text(self.names, self._assumption)

    @property
    def kappa(self) -> Rational:
        """The exponent of n!, a rational."""
        return self._ranking.circle.kappa if self._ranking else QQ.zero()

    @property
    def alpha(self) -> AlgebraicNumber:
        """The base of the exponential, real and exact; 0 for a sequence that ends in zeros."""
        return self._ranking.circle.alpha if self._ranking else QQbar.zero()

    @property
    def stretched(self) -> list[tuple[Rational, AlgebraicNumber]]:
        """The pairs (e, c) of the factor ``exp(sum(c*n^e))``, by decreasing e."""
        return list(self._ranking.stretched) if self._ranking else []

    @property
    def exponent(self) -> Rational | AlgebraicNumber:
        """The exponent of n: a rational where it is one, and else real algebraic."""
        exponent = self._ranking.exponent if self._ranking else QQbar.zero()
        exact = radical(exponent)
        return QQ(exact) if exact is not None and exact.is_numeric() else exponent

    @property
    def log_power(self) -> Integer:
        """The exponent of log(n)."""
        return ZZ(self._ranking.log_power if self._ranking else 0)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.kappa, self.alpha))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int) -> Any:
        return (self.kappa, self.alpha)[index]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Growth):
            return tuple(self) == other
        parts = ("kappa", "alpha", "stretched", "exponent", "log_power")
        return all(getattr(self, part) == getattr(other, part) for part in parts)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def _lines(self) -> list[Node]:
        lines = [words("{} (ends in zeros)", ZERO)]
        if self._ranking is not None:
            lines = [size(self._ranking, self.names.index)]
        lines += unproved(self.names, self._assumption)
        if self.is_upper_bound:
            lines.append(words("only an upper bound: the given terms may grow more slowly"))
        return lines + about_input(self.names)


_KEYS = ("equation", "names", "fastest", "_rank", "_assumption", "is_upper_bound")
register({"growth": record(Growth, *_KEYS)}, (Growth,))
