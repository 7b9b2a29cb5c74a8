"""The search for cones that move with n, and that a recurrence maps into each other.

Nothing here is a proof: the weights of a cone are checked for their signs afterwards. An
operator is the list of the coefficients of x(n), x(n+1), ... The construction is in
docs/proofs/certificates.rst, under "Cones".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from math import prod
from typing import Any, NamedTuple

from .._sage import QQ, Polynomial, PolynomialRing, pari
from ..equations.recurrence import Recurrence
from ..errors import NotProved
from .forms import moved, parts_of
from .spectrum import REALS, Spectrum, rounded
from .syntax import Sign

#: The most steps in which the slower solutions must shrink.
_LONGEST = 400


class IrrationalRoot(NotProved):
    """A cone needs the exact value of a root of ``minimal``."""

    def __init__(self, minimal: Polynomial) -> None:
        super().__init__("the fastest characteristic root is multiple and irrational")
        self.minimal = minimal


@dataclass(eq=False)
class Facet:
    """An operator that gives x a sign. At ``n + shift``, it is the sum of ``terms``.

    A term is a weight, a facet or ``None`` for the recurrence, and the shift of that.
    """

    sign: Sign
    operator: list[Any]
    shift: int = 0
    terms: list[tuple[Any, Facet | None, int]] = field(default_factory=list)


def orthant(recurrence: Recurrence) -> list[Facet] | None:
    """Return the cone x > 0, if each term is a positive combination of the earlier ones."""
    *others, last = recurrence.coefficients
    if any(p.leading_coefficient() * last.leading_coefficient() > 0 for p in others):
        return None
    x = Facet(Sign.POSITIVE, [last.parent().one()], len(others))
    x.terms = [(~last, None, 0), *((-p / last, x, k) for k, p in enumerate(others))]
    return [x]


class Accuracy(NamedTuple):
    """How hard to try: the orders in 1/n of the factor and of the multiple, and the bits.

    A polynomial is taken to have one sign if it has that from ``horizon`` on.
    """

    factor: int
    multiple: int
    bits: int
    horizon: int


def _subtract(row: list[Any], weight: Any, operator: Sequence[Any], shift: int) -> None:
    for k, p in enumerate(operator if weight else ()):
        row[shift + k] -= weight * moved(p, 1, shift)


def _is_positive(number: Any) -> bool:
    return bool(REALS(number) > 0)


def _signed_parts(p: Polynomial, horizon: int) -> tuple[Polynomial, Polynomial]:
    """Write p as a difference of two polynomials that are not negative from ``horizon`` on."""
    signs = {_is_positive(c) for c in moved(p, 1, horizon).list() if c}
    if len(signs) < 2:
        return (p, 0 * p) if True in signs else (0 * p, -p)
    above = p.parent()([c if _is_positive(c) else 0 for c in p.list()])
    return above, above - p


class Dominant:
    """The right factor of a recurrence that has its fastest solutions, to some order in 1/n.

    They share one positive ``root``, which is exact in ``field`` or else rounded.
    ``factor`` has polynomial coefficients, and its order is the multiplicity of that root.
    """

    def __init__(
        self, recurrence: Recurrence, spectrum: Spectrum, accuracy: Accuracy, field: Any = QQ
    ) -> None:
        ((root, minimal, self.order),) = spectrum.leaders
        near = [z for z, _ in minimal.roots(field) if abs(REALS(z) / root - 1) < 1e-30]
        self.is_exact, self.accuracy, self.kappa = bool(near), accuracy, int(spectrum.kappa)
        if not near and self.order > 1:
            raise IrrationalRoot(minimal)
        self.root = near[0] if near else rounded(root.real(), accuracy.bits)
        self.ring = PolynomialRing(self.root.parent(), "n")
        self.n = self.ring.gen()
        self._orientation = recurrence.coefficients[-1].leading_coefficient().sign()
        self.given = [self._orientation * self.ring(p.list()) for p in recurrence.coefficients]
        self._block = (self.n - self.root) ** self.order
        self._others = self.ring(spectrum.characteristic.list()) // self._block
        self.is_whole = self.order == recurrence.order
        self.factor = self.given if self.is_whole else self._lifted()

    def _short(self, p: Polynomial, is_needed: bool = True) -> Polynomial:
        if not is_needed:
            return p
        return self.ring([rounded(c, self.accuracy.bits) for c in p.list()])

    def _lifted(self) -> list[Polynomial]:
        """Hensel's lifting of the block of the root, in powers of 1/n."""
        m, kappa, n, terms = self.order, self.kappa, self.n, self.accuracy.factor
        degrees = [terms + max(0, -kappa * m) + kappa * (m - j) for j in range(m + 1)]
        factor = [self._block[j] * n ** degrees[j] for j in range(m + 1)]
        inverse = self._others.inverse_mod(self._block)
        d = len(self.given) - 1
        room = 2 * terms + 2 + abs(kappa) * (d + m)
        for t in range(1, terms + 1):
            row = [p << room for p in self.given]
            top, lead = row[-1].degree(), row[-1].leading_coefficient()
            for j in reversed(range(d - m + 1)):
                _subtract(row, row[j + m] // moved(factor[-1], 1, j), factor, j)
            error = self.ring([row[j][top + kappa * (d - j) - t] / lead for j in range(m)])
            change = self._short(error * inverse % self._block, not self.is_exact)
            factor = [
                p + change[j] * n ** (degrees[j] - t) if j < m else p for j, p in enumerate(factor)
            ]
        return factor

    @cached_property
    def memory(self) -> int:
        """A number of steps in which every slower solution loses half against the root."""
        scaled = [
            float(REALS(c) / REALS(self.root) ** (self._others.degree() - j))
            for j, c in enumerate(self._others.list()[:-1])
        ]
        power = [-c for c in scaled]
        for steps in range(len(scaled), _LONGEST):
            if sum(map(abs, power)) <= 0.5:
                return steps
            power = [a - power[-1] * c for a, c in zip([0.0, *power], scaled, strict=False)]
        raise NotProved("the two fastest solutions of the recurrence are too close")

    def _walls(self, width: Any) -> list[Facet]:
        """Return the facets that bound the factor of x from below and from above.

        The width is relative to the last but one term of the factor, at its size in n.
        """
        if self.is_whole:
            one = self.ring(self._orientation)
            return [
                Facet(Sign.NONNEGATIVE, [s * p for p in self.factor], 0, [(s * one, None, 0)])
                for s in (1, -1)
            ]
        top, bottom = parts_of(self.ring(self.root) * self.n**self.kappa * width)
        factor = [p * (bottom // bottom.gcd(self.factor[-1])) for p in self.factor]
        walls = [Facet(Sign.NONNEGATIVE, [s * p for p in factor]) for s in (1, -1)]
        for wall in walls:
            wall.operator[-2] += factor[-1] * top // bottom
        return walls

    def _close_walls(self, walls: list[Facet], growth: Facet, x: Facet) -> None:
        """Give the walls their steps. ``growth`` bounds x(n+1) from below by x(n)."""
        m, d, k, horizon = self.order, len(self.given) - 1, self.memory, self.accuracy.horizon
        pairs = list(zip(*(wall.operator for wall in walls), strict=True))
        factor = [(a - b) // 2 for a, b in pairs]
        slack = (pairs[-2][0] + pairs[-2][1]) // 2
        room = 0
        if max(p.degree() for p in (*self.given, *factor)) > 0:
            room = max(0, factor[-1].degree() - slack.valuation() + 3 - self.given[-1].degree())
            room += abs(self.kappa) * (k + m) if self.kappa < 0 else self.kappa
        scale = moved(self.given[-1], 1, k + m - d) << room
        row = [self.ring.zero()] * k + [scale * moved(p, 1, k) for p in factor]
        equations, earlier = [], []
        for i in reversed(range(m, k + m + 1)):
            if i >= d:
                q = row[i] // moved(self.given[-1], 1, i - d)
                if i < k + m:
                    dropped = max(q.degree() - self.accuracy.multiple, 0)
                    q = self._short(q >> dropped) << dropped
                _subtract(row, q, self.given, i - d)
                equations.append((q * self._orientation, i - d))
            c = self._short(row[i] // moved(factor[-1], 1, i - m), not self.is_exact)
            _subtract(row, c, factor, i - m)
            earlier.append((_signed_parts(c, horizon), i - m))
        for s, wall, other in zip((1, -1), walls, walls[::-1], strict=True):
            terms: list[Any] = [(s * q, None, j) for q, j in equations]
            rest = [s * p for p in row[:-1]]
            rest[-1] += scale * moved(slack, 1, k)
            for (above, below), j in earlier[1:]:
                terms += [(above, wall, j), (below, other, j)]
                rest[j + m - 1] -= (above + below) * moved(slack, 1, j)
            terms += self._telescoped(rest, growth, x)
            wall.shift, wall.terms = k, [(w / scale, f, j) for w, f, j in terms if w]

    def _telescoped(self, rest: list[Polynomial], growth: Facet, x: Facet) -> list[Any]:
        """Write a combination of the x(n+i) with the facets ``growth`` and x > 0."""
        bottom = parts_of(growth.operator[0])[1]
        operator = [parts_of(p * bottom)[0] for p in growth.operator]
        horizon, terms = self.accuracy.horizon, []
        for i in range(len(rest) - 1):
            divisor = -moved(operator[0], 1, i)
            if missing := _signed_parts(rest[i], horizon)[1]:
                weight, left = (missing * (1 + QQ((1, 16 * len(rest))))).quo_rem(divisor)
                left = sum(abs(REALS(c)) * horizon**j for j, c in enumerate(left.list()))
                weight = self._short(weight + rounded(2 * left / abs(REALS(divisor(horizon))), 8))
                _subtract(rest, weight, operator, i)
                terms.append((weight * moved(bottom, 1, i), growth, i))
        return terms + [(p, x, i) for i, p in enumerate(rest)]

    def cone(self, width: Any, nodes: Sequence[Any] = ()) -> list[Facet] | None:
        """Return the two walls, and the facets (S - r_j)...(S - r_1) x > 0 down to x > 0.

        The r_j are the ``nodes``, one fewer than the order. ``None`` says that they do not fit.
        """
        walls = self._walls(width)
        operators = [[self.ring.one()]]
        for node in nodes:
            last = operators[-1]
            pairs = zip_longest([0, *(moved(p, 1, 1) for p in last)], last, fillvalue=0)
            operators.append([a - node * b for a, b in pairs])
        facets = [Facet(Sign.POSITIVE, operator, 1) for operator in operators]
        for facet, above, node in zip(facets, facets[1:], nodes, strict=False):
            facet.terms = [(self.ring.one(), above, 0), (node, facet, 0)]
        *lower, lead = walls[0].operator
        shifted = [0, *(moved(p, 1, 1) for p in operators[-1])]
        rest = [a - b / lead for a, b in zip(shifted, lower, strict=False)]
        facets[-1].terms = [(~lead, walls[0], 0)]
        for facet in reversed(facets):
            weight = rest.pop()
            if weight and not _is_positive(parts_of(weight)[0].leading_coefficient()):
                return None
            rest = [a - weight * b for a, b in zip(rest, facet.operator, strict=False)]
            facets[-1].terms.append((weight, facet, 0))
        if not self.is_whole:
            self._close_walls(walls, facets[1] if nodes else walls[0], facets[0])
        return walls + facets[::-1]

    def _indicial(self) -> Polynomial:
        """Return the first polynomial in b that the factor makes of a term with exponent b."""
        m, n, rows = self.order, self.n, []
        for b in range(m + 1):
            ratio = self.ring(self.root) * n**self.kappa * (n + b) / n
            steps = [moved(ratio, 1, i) for i in range(m)]
            image = sum(p * prod(steps[:j]) for j, p in enumerate(self.factor))
            top, bottom = parts_of(image / self.factor[-1] / n ** ((self.kappa - 1) * m))
            rows.append((top // bottom).padded_list(m + 1))
        columns = ([*enumerate(column)] for column in reversed(list(zip(*rows, strict=True))))
        return next(p for points in columns if (p := self.ring.lagrange_polynomial(points)))

    def _exponents(self) -> list[Any]:
        """Return the real parts of the exponents, from the largest down, exact if rational."""
        exponents = []
        for factor, multiplicity in self._indicial().factor():
            if factor.degree() == 1 and -factor.monic()[0] in QQ:
                roots = [QQ(-factor.monic()[0])]
            else:
                real = pari([rounded(c, 100) for c in factor.list()]).Polrev()
                roots = [rounded(z.real(), 16) for z in real.polroots()]
            exponents += roots * multiplicity
        return sorted(exponents, reverse=True)

    def node_choices(self) -> Iterator[list[Any]]:
        """Yield nodes that may fit: quotients of hypergeometric terms just below the solutions."""
        m, n = self.order, self.n
        if m == 1:
            yield []
            return

        def nodes(exponents: Sequence[Any]) -> list[Any]:
            return [
                self.ring(self.root) * n**self.kappa * (1 + (b + j * (self.kappa - 1)) / n)
                for j, b in enumerate(exponents[: m - 1])
            ]

        yield nodes(range(m))
        exponents = self._exponents()
        if len(exponents) < m:  # Some solutions have a factor exp(c * n^e).
            centre = exponents[0] if exponents else 0
            for b in (QQ((1, 2)), 2, 0, -1, -2, 4, -4, -8):
                yield nodes([centre + b] * m)
            return
        equal = exponents.count(exponents[0])
        for share in (QQ((1, 2)), QQ((1, 8)), QQ((7, 8)))[: 1 if equal == m else 3]:
            chosen = list(exponents)
            if equal < m:
                chosen[equal - 1] = share * exponents[0] + (1 - share) * exponents[equal]
            # With a logarithm, the exponent must be exact, and the next order decides.
            for bend in (0, 1, -1, 4, -4, 16, -16, 128, -128)[: 1 if equal == 1 else None]:
                yield nodes([b + bend / n * (j < equal - 1) for j, b in enumerate(chosen)])
