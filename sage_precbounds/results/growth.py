"""The growth of the solutions of a recurrence, as users see it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import QQ, ZZ, AlgebraicNumber, Integer, QQbar, Rational, SageObject
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..equations.sequence import FASTEST, SLOWEST, Rank
from ..formal.ranking import Ranking
from ..numbers.radicals import radical
from ..reduction.assumption import Assumption
from .remarks import about_assumption, assumption_text, typeset
from .sizes import write_size

_DEFAULT_NAMES = Names()


class Growth(SageObject):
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
    ) -> None:
        #: The recurrence that has solutions of this growth. It is ``None`` for a sequence that
        #: ends in zeros.
        self.equation = recurrence
        self.names = names
        self.fastest = fastest
        self._rank = Rank(*rank) if fastest else SLOWEST
        self._assumption = assumption
        self._ranking = None if recurrence is None else Ranking(recurrence, self._rank)

    @property
    def assumption(self) -> str | None:
        """What ``assume_cancellation=True`` took on trust, or ``None`` if all is proved."""
        return assumption_text(self._assumption)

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

    def _product(self, latex: bool) -> str:
        if self._ranking is None:
            return r"0 \text{ (ends in zeros)}" if latex else "0 (ends in zeros)"
        return write_size(self._ranking, self.names.index, latex)

    def _remarks(self, latex: bool) -> list[str]:
        return [*about_assumption(self._assumption, latex), *self.names.notes]

    def _repr_(self) -> str:
        return "\n".join([self._product(latex=False), *self._remarks(latex=False)])

    def _latex_(self) -> str:
        return typeset(self._product(latex=True), self._remarks(latex=True))

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"
