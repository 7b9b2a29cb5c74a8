"""The growth of the solutions of a recurrence, as users see it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import QQ, SR, ZZ, AlgebraicNumber, Expression, Integer, QQbar, Rational, SageObject
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..errors import NotProved
from ..formal.newton import extreme_growth
from ..formal.ranking import Ranking
from ..numbers.radicals import radical
from .printing import Printer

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
        self, recurrence: Recurrence | None, names: Names = _DEFAULT_NAMES, fastest: bool = True
    ) -> None:
        #: The recurrence whose fastest, or slowest, solutions grow like this. It is ``None``
        #: for a sequence that ends in zeros.
        self.equation = recurrence
        self.names = names
        self.fastest = fastest
        self._ranking = recurrence and Ranking(
            recurrence, extreme_growth(recurrence, fastest), fastest
        )

    @property
    def kappa(self) -> Rational:
        """The exponent of n!, a rational."""
        return self._ranking.extreme.kappa if self._ranking else QQ.zero()

    @property
    def alpha(self) -> AlgebraicNumber:
        """The base of the exponential, real and exact; 0 for a sequence that ends in zeros."""
        return self._ranking.extreme.alpha if self._ranking else QQbar.zero()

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

    def _write(self, typeset: bool) -> str:
        """Write the product. A number without a short radical is shown to Sage's usual digits."""
        if self._ranking is None:
            return r"0 \text{ (ends in zeros)}" if typeset else "0 (ends in zeros)"
        n = SR.symbol(self.names.index)

        def shown(number: Any) -> Expression:
            exact = radical(QQbar(number))
            return SR(QQbar(number).real()) if exact is None else exact

        powers = [(n.factorial(), SR(self.kappa)), (shown(self.alpha), n)]
        try:
            powers += [((shown(c) * n**e).exp(), SR.one()) for e, c in self.stretched]
            powers += [(n, shown(self.exponent)), (n.log(), SR(self.log_power))]
            unknown = ""
        except NotProved:
            unknown = r" \cdot e^{o(n)}" if typeset else " * exp(o(n))"
        present = [(b, e) for b, e in powers if not (e.is_trivial_zero() or str(b) == "1")]
        return Printer(typeset).chain(QQ.one(), present) + unknown

    def _repr_(self) -> str:
        return self._write(typeset=False)

    def _latex_(self) -> str:
        return self._write(typeset=True)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"
