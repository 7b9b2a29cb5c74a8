"""The clauses of a text, read as the statements of a definition."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from ...definitions.shapes import factors
from ...errors import InputError, LimitExceeded
from ...formulas.tree import Node
from ..dialects.remarks import check_label, quoted
from ..text.binding import PHRASES
from ..text.clauses import enumerated, is_case
from ..text.constants import function_name
from ..text.cutting import Cut
from ..text.named import all_tokens
from ..text.phrases import SERIES_WORDS, heading, is_series_formula
from ..text.ranges import read_range
from ..text.roles import DIFFERENTIATION
from ..text.statements import OPERATOR_NAMES
from ..text.sums import parity_of
from .headings import LISTED, prepared
from .names import Clauses, is_known_function
from .statements import SERIES_VARIABLES, NoDefinition, Stated, terms_in


def _has_derivative(pieces: Cut) -> bool:
    """Whether a text may be a differential equation. ``G.f.: d/dx (1/(1-x))`` is none."""
    tokens = list(all_tokens(pieces.clauses))
    kinds = ("derivative", "'", *["d/d"] * (not is_series_formula(pieces.text)))
    return any(t.kind in kinds or t.value in DIFFERENTIATION for t in tokens)


def is_marked(text: str) -> bool:
    """Whether a text has something that only a definition has, and is to be blamed as one."""
    try:
        clauses = prepared(text, False)
    except LimitExceeded:
        raise
    except InputError:
        return bool(heading(text))
    pieces, tokens = clauses.pieces, list(all_tokens(clauses.pieces.clauses))
    names = {token.value for token in tokens if token.kind == "name"}
    if _has_derivative(pieces) or names & {*OPERATOR_NAMES} - clauses.defined:
        return False
    words = " ".join(t.value if t.kind == "name" else t.kind for t in tokens if t.kind != "{")
    has_shift = any(
        f"{name} {opening} {clauses.variable} {sign} number" in words
        for name in names - {clauses.variable}
        for opening, sign in product("([_", "+-")
        if not is_known_function(name)
    )
    return (
        bool(clauses.label or LISTED in pieces.notes or len(clauses.arities) > 1)
        or any(map(SERIES_WORDS.search, pieces.skipped))
        or any(token.kind in ("total", *PHRASES) for token in tokens)
        or any(
            is_known_function(name) and not function_name(name) for name in names - clauses.defined
        )
        or (not has_shift and (clauses.variable in SERIES_VARIABLES[:2] or bool(pieces.skipped)))
        or (not has_shift and "parity" in words)
    )


def _check_skipped(clauses: Clauses, stated: Stated) -> None:
    """Refuse the skipped words that may say what an expression stands for."""
    pieces, first = clauses.pieces, heading(clauses.pieces.text)
    titles = [first.value["title"]] if first and first.value["title"] else []
    is_series = stated.label or clauses.variable in SERIES_VARIABLES
    for part in titles + pieces.skipped:
        if (is_series or stated.is_bare) and SERIES_WORDS.search(part):
            raise InputError(
                f"the words {quoted(part)} could change the meaning; remove them, and start the "
                "text with G.f. or E.g.f. if it is such a series"
            )
        if (stated.is_bare or titles) and pieces.text.find(part) < pieces.clauses[0].place.start:
            check_label(part)


def _without_series(sides: list[Node], stated: Stated, variable: str) -> list[Node]:
    """Take out a side ``Sum_{n>=0} a(n)*x^n``, which says what the others generate."""
    for side in sides:
        if side.kind != "total" or side.children[2].kind != "infinity":
            continue
        k, (body, low, _) = side.value, side.children
        terms = [t for t in terms_in(body) if [str(c) for c in t.children] == [k]]
        written = sorted(map(str, factors(body)))
        for label, scale in ("ordinary", []), ("exponential", [f"1/{k}!"]):
            if terms and written == sorted([str(terms[0]), f"{variable}^{k}", *scale]):
                if stated.label not in ("", label) or str(low) != "0":
                    raise side.error(
                        "this must be the whole series, of the kind that its label says"
                    )
                stated.label, stated.sequence = label, terms[0].value[0]
                return [other for other in sides if other is not side]
    return sides


def read_statements(clauses: Clauses, stated: Stated) -> None:
    """Parse the clauses into ``stated``. An expression that comes first gets a name."""
    pending = clauses.pieces.clauses[::-1]
    while pending:
        clause = pending.pop()
        last = stated.statements[-1] if stated.statements else None
        if last and last.parity is None and clause.is_attached:
            name, residue = parity_of(clause.tokens) or ("", 0)
            if name == last.variable:
                stated.statements[-1] = replace(last, parity=residue)
                continue
        roles = clauses.roles(clause)
        parser = clause.parser(roles)
        sides, signs = parser.chain()
        sides = [clauses.applied(side, roles.variable) for side in sides]
        stated.notes += parser.notes
        if not signs:
            if last and (last.range or last.parity is not None) and is_case(clause, pending):
                stated.add([last.sides[0], sides[0]], last.variable)
                continue
            if last or stated.subject:
                raise sides[0].error("this is not an equation, as it has no = sign")
            stated.name(sides[0], roles.variable, {*clauses.defined, *clauses.plain})
        elif any(side.has_unknown for side in sides):
            if set(signs) != {"="}:
                raise sides[-1].error(
                    "an inequality in the unknown is not supported; if a range follows the "
                    "equation, write a comma or 'for' before it"
                )
            if len(sides) > 2 and str(sides[0]) == str(sides[1]):
                del sides[0]  # Mathematica's a[n_] := a[n] = ...
            sides = sides if last else _without_series(sides, stated, roles.variable)
            if len(sides) > 1:
                stated.add(sides, roles.variable)
            elif sides[0].kind == "unknown":
                stated.subject = sides[0].value[0]
            else:
                stated.name(sides[0], roles.variable, {*clauses.defined, *clauses.plain})
        else:
            is_attached = clause.is_attached and last and not last.range
            variable = last.variable if last and is_attached else clauses.variable
            found = read_range(sides, signs, variable)
            found = enumerated(found, pending, roles) if signs == ["="] else found
            if last and is_attached:
                stated.statements[-1] = replace(last, range=found)
            else:
                stated.ranges.append(found)
    heads = {s.sides[0].value[0] for s in stated.statements if s.is_explicit}
    stated.abbreviations = heads & clauses.unapplied
    _check_skipped(clauses, stated)


def parse_clauses(text: str, is_number: bool = False) -> tuple[Clauses, Stated]:
    """Cut a text, and return its clauses with what its heading and its remarks state."""
    clauses = prepared(text, is_number)
    pieces = clauses.pieces
    stated = Stated(clauses.subject, clauses.label, otherwise=pieces.otherwise, notes=pieces.notes)
    return clauses, stated


def parse_definition(text: str) -> Stated:
    """Parse a text that defines a sequence or a series."""
    clauses, stated = parse_clauses(text)
    pieces = clauses.pieces
    if _has_derivative(pieces):
        raise NoDefinition("a derivative is supported in a linear differential equation only")
    if not clauses.variable:
        raise pieces.clauses[0].place.error(
            "this has no index and no variable, so it is no sequence; for a number, use enclose"
        )
    read_statements(clauses, stated)
    is_series = stated.label or clauses.variable in SERIES_VARIABLES
    names = [t.value for t in all_tokens(pieces.clauses) if t.kind == "name"]
    used = {term.value[0] for statement in stated.statements for term in statement.terms}
    constants = stated.abbreviations
    own = [name for name in names if name in used]
    stated.subject = stated.subject or next(iter([n for n in own if n not in constants] + own), "")
    unindexed = clauses.unapplied - (constants - {stated.subject})
    if unindexed and not is_series:
        name = min(unindexed)
        raise InputError(f"{name} has no index; write {name}({clauses.variable})")
    return stated
