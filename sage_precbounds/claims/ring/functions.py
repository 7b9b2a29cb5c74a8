"""Powers, logarithms, exponentials and moduli of expansions (Lemma "Functions")."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..._sage import QQ, SR, ZZ, Rational, RealBall, bernoulli, symbolic_constants
from ...errors import NotProved
from ...numbers.balls import BALLS
from ...numbers.fields import Exact
from ...numbers.polynomials import binomials
from ...numbers.values import SymbolicConstant
from ..identities.scalars import Scalar
from ..work import TooEarly
from .arithmetic import Error, Expansion, Ring
from .shapes import Shape, largest_shapes

_PI = SymbolicConstant(SR(symbolic_constants.pi))


def shifted_power(ring: Ring, shift: int, exponent: Exact, length: int) -> Expansion:
    """Expand ``(1 + shift/n)^exponent``, for ``|shift| < start`` (Lemma "Taylor remainders")."""
    exponent, scale = ring.numbers.field.ring(exponent), ring.scales.one
    if exponent in QQ and exponent in ZZ and 0 <= ZZ(exponent) <= 512:
        length = int(ZZ(exponent)) + 1
    *kept, last = (c * ZZ(shift) ** j for j, c in enumerate(binomials(exponent, length + 1)))
    series = {(QQ(-j), QQ.zero()): c for j, c in enumerate(kept)}
    errors = []
    if last:
        real = BALLS(ring.numbers.ball(exponent, 64).real())
        extreme = ((real - length) * (1 + BALLS(shift) / ring.start).log()).exp()
        errors.append(Error(ring.shape(-length), ring.modulus((), last) * extreme.max(1)))
    return ring.expansion({(scale, ()): series}, errors)


def _length(small: Expansion) -> int:
    """Choose how many powers of a function that tends to 0 are kept."""
    order = small.ring.order
    shape = largest_shapes([bound.shape for bound in small.majorant])[0]
    if shape.scale is small.ring.scales.one and shape.power:
        return min(max(int((order / -shape.power).ceil()), 2), 4 * order)
    return order if shape.scale is small.ring.scales.one else max(order // 2, 2)


def _composed(small: Expansion, coefficients: Sequence[Any], rest: RealBall) -> Expansion:
    """Expand ``sum(coefficients[j] * small^j)`` plus at most ``rest`` times the next power."""
    ring = small.ring
    result = ring.expansion({}, [Error(ring.shape(), rest)])
    for c in reversed(coefficients):
        result = result * small + ring.single(c)
    return result


def _radius(small: Expansion) -> RealBall:
    radius = small.supremum()
    if not radius < QQ((3, 4)):
        raise TooEarly("the argument of a function is not yet close to its leading term")
    return radius


def _power_near_one(small: Expansion, exponent: Rational) -> Expansion:
    if small.is_zero:
        return small.ring.single(1)
    radius, length = _radius(small), _length(small)
    *kept, last = binomials(exponent, length + 1)
    ends = [((exponent - length) * (1 + sign * radius).log()).exp() for sign in (1, -1)]
    return _composed(small, kept, abs(last) * ends[0].max(ends[1]))


def log_near_one(small: Expansion) -> Expansion:
    """Expand ``log(1 + small)``, for a function that tends to 0."""
    if small.is_zero:
        return small
    radius, length = _radius(small), _length(small)
    kept = [QQ.zero(), *(QQ((-((-1) ** j), j)) for j in range(1, length))]
    return _composed(small, kept, 1 / (length * (1 - radius)))


def exp_near_zero(small: Expansion) -> Expansion:
    """Expand ``exp(small)``, for a function that tends to 0."""
    if small.is_zero:
        return small.ring.single(1)
    radius, length = small.supremum(), _length(small)
    if not radius < 32:
        raise TooEarly("the argument of an exponential is not yet close to its leading terms")
    *kept, last = (1 / ZZ(j).factorial() for j in range(length + 1))
    return _composed(small, kept, last * radius.exp())


def _factored(x: Expansion) -> tuple[Scalar, Shape, Expansion]:
    """Write x as ``c * shape * (1 + small)``, where c is not 0 and ``small`` tends to 0."""
    ring, bounds = x.ring, [error.shape for error in x.errors]
    tops = largest_shapes([*x.coefficients, *bounds])
    if len(tops) != 1 or tops[0] in bounds:
        raise NotProved("the argument of a function has no single leading term")
    shape, c = tops[0], x.coefficients[tops[0]]
    if not c.ball(ring.bits).is_nonzero():
        raise NotProved("the leading term of the argument of a function cannot be told from 0")
    rest = x - ring.single(c, shape)
    return c, shape, rest * ring.single(c.power(-1), ring.shape().over(shape))


def _positive(x: Expansion) -> tuple[Scalar, Shape, Expansion]:
    """Like ``_factored``, for a real function. Its leading coefficient is then real too."""
    c, shape, small = _factored(x)
    if shape.scale.period != 1 or not c.ball(x.ring.bits).real() > 0:
        raise NotProved("the argument of a root or a logarithm is not proved to be positive")
    return c, shape, small


def _rates(shape: Shape) -> dict[Rational, Scalar]:
    """Return the weights of a positive shape, with its root and its power of n among them."""
    numbers, weights = shape.scale.field.numbers, dict(shape.scale.weights)
    for e, c in ((1, numbers.scalar(shape.scale.root).log()), (0, numbers.scalar(shape.power))):
        weights[QQ(e)] = weights.get(QQ(e), numbers.scalar(0)) + c
    return weights


def power(x: Expansion, exponent: Rational) -> Expansion:
    """Expand a rational power. Unless that is an integer, x must be real."""
    ring = x.ring
    if exponent in ZZ and exponent >= 0:
        return x ** int(exponent)
    if exponent in ZZ:
        c, shape, small = _factored(x)
        inverse = ring.single(c.power(-1), ring.shape().over(shape))
        return inverse ** int(-exponent) * _power_near_one(small, exponent)
    c, shape, small = _positive(x)
    weights = {e: weight.scaled(exponent) for e, weight in _rates(shape).items()}
    raised = ring.scales.shape(shape.scale.kappa * exponent, 1, weights)
    raised = raised._replace(log_power=shape.log_power * exponent)
    return ring.single(c.power(exponent), raised) * _power_near_one(small, exponent)


def _log_factorial(ring: Ring) -> Expansion:
    """Stirling's series, within its first omitted term (Lemma "Classical series")."""
    count = ring.order // 2 + 2
    *kept, last = (bernoulli(2 * j) / (2 * j * (2 * j - 1)) for j in range(1, count + 1))
    parts = [
        ring.single(1, ring.shape(1, 1)),
        ring.single(-1, ring.shape(1)),
        ring.single(QQ((1, 2)), ring.shape(0, 1)),
        ring.single(ring.numbers.constant(_PI).scaled(2).log().scaled(QQ((1, 2)))),
        *(ring.single(c, ring.shape(1 - 2 * j)) for j, c in enumerate(kept, 1)),
        ring.expansion({}, [Error(ring.shape(1 - 2 * count), BALLS(abs(last)))]),
    ]
    return ring.total(parts)


def log(x: Expansion) -> Expansion:
    """Expand the logarithm of a real function."""
    ring = x.ring
    c, shape, small = _positive(x)
    if shape.log_power:
        raise NotProved("log(log(n)) is not among the functions that can be expanded")
    parts = [ring.single(w, ring.shape(e, int(not e))) for e, w in _rates(shape).items()]
    if shape.scale.kappa:
        parts.append(ring.single(shape.scale.kappa) * _log_factorial(ring))
    return ring.total([*parts, ring.single(c.log()), log_near_one(small)])


def exp(x: Expansion) -> Expansion:
    """Expand an exponential. The terms that do not tend to 0 make its shape."""
    ring, kappa = x.ring, QQ.zero()
    rate = x.coefficients.get(ring.shape(1, 1))
    if rate and rate.element is not None and rate.element in QQ:
        kappa = QQ(rate.element)
        x -= ring.single(kappa) * _log_factorial(ring)
    large = {shape: c for shape, c in x.coefficients.items() if shape.growth() >= 0}
    small = ring.total([x, *(ring.single(c.scaled(-1), shape) for shape, c in large.items())])
    constant = large.pop(ring.shape(), ring.numbers.scalar(0))
    if any(error.shape.growth() >= 0 for error in x.errors):
        raise NotProved("the argument of an exponential is not known closely enough")
    if any(shape != ring.shape(shape.power, int(not shape.power)) for shape in large):
        raise NotProved("this exponential is not among the functions that can be expanded")
    shape = ring.scales.shape(kappa, 1, {shape.power: c for shape, c in large.items()})
    return ring.single(constant.exp(), shape) * exp_near_zero(small)


def modulus(x: Expansion, is_real: bool) -> Expansion:
    """Expand ``|x|``: as x times its sign, from its leading term, or else as a mere bound."""
    ring = x.ring
    try:
        c, shape, small = _factored(x)
    except NotProved:
        return ring.expansion({}, x.majorant)
    real, scale = c.ball(ring.bits).real(), shape.scale
    if not is_real or scale.period not in (1, 2) or not real.is_nonzero():
        if not all(weight.ball(64).imag().is_zero() for weight in scale.weights.values()):
            return ring.expansion({}, x.majorant)
        rate, zero = ring.numbers.scalar(scale.root).modulus().log(), ring.numbers.scalar(0)
        weights = scale.weights | {QQ.one(): scale.weights.get(QQ.one(), zero) + rate}
        size = shape._replace(scale=ring.scales.shape(scale.kappa, 1, weights).scale)
        near_one = ring.single(1) + ring.expansion({}, small.majorant)
        return ring.single(c.modulus(), size) * near_one
    if not small.supremum() < 1:
        raise TooEarly("the argument of an absolute value is not yet close to its leading term")
    alternation = ring.scales.shape(0, 1 if scale.period == 1 else -1, {})
    return x * ring.single(1 if real > 0 else -1, alternation)
