"""The clauses of a text, read as the statements of a definition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from ...errors import InputError, LimitExceeded
from ...formulas.tree import Node
from ..dialects.remarks import check_label, quoted, skipped_notes
from ..text.algebra import renamed
from ..text.binding import EXTRACTIONS, PHRASES
from ..text.clauses import enumerated, is_case
from ..text.constants import CONSTANTS, function_name
from ..text.cutting import Clause, Cut, cut, term_end
from ..text.functions import standard_name
from ..text.named import all_tokens, unglue
from ..text.phrases import SERIES_WORDS, heading, phrases
from ..text.ranges import read_range
from ..text.roles import DIFFERENTIATION, Roles
from ..text.statements import OPERATOR_NAMES
from ..text.tokens import COMPARISONS, Token, scan, split_at
from .listings import Listed, is_precision, listed
from .statements import SERIES_VARIABLES, NoDefinition, Stated, terms_in

_INDICES = ("n", "m", "k")
_LISTED = "the number of terms that the call lists is ignored"
_CATALAN = "= (1 - sqrt(1 - 4*{0}))/(2*{0})"


def _is_function(name: str) -> bool:
    return bool(standard_name(name)) or name in EXTRACTIONS


def _plain_names(tokens: Sequence[Token]) -> list[str]:
    """Return the names that stand somewhere with no argument."""
    pairs = zip(tokens, [*tokens[1:], None], strict=False)
    names = (
        token.value
        for token, after in pairs
        if token.kind == "name" and not (after and after.kind in ("(", "[", "_"))
    )
    return [n for n in dict.fromkeys(names) if not _is_function(n) and n not in ("in", "mod")]


def _count(term: Sequence[Token]) -> int:
    """Return the number of arguments of a term, if it has several."""
    commas = sum(token.kind == "," for token in term)
    return commas + bool(commas)


def _head(clause: Clause) -> tuple[str, list[str] | None] | None:
    """Return the name that a clause defines, and those in its argument, if it has one."""
    tokens = clause.tokens
    end = term_end(tokens, 0) or 1
    if tokens[0].kind != "name" or [token.kind for token in tokens[end : end + 1]] != ["="]:
        return None
    if _is_function(tokens[0].value) and len(_plain_names(tokens[1:end])) < _count(tokens[:end]):
        return None
    return tokens[0].value, _plain_names(tokens[1:end]) if end > 1 else None


class Clauses:
    """The clauses of a text, with the roles of its names.

    ``defined`` are the names of sequences and series, and ``variable`` is that of the first one,
    or empty for a number. ``unapplied`` are those among them that also stand with no argument.
    """

    def __init__(self, pieces: Cut, subject: str, variable: str | None, label: str) -> None:
        self.pieces, self.subject, self.label = pieces, subject, label
        clauses = pieces.clauses
        binders = [token.value for token in all_tokens(clauses) if token.kind == "total"]
        self.indices = {binder.name for binder in binders if binder.kind != "integral"}
        heads = [head for clause in clauses if (head := _head(clause))]
        self.parameters = [name for _, names in heads for name in names or ()]
        self.defined = {name for name, names in heads if names is not None}
        self.defined |= {subject} - {""}
        letters = {*self.indices, *self.parameters, *SERIES_VARIABLES[:3], "n"}
        unglue(clauses, letters & {*self._tokens_named(), *self.indices, "x"}, self.defined)
        self.heads = {name for name, _ in heads}
        self.arities = {name: len(names) for name, names in heads if names}
        self.variable = self._main_variable() if variable is None else variable
        self.parameters.append(self.variable)
        self.defined |= {name for name, _ in heads} - {*self.parameters}
        self.plain = _plain_names(list(all_tokens(clauses)))
        self.defined |= self._implicit()
        self.unapplied = self.defined & {*self.plain}

    def _tokens_named(self) -> list[str]:
        return [t.value for t in all_tokens(self.pieces.clauses) if t.kind == "name"]

    def _first(self) -> Clause:
        """Return the first clause that is neither a value, a range nor a named constant."""
        for clause in self.pieces.clauses:
            head, (_, signs) = _head(clause), split_at(clause.tokens, COMPARISONS)
            if set(signs) <= {"="} and (not head or head[1] or _plain_names(clause.tokens[2:])):
                return clause
        return self.pieces.clauses[0]

    def _main_variable(self) -> str:
        first = self._first()
        head = _head(first)
        if head and head[1]:
            return head[1][0]
        tokens = list(all_tokens([first]))
        if {token.value for token in tokens if token.kind == "name"} <= self.heads:
            tokens = list(all_tokens(self.pieces.clauses))  # as in g^3, where g = 1 + x*g^2
        names = [t.value for t in tokens if t.kind == "name" and not _is_function(t.value)]
        free = [name for name in names if name not in (*self.indices, *self.defined, *CONSTANTS)]
        has_phrase = any(t.kind in PHRASES[:3] for t in tokens)
        usual = [name for name in ("n", *SERIES_VARIABLES) if name in free]
        if has_phrase or (usual[:1] == ["n"] and not self.label):
            return "n"
        free = [name for name in free if name not in self.heads]
        letters = [name for name in _plain_names(tokens) if name in free and len(name) == 1]
        return next(iter([name for name in usual if name != "n" and name in free] + letters), "")

    def _implicit(self) -> set[str]:
        """Return the unknown of an equation such as ``x*y^2 - y + 1 = 0``, if there is one."""
        first = self._first()
        if _head(first) or not any(token.kind == "=" for token in first.tokens):
            return set()
        taken = (*self.parameters, *self.indices, *CONSTANTS)
        names = {token.value for token in first.tokens if token.kind == "name"}
        names = {name for name in names if name not in taken and not _is_function(name)}
        if not self.label and names & {*OPERATOR_NAMES} & {*self.plain}:
            raise NoDefinition("this may be an operator")
        return names if len(names) == 1 else names - {*self.plain}

    def _variable_of(self, clause: Clause) -> str:
        """Return the variable of a clause: the main one, unless its terms have another."""
        tokens = clause.tokens
        if not any(token.kind == "name" and token.value == self.variable for token in tokens):
            for start, token in enumerate(tokens if clause is not self._first() else ()):
                if token.kind == "name" and token.value not in self.plain:
                    inside = _plain_names(tokens[start + 1 : term_end(tokens, start)])
                    if inside and not _is_function(token.value) and inside[0] in _INDICES:
                        return inside[0]
        return self.variable

    def roles(self, clause: Clause) -> Roles:
        """Return the roles of the names in one clause."""
        head = _head(clause)
        own = head[1] if head and head[1] else [self._variable_of(clause)]
        names = [name for name in self.plain if name not in CONSTANTS] + own
        meanings = {name: Node("name", name) for name in names if name not in self.defined}
        return Roles("", own[0], False, meanings, frozenset(self.defined), not self.variable)

    def applied(self, side: Node, variable: str) -> Node:
        """Give ``variable`` as their argument to the defined names that have none."""
        for term in side.walk():
            if term.kind == "unknown" and term.value[0] in self.unapplied:
                name = term.value[0]
                if [c.kind for c in term.children] != ["name"] and not term.children[0].is_constant:
                    raise term.error(
                        f"ambiguous bracket, as {name} also stands alone; write {name}({variable}) "
                        "everywhere, and * for a product"
                    )
        variables = {n: variable if n in self.arities else self.variable for n in self.unapplied}
        images = {n: Node("unknown", (n, 0), (Node("name", x),)) for n, x in variables.items()}
        return renamed(self._with_binomials(side), images)

    def _with_binomials(self, node: Node) -> Node:
        """Read C(n, k) as a binomial, although the text defines a sequence C(n)."""
        if not node.has_unknown or self.arities.get("C") != 1:
            return node
        children = tuple(map(self._with_binomials, node.children))
        if node.kind == "unknown" and node.value[0] == "C" and len(children) == 2:
            return Node("call", "binomial", children, node.place)
        return Node(node.kind, node.value, children, node.place)


def _unlisted(pieces: Cut) -> Listed | None:
    """Put what it lists in the place of a first clause such as ``Table[...]``."""
    if pieces.clauses[1:] and is_precision(*(clause.tokens for clause in pieces.clauses[:2])):
        del pieces.clauses[0]
    first = pieces.clauses[0]
    if found := listed(first.tokens):
        if found.binder:
            index = first.tokens[0]._replace(kind="name", value=found.binder.name)
            start = [index, index._replace(kind=">=", value=None), *found.binder.low]
            pieces.clauses.insert(1, Clause(True, tokens=start))
        pieces.notes.append(_LISTED)
        first.tokens = found.tokens
    return found


def _meaning(phrase: Token, clause: Clause, pieces: Cut) -> list[Token]:
    """Return the right side that words such as "is the n-th Catalan number" stand for."""
    if any(token.kind == "=" for token in clause.tokens):  # they only name a formula
        pieces.notes += skipped_notes([pieces.text[phrase.place.start : phrase.place.end]])
        return []
    variable = next(iter(_plain_names(clause.tokens[1:])), "x" if phrase.kind == "catalan" else "")
    if not variable:
        raise clause.place.error("write this name with its index, as in H(n)")
    formula = (_CATALAN if phrase.kind == "catalan" else "= {1}({0})").format(
        variable, phrase.value
    )
    return [token._replace(place=phrase.place) for token in scan(formula, formula)[:-1]]


def _shorten(clause: Clause, pieces: Cut, is_bare: bool) -> None:
    """Keep the first formula of a chain ``a(n) = formula = another form``."""
    sides, signs = split_at(clause.tokens, COMPARISONS)
    head = _head(clause)
    count = 2 if head and head[1] else int(is_bare and not head)
    rest = [token for side in sides[count:] for token in side]
    if not (count and rest and set(signs) == {"="} and all(sides)):
        return
    names = {t.value for side in sides[count - 1 :] for t in side if t.kind == "name"}
    indices = {t.value.name for t in clause.tokens if t.kind == "total"}
    free = {name for name in names - indices if not _is_function(name) and name not in CONSTANTS}
    if len(free) == 1 and any(token.value in free for token in rest if token.kind == "name"):
        start = rest[0].place.start
        pieces.notes += skipped_notes(["= " + pieces.text[start : rest[-1].place.end]])
        del clause.tokens[sum(len(side) + 1 for side in sides[:count]) - 1 :]


def _prepared(text: str, is_number: bool) -> Clauses:
    """Cut a text, and take out its heading."""
    pieces = cut(text, phrases(text))
    label = subject = variable = ""
    if found := _unlisted(pieces):
        label, variable = found.label, found.binder.name if found.binder else found.variable
    for clause in pieces.clauses:
        for token in list(clause.tokens):
            if token.kind == "heading":
                label = "exponential" if token.value["exponential"] else "ordinary"
                name, _, argument = (token.value["head"] or "").replace("[", "(").partition("(")
                subject, variable = name, argument.strip(" )]")
                pieces.notes += skipped_notes(filter(None, [token.value["title"]]))
            elif token.kind == "powers":
                variable = token.value
            elif token.kind in ("catalan", "named") and token is clause.tokens[-1]:
                clause.tokens += _meaning(token, clause, pieces)
            else:
                continue
            clause.tokens.remove(token)
    pieces.clauses = [clause for clause in pieces.clauses if clause.tokens]
    for clause in pieces.clauses:
        _shorten(clause, pieces, is_bare=bool(label) and clause is pieces.clauses[0])
    if not pieces.clauses:
        raise InputError("the label stands alone; write the series after it")
    return Clauses(pieces, subject, "" if is_number else variable or None, label)


def _has_derivative(pieces: Cut) -> bool:
    tokens = list(all_tokens(pieces.clauses))
    return any(t.kind in ("derivative", "d/d", "'") or t.value in DIFFERENTIATION for t in tokens)


def is_marked(text: str) -> bool:
    """Whether a text has something that only a definition has, and is to be blamed as one."""
    try:
        clauses = _prepared(text, False)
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
        if not _is_function(name)
    )
    return (
        bool(clauses.label or _LISTED in pieces.notes or len(clauses.arities) > 1)
        or any(map(SERIES_WORDS.search, pieces.skipped))
        or any(token.kind in ("total", *PHRASES) for token in tokens)
        or any(_is_function(name) and not function_name(name) for name in names - clauses.defined)
        or (not has_shift and (clauses.variable in SERIES_VARIABLES[:2] or bool(pieces.skipped)))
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
        written = sorted(map(str, _factors(body)))
        for label, scale in ("ordinary", []), ("exponential", [f"1/{k}!"]):
            if terms and written == sorted([str(terms[0]), f"{variable}^{k}", *scale]):
                if stated.label not in ("", label) or str(low) != "0":
                    raise side.error(
                        "this must be the whole series, of the kind that its label says"
                    )
                stated.label, stated.sequence = label, terms[0].value[0]
                return [other for other in sides if other is not side]
    return sides


def _factors(node: Node) -> list[Node]:
    return [f for c in node.children for f in _factors(c)] if node.kind == "product" else [node]


def read_statements(clauses: Clauses, stated: Stated) -> None:
    """Parse the clauses into ``stated``. An expression that comes first gets a name."""
    pending = clauses.pieces.clauses[::-1]
    while pending:
        clause = pending.pop()
        roles = clauses.roles(clause)
        parser = clause.parser(roles)
        sides, signs = parser.chain()
        sides = [clauses.applied(side, roles.variable) for side in sides]
        stated.notes += parser.notes
        last = stated.statements[-1] if stated.statements else None
        if not signs:
            if last and last.range and is_case(clause, pending):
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
    clauses = _prepared(text, is_number)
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
