"""Whether a formula or an equation without a label is about a function or about a sequence."""

from __future__ import annotations

from ..._sage import ZZ
from ...errors import InputError, LimitExceeded
from ...formulas.tree import Node
from ...formulas.values import value_of
from ..forms.reader import FormReader
from ..text.algebra import affine, difference, names_in
from ..text.constants import CONSTANTS, Evaluator
from .statements import SERIES_VARIABLES, Equality

#: The functions whose arguments are all counts, and those whose first argument is one.
_COUNTING = (
    *("factorial", "double_factorial", "gamma", "floor", "ceil", "mod", "min", "max", "zeta"),
    *("fibonacci", "lucas", "catalan_number", "harmonic_number", "abs"),
)
_INDEXED = (
    *("legendre_P", "chebyshev_T", "chebyshev_U", "hermite", "laguerre", "gen_laguerre"),
    *("gegenbauer", "jacobi_P", "polylog", "besselj", "bessely", "besseli", "besselk"),
)


def _counts(node: Node) -> tuple[Node, ...]:
    """Return the operands in which the variable of a power series does not stand."""
    children = node.children
    if node.kind == "power":
        is_exponential = children[0].kind == "number" and children[0].value is CONSTANTS["e"]
        return () if is_exponential or not children[0].is_constant else children[1:]
    if node.kind in ("total", "multiplied", "coefficient"):
        return children[1:]
    if node.kind == "list" or (node.kind == "call" and node.value in _COUNTING):
        return children
    if node.kind == "call" and node.value in ("binomial", "pochhammer"):
        return children[1:]
    return children[:1] if node.kind == "call" and node.value in _INDEXED else ()


def is_counted(statement: Equality) -> bool:
    """Whether the variable stands where that of a power series cannot, as in ``x!`` or ``2^x``."""
    counts = (c for side in statement.sides for part in side.walk() for c in _counts(part))
    return any(statement.variable in names_in(count) for count in counts)


def has_shift(statement: Equality, name: str) -> bool:
    """Whether an unknown stands at the variable plus a constant, or at the index of a sum."""
    for term in statement.terms:
        if term.value[0] == name:
            argument = term.children[0]
            line = affine(argument) or {}
            if names_in(argument) - {statement.variable} or ("" in line and len(line) > 1):
                return True
    return False


def _is_transcendental(tree: Node) -> bool:
    """Whether a rational function has a constant that is not known to be algebraic."""
    numbers = (part for part in tree.walk() if part.is_constant and part.kind != "inverse")
    return not all(value_of(Evaluator()(part)).is_exact for part in numbers)


def _is_whole(node: Node) -> bool:
    line = affine(node)
    return line is not None and not any(line) and line.get("", 0) in ZZ


def is_rational(tree: Node) -> bool:
    """Whether a tree is built by the four operations and integer powers."""
    return all(
        part.is_constant
        or part.kind in ("name", "unknown", "sum", "product", "negative", "inverse")
        or (part.kind == "power" and _is_whole(part.children[1]))
        for part in tree.walk()
    )


def is_function(statement: Equality, name: str, variables: tuple[str, ...]) -> bool:
    """Whether a statement with no label is about a power series in one of ``variables``.

    A polynomial, a quotient with a pole at 0, and a formula such as ``2^x`` are sequences.
    """
    variable, tree = statement.variable, difference(*statement.sides)
    if variable not in variables or has_shift(statement, name) or is_counted(statement):
        return False
    is_plain = all(t.value[0] == name and t.children[0].kind == "name" for t in statement.terms)
    if not is_plain or not is_rational(tree):
        return True
    try:
        form = FormReader(tree, variable, True).read(tree)
    except LimitExceeded:
        raise
    except InputError:
        return not (statement.is_explicit and _is_transcendental(tree))
    parts = {slot: factor for (slot, _), factor in form.terms.items()}
    if 0 not in parts or None not in parts:
        return False
    denominator = (parts[None] / parts[0]).denominator()
    return denominator.degree() > 0 and denominator[0] != 0


def is_series(statement: Equality, name: str) -> bool:
    """Whether a statement with no label defines a series."""
    calls = (part for part in statement.sides[1].walk() if part.kind == "call")
    if any(
        c.value in ("reversion", "integral") and statement.variable in names_in(c) for c in calls
    ):
        return is_function(statement, name, (statement.variable,))
    return is_function(statement, name, SERIES_VARIABLES[: 2 if statement.is_explicit else None])
