"""The series of a generating function at 0, straight from the operations that define it.

Powers and logarithms are principal at the first term: see "Meaning" in proofs/generating.rst.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ..._sage import QQ, ZZ, LaurentSeriesRing
from ...equations.initial import solve
from ...equations.problem import Names
from ...limits import check_limit
from ...numbers import symbolic
from ...numbers.values import Value
from ..finishing import derived_problem
from .branches import branch_terms
from .germs import Germ, constant
from .scalars import Coefficients, Outgrown

Result = TypeVar("Result")
#: A Laurent series in t = x^(1/ramification), with its precision.
Laurent = Any

#: A series that is 0 to so many more terms than are wanted is not divided by.
_DEEPEST = 1000


class MoreTerms(Exception):
    """More terms are needed. The argument is the germ to blame if no number of them will do."""


class SeriesExpander:
    """Expands germs, and starts again whenever it needs more terms, roots of x or numbers."""

    def __init__(self) -> None:
        self.scalars, self.ramification = Coefficients(), 1
        self._precision = 0
        self._known: dict[Germ, Laurent] = {}

    def run(self, task: Callable[[], Result], order: int) -> Result:
        """Do a task that calls :meth:`series`, with x known to at least that order."""
        extra = 2
        while True:
            precision = (order + extra) * self.ramification
            if not precision <= self._precision <= 4 * precision:
                check_limit(
                    "derivation_work", precision**2 // 20, "the work of expanding the series"
                )
                self._precision, self._known = precision, {}
            try:
                return task()
            except Outgrown:
                self._known = {}
            except MoreTerms as short:
                if extra > _DEEPEST:
                    raise short.args[0].error(
                        "this seems to divide by zero, or to take a root or logarithm of zero: "
                        f"the series has no term up to the power {order + extra}"
                    ) from None
                extra = 4 * extra

    def coefficients(self, germ: Germ, start: int, stop: int, is_whole: bool) -> list[Any]:
        """Return the coefficients of x^start, ..., x^(stop-1), in the ring of ``scalars``.

        With ``is_whole``, a negative or fractional power of x in the series is an error.
        """

        def task() -> list[Any]:
            series, q = self.series(germ), self.ramification
            if series.prec() < stop * q:
                raise MoreTerms(germ)
            for k in series.exponents() if is_whole else []:
                if k < 0 or k % q:
                    cause = "a pole" if k % q == 0 else "a branch point"
                    raise germ.error(
                        f"this is no power series: it has {cause} at 0, with a term in the "
                        f"power {QQ((k, q))} of the variable"
                    )
            return [series[k * q] for k in range(start, stop)]

        return self.run(task, max(stop, 1))

    def values(self, germ: Germ, start: int, stop: int, is_whole: bool = True) -> list[Value]:
        """Return :meth:`coefficients` as numbers."""
        return list(map(self.scalars.value, self.coefficients(germ, start, stop, is_whole)))

    def leading(self, germ: Germ) -> tuple[Any, Any]:
        """Return the exponent and the algebraic coefficient of the first term of a series."""

        def task() -> tuple[Any, Any]:
            order, first, _ = self._split(self.series(germ), germ)
            return QQ((order, self.ramification)), self.scalars.field.number(first)

        return self.run(task, 4)

    def is_seen(self, germ: Germ, order: int) -> bool:
        """Whether a germ shows a nonzero algebraic term at that precision."""
        terms = self.run(lambda: self.series(germ).coefficients(), order)
        return any(map(self.scalars.algebraic, terms))

    def series(self, germ: Germ) -> Laurent:
        """Return the series of a germ. Only a task of :meth:`run` may call this."""
        if germ not in self._known:
            self._known[germ] = getattr(self, f"_{germ.kind}")(germ)
        return self._known[germ]

    def _built(self, terms: Sequence[Any], order: int = 0) -> Laurent:
        """Return the series whose terms from t^order on are known as far as that list goes."""
        ring = LaurentSeriesRing(self.scalars.ring, "t")
        return ring(ring.power_series_ring()(list(terms), len(terms))).shift(order)

    def _monomial(self, number: Any, order: int) -> Laurent:
        if not number:
            return LaurentSeriesRing(self.scalars.ring, "t").zero()
        return self._built([number, *[0] * self._precision], order)

    def _number(self, germ: Germ) -> Laurent:
        number = germ.rational
        return self._monomial(self.scalars.element(germ.value) if number is None else number, 0)

    def _variable(self, germ: Germ) -> Laurent:
        return self._monomial(1, self.ramification)

    def _sum(self, germ: Germ) -> Laurent:
        return sum(map(self.series, germ.children), self._monomial(0, 0))

    def _product(self, germ: Germ) -> Laurent:
        total = self._monomial(1, 0)
        for child in germ.children:
            total *= self.series(child)
        return total

    def _split(self, series: Laurent, germ: Germ) -> tuple[int, Any, list[Any]]:
        """Write a series as ``first * t^order * (1 + ...)``, and list the terms of the last."""
        if not series.coefficients():
            if series.prec() not in ZZ:
                raise germ.error("this divides by zero, or takes the logarithm of zero")
            raise MoreTerms(germ)
        order = int(series.valuation())
        if (first := self.scalars.algebraic(series[order])) is None:
            raise germ.error(
                "no recurrence was found: the first coefficient of a divisor, a root or a "
                f"logarithm must be algebraic, and here it is {self.scalars.value(series[order])}"
            )
        return order, first, [series[k] * ~first for k in range(order, series.prec())]

    def _power(self, germ: Germ) -> Laurent:
        return self._raised(self.series(germ.children[0]), germ.children[1], germ)

    def _raised(self, base: Laurent, exponent: Germ, germ: Germ) -> Laurent:
        above = exponent.rational
        if above is not None and (above == 0 or (above > 0 and base.prec() not in ZZ)):
            return self._monomial(int(above == 0), 0)
        if above in ZZ and above > 0:
            order = base.valuation() if base.coefficients() else min(base.prec(), 0)
            size = abs(order) * ZZ(above) // self.ramification
            check_limit("degree", size, "a power of the variable")
            return base ** ZZ(above)
        order, first, unit = self._split(base, germ)
        if order and above is None:
            raise germ.error("this is no power series: it has an irrational power of the variable")
        if (shift := QQ(order * (above or 0))) not in ZZ:
            self.ramification *= int(shift.denominator())
            raise Outgrown
        if above in ZZ or first == 1:
            scale = first ** ZZ(above) if above in ZZ else 1
        else:
            scale = self.scalars.element(
                symbolic.power(self.scalars.field.number(first), exponent.value)
            )
        r = self.scalars.element(exponent.value)
        terms = _solved(unit, lambda k, n: (r + 1) * k - n)
        return self._built([scale * term for term in terms], int(shift))

    def _small(self, argument: Germ, germ: Germ) -> tuple[Any, list[Any]]:
        """Return the value at 0 of an argument, and the terms of the rest."""
        series = self.series(argument).add_bigoh(self._precision)
        if series.coefficients() and series.valuation() < 0:
            raise germ.error("this is no power series: its argument is infinite at 0")
        if series.prec() < 1:
            raise MoreTerms(germ)
        return series[0], [series[k] if k else 0 * series[0] for k in range(series.prec())]

    def _at(self, function: str, point: Any) -> Any:
        return self.scalars.element(symbolic.apply(function, self.scalars.expression(point)))

    def _exp(self, germ: Germ) -> Laurent:
        point, rest = self._small(germ.children[0], germ)
        scale = self._at("exp", point) if point else 1
        return self._built([scale * term for term in _solved(rest, lambda k, n: k)])

    def _sin(self, germ: Germ) -> Laurent:
        point, rest = self._small(germ.children[0], germ)
        sine, cosine = [self._at("sin", point)], [self._at("cos", point)]
        slopes = [(k, k * term) for k, term in enumerate(rest) if term]
        for n in range(1, len(rest)):
            sine.append(sum(s * cosine[n - k] for k, s in slopes if k <= n) * QQ((1, n)))
            cosine.append(sum(s * sine[n - k] for k, s in slopes if k <= n) * QQ((-1, n)))
        return self._built(sine if germ.kind == "sin" else cosine)

    _cos = _sin

    def _integrated(self, start: Any, slope: Laurent, germ: Germ) -> Laurent:
        if slope.prec() < 0:
            raise MoreTerms(germ)
        if slope.coefficients() and slope.valuation() < 0:
            raise germ.error("this is no power series: it is infinite at 0")
        length = min(slope.prec(), self._precision)
        return self._built([start, *(slope[k] * QQ((1, k + 1)) for k in range(length))])

    def _log(self, germ: Germ) -> Laurent:
        order, first, unit = self._split(self.series(germ.children[0]), germ)
        if order:
            raise germ.error("this is no power series: it has a logarithmic singularity at 0")
        slope = _derived(self._built(unit)) * self._built(_solved(unit, lambda k, n: -n))
        return self._integrated(self._at("log", self.scalars.ring(first)), slope, germ)

    def _primitive(self, germ: Germ) -> Laurent:
        body, argument = germ.children
        point, _ = self._small(argument, germ)
        if point:
            ball = self.scalars.value(point).ball(64)
            is_bounded = germ.value in ("arcsin", "arccos", "arctanh")
            if not (germ.value and ball.imag().is_zero() and (abs(ball) < 1 or not is_bounded)):
                raise germ.error(
                    f"the argument is {self.scalars.value(point)} at 0, where the branch of this "
                    "function is not known; no recurrence was found"
                )
        slope = self.series(body.at(argument)) * _derived(self.series(argument))
        return self._integrated(self._at(germ.value, point) if germ.value else 0, slope, germ)

    def _derivative(self, germ: Germ) -> Laurent:
        body, argument = germ.children
        slope = self._raised(_derived(self.series(argument)), constant(-1), germ)
        return _derived(self.series(body.at(argument))) * slope

    def _composed(
        self, terms: Callable[[int], Sequence[Any]], inner: Laurent, germ: Germ
    ) -> Laurent:
        """Return a power series, given by its first terms, at a series that is 0 at 0."""
        if inner.coefficients() and inner.valuation() <= 0:
            raise germ.error("no recurrence was found: the argument of this series is not 0 at 0")
        inner = inner.add_bigoh(self._precision + 1)
        if (length := int(inner.prec())) < 1:
            raise MoreTerms(germ)
        polynomial = inner.power_series().polynomial()
        step = int(polynomial.valuation()) if polynomial else length
        known, total = terms((length - 1) // step + 1), polynomial.parent().zero()
        if polynomial.is_monomial():
            total = polynomial.parent()({k * step: c for k, c in enumerate(known)})
        else:
            for k in reversed(range(len(known))):
                total = total._mul_trunc_(polynomial, length - k * step) + known[k]
        return self._built(total.padded_list(length)[:length])

    def _series(self, germ: Germ) -> Laurent:
        sequence = solve(derived_problem(germ.value, Names()))
        if sequence.constants or not sequence.field.is_rational:
            raise germ.error("no recurrence was found: the coefficients here must be rational")
        inner = self.series(germ.children[0])
        return self._composed(lambda count: sequence.exact_terms(0, count), inner, germ)

    def _branch(self, germ: Germ) -> Laurent:
        head = [self.scalars.algebraic(self.scalars.element(c)) for c in germ.value.head]
        inner, curve, numbers = (
            self.series(germ.children[0]),
            germ.value.curve,
            self.scalars.field.ring,
        )
        return self._composed(lambda count: branch_terms(curve, head, numbers, count), inner, germ)

    def _reversion(self, germ: Germ) -> Laurent:
        """For a body ``c*x^a*(1 + ...)``, the root u of ``body(u) = z`` near ``(z/c)^(1/a)``."""
        body, argument = germ.children
        order, first, unit = self._split(self.series(body), germ)
        q = self.ramification
        if order <= 0 or order % q or any(c for k, c in enumerate(unit) if k % q):
            raise germ.error("only a power series that is 0 at 0 has a reversion")
        a, unit = order // q, unit[::q]
        # Lagrange's formula, for the inverse of x * unit^(1/a).
        step = self._built(_solved(unit, lambda k, n: QQ((a - 1, a)) * k - n))
        terms, power = [0], step
        for n in range(1, len(unit) + 1):
            terms.append(power[n - 1] * QQ((1, n)))
            power *= step
        scale = self.scalars.field.number(~first)
        inner = self.series((argument * scale) ** QQ((1, a)))
        if inner.coefficients() and inner.valuation() > 0:
            inner = inner.add_bigoh(len(terms) * inner.valuation())
        return self._composed(lambda count: terms[:count], inner, germ)


def _derived(series: Laurent) -> Laurent:
    """Differentiate. Sage would take the derivative of O(t^k) to be exactly 0."""
    return series.derivative() if series.coefficients() else series.shift(-1)


def _solved(known: Sequence[Any], weight: Callable[[int, int], Any]) -> list[Any]:
    """Return the terms with ``e_0 = 1`` and ``n*e_n = sum(weight(k, n) * known[k] * e_(n-k))``."""
    given = [(k, term) for k, term in enumerate(known) if k and term]
    terms = [known[0] ** 0]
    for n in range(1, len(known)):
        total = sum(weight(k, n) * term * terms[n - k] for k, term in given if k <= n)
        terms.append(total * QQ((1, n)))
    return terms
