"""Sums, products, limits and integrals, each made into one token that holds its index and ends."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...limits import check_limit
from .tokens import CLOSING, Token, group_end, split_at

Tokens = list[Token]

INFINITY = ("oo", "inf", "infty", "infinity", "Infinity", "Inf", "∞")
#: The kind of node that each word opens. These are ordinary names where no range follows them.
_WORDS = {
    **{"add": "total", "suminf": "total", "summation": "total", "NSum": "total"},
    **{"mul": "multiplied", "prodinf": "multiplied", "NProduct": "multiplied"},
    **dict.fromkeys(["lim", "Lim", "limit", "Limit"], "limit"),
    **dict.fromkeys(["ContinuedFractionK", "continued_fraction"], "continued"),
}
_COUNT = re.compile(r"[1-9][0-9]{0,8}")
_SIGNS = {"sum": "total", "product": "multiplied", "integral": "integral"}
_EXAMPLES = {
    "sum": "Sum_{k=0..n-1} a(k)",
    "product": "Product_{k=1..n} (2*k-1)",
    "integral": "Integral exp(x^2) dx",
}


class Binder(NamedTuple):
    """The value of a token ``total``. An end with no tokens is infinite.

    ``signs`` compare the lower end with the index, and the index with the upper end; ``=`` says
    that the index starts at the end itself. ``is_closed`` says that the operand is in brackets.
    The index advances by ``step``, from its start or else in the class of ``residue``.
    If ``high`` is the very list ``low``, the index only stands for that value.
    """

    name: str
    low: Tokens
    high: Tokens
    signs: tuple[str, str] = ("=", "<=")
    kind: str = "total"
    is_closed: bool = False
    step: int = 1
    residue: int | None = None


def _inside(tokens: Tokens) -> Tokens:
    """Remove any brackets around the whole."""
    while tokens and tokens[0].kind in CLOSING and group_end(tokens, 0) == len(tokens):
        tokens = tokens[1:-1]
    return tokens


def _literal(value: int, near: Token) -> Tokens:
    return [near._replace(kind="number", value=str(value))]


def _binder(
    index: Tokens, low: Tokens | None, high: Tokens | None, signs: tuple[str, str] = ("=", "<=")
) -> list[Binder]:
    """Return the binder, or nothing if a part is missing. An end that is ``None`` is infinite."""
    if [token.kind for token in index] != ["name"] or low == [] or high == []:
        return []
    low, high = low or [], _inside(high or []) or high or []
    if len(low) == 2 and low[0].kind == "-" and low[1].value in INFINITY:
        low = []
    if high and high[-1].value in INFINITY and [t.kind for t in high[:-1]] in ([], ["+"]):
        high = []
    return [Binder(index[0].value, low, high, signs)]


def _chain(parts: list[Tokens], signs: list[str]) -> list[Binder]:
    """Read ``0 <= j < k <= n``, with the last index outermost."""
    binders: list[Binder] = []
    high = parts[-1]
    for position in range(len(parts) - 2, 0, -1):
        found = _binder(parts[position], parts[0], high, (signs[0], signs[position]))
        if not found:
            return []
        binders, high = binders + found, parts[position]
    return binders


def _stepped(binders: list[Binder], step: Tokens) -> list[Binder]:
    text = step[0].value if [token.kind for token in step] == ["number"] else ""
    return [b._replace(step=int(text)) for b in binders if b.low and _COUNT.fullmatch(text)]


def spelled(tokens: Tokens) -> list[str]:
    """Spell the tokens, with those in the ends of their sums."""
    words = []
    for token in tokens:
        words.append(token.value if token.kind in ("name", "number") else token.kind)
        words += spelled(token.value.low + token.value.high) if token.kind == "total" else []
    return words


def parity_of(tokens: Tokens) -> tuple[str, int] | None:
    """Read ``k even``, ``k is odd`` or ``even k`` as a name and a residue."""
    rest = sorted((token for token in tokens if token.value != "is"), key=lambda t: t.kind)
    is_parity = [token.kind for token in rest] == ["name", "parity"]
    return (rest[0].value, rest[1].value) if is_parity else None


def _compositions(tokens: Tokens) -> list[Binder]:
    """Read ``i + 2j = n`` or ``i + j <= n``. The indices start at 0, or after ``, i, j >= 1``."""
    first = split_at(tokens, (",", ";"))[0][0]
    (left, *right), signs = split_at(first, ("=", "<="))
    terms = [[t for t in term if t.kind != "*"] for term in split_at(left, ("+",))[0]]
    shapes = {" ".join(t.kind for t in term) for term in terms}
    if len(signs) != 1 or not terms[1:] or not right[0] or shapes - {"name", "number name"}:
        return []
    names, bounds = [term[-1].value for term in terms], "".join(spelled(tokens[len(first) + 1 :]))
    starts = {"": 0}
    for sign, bound, start in (">=", 0, 0), (">=", 1, 1), (">", 0, 1):
        listed, mirrored = ",".join(names), f"{bound}{sign.replace('>', '<')}"
        each = ",".join(f"{name}{sign}{bound}" for name in names)
        forms = each, f"{listed}{sign}{bound}", mirrored + listed
        starts |= dict.fromkeys([*forms, "".join([forms[2], "<=", *spelled(right[0])])], start)
    terms.sort(key=len, reverse=True)
    weights = [term[0].value if term[1:] else "1" for term in terms]
    if bounds not in starts or weights[-1] != "1" or not all(map(_COUNT.fullmatch, weights)):
        return []
    check_limit("nesting", len(terms), "the nesting of sums")

    def written(*words: str) -> Tokens:
        near = first[0]
        return [near._replace(kind="number" if w[0].isdigit() else w, value=w) for w in words]

    binders, low = list[Binder](), written(str(starts[bounds]))
    for term, weight in zip(terms, weights, strict=True):
        # The room is what the earlier indices leave, if the later ones are at their start.
        room = written("(") + right[0] + written(")")
        for earlier, scale in zip(terms[: len(binders)], weights, strict=False):
            room += written("-", *[scale, "*"] * (scale != "1")) + earlier[-1:]
        if kept := starts[bounds] * sum(int(w) for w in weights[len(binders) + 1 :]):
            room += written("-", str(kept))
        room = room if weight == "1" else written("(") + room + written(")", "/", weight)
        is_fixed = signs == ["="] and term is terms[-1]
        binders.append(Binder(term[-1].value, room if is_fixed else low, room, ("<=", "<=")))
    return binders


def _range(tokens: Tokens) -> list[Binder]:
    """Read ``k = 0..n``, ``0 <= k < n``, ``k >= 0``, ``k, 0, n``, or several such ranges."""
    tokens = [t._replace(kind="..") if t.kind == "..." or t.value == "to" else t for t in tokens]
    parts, signs = split_at(_inside(tokens), ("=", "..", "<", "<=", ">", ">=", ","))
    if signs in (["=", ".."], [",", ","]):
        return _binder(parts[0], parts[1], parts[2])
    if signs == [","] * 3 and tokens[0].kind == "{":
        return _stepped(_binder(parts[0], parts[1], parts[2]), parts[3])
    if signs == [","] and tokens[0].kind == "{":
        return _binder(parts[0], _literal(1, tokens[0]), parts[1])
    if signs in ([">"], [">="]):
        return _binder(parts[0], parts[1], None, (signs[0].replace(">", "<"), "<="))
    if len(signs) > 1 and set(signs) <= {"<", "<="}:
        return _chain(parts, signs)
    if len(signs) > 2 and {signs[0], signs[-1]} <= {"<", "<="} and set(signs[1:-1]) == {","}:
        found = [_binder(k, parts[0], parts[-1], (signs[0], signs[-1])) for k in parts[1:-1]]
    elif signs[-2:] == ["=", ".."] and set(signs[:-2]) == {","}:
        found = [_binder(k, parts[-2], parts[-1]) for k in parts[:-2]]
    elif "," in signs:
        found = list(map(_range, split_at(_inside(tokens), (",",))[0]))
    else:
        return []
    return [binder for part in found for binder in part] if all(found) else []


def _generator(tokens: Tokens) -> list[Binder]:
    """Read Python's ``k in range(low, stop)``, or Sage's ``k in (low..high)``."""
    if len(tokens) < 4 or tokens[1].value != "in":
        return []
    if tokens[2].value not in ("range", "srange", "xrange"):
        parts, signs = split_at(_inside(tokens[2:]), ("..",))
        return _binder(tokens[:1], parts[0], parts[1]) if len(signs) == 1 else []
    arguments, _ = split_at(tokens[4:-1], (",",))
    if group_end(tokens, 3) != len(tokens) or len(arguments) > 3:
        return []
    low, stop, *step = arguments if arguments[1:] else [_literal(0, tokens[0]), *arguments]
    found = _binder(tokens[:1], low, stop, ("=", "<"))
    return _stepped(found, step[0]) if step else found


def iteration(tokens: Tokens, has_end: bool = True) -> tuple[list[Binder], Tokens]:
    """Read the arguments of a sum of Maple, Mathematica, PARI, Python, Sage or SymPy."""
    marked = [t._replace(kind="for") if t.value == "for" else t for t in _inside(tokens)]
    parts, signs = split_at(marked, ("for",))
    if signs:
        found = list(map(_generator, parts[1:]))
        body = _inside(tokens)[: len(parts[0])]
        return [binder for part in found for binder in part] if all(found) else [], body
    (first, *rest), _ = split_at(tokens, (",",))
    if [token.kind for token in first[1:2]] == ["="] and rest:
        if len(rest) == 1:
            return _range(first) if has_end else _binder(first[:1], first[2:], None), rest[0]
        return _binder(first[:1], first[2:], rest[0]) if len(rest) == 2 else [], rest[1]
    if len(rest) == 3 and (found_one := _binder(rest[0], rest[1], rest[2])):
        return found_one, first
    found = list(map(_range, rest))
    if found and all(found):
        # Mathematica's first range is the outermost, and SymPy's the innermost.
        step = 1 if rest[0][0].kind == "{" else -1
        return [binder for part in found[::step] for binder in part], first
    return _range(first) if len(rest) == 1 else [], rest[0] if rest else []


def _tending(tokens: Tokens) -> list[Binder]:
    """Read ``n -> oo``, ``n = oo`` or ``n, oo``."""
    parts, signs = split_at(_inside(tokens), ("->", "=", ","))
    found = _binder(parts[0], None, parts[1]) if len(signs) == 1 else []
    return found if found and not found[0].high else []


def _call(tokens: Tokens, kind: str, word: str) -> tuple[list[Binder], Tokens]:
    """Return the ranges and the operands among the arguments of a call."""
    arguments, _ = split_at(tokens, (",",))
    if kind == "limit":
        return _tending(tokens[len(arguments[0]) + 1 :]), arguments[0]
    if kind == "continued":
        cut = sum(len(argument) + 1 for argument in arguments[: min(len(arguments) - 1, 2)])
        return _range(tokens[cut:]) if cut else [], tokens[: cut - 1]
    return iteration(tokens, has_end=not word.endswith("inf"))


def _is_command(token: Token) -> bool:
    return token.place.text.startswith("\\", token.place.start)


def _scripts(tokens: Sequence[Token], position: int) -> tuple[dict[str, Tokens] | None, int]:
    """Read a subscript and a superscript, and return where the operand starts."""
    scripts: dict[str, Tokens] = {}
    while (kind := tokens[position].kind) in ("_", "^") and kind not in scripts:
        if tokens[position + 1].kind == "end":
            return None, position
        end = group_end(tokens, position + 1)
        scripts[kind], position = _inside(list(tokens[position + 1 : end])), end
        is_bare = tokens[end - 1].kind not in CLOSING.values()
        goes_on = tokens[end].kind in ("+", "-", *["name"] * (tokens[end - 1].kind == "number"))
        if (
            is_bare
            and goes_on
            and tokens[end - 1].touches(tokens[end])
            and not _is_command(tokens[end])
        ):
            return None, position
    return scripts, position


def _scripted(scripts: dict[str, Tokens], kind: str) -> list[Binder]:
    """Read ``_{k=0}^{n}``, ``_{k=0..n, k odd}``, ``_{i+j=n}``, or ``_k`` for all the integers."""
    below = scripts.get("_", [])
    below = _inside(below[1:]) if spelled(below[:1]) == ["substack"] else below
    below = [token._replace(kind=",") if token.kind == "\n" else token for token in below]
    *others, last = split_at(below, (",", ";"))[0]
    if others and (parity := parity_of(last)) and kind != "limit":
        found = _scripted(scripts | {"_": below[: -len(last) - 1]}, kind)
        is_plain = [b.name for b in found] == [parity[0]] and found[0].step == 1
        return [found[0]._replace(step=2, residue=parity[1])] if is_plain else []
    if kind == "limit":
        return [] if "^" in scripts else _tending(below)
    if "^" in scripts:
        (*indices, low), signs = split_at(below, (",", "="))
        ranges = [_binder(index, low, scripts["^"]) for index in indices]
        has_start = signs[-1:] == ["="] and signs.count("=") == 1 and all(ranges)
        return [binder for part in ranges for binder in part] if has_start else []
    return _compositions(below) or _range(below) if below[1:] else _binder(below, None, None)


def _integral(
    tokens: Tokens, scripts: dict[str, Tokens], start: int
) -> tuple[list[Binder], Tokens, int]:
    """Read an integrand up to its ``dx``, and return the position after that."""
    position = start
    while tokens[position].kind not in ("end", "=", *CLOSING.values()):
        token = tokens[position]
        if token.kind == "name" and token.value[0] == "d" and len(token.value) <= 2:
            stop = position + 3 - len(token.value)
            index = [token._replace(value=token.value[1])] if token.value[1:] else []
            index = index or tokens[position + 1 : stop]
            if "^" in scripts:
                found = _binder(index, scripts.get("_", []), scripts["^"])
            elif scripts:
                found = [b for b in _range(scripts["_"]) if b.name == index[0].value]
            else:
                found = _binder(index, _literal(0, token), index)
            return found, tokens[start:position], stop
        position = group_end(tokens, position)
    return [], [], position


def _worded(tokens: Tokens, start: int) -> tuple[list[Binder], Tokens, int]:
    """Read ``of f for k from 0 to n`` or ``f, k = 0..n``, and return the position after it."""
    position, cuts = start, []
    while tokens[position].kind not in ("end", ";", ".", "\n", *CLOSING.values()):
        if tokens[position].kind == "," or tokens[position].value in ("for", "where"):
            cuts.append(position)
        position = group_end(tokens, position)
    if not cuts:
        return [], [], start
    stop = cuts[1] if cuts[1:] else position
    ends = [t._replace(kind="=") if t.value == "from" else t for t in tokens[cuts[0] + 1 : stop]]
    body = tokens[start + (tokens[start].value == "of") : cuts[0]]
    is_range = [token.kind for token in ends[1:2]] == ["="]
    return _range(ends) if is_range and body else [], body, stop


def with_sums(tokens: Sequence[Token]) -> Tokens:
    """Replace each sum, and its kin, by a token ``total`` for each index, then its operand."""
    pending, result = list(tokens), []
    position = 0
    while (token := pending[position]).kind != "end":
        position += 1
        kind = _SIGNS.get(token.kind) or (_WORDS.get(token.value) if token.kind == "name" else "")
        if not kind:
            result.append(token)
            continue
        scripts, stop = _scripts(pending, position)
        binders: list[Binder] = []
        body: Tokens = []
        if kind == "integral" and scripts is not None:
            binders, body, stop = _integral(pending, scripts, stop)
        if not binders and pending[position].kind in CLOSING:
            stop = group_end(pending, position)
            inside = [t for t in pending[position + 1 : stop - 1] if t.kind != "\n"]
            binders, body = _call(inside, kind, token.value or "")
            binders = binders if body else []
            if not binders and token.kind != "name" and pending[position].kind == "{":
                binders, body = _range(inside), []  # as in Sum{k=0..n} k
        elif scripts and kind not in ("integral", "continued"):
            binders = _scripted(scripts, kind)
        elif scripts == {} and token.kind in ("sum", "product"):
            binders, body, stop = _worded(pending, position)
        if not binders or len({binder.name for binder in binders}) < len(binders):
            text, start, end = token.place
            if text[start:end].lower() == "integral" and pending[position].kind == "(":
                token = token._replace(kind="name", value="integral")
            if token.kind != "name":
                raise token.place.error(
                    f"the range of this {token.kind} is not understood; write it as in "
                    + _EXAMPLES[token.kind]
                )
            result.append(token)
            continue
        result += [
            token._replace(kind="total", value=binder._replace(kind=kind, is_closed=bool(body)))
            for binder in binders
        ]
        if body:
            first, last = pending[position], pending[stop - 1]
            body = [
                first._replace(kind="(", value=None),
                *body,
                last._replace(kind=")", value=None),
            ]
        pending[position:stop] = body
    return [*result, token]
