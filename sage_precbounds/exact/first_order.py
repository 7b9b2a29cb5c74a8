"""The constant of a series that solves an equation of order 1 (Lemma "First order")."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

from .._sage import QQ, SR, ZZ, Expression, Polynomial, Rational, exp, lcm, pari
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..limits import current_limits
from ..numbers.comparison import Algebraic
from ..numbers.fields import RATIONALS, Exact, Field
from ..numbers.roots import roots
from ..numbers.symbolic import apply, power
from ..reduction.factors import right_gcd, under_factor
from .gammas import gamma_product
from .numbers import element_expression, root_expression

_PRIME = 2**61 - 1
_WIDEST = 40
#: The largest degree of a polynomial that is factored for the algebraic part of a constant.
_LARGEST_DEGREE = 200


class Hyperexponential(NamedTuple):
    """The series ``factor * x^shift * exp(integral from 0 to x of derivative)``."""

    factor: Rational
    shift: int
    derivative: Any


def _guess(sequence: ExplicitSequence) -> list[Polynomial] | None:
    """Propose a recurrence with coefficients of degree 1."""
    recurrence, first = sequence.recurrence, sequence.anchor
    width = min(recurrence.order + recurrence.degree + 2, _WIDEST)
    count = 2 * width + 8
    terms = sequence.exact_terms(0, first + count + width)[first - sequence.offset :]
    if any(term.denominator() % _PRIME == 0 for term in terms):
        return None

    def system(known: list[Any], width: int) -> Any:
        rows = (
            c * known[i + k] for i in range(count) for k in range(width) for c in (first + i, 1)
        )
        return pari.matrix(count, 2 * width, list(rows))

    pivots = system([pari.Mod(term, _PRIME) for term in terms], width).matindexrank()[1]
    free = next((j for j in range(2 * width) if j + 1 not in list(pivots)), None)
    kernel = [] if free is None else list(system(terms, free // 2 + 1).matker())
    if not kernel:
        return None
    n, numbers = recurrence.variable, list(map(QQ, kernel[0]))
    return [a * n + b for a, b in zip(numbers[::2], numbers[1::2], strict=True)]


def _linear_recurrence(sequence: ExplicitSequence) -> tuple[Recurrence, int] | None:
    """Return a proved recurrence of degree at most 1, and an index from which it holds."""
    if sequence.recurrence.degree <= 1:
        return sequence.recurrence, sequence.anchor
    if (guess := _guess(sequence)) is None:
        return None
    common = right_gcd(sequence.recurrence.coefficients, guess)
    is_multiple = len(common) == sequence.recurrence.order + 1
    proved = sequence if is_multiple else under_factor(sequence, common)
    return None if proved is None else (Recurrence.over(RATIONALS, guess), proved.anchor)


def hyperexponential(sequence: ExplicitSequence) -> Hyperexponential | None:
    """Return a series whose coefficients are the terms of a rational sequence, for large n."""
    if (found := _linear_recurrence(sequence)) is None:
        return None
    (recurrence, anchor), x = found, QQ["x"].gen()
    order, (*others, last) = recurrence.order, recurrence.coefficients
    if last.degree() < 1 or (shift := order - last[0] / last[1]) not in ZZ:
        return None
    if abs(shift - anchor) > current_limits().singular_index:
        return None
    shift = int(shift)
    first, own = max(anchor, shift - order + 1), [QQ.zero()] * (order - 1) + [QQ.one()]
    for n in map(ZZ, range(shift - order + 1, first)):
        own = [*own[1:], -sum(p(n) * term for p, term in zip(others, own, strict=True)) / last(n)]
    given = sequence.exact_terms(0, first + order)[-order:]
    factor = next((u / h for u, h in zip(given, own, strict=True) if h), None)
    if not factor or given != [factor * h for h in own]:
        return None
    pairs = list(enumerate(recurrence.coefficients))
    upper = sum(p[1] * x ** (order - k) for k, p in pairs)
    lower = sum(p(shift - k) * x ** (order - k) for k, p in pairs)
    return Hyperexponential(factor, shift, -(lower >> 1) / upper)


def _poles(derivative: Any) -> Iterator[tuple[Polynomial, Polynomial, Any]]:
    """Yield each irreducible q of the denominator, the residue at its roots, and a rational part.

    This is Hermite's reduction: the rest of the integral is that of a polynomial.
    """
    numerator, denominator = derivative.numerator(), derivative.denominator()
    for q, count in denominator.factor():
        top = numerator * (denominator // q**count).inverse_mod(q**count) % q**count
        inverse, part = q.derivative().inverse_mod(q), q.parent().fraction_field().zero()
        for i in range(count - 1, 0, -1):
            step = -top * inverse / i % q
            part += step / q**i
            top = (top + i * step * q.derivative()) // q - step.derivative()
        yield q, top * inverse % q, part


def singular_factor(
    series: Hyperexponential, field: Field, point: Exact, exponent: Exact
) -> tuple[Polynomial, Expression] | None:
    """Return P and f with u(n) ~ c * f * point^-n * n^exponent, for a root c of P.

    ``point`` is the singularity of a leading term. The polynomial is rational.
    """
    top, bottom = series.derivative.numerator(), series.derivative.denominator()
    if bottom(point) or not bottom.derivative()(point):
        return None
    if top(point) / bottom.derivative()(point) != -exponent - 1:
        return None
    here, integral = Algebraic.of(field, point), (top // bottom).integral()
    powers, factor = [(series.factor * point**series.shift, QQ.one())], SR.one()
    for q, residue, part in _poles(series.derivative):
        integral += part
        if part and not all(r.ball(128).abs() > here.ball(128).abs() for r in roots(RATIONALS, q)):
            return None
        if residue.degree() < 1:
            rest = q(point) or -point * q.derivative()(point)
            powers += [(rest / q[0], residue[0])] * bool(residue)
        elif q.degree() > 4:
            return None
        else:
            written = element_expression(field, point)
            for root in (root for root in roots(RATIONALS, q) if not root.equals(here)):
                other = root_expression(root)
                factor *= power((1 - written / other).expand(), residue(other).expand())
    index = lcm([e.denominator() for _, e in powers])
    if index * field.ring.degree() > _LARGEST_DEGREE or any(abs(e) > 10**4 for _, e in powers):
        return None
    radicand = field.ring(prod(base ** ZZ(e * index) for base, e in powers))
    algebraic = QQ["x"](radicand.minpoly().list())(QQ["x"].gen() ** index)
    factor *= exp(element_expression(field, field.ring(integral(point) - integral(0))))
    if exponent in QQ:
        return algebraic, factor * gamma_product([(QQ(exponent) + 1, -1)])
    return algebraic, factor / apply("gamma", element_expression(field, exponent + 1), hold=True)
