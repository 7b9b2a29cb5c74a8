"""What surrounds the formulas of a definition: labels, listings, glosses and further forms."""

from __future__ import annotations

from ...errors import InputError
from ..dialects.remarks import skipped_notes
from ..text.constants import CONSTANTS
from ..text.cutting import Clause, Cut, cut
from ..text.phrases import phrases
from ..text.tokens import COMPARISONS, Token, scan, split_at
from .listings import Listed, is_precision, listed
from .names import Clauses, head_of, is_known_function, plain_names

LISTED = "the number of terms that the call lists is ignored"
_CATALAN = "= (1 - sqrt(1 - 4*{0}))/(2*{0})"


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
        pieces.notes.append(LISTED)
        first.tokens = found.tokens
    return found


def _meaning(phrase: Token, clause: Clause, pieces: Cut) -> list[Token]:
    """Return the right side that words such as "is the n-th Catalan number" stand for."""
    if any(token.kind == "=" for token in clause.tokens):  # they only name a formula
        pieces.notes += skipped_notes([pieces.text[phrase.place.start : phrase.place.end]])
        return []
    variable = next(iter(plain_names(clause.tokens[1:])), "x" if phrase.kind == "catalan" else "")
    if not variable:
        raise clause.place.error("write this name with its index, as in H(n)")
    formula = (_CATALAN if phrase.kind == "catalan" else "= {1}({0})").format(
        variable, phrase.value
    )
    return [token._replace(place=phrase.place) for token in scan(formula, formula)[:-1]]


def _shorten(clause: Clause, pieces: Cut, is_bare: bool) -> None:
    """Keep the first formula of a chain ``a(n) = formula = another form``."""
    sides, signs = split_at(clause.tokens, COMPARISONS)
    head = head_of(clause)
    count = 2 if head and head[1] else int(is_bare and not head)
    rest = [token for side in sides[count:] for token in side]
    if not (count and rest and set(signs) == {"="} and all(sides)):
        return
    names = {t.value for side in sides[count - 1 :] for t in side if t.kind == "name"}
    indices = {t.value.name for t in clause.tokens if t.kind == "total"}
    free = {
        name for name in names - indices if not is_known_function(name) and name not in CONSTANTS
    }
    if len(free) == 1 and any(token.value in free for token in rest if token.kind == "name"):
        start = rest[0].place.start
        pieces.notes += skipped_notes(["= " + pieces.text[start : rest[-1].place.end]])
        del clause.tokens[sum(len(side) + 1 for side in sides[:count]) - 1 :]


def prepared(text: str, is_number: bool) -> Clauses:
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
