"""Linear forms in the unknown, with sums of hypergeometric terms as coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from ...equations.coefficients import check_power
from ...limits import check_limit
from .hypergeometric import RisingProduct

#: A shift of the unknown sequence, or a derivative of the unknown function. ``None`` stands for 1.
Slot = int | None
Terms = dict[tuple[Slot, RisingProduct], Any]


@dataclass(frozen=True)
class Form:
    """The sum of ``factor * kernel * slot`` over ``terms``, with nonzero rational functions.

    It equals the expression that it was read from at each ``n >= since`` that is not a pole.
    """

    terms: Terms
    since: float = -inf


def scalar(n: Any, factor: Any, kernel: RisingProduct | None = None, since: float = -inf) -> Form:
    """Return the form of one term without the unknown. ``n`` generates the rational functions."""
    kernel = kernel or RisingProduct(n.parent().base_ring().one())
    return Form({(None, kernel): n.parent()(factor)} if factor else {}, since)


def _accumulate(terms: Terms, key: tuple[Slot, RisingProduct], factor: Any) -> None:
    terms[key] = terms[key] + factor if key in terms else factor
    check_power(terms[key], 1)
    if not terms[key]:
        del terms[key]


def added(forms: Sequence[Form]) -> Form:
    """Return the sum of some forms."""
    terms: Terms = {}
    for form in forms:
        for key, factor in form.terms.items():
            _accumulate(terms, key, factor)
    return Form(terms, max(form.since for form in forms))


def differentiated(form: Form) -> Form:
    """Return the derivative of a form of a differential equation."""
    terms: Terms = {}
    for (slot, kernel), factor in form.terms.items():
        _accumulate(terms, (slot, kernel), factor.derivative())
        if slot is not None:
            _accumulate(terms, (slot + 1, kernel), factor)
    return Form(terms)


def shifted(form: Form, n: Any) -> Form:
    """Return the form of a recurrence at ``n + 1``."""
    terms: Terms = {
        (None if slot is None else slot + 1, kernel): factor(n + 1) * kernel.ratio(n)
        for (slot, kernel), factor in form.terms.items()
    }
    return Form(terms, form.since)


def times(first: Form, *others: Form) -> Form:
    """Return the product of some forms, of which at most one holds the unknown."""
    for other in others:
        terms: Terms = {}
        for (slot, kernel), factor in first.terms.items():
            for (other_slot, other_kernel), other_factor in other.terms.items():
                key = (other_slot if slot is None else slot, kernel * other_kernel)
                if key[1].base != 1:
                    check_power(factor.parent()(key[1].base), 1)
                _accumulate(terms, key, factor * other_factor)
            check_limit("order", (len(terms) - 1) // 2, "the order of the equation")
        first = Form(terms, max(first.since, other.since))
    return first
