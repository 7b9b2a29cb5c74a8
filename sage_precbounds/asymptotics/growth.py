"""The growth of the solutions of a recurrence, as users see it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import QQ, ZZ, AlgebraicNumber, Integer, QQbar, Rational, SageObject, latex
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..numbers.radicals import radical
from .newton import extreme_growth
from .ranking import Ranking

_DEFAULT_NAMES = Names()


class Growth(SageObject):
    """The growth ``n!^kappa * alpha^n * exp(sum(c*n^e)) * n^exponent * log(n)^log_power``.

    It unpacks as ``(kappa, alpha)``. The other parts are computed when first asked for.

    EXAMPLES::

        sage: from sage_precbounds import Recurrence, asymptotic_growth
        sage: n = polygen(QQ, 'n')
        sage: growth = asymptotic_growth(Recurrence([-n - 1, -1, 1])); growth
        n!^(1/2) * exp(n^(1/2)) * n^(-1/4)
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
        n = self.names.index

        def show(number: Any) -> str:
            exact = radical(QQbar(number))
            shown = QQbar(number).real() if exact is None else exact
            return str(latex(shown) if typeset else shown)

        def grouped(text: str) -> str:
            if text.isalnum():
                return text
            return rf"\left({text}\right)" if typeset else f"({text})"

        def power(base: str, exponent: str) -> str:
            if exponent in ("0", "1"):
                return base if exponent == "1" else ""
            return f"{base}^{{{exponent}}}" if typeset else f"{base}^{grouped(exponent)}"

        times, escape = (r"\, ", "\\") if typeset else ("*", "")
        inside = " + ".join(
            ("" if show(c) == "1" else grouped(show(c)) + times) + power(n, show(e))
            for e, c in self.stretched
        )
        factors = [
            power(f"{n}!", show(self.kappa)),
            power(grouped(show(self.alpha)), n) if show(self.alpha) != "1" else "",
            f"{escape}exp{grouped(inside)}" if inside else "",
            power(n, show(self.exponent)),
            power(f"{escape}log({n})", str(self.log_power)),
        ]
        return (times if typeset else " * ").join(factor for factor in factors if factor) or "1"

    def _repr_(self) -> str:
        return self._write(typeset=False)

    def _latex_(self) -> str:
        return self._write(typeset=True)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"
