"""The recurrence of the defect, and bounds on the norm of its inverse."""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple, TypeAlias

from .._sage import ComplexBall, ComplexBallField, PolynomialRing, Rational, RealBall
from ..errors import NotProved
from ..numbers.balls import BALLS, upper
from .frame import Frame
from .moving import NO_DICHOTOMY, Paths, moving_gain
from .nodes import Nodes
from .weights import Weight, leading_weight


class Laurent(NamedTuple):
    """The sum of ``coefficients[i] * X^(first + i)``, a guess at the inverse of an operator."""

    coefficients: list[complex]
    first: int


#: What a search proposes: the series of the inverse, its poles, or the paths of its poles.
Inverse: TypeAlias = Laurent | Nodes | Paths


def weighted_norm(
    coefficients: list[ComplexBall], first: int, strides: tuple[RealBall, RealBall]
) -> RealBall:
    """Bound the norm of the sum of ``coefficients[i] * X^(first + i)``, for the shift X.

    ``strides`` bound the norms of the inverse of X, and of X.
    """
    total = strides[0].parent().zero()
    for power, coefficient in enumerate(coefficients, first):
        total += coefficient.above_abs() * strides[power > 0] ** abs(power)
    return total


def gain(
    coefficients: list[ComplexBall], strides: tuple[RealBall, RealBall], guess: Laurent
) -> RealBall:
    """Return G such that ``sum(a_i(n) v(n + i)) = f(n)`` on all integers gives |v| <= G |f|.

    Each a_i(n) lies in ``coefficients[i]``, and the norms are weighted suprema in which the shift
    has the ``strides`` of :func:`weighted_norm`. This is Lemma "Gain".
    """
    ring, first = PolynomialRing(coefficients[0].parent(), "x"), guess.first
    centres = [coefficient.squash() for coefficient in coefficients]
    radii = [c - centre for c, centre in zip(coefficients, centres, strict=True)]
    spread = weighted_norm(radii, 0, strides)
    inverse = [ring.base_ring()(term.real, term.imag) for term in guess.coefficients]
    size = weighted_norm(inverse, first, strides)
    lowest = min(first, 0)
    defect = (ring.one() << -lowest) - (ring(inverse) * ring(centres) << first - lowest)
    margin = 1 - weighted_norm(defect.list(), lowest, strides)
    margin -= size * spread
    if not margin > 0:
        raise NotProved(NO_DICHOTOMY)
    return size / margin


def near_gain(frame: Frame, strides: tuple[RealBall, RealBall], nodes: Nodes) -> RealBall:
    """Return a gain for the recurrence of the defect, by partial fractions (Lemma "Near gain").

    This costs no more when a root is very near the circle, and it sees how slowly the
    coefficients move such a root.
    """
    domain, coefficients = frame.domain, frame.fine_complement
    if len(nodes.points) != len(coefficients) - 1:
        raise AssertionError("there must be one node for each root")
    size, margin = BALLS.zero(), 1 - domain.supremum(coefficients[-1] - 1)
    for node, weight in zip(nodes.points, nodes.weights, strict=True):
        distance = 1 / strides[0] - abs(node) if abs(node) < 1 else abs(node) - strides[1]
        if not distance > 0:
            raise NotProved(NO_DICHOTOMY)
        value = reduce(lambda total, a: total * node + a, coefficients[::-1])
        size += weight.above_abs() / distance
        margin -= domain.supremum(value) * weight.above_abs() / distance
    if not margin > 0:
        raise NotProved(NO_DICHOTOMY)
    return size / margin


class Dichotomy:
    """The recurrence of the defect on a frame, for errors like w(n) * (N/n)^order."""

    def __init__(self, frame: Frame, order: Rational | int) -> None:
        self.frame, self.order, domain = frame, order, frame.domain
        #: The weight w(n) of the errors is the modulus of the leaders times |exp(gauge)|.
        self.gauge = frame.gauge_of(next(iter(frame.basis.ranking.leaders)))
        steps = self.weight(frame.basis.decay(order)).steps()
        #: Bound the ratio of the weight of the defect at n to that at n + 1, and the inverse ratio.
        self.strides = tuple(upper(domain.reals(s.max(0)).exp()) for s in (-steps, steps))
        #: Balls that hold the coefficients at all n >= N.
        self.coefficients = [ComplexBallField(64)(domain.values(a)) for a in frame.complement()]

    def weight(self, order: Rational | int) -> Weight:
        """Return w(n) * (N/n)^order, scaled to be 1 at N."""
        basis = self.frame.basis
        weight = leading_weight(basis.ranking, self.frame.domain, order)
        return weight.times(self.gauge, basis.ramification)

    def gain(self, inverse: Inverse) -> tuple[RealBall, RealBall]:
        """Bound the norm of the inverse, and what the first defects add to the right side."""
        frame, strides = self.frame, self.strides
        if isinstance(inverse, Paths):
            weight = self.weight(frame.basis.decay(self.order))
            return moving_gain(frame, weight, strides[0], inverse)
        norm = weighted_norm(self.coefficients, 0, strides)
        if len(self.coefficients) == 1:
            return BALLS.one(), norm  # The circle is the only one: the operator is the identity.
        if isinstance(inverse, Nodes):
            return near_gain(frame, strides, inverse), norm
        return gain(self.coefficients, strides, inverse), norm
