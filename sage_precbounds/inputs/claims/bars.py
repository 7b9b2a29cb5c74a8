"""Absolute values between bars. A plain bar may face either way, so both are tried."""

from __future__ import annotations

import re

from ...formulas.tree import Place
from ...limits import check_limit

_SIZE = r"\\[bB]igg?"
_BAR = r"\s*(?:[|∣｜]|\\[lr]?vert(?![A-Za-z]))"
_PIECE = re.compile(
    rf"(?P<opens>(?:\\left|{_SIZE}l){_BAR}|\\lvert(?![A-Za-z]))"
    rf"|(?P<closes>(?:\\right|{_SIZE}r){_BAR}|\\rvert(?![A-Za-z]))"
    rf"|(?P<plain>{_SIZE}{_BAR}|[|∣｜]|\\vert(?![A-Za-z]))"
    r"|(?P<space>\s+|\\[,;:! ]|\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])|\$)"
    r"|(?P<operator>\\(?:cdot|times|ast|div|over|[lgn]eq?|[lg]t|[lg]eqslant|q?quad)(?![A-Za-z])"
    r"|\b(?:and|for|if|is)\b|[*/^=<>≤≥≠·⋅×,;:_&])"
    r"|(?P<sign>[-+−–])|(?P<left>\\?[(\[{])|(?P<right>\\?[)\]}])|(?P<mark>!)|\\[A-Za-z]+|[\s\S]"
)
#: What may come just before a closing bar. Any other piece, with no kind, is part of an operand.
_ENDS = (None, "right", "mark", "closes")
#: ``log|x|`` has one reading where a term ends after it.
_TERM_END = re.compile(r"\s*(?:$|[-+−<>=≤≥≠),;}$]|\\(?:[lgn]eq?|[lg]t|right)\b)")
_LOGARITHM = re.compile(r"(?<![A-Za-z])(?:log|ln) ?$")
_BINARY_SIGN = re.compile(r"\+|\s*\+|\s+[-−–]\s")

#: The bars that are open inside each open bracket, and the kind of the last piece.
_State = tuple[tuple[int, ...], str | None]


def _steps(state: _State, kind: str | None, may_open: bool) -> list[_State]:
    """Return the states that one more piece can lead to."""
    (*outer, depth), last = state
    if last == "opens" and kind in ("operator", "right", "mark"):
        return []
    if kind in ("opens", "closes", "plain"):
        opens = kind == "opens" or (kind == "plain" and (may_open or last not in _ENDS))
        closes = kind != "opens" and depth > 0 and last in _ENDS
        found: list[_State] = [((*outer, depth + 1), "opens"), ((*outer, depth - 1), "closes")]
        return [new for new, fits in zip(found, (opens, closes), strict=True) if fits]
    if kind == "right" and outer:
        return [] if depth else [(tuple(outer), kind)]
    return [((*outer, depth, 0) if kind == "left" else (*outer, depth), kind)]


def without_bars(text: str) -> str:
    """Write ``|x|`` as ``abs(x)``, if the bars can be paired in one way only.

    A bar after an operand does not open before ``+``, or before a ``-`` that has spaces around it.

    EXAMPLES::

        sage: from sage_precbounds.inputs.claims.bars import without_bars
        sage: without_bars("|2|x| - 3|")
        ' abs(2 abs(x) - 3)'
    """
    check_limit("text_length", len(text), "the length of the text")
    pieces = [match for match in _PIECE.finditer(text) if match.lastgroup != "space"]
    bars = [match for match in pieces if match.lastgroup in ("opens", "closes", "plain")]
    if not bars:
        return text
    #: Up to two pairings for each state. One is a chain (earlier, whether the last bar opens).
    states: dict[_State, list[tuple]] = {((0,), "left"): [()]}
    for piece in pieces:
        kind, following = piece.lastgroup, dict[_State, list[tuple]]()
        for state, pairings in states.items():
            for new in _steps(state, kind, not _BINARY_SIGN.match(text, piece.end())):
                is_bar = new[1] in ("opens", "closes")
                own = [(chain, new[1] == "opens") for chain in pairings] if is_bar else pairings
                following[new] = (following.get(new, []) + own)[:2]
        states = following
        depth = max((len(depths) + sum(depths) for depths, _ in states), default=0)
        check_limit("nesting", depth + len(states) // 4, "the nesting of bars")
    found = [chain for (depths, _), own in states.items() if not any(depths) for chain in own]
    if len(found) != 1:
        raise Place(text, bars[0].start(), bars[-1].end()).error(
            "ambiguous bars, which can be paired in two ways; write abs(...)"
            if found
            else 'these bars do not pair up; write abs(...), and no "or" or "divides" with bars'
        )
    chain, parts, end, closings = found[0], list[str](), len(text), []
    for bar in reversed(bars):
        chain, opens = chain
        parts += [text[bar.end() : end], " abs(" if opens else ")"]
        end = bar.start()
        if not opens:
            closings.append((len(parts) - 1, _TERM_END.match(text, bar.end())))
            continue
        position, ends_term = closings.pop()
        if _LOGARITHM.search(text[max(end - 9, 0) : end]) and ends_term:
            parts[-1], parts[position] = "(abs(", "))"
    return text[:end] + "".join(reversed(parts))
