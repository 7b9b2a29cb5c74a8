"""Coefficients of powers, such as [x^n] (1 + x + x^2)^n (Lemma "Lagrange" in generating.rst)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from .._sage import QQ, ZZ
from ..equations.recurrence import Recurrence
from ..formulas.building import added, name, number, power, product, quotient, relation, unknown
from ..formulas.converting import formula
from ..formulas.tree import Node
from ..limits import check_limit
from .definition import Definition, Derived, ProofStep
from .diagonals import derive_diagonal, diagonal_term
from .formulas.evaluation import FormulaValues, Outside
from .formulas.trees import free_names, substituted
from .functions.algebra import Functions
from .functions.expansion import SeriesExpander
from .functions.generating import of_germ, without_first_terms
from .functions.germs import Germ, X
from .functions.translation import Translator
from .shapes import affine, as_power, factors, signed_terms

Helper = Callable[[Definition], Germ]


def coefficient_term(
    node: Node, at: Mapping[str, int], owner: Definition, outside: Outside, helper: Helper
) -> Any:
    """Return the value of a node of kind ``coefficient`` at some indices, by expanding."""
    node = substituted(node, {word: number(k) for word, k in at.items()})
    evaluation = FormulaValues(owner, outside)
    exponents = [evaluation.function(child)({}) for child in node.children[1:]]
    if not all(exponent in ZZ for exponent in exponents):
        raise node.error(f"the exponent of this coefficient is not an integer at {dict(at)}")
    if len(exponents) > 1:
        return diagonal_term(node, list(map(int, exponents)))
    germ, k = (
        Translator(owner, node.value[0], outside, helper)(node.children[0]),
        int(exponents[0]),
    )
    (value,) = SeriesExpander().values(germ, k, k + 1, False)
    if value.parts:
        raise node.error(
            "no recurrence was found: inside a formula, a coefficient must be algebraic"
        )
    return value.exact


def derive_coefficient(node: Node, owner: Definition, outside: Outside, helper: Helper) -> Derived:
    """Return a recurrence, perhaps without terms, of a ``coefficient`` in its owner's index."""
    index, offset = owner.names.index, owner.offset or 0
    if (split := _split(node, index)) is not None:
        return outside.derive(
            Definition("formula", owner.names, split, offset=offset, helpers=owner.helpers)
        )
    powers = [as_power(factor, index) for factor in factors(node.children[0])]
    forms = [affine(exponent) for exponent in node.children[1:]]
    lines = [(f.get(index, QQ.zero()), f.get("", QQ.zero())) for f in forms if f is not None]
    if None in powers or None in forms or not all(c in ZZ for line in lines for c in line):
        raise node.error(
            f"no recurrence was found: {index} may stand only in exponents, and those must be "
            "linear in it; other coefficients are seldom P-recursive"
        )
    raised = list(filter(None, powers))
    if len(lines) > 1:
        return derive_diagonal(node, raised, lines, owner.names, offset)
    return _lagrange(
        node, raised, lines[0], Translator(owner, node.value[0], outside, helper), owner
    )


def _split(node: Node, index: str) -> Node | None:
    """Take the terms, and the factors without a variable, out of a series that holds the index."""
    series, *exponents = node.children

    def of(inner: Node) -> Node:
        return Node("coefficient", node.value, (inner, *exponents), node.place)

    every = list(factors(series))
    for factor in every:
        others = [other for other in every if other is not factor]
        if index in free_names(factor) and free_names(factor).isdisjoint(node.value):
            return product([factor, of(product(others))])
        if index in free_names(factor) and factor.kind == "sum":
            terms = signed_terms(factor)
            return added(product([number(s), of(product([*others, term]))]) for s, term in terms)
    return None


def _lagrange(
    node: Node,
    raised: list[tuple[Node, Any, Any]],
    line: tuple[Any, Any],
    read: Translator,
    owner: Definition,
) -> Derived:
    """Return a recurrence, without terms, for ``[x^(a*n + b)] H * phi^n``."""
    functions, offset, n = Functions(SeriesExpander()), owner.offset or 0, QQ["n"].gen()
    check_limit("degree", int(max(map(abs, line))), "the exponent of a coefficient")
    phi = Germ("product", None, *(read(base) ** slope for base, slope, _ in raised if slope))
    h = Germ(
        "product", None, *(read(base) ** shift for base, _, shift in raised if shift), node=node
    )
    h *= X ** -line[1]
    order, c = functions.expander.leading(phi)
    a = line[0] - order
    if a not in ZZ or c not in QQ or functions.expander.ramification > 1:
        raise node.error(
            "no recurrence was found: what is raised to the power must start with a rational "
            "multiple of a whole power of the variable"
        )
    if a <= 0:
        lowest = functions.expander.leading(h)[0]
        if a < 0:
            step = ProofStep(
                "For large indices, the series starts past the power that is asked for."
            )
            return Derived(
                Recurrence([1]), max(offset, (lowest / a).floor() + 1), offset, (), (step,)
            )
        degree = max((-lowest).floor(), 0)
        step = ProofStep(
            f"By the binomial theorem, this is a power of {c} times a polynomial "
            f"of degree at most {degree}."
        )
        return Derived(Recurrence(((n - c) ** (degree + 1)).list()), offset, offset, (), (step,))
    u = X ** (1 / a)
    if phi.children:
        u = Germ("reversion", None, X ** (a + order) * phi**-1 * c, X, node=node)
    series = (
        h.at(u) * Germ("derivative", None, u, X) * X * u**-1 * a if a > 1 or phi.children else h
    )
    expander = functions.expander
    lowest = expander.run(lambda: min([0, *expander.series(series).exponents()]), 1)
    is_whole = lowest == 0 and expander.ramification == 1
    t = next(word for word in "tszw" if word not in (*node.value, owner.names.index))
    derived = of_germ(functions, series, offset, "K", replace(owner.names, variable=t))
    curve = None
    if is_whole and offset >= 0:
        curve = without_first_terms(
            derived, functions.expander.values(series, 0, offset, False)
        ).curve
    if curve is not None:
        curve = curve.map_coefficients(lambda row: row(c * row.parent().gen()))
    polynomials = [p * c**-k for k, p in enumerate(derived.recurrence.coefficients)]
    steps = (
        _formula_step(node, raised, line[1], (a, order, c), t, owner.names.index),
        *derived.steps,
    )
    closing = ProofStep("Comparing coefficients gives a recurrence.")
    return Derived(
        Recurrence(polynomials), derived.valid_from, offset, (), (*steps, closing), curve
    )


def _formula_step(
    node: Node,
    raised: list[tuple[Node, Any, Any]],
    b: Any,
    start: tuple[Any, Any, Any],
    t: str,
    index: str,
) -> ProofStep:
    (a, order, c), u, n = start, {node.value[0]: name("u")}, name(index)
    phi = product(power(substituted(base, u), slope) for base, slope, _ in raised)
    h = product(power(substituted(base, u), shift) for base, _, shift in raised)
    slope = unknown("u", name(t), order=1)
    series = product([number(a), name(t), slope, power(name("u"), -b - 1), h])
    term = product([power(formula(c), n), Node("coefficient", (t,), (unknown("K", name(t)), n))])
    return ProofStep(
        "By Lagrange's formula, {}, where {} and {}.",
        (
            relation(node, "=", term),
            relation(unknown("K", name(t)), "=", series),
            relation(
                power(name("u"), a + order), "=", quotient(product([name(t), phi]), formula(c))
            ),
        ),
    )
