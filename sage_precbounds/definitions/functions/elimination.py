"""From equations with radicals to polynomials (Lemma "Elimination" in generating.rst)."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

from ..._sage import ZZ, Polynomial, pari
from ...errors import InputError
from ...limits import check_limit
from .algebra import Functions
from .branches import CURVES, irreducible_factors, to_pari
from .germs import Germ


class _Ratio(NamedTuple):
    """Two polynomials of PARI."""

    top: Any
    bottom: Any


def _degrees(polynomial: Any) -> dict[Any, int]:
    return {v: int(polynomial.poldegree(v)) for v in polynomial.variables()} if polynomial else {}


def _check_size(*weighted: tuple[Any, int]) -> None:
    """Refuse a polynomial whose degrees may be those of a product of powers."""
    total: dict[Any, int] = {}
    for polynomial, weight in weighted:
        for variable, degree in _degrees(polynomial).items():
            total[variable] = total.get(variable, 0) + degree * weight
    size = prod(degree + 1 for degree in total.values())
    check_limit("derivation_work", 10 * size, "the work of clearing the equation")


def _cancelled(top: Any, bottom: Any) -> _Ratio:
    common = top.gcd(bottom)
    return _Ratio(top / common, bottom / common)


def _resultant(first: Any, second: Any, variable: Any) -> Any:
    """Return a combination of two polynomials that is free of a variable of the second."""
    degrees = [_degrees(p).get(variable, 0) for p in (first, second)]
    if not degrees[0]:
        return first
    free = [p.subst(variable, 3) for p in (first, second)]
    _check_size((free[0], degrees[1]), (free[1], degrees[0]))
    return first.polresultant(second, variable)


class Elimination:
    """Polynomials in x and the unknowns, which are 0 at each solution of some equations.

    Each equation is given as the difference of its sides.
    """

    def __init__(self, functions: Functions, equations: Sequence[Germ], unknowns: Sequence[Germ]):
        self._functions, self._x, self._one = functions, pari("'x"), pari(1)
        self._unknowns = [pari(f"'y{k}") for k in range(len(unknowns))]
        self._known = {
            u: _Ratio(y, self._one) for u, y in zip(unknowns, self._unknowns, strict=True)
        }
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
            holding = [p for p in polynomials if _degrees(p).get(other)]
            if holding:
                pivot = min(holding, key=lambda p: _degrees(p)[other])  # noqa: B023
                polynomials = [_resultant(p, pivot, other) for p in polynomials if p is not pivot]
        if (polynomial := next((p for p in polynomials if p), None)) is None:
            raise InputError(
                "no recurrence was found: eliminating the other series and the radicals leaves "
                "0 = 0, so the equations may not determine the series"
            )
        degree = _degrees(polynomial).get(y, 0)
        check_limit("order", degree, "the degree of the algebraic equation")
        return irreducible_factors(polynomial, self._x, y)

    def _ratio(self, germ: Germ) -> _Ratio:
        if germ not in self._known:
            self._known[germ] = self._computed(germ)
        return self._known[germ]

    def _adjoined(self, curve: Polynomial, argument: _Ratio) -> _Ratio:
        """Return a new variable w, with ``curve(argument, w) = 0``."""
        w, degree = pari(f"'w{len(self._relations)}"), max(row.degree() for row in curve)
        _check_size((argument.top + argument.bottom * self._x, degree))
        relation = sum(
            pari(c) * argument.top**i * argument.bottom ** (degree - i) * w**j
            for j, row in enumerate(curve)
            for i, c in row.dict().items()
        )
        self._relations.append((w, relation))
        return _Ratio(w, self._one)

    def _computed(self, germ: Germ) -> _Ratio:
        if not germ.has_unknown:
            return self._given(germ)
        if germ.kind in ("sum", "product"):
            top, bottom = self._ratio(germ.children[0])
            for other in map(self._ratio, germ.children[1:]):
                _check_size(*((p, 1) for p in (top + bottom * self._x, other.top + other.bottom)))
                top = (
                    top * other.bottom + other.top * bottom
                    if germ.kind == "sum"
                    else top * other.top
                )
                top, bottom = _cancelled(top, bottom * other.bottom)
            return _Ratio(top, bottom)
        if germ.kind == "branch":
            return self._adjoined(germ.value.curve, self._ratio(germ.children[0]))
        if germ.kind != "power" or (above := germ.children[1].rational) is None:
            raise _not_algebraic(germ)
        base, p, q = germ.children[0], above.numerator(), above.denominator()
        if q > 1 and p == 1:
            check_limit("order", q, "the order of a root")
            return self._adjoined(CURVES.gen() ** q - CURVES.base_ring().gen(), self._ratio(base))
        top, bottom = self._ratio(base if above in ZZ else base ** (1 / q))
        if p < 0 and not top:
            raise germ.error("this divides by zero")
        _check_size((top, abs(p)), (bottom, abs(p)))
        return _Ratio(top**p, bottom**p) if p >= 0 else _Ratio(bottom**-p, top**-p)

    def _given(self, germ: Germ) -> _Ratio:
        self._functions.expander.is_seen(germ, 1)
        element = self._functions.element(germ)
        if {*element.terms} <= {0}:
            sides = (element.terms.get(0, 0 * element.denominator), element.denominator)
            return _Ratio(*(to_pari(CURVES([p.list()]), self._x, 1) for p in sides))
        if not self._functions.is_algebraic(element):
            raise _not_algebraic(germ)
        return self._adjoined(self._functions.curve(element, germ), _Ratio(self._x, self._one))


def _not_algebraic(germ: Germ) -> InputError:
    return germ.error(
        "no recurrence was found: with this the equation is not algebraic, and the solution of "
        "such an equation is seldom P-recursive"
    )
