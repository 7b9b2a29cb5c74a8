"""A summand as a constant, a geometric factor and a wave, times what a recurrence can give.

See Lemma "Factors of a summand" of docs/proofs/numbers.rst.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from .._sage import QQ, SR, ComplexBall, ComplexBallField, PolynomialRing
from ..continuation.accuracy import Goal
from ..continuation.arithmetic import jet_ring, taylor_shift
from ..continuation.setbacks import NoLimit, reported
from ..continuation.values import Evaluation
from ..continuation.vertex import ORIGIN, Vertex
from ..definitions.formulas.trees import free_names, substituted
from ..definitions.shapes import rational_function
from ..equations.initial import solve
from ..equations.problem import Problem
from ..errors import NotProved
from ..formulas.building import ONE, ZERO, added, call, inverse, negative, number, product
from ..formulas.tree import Node
from ..limits import check_limit
from ..numbers import functions
from ..numbers.fields import RATIONALS
from ..numbers.precision import SYMBOLIC_BITS, narrow
from ..numbers.roots import roots
from ..numbers.values import Value
from ..series.summation import series_value

#: Gives the value of a constant tree.
Reading = Callable[[Node], Value]
#: Encloses a number, to about that many bits.
Refinable = Callable[[int], ComplexBall]

#: A pole farther than this inside the range of a sum is too slow for FLINT's zeta function.
_FARTHEST_POLE = 10**4


class Line(NamedTuple):
    """``slope * n + intercept``."""

    slope: Node
    intercept: Node


class Factored(NamedTuple):
    """``constant * point^n * wave(angle) * rest``, where ``wave`` is sin, cos or empty."""

    constant: Node
    point: Node
    wave: str
    angle: Line
    rest: list[Node]


def _is_affine(node: Node, index: str) -> bool:
    varying = [child for child in node.children if index in free_names(child)]
    if not varying:
        return True
    is_linear = node.kind in ("sum", "negative") or (node.kind == "product" and len(varying) == 1)
    return is_linear and all(_is_affine(child, index) for child in varying)


def _line_of(node: Node, index: str) -> Line | None:
    """Return the slope and the intercept of a tree that is visibly affine in the index."""
    if not _is_affine(node, index):
        return None
    first, second = (substituted(node, {index: value}) for value in (ZERO, ONE))
    return Line(added([second, negative(first)]), first)


def _factors(node: Node, is_inverse: bool = False) -> Iterator[tuple[Node, bool]]:
    # Two inverses stay as they are, since the inner one may divide by zero.
    if node.kind in ("product", "negative") or (node.kind == "inverse" and not is_inverse):
        if node.kind == "negative":
            yield number(-1), False
        for child in node.children:
            yield from _factors(child, is_inverse != (node.kind == "inverse"))
    else:
        yield node, is_inverse


def _geometric(factor: Node, index: str) -> tuple[Node, Node] | None:
    """Return the ratio and the first term of a power of a constant."""
    is_exponential = factor.kind == "call" and factor.value == "exp"
    if not (is_exponential or factor.kind == "power"):
        return None
    *base, exponent = factor.children
    line = _line_of(exponent, index)
    if line is None or any(index in free_names(node) for node in base):
        return None
    if is_exponential:
        return call("exp", line.slope), call("exp", line.intercept)
    return Node("power", None, (*base, line.slope)), Node("power", None, (*base, line.intercept))


def factored(summand: Node, index: str) -> Factored:
    """Take the constant, the geometric and the trigonometric factors out of a summand."""
    constants, points, rest = list[Node](), list[Node](), list[Node]()
    wave, angle = "", Line(ZERO, ZERO)
    for factor, is_inverse in _factors(summand):
        placed = inverse if is_inverse else lambda node: node
        is_wave = factor.kind == "call" and factor.value in ("sin", "cos") and not is_inverse
        if index not in free_names(factor):
            constants.append(placed(factor))
        elif found := _geometric(factor, index):
            points.append(placed(found[0]))
            constants.append(placed(found[1]))
        elif is_wave and not wave and (line := _line_of(factor.children[0], index)):
            wave, angle = factor.value, line
        else:
            rest.append(placed(factor))
    return Factored(product(constants), product(points), wave, angle, rest)


def _as_power(factors: list[Node], index: str) -> tuple[Line, Node] | None:
    """Return the base and s, if the factors are one power ``(a*n + b)^(-s)``."""
    if len(factors) != 1:
        return None
    is_inverse = factors[0].kind == "inverse"
    node = factors[0].children[0] if is_inverse else factors[0]
    if node.kind != "power" or index in free_names(node.children[1]):
        return None
    base, exponent = _line_of(node.children[0], index), node.children[1]
    return base and (base, exponent if is_inverse else negative(exponent))


def summed(problem: Problem, z: Vertex, bits: int, patience: float) -> ComplexBall:
    """Return the sum of a series, or raise ``NoLimit`` if it is proved to diverge."""
    with reported(but=NoLimit):
        value, _ = series_value(
            problem, Evaluation([ORIGIN, z], 0, Goal.of_bits(bits, patience)), True
        )
    return ComplexBallField(value.parent().precision())(value)


def zeta_sum(parts: Factored, index: str, first: int, value: Reading) -> Refinable | None:
    """Enclose a convergent sum of powers of positive numbers, as Hurwitz's zeta function."""
    power = _as_power(parts.rest, index)
    if power is None or parts.wave or parts.point is not ONE:
        return None
    a, b, s = map(value, (*power[0], power[1]))
    if not (a.ball(64).imag().is_zero() and b.ball(64).imag().is_zero()):
        return None
    slope, start = a.ball(128).real(), (a.ball(128) * first + b.ball(128)).real()
    if not (slope > 0 and start > 0 and s.ball(128).real() > 1):
        return None
    check_limit("terms", abs(s.ball(64).imag()).upper().ceil(), "the imaginary exponent")

    def ball(bits: int) -> ComplexBall:
        x, y, exponent = (own.ball(bits) for own in (a, b, s))
        return functions.power(x, -exponent) * exponent.zeta(y / x + first)

    return ball


def _rational_term(parts: Factored, index: str, first: int, z: Vertex) -> Any:
    """Return a rational function whose sum from 0 is the series, if it has one that converges."""
    n = PolynomialRing(QQ, "n").fraction_field().gen()
    if parts.wave or z.point not in ((1, 0), (-1, 0)):
        return None
    tree = product(parts.rest)
    # A pole of any part leaves the term undefined, even if it cancels.
    nodes = [tree, *(node for node in tree.walk() if node.kind in ("inverse", "power"))]
    term, *_ = functions_of_n = [rational_function(x, {index: n + first}, n**0) for x in nodes]
    if not all(functions_of_n) or any(
        root >= 0 for f in functions_of_n for root in RATIONALS.integer_roots(f.denominator())
    ):
        return None
    decay = term.denominator().degree() - term.numerator().degree()
    if z.point == (1, 0):
        return term if decay > 1 else None
    return (-1) ** first * (term(2 * n) - term(2 * n + 1)) if decay > 0 else None


def rational_sum(parts: Factored, index: str, first: int, z: Vertex) -> Refinable | None:
    """Enclose a convergent sum of a rational function, alternating or not, by partial fractions."""
    term = _rational_term(parts, index, first, z)
    poles = [] if term is None else roots(RATIONALS, term.denominator())
    if not poles or not all(pole.ball(64).real() < _FARTHEST_POLE for pole in poles):
        return None

    def ball(bits: int) -> ComplexBall:
        jets = jet_ring(bits)
        total = jets.base_ring().zero()
        for pole in poles:
            centre, count = total.parent()(pole.ball(bits)), pole.multiplicity
            top = taylor_shift(jets(term.numerator()), centre, count)
            bottom = taylor_shift(jets(term.denominator()), centre, 2 * count) >> count
            weights = top._mul_trunc_(bottom.inverse_series_trunc(count), count)
            total -= weights[count - 1] * (-centre).psi()
            for j in range(2, count + 1):
                total += weights[count - j] * total.parent()(j).zeta(-centre)
        return total.parent()(total.real())

    return lambda bits: narrow(ball, bits, bits + 32, 2 * bits + SYMBOLIC_BITS // 8)


def wave_sum(parts: Factored, problem: Problem, value: Reading) -> Refinable:
    """Enclose a sum with a sine or a cosine, from those with the two exponentials."""
    unit = Node("number", SR(-1).sqrt())
    turns = [
        [call("exp", product([side, angle])) for angle in parts.angle]
        for side in (unit, negative(unit))
    ]
    points = [Vertex(value(product([parts.point, ratio]))) for ratio, _ in turns]
    phases = [value(phase) for _, phase in turns]
    data = map(value, (parts.point, *parts.angle))
    sequence = solve(problem)
    balls = [*(own.ball(64) for own in data), *sequence.head(64)]
    is_real = sequence.recurrence.field.is_real and all(b.imag().is_zero() for b in balls)

    def ball(bits: int) -> ComplexBall:
        try:
            up, down = (
                phase.ball(bits) * summed(problem, z, bits, 0.01)
                for z, phase in zip(points, phases, strict=True)
            )
        except NoLimit:
            raise NotProved(
                f"cannot tell whether the series converges: it diverges with an exponential in "
                f"place of {parts.wave}"
            ) from None
        total = (up + down) / 2 if parts.wave == "cos" else (up - down) / up.parent()(0, 2)
        return total.parent()(total.real()) if is_real else total

    return ball
