"""A definition in any notation, read into the definitions of the sequences that it names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..._sage import SR, FractionFieldElement, Polynomial
from ...definitions.definition import Definition
from ...errors import InputError, LimitExceeded
from ...formulas.tree import Node, within_stack
from ..claims.bars import without_bars
from ..dialects.readings import in_any_dialect
from ..text.algebra import affine
from ..text.constants import ARITY
from ..text.symbolic import is_symbolic
from .building import Builder
from .statements import NoDefinition, Stated
from .symbolic import check_exact, symbolic_statements
from .text import is_marked, parse_definition


def _is_plain(node: Node) -> bool:
    """Whether a part of an equation could stand in a recurrence that is read as it is."""
    if node.has_unknown and node.kind != "total":
        return True
    is_new = node.kind == "call" and node.value not in ARITY
    return not is_new and node.kind not in ("total", "multiplied", "coefficient")


def is_linear_recurrence(definitions: Mapping[str, Definition]) -> bool:
    """Whether these are one linear recurrence, of which only the sums are out of the ordinary."""
    (first, *others) = definitions.values()
    if others or first.helpers or first.kind != "system":
        return False
    nodes = [node for side in first.equations[0] for node in side.walk()]
    products = (node for node in nodes if node.kind == "product")
    is_linear = all(sum(child.has_unknown for child in node.children) < 2 for node in products)
    return is_linear and all(_is_plain(n) or (n.kind == "total" and n.has_unknown) for n in nodes)


def _built(stated: Stated, ini: Any, offset: int) -> dict[str, Definition]:
    builder = Builder(stated, offset or None)
    builder.give(ini)
    found = builder.definitions()
    main = next(iter(found.values()))
    if main.kind == "system" and len(builder.own) == 1:
        nodes = [node for side in main.equations[0] for node in side.walk()]
        terms = [node for node in nodes if node.kind == "unknown"]
        is_rounded = any(node.kind == "call" and node.has_unknown for node in nodes)
        is_rounded |= any(affine(term.children[0]) is None for term in terms)
        if is_rounded or all(map(_is_plain, nodes)):
            raise NoDefinition("this is a recurrence")
    return found


def read_definitions(equation: Any, ini: Any = None, offset: int = 0) -> dict[str, Definition]:
    """Return the definition of each sequence that is named, that of the question first.

    There is none for a plain recurrence or a differential equation, or for what only their reader
    can explain.
    """

    def read(core: str, notes: tuple[str, ...]) -> dict[str, Definition]:
        try:
            core = without_bars(core)
            stated = parse_definition(core)
            stated.notes[:0] = notes
            return _built(stated, ini, offset)
        except (LimitExceeded, NoDefinition):
            raise
        except InputError as error:
            if is_marked(core):
                raise
            raise NoDefinition(*error.args) from None

    is_collection = isinstance(equation, list | tuple | set | frozenset)
    items = list(equation) if is_collection else [equation]
    try:
        with within_stack():
            if items and all(isinstance(item, str) for item in items):
                return in_any_dialect(";\n".join(items), read)
            if isinstance(equation, Polynomial | FractionFieldElement):
                items = [SR(equation)]
            if items and all(map(is_symbolic, items)):
                stated = symbolic_statements(items)
                found = _built(stated, ini, offset)
                check_exact(stated)
                return found
    except NoDefinition:
        pass
    return {}
