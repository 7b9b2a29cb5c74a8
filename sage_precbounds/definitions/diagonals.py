"""Diagonals and constant terms in several variables (Lemma "Constant terms" in generating.rst)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count, product
from math import prod
from operator import add, sub
from typing import Any

import numpy

from .._sage import QQ, ZZ, PolynomialRing, pari
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..formulas import building
from ..formulas.building import added, name, power, relation, unknown
from ..formulas.converting import factored, formula, recurrence_side
from ..formulas.tree import Node
from ..limits import check_limit
from .closure import Effort
from .definition import Derived, ProofStep
from .dependence import Echelon, first_dependence
from .ratios import PariFraction
from .shapes import affine, factors

#: A Laurent polynomial: the coefficient of each tuple of exponents.
Sparse = dict[tuple[int, ...], Any]

_RING = PolynomialRing(QQ, "n")
_PRIME, _POINT = ZZ(2**31 - 1), 1_234_567_891


def _refusal(node: Node) -> Exception:
    return node.error(
        "no recurrence was found: in several variables, the series must be a rational function "
        "over the rationals, and each denominator a monomial times a polynomial that is not 0 at 0"
    )


def _evaluated(node: Node, variables: Sequence[str]) -> PariFraction:
    """Return the numerator and the denominator of a rational function."""
    if node.kind in ("name", "bound") and node.value in variables:
        return PariFraction(pari(f"'v{variables.index(node.value)}"))
    if (form := affine(node)) is not None and not {*form} - {""}:
        return PariFraction(pari(form.get("", 0)))
    if node.kind in ("sum", "product", "negative"):
        operands = [_evaluated(child, variables) for child in node.children]
        operands += [PariFraction(pari(-1))] * (node.kind == "negative")
        return reduce(PariFraction.plus if node.kind == "sum" else PariFraction.times, operands)
    base, exponent = _constant_power(node)
    if base is node or not ((value := _evaluated(base, variables)).top or exponent >= 0):
        raise _refusal(node)
    return value.power(exponent)


def _constant_power(node: Node) -> tuple[Node, int]:
    if node.kind == "inverse":
        base, exponent = _constant_power(node.children[0])
        return base, -exponent
    form = affine(node.children[1]) if node.kind == "power" else None
    if form is None or {*form} - {""} or form.get("", 0) not in ZZ:
        return node, 1
    return node.children[0], int(form.get("", 0))


def _sparse(polynomial: Any, size: int, k: int = 0) -> Sparse:
    if k == size:
        return {(): QQ(polynomial.simplify())}
    v = pari(f"'v{k}")
    rows = ((j, polynomial.polcoef(j, v)) for j in range(int(polynomial.poldegree(v)) + 1))
    return {(j, *key): c for j, row in rows if row for key, c in _sparse(row, size, k + 1).items()}


def _times(first: Sparse, second: Sparse) -> Sparse:
    total: Sparse = {}
    for (a, p), (b, q) in product(first.items(), second.items()):
        key = tuple(map(add, a, b))
        total[key] = total.get(key, 0) + p * q
    return {key: c for key, c in total.items() if c}


def _factorised(
    node: Node, variables: Sequence[str]
) -> tuple[Any, list[int], list[tuple[Sparse, int]]]:
    """Write a rational function as a number, times a monomial, times powers of polynomials."""
    function, shifts = _evaluated(node, variables), [0] * len(variables)
    found: list[tuple[Sparse, int]] = []
    if not function.top:
        return QQ.zero(), shifts, found
    scale = QQ.one()
    for side, exponent in zip(function, (1, -1), strict=True):
        terms = _sparse(pari(side), len(variables))
        lowest, first = list(map(min, zip(*terms, strict=True))), terms[min(terms)]
        shifts = [s + k * exponent for s, k in zip(shifts, lowest, strict=True)]
        scale *= first**exponent
        if len(terms) > 1:
            found.append(
                ({tuple(map(sub, key, lowest)): c / first for key, c in terms.items()}, exponent)
            )
    return scale, shifts, found


def diagonal_term(node: Node, exponents: list[int]) -> Any:
    """Return one coefficient of a rational function, by multiplying and dividing in a box."""
    scale, powers = QQ.one(), []
    for base, exponent in map(_constant_power, factors(node.children[0])):
        c, shifts, found = _factorised(base, node.value)
        if not c and exponent < 0:
            raise base.error("this divides by zero")
        scale *= c**exponent
        exponents = [e - exponent * s for e, s in zip(exponents, shifts, strict=True)]
        powers += [(polynomial, exponent * k) for polynomial, k in found]
    origin = (0,) * len(exponents)
    if any(k < 0 and origin not in polynomial for polynomial, k in powers):
        raise _refusal(node)
    if min(exponents) < 0:
        return QQ.zero()
    shape = [e + 1 for e in exponents]
    work = prod(shape) * sum(len(p) * abs(k) * (1 if k > 0 else 10) for p, k in powers)
    check_limit("derivation_work", work // 20 + prod(shape), "the work of expanding the series")
    box = numpy.zeros(shape, dtype=object)
    box[origin] = 1
    for polynomial, k in powers:
        for _ in range(abs(k)):
            box = _multiplied(box, polynomial) if k > 0 else _divided(box, polynomial)
    return scale * box[tuple(exponents)]


def _multiplied(box: Any, polynomial: Sparse) -> Any:
    total = numpy.zeros(box.shape, dtype=object)
    for key, c in polynomial.items():
        source = tuple(slice(max(size - k, 0)) for size, k in zip(box.shape, key, strict=True))
        total[tuple(slice(k, None) for k in key)] += box[source] * (int(c) if c in ZZ else c)
    return total


def _divided(box: Any, polynomial: Sparse) -> Any:
    (_, first), *others = sorted(polynomial.items())
    for place in numpy.ndindex(box.shape):
        pairs = ((tuple(p - k for p, k in zip(place, key, strict=True)), c) for key, c in others)
        box[place] = (box[place] - sum(c * box[at] for at, c in pairs if min(at) >= 0)) / first
    return box


class _Integrand:
    """``ratio^n`` times a monomial and some polynomials, whose exponents are linear in n."""

    def __init__(
        self, node: Node, raised: list[tuple[Node, Any, Any]], lines: list[tuple[Any, Any]]
    ) -> None:
        n, self.ratio = _RING.gen(), QQ.one()
        self.monomial = [-a * n - b for a, b in lines]
        self.powers: list[tuple[Sparse, Any]] = []
        for whole, slope, shift in raised:
            base, exponent = _constant_power(whole)
            c, shifts, found = _factorised(base, node.value)
            if slope not in ZZ or shift not in ZZ or not c:
                raise _refusal(whole)
            line = exponent * (slope * n + shift)
            self.ratio *= c ** line[1]
            self.monomial = [e + line * s for e, s in zip(self.monomial, shifts, strict=True)]
            for polynomial, k in found:
                earlier = sum(e for p, e in self.powers if p == polynomial)
                self.powers = [(p, e) for p, e in self.powers if p != polynomial]
                self.powers.append((polynomial, earlier + line * k))
        origin = (0,) * len(lines)
        self.one: Sparse = {origin: QQ.one()}
        # Any other negative power of a polynomial that is 0 at 0 is met at the first index.
        if any(exponent[1] < 0 and origin not in p for p, exponent in self.powers):
            raise _refusal(node)

    def raised(self, exponents: Sequence[int], effort: Effort) -> Sparse:
        """Return a product of natural powers of the polynomials."""
        total = self.one
        for (polynomial, _), exponent in zip(self.powers, exponents, strict=True):
            for _ in range(exponent):
                effort.spend(len(total) * len(polynomial) / 5)
                total = _times(total, polynomial)
        return total

    def ansatz(
        self, order: int, depth: int, is_boxed: bool, effort: Effort
    ) -> tuple[list[int], list[Sparse], dict[Any, Sparse]]:
        """Return the exponents that W loses, each T(n+i)/W, and each theta_j(x^m * F * W)/W."""
        drops = [depth - min(int(e[1]) * order, 0) for _, e in self.powers]
        shifts = []
        for i in range(order + 1):
            monomial = {tuple(int(e[1]) * i for e in self.monomial): self.ratio**i}
            exponents = [
                int(e[1]) * i + drop for (_, e), drop in zip(self.powers, drops, strict=True)
            ]
            shifts.append(_times(monomial, self.raised(exponents, effort)))
        whole, exact = self.raised([1] * len(drops), effort), {}
        places = list(_places([key for p in shifts for key in p], list(whole), is_boxed, effort))
        for j, own in enumerate(self.monomial):
            rest = {key: c * own for key, c in whole.items()}
            for k, ((polynomial, e), drop) in enumerate(zip(self.powers, drops, strict=True)):
                slope = {key: c * key[j] * (e - drop + 1) for key, c in polynomial.items()}
                others = self.raised([int(i != k) for i in range(len(drops))], effort)
                for key, c in _times(slope, others).items():
                    rest[key] = rest.get(key, 0) + c
            for m in places:
                exact[j, m] = {
                    tuple(map(add, key, m)): c + m[j] * whole.get(key, 0) for key, c in rest.items()
                }
        return drops, shifts, exact


def _places(
    support: list[Any], own: list[Any], is_boxed: bool, effort: Effort
) -> Iterator[tuple[int, ...]]:
    """Yield the exponents that move ``own`` about into the box or the hull of ``support``."""
    size = len(own[0])
    effort.spend(3**size * len(support) / 100)
    directions = numpy.array(list(product((-1, 0, 1), repeat=size))).T
    room = (numpy.array(support) @ directions).max(0) - (numpy.array(own) @ directions).max(0) + 1
    ranges = [
        range(-room[3**size // 2 - 3**j], room[3**size // 2 + 3**j] + 1)
        for j in reversed(range(size))
    ]
    effort.spend(prod(map(len, ranges)))
    return (m for m in product(*ranges) if is_boxed or (numpy.array(m) @ directions <= room).all())


def _shapes(size: int) -> Iterator[tuple[int, int, bool]]:
    """Yield the orders, the further orders of the poles, and the supports that are tried."""
    for order in count(1):
        yield from ((order, depth, size == 2) for depth in range(min(order + 1, size)))
        if size == 3:
            yield order, 0, True


def derive_diagonal(
    node: Node,
    raised: list[tuple[Node, Any, Any]],
    lines: list[tuple[Any, Any]],
    names: Names,
    offset: int,
) -> Derived:
    """Return a recurrence, without terms, from an identity between derivatives."""
    integrand, effort = _Integrand(node, raised, lines), Effort("the work of integrating by parts")
    for order, depth, is_boxed in _shapes(len(lines)):
        drops, shifts, exact = integrand.ansatz(order, depth, is_boxed, effort)
        effort.spend(len(exact) ** 2 / 10)
        echelon = Echelon(_PRIME)
        kept = [key for key, column in exact.items() if echelon.add(_image(column))]
        if all(echelon.add(_image(shift)) for shift in shifts):
            continue
        columns = [*(exact[key] for key in kept), *shifts]
        weights = (
            first_dependence(({k: _RING(c) for k, c in v.items()} for v in columns), _RING) or []
        )
        if any(weights[len(kept) :]):
            certificate = dict(zip(kept, weights, strict=False))
            steps = _steps(node, names, integrand, drops, certificate, weights[len(kept) :])
            return Derived(Recurrence(weights[len(kept) :]), offset, offset, (), steps)
    raise AssertionError("the orders do not run out")


def _image(column: Sparse) -> dict[Any, int]:
    return {key: int(_RING(c)(_POINT) % _PRIME) for key, c in column.items()}


def _steps(
    node: Node,
    names: Names,
    integrand: _Integrand,
    drops: list[int],
    certificate: dict[Any, Any],
    weights: list[Any],
) -> tuple[ProofStep, ...]:
    n, letters = name(names.index), list(map(name, node.value))

    def written(polynomial: Sparse) -> Node:
        return added(
            building.product([factored(c, n), *map(power, letters, key)])
            for key, c in sorted(polynomial.items())
        )

    def term(changes: list[int]) -> Node:
        pairs = zip(integrand.powers, changes, strict=True)
        return building.product(
            [
                power(formula(integrand.ratio), n),
                *(
                    power(x, factored(e, n))
                    for x, e in zip(letters, integrand.monomial, strict=True)
                ),
                *(power(written(p), factored(e + change, n)) for (p, e), change in pairs),
            ]
        )

    operator = recurrence_side(weights, "T", names.index)
    steps = [
        ProofStep(
            "Up to a constant, {} is the constant term of {}.",
            (node, relation(unknown("T", n), "=", term([0] * len(drops)))),
        ),
        ProofStep(
            "Then {} is the sum, over each variable v, of v times the derivative in v of {}, "
            "where {}. So its constant term is 0.",
            (
                operator,
                building.product([unknown("B", name("v")), name("G")]),
                relation(name("G"), "=", term([1 - d for d in drops])),
            ),
        ),
    ]
    for j, x in enumerate(letters):
        polynomial = {m: -c for (k, m), c in certificate.items() if k == j and c}
        steps.append(ProofStep("Here {}.", (relation(unknown("B", x), "=", written(polynomial)),)))
    return tuple(steps)
