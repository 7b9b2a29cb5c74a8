"""Formulas that keep the order and the fractions in which they are built.

Sage would reorder and regroup the terms of an expansion. Here one construction gives the text,
the LaTeX and the symbolic expression, so that the three say the same.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from .._sage import QQ, SR, Expression, Rational, exp, factorial, log, trigonometric

#: How tightly a formula holds together.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_FUNCTIONS = {
    "exp": exp,
    "log": log,
    "cos": trigonometric.cos,
    "sin": trigonometric.sin,
    "arccos": trigonometric.arccos,
}
_TYPESET = {"real": r"\operatorname{Re}", "imag": r"\operatorname{Im}"}


@dataclass(frozen=True)
class Written:
    """``value()`` builds the symbolic expression. The ``opposite`` of a formula ``-x`` is x."""

    text: str
    latex: str
    value: Callable[[], Expression]
    strength: int = _ATOM
    opposite: Written | None = None

    def write(self, latex: bool) -> str:
        """Return the text or the LaTeX."""
        return self.latex if latex else self.text

    def standing_for(self, value: Callable[[], Any]) -> Written:
        """Return the same writing, with a simpler way to its value."""
        return replace(self, value=lambda: SR(value()))

    def __neg__(self) -> Written:
        if self.opposite is not None or self.text == "0":
            return self.opposite or self
        inner = _wrapped(self, _PRODUCT)
        return Written(f"-{inner.text}", f"-{inner.latex}", lambda: -self.value(), _SUM, self)


def _wrapped(formula: Written, needed: int) -> Written:
    if formula.strength >= needed:
        return formula
    return Written(f"({formula.text})", rf"\left({formula.latex}\right)", formula.value)


def atom(text: str, latex: str, value: Any) -> Written:
    """Return a name that stands for ``value``."""
    return Written(text, latex, lambda: SR(value))


def number(rational: Rational | int) -> Written:
    """Write a rational as a fraction."""
    rational = QQ(rational)
    if rational < 0:
        return -number(-rational)
    if rational.denominator() > 1:
        return quotient(number(rational.numerator()), number(rational.denominator()))
    return atom(str(rational), str(rational), rational)


def total(terms: Iterable[Written]) -> Written:
    """Add some formulas."""
    kept = [term for term in terms if term.text != "0"]
    if len(kept) < 2:
        return kept[0] if kept else number(0)

    def write(latex: bool) -> str:
        return " ".join([kept[0].write(latex), *(signed(term, latex) for term in kept[1:])])

    return Written(write(False), write(True), lambda: sum(term.value() for term in kept), _SUM)


def signed(term: Written, latex: bool) -> str:
    """Write a term of a sum after its sign."""
    if term.opposite is not None:
        return f"- {_wrapped(term.opposite, _PRODUCT).write(latex)}"
    written = term.write(latex)
    return f"- {written[1:]}" if written.startswith("-") else f"+ {written}"


def product(factors: Iterable[Written], spaced: bool = False) -> Written:
    """Multiply some formulas. The main factors of a statement are ``spaced``."""
    given = list(factors)
    if any(factor.text == "0" for factor in given):
        return number(0)
    if any(factor.opposite for factor in given):
        positive = product((factor.opposite or factor for factor in given), spaced)
        return -positive if sum(bool(factor.opposite) for factor in given) % 2 else positive
    kept = [factor for factor in given if factor.text != "1"]
    if len(kept) < 2:
        return kept[0] if kept else number(1)
    kept = [_wrapped(factor, _PRODUCT) for factor in kept]
    latex = kept[0].latex
    for factor in kept[1:]:
        latex += (r" \cdot " if spaced or factor.latex[0].isdigit() else r"\,") + factor.latex
    text = (" * " if spaced else "*").join(factor.text for factor in kept)
    return Written(text, latex, lambda: SR.prod(factor.value() for factor in kept), _PRODUCT)


def quotient(top: Written, bottom: Written) -> Written:
    """Divide by a formula that has no sign in front."""
    if bottom.text == "1" or top.text == "0":
        return top
    if top.opposite is not None:
        return -quotient(top.opposite, bottom)
    return Written(
        f"{_wrapped(top, _PRODUCT).text}/{_wrapped(bottom, _POWER).text}",
        rf"\frac{{{top.latex}}}{{{bottom.latex}}}",
        lambda: top.value() / bottom.value(),
        _PRODUCT,
    )


def power(base: Written, exponent: Written | Rational | int) -> Written:
    """Raise a formula to a power, on the principal branch."""
    above = exponent if isinstance(exponent, Written) else number(exponent)
    if above.text == "0" or base.text == "1":
        return number(1)
    if above.text == "1":
        return base

    def value() -> Expression:
        return base.value() ** above.value()

    if above.text == "1/2" and not base.text.endswith("!"):
        return Written(f"sqrt({base.text})", rf"\sqrt{{{base.latex}}}", value)
    below, is_fraction = _wrapped(base, _ATOM), not above.text.strip("-/0123456789")
    return Written(
        f"{below.text}^{_wrapped(above, _ATOM).text}",
        f"{below.latex}^{{{above.write(not is_fraction)}}}",
        value,
        _POWER,
    )


def call(function: str, argument: Written) -> Written:
    """Apply a function. For ``abs``, ``arg``, ``real`` and ``imag``, the caller sets the value."""
    if function == "factorial":
        text, latex = f"{argument.text}!", f"{argument.latex}!"
        return Written(text, latex, lambda: factorial(argument.value()))
    command = _TYPESET.get(function, f"\\{function}")
    latex = rf"{command}\left({argument.latex}\right)"
    return Written(
        f"{function}({argument.text})",
        rf"\left|{argument.latex}\right|" if function == "abs" else latex,
        lambda: _FUNCTIONS[function](argument.value()),
    )
