"""Named polynomials and numbers, written with sums and binomials or given by their recurrences."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ..._sage import QQ, SR, pari, symbolic_constants
from ...equations.recurrence import Recurrence
from ...formulas.building import call, number
from ...formulas.converting import formula
from ...formulas.tree import Node
from ...numbers.fields import RATIONALS
from ..closure import Annihilator
from . import arithmetic
from .arithmetic import Number
from .terms import UNIVARIATE, KnownSequence, univariate
from .transcendental import PI
from .trees import free_names


def _tree(item: Node | Any) -> Node:
    return item if isinstance(item, Node) else number(item)


def plus(*items: Any) -> Node:
    """Add trees and rationals, leaving nothing out."""
    return Node("sum", None, tuple(map(_tree, items)))


def times(*items: Any) -> Node:
    """Multiply trees and rationals, leaving nothing out."""
    return Node("product", None, tuple(map(_tree, items)))


def over(item: Any) -> Node:
    """Return the reciprocal of a tree."""
    return Node("inverse", None, (_tree(item),))


def _minus(first: Any, second: Any, count: int = 1) -> Node:
    return plus(first, times(-count, second))


def _power(base: Any, exponent: Node) -> Node:
    return Node("power", None, (_tree(base), exponent))


def _alternating(m: Node, k: Node, x: Node, weight: Node) -> tuple[Node, Node]:
    rest = _minus(m, k, 2)
    below = times(call("factorial", k), call("factorial", rest))
    summand = times(_power(-1, k), weight, _power(times(2, x), rest), over(below))
    return summand, times(arithmetic.HALF, m)


def _gegenbauer(m: Node, k: Node, a: Node, x: Node) -> tuple[Node, Node]:
    return _alternating(m, k, x, call("pochhammer", a, _minus(m, k)))


def _laguerre(m: Node, k: Node, a: Node, x: Node) -> tuple[Node, Node]:
    weight = call("binomial", plus(m, a), _minus(m, k))
    return times(weight, _power(times(-1, x), k), over(call("factorial", k))), m


def _jacobi(m: Node, k: Node, a: Node, b: Node, x: Node) -> tuple[Node, Node]:
    below, above = (times(arithmetic.HALF, plus(x, sign)) for sign in (-1, 1))
    weights = call("binomial", plus(m, a), _minus(m, k)), call("binomial", plus(m, b), k)
    return times(*weights, _power(below, k), _power(above, _minus(m, k))), m


def _legendre(m: Node, k: Node, x: Node) -> tuple[Node, Node]:
    summand, last = _chebyshev(m, k, x)
    return times(summand, call("binomial", times(2, k), k), _power(QQ((1, 4)), k)), last


def _chebyshev(m: Node, k: Node, x: Node) -> tuple[Node, Node]:
    powers = _power(_minus(times(x, x), 1), k), _power(x, _minus(m, k, 2))
    return times(call("binomial", m, times(2, k)), *powers), times(arithmetic.HALF, m)


#: The summand and the upper end of the sum from k = 0 that gives each polynomial of degree m.
POLYNOMIALS: dict[str, Callable[..., tuple[Node, Node]]] = {
    "legendre_P": _legendre,
    "jacobi_P": _jacobi,
    "chebyshev_T": _chebyshev,
    "chebyshev_U": lambda m, k, x: _gegenbauer(m, k, number(1), x),
    "gegenbauer": _gegenbauer,
    "hermite": lambda m, k, x: _alternating(m, k, x, call("factorial", m)),
    "laguerre": lambda m, k, x: _laguerre(m, k, number(0), x),
    "gen_laguerre": _laguerre,
}


def fresh(name: str, nodes: Sequence[Node]) -> Node:
    """Return a variable that is not free in some trees."""
    while any(name in free_names(node) for node in nodes):
        name += "0"
    return Node("bound", name)


def polynomial_sum(node: Node, degree: Node) -> Node:
    """Return an orthogonal polynomial as a sum, with another tree for its degree."""
    k = fresh("k", [node, degree])
    summand, last = POLYNOMIALS[node.value](degree, k, *node.children[1:])
    return Node("total", k.value, (summand, number(0), last), node.place)


def hypergeometric_sum(node: Node, last: Node) -> Node:
    """Return a hypergeometric series, up to the term whose index is minus a parameter."""
    (upper, lower, z), k = node.children, fresh("k", [node])
    tops = (Node("call", "pochhammer", (a, k), node.place) for a in upper.children)
    bottoms = (
        Node("inverse", None, (Node("call", "pochhammer", (b, k), node.place),))
        for b in lower.children
    )
    summand = times(*tops, *bottoms, _power(z, k), over(call("factorial", k)))
    return Node("total", k.value, (summand, number(0), times(-1, last)), node.place)


def known_by(
    coefficients: Sequence[Any], value: Callable[[int], Number], written: Callable[[Node], Node]
) -> KnownSequence:
    """Return the sequence whose recurrence holds from the index 0."""
    recurrence = Recurrence.over(RATIONALS, map(UNIVARIATE, coefficients))
    return KnownSequence(Annihilator.of(recurrence, 0), value, written)


def both_ways(
    coefficients: Sequence[Any], value: Callable[[int], Number], written: Callable[[Node], Node]
) -> tuple[KnownSequence, KnownSequence]:
    """Return u(m) and u(-m), for a recurrence whose ends vanish at no integer."""
    n, order = UNIVARIATE.gen(), len(coefficients) - 1
    backward = [UNIVARIATE(p)(-n - order) for p in reversed(coefficients)]
    return known_by(coefficients, value, written), known_by(
        backward, lambda m: value(-m), lambda m: written(Node("negative", None, (m,)))
    )


@cache
def numbers_named(function: str) -> tuple[KnownSequence, ...]:
    """Return the harmonic, Fibonacci or Lucas numbers; the last two also at negative indices."""
    value, n = arithmetic.FUNCTIONS[function], UNIVARIATE.gen()
    if function == "harmonic_number":
        return (known_by([n + 1, -2 * n - 3, n + 2], value, lambda m: call(function, m)),)
    return both_ways([1, 1, -1], value, lambda m: call(function, m))


def powers_of(base: Number, written: Node) -> tuple[KnownSequence, KnownSequence]:
    """Return the powers of an irrational algebraic number, and those of its reciprocal."""
    return both_ways(
        base.minpoly().list(), lambda m: arithmetic.power(base, m), lambda m: _power(written, m)
    )


def waves(function: str, step: int, phase: Any) -> tuple[KnownSequence, KnownSequence]:
    """Return the sine or the cosine of ``pi*(m/step + phase)``, for m and for -m."""
    return both_ways(
        univariate(pari.polcyclo(2 * step)).list(),
        lambda m: arithmetic.FUNCTIONS[function](PI * (QQ((m, step)) + phase)),
        lambda m: call(
            function,
            times(formula(SR(symbolic_constants.pi)), plus(times(QQ((1, step)), m), phase)),
        ),
    )
