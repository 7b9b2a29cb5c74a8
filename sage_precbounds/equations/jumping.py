"""Reaching a far index of a recurrence: by binary splitting in balls, or by exact steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .._sage import (
    QQ,
    ZZ,
    ComplexBall,
    ComplexBallField,
    Integer,
    Rational,
    RealBallField,
    lcm,
    matrix,
)
from ..numbers.balls import real_if_possible
from ..numbers.polynomials import dot
from ..numbers.precision import precisions
from ..progress import report
from .recurrence import Recurrence
from .splitting import Steps, integral_coefficients
from .unrolling import Ball, is_accurate
from .work import charge

#: Progress is reported after this many steps.
_LONG = 2**17
#: A walk keeps its state after each so many steps.
_STAGE = 512


def _jump_work(recurrence: Recurrence, steps: int) -> float:
    return steps * recurrence.order**2 * (recurrence.degree + 2) / 14


class Walk:
    """The exact states of a rational solution from an index on, one step at a time.

    A step costs far less than a product of matrices, while the terms are short. And a later
    window starts from the nearest state that was kept, whatever its precision.
    """

    def __init__(self, recurrence: Recurrence, first: int, state: Sequence[Rational]) -> None:
        *others, self._leading = integral_coefficients(recurrence)
        self._recurrence, self._first = recurrence, first
        self._used = [k for k, polynomial in enumerate(others) if polynomial]
        self._others = [-others[k] for k in self._used]
        scale = lcm([QQ(term).denominator() for term in state])
        #: The numerators and the common denominator of the state at each stage.
        self._stages = [([ZZ(term * scale) for term in state], ZZ(scale))]

    def _advanced(self, stage: int, steps: int) -> tuple[list[Integer], Integer]:
        state, scale = self._stages[stage]
        first = self._first + stage * _STAGE
        charge(steps * (len(self._used) + 2) * (1 + state[-1].nbits() / 10**4))
        for n in map(ZZ, range(first, first + steps)):
            total = dot([p(n) for p in self._others], [state[k] for k in self._used])
            term, rest = total.quo_rem(leading := self._leading(n))
            if rest:
                factor = leading // (common := leading.gcd(rest))
                term, state, scale = total // common, [x * factor for x in state], scale * factor
            state = [*state[1:], term]
        return state, scale

    def _is_quick(self, stages: int) -> bool:
        """Guess whether so many stages take less time than a :class:`Jump` over all of them."""
        done, (state, scale), order = (
            len(self._stages) - 1,
            self._stages[-1],
            self._recurrence.order,
        )
        size = max(x.nbits() for x in [*state, scale]) * (stages + done) / (2 * done)
        products = len(self._used) + 2 + (order if scale != self._stages[-2][1] else 0)
        own = (stages - done) * products * (1 + size / 10**4)
        return own < 3 * _jump_work(self._recurrence, stages)

    def terms(self, stop: int, bits: int) -> list[Ball] | None:
        """Enclose the ``order`` terms from ``stop`` on, unless a jump would be quicker."""
        stages, steps = divmod(stop - self._first, _STAGE)
        while len(self._stages) <= stages:
            if len(self._stages) > 1 and not self._is_quick(stages):
                return None
            if len(self._stages) % 32 == 0:
                report(f"reaching n = {stop}: at {self._first + len(self._stages) * _STAGE}")
            self._stages.append(self._advanced(len(self._stages) - 1, _STAGE))
        (state, scale), reals = self._advanced(stages, steps), RealBallField(bits + 64)
        return [reals(term) / scale for term in state]


class Jump:
    """The steps from index ``first`` to ``stop``, where the last coefficient has no root."""

    def __init__(self, recurrence: Recurrence, first: int, stop: int) -> None:
        self._recurrence, self._first, self._stop = recurrence, first, stop
        self._steps = Steps(integral_coefficients(recurrence), stop - first)
        #: About the bits that one step adds to an exact product.
        self._growth = (recurrence.degree + 1) * int(stop).bit_length() + 8
        self._matrices: dict[int, Any] = {}

    def _product(self, first: int, stop: int, precision: int) -> Any:
        """Enclose the matrix of some steps. Products stay exact while they are short."""
        span = self._steps.span
        leaves = -((first - stop) // span)
        if leaves > 1 and (stop - first) * self._growth > 4 * precision:
            middle = first + span * (leaves // 2)
            if _LONG <= stop - first < 2 * _LONG:
                report(f"reaching n = {self._stop}: at {first}")
            earlier = self._product(first, middle, precision)
            return self._product(middle, stop, precision) * earlier
        ring, field = ComplexBallField(precision), self._recurrence.field
        ball = ring if field.is_rational else lambda entry: field.ball(entry, precision)
        exact = self._steps.product(first, stop)
        inverse = ~ball(exact.scale)
        entries = [ball(entry) * inverse for row in exact.rows for entry in row]
        return matrix(ring, len(exact.rows), entries)

    def terms(self, state: Callable[[int], list[ComplexBall]], bits: int) -> list[Ball]:
        """Enclose the ``order`` terms from ``stop`` on, given ``state(precision)`` at ``first``.

        The precision is raised until about ``bits`` bits are left, or until that is hopeless.
        """
        steps = self._stop - self._first
        precision = bits + 64 + (2 + self._recurrence.order) ** 2 * int(steps).bit_length()
        ceiling = 16 * precision + 4 * steps * self._growth
        for precision in precisions(precision, ceiling):  # noqa: B020
            terms = state(precision)
            if steps and not all(term.is_zero() for term in terms):
                if precision not in self._matrices:
                    charge(_jump_work(self._recurrence, steps) * (1 + precision / 8000))
                    self._matrices[precision] = self._product(self._first, self._stop, precision)
                terms = (self._matrices[precision] * matrix(len(terms), 1, terms)).list()
            if is_accurate(terms, bits):
                break
        return [real_if_possible(term) for term in terms]
