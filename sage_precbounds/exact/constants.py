"""The constant of a leading term in closed form, proved. See docs/proofs/exact.rst."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, cached_property
from itertools import islice

from .._sage import QQ, SR, ZZ, ComplexBall, Expression, Polynomial, gcd
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence, PRecursiveSequence
from ..errors import InputError, NotProved
from ..expansions.engine import expand
from ..expansions.statement import Part, Statement
from ..formal.newton import edges
from ..numbers.comparison import Algebraic
from ..numbers.fields import Field
from ..numbers.polynomials import dot, falling
from ..numbers.roots import roots
from ..numbers.symbolic import apply, enclose
from ..numbers.values import SymbolicConstant
from ..reduction.algebraic import algebraic_series, can_divide, over_factorial
from ..reduction.puiseux import coefficient_polynomials
from ..reduction.smaller import smaller_equation
from ..scales.scale import Scale
from .decomposition import moduli, quick_sections
from .first_order import hyperexponential, singular_factor
from .gammas import gamma_product
from .local import shift_classes
from .numbers import element_expression, identified, root_expression
from .terms import GammaTerm

#: Past this index, the powers in a constant are too long to be of use.
_LATEST_ANCHOR = 10**4 + 200


def _part_of(statement: Statement, scale: Scale) -> Part:
    for part in statement.parts:
        if part.scale.compare(scale) == 0 and all(
            part.scale.comparable(power).equals(scale.comparable(power))
            for power in (None, QQ.zero(), *(e for e, _ in scale.stretched))
        ):
            return part
    raise NotProved("the expansion has no term of that shape")


def narrower(sequence: PRecursiveSequence, part: Part, bits: int) -> ComplexBall:
    """Enclose the constant of a leading part to about ``bits`` bits."""
    return _part_of(expand(sequence, 1, bits, None, 1), part.scale).constant


def _constant_in(sequence: ExplicitSequence, scale: Scale) -> Expression:
    """Return the constant of a shape in a sequence that is no larger, or raise ``NotProved``."""
    statement = expand(sequence, 1, 64, None, 1)
    if statement.vanishing and (smaller := smaller_equation(sequence)):
        return _constant_in(smaller, scale)
    size = statement.parts[0].leading.compare(scale) if statement.parts else -1
    if size < 0:
        return SR.zero()
    if size == 0 and not statement.vanishing:
        part = _part_of(statement, scale)
        if part.constant.is_nonzero() and (constant := proved_constant(sequence, part)) is not None:
            return constant
    raise NotProved("no constant is proved")


def _difference(sequence: ExplicitSequence) -> tuple[Polynomial, ExplicitSequence] | None:
    """Return the right factor G of a recurrence with constant coefficients, and G(S)u."""
    old, anchor = sequence.recurrence, sequence.anchor
    if not old.field.is_rational:
        return None
    rows = [QQ["x"]([p[j] for p in old.coefficients]) for j in range(old.degree + 1)]
    factor = gcd(rows).monic()
    if not 0 < (order := old.order - factor.degree()) < old.order:
        return None
    rows, ring = [row // factor for row in rows], old.variable.parent()
    new = Recurrence.over(old.field, (ring([row[k] for row in rows]) for k in range(order + 1)))
    states = [column[anchor - sequence.offset :] for column in sequence.columns]
    heads = tuple(
        tuple(dot(factor.list(), state[i : i + factor.degree() + 1]) for i in range(order))
        for state in states
    )
    return factor, ExplicitSequence(
        new, sequence.field, anchor, anchor, sequence.constants, heads, sequence.names
    )


def _term_constant(term: GammaTerm, field: Field) -> Expression:
    """Return the constant of one image of a term (Lemma "Gamma factors")."""
    rational, constant = [], element_expression(field, term.polynomial.lc())
    for q, k in term.gammas:
        if q.degree() == 1 and q[0] in QQ:
            rational.append((term.first + QQ(q[0]), -k))
            continue
        for root in roots(field, q):
            constant *= apply("gamma", term.first - root_expression(root), hold=True) ** -k
    return constant * gamma_product(rational)


class _Leader:
    """The ways to the constant of one leading part. Each returns ``None`` if it does not apply."""

    def __init__(self, sequence: ExplicitSequence, part: Part) -> None:
        self.sequence, self.part, self.scale = sequence, part, part.scale
        self.field: Field = part.field
        self._ball = cache(lambda bits: narrower(sequence, part, bits))

    def _scaled(self, polynomials: Iterable[Polynomial], factor: Expression) -> Expression | None:
        """Return the constant, which is ``factor`` times a root of one of the polynomials."""
        known = self.part.constant
        root = identified(
            polynomials,
            known / enclose(factor, known.parent().precision() + 64),
            lambda bits: self._ball(bits) / enclose(factor, bits + 64),
        )
        return root and root_expression(root) * factor

    def from_terms(self, tried: Iterable[int]) -> Expression | None:
        """Use Lemma "Sums of terms", on the class of 0 of a closed form."""
        found = quick_sections(self.sequence, tried)
        if not found or (found[0].modulus > 1 and not self._is_alone):
            return None
        m, kappa = found[0].modulus, self.scale.kappa
        if m * kappa not in ZZ:
            return None
        root = Algebraic.of(self.field, self.scale.root**m * QQ(m) ** ZZ(m * kappa))
        exponent, total = self.scale.exponent + kappa * (1 - m) / 2, SR.zero()
        for weight, terms in zip((None, *self.sequence.constants), found[0].columns, strict=True):
            for term, field in (
                (t, f) for t in terms for f in t.over.fields if t.kappa == m * kappa
            ):
                if not Algebraic.of(field, term.root).equals(root):
                    continue
                if Algebraic.of(field, term.exponent).equals(Algebraic.of(self.field, exponent)):
                    if weight is not None and not isinstance(weight, SymbolicConstant):
                        return None
                    total += _term_constant(term, field) * (weight.expression if weight else 1)
                elif (
                    not field.ball(term.exponent, 64).real() < self.field.ball(exponent, 64).real()
                ):
                    gap = field.ball(term.exponent, 64) - self.field.ball(exponent, 64)
                    if gap.contains_integer():
                        return None
        if m == 1:
            return total
        # (m*k)! ~ k!^m * m^(m*k) * sqrt(m) * (2*pi*k)^((1 - m)/2)
        stirling = gamma_product([], [(QQ(m), -kappa / 2), (QQ(2), kappa * (m - 1) / 2)])
        stirling *= gamma_product([(QQ((1, 2)), 2)]) ** (kappa * (m - 1) / 2)
        return total * stirling * SR(m) ** -element_expression(self.field, self.scale.exponent)

    @cached_property
    def _is_alone(self) -> bool:
        """Whether no other part has the size of this one."""
        others = expand(self.sequence, 1, 8, None, 1).parts[1:]
        return all(other.scale.compare(self.scale) < 0 for other in others)

    def from_first_order(self) -> Expression | None:
        """Use Lemma "First order"."""
        sequence, kappa = self.sequence, self.scale.kappa
        if not can_divide(sequence, kappa) or not sequence.field.is_rational:
            return None
        series = hyperexponential(over_factorial(sequence, int(kappa)))
        point = 1 / self.scale.root
        found = series and singular_factor(series, self.field, point, self.scale.exponent)
        return found and self._scaled([found[0]], found[1])

    @property
    def _looks_algebraic(self) -> bool:
        """Whether to guess a curve.

        On one there is no logarithm, so a double exponent at 0 gives no solution a double pole.
        """
        recurrence, kappa = self.sequence.recurrence, self.scale.kappa
        if kappa and not (kappa in ZZ and len(edges(recurrence)) == 1):
            return False
        operator = recurrence.coefficients
        return operator[-1].is_squarefree() or all(
            own.narrowed(operator).least >= -1
            for own in shift_classes(operator)
            if max(own.poles.values(), default=0) > 1
        )

    def from_curve(self) -> Expression | None:
        """Use Lemma "Puiseux coefficient"."""
        sequence, exponent = self.sequence, self.scale.exponent
        if exponent not in QQ or (exponent in ZZ and ZZ(exponent) < 0):
            return None
        if sequence.curve is None and not self._looks_algebraic:
            return None
        series = algebraic_series(sequence)
        if series is None or series.kappa != self.scale.kappa:
            return None
        power = -QQ(exponent) - 1
        polynomials = coefficient_polynomials(series, self.field, self.scale.root, power)
        return self._scaled(polynomials, gamma_product([(-power, -1)]))

    def from_difference(self) -> Expression | None:
        """Use Lemma "Partial sums"."""
        if (found := _difference(self.sequence)) is None:
            return None
        (factor, difference), scale = found, self.scale
        if scale.kappa:
            j = factor.degree() if scale.kappa > 0 else 0
            weight, power = factor[j] * scale.root**j, j * scale.kappa
        else:
            moved = factor(self.field.ring["x"]([scale.root, scale.root]))
            j = moved.valuation()
            weight, power = moved[j] * falling(scale.exponent, j), -j
        if not weight:
            return None
        constant = _constant_in(difference, scale.times_power(power))
        return constant * element_expression(self.field, 1 / weight)

    def from_columns(self) -> Expression | None:
        """Add up the constants of the columns, each times its initial value."""
        sequence = self.sequence
        weights = [c.expression for c in sequence.constants if isinstance(c, SymbolicConstant)]
        if len(weights) < len(sequence.constants):
            return None
        return SR.sum(
            weight * _constant_in(sequence.column(j), self.scale)
            for j, weight in enumerate([1, *weights])
        )

    def ways(self) -> list[Callable[[], Expression | None]]:
        """List the ways, the cheapest first."""
        recurrence = self.sequence.recurrence
        plain, interlaced = (
            lambda: self.from_terms([1]),
            lambda: self.from_terms(islice(moduli(recurrence), 1, None)),
        )
        if recurrence.order == 1 or recurrence.degree == 0:
            return [plain]
        if self.sequence.constants:
            return [plain, interlaced, self.from_columns]
        if self.sequence.curve is not None:
            return [self.from_curve]
        return [self.from_first_order, plain, interlaced, self.from_difference, self.from_curve]


def proved_constant(sequence: PRecursiveSequence, part: Part) -> Expression | None:
    """Return the constant of a part of the leading size in closed form, if one is proved.

    The constant must be proved not to be 0.
    """
    if abs(sequence.anchor) > _LATEST_ANCHOR:
        return None
    if not isinstance(sequence, ExplicitSequence) or part.scale.stretched or part.series[0][1]:
        return None
    for way in _Leader(sequence, part).ways():
        with suppress(NotProved, InputError):
            constant = way()
            # The comparison guards against Sage's rewriting of powers; it is not the proof.
            if constant is not None and enclose(constant, 256).overlaps(part.constant):
                return constant
    return None
