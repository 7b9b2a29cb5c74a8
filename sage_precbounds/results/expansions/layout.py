"""An expansion laid out for a reader: its summands, its constants and its error bounds.

docs/proofs/writing.rst proves that what is written follows from the statement.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..._sage import QQ, SR, ZZ, ComplexBall, Expression, Rational, RealBall
from ...equations.problem import Names
from ...expansions.statement import Part, Statement
from ...formulas.building import (
    ONE,
    ZERO,
    added,
    alias,
    ball,
    call,
    decimal,
    for_all,
    is_number,
    listed,
    name,
    negative,
    number,
    opposite,
    power,
    product,
    relation,
    unknown,
    words,
)
from ...formulas.converting import formula
from ...formulas.roots import RootNames, free_name
from ...formulas.symbolic import symbolic
from ...formulas.tree import Node
from ...numbers.balls import BALLS, real_if_possible, round_up
from ...numbers.fields import Exact
from ...numbers.precision import sign
from ...upper.shapes.envelope import Envelope
from ..upper.envelopes import envelope_formula
from .numbers import NumberWriter, WrittenNumber, is_real, shape_numbers
from .sizes import relative

#: In characters. A quotient of gamma values can have a rational factor of a thousand digits.
_LONGEST_CONSTANT = 120


@dataclass(frozen=True, eq=False)
class WrittenPart:
    """A part, or twice its real part if it ``oscillates``, with the names of its constants."""

    part: Part
    numbers: NumberWriter
    n: Node
    oscillates: bool
    vanishes: bool
    #: Whether the power of n goes into the series, which is then a polynomial.
    is_polynomial: bool
    #: The constant and, for an oscillation, the phase.
    constants: tuple[tuple[Node, RealBall | ComplexBall], ...]

    @property
    def exponent(self) -> Exact:
        """The power of n in front of the series."""
        return QQ.zero() if self.is_polynomial else self.part.scale.exponent

    def _shape(self, base: Node, write: Callable[[Exact], WrittenNumber]) -> list[Node]:
        n, part = self.n, self.part
        inside = added(write(c).times(power(n, e)) for e, c in part.scale.stretched)
        return [
            power(call("factorial", n), part.scale.kappa),
            power(base, n),
            ONE if is_number(inside, 0) else call("exp", inside),
            power(n, write(self.exponent).times()),
        ]

    def size(self, gain: Rational | int = 0) -> list[Node]:
        """Write the modulus of all that comes before the series, times ``n^gain``."""
        last = power(self.n, self.numbers.real(self.exponent + gain).times())
        return [*self._shape(self.numbers.modulus(), self.numbers.real)[:-1], last]

    def _series(self, write: Callable[[Exact], WrittenNumber]) -> list[Node]:
        terms = []
        for p, k, a in self.part.series:
            degree = QQ(self.part.scale.exponent - self.exponent) - p
            above = product([power(self.n, max(degree, 0)), power(call("log", self.n), k)])
            terms.append(write(a).times(above, power(self.n, max(-degree, 0))))
        return terms

    def _wave(self) -> Node:
        """Write the real part of exp(I * phase) times the series (Lemma "Real form")."""
        n, numbers = self.n, self.numbers
        phase = added(
            [
                numbers.argument().times(n),
                *(numbers.imag(c).times(power(n, e)) for e, c in self.part.scale.stretched),
                numbers.imag(self.exponent).times(call("log", n)),
                self.constants[1][0],
            ]
        )
        cosine, sine = added(self._series(numbers.real)), self._series(lambda a: numbers.imag(-a))
        first = next((term for term in sine if not is_number(term, 0)), ZERO)
        sine_sum = negative(added(map(negative, sine))) if opposite(first) else added(sine)
        pairs = (("cos", cosine), ("sin", sine_sum))
        return added(product([call(wave, phase), series], True) for wave, series in pairs)

    def formula(self, error: Node | None = None) -> Node:
        """Write the summand, with a relative ``error`` at the end of its series."""
        numbers = self.numbers
        if self.oscillates:
            shape, series = self.size(), self._wave()
        else:
            shape = self._shape(numbers.base(), numbers.whole)
            series = added([*self._series(numbers.whole), error or ZERO])
        turn = power(number(-1), self.n) if numbers.alternates else ONE
        return product([self.constants[0][0], turn, *shape, series], spaced=True)


@dataclass(frozen=True, eq=False)
class ErrorTerm:
    """An error term, at most ``bound * n^gain`` times the size of ``like``, if there is one."""

    name: Node
    bound: Envelope
    gain: Rational
    like: WrittenPart | None
    #: Whether it stands at the end of the series of ``like``, as a relative error.
    is_inside: bool


def _is_upper(part: Part) -> bool | None:
    """Whether the first number of a part that is not real is above the axis; else ``None``."""
    numbers = (*shape_numbers(part), *(a for _, _, a in part.series))
    first = next((element for element in numbers if not is_real(part.field, element)), None)
    return None if first is None else sign(lambda bits: part.field.ball(first, bits).imag()) == 1


def _decimal_above(constant: Rational) -> Rational:
    """Round up to three digits, and leave alone a number that has no more."""
    lower = round_up(BALLS(constant) * (1 - BALLS(2) ** -40))
    return lower if lower >= constant else round_up(BALLS(constant))


def _polar(constant: ComplexBall) -> list[RealBall]:
    """Enclose twice the modulus, and an argument, of every number in a ball."""
    pi = constant.real().parent().pi()
    if constant.contains_zero():
        return [pi.parent().zero().add_error(size) for size in (2 * constant.above_abs(), pi)]
    if constant.real() < 0:
        return [2 * constant.abs(), (-constant).arg() + (-pi if constant.imag() < 0 else pi)]
    return [2 * constant.abs(), constant.arg()]


class Layout:
    """The written form of a statement about a sequence, with constants of ``digits`` digits."""

    def __init__(self, statement: Statement, names: Names, digits: int) -> None:
        self._statement, self._names, self._digits = statement, names, digits
        self._n, self._taken = name(names.index), (names.sequence, names.index)
        self._roots = RootNames(self._taken)
        chosen = self._real_form()
        self.summands = [
            self._summand(position, oscillates, i + 1 if len(chosen) > 1 else None)
            for i, (position, oscillates) in enumerate(chosen)
        ]

    def _real_form(self) -> list[tuple[int, bool]]:
        """Return the positions of the parts to write, and whether each stands for a pair."""
        parts, chosen, position = self._statement.parts, [], 0
        while position < len(parts):
            is_upper = _is_upper(parts[position]) if self._statement.is_real else None
            chosen.append((position + (is_upper is False), is_upper is not None))
            position += 1 + (is_upper is not None)
        return chosen

    def _summand(self, position: int, oscillates: bool, index: int | None) -> WrittenPart:
        statement = self._statement
        part = statement.parts[position]
        single = part.constant.real() if statement.is_real else real_if_possible(part.constant)
        balls = _polar(part.constant) if oscillates else [single]
        names = ("C", "K", "A"), ("phi", "psi", "theta")
        is_polynomial = part.scale.exponent in ZZ and all(
            p in ZZ and p <= ZZ(part.scale.exponent) and not k for p, k, _ in part.series
        )
        return WrittenPart(
            part,
            NumberWriter(part, self._roots),
            self._n,
            oscillates,
            position < statement.vanishing,
            is_polynomial and not (statement.start and statement.errors),
            tuple(
                (alias(name(free_name(choices, self._taken, index)), partial(SR, value)), value)
                for choices, value in zip(names, balls, strict=False)
            ),
        )

    @cached_property
    def leader(self) -> WrittenPart | None:
        """The one summand that outgrows the others, but for the vanishing ones, if there is one."""
        kept = [summand for summand in self.summands if not summand.vanishes]
        if not kept or kept[0].oscillates or kept[0].constants[0][1].contains_zero():
            return None
        first, *others = (summand.part.leading for summand in kept)
        return kept[0] if all(first.compare(other) > 0 for other in others) else None

    @cached_property
    def remainders(self) -> list[ErrorTerm]:
        """The error terms. The last goes inside the leader if it has that shape."""
        errors, found = self._statement.errors, []
        for i, error in enumerate(errors):
            letter = free_name(("E", "R", "D"), self._taken, i + 1 if len(errors) > 1 else None)
            term = unknown(letter, self._n)
            remainder = ErrorTerm(term, error, QQ.zero(), None, False)
            for summand in self.summands:
                divided = relative(error, summand.part, summand.exponent)
                if divided is not None:
                    is_inside = i == len(errors) - 1 and summand is self.leader
                    is_narrow = summand.part.constant.accuracy() > 6
                    remainder = ErrorTerm(term, *divided, summand, is_inside and is_narrow)
                    break
            found.append(remainder)
        return found

    def _bound(self, remainder: ErrorTerm) -> Node:
        """Write the bound on an error term, rounded up (Lemma "Relative error")."""
        bound, like, index = remainder.bound, remainder.like, self._names.index
        constant = _decimal_above(bound.constant)
        if like is None:
            return envelope_formula(replace(bound, constant=constant), index)
        size = like.size(remainder.gain)
        if remainder.is_inside:
            constant = round_up(bound.constant / BALLS(like.constants[0][1].abs()))
            size = [power(self._n, remainder.gain)]
        rest = envelope_formula(replace(bound, constant=QQ.one()), index)
        return product([decimal(constant), *size, rest], spaced=True)

    def sum(self) -> Expression:
        """Return the sum of the summands, with balls for the constants."""
        return symbolic(added(summand.formula() for summand in self.summands))

    def error(self) -> Expression:
        """Return a bound on the whole error."""
        n, result = symbolic(self._n), SR.zero()
        for remainder in self.remainders:
            size = remainder.like.size(remainder.gain) if remainder.like else []
            result += remainder.bound.formula(n) * symbolic(product(size))
        return result

    def _values(self, summand: WrittenPart, exact: Expression | None) -> Node:
        """Give the ball of each constant of a summand, and then its closed form if that is new."""
        sides = [[word, "=", ball(value, self._digits)] for word, value in summand.constants]
        closed = formula(exact) if exact is not None and summand is self.leader else None
        if closed and len(str(closed)) <= _LONGEST_CONSTANT and str(closed) != str(sides[0][2]):
            sides[0] += ["=", self._roots.within(closed)]
        return listed((relation(*parts) for parts in sides), ",  ")

    def equivalent(self, constant: Expression) -> list[Node]:
        """Write the first term of the leader, with a constant in closed form."""
        leader = self.leader
        assert leader is not None
        closed = self._roots.within(formula(constant))
        first = replace(leader.part, series=leader.part.series[:1])
        term = replace(leader, part=first, constants=((closed, leader.constants[0][1]),)).formula()
        return [relation(unknown(self._names.sequence, self._n), "~", term), *self._roots.lines()]

    def lines(self, exact: Expression | None) -> list[Node]:
        """Write the equality, its constants, and the bounds with their range.

        ``exact`` is the constant of the leader in closed form, if that is proved.
        """
        index, start = self._names.index, self._statement.start
        inside = {r.like: r.name for r in self.remainders if r.is_inside}
        terms = [summand.formula(inside.get(summand)) for summand in self.summands]
        last = added([*terms[-1:], *(r.name for r in self.remainders if not r.is_inside)])
        left = unknown(self._names.sequence, self._n)
        rows = Node("sum", len(str(left)) + 1, (*terms[:-1], last)) if terms[1:] else last
        equality = relation(left, "=", rows)
        values = [self._values(summand, exact) for summand in self.summands]
        if len(values) == 1 and not self.summands[0].oscillates:
            equality = words("{},  {}", equality, values.pop())
        bounds = [
            for_all(relation(call("modulus", r.name), "<=", self._bound(r)), index, start)
            for r in self.remainders
        ]
        equality = equality if bounds else for_all(equality, index, start)
        return [equality, *values, *self._roots.lines(), *bounds]
