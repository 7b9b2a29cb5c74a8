"""The search for the limit of a formula."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeAlias

from ..._sage import QQ, ComplexBall, PolynomialRing, RealField
from ...equations.work import Meter
from ...errors import InputError, LimitExceeded, NotProved
from ...limits import current_limits
from ...numbers.balls import algebraic_ball, log_size
from ...numbers.fields import RATIONALS, height
from ...numbers.precision import narrow
from ...numbers.roots import roots
from ...progress import report
from ..checks.leading import ClassExpansion
from ..checks.limits import Limit, common_limit, limit_on_class, steady_classes
from ..identities.closure import closed
from ..identities.scalars import HugeNumber
from ..terms import expressions
from ..terms.constants import algebraic_formula
from ..terms.expressions import Formula
from ..terms.modes import Closeness
from ..work import Budget, Trust
from .efforts import EFFORT_WORK, EFFORTS, expansions, record, trusting
from .reasons import write
from .signs import SignSearch

#: Constants are computed to at least this many bits, enough to guess an algebraic number from.
_LEAST_BITS = 128
#: Past this many bits, a limit gets more work than a claim, in proportion.
_USUAL_BITS = 128
_DEEPEST = 2
#: A numerator and a denominator on one class.
_Sides: TypeAlias = tuple[ClassExpansion, ClassExpansion]


class _LimitSearch:
    """Looks for the limit of ``top/bottom``."""

    def __init__(
        self, top: Formula, bottom: Formula, is_real: bool, trust: Trust | None, depth: int = 0
    ) -> None:
        self.top, self.bottom = top, bottom
        self.is_real, self.trust, self.depth = is_real, trust, depth
        self._closures: dict[tuple[int, int], _LimitSearch] = {}
        #: The classes whose closure was too costly, each with the share that it had.
        self._refused: set[tuple[int, int, float]] = set()
        #: The expansions that the last attempt was left with.
        self._unsettled: list[ClassExpansion] = []

    def _closure(self, modulus: int, residue: int, share: float) -> _LimitSearch:
        """Return the same search along a class, with a sequence for each side that needs one."""
        if (modulus, residue) not in self._closures:
            is_deep = self.depth >= _DEEPEST or (self.depth and modulus == 1)
            if is_deep or (modulus, residue, share) in self._refused:
                raise NotProved("the expression has been reduced already")
            self._refused.add((modulus, residue, share))
            budget, sides = Budget(share, "the recurrence of the expression"), []
            for side in (self.top, self.bottom):
                side = expressions.on_class(side, modulus, residue)
                is_sum = any(node.kind == "sum" for node in expressions.walk(side))
                sides.append(closed(side, budget, self.trust)[0] if is_sum or modulus > 1 else side)
            self._closures[modulus, residue] = _LimitSearch(
                sides[0], sides[1], self.is_real, self.trust, self.depth + 1
            )
        return self._closures[modulus, residue]

    def _attempt(self, effort: Closeness, share: float, zero_bits: int | None = None) -> Limit:
        """Return the limit, from expansions or else from closure."""
        top, bottom = expansions([self.top, self.bottom], effort)
        classes = list(steady_classes(top, bottom, self.is_real, zero_bits))
        if not (zero_bits and self.trust):
            return self._common(classes, effort, share)
        # That there is no limit is a result too, and rests on the same zeros.
        has_failed = False
        try:
            return self._common(classes, effort, share)
        except NotProved:
            has_failed = True
            raise
        finally:
            for sides in () if has_failed else classes:
                record(self.trust, self.top, sides[:1])
                record(self.trust, self.bottom, sides[1:])

    def _common(self, classes: list[_Sides], effort: Closeness, share: float) -> Limit:
        """Return the one limit along some classes."""
        limits, doubt, self._unsettled = [], None, []
        for above, below in classes:
            try:
                limits.append(limit_on_class(above, below))
            except NotProved as error:
                try:
                    search = self._closure(above.modulus, above.residue, share)
                    limits.append(search._attempt(effort, share))
                except NotProved:
                    doubt = error
                    self._unsettled += [above, below]
        return common_limit(limits, doubt)

    def _best(self, effort: Closeness, share: float) -> Limit:
        """Try the constants as balls, then in closed form, and then take some as 0."""
        try:
            found = self._attempt(effort, share)
        except NotProved:
            unsettled = self._unsettled
            with suppress(NotProved):
                return self._attempt(effort._replace(is_exact=True), share)
            if not self.trust or not any(expansion.doubtful for expansion in unsettled):
                raise
            whole = expressions.total(self.top, self.bottom)
            closer, zero_bits = trusting(effort, whole, unsettled)
            return self._attempt(closer, share, zero_bits)
        if found.ball is not None and found.exact is None:
            with suppress(NotProved):
                return self._attempt(effort._replace(is_exact=True), share)
        return found

    def _narrowed(self, found: Limit, effort: Closeness, share: float, bits: int) -> Limit:
        """Raise the precision of a limit: of its closed form, or else of its expansions."""
        if found.exact is not None:
            return found._replace(ball=algebraic_ball(found.exact, bits + 32))
        if found.quotient and found.formula is not None:
            top, bottom = found.quotient
            ball = narrow(lambda own: top.ball(own) / bottom.ball(own), bits, bits + 32, 8 * bits)
            return found._replace(ball=ball)
        for more in (bits + 32, 2 * bits + 256):
            if found.ball is not None and found.ball.accuracy() < bits and more > effort.bits:
                found = self._best(effort._replace(bits=more), share)
        return found

    def limit(self, bits: int, efforts: int = len(EFFORTS)) -> Limit:
        """Raise the order until the limit shows, and then the precision."""
        failure = NotProved("it was not expanded")
        for level, effort in enumerate(EFFORTS[:efforts]):
            report(f"expanding an expression to order {effort.order}")
            effort = effort._replace(bits=max(effort.bits, _LEAST_BITS))
            share = 0.05 if level < 2 else 2
            try:
                return self._narrowed(self._best(effort, share), effort, share, bits)
            except NotProved as error:
                failure = error
        raise failure


def algebraic_guesses(ball: ComplexBall) -> Iterator[Any]:
    """Yield algebraic numbers of small degree and height that lie in a ball."""
    if ball.contains_zero():
        yield QQ.zero()
    elif ball.imag().contains_zero() and ball.accuracy() >= _LEAST_BITS - 32:
        bits = min(ball.accuracy(), 512)
        for degree in (1, 2) if abs(log_size(ball)) < bits else ():
            relation = RealField(bits)(ball.real().mid()).__pari__().algdep(degree)
            polynomial = PolynomialRing(QQ, "x")(relation)
            if polynomial and height(polynomial) * (degree + 2) < bits:
                for root in roots(RATIONALS, polynomial):
                    if root.ball(bits).overlaps(ball):
                        yield QQ(root.number) if root.polynomial.degree() == 1 else root.number
                return


def _identified(search: _LimitSearch, found: Limit, bits: int) -> Limit:
    """Guess an algebraic value, and keep it if the difference is proved to tend to 0."""
    for guess in algebraic_guesses(found.ball):
        with suppress(NotProved, InputError):
            multiple = expressions.product(algebraic_formula(guess), search.bottom)
            budget = Budget(0.2, "the recurrence of the expression")
            top, _ = closed(expressions.difference(search.top, multiple), budget)
            rest = _LimitSearch(top, search.bottom, search.is_real, None, _DEEPEST)
            if rest.limit(53, efforts=1).exact == 0:
                return Limit(algebraic_ball(guess, bits + 32), guess)
    return found


def limit_of(formula: Formula, bits: int, index: str, trust: Trust | None = None) -> Limit:
    """Return the limit of a formula, to about ``bits`` bits; ``InputError`` if there is none."""
    found, cause = None, NotProved("the search would pass the limit claim_terms")
    with Meter(EFFORT_WORK * current_limits().claim_terms * max(bits / _USUAL_BITS, 1)):
        formula = expressions.reduced(formula)
        fraction, first = expressions.fraction(formula), expressions.first_index(formula) or 0
        search = _LimitSearch(
            fraction.numerator, fraction.denominator, expressions.is_real(formula), trust
        )
        try:
            for divisor in (d for d, exponent in fraction.divisors.items() if not exponent):
                signs = SignSearch(divisor, first, trust)
                while 0 in signs.eventually():
                    if signs.is_settled or signs.oscillates or not signs.advance():
                        raise NotProved(f"the denominator {write(divisor, index)} may vanish")
            found = search.limit(bits)
        except NotProved as error:
            cause = error
        if found is not None and found.ball is not None and found.exact is None:
            found = _identified(search, found, bits)
    if found is None:
        kind = LimitExceeded if isinstance(cause, HugeNumber) else NotProved
        raise kind(f"the limit of {write(formula, index)} was not found: {cause}")
    return found
