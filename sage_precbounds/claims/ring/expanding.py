"""The expansion of a formula, from those of its sequences (Lemma "Shifts")."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial, reduce
from operator import mul

from ..._sage import QQ, ComplexBallField, Rational, RealBall
from ...errors import NotProved
from ...numbers.balls import BALLS
from ..identities.closure import closed
from ..identities.scalars import Numbers
from ..identities.values import ExactValues, Undefined
from ..terms import expressions
from ..terms.expressions import Formula
from ..terms.modes import Closeness, Description, Mode, ModeRemainder
from ..terms.sources import Source
from ..work import Budget
from . import functions
from .arithmetic import Error, Expansion, Ring

#: A longer product of factors n + i is cut at the order, by an error 0 that takes in the rest.
_LONGEST_PRODUCT = 32


def _with_unit_strides(formula: Formula) -> tuple[Formula, int]:
    """Replace each u(m*n + r), for m > 1, by a sequence of its own; say from where that holds."""
    starts = [0]

    def leaf(node: Formula) -> Formula:
        if node.kind != "term" or node.value[1] <= 1:
            return node
        source, stride, shift = node.value
        if not source.explicit:
            raise NotProved("a subsequence of a recessive solution cannot be expanded")
        key = (stride, shift % stride)
        if key not in source.sections:
            budget = Budget(1, "the recurrence of a subsequence")
            source.sections[key] = closed(expressions.term(source, *key), budget)
        section, since = source.sections[key]
        starts.append(since - shift // stride)
        return expressions.on_class(section, 1, shift // stride)

    return expressions.rebuilt(formula, leaf), max(starts)


class Expandable:
    """Some ``formulas`` with no stride above 1, equal to the given ones from ``least`` on."""

    def __init__(self, given: Sequence[Formula]) -> None:
        self.formulas, starts = zip(*map(_with_unit_strides, given), strict=True)
        nodes = (node for formula in self.formulas[::-1] for node in expressions.walk(formula))
        terms = [node.value for node in nodes if node.kind == "term" and node.value[1]]
        #: The sequences whose descriptions are needed.
        self.sources: list[Source] = list(dict.fromkeys(source for source, _, _ in terms))
        self.least = max([*starts, *(4 * abs(shift) for _, _, shift in terms)])
        self._back = max([0, *(-shift for _, _, shift in terms)])

    def expanded(
        self, descriptions: dict[Source, Description], effort: Closeness, budget: Budget
    ) -> list[Expansion]:
        """Expand them in one ring, and so prove that they are defined from its start on."""
        start = max([effort.start, self.least, *(own.start for own in descriptions.values())])
        modes = [mode for own in descriptions.values() for mode in own.modes]
        constants = (mode.constant for mode in modes if isinstance(mode.constant, Formula))
        whole = Formula("sum", None, self.formulas)
        fields = expressions.fields_of(Formula("sum", None, (whole, *constants)))
        numbers = Numbers(fields + [mode.field for mode in modes])
        ring = Ring(numbers, start + self._back, effort.order, effort.bits, budget)
        return list(map(FormulaExpander(ring, descriptions).expansion, self.formulas))


class FormulaExpander:
    """Expands formulas in one ring, where each connection constant is one symbol."""

    def __init__(self, ring: Ring, descriptions: dict[Source, Description]) -> None:
        self.ring, self.numbers, self.descriptions = ring, ring.numbers, descriptions
        self.constants = ExactValues(ring.numbers, 0, ring.budget)
        self.expansion = cache(self._expansion)
        self._logarithm = cache(self._shifted_logarithm)

    def _shifted_logarithm(self, shift: int) -> Expansion:
        ring = self.ring
        correction = functions.log_near_one(ring.single(shift, ring.shape(-1)))
        return ring.single(1, ring.shape(0, 1)) + correction

    def _mode(self, mode: Mode, shift: int) -> Expansion:
        """Expand a mode at ``n + shift``."""
        ring, numbers, order = self.ring, self.numbers, self.ring.order
        lift, scale = partial(numbers.lift, mode.field), mode.scale
        if isinstance(mode.constant, Formula):
            constant = self.constants.value(mode.constant)
        else:
            ball = mode.constant
            constant = numbers.symbol(("mode", mode), lambda bits: ComplexBallField(bits)(ball))
        root, exponent = lift(scale.root), lift(scale.exponent)
        weights = {e: numbers.scalar(lift(c)) for e, c in scale.stretched}
        weights[QQ.zero()] = numbers.scalar(exponent + scale.kappa * shift)
        first = min(p for p, _, _ in mode.series)
        parts = []
        for p, k, a in mode.series:
            length = max(order + 1 - int(p - first), 1)
            part = ring.single(lift(a), ring.shape(-p))
            if shift:
                part *= functions.shifted_power(ring, shift, exponent - p, length)
            parts.append(part * self._logarithm(shift) ** k if k else part)
        result = ring.total(parts)
        if scale.kappa and abs(shift) > _LONGEST_PRODUCT:
            result += ring.expansion({}, [Error(ring.shape(-first - order), BALLS.zero())])
        for i in _between(shift) if scale.kappa else ():
            result *= functions.shifted_power(
                ring, i, scale.kappa * (1 if shift > 0 else -1), order
            )
        increments = (
            ring.single(lift(c), ring.shape(e))
            * (functions.shifted_power(ring, shift, e, order + 1) - ring.single(1))
            for e, c in (scale.stretched if shift else ())
        )
        if scale.stretched:
            result *= functions.exp_near_zero(ring.total(increments))
        shape = ring.scales.shape(scale.kappa, root, weights)
        return result * ring.single(constant * numbers.scalar(root).power(shift), shape)

    def _remainder(self, remainder: ModeRemainder, shift: int) -> Error:
        """Bound a remainder at ``n + shift``. Each correction is monotone in n, and tends to 1."""
        ring, numbers = self.ring, self.numbers
        n, kappa, root = BALLS(ring.start), remainder.kappa, numbers.lift(*remainder.root)

        def correction(h: Rational | int, power: Rational) -> RealBall:
            return ((1 + h / n).log() * power).exp().max(1)

        constant = remainder.constant * BALLS(numbers.ball(root, 64).abs()) ** shift
        for i in _between(shift):
            constant *= correction(i, kappa if shift > 0 else -kappa)
        weights = {QQ.zero(): numbers.scalar(kappa * shift)}
        for e, weight in remainder.stretched:
            weights[e] = weights.get(e, numbers.scalar(0)) + numbers.scalar(numbers.lift(*weight))
            real = BALLS(weight[0].ball(weight[1], 64).real())
            constant *= (real * ((n + shift) ** e - n**e)).exp().max(1)
        for h, power in remainder.powers:
            weights[QQ.zero()] += numbers.scalar(power)
            constant *= correction(h + shift, power)
        for h, power in remainder.logs:
            constant *= (((n + h + shift).log() / n.log()) ** power).max(1)
        shape = ring.scales.shape(kappa, root, weights)
        return Error(shape._replace(log_power=QQ(sum(k for _, k in remainder.logs))), constant)

    def _expansion(self, formula: Formula) -> Expansion:
        ring, (kind, value, children) = self.ring, formula
        if not any(map(expressions.varies, expressions.walk(formula))):
            try:
                return ring.single(self.constants.value(formula))
            except Undefined:
                raise NotProved("a constant is undefined") from None
        if kind == "index":
            return ring.single(1, ring.shape(1))
        if kind == "geometric":
            return ring.single(1, ring.scales.shape(0, self.numbers.lift(*value), {}))
        if kind == "term":
            _, modes, remainders, _ = self.descriptions[value[0]]
            errors = ring.expansion({}, [self._remainder(r, value[2]) for r in remainders])
            return ring.total([errors, *(self._mode(mode, value[2]) for mode in modes)])
        first, *others = operands = [self.expansion(child) for child in children]
        if kind == "sum":
            return ring.total(operands)
        if kind == "product":
            return reduce(mul, operands)
        if kind == "power":
            return functions.power(first, QQ(value))
        if kind == "raise":
            if (exponent := expressions.rational(children[1])) is not None:
                return first if first.is_zero and exponent > 0 else functions.power(first, exponent)
            return functions.exp(others[0] * functions.log(first))
        if kind == "abs":
            return functions.modulus(first, expressions.is_real(children[0]))
        return functions.exp(first) if kind == "exp" else functions.log(first)


def _between(shift: int) -> range:
    """The i for which n + i is a factor of ``(n + shift)!/n!``, or of its inverse."""
    return range(1, shift + 1) if shift > 0 else range(shift + 1, 1)
