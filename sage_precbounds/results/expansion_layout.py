"""An expansion laid out for a reader: its summands, its constants and its error bounds.

docs/proofs/writing.rst proves that what is written follows from the statement.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from .._sage import QQ, SR, ZZ, ComplexBall, Expression, Rational, RealBall
from ..equations.problem import Names
from ..expansions.statement import Part, Statement
from ..numbers.balls import BALLS, real_if_possible, round_up
from ..numbers.comparison import Algebraic
from ..numbers.fields import Exact, Field
from ..upper.shapes.envelope import Envelope
from .decimals import significant, write_ball
from .expansion_formulas import Written, atom, call, number, power, product, signed, total
from .expansion_numbers import NamedRoot, NumberWriter, Ratio, is_real, shape_numbers
from .expansion_sizes import outgrows, relative
from .printing import Printer


@dataclass(frozen=True, eq=False)
class Summand:
    """A part, or twice its real part if it ``oscillates``, with the names of its constants."""

    part: Part
    numbers: NumberWriter
    n: Written
    oscillates: bool
    vanishes: bool
    #: Whether the power of n goes into the series, which is then a polynomial.
    is_polynomial: bool
    #: The constant and, for an oscillation, the phase.
    constants: tuple[tuple[Written, RealBall | ComplexBall], ...]

    @property
    def exponent(self) -> Exact:
        """The power of n in front of the series."""
        return QQ.zero() if self.is_polynomial else self.part.exponent

    def _shape(self, base: Written, write: Callable[[Exact], Ratio]) -> list[Written]:
        n, part = self.n, self.part
        inside = total(write(c).times(power(n, e)) for e, c in part.stretched)
        return [
            power(call("factorial", n), part.kappa),
            power(base, n),
            number(1) if inside.text == "0" else call("exp", inside),
            power(n, write(self.exponent).times()),
        ]

    def size(self, gain: Rational | int = 0) -> list[Written]:
        """Write the modulus of all that comes before the series, times ``n^gain``."""
        last = power(self.n, self.numbers.real(self.exponent + gain).times())
        return [*self._shape(self.numbers.modulus(), self.numbers.real)[:-1], last]

    def _series(self, write: Callable[[Exact], Ratio]) -> list[Written]:
        terms = []
        for p, k, a in self.part.series:
            degree = QQ(self.part.exponent - self.exponent) - p
            above = product([power(self.n, max(degree, 0)), power(call("log", self.n), k)])
            terms.append(write(a).times(above, power(self.n, max(-degree, 0))))
        return terms

    def _wave(self) -> Written:
        """Write the real part of exp(I * phase) times the series (Lemma "Real form")."""
        n, numbers = self.n, self.numbers
        phase = total(
            [
                numbers.argument().times(n),
                *(numbers.imag(c).times(power(n, e)) for e, c in self.part.stretched),
                numbers.imag(self.exponent).times(call("log", n)),
                self.constants[1][0],
            ]
        )
        cosine, sine = total(self._series(numbers.real)), self._series(lambda a: numbers.imag(-a))
        first = next((term for term in sine if term.text != "0"), None)
        sine_sum = -total(-term for term in sine) if first and first.opposite else total(sine)
        pairs = (("cos", cosine), ("sin", sine_sum))
        return total(product([call(name, phase), series], True) for name, series in pairs)

    def formula(self, error: Written | None = None) -> Written:
        """Write the summand, with a relative ``error`` at the end of its series."""
        numbers = self.numbers
        if self.oscillates:
            shape, series = self.size(), self._wave()
        else:
            shape = self._shape(numbers.base(), numbers.whole)
            series = total([*self._series(numbers.whole), error or number(0)])
        sign = power(number(-1), self.n) if numbers.alternates else number(1)
        return product([self.constants[0][0], sign, *shape, series], spaced=True)


@dataclass(frozen=True, eq=False)
class ErrorTerm:
    """An error term, at most ``bound * n^gain`` times the size of ``like``, if there is one."""

    name: Written
    bound: Envelope
    gain: Rational
    like: Summand | None
    #: Whether it stands at the end of the series of ``like``, as a relative error.
    is_inside: bool


def _is_upper(part: Part) -> bool | None:
    """Whether the first number of a part that is not real is above the axis; else ``None``."""
    for element in (*shape_numbers(part), *(a for _, _, a in part.series)):
        if not is_real(part.field, element):
            bits = 64
            while part.field.ball(element, bits).imag().contains_zero():
                bits *= 2
            return bool(part.field.ball(element, bits).imag() > 0)
    return None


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
        self._n = atom(names.index, Printer(True).name(names.index), SR.symbol(names.index))
        self._roots: list[NamedRoot] = []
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

    def _name(self, choices: tuple[str, ...], index: int | None) -> tuple[str, str]:
        """Return the text and LaTeX of the first of some names that the user has not taken."""
        taken = [name.rstrip("0123456789") for name in (self._names.sequence, self._names.index)]
        name = next(choice for choice in choices if choice not in taken)
        typeset = f"\\{name}" if len(name) > 1 else name
        return (name, typeset) if index is None else (f"{name}{index}", f"{typeset}_{{{index}}}")

    def _name_root(self, field: Field, element: Exact) -> Written:
        for root in self._roots:
            if Algebraic.of(root.field, root.element).equals(Algebraic.of(field, element)):
                return root.name
        exact = field.algebraic(element)
        value = exact.real() if field.is_real else exact
        index = len(self._roots) + 1 if self._roots else None
        name = atom(*self._name(("w", "r", "s"), index), value)
        self._roots.append(NamedRoot(name, field, element))
        return name

    def _summand(self, position: int, oscillates: bool, index: int | None) -> Summand:
        statement = self._statement
        part = statement.parts[position]
        single = part.constant.real() if statement.is_real else real_if_possible(part.constant)
        balls = _polar(part.constant) if oscillates else [single]
        names = ("C", "K", "A"), ("phi", "psi", "theta")
        is_polynomial = part.exponent in ZZ and all(
            p in ZZ and p <= ZZ(part.exponent) and not k for p, k, _ in part.series
        )
        return Summand(
            part,
            NumberWriter(part, self._name_root),
            self._n,
            oscillates,
            position < statement.vanishing,
            is_polynomial and not (statement.start and statement.errors),
            tuple(
                (atom(*self._name(choices, index), ball), ball)
                for choices, ball in zip(names, balls, strict=False)
            ),
        )

    @cached_property
    def leader(self) -> Summand | None:
        """The one summand that outgrows the others, but for the vanishing ones, if there is one."""
        kept = [summand for summand in self.summands if not summand.vanishes]
        if not kept or kept[0].oscillates or kept[0].constants[0][1].contains_zero():
            return None
        return kept[0] if all(outgrows(kept[0].part, other.part) for other in kept[1:]) else None

    @cached_property
    def remainders(self) -> list[ErrorTerm]:
        """The error terms. The last goes inside the leader if it has that shape."""
        errors, found = self._statement.errors, []
        for i, error in enumerate(errors):
            text, latex = self._name(("E", "R", "D"), i + 1 if len(errors) > 1 else None)
            name = atom(f"{text}({self._n.text})", f"{latex}({self._n.latex})", 0)
            remainder = ErrorTerm(name, error, QQ.zero(), None, False)
            for summand in self.summands:
                divided = relative(error, summand.part, summand.exponent)
                if divided is not None:
                    is_inside = i == len(errors) - 1 and summand is self.leader
                    is_narrow = summand.part.constant.accuracy() > 6
                    remainder = ErrorTerm(name, *divided, summand, is_inside and is_narrow)
                    break
            found.append(remainder)
        return found

    def _bound(self, remainder: ErrorTerm, latex: bool) -> str:
        """Write the bound on an error term, rounded up (Lemma "Relative error")."""
        bound, like, printer = remainder.bound, remainder.like, Printer(latex)
        constant = _decimal_above(bound.constant)
        if like is None:
            return printer.envelope(replace(bound, constant=constant), self._names.index)
        size = like.size(remainder.gain)
        if remainder.is_inside:
            constant = round_up(bound.constant / BALLS(like.constants[0][1].abs()))
            size = [power(self._n, remainder.gain)]
        factors = [
            printer.chain(constant, []),
            *(factor.write(latex) for factor in size),
            printer.envelope(replace(bound, constant=QQ.one()), self._names.index),
        ]
        return (r" \cdot " if latex else " * ").join(f for f in factors if f != "1") or "1"

    def sum(self) -> Expression:
        """Return the sum of the summands, with balls for the constants."""
        return total(summand.formula() for summand in self.summands).value()

    def error(self) -> Expression:
        """Return a bound on the whole error."""
        n, result = self._n.value(), SR.zero()
        for remainder in self.remainders:
            size = remainder.like.size(remainder.gain) if remainder.like else []
            result += remainder.bound.formula(n) * product(size).value()
        return result

    def lines(self, latex: bool) -> list[str]:
        """Write the equality, its constants, and the bounds with their range."""
        inside = {r.like: r.name for r in self.remainders if r.is_inside}
        terms = [summand.formula(inside.get(summand)) for summand in self.summands]
        outside = [r.name for r in self.remainders if not r.is_inside]
        rows = [*terms[:-1], total([*terms[-1:], *outside])]
        left = f"{Printer(latex).name(self._names.sequence)}({self._n.write(latex)})"
        indent = r"\qquad {}" if latex else " " * (len(left) + 1)
        lines = [f"{left} = {rows[0].write(latex)}", *(indent + signed(r, latex) for r in rows[1:])]

        comma = r", \quad " if latex else ", "
        values = [
            comma.join(
                f"{name.write(latex)} = {write_ball(significant(ball, self._digits), latex)}"
                for name, ball in summand.constants
            )
            for summand in self.summands
        ]
        if len(values) == 1 and not self.summands[0].oscillates:
            lines[0] += comma + values.pop()
        at_most, at_least = (r"\le", r"\ge") if latex else ("<=", ">=")
        scope = r" \quad \text{for all } " if latex else " for all "
        scope += f"{self._n.write(latex)} {at_least} {self._statement.start}"
        bounds = [
            f"|{r.name.write(latex)}| {at_most} {self._bound(r, latex)}{scope}"
            for r in self.remainders
        ]
        if not bounds:
            lines[-1] += scope
        return lines + values + [root.definition(latex) for root in self._roots] + bounds
