"""The scale n!^kappa * root^n * exp(sum(c * n^e)) * n^exponent * log(n)^log_power."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any, Protocol

from .._sage import QQ, ComplexBall, ComplexBallField, Rational, RealBall
from ..errors import NotProved
from ..numbers.balls import algebraic_ball
from ..numbers.comparison import Algebraic, compare_moduli, compare_real_parts
from ..numbers.fields import RATIONALS, Field
from ..numbers.precision import precisions
from .levels import FACTORIAL, LINEAR, LOG, LOG_LOG, Level, level_function

#: Numbers that are not known to be algebraic are told apart at this precision, or not at all.
_LAST_BITS = 4096
_RUN = 64


class Embedding(Protocol):
    """What a scale needs of numbers that do not lie in a :class:`Field`."""

    def ball(self, number: Any, precision: int, /) -> ComplexBall:
        """Enclose a number."""

    def comparable(self, number: Any, /) -> Algebraic | None:
        """Return a number ready for exact comparison, if it is algebraic and that is cheap."""


class _Closure:
    """The numbers of ``QQbar``, which are never tested for equality, as that can take hours."""

    def ball(self, number: Any, precision: int, /) -> ComplexBall:
        return algebraic_ball(number, precision)

    def comparable(self, number: Any, /) -> Algebraic | None:
        return Algebraic.known(number)


CLOSURE: Embedding = _Closure()
_ZERO, _UNIT = QQ.zero(), QQ.one()


def _sum(a: Any, b: Any) -> Any:
    """Add two numbers. One of ``QQbar`` would forget its polynomial even in a sum with 0."""
    return a if b is _ZERO else b if a is _ZERO else a + b


@dataclass(frozen=True, eq=False)
class Scale:
    """``n!^kappa * root^n * exp(sum(c * n^e)) * n^exponent * log(n)^log_power``.

    ``stretched`` lists the pairs (e, c) by decreasing rational e > 0. The numbers ``root``, which
    is not 0, c and ``exponent`` are rationals, or exact numbers that ``field`` encloses.

    EXAMPLES::

        sage: from sage_precbounds.scales.scale import Scale
        sage: catalan, central = Scale(root=4, exponent=-3/2), Scale(root=-4, exponent=-1/2)
        sage: catalan.compare(central), (central / catalan).exponent, central.value(9, 53)
        (-1, 1, [-87381.333333333... +/- ...])
    """

    field: Field | Embedding = RATIONALS
    kappa: Rational = _ZERO
    root: Any = _UNIT
    stretched: tuple[tuple[Rational, Any], ...] = ()
    exponent: Any = _ZERO
    log_power: Rational | int = 0

    def __mul__(self, other: Scale) -> Scale:
        """Multiply by a scale over the same numbers, or over the rationals."""
        field = other.field if self.field is RATIONALS else self.field
        if other.field not in (field, RATIONALS):
            raise AssertionError("the scales have different numbers")
        sums = dict(self.stretched)
        for e, c in other.stretched:
            sums[e] = sums[e] + c if e in sums else c
        kept = (e for e in sorted(sums, reverse=True) if field is CLOSURE or sums[e])
        return Scale(
            field,
            self.kappa + other.kappa,
            self.root if other.root is _UNIT else self.root * other.root,
            tuple((e, sums[e]) for e in kept),
            _sum(self.exponent, other.exponent),
            self.log_power + other.log_power,
        )

    def __invert__(self) -> Scale:
        stretched = tuple((e, -c) for e, c in self.stretched)
        root = QQ.one() / self.root
        return Scale(self.field, -self.kappa, root, stretched, -self.exponent, -self.log_power)

    def __truediv__(self, other: Scale) -> Scale:
        return self * ~other

    def times_power(self, power: Rational | int, logs: Rational | int = 0) -> Scale:
        """Multiply by n^power * log(n)^logs."""
        if not (power or logs):
            return self
        exponent = self.exponent + power if power else self.exponent
        return replace(self, exponent=exponent, log_power=self.log_power + logs)

    def weight(self, power: Rational | int) -> Any:
        """Return the c of n^power in the exponential; for the power 0, the exponent of n."""
        return dict(self.stretched).get(power, QQ.zero()) if power else self.exponent

    @cached_property
    def _comparables(self) -> dict[Rational | None, Algebraic | None]:
        return {}

    def comparable(self, power: Rational | None) -> Any:
        """Return :meth:`weight`, or the root for ``None``, as an ``Algebraic`` if that is cheap."""
        if power not in self._comparables:
            field, number = self.field, self.root if power is None else self.weight(power)
            self._comparables[power] = (
                Algebraic.of(field, number)
                if isinstance(field, Field)
                else field.comparable(number)
            )
        return self._comparables[power]

    def _compare_at(self, other: Scale, level: Level) -> int:
        """Compare the coefficients of a level in the logarithms of the moduli."""
        if level == FACTORIAL:
            return int(QQ(self.kappa - other.kappa).sign())
        if level == LOG_LOG:
            return int(QQ(self.log_power - other.log_power).sign())
        signs = {self._compare_numbers(other, level[0])}
        if level == LINEAR:
            signs.add(self._compare_numbers(other, None))
        if None not in signs and not {1, -1} <= signs:
            return sum(filter(None, signs))
        for bits in precisions(64, _LAST_BITS):
            own, others = (scale.logarithm(bits).get(level, 0) for scale in (self, other))
            if (difference := ComplexBallField(bits)(own - others).real()).is_nonzero():
                return 1 if difference > 0 else -1
        raise NotProved("two rates of growth cannot be told apart")

    def _compare_numbers(self, other: Scale, power: Rational | None) -> int | None:
        """Compare the real parts of two weights, or the moduli of the roots, if they are exact."""
        a, b = (scale.root if power is None else scale.weight(power) for scale in (self, other))
        if self.field is other.field and (a is b or (self.field is not CLOSURE and a == b)):
            return 0
        first, second = self.comparable(power), other.comparable(power)
        if first is None or second is None:
            return None
        return (compare_moduli if power is None else compare_real_parts)(first, second)

    def parting(self, other: Scale, below: Level | None = None) -> tuple[Level | None, int]:
        """Return the highest level at which two moduli differ, and 1 if ours is larger, else -1.

        Equal moduli give ``(None, 0)``. The levels from ``below`` up are known to tie.
        """
        powers = {(e, 0) for e, _ in self.stretched + other.stretched}
        for level in sorted({FACTORIAL, LINEAR, LOG, LOG_LOG, *powers}, reverse=True):
            if (below is None or level < below) and (sign := self._compare_at(other, level)):
                return level, sign
        return None, 0

    def compare(self, other: Scale, below: Level | None = None) -> int:
        """Return 1, 0 or -1 as ``|self / other|`` tends to infinity, is 1, or tends to 0.

        This is exact for algebraic numbers (Lemma "Ties"). For others, a tie may not be proved.
        """
        return self.parting(other, below)[1]

    def growth(self) -> int:
        """Return 1, 0 or -1 as the modulus tends to infinity, is 1, or tends to 0."""
        return self.compare(ONE)

    @cached_property
    def _logarithms(self) -> dict[int, dict[Level, ComplexBall]]:
        return {}

    def logarithm(self, bits: int) -> dict[Level, ComplexBall]:
        """Enclose the coefficient of each level in a logarithm. Exact zeros are left out."""
        if bits not in self._logarithms:
            ring, root = ComplexBallField(bits), self.field.ball(self.root, bits)
            found = {(e, 0): self.field.ball(c, bits) for e, c in self.stretched}
            # Left of the axis, a ball may lie across the cut of the logarithm.
            turned = (-root).log() + ring(0, ring.base().pi()) if root.real() < 0 else root.log()
            found[LINEAR] = found.get(LINEAR, 0) + turned
            found[FACTORIAL], found[LOG_LOG] = ring(self.kappa), ring(self.log_power)
            found[LOG] = self.field.ball(self.exponent, bits)
            self._logarithms[bits] = {level: c for level, c in found.items() if not c.is_zero()}
        return self._logarithms[bits]

    def log_modulus(self, n: RealBall) -> RealBall:
        """Enclose the logarithm of the modulus, at the precision of the ball ``n``."""
        levels = self.logarithm(n.parent().precision()).items()
        return sum((c.real() * level_function(level, n) for level, c in levels), 0 * n)

    @cached_property
    def _floats(self) -> dict[Level, float]:
        return {level: float(c.real().mid()) for level, c in self.logarithm(64).items()}

    def log_size(self, n: int) -> float:
        """Estimate :meth:`log_modulus` at n >= 1. For choices, never for proofs."""
        log = math.log(n)
        special = {FACTORIAL: math.lgamma(n + 1), LOG: log, LOG_LOG: math.log(max(log, 1e-9))}
        return sum(
            c * (special[level] if level in special else float(n) ** float(level[0]))
            for level, c in self._floats.items()
        )

    def values(self, indices: range, precision: int) -> list[ComplexBall]:
        """Enclose the scale at consecutive n >= 1, working with ``precision`` bits."""
        ring, ball = ComplexBallField(precision), self.field.ball
        root, reals = ball(self.root, precision), ring.base()
        # Powers of a complex ball are taken afresh at times, as its box would grow at each turn.
        table = [root**i for i in range(min(len(indices), _RUN))]
        starts = (root**n for n in indices[::_RUN])
        values = [start * power for start in starts for power in table][: len(indices)]
        if self.kappa:
            factorials = accumulate(indices[1:], mul, initial=reals(indices.start + 1).gamma())
            values = [v * f**self.kappa for v, f in zip(values, factorials, strict=False)]
        if self.stretched:
            period = math.lcm(*(int(e.denominator()) for e, _ in self.stretched))
            inner = ring["x"]({int(e * period): ball(c, precision) for e, c in self.stretched})
            points = (ring(reals(n) ** QQ((1, period))) for n in indices)
            values = [v * inner(x).exp() for v, x in zip(values, points, strict=True)]
        is_rational = (
            self.exponent is _ZERO or isinstance(self.field, Field) and self.exponent in QQ
        )
        if not is_rational or self.exponent:
            power = QQ(self.exponent) if is_rational else ball(self.exponent, precision)
            values = [v * ring(n) ** power for v, n in zip(values, indices, strict=True)]
        if logs := self.log_power:
            values = [v * ring(n).log() ** logs for v, n in zip(values, indices, strict=True)]
        return values

    def value(self, n: int, precision: int) -> ComplexBall:
        """Enclose the scale at one n >= 1."""
        return self.values(range(n, n + 1), precision)[0]


ONE = Scale()
