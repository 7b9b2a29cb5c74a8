"""Numbers and parsed text in LaTeX. Nothing that the user typed is copied into it unparsed."""

from __future__ import annotations

import re
from typing import Any

from .._sage import QQ, ComplexBall, Expression, RealBall, latex
from ..errors import PrecBoundsError
from ..formulas.tree import Node
from ..inputs.text.clauses import parse_expression
from ..inputs.text.roles import Roles
from ..numbers.balls import algebraic_ball, real_if_possible
from ..results.decimals import significant, write_ball
from ..results.printing import Printer
from ..results.remarks import typeset

_SUM, _PRODUCT, _ATOM = range(3)
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "<": "<", ">": ">", "=": "="}


def name(word: str) -> str:
    """Typeset the name of a sequence, a function or a variable."""
    return Printer(latex=True).name(word)


def enclosed(number: Any) -> Any:
    """Return a rational as it is, and any other number as a ball."""
    if isinstance(number, RealBall | ComplexBall):
        return real_if_possible(number) if isinstance(number, ComplexBall) else number
    if number in QQ:
        return QQ(number)
    ball = algebraic_ball(number, 64)
    return ball.real() if ball.imag().contains_zero() and not number.imag() else ball


def number_forms(number: Any, digits: int = 10) -> tuple[str, str]:
    r"""Write, as text and in LaTeX, an exact number, or a short ball around a given one.

    EXAMPLES::

        sage: from sage_precbounds.pages.notation import number_forms
        sage: print(*number_forms(RBF(1/3), 4), sep="; ")
        [0.3333 +/- 4e-5]; [0.3333 \pm 4 \cdot 10^{-5}]
    """
    if isinstance(number, Expression) and not number.is_numeric() and "I" not in str(number):
        return Printer().expression(number), Printer(latex=True).expression(number)
    if not isinstance(number, RealBall | ComplexBall):
        return str(number), str(latex(number))
    parts = significant(number, digits)
    return write_ball(parts), write_ball(parts, latex=True)


def equals(left: str, left_latex: str, number: Any, digits: int) -> tuple[str, str]:
    """Say, as text and in LaTeX, that something is a number or lies in a ball."""
    text, formula = number_forms(number, digits)
    word, sign = ("in", r"\in") if "+/-" in text else ("=", "=")
    return f"{left} {word} {text}", f"{left_latex} {sign} {formula}"


def exact_form(number: Any) -> Any:
    """Return an algebraic number in radicals if it is at most quadratic, and else as a ball."""
    if number in QQ:
        return QQ(number)
    return number.radical_expression() if number.degree() <= 2 else enclosed(number)


def tree_latex(node: Node, binding: int = _SUM) -> str:
    r"""Typeset a parsed expression, in brackets if it binds less tightly than ``binding``."""
    text, own = _written(node)
    return rf"\left({text}\right)" if own < binding else text


def chain_latex(text: str, roles: Roles) -> str:
    """Typeset relations as the package prints them, or else set them as words."""
    pieces = re.split(f" ({'|'.join(_RELATIONS)}) ", text)
    try:
        return " ".join(
            _RELATIONS.get(piece) or tree_latex(parse_expression(piece, roles)) for piece in pieces
        )
    except PrecBoundsError:
        return typeset("", [text.replace("$", "")])


def _product(factors: list[Node], alone: int) -> str:
    written = [tree_latex(factor, _PRODUCT if len(factors) > 1 else alone) for factor in factors]
    text = written[0] if written else "1"
    for factor in written[1:]:
        text += (
            r" \cdot " if factor[0].isdigit() or factor.startswith(r"\frac") else r"\,"
        ) + factor
    return text


def _quotient(factors: list[Node]) -> str:
    """Set a product as a fraction, with the unknown after it where it is a factor."""
    below = [factor.children[0] for factor in factors if factor.kind == "inverse"]
    above = [factor for factor in factors if factor.kind != "inverse"]
    if not below:
        return _product(above, _PRODUCT)
    after = [above.pop()] if len(above) > 1 and above[-1].kind == "unknown" else []
    fraction = rf"\frac{{{_product(above, _SUM)}}}{{{_product(below, _SUM)}}}"
    return r"\,".join([fraction, *map(tree_latex, after)])


def derivative_latex(function: str, order: int) -> str:
    """Typeset a derivative of something that is already in LaTeX."""
    return function + ("'" * order if order < 4 else f"^{{({order})}}")


def _written(node: Node) -> tuple[str, int]:
    kind, children = node.kind, list(node.children)
    if kind == "number":
        text = str(latex(node.value))
        if str(node.value).isalnum():
            return text, _ATOM
        return text, _SUM if "-" in text or "+" in text else _PRODUCT
    if kind == "name":
        return name(node.value), _ATOM
    if kind == "sum":
        terms = [tree_latex(c, _PRODUCT if c.kind == "sum" else _SUM) for c in children]
        signed = (f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
        return terms[0] + "".join(signed), _SUM
    if kind == "negative":
        return "-" + tree_latex(children[0], _PRODUCT), _SUM
    if kind == "product" and children[0].kind == "negative":
        return "-" + _quotient([children[0].children[0], *children[1:]]), _SUM
    if kind in ("product", "inverse"):
        return _quotient(children if kind == "product" else [node]), _PRODUCT
    if kind == "power":
        return f"{tree_latex(children[0], _ATOM)}^{{{tree_latex(children[1])}}}", _PRODUCT
    if kind == "derivative":
        return derivative_latex(rf"\left({tree_latex(children[0])}\right)", node.value), _PRODUCT
    arguments = list(map(tree_latex, children))
    if kind == "unknown":
        head = derivative_latex(name(node.value[0]), node.value[1])
        return head + (f"({', '.join(arguments)})" if arguments else ""), _ATOM
    if node.value == "factorial":
        return tree_latex(children[0], _ATOM) + "!", _PRODUCT
    if node.value == "sqrt":
        return rf"\sqrt{{{arguments[0]}}}", _PRODUCT
    if node.value == "abs":
        return rf"\left|{arguments[0]}\right|", _ATOM
    if node.value == "binomial":
        return r"\binom{{{}}}{{{}}}".format(*arguments), _ATOM
    function = node.value.replace("_", r"\_")
    return rf"\mathrm{{{function}}}\left({', '.join(arguments)}\right)", _ATOM
