"""Formulas, shapes and the reasons for a sign, in plain text."""

from __future__ import annotations

from collections.abc import Iterator

from ..._sage import QQ, ComplexBall, ComplexBallField, Expression
from ...numbers.balls import round_up
from ...numbers.fields import Exact, Field
from ...numbers.radicals import radical
from ..checks.leading import ClassExpansion
from ..identities.scalars import Scalar
from ..ring.shapes import Shape
from ..terms import expressions
from ..terms.expressions import Formula
from .signs import Signs

_MOST_LINES = 6
_LONGEST = 300


def _linear(stride: int, shift: int, index: str) -> str:
    if not stride:
        return str(shift)
    return (index if stride == 1 else f"{stride}*{index}") + (f"{shift:+}" if shift else "")


def _bracketed(text: str) -> str:
    return text if text.replace("_", "").isalnum() else f"({text})"


def _ball(ball: ComplexBall) -> str:
    short = ComplexBallField(24)(ball)
    return str(short.real()) if short.imag().contains_zero() else f"({short})"


def _radical(field: Field, element: Exact) -> Expression | None:
    """Return a short expression for a real irrational number, if there is one."""
    if not field.is_real or field.ring.degree() > 4:
        return None
    number = field.algebraic(element)
    number.exactify()
    return radical(number)


def _scalar(scalar: Scalar) -> str:
    """Write a number exactly if that is short, and else as a ball."""
    element, field = scalar.element, scalar.numbers.field
    if element is not None and element in QQ and len(str(element)) < 40:
        return str(QQ(element))
    if element is not None and (exact := _radical(field, element)) is not None:
        return str(exact)
    return _ball(scalar.ball(64))


def _written(formula: Formula, index: str, binding: int) -> str:
    """Write a formula, in brackets if it binds less tightly than a sum (0), product or power."""
    kind, value, children = formula
    own = 3
    if kind in ("number", "geometric"):
        exact = None if value[1] in QQ else _radical(*value)
        text = str(value[0].number(value[1]) if exact is None else exact)
        own = 0 if " " in text else 3 if text.isalnum() else 1
        if kind == "geometric":
            text, own = f"{_bracketed(text)}^{index}", 2
    elif kind in ("constant", "index"):
        text = index if kind == "index" else repr(value)
    elif kind == "term":
        position, spelling = _linear(value[1], value[2], index), value[0].spelling
        text = spelling.format(_bracketed(position) if "{}!" in spelling else position)
        own = 1 if spelling.startswith("1/") else 3
    elif kind == "sum":
        ordered = sorted(children, key=lambda child: child.kind == "number")
        text = " + ".join(_written(child, index, 0) for child in ordered)
        text, own = text.replace(" + -", " - "), 0
    elif kind == "product":
        text, own = "*".join(_written(child, index, 1) for child in children), 1
        text = ("-" + text[3:] if text.startswith("-1*") else text).replace("*1/", "/")
    elif kind in ("power", "raise"):
        exponent = _written(children[1], index, 0) if kind == "raise" else str(value)
        text, own = f"{_written(children[0], index, 3)}^{_bracketed(exponent)}", 2
    else:
        text = f"{kind}({_written(children[0], index, 0)})"
    return f"({text})" if own < binding else text


def write(formula: Formula, index: str) -> str:
    """Write a formula, cut short if it is long."""
    text = _written(formula, index, 0)
    return text if len(text) <= _LONGEST else text[:_LONGEST] + " ..."


def _shape(shape: Shape, index: str, is_modulus: bool) -> Iterator[str]:
    scale, numbers = shape.scale, shape.scale.scales.numbers

    def raised(base: str, exponent: object) -> str:
        return base if exponent == 1 else f"{base}^{_bracketed(str(exponent))}"

    if scale.kappa:
        yield raised(f"{index}!", scale.kappa)
    if scale.root != 1 and not (is_modulus and scale.root == -1):
        root = _scalar(numbers.scalar(scale.root))
        root = f"abs({root})" if is_modulus else root if root[0] in "[(" else _bracketed(root)
        yield f"{root}^{index}"
    for e, c in sorted(scale.weights.items(), key=lambda item: -item[0]):
        if e:
            yield f"exp({_bracketed(_scalar(c))}*{raised(index, e)})".replace("(1*", "(")
    exponent = scale.weights.get(QQ.zero(), numbers.scalar(0)) + numbers.scalar(shape.power)
    if exponent.terms:
        yield raised(index, 1 if exponent.element == 1 else _scalar(exponent))
    if shape.log_power:
        yield raised(f"log({index})", shape.log_power)


def _profile(profile: ClassExpansion, index: str, first: int | None) -> str:
    if profile.leader is None:
        return f"is 0 for {index} >= {profile.start}"
    shape, coefficient, is_steady = profile.terms[profile.leader]
    is_modulus = is_steady and shape.scale.period != 1
    if is_modulus and shape.scale.period != 2:
        constant = _ball(profile.ball(profile.leader, 64))
    else:
        constant = _scalar(coefficient.scaled((-1) ** (profile.residue * is_modulus)))
    factors = [f"({constant})" if " + " in constant.replace("+/-", "") else constant]
    product = " * ".join([*factors, *_shape(shape, index, is_modulus)]).removeprefix("1 * ")
    text = f"has the leading term {product}"
    loss = None if first is None else profile.loss(first)
    if loss is None or not loss < 1:
        return text
    if len(profile.terms) == 1 and not profile.errors:
        return f"is {product} for {index} >= {first}"
    if loss.is_zero():
        return text + f", and no term of the other sign for {index} >= {first}"
    share = max(round_up(loss.max(QQ((1, 1000))), 2), QQ((1, 1000)))
    taken = f"at most {float(share):g}" if share < 1 else "less than all"
    return text + f"; for {index} >= {first}, the other terms and the error cancel {taken} of it"


def _lines(signs: Signs, index: str, first: int | None) -> Iterator[str]:
    for piece in signs.pieces:
        modulus, residue, closure = piece.modulus, piece.residue, piece.closure
        inner = index if modulus == 1 else "k" if index != "k" else "j"
        where = f"for {index} = {_linear(modulus, residue, inner)} " if modulus > 1 else ""
        if closure and closure.is_settled:
            if closure.formula == expressions.ZERO:
                yield f"{where}is 0 from {inner} = {closure.first} on, by its own recurrence"
                continue
            own = ""
            if closure.formula.kind == "term":
                order = closure.formula.value[0].sequence.recurrence.order
                own = f"has its own recurrence, of order {order}, and "
            later = None if first is None else -((residue - first) // modulus)
            yield from (where + own + line for line in _lines(closure, inner, later))
        elif piece.profile and piece.profile.sign is not None:
            yield where + _profile(piece.profile, index, first)


def explain(signs: Signs, index: str, first: int | None) -> list[str]:
    """Say what settles the sign of a formula for large n; from ``first`` on, if that is given."""
    text, lines = write(signs.formula, index), list(_lines(signs, index, first))
    if not lines and len(signs.eventually()) < 3:
        return [f"the sign of {text} is evident from its form"]
    more = len(lines) - _MOST_LINES
    shown = [f"{text} {line}" for line in lines[:_MOST_LINES]]
    return shown + [f"and so on, in {more} more residue classes"] * (more > 0)
