"""A formula for each residue class of the index, as in ``a(2n) = 2^n, a(2n+1) = 0``."""

from __future__ import annotations

from dataclasses import replace

from ...formulas.building import relation, words
from ...formulas.tree import Node
from ..text.algebra import affine, fresh_name, from_affine, names_in, substituted
from ..text.cursor import PARITY
from ..text.document import Range
from .statements import SERIES_VARIABLES, Equality, Stated

_ADVICE = "give one formula for each class, as in a(2n) = 2^n, a(2n+1) = 0"


def _line(statement: Equality) -> tuple[int, int]:
    """Return q and r for a formula of ``a(q*n + r)``. For anything else, q is 0."""
    left = statement.sides[0]
    line = (affine(left.children[0]) if statement.is_explicit else None) or {}
    step, shift = line.pop(statement.variable, 0), line.pop("", 0)
    is_whole = not line and not left.children[1:] and step == int(step) and shift == int(shift)
    return (int(step), int(shift)) if is_whole else (0, 0)


def _is_case(statement: Equality) -> bool:
    is_strided = _line(statement)[0] > 1 and statement.variable not in SERIES_VARIABLES
    return is_strided or statement.parity is not None


def _on_classes(cases: list[Equality], stated: Stated) -> list[Equality]:
    """Write ``a(n) = f(n) if n is odd`` as ``a(2n+1) = f(2n+1)``."""
    first, *others = cases
    if first.parity is not None and others and others[0].parity is None and stated.otherwise:
        others[0] = replace(others[0], parity=1 - first.parity)
    found = []
    for case in first, *others:
        if case.parity is None or _line(case) != (1, 0) or case.variable in SERIES_VARIABLES:
            raise case.sides[0].error(PARITY)
        if case.range or stated.ranges:
            raise case.sides[0].error(f"cases by parity take no range; {_ADVICE}, for n >= 1")
        image = {case.variable: from_affine({case.variable: 2, "": case.parity})}
        left, right = (substituted(side, image) for side in case.sides)
        found.append(Equality((left, right), case.variable))
    return found


def _joined(cases: list[Equality], stated: Stated) -> Equality:
    """Return one formula. Each case is a sum with one term on its class, and none elsewhere."""
    left, variable, lines = cases[0].sides[0], cases[0].variable, list(map(_line, cases))
    step, least = min(lines)
    if step != len(cases) or sorted(lines) != [(step, least + r) for r in range(step)]:
        raise left.error(f"some terms have no formula, or two; {_ADVICE}")
    if any(case.variable != variable or case.range for case in cases[:-1]):
        raise left.error(f"{_ADVICE}, in one index, with at most one range after them")
    given = cases[-1].range
    if not given and len(stated.ranges) == 1 and len(stated.statements) == step:
        given = stated.ranges.pop()
    if stated.ranges or (given and (given.low is None or given.high is not None)):
        raise left.error("it is ambiguous where these hold; give one start right after the last")
    terms, place = [], left.place
    for case, (_, shift) in zip(cases, lines, strict=True):
        index = fresh_name("m", names_in(case.sides[1]) | {variable})
        body = substituted(case.sides[1], {case.variable: Node("bound", index)})
        gap, divisor = from_affine({variable: 1, "": -shift}), from_affine({"": step})
        ratio = Node("product", None, (gap, Node("inverse", None, (divisor,))))
        ends = (Node("call", function, (ratio,)) for function in ("ceil", "floor"))
        terms.append(Node("total", index, (body, *ends), case.sides[1].place))
    index_node = Node("name", variable, (), place)
    sides = (
        Node("unknown", left.value, (index_node,), place),
        Node("sum", None, tuple(terms), place),
    )
    parts = [relation(case.sides[0], "=", case.sides[1]) for case in cases]
    shown, start = words(",  ".join(["{}"] * step), *parts), least if least > 0 else None
    if given and given.low is not None:
        start = step * given.low + least
        shown = words("{}  for {}", shown, relation(index_node, ">=", given.low))
    found = None if start is None else Range(start, None, index_node)
    return Equality(sides, variable, found, shown=shown)


def join_classes(stated: Stated) -> None:
    """Replace the formulas of a sequence on residue classes by one for all its terms."""
    while first := next((s for s in stated.statements if _is_case(s)), None):
        own = [s for s in stated.statements if s.sides[0].value == first.sides[0].value]
        has_parity = any(case.parity is not None for case in own)
        joined = _joined(_on_classes(own, stated) if has_parity else own, stated)
        stated.statements = [
            joined if s is own[0] else s
            for s in stated.statements
            if not any(s is case for case in own[1:])
        ]
