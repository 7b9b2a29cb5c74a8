"""The complex roots of a polynomial, each isolated in a ball."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import TypeVar

from .._sage import (
    AA,
    QQ,
    AlgebraicNumber,
    ComplexBall,
    ComplexBallField,
    ComplexIntervalField,
    Polynomial,
    PolynomialRing,
    QQbar,
    Rational,
    RealIntervalField,
    complex_roots,
)
from .balls import algebraic_ball
from .comparison import Algebraic, compare_moduli, is_imaginary
from .fields import RATIONALS, Exact, Field
from .lazy import field_degree, is_lazy
from .precision import precisions, survivors

Item = TypeVar("Item")

#: Up to this degree, a modulus or a real part comes with its minimal polynomial.
_SMALL_DEGREE = 8
_ISOLATION_BITS = 64
#: Up to this estimate of its degree, a number may be computed exactly to see that it is real.
_PLAIN_DEGREE = 64


class Root(Algebraic):
    """A root of ``minimal``, irreducible over QQ, and the only one in the ball ``isolated``.

    ``multiplicity`` is its multiplicity in the polynomial that it came from.
    """

    def __init__(self, minimal: Polynomial, isolated: ComplexBall, multiplicity: int = 1) -> None:
        super().__init__(self._enclose, lambda: minimal)
        self.polynomial = minimal
        self.isolated = isolated
        self.multiplicity = multiplicity

    @property
    def is_real(self) -> bool:
        """Whether the root is real."""
        return bool(self.isolated.imag().is_zero())

    @cached_property
    def number(self) -> AlgebraicNumber:
        """The root in ``QQbar``."""
        if self.polynomial.degree() == 1:
            return QQbar(-self.polynomial[0] / self.polynomial[1])
        bits = self.isolated.parent().precision()
        if self.is_real:
            interval = RealIntervalField(2 * bits)(self.isolated.real())
            return QQbar(AA.polynomial_root(self.polynomial, interval))
        return QQbar.polynomial_root(self.polynomial, ComplexIntervalField(2 * bits)(self.isolated))

    def _enclose(self, bits: int) -> ComplexBall:
        if self.isolated.parent().precision() >= bits and self.isolated.accuracy() >= bits - 16:
            return self.isolated
        return algebraic_ball(self.number, bits)


def _candidate_balls(minimal: Polynomial, bits: int) -> list[ComplexBall]:
    """Return one ball around each root. FLINT is quick; Sage's own method never gives up."""
    ring = ComplexBallField(bits)
    try:
        balls = minimal.change_ring(ring).roots(multiplicities=False)
        if all(ball.accuracy() >= bits // 2 for ball in balls):
            return balls
    except ValueError:
        pass
    return [ring(interval) for interval, _ in complex_roots(minimal, True, "interval", bits)]


def _isolate(minimal: Polynomial) -> list[ComplexBall]:
    """Return one ball per root, far from the others, and real exactly for the real roots."""
    if minimal.degree() == 1:
        return [ComplexBallField(_ISOLATION_BITS)(-minimal[0] / minimal[1])]
    for bits in precisions(_ISOLATION_BITS):
        balls = _candidate_balls(minimal, bits)
        # With this margin, rounding a ball to an interval cannot take in a second root, and
        # a root whose ball meets the real axis has no other ball to hold its conjugate.
        wide = [b.add_error(8 * b.rad() + (b.above_abs() >> bits - 4).upper()) for b in balls]
        if not any(a.overlaps(b) for i, a in enumerate(wide) for b in wide[:i]):
            break
    return [b.parent()(b.real()) if b.imag().contains_zero() else b for b in balls]


def roots(field: Field, polynomial: Polynomial) -> list[Root]:
    """Return the distinct roots of a nonzero polynomial over ``field``, with multiplicities.

    EXAMPLES::

        sage: from sage_precbounds.numbers.fields import RATIONALS
        sage: from sage_precbounds.numbers.roots import roots
        sage: x = polygen(QQ)
        sage: [(root.number, root.multiplicity) for root in roots(RATIONALS, (x - 1)^2 * (x + 3))]
        [(-3, 1), (1, 2)]
    """
    if all(coefficient in QQ for coefficient in polynomial.list()):
        factors = field.norm(polynomial).factor()
        return [Root(f, ball, int(power)) for f, power in factors for ball in _isolate(f)]
    return [
        Root(root.polynomial, root.isolated, int(power))
        for part, power in polynomial.squarefree_decomposition()
        for root in _simple_roots(field, part)
    ]


def _simple_roots(field: Field, polynomial: Polynomial) -> list[Root]:
    """The roots of the norm that are not roots of this squarefree polynomial drop out."""
    enclosure = cache(lambda bits: field.ball_polynomial(polynomial, bits))
    return survivors(
        roots(RATIONALS, field.norm(polynomial)),
        lambda root, bits: enclosure(bits)(root.ball(bits)).contains_zero(),
        polynomial.degree(),
    )


def maximal(items: Sequence[Item], compare: Callable[[Item, Item], int]) -> list[Item]:
    """Return the items that tie for the maximum, given the sign of a difference."""
    best: list[Item] = []
    for item in items:
        sign = compare(item, best[0]) if best else 1
        if sign >= 0:
            best = [item] if sign > 0 else [*best, item]
    return best


def extreme_roots(candidates: Sequence[Root], largest: bool = True) -> list[Root]:
    """Return all the roots of largest, or smallest, modulus among some nonzero roots."""
    sign = 1 if largest else -1
    # The likely winner goes first, so that no tie among the losers is ever settled.
    ordered = sorted(candidates, key=lambda root: -sign * root.isolated.abs().mid())
    return maximal(ordered, lambda a, b: sign * compare_moduli(a, b))


def _least_factor(number: Algebraic) -> Polynomial:
    """Return the minimal polynomial: the one factor that cannot be told from zero at it."""
    (factor,) = survivors(
        [factor for factor, _ in number.polynomial.factor()],
        lambda f, bits: RATIONALS.ball_polynomial(f, bits)(number.ball(bits)).contains_zero(),
    )
    return factor


def _as_root(number: Algebraic) -> AlgebraicNumber:
    candidates = roots(RATIONALS, _least_factor(number))
    return next(root.number for root in candidates if root.equals(number))


def plain_root(number: AlgebraicNumber) -> AlgebraicNumber:
    """Return the same number as a root of its minimal polynomial, in ``AA`` if it is real."""
    polynomial = PolynomialRing(QQ, "x")(number.minpoly().list())
    return _as_root(Algebraic(lambda bits: algebraic_ball(number, bits), lambda: polynomial))


def plainly_real(number: AlgebraicNumber | Rational) -> AlgebraicNumber | Rational:
    """Return the same number. If it is real and of small degree, its balls are then real."""
    if not is_lazy(number):
        return number
    imaginary = number.interval_fast(ComplexIntervalField(128)).imag()
    is_hidden = imaginary.contains_zero() and not imaginary.is_exact()
    return plain_root(number) if is_hidden and field_degree(number) <= _PLAIN_DEGREE else number


def _rational_norm(number: Algebraic) -> Rational | None:
    """Return the squared modulus q if it is a short rational: q / number is then the conjugate."""
    guess = RealIntervalField(256)(number.norm().ball(256).real()).simplest_rational()
    if not guess or guess.height() > 2**96:
        return None
    x = number.polynomial.parent().gen()
    image = Algebraic(
        lambda bits: guess / number.ball(bits), lambda: number.polynomial(guess * x).reverse()
    )
    return guess if image.equals(number.conjugate()) else None


def _modulus_polynomial(number: Algebraic) -> Polynomial | None:
    """Return a polynomial that vanishes at the modulus, if one of small degree is at hand."""
    x, g = PolynomialRing(QQ, "x").gen(), number.symmetry
    if number.equals(number.conjugate()):
        return number.polynomial(x if number.ball(64).real() > 0 else -x)
    if g > 1:
        inner = _modulus_polynomial(number.power(g))
        return None if inner is None else inner(x**g)
    if number.polynomial.degree() > _SMALL_DEGREE:
        norm = _rational_norm(number)
        return None if norm is None else x**2 - norm
    return _least_factor(number.norm())(x**2)


def modulus(tied: Sequence[Root]) -> AlgebraicNumber:
    """Return the common modulus of some nonzero roots, as a real element of ``QQbar``."""
    root = min(tied, key=lambda root: (not root.is_real, root.polynomial.degree()))
    if root.is_real:
        if root.isolated.real() > 0:
            return root.number
        return Root(root.polynomial(-root.polynomial.parent().gen()), -root.isolated).number
    polynomial = _modulus_polynomial(root)
    if polynomial is None:
        return QQbar(abs(root.number))
    return _as_root(Algebraic(lambda bits: root.ball(bits).abs(), lambda: polynomial))


def real_part(field: Field, element: Exact) -> AlgebraicNumber:
    """Return the real part of an element of a field, as a real element of ``QQbar``."""
    if element in QQ:
        return QQbar(QQ(element))
    # A rational real part is the mean of the conjugates.
    mean = element.trace() / field.ring.degree()
    if is_imaginary(Algebraic.of(field, element - mean)):
        return QQbar(mean)
    number = Algebraic.of(field, element)
    is_small = number.polynomial.degree() <= _SMALL_DEGREE
    if (is_small or number.polynomial.number_of_terms() == 2) and number.equals(number.conjugate()):
        return _as_root(number)
    return _as_root(number.real_part()) if is_small else QQbar(field.algebraic(element).real())
