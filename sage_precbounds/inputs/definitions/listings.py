"""The calls that list the first terms of a formula or of a series, such as ``Table`` and ``Vec``.

Each is replaced by the tokens of what it lists.
"""

from __future__ import annotations

from typing import NamedTuple

from ..text.sums import Binder, Tokens, iteration, spelled
from ..text.tokens import CLOSING, Token, group_end, split_at

_TABLES = ("Table", "seq", "makelist")
_SERIES = ("Series", "series", "taylor")
_COEFFICIENTS = ("CoefficientList", "seriestolist")


class Listed(NamedTuple):
    """The ``tokens`` of a formula in the index of ``binder``, or of a series with a ``label``."""

    tokens: Tokens
    binder: Binder | None = None
    label: str = ""
    variable: str = ""


def _call(tokens: Tokens) -> tuple[str, list[Tokens]]:
    """Return the function and the arguments, if the tokens are one call."""
    if len(tokens) < 4 or tokens[1].kind not in CLOSING or group_end(tokens, 1) != len(tokens):
        return "", []
    return tokens[0].value if tokens[0].kind == "name" else "", split_at(tokens[2:-1], (",",))[0]


def _series(tokens: Tokens) -> Listed | None:
    """Read ``Series[f, {x, 0, 9}]``, ``series(f, x, 9)`` or ``taylor(f, x, 0, 9)``."""
    function, arguments = _call(tokens)
    if function in _COEFFICIENTS and len(arguments) <= 2:
        return _series(arguments[0])
    if function not in _SERIES or len(arguments) < 2:
        return None
    words = [w for argument in arguments[1:] for w in spelled(argument) if w not in ("{", "}", ",")]
    variable, *rest = words or [""]
    has_point = function == "Series" or len(arguments) > 3 or rest[:1] == ["="]
    rest = rest[rest[:1] == ["="] :]
    may_be_point = not has_point and rest[:1] in (["1"], ["2"], ["3"])  # as it is for SymPy
    if may_be_point or len(rest) > 1 + has_point or (has_point and rest[:1] != ["0"]):
        return None
    return Listed(arguments[0], None, "ordinary", variable)


def _scaled(tokens: Tokens) -> Listed | None:
    """Read ``Range[0, 9]! * CoefficientList[...]``, in either order."""
    factors, _ = split_at(tokens, ("*",))
    for scale, series in (factors, factors[::-1]) if len(factors) == 2 else ():
        words = spelled(scale)
        is_factorial = words[:4] + words[5:] == ["Range", "[", "0", ",", "]", "!"]
        if is_factorial and _call(series)[0] in _COEFFICIENTS and (found := _series(series)):
            return found._replace(label="exponential")
    return None


def _truncated(tokens: Tokens, label: str) -> Listed | None:
    """Read PARI's ``f + O(x^30)``, or ``serlaplace`` of it."""
    function, arguments = _call(tokens)
    if function == "serlaplace" and label == "ordinary" and len(arguments) == 1:
        return _truncated(arguments[0], "exponential")
    kept: list[Token] = []
    position = 0
    while position < len(tokens):
        is_bound = spelled(tokens[position : position + 3]) == ["+", "O", "("]
        kept += [] if is_bound else [tokens[position]]
        position = group_end(tokens, position + 2) if is_bound else position + 1
    return Listed(kept, None, label) if kept else None


def is_precision(tokens: Tokens, following: Tokens) -> bool:
    """Whether a clause only sets the number of terms that the ``following`` one lists.

    So do PARI's ``x = 'x + O('x^30)``, and ``m = 30`` where the listed formula has no m.
    """
    words = [word for word in spelled(tokens) if word not in ("my", "'", "(", ")")]
    if [token.kind for token in tokens] == ["name", "=", "number"] and (found := listed(following)):
        return words[0] not in spelled(found.tokens + (found.binder.low if found.binder else []))
    return len(words) == 8 and words[:7] == [words[0], "=", words[0], "+", "O", words[0], "^"]


def listed(tokens: Tokens) -> Listed | None:
    """Return what a clause lists, if it is such a call."""
    function, arguments = _call(tokens)
    if found := _scaled(tokens):
        return found
    if function == "Vec" and len(arguments) == 1:
        return _truncated(arguments[0], "ordinary")
    if function == "vector" and len(arguments) == 3 and len(arguments[1]) == 1:
        index = arguments[1][0]
        start = [index._replace(kind="number", value="1")]
        return Listed(arguments[2], Binder(index.value, start, arguments[0]))
    is_list = tokens[0].kind == "[" and group_end(tokens, 0) == len(tokens)
    if function in _TABLES or (is_list and "for" in spelled(tokens)):
        binders, body = iteration(tokens[1 + (not is_list) : -1])
        is_plain = len(binders) == 1 and binders[0].low and binders[0].signs[0] == "="
        return Listed(body, binders[0]) if is_plain and binders[0].step == 1 and body else None
    return _series(tokens)
