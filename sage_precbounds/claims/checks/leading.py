"""An expansion on one residue class: its leading terms, and its sign on ranges of indices."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeAlias

from ..._sage import (
    ComplexBall,
    ComplexBallField,
    PolynomialRing,
    RealBall,
    RealBallField,
    RealIntervalField,
)
from ...equations.work import charge
from ...scales.levels import FACTORIAL, LINEAR, LOG, LOG_LOG, Level, level_function
from ..identities.scalars import Scalar
from ..ring.arithmetic import Error, Expansion
from ..ring.shapes import RingScale, Shape, largest_shapes

ANY = frozenset({-1, 0, 1})
_MOST_CLASSES = 720
#: Taylor polynomials of this length are tried once that many blocks have failed.
_TAYLOR_LENGTH, _TAYLOR_AFTER = 6, 48
#: The scale that stands for all those with one kappa, one power of the root, and the same weights.
Representatives: TypeAlias = dict[tuple[Any, ...], RingScale]


class ClassTerm(NamedTuple):
    """``coefficient * shape``. If ``is_steady``, its argument is constant on the class."""

    shape: Shape
    coefficient: Scalar
    is_steady: bool


def _level_series(level: Level, n: Any) -> Any:
    if level == FACTORIAL:
        return (n + 1)._lgamma_series(_TAYLOR_LENGTH)
    log = n._log_series(_TAYLOR_LENGTH)
    if level in (LOG, LOG_LOG):
        return log if level == LOG else log._log_series(_TAYLOR_LENGTH)
    return n if level == LINEAR else (log * n.base_ring()(level[0]))._exp_series(_TAYLOR_LENGTH)


class ClassExpansion:
    """An expansion at the n that are ``residue`` modulo ``modulus``.

    A sign is -1, 0 or 1 for a real function. For any other, 1 stands for "not zero".
    ``representatives``, which the expansions of one class may share, picks one among the scales
    that are proportional on the class (Lemma "Classes"). With ``zero_bits``, leading coefficients
    that are 0 to so many bits are taken as 0, and listed in ``dropped``.
    """

    def __init__(
        self,
        expansion: Expansion,
        is_real: bool,
        modulus: int = 1,
        residue: int = 0,
        representatives: Representatives | None = None,
        zero_bits: int | None = None,
    ) -> None:
        self.ring, self.is_real = expansion.ring, is_real
        self.modulus, self.residue = modulus, residue
        self.start, self.bits = expansion.ring.start, expansion.ring.bits
        self.errors = expansion.errors
        chosen = {} if representatives is None else representatives
        scales: dict[RingScale, RingScale] = {}
        merged: dict[Shape, Scalar] = {}
        for shape, c in expansion.coefficients.items():
            old = shape.scale
            if old not in scales:
                key = (old.kappa, old.root**modulus, frozenset(old.weights.items()))
                scales[old] = chosen.setdefault(key, old)
            if scales[old] is not old:
                c = c.scaled((old.root / scales[old].root) ** residue)
                shape = shape._replace(scale=scales[old])
            merged[shape] = merged[shape] + c if shape in merged else c
        merged = {shape: c for shape, c in merged.items() if not c.is_zero()}
        self.dropped: list[tuple[Shape, RealBall]] = []
        while zero_bits and (zeros := self._seeming_zeros(merged, zero_bits)):
            self.dropped += [
                (shape, merged.pop(shape).ball(self.bits).above_abs()) for shape in zeros
            ]
        self.terms = [
            ClassTerm(shape, c, modulus % (shape.scale.period or modulus + 1) == 0)
            for shape, c in merged.items()
        ]
        self.shapes = [term.shape for term in self.terms] + [error.shape for error in self.errors]
        self._failures = 0
        self._reference: Shape | None = None
        self._relative = cache(self._relative_moduli)
        self.ball = cache(self._ball)

    def _seeming_zeros(self, coefficients: dict[Shape, Scalar], bits: int) -> list[Shape]:
        """List the leading shapes whose coefficients vanish to ``bits`` bits of each summand."""
        found = []
        for shape in largest_shapes([*coefficients, *(error.shape for error in self.errors)]):
            if (c := coefficients.get(shape)) and (ball := c.ball(self.bits)).contains_zero():
                sizes = (size for size in c.summands(self.bits) if size.is_nonzero())
                if all(ball.above_abs() << bits < size for size in [1, *sizes]):
                    found.append(shape)
        return found

    @property
    def doubtful(self) -> list[Scalar]:
        """The leading coefficients that cannot be told from 0."""
        leading = (self.terms[i].coefficient for i in self.leading)
        return [c for c in leading if c.ball(self.bits).contains_zero()]

    @property
    def is_zero(self) -> bool:
        """Whether the function is zero on the class."""
        return not self.terms and not self.errors

    def _ball(self, position: int, bits: int) -> ComplexBall:
        """Enclose a coefficient; that of a steady term, as the factor of its modulus."""
        shape, c, is_steady = self.terms[position]
        ball = c.ball(bits)
        if is_steady and shape.scale.root != 1:
            root = c.numbers.ball(shape.scale.root, bits)
            ball *= (root / root.abs()) ** self.residue
        return ball

    @cached_property
    def top(self) -> list[Shape]:
        """The shapes, of terms or of errors, that grow fastest."""
        return largest_shapes(self.shapes)

    @cached_property
    def leading(self) -> list[int]:
        """The positions of the terms that grow fastest."""
        return [i for i, term in enumerate(self.terms) if term.shape in self.top]

    @cached_property
    def leading_error(self) -> RealBall | int:
        """The sum of the constants of the errors that grow as fast as the leading terms."""
        return sum(error.constant for error in self.errors if error.shape in self.top)

    @cached_property
    def leader(self) -> int | None:
        """The position of the one leading term that could outweigh the rest."""
        candidates = [i for i in self.leading if self.terms[i].is_steady or not self.is_real]
        return max(candidates, key=lambda i: self.ball(i, self.bits).abs().mid(), default=None)

    def _weight(self, position: int, bits: int) -> RealBall:
        ball = self.ball(position, bits)
        return ball.real() if self.is_real else ball.abs()

    @cached_property
    def _margin(self) -> RealBall:
        """By how much the leader outweighs all else of its size."""
        others = sum(self.ball(i, self.bits).abs() for i in self.leading if i != self.leader)
        own = 0 if self.leader is None else self._weight(self.leader, self.bits).abs()
        return RealBallField(self.bits)(own - others) - self.leading_error

    @cached_property
    def sign(self) -> int | None:
        """The sign for all large n, if the leading terms prove it (Theorem "Leading term")."""
        if self.is_zero:
            return 0
        if self.leader is None or not self._margin > 0:
            return None
        return 1 if self._weight(self.leader, self.bits) > 0 else -1

    @cached_property
    def finer_modulus(self) -> int:
        """A modulus along whose classes the leading terms with a period are steady."""
        periods = (self.terms[i].shape.scale.period or 1 for i in self.leading)
        return math.lcm(self.modulus, *periods)

    @property
    def oscillates(self) -> bool:
        """Whether oscillating terms outweigh the leader, so that no closer expansion can help."""
        return not self.is_zero and not self.leading_error and bool(self._margin < 0)

    @property
    def keeps_turning(self) -> bool:
        """Whether a leading term is seen to have no period. Closure would find it again."""
        turning = (i for i in self.leading if self.terms[i].shape.scale.period is None)
        return not self.leading_error and any(self.ball(i, self.bits).is_nonzero() for i in turning)

    @property
    def obstacle(self) -> str:
        """Why there is no :attr:`sign`."""
        if self.leading_error:
            order = self.ring.order
            return f"its terms cancel, or are hidden by the error, at order {order}"
        if self.oscillates:
            return "its leading terms oscillate"
        if len(self.leading) > 1:
            return "its leading terms may cancel each other"
        ball = RealBallField(32)(self._weight(self.leading[0], self.bits))
        return f"its leading coefficient lies in {ball}, which may be 0"

    def _precision(self, n: int) -> int:
        return self.bits + 64 * (int(n).bit_length() // 32 + 1)

    def loss(self, first: int) -> RealBall | None:
        """Bound, for n >= first, what the rest can take from the leading term, as a share of it."""
        if not self.sign or self.leader is None or first < self.start:
            return None
        bits, leader = self._precision(first), self.terms[self.leader].shape
        rest = list(self.errors)
        for i, term in enumerate(self.terms):
            helps = self.is_real and term.is_steady and self._weight(i, bits) * self.sign >= 0
            if i != self.leader and not helps:
                rest.append(Error(term.shape, self.ball(i, bits).abs()))
        total = RealBallField(bits).zero()
        for shape, constant in rest:
            ratio = shape.over(leader)
            if not ratio.decreases_from(first, bits):
                return None
            total += ratio.modulus(first, bits) * total.parent()(constant)
        return total / self._weight(self.leader, bits).abs()

    def signs(self, first: int, last: int | None) -> frozenset[int]:
        """Return the signs that the function may take from ``first`` to ``last``, or for ever."""
        if first < self.start:
            return ANY
        if self.is_zero:
            return frozenset({0})
        if last is None:
            loss = self.loss(first)
            return frozenset({self.sign}) if self.sign and loss is not None and loss < 1 else ANY
        values = self._block(first, last)
        return frozenset({1}) if values > 0 else frozenset({-1}) if values < 0 else ANY

    def _relative_moduli(self, reference: Shape, bits: int) -> list[dict[Level, RealBall]]:
        return [shape.over(reference).moduli(bits) for shape in self.shapes]

    def _block(self, first: int, last: int) -> Any:
        """Enclose the function over a positive one, in an interval (Lemma "Blocks").

        If the function is not real, the interval is positive only where the function is not 0.
        """
        charge(100 * len(self.shapes))
        bits = self._precision(last)
        balls, intervals = RealBallField(bits), RealIntervalField(bits)

        @cache
        def function(level: Level) -> Any:
            low, high = (intervals(level_function(level, balls(n))) for n in (first, last))
            return low.union(high)

        def combination(coefficients: dict[Level, RealBall]) -> Any:
            terms = (intervals(c) * function(level) for level, c in coefficients.items())
            return sum(terms, intervals.zero())

        constants = [intervals(self.ball(i, bits).abs()) for i in range(len(self.terms))]
        constants += [intervals(error.constant) for error in self.errors]
        reference = self._reference or self.top[0]
        logs = [combination(moduli) for moduli in self._relative(reference, bits)]
        best = max(range(len(logs)), key=lambda i: logs[i].center() + constants[i].upper().log())
        if self.shapes[best] != reference:
            reference = self._reference = self.shapes[best]
            logs = [combination(moduli) for moduli in self._relative(reference, bits)]
        sizes, unit = [log.exp() for log in logs], intervals(-1, 1)
        bounds = [c * size * unit for c, size in zip(constants, sizes, strict=True)]
        if not self.is_real:
            own = constants[best] * sizes[best] if best < len(self.terms) else unit
            return own + sum(bound for i, bound in enumerate(bounds) if i != best)
        steady = [i for i, term in enumerate(self.terms) if term.is_steady]
        for i, term in enumerate(self.terms):
            ball = self.ball(i, bits)
            real, imaginary = intervals(ball.real()), intervals(ball.imag())
            if not term.is_steady:
                logarithm = term.shape.scale.logarithm(bits)
                angle = combination({level: c.imag() for level, c in logarithm.items()})
                if not angle.absolute_diameter() < 1:
                    continue
                real = real * angle.cos() - imaginary * angle.sin()
            bounds[i] = real * sizes[i]
        values = sum(bounds, intervals.zero())
        if values.contains_zero() and 0 < 8 * (last - first) < first:
            self._failures += 1
            if self._failures > _TAYLOR_AFTER:
                others = sum(bound for i, bound in enumerate(bounds) if i not in steady)
                return intervals(self._taylor(steady, reference, first, last)) + others
        return values

    def _taylor(self, steady: list[int], reference: Shape, first: int, last: int) -> RealBall:
        """Enclose the steady terms of a block by Taylor's formula, which sees them cancel."""
        charge(400 * len(steady))
        bits = self._precision(last)
        ring = PolynomialRing(ComplexBallField(bits), "t")
        moduli, half = self._relative(reference, bits), RealBallField(bits)(last - first) / 2
        offsets = half.union(-half)

        def series(centre: RealBall) -> Any:
            n, result = ring([centre, 1]), ring.zero()
            function = cache(lambda level: _level_series(level, n))
            for i in steady:
                log = sum((function(level) * c for level, c in moduli[i].items()), ring.zero())
                result += log._exp_series(_TAYLOR_LENGTH) * self.ball(i, bits).real()
            return result

        kept = series(first + half).truncate(_TAYLOR_LENGTH - 1)
        rest = series(first + half + offsets)[_TAYLOR_LENGTH - 1]
        return (kept + ring([rest]).shift(_TAYLOR_LENGTH - 1))(ring.base_ring()(offsets)).real()


def can_split(modulus: int, finer: int) -> bool:
    """Whether classes modulo ``finer`` are new, and few enough."""
    return modulus < finer <= _MOST_CLASSES


def on_classes(
    expansion: Expansion, is_real: bool, zero_bits: int | None, modulus: int = 1, residue: int = 0
) -> Iterator[ClassExpansion]:
    """Cover a class by expansions, split where roots of unity hide the sign."""
    own = ClassExpansion(expansion, is_real, modulus, residue, None, zero_bits)
    if own.sign is None and can_split(modulus, finer := own.finer_modulus):
        for finer_residue in range(residue, finer, modulus):
            yield from on_classes(expansion, is_real, zero_bits, finer, finer_residue)
    else:
        yield own
