"""Infinite sums: the choice of a method, and the search for an exact value."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .._sage import QQ, ComplexBall, ComplexBallField, PolynomialRing, QQbar
from ..claims.search.limits import algebraic_guesses
from ..continuation.accuracy import Goal
from ..continuation.setbacks import NoLimit
from ..continuation.vertex import Vertex
from ..definitions.definition import Definition
from ..definitions.derive import definition_problem
from ..definitions.formulas.trees import substituted
from ..equations.initial import solve
from ..equations.problem import Names, Problem
from ..errors import InputError, NotProved
from ..formulas.building import (
    ONE,
    ZERO,
    call,
    inverse,
    name,
    number,
    product,
    summation,
)
from ..formulas.tree import Node
from ..inputs.text.algebra import fresh_name, names_in
from ..numbers.values import Value
from ..progress import report
from .hypergeometric import HypergeometricValue
from .known import CANCELLED_BITS, GUESSING_BITS, KnownNumber, NumberScope, diverges, of_value
from .limits import is_past_harmonic, limit, partial
from .summands import Factored, factored, rational_sum, summed, wave_sum, zeta_sum


def _identified(
    scope: NumberScope, ball: Callable[[int, float], Any], series: Node | None
) -> KnownNumber:
    """Return a sum, with its exact value if the ball suggests one that a limit then proves."""
    first = ComplexBallField(GUESSING_BITS)(ball(GUESSING_BITS, 0.01))
    if series is not None and any(True for _ in algebraic_guesses(first)):
        with suppress(InputError, NotProved):
            if (known := limit(scope, series, partial(scope, series))).exact is not None:
                return known
    found = [first]

    def best(bits: int) -> ComplexBall:
        is_given_up = len(found) > 1 and found[-1].contains_zero()
        if bits > found[-1].accuracy() and not is_given_up:
            found.append(ball(bits, 1))
        return found[-1]

    return KnownNumber(best)


def hypergeometric(scope: NumberScope, node: Node) -> KnownNumber:
    """Return the value of a hypergeometric function."""
    *sides, z = node.children
    above, below = ([scope.value(item) for item in side.children] for side in sides)
    function = HypergeometricValue(above, below, scope.value(z))
    scope.notes += function.notes
    if function.exact is not None:
        return of_value(Value(function.exact))
    k = Node("bound", fresh_name("k", names_in(node)))
    top, bottom = ([call("pochhammer", item, k) for item in side.children] for side in sides)
    divisors = map(inverse, [*bottom, call("factorial", k)])
    term = product([*top, Node("power", None, (z, k)), *divisors])
    series = summation(k.value, term, ZERO) if function.converges else None
    return _identified(scope, lambda *effort: function.ball(Goal.of_bits(*effort)), series)


def infinite_sum(
    scope: NumberScope, node: Node, number_of: Callable[[NumberScope, Node], KnownNumber]
) -> KnownNumber:
    """Return a sum from a small natural index on. ``number_of`` evaluates its constant factor."""
    body, index, first = node.children[0], node.value, scope.end(node.children[1])
    report(f"summing {str(body)[:60]}")
    parts = factored(body, index)
    z = Vertex(scope.value(parts.point))
    constant = number_of(scope, parts.constant)
    if constant.exact is None and not constant.ball(CANCELLED_BITS).is_nonzero():
        raise NotProved(f"cannot tell the factor {parts.constant} from 0; simplify it")
    if constant.exact is not None and constant.exact == 0:
        _terms(scope, index, parts.rest, first)  # refuses an undefined term
        return constant
    zeta = zeta_sum(parts, index, first, scope.value)
    rest = KnownNumber(zeta) if zeta else _series(scope, node, parts, first, z)
    if rest.exact is not None and constant.exact is not None:
        return of_value(Value(rest.exact * constant.exact))
    return KnownNumber(lambda bits: rest.ball(bits) * constant.ball(bits))


def _terms(scope: NumberScope, index: str, factors: list[Node], first: int) -> Problem:
    """Return the problem of a product, from an index on."""
    term = substituted(product(factors), {index: name(index)})
    names = Names(fresh_name("t", [index, *scope.helpers]), index)
    return definition_problem(
        Definition("formula", names, term, offset=first, helpers=scope.helpers)
    )


def _series(scope: NumberScope, node: Node, parts: Factored, first: int, z: Vertex) -> KnownNumber:
    """Return the sum of a summand without its constant factor."""
    index = node.value
    power = Node("power", None, (parts.point, Node("bound", index)))
    term = product([*parts.rest, *[power] * (parts.point is not ONE)])
    series = summation(index, term, number(first)) if z.value.is_exact else None
    if rational := rational_sum(parts, index, first, z):
        return _identified(scope, lambda bits, _: rational(bits), series)
    try:
        problem = _terms(scope, index, parts.rest, first)
    except (InputError, NotProved):
        if is_past_harmonic(scope, substituted(node.children[0], {index: name(index)}), index):
            raise diverges(node, f": its terms are at least a multiple of 1/{index}") from None
        raise
    if parts.wave:
        return KnownNumber(wave_sum(parts, problem, scope.value))
    sequence = solve(problem)
    if sequence.ends_in_zeros and not sequence.constants and z.value.is_exact:
        terms = [0] * first + list(map(sequence.field.number, sequence.columns[0]))
        ring = QQ if sequence.field.is_rational else QQbar
        return of_value(Value(PolynomialRing(ring, "z")(terms)(z.value.exact)))
    try:
        return _identified(scope, lambda *effort: summed(problem, z, *effort), series)
    except NoLimit:
        raise diverges(node) from None
    except (InputError, NotProved):
        if series is None:
            raise
        with suppress(NotProved):
            return limit(scope, node, partial(scope, series))
        raise
