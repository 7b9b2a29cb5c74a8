"""From equations with radicals to polynomials (Lemma "Elimination" in generating.rst)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from ..._sage import ZZ, Polynomial, pari
from ...errors import InputError
from ...limits import check_limit
from ..ratios import PariFraction, check_size, degrees_of
from .algebra import Functions
from .factoring import CURVES, from_pari, irreducible_factors, to_pari
from .germs import Germ


def _resultant(first: Any, second: Any, variable: Any) -> Any:
    """Return a combination of two polynomials that is free of a variable of the second."""
    degrees = [degrees_of(p).get(variable, 0) for p in (first, second)]
    if not degrees[0]:
        return first
    free = [p.subst(variable, 3) for p in (first, second)]
    check_size((free[0], degrees[1]), (free[1], degrees[0]))
    return first.polresultant(second, variable)


class Elimination:
    """Polynomials in x and the unknowns, which are 0 at each solution of some equations.

    Each equation is given as the difference of its sides.
    """

    def __init__(self, functions: Functions, equations: Sequence[Germ], unknowns: Sequence[Germ]):
        self._functions, self._x = functions, pari("'x")
        self._unknowns = [pari(f"'y{k}") for k in range(len(unknowns))]
        self._known = {u: PariFraction(y) for u, y in zip(unknowns, self._unknowns, strict=True)}
        #: Each further variable, with a polynomial in it and the earlier ones that is 0.
        self._relations: list[tuple[Any, Any]] = []
        self._polynomials = [self._ratio(equation).top for equation in equations]
        #: Whether a root at which the equation has a meaning is a solution.
        self.is_exact = len(unknowns) == 1 and not self._relations
        for variable, relation in reversed(self._relations):
            self._polynomials = [_resultant(p, relation, variable) for p in self._polynomials]

    def curves(self, k: int) -> list[Polynomial]:
        """Return irreducible curves, on one of which lies the k-th unknown of each solution."""
        polynomials, y = self._polynomials, self._unknowns[k]
        for other in self._unknowns[:k] + self._unknowns[k + 1 :]:
            holding = [p for p in polynomials if degrees_of(p).get(other)]
            if holding:
                pivot = min(holding, key=lambda p: degrees_of(p)[other])  # noqa: B023
                polynomials = [_resultant(p, pivot, other) for p in polynomials if p is not pivot]
        if (polynomial := next((p for p in polynomials if p), None)) is None:
            raise InputError(
                "no recurrence was found: eliminating the other series and the radicals leaves "
                "0 = 0, so the equations may not determine the series"
            )
        degree = degrees_of(polynomial).get(y, 0)
        check_limit("order", degree, "the degree of the algebraic equation")
        return irreducible_factors(from_pari(polynomial, y))

    def _ratio(self, germ: Germ) -> PariFraction:
        if germ not in self._known:
            self._known[germ] = self._computed(germ)
        return self._known[germ]

    def _adjoined(self, curve: Polynomial, argument: PariFraction) -> PariFraction:
        """Return a new variable w, with ``curve(argument, w) = 0``."""
        w, degree = pari(f"'w{len(self._relations)}"), max(row.degree() for row in curve)
        check_size((argument.top + argument.bottom * self._x, degree))
        relation = sum(
            pari(c) * argument.top**i * argument.bottom ** (degree - i) * w**j
            for j, row in enumerate(curve)
            for i, c in row.dict().items()
        )
        self._relations.append((w, relation))
        return PariFraction(w)

    def _computed(self, germ: Germ) -> PariFraction:
        if not germ.has_unknown:
            return self._given(germ)
        if germ.kind in ("sum", "product"):
            operands = map(self._ratio, germ.children)
            return reduce(PariFraction.plus if germ.kind == "sum" else PariFraction.times, operands)
        if germ.kind == "branch":
            return self._adjoined(germ.value.curve, self._ratio(germ.children[0]))
        if germ.kind != "power" or (above := germ.children[1].rational) is None:
            raise _not_algebraic(germ)
        base, p, q = germ.children[0], above.numerator(), above.denominator()
        if q > 1 and p == 1:
            check_limit("order", q, "the order of a root")
            return self._adjoined(CURVES.gen() ** q - CURVES.base_ring().gen(), self._ratio(base))
        ratio = self._ratio(base if above in ZZ else base ** (1 / q))
        if p < 0 and not ratio.top:
            raise germ.error("this divides by zero")
        return ratio.power(int(p))

    def _given(self, germ: Germ) -> PariFraction:
        self._functions.expander.is_seen(germ, 1)
        element = self._functions.element(germ)
        if {*element.terms} <= {0}:
            sides = (element.terms.get(0, 0 * element.denominator), element.denominator)
            return PariFraction(*(to_pari(CURVES([p.list()]), self._x, 1) for p in sides))
        if not self._functions.is_algebraic(element):
            raise _not_algebraic(germ)
        return self._adjoined(self._functions.curve(element, germ), PariFraction(self._x))


def _not_algebraic(germ: Germ) -> InputError:
    return germ.error(
        "no recurrence was found: with this the equation is not algebraic, and the solution of "
        "such an equation is seldom P-recursive"
    )
