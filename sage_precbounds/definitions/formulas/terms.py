"""Hypergeometric terms in several variables, times terms of P-recursive sequences.

A term is *regular* at a point where no factor of its denominator is 0, no gamma function has a
pole, and each sequence is past the start of its recurrence. Terms are only ever used there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache, reduce
from itertools import count
from math import gcd
from typing import Any, NamedTuple, TypeAlias

from ..._sage import QQ, ZZ, Polynomial, PolynomialRing, Rational, pari
from ...equations.recurrence import Recurrence
from ...formulas.building import quotient
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.fields import RATIONALS
from ..closure import Annihilator
from . import arithmetic
from .arithmetic import Number, is_rational, plain
from .cells import FLAT, VARIABLES, WIDTH, Images, Linear, Slopes, denominator_of

#: A polynomial of PARI in the ``LETTERS``.
Multivariate: TypeAlias = Any
#: Coprime slopes s, the last of them positive, and the coprime coefficients of an irreducible
#: polynomial q, the last of them positive. It stands for ``q(s.x)``.
Factor: TypeAlias = tuple[Slopes, tuple[int, ...]]
Atoms: TypeAlias = tuple[tuple["KnownSequence", Linear], ...]

# PARI nests polynomials by the order in which their variables were made; the index is innermost.
SPARE, *LETTERS = (pari(f"'precbounds_{i}") for i in range(WIDTH, -1, -1))
LETTERS.reverse()
UNIVARIATE = PolynomialRing(QQ, "n")
_UNITS = (QQ.one(),) * WIDTH


class KnownSequence:
    """A sequence with its recurrence, its terms, and a way to write one of them."""

    _serials = count()

    def __init__(
        self,
        annihilator: Annihilator,
        value: Callable[[int], Number] | None,
        written: Callable[[Node], Node],
    ) -> None:
        self.annihilator, self.value, self.written = annihilator, value, written
        self._serial = next(self._serials)

    def __lt__(self, other: KnownSequence) -> bool:
        return self._serial < other._serial

    @property
    def ends_in_zeros(self) -> bool:
        """Whether a recurrence of order 0 or 1 shows that all the terms from its start are 0."""
        order, since = self.annihilator.recurrence.order, self.annihilator.since
        return not order or (order == 1 and self.value is not None and self.value(since) == 0)

    @cached_property
    def reciprocal(self) -> KnownSequence | None:
        """The reciprocal of a hypergeometric sequence that does not end in zeros."""
        recurrence, since, value = self.annihilator.recurrence, self.annihilator.since, self.value
        if recurrence.order != 1 or value is None or not value(since):
            return None
        return KnownSequence(
            Annihilator(Recurrence.over(RATIONALS, recurrence.coefficients[::-1]), since),
            lambda m: arithmetic.reciprocal(value(m)),
            lambda index: quotient(Node("number", QQ.one()), self.written(index)),
        )


def common_divisor(items: Iterable[Any]) -> Any:
    """Return the gcd of rationals or polynomials. Sage's own is slow on lists."""
    return reduce(lambda first, second: first.gcd(second), items)


def univariate(polynomial: Multivariate) -> Polynomial:
    """Return a polynomial of PARI in one letter as one of Sage."""
    return UNIVARIATE([QQ(c) for c in polynomial.simplify().Vecrev()])


def multivariate(form: Linear, coefficients: Iterable[Any] | None = None) -> Multivariate:
    """Return a polynomial at a linear function; by default, that function itself."""
    inner = pari(form.constant)
    for slope, letter in zip(form.slopes, LETTERS, strict=True):
        if slope:
            inner += letter * slope
    return (
        inner if coefficients is None else pari.Polrev([*coefficients], SPARE).subst(SPARE, inner)
    )


@lru_cache(4096)
def expanded(factor: Factor) -> Multivariate:
    """Return a factor as a polynomial."""
    return multivariate(Linear(factor[0]), factor[1])


@lru_cache(2**14)
def factor_at(form: Linear, coefficients: tuple[int, ...] = (0, 1)) -> tuple[Rational, Any]:
    """Write an irreducible polynomial, at a form with integer slopes, as a number times a factor.

    The factor is ``None`` if the form is constant.
    """
    step = gcd(*form.slopes) * (1 if form.slopes[::-1] > FLAT else -1)
    if len(coefficients) == 2:
        moved = [coefficients[0] + coefficients[1] * form.constant, coefficients[1] * step]
    else:
        moved = UNIVARIATE(coefficients)(UNIVARIATE([form.constant, step])).list()
    if not step:
        return QQ(moved[0]), None
    bottom = denominator_of(moved)
    integers = [int(c * bottom) for c in moved]
    top = gcd(*integers) * (1 if integers[-1] > 0 else -1)
    slopes = tuple([a // step for a in form.slopes])
    return QQ((top, bottom)), (slopes, tuple([c // top for c in integers]))


def pole_of(factor: Factor) -> int | None:
    """Return the integer value of ``s.x`` at which a factor is 0, if there is one."""
    return -factor[1][0] if factor[1][1:] == (1,) else None


def _merged(first: dict[Any, int], pairs: Iterable[tuple[Any, int]]) -> dict[Any, int]:
    result = dict(first)
    for key, exponent in pairs:
        if total := result.pop(key, 0) + exponent:
            result[key] = total
    return result


class ProperTerm(NamedTuple):
    """``scale * numerator * prod(f^e) * prod(bases[i]^x[i]) * prod(gamma(l)^e) * prod(u(l))``.

    The scale and the bases are not 0. All slopes are integers. A constant argument of gamma lies
    in (0, 1), and a constant argument of a sequence gives a term that is not rational.
    """

    scale: Rational = QQ.one()
    numerator: Multivariate = pari(1)
    factors: dict[Factor, int] = {}  # noqa: RUF012
    bases: tuple[Rational, ...] = _UNITS
    gammas: dict[Linear, int] = {}  # noqa: RUF012
    atoms: Atoms = ()

    @property
    def is_rational(self) -> bool:
        """Whether this is written as a rational function."""
        return not self.gammas and not self.atoms and self.bases == _UNITS

    def times(self, other: ProperTerm) -> ProperTerm:
        """Multiply two terms."""
        bases = self.bases
        if other.bases is not _UNITS:
            bases = tuple([a * b for a, b in zip(bases, other.bases, strict=True)])
        return ProperTerm(
            self.scale * other.scale,
            self.numerator * other.numerator,
            _merged(self.factors, other.factors.items()),
            bases,
            _merged(self.gammas, other.gammas.items()),
            tuple(sorted(self.atoms + other.atoms)),
        )

    def scaled(self, number: Any) -> ProperTerm:
        """Multiply by a nonzero rational."""
        return self._replace(scale=self.scale * number)

    def power(self, exponent: int) -> ProperTerm:
        """Raise to a nonzero power; a negative one needs the numerator 1, and no sequence."""
        if abs(exponent) > 1:
            size = max(arithmetic.bits_of(x) for x in (self.scale, *self.bases))
            arithmetic.check_size(size * abs(exponent))
        return ProperTerm(
            self.scale**exponent,
            self.numerator ** abs(exponent),
            {factor: e * exponent for factor, e in self.factors.items()},
            self.bases if self.bases is _UNITS else tuple(base**exponent for base in self.bases),
            {form: e * exponent for form, e in self.gammas.items()},
            tuple(sorted(self.atoms * exponent)) if self.atoms else (),
        )

    def with_factors(self, factors: Iterable[tuple[Linear, tuple[int, ...], int]]) -> ProperTerm:
        """Multiply by powers of irreducible polynomials at some forms."""
        scale, pairs = self.scale, []
        for form, coefficients, exponent in factors:
            number, factor = factor_at(form, coefficients)
            scale *= number**exponent
            if factor:
                pairs.append((factor, exponent))
        return self._replace(scale=scale, factors=_merged(self.factors, pairs))

    def with_gammas(self, gammas: Iterable[tuple[Linear, int]]) -> ProperTerm:
        """Multiply by powers of the gamma function at some forms."""
        scale, pairs = self.scale, []
        for form, exponent in gammas:
            if form.is_constant:
                start = form.fraction or 1
                value = arithmetic.pochhammer(start, plain(form.constant - start))
                assert value, "a regular term has no pole"
                scale *= arithmetic.power(value, exponent)
                form = Linear(FLAT, form.fraction)
            if form != (FLAT, 0):
                pairs.append((form, exponent))
        return self._replace(scale=scale, gammas=_merged(self.gammas, pairs))

    def with_power(self, base: Rational, form: Linear) -> ProperTerm:
        """Multiply by a nonzero rational to the power of a form with integer coefficients."""
        if base == 1:
            return self
        exponents = form.constant, *form.slopes
        scale, *powers = (arithmetic.power(base, int(e)) if e else 1 for e in exponents)
        bases = tuple([a * b for a, b in zip(self.bases, powers, strict=True)])
        return self._replace(scale=self.scale * scale, bases=bases)

    def with_atoms(self, atoms: Iterable[tuple[KnownSequence, Linear]]) -> ProperTerm:
        """Multiply by terms of sequences. The scale of the result may be 0."""
        scale, kept = self.scale, list(self.atoms)
        for known, form in atoms:
            value = known.value(form.constant) if form.is_constant and known.value else None
            if is_rational(value):
                scale *= value
            else:
                kept.append((known, form))
        return self._replace(scale=scale, atoms=tuple(sorted(kept)))

    def at(self, images: Images) -> list[ProperTerm]:
        """Put forms with integer coefficients in the place of some variables; 0 is no term."""
        numerator = self.numerator
        if numerator.type() == "t_POL":
            letters = [LETTERS[i] for i in images]
            numerator = numerator.substvec(letters, list(map(multivariate, images.values())))
        term = ProperTerm(self.scale, numerator)
        for variable, base in enumerate(() if self.bases is _UNITS else self.bases):
            term = term.with_power(base, images.get(variable, VARIABLES[variable]))
        term = term.with_factors((Linear(s).at(images), q, e) for (s, q), e in self.factors.items())
        term = term.with_gammas((form.at(images), e) for form, e in self.gammas.items())
        if self.atoms:
            term = term.with_atoms((known, form.at(images)) for known, form in self.atoms)
        return [term] if term.scale and numerator != 0 else []

    def moved(self, variable: int, step: int) -> ProperTerm:
        """Add an integer to one variable."""
        return self.at({variable: VARIABLES[variable].plus(step)})[0] if step else self


def polynomial_term(polynomial: Multivariate) -> list[ProperTerm]:
    """Return a polynomial as a term whose numerator has integer coefficients, or as no term."""
    if polynomial == 0:
        return []
    content = QQ(polynomial.content(1))
    return [ProperTerm(content, (polynomial / content).simplify())]


def total_degree(polynomial: Multivariate, variables: Iterable[int] = range(WIDTH)) -> int:
    """Return the total degree of a nonzero polynomial in some of its variables."""
    letters = [LETTERS[i] for i in variables]
    if len(letters) > 1:
        polynomial = polynomial.substvec(letters, [SPARE * letter for letter in letters])
        letters = [SPARE]
    return int(polynomial.poldegree(letters[0]))


def linear_form(polynomial: Multivariate) -> Linear | None:
    """Return a polynomial as a linear function, if it is one."""
    slopes = [0] * WIDTH
    polynomial = polynomial.simplify()
    while polynomial.type() == "t_POL":
        if len(coefficients := polynomial.Vecrev()) > 2 or coefficients[1].type() == "t_POL":
            return None
        slopes[LETTERS.index(polynomial.variable())] = plain(QQ(coefficients[1]))
        polynomial = coefficients[0]
    return Linear(tuple(slopes), plain(QQ(polynomial)))


def along_a_form(part: Multivariate) -> tuple[Linear, tuple[int, ...]] | None:
    """Write a polynomial as a multiple of q(s.x). Its derivatives must be proportional to s."""
    used = [LETTERS.index(letter) for letter in part.variables()]
    derivatives = {i: part.deriv(LETTERS[i]) for i in used}
    ratios = {i: (d / derivatives[used[0]]).simplify() for i, d in derivatives.items()}
    if any(ratio.type() not in ("t_INT", "t_FRAC") for ratio in ratios.values()):
        return None
    step = denominator_of([QQ(ratio) for ratio in ratios.values()])
    line = part.substvec([LETTERS[i] for i in used], [SPARE / step, *[0] * (len(used) - 1)])
    form = Linear(tuple(int(ratios.get(i, 0) * step) for i in range(WIDTH)))
    return form, tuple(map(int, univariate(line).numerator().list()))


def split(term: ProperTerm) -> ProperTerm | None:
    """Move the numerator to the factors, if it is a product of polynomials in linear forms."""
    rest, factors = term.numerator.simplify(), []
    if rest.type() == "t_POL":
        degree = total_degree(rest)
        check_limit("degree", degree * (len(rest.variables()) ** 2), "the degree of a denominator")
        for part, exponent in zip(*rest.factor(), strict=True):
            part = part.simplify()
            form = linear_form(part)
            is_linear = form is not None and denominator_of(form.slopes) == 1
            if (found := (form, (0, 1)) if form and is_linear else along_a_form(part)) is None:
                return None
            form, coefficients = found
            factors.append((form, coefficients, int(exponent)))
            rest /= multivariate(form, coefficients) ** exponent
    return term._replace(numerator=pari(1)).scaled(QQ(rest.simplify())).with_factors(factors)


def irreducible_parts(polynomial: Polynomial) -> tuple[Rational, list[tuple[tuple[int, ...], int]]]:
    """Return the constant, and the factors with their exponents, of a polynomial over ``QQ``."""
    parts = [(p.numerator(), int(e)) for p, e in polynomial.factor()]
    unit = polynomial.leading_coefficient() / ZZ.prod(
        p.leading_coefficient() ** e for p, e in parts
    )
    return unit, [(tuple(map(int, p.list())), e) for p, e in parts]
