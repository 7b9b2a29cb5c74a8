"""A summand as a constant, a geometric factor and a wave, times what a recurrence can give.

See Lemma "Factors of a summand" of docs/proofs/numbers.rst.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._sage import QQ, SR, ComplexBall, ComplexBallField
from ..continuation.accuracy import Goal
from ..continuation.setbacks import NoLimit, reported
from ..continuation.values import Evaluation
from ..continuation.vertex import ORIGIN, Vertex
from ..definitions.formulas.trees import free_names, substituted
from ..equations.initial import solve
from ..equations.problem import Problem
from ..errors import NotProved
from ..formulas.building import ONE, ZERO, added, call, negative, number, product
from ..formulas.tree import Node
from ..limits import check_limit
from ..numbers import functions
from ..numbers.values import Value
from .summation import series_value

#: Gives the value of a constant tree.
Reading = Callable[[Node], Value]
#: Encloses a number, to about that many bits.
Refinable = Callable[[int], ComplexBall]

_ARITHMETIC = ("number", "sum", "product", "negative", "inverse")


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
    if node.kind in ("product", "inverse", "negative"):
        if node.kind == "negative":
            yield number(-1), False
        for child in node.children:
            yield from _factors(child, is_inverse != (node.kind == "inverse"))
    else:
        yield node, is_inverse


def _is_rational(node: Node) -> bool:
    return all(
        part.kind in _ARITHMETIC and (part.kind != "number" or part.value.parent() is QQ)
        for part in node.walk()
    )


def _geometric(factor: Node, index: str) -> tuple[Node, Node] | None:
    """Return the ratio and the first term of a power, unless they are plainly rational."""
    is_exponential = factor.kind == "call" and factor.value == "exp"
    if not (is_exponential or factor.kind == "power"):
        return None
    *base, exponent = factor.children
    line = _line_of(exponent, index)
    if line is None or any(index in free_names(node) for node in base):
        return None
    if is_exponential:
        return call("exp", line.slope), call("exp", line.intercept)
    has_fraction = any(part.kind == "inverse" for part in exponent.walk())
    if _is_rational(base[0]) and _is_rational(added(line)) and not has_fraction:
        return None
    return Node("power", None, (*base, line.slope)), Node("power", None, (*base, line.intercept))


def factored(summand: Node, index: str) -> Factored:
    """Take the factors that need not be algebraic out of a summand."""
    constants, points, rest = list[Node](), list[Node](), list[Node]()
    wave, angle = "", Line(ZERO, ZERO)
    for factor, is_inverse in _factors(summand):

        def placed(node: Node, is_inverse: bool = is_inverse) -> Node:
            return Node("inverse", None, (node,)) if is_inverse else node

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
