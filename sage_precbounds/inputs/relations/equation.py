"""A written recurrence, as polynomial coefficients and a right side."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..._sage import SR, ZZ, Polynomial
from ...equations.algebraic import exact_number
from ...equations.coefficients import over_common_denominator, silenced
from ...equations.problem import Forcing
from ...equations.recurrence import Recurrence
from ...formulas.tree import Node
from ...limits import check_limit
from ..forms.arithmetic import Form
from ..forms.hypergeometric import RisingProduct, annihilator, compose
from ..forms.reader import NO_UNKNOWN, FormReader
from ..text.constants import LONG_NUMBERS, Evaluator, UndefinedConstant
from ..values import read_value


class Equation:
    """A written recurrence, with its lowest shift ``low`` and its highest ``high``."""

    def __init__(self, tree: Node, reader: FormReader, form: Form) -> None:
        self.tree, self.reader, self.form = tree, reader, form
        self.kernel = self._common_kernel()
        factors = {slot: f for (slot, _), f in self.form.terms.items() if slot is not None}
        self.low, self.high = min(reader.slots), max(factors)
        check_limit("order", self.high - self.low, "the order of the equation")
        check_limit("singular_index", abs(self.low), "the shift of the index")
        zero = reader.n.parent().zero()
        self.polynomials, self.denominator = over_common_denominator(
            [factors.get(slot, zero) for slot in range(self.low, self.high + 1)]
        )

    def _common_kernel(self) -> RisingProduct:
        """Return the factor, such as ``1/n!``, that all the coefficients share."""
        kernels = {kernel for slot, kernel in self.form.terms if slot is not None}
        if not kernels:
            raise self.tree.error(NO_UNKNOWN)
        if len(kernels) == 1:
            return kernels.pop()
        reader = self.reader
        factors = (
            factor
            for node in self.tree.walk()
            if node.kind == "product" and node.has_unknown
            for factor in node.children
            if not factor.has_unknown and reader.rational(reader.read(factor)) is None
        )
        raise next(factors, self.tree).error(
            f"this coefficient is not rational in {reader.variable}; only polynomials and their "
            "quotients may multiply the unknown"
        )

    def _shifted(self, polynomials: list[Polynomial]) -> Recurrence:
        shift = polynomials[0].parent().gen() - self.low
        return Recurrence.over(self.reader.field, [p(shift) for p in polynomials])

    def homogenized(self, offset: int, exempt: list[int]) -> tuple[Recurrence, Forcing | None]:
        """Return the left side and the right side, in the index of the lowest term.

        They do not apply to the terms whose indices are ``exempt``.
        See Lemma "Left multiple" in ``inhomogeneous.rst``.
        """
        reader, start = self.reader, offset - self.high
        early = range(start, int(max(reader.coefficients_since, start)))
        check_limit("degree", early.stop - start, "the number of undefined coefficients")
        skipped = [*reader.poles, *(index - self.high for index in exempt)]
        poles = sorted({*early, *(n for n in skipped if n >= start)})
        reach = max(poles, default=start) - start - (self.high - self.low)
        check_limit("singular_index", reach, "the distance to the last undefined coefficient")
        polynomials = silenced(self.polynomials, poles)
        recurrence = self._shifted(polynomials)
        terms = {
            kernel * self.kernel.inverse(): factor * self.denominator
            for (slot, kernel), factor in self.form.terms.items()
            if slot is None
        }
        if not terms and self.form.since <= reader.coefficients_since:
            return recurrence, None
        multiple = compose(annihilator(terms, reader.n), self.polynomials)
        scale = recurrence.coefficients[-1].leading_coefficient()
        scale *= polynomials[-1] // self.polynomials[-1] * self.denominator
        scale /= polynomials[-1].leading_coefficient()
        since = max(self.form.since, start, *(pole + 1 for pole in poles))
        right = _RightSide(self, scale, frozenset(poles))
        return recurrence, Forcing(right, self._shifted(multiple), int(since) + self.low)


@dataclass(frozen=True)
class _RightSide:
    """Evaluates the terms without the unknown as they are written, not in their closed form."""

    equation: Equation
    scale: Polynomial
    poles: frozenset[int]

    def __call__(self, index: int) -> Any:
        equation, reader = self.equation, self.equation.reader
        n = index - equation.low
        if n in self.poles:
            return None
        try:
            value = Evaluator({reader.variable: n}, LONG_NUMBERS)(equation.tree)
        except UndefinedConstant:
            return None
        weight = reader.field.number(self.scale(ZZ(n)) / equation.kernel(n))
        if not reader.symbols:
            return -weight * exact_number(value)
        result = read_value(-SR(weight) * value)
        return result.exact if result.is_exact else result
