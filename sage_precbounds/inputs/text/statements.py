"""The relations of a document, sorted into its one equation and its initial values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...formulas.tree import Node
from .algebra import difference
from .document import Document, Range, Relation
from .roles import USUAL_VARIABLES

OPERATOR_NAMES = ("D", "Dx", "Dz", "Dt", "S", "Sn", "theta", "θ", "Delta", "Δ")


@dataclass(frozen=True)
class Statements:
    """``values`` pairs a term such as ``a(0)`` with a constant, and ``links`` are the differences
    of the sides of relations between such terms, as in ``a(1) = 2*a(0)``.

    ``rules`` are the relations such as ``a(n) = 1 for n < 2``. Only the last of the two sides
    of a rule is free of the unknown.
    """

    unknown: str
    equation: Relation
    values: tuple[tuple[Node, Node], ...]
    rules: tuple[Relation, ...]
    links: tuple[Node, ...] = ()

    @property
    def sides(self) -> tuple[Node, Node]:
        """The two sides of the equation."""
        left, right = self.equation.sides
        return left, right

    @property
    def difference(self) -> Node:
        """The left side of the equation minus its right side."""
        return difference(*self.equation.sides)


def check_names(nodes: Iterable[Node], unknown: str, document: Document) -> None:
    """Refuse any name but that of the unknown and that of the variable."""
    variable = document.variable
    for node in nodes:
        if node.kind == "name" and node.value != variable:
            name = node.value
            if name.startswith((variable, unknown)) and len(name) > 1:
                remedy = "if it is a typo, correct it: an operator or a bracket may be missing"
            elif name in OPERATOR_NAMES:
                remedy = "if it is an operator, apply it to the unknown, with no other name"
            elif document.is_differential and variable in USUAL_VARIABLES:
                remedy = (
                    f"substitute a number for it, or write {unknown}({name}) if it is the variable"
                )
            else:
                remedy = "substitute a number for it"
            raise node.error(f"unknown parameter {name}; {remedy}")
        if node.kind == "unknown" and node.value[0] != unknown:
            kind = "functions" if document.is_differential else "sequences"
            remedy = "eliminate" if document.is_differential else "define"
            raise node.error(
                f"there are two unknown {kind}, {unknown} and {node.value[0]}; {remedy} the "
                "other, or write * before the bracket of a product"
            )


def _is_fixed(side: Node) -> bool:
    """Whether a side involves neither the variable nor the unknown as a whole."""
    return not any(
        node.kind == "name" or (node.kind == "unknown" and not node.children)
        for node in side.walk()
    )


def _values(relation: Relation) -> list[tuple[Node, Node]]:
    """Return the pairs of ``a(0) = a(1) = 1``, and none for a relation of another form."""
    constants = [side for side in relation.sides if side.is_constant]
    terms = [side for side in relation.sides if side.kind == "unknown"]
    if len(constants) != 1 or len(terms) != len(relation.sides) - 1:
        return []
    return [(term, constants[0]) for term in terms]


def _is_rule(relation: Relation) -> bool:
    first, last = relation.sides[0], relation.sides[-1]
    return first.kind == "unknown" and not last.has_unknown


def _without_ratio(relation: Relation) -> Relation:
    """Turn ``a(n+1)/a(n) = r(n)`` into ``a(n+1) = r(n)*a(n)``."""
    for ratio, other in (relation.sides, relation.sides[::-1]):
        if ratio.kind != "product" or other.has_unknown:
            continue
        terms = [factor for factor in ratio.children if factor.has_unknown]
        terms.sort(key=lambda factor: factor.kind == "inverse")
        if len(terms) == 2 and terms[1].kind == "inverse":
            (divisor,) = terms[1].children
            if divisor.kind == "unknown":
                rest = tuple(factor for factor in ratio.children if factor is not terms[1])
                left = Node("product", None, rest, ratio.place)
                right = Node("product", None, (other, divisor), other.place)
                sides = (left, right) if ratio is relation.sides[0] else (right, left)
                return replace(relation, sides=sides)
    return relation


def _with_ranges(relations: list[Relation], ranges: list[Range]) -> list[Relation]:
    """Give each range that stands alone to the one relation that it can belong to."""
    result = list(relations)

    def assign(chosen: list[Range], free: list[int]) -> bool:
        if chosen and len(chosen) == len(free):
            for position, found in zip(free, chosen, strict=True):
                result[position] = replace(result[position], range=found)
        return len(chosen) in (0, len(free))

    def unranged() -> list[int]:
        return [position for position, relation in enumerate(result) if not relation.range]

    bounded = [found for found in ranges if found.high is not None]
    if not assign(ranges, unranged()) and not (
        assign(bounded, [position for position in unranged() if _is_rule(result[position])])
        and assign([found for found in ranges if found.high is None], unranged())
    ):
        raise ranges[-1].node.error(
            "it is ambiguous what this range applies to; give each formula at most one range, "
            "right after it, as in 'for n >= 2'"
        )
    return result


def sort_statements(document: Document) -> Statements:
    """Find the equation among the relations, and check the names."""
    nodes = [node for r in document.relations for side in r.sides for node in side.walk()]
    terms = [node for node in nodes if node.kind == "unknown"]
    if not terms:
        raise (nodes[0] if nodes else document.ranges[0].node).error(
            "there is no term such as a(n), nor a derivative such as y'"
        )
    unknown = terms[0].value[0]
    check_names(nodes, unknown, document)
    values, general, ranges = [], [], list(document.ranges)
    links: list[Node] = []
    for relation in document.relations:
        if all(map(_is_fixed, relation.sides)):
            if not any(side.has_unknown for side in relation.sides):
                raise relation.sides[0].error("this relation holds no term; remove it")
            found = _values(relation)
            values += found
            links += [] if found else map(difference, relation.sides, relation.sides[1:])
            ranges += [relation.range] if relation.range else []
        elif len(relation.sides) > 2:
            raise relation.sides[2].error(
                "this equation has more than two sides; keep two, or put a comma between formulas"
            )
        else:
            general.append(relation)
    if not general:
        raise terms[0].error("there are only initial values; add the equation that follows them")
    equations, rules = [], []
    for relation in _with_ranges(general, ranges):
        if relation.range and document.is_differential:
            raise relation.range.node.error("a differential equation takes no range; remove it")
        if not relation.range or relation.range.high is None:
            equations.append(relation)
        elif _is_rule(relation) and len(general) > 1:
            rules.append(relation)
        else:
            raise relation.range.node.error(
                "this range has an end, and a bound needs a recurrence that holds for all large "
                f"{document.variable}; give only its start"
            )
    if not equations:
        raise terms[0].error("every range has an end; add an equation for all large indices")
    if len(equations) > 1:
        raise (equations[1].sides[0].error("this is a second equation; keep only one"))
    equation = _without_ratio(equations[0])
    return Statements(unknown, equation, tuple(values), tuple(rules), tuple(links))
