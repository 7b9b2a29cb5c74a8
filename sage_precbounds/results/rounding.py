"""Remarks on the numbers of a shape that a formula shows rounded.

A rounded constant costs a fixed factor. A rounded base or exponent costs a factor that grows
without bound, so the reader is told of each.
"""

from __future__ import annotations

from .._sage import QQ, SR, AlgebraicNumber, Expression, QQbar
from ..numbers.lazy import known_polynomial
from ..numbers.radicals import radical, readable_above
from ..upper.shapes.envelope import Envelope
from ..upper.shapes.factors import Power, Stretched
from ..upper.shapes.models import ModelSeries
from ..upper.shapes.proofs import SeriesProof
from .printing import Printer

_LONGEST_POLYNOMIAL = 120


def _math(expression: Expression, latex: bool) -> str:
    text = Printer(latex).expression(expression)
    return f"${text}$" if latex else text


def exact_description(number: AlgebraicNumber, latex: bool) -> str:
    """Say which real algebraic number this is: a radical, or a root of some polynomial."""
    exact, polynomial = radical(number), known_polynomial(number)
    if exact is not None:
        return _math(exact, latex)
    if polynomial is None:
        return "an algebraic number whose polynomial was not computed"
    integral = polynomial * polynomial.denominator()
    if len(str(integral)) > _LONGEST_POLYNOMIAL:
        return f"a root of an irreducible polynomial of degree {polynomial.degree()}"
    return f"a root of ${integral._latex_()}$" if latex else f"a root of {integral}"


def _about(name: str, number: AlgebraicNumber, printed: Expression, latex: bool) -> list[str]:
    exact = radical(number)
    if exact is not None and (not exact.is_numeric() or QQ(exact) == QQ(printed)):
        return []
    description = exact_description(number, latex)
    return [f"{_math(printed, latex)} is rounded up from the exact {name}, {description}"]


def _about_alpha(alpha: AlgebraicNumber, latex: bool) -> list[str]:
    return _about(r"$\alpha$" if latex else "alpha", alpha, readable_above(alpha), latex)


def about_roundings(envelope: Envelope, index: str, latex: bool) -> list[str]:
    """Return one line for each number of the shape that its formula rounds.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: from sage_precbounds.results.rounding import about_roundings
        sage: b = bound_sequence("u(n+1) = (n + 1 - 10^-13)/(n + 1)*u(n), u(0) = 1")
        sage: about_roundings(b._proof.envelope, "n", latex=False)
        ['0 is rounded up from the exact exponent of n, -10^(-13)']
    """
    if not envelope.constant:
        return []
    n, remarks = SR.symbol(index), _about_alpha(envelope.alpha, latex)
    for factor in envelope.factors:
        if isinstance(factor, Stretched):
            name = f"coefficient of {_math(n**factor.power, latex)}"
        elif isinstance(factor, Power):
            name = f"exponent of {_math(n, latex)}"
        else:
            continue
        remarks += _about(name, factor.weight, factor.printed_weight(), latex)
    return remarks


def about_series_roundings(proof: SeriesProof, index: str, latex: bool) -> list[str]:
    """Return one line for each number of a majorant series that its formula rounds."""
    series = proof.closed_form
    if not isinstance(series, ModelSeries):
        return about_roundings(proof.cover.envelope, index, latex)
    remarks, exact, printed = (
        _about_alpha(series.alpha, latex),
        series.model,
        series.printed_model(),
    )
    if printed.irregularity != exact.irregularity:
        order = _math(SR(exact.strength), latex)
        return [*remarks, f"the exponential stands for a pole of order {order}, which is smaller"]
    return remarks + _about("order of the pole", QQbar(exact.strength), SR(printed.strength), latex)
