"""The spellings of a sum over a range, made into one token that holds its index and its ends."""

from __future__ import annotations

from collections.abc import Sequence

from ..text.tokens import CLOSING, Token, group_end, split_at

Tokens = list[Token]
#: The tokens of the index, of the lower end and of the upper end.
Ends = tuple[Tokens, Tokens, Tokens]


def _moved(end: Tokens, sign: str) -> Tokens:
    """Return an end plus or minus 1."""
    return end and [*end, end[-1]._replace(kind=sign), end[-1]._replace(kind="number", value="1")]


def _inside(tokens: Tokens) -> Tokens:
    """Remove any brackets around the whole."""
    while tokens and tokens[0].kind in CLOSING and group_end(tokens, 0) == len(tokens):
        tokens = tokens[1:-1]
    return tokens


def _ends(tokens: Tokens) -> Ends | None:
    """Read ``k = 0..n``, ``0 <= k < n``, ``k, 0, n`` or Mathematica's ``k, n``."""
    tokens = [t._replace(kind="..") if t.kind == "..." or t.value == "to" else t for t in tokens]
    parts, signs = split_at(_inside(tokens), ("=", "..", "<", "<=", ","))
    if signs in (["=", ".."], [",", ","]):
        return parts[0], parts[1], parts[2]
    if signs == [","] and tokens[0].kind == "{" and parts[0]:
        return parts[0], [parts[0][0]._replace(kind="number", value="1")], parts[1]
    if len(signs) == 2 and set(signs) <= {"<", "<="}:
        low = _moved(parts[0], "+") if signs[0] == "<" else parts[0]
        return parts[1], low, _moved(parts[2], "-") if signs[1] == "<" else parts[2]
    return None


def _comprehension(tokens: Tokens) -> tuple[Ends, Tokens] | None:
    """Read Python's ``body for k in range(low, stop)``."""
    cut = next((i for i, token in enumerate(tokens) if token.value == "for"), 0)
    rest = tokens[cut + 2 :]
    if not cut or [token.value for token in rest[:2]] != ["in", "range"] or not rest[2:]:
        return None
    arguments, _ = split_at(rest[3:-1], (",",))
    if group_end(rest, 2) != len(rest) or len(arguments) > 2:
        return None
    low = arguments[0] if arguments[1:] else [rest[0]._replace(kind="number", value="0")]
    return ([tokens[cut + 1]], low, _moved(arguments[-1], "-")), tokens[:cut]


def _call(tokens: Tokens) -> tuple[Ends | None, Tokens]:
    """Read the arguments of a sum of Maple, Mathematica, PARI, Python, Sage or SymPy."""
    if found := _comprehension(_inside(tokens)):
        return found
    arguments, _ = split_at(tokens, (",",))
    if len(arguments) == 2:
        first, last = arguments
        return (_ends(last), first) if _ends(last) else (_ends(first), last)
    if len(arguments) == 3 and [token.kind for token in arguments[0][1:2]] == ["="]:
        return (arguments[0][:1], arguments[0][2:], arguments[1]), arguments[2]
    if len(arguments) == 4:
        return (arguments[1], arguments[2], arguments[3]), arguments[0]
    return None, []


def _scripts(tokens: Sequence[Token], position: int) -> tuple[Ends | None, int]:
    """Read ``_{k=0}^{n}`` or ``_{k=0..n}``, and return where the summand starts."""
    scripts: dict[str, Tokens] = {}
    while (kind := tokens[position].kind) in ("_", "^") and kind not in scripts:
        if tokens[position + 1].kind == "end":
            return None, position
        end = group_end(tokens, position + 1)
        scripts[kind], position = _inside(list(tokens[position + 1 : end])), end
        is_bare = tokens[end - 1].kind not in CLOSING.values()
        if is_bare and tokens[end].kind in ("+", "-") and tokens[end - 1].touches(tokens[end]):
            return None, position
    below = scripts.get("_", [])
    if "^" not in scripts:
        return _ends(below), position
    has_index = [token.kind for token in below[1:2]] == ["="]
    return (below[:1], below[2:], scripts["^"]) if has_index else None, position


def with_sums(tokens: Tokens) -> Tokens:
    """Replace each sum by a token ``total``, followed by its summand.

    Its value is the index, the tokens of the two ends, and whether the summand is in brackets.
    """
    tokens, position = list(tokens), 0
    while (token := tokens[position]).kind != "end":
        position += 1
        is_call = tokens[position].kind in CLOSING
        if token.kind != "sum" and not (token.value == "add" and is_call):
            continue
        if is_call:
            stop = group_end(tokens, position)
            ends, body = _call([t for t in tokens[position + 1 : stop - 1] if t.kind != "\n"])
            body = [tokens[position]._replace(kind="("), *body, tokens[stop - 1]._replace(kind=")")]
        else:
            (ends, stop), body = _scripts(tokens, position), []
        if not ends or [t.kind for t in ends[0]] != ["name"] or not all(ends):
            if token.kind != "sum":
                continue
            raise token.place.error(
                "the range of this sum is not understood; write it as in Sum_{k=0..n-1} a(k)"
            )
        value = (ends[0][0].value, ends[1], ends[2], is_call)
        tokens[position - 1 : stop] = [token._replace(kind="total", value=value), *body]
    return tokens
