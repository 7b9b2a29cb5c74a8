"""The Wolfram language."""

from __future__ import annotations

import re
from dataclasses import replace

from .code import NAME, Language, closing, lines, refusal, split

_PATTERN = re.compile(
    r"^(\w+) *\[ *([^\W_]+)_(?:Integer)?(?: *\? *(Positive|NonNegative))? *(?:/;([^\]]*))?\]"
    r" *(?:/;(.*?))?:?=(?!=)(.*)"
)
_JUXTAPOSED = re.compile(
    r"(?<=[\w)\]!])(?:\s+(?=[\w(])|(?=\())|(?<=[)\]!])(?=\w)"
    r"|(?<![\w.])(?P<number>\d+(?:\.\d+)?)(?!e[-+]?\d)(?=[^\W\d_])"
)


def _derivatives(code: str) -> str:
    """Write ``D[y[x], {x, 2}]`` and ``Derivative[2][y]`` as the core grammar does."""
    code = re.sub(rf"\bDerivative\[(\d+)\]\[({NAME})\]", r"\2^(\1)", code)
    for match in reversed(list(re.finditer(r"\bD\[(?=[^\]]*\[)", code))):
        end = closing(code, match.end() - 1)
        function, *variables = split(code[match.end() : end], ",")
        orders = ", ".join(variable.strip("{}") for variable in variables)
        code = f"{code[: match.start()]}diff({function}, {orders}){code[end + 1 :]}"
    return code


def _statement(code: str) -> str:
    code = re.sub(r" *// *(?:Simplify|FullSimplify|Flatten)$", "", code)
    # A space is a product, with the precedence of any other: 1/2 n is n/2.
    code = _derivatives(_JUXTAPOSED.sub(lambda match: f"{match['number'] or ''}*", code))
    match = _PATTERN.match(code)
    if not match:
        if several := re.match(r"\w+ *\[(?: *[^\W_]+_ *,)+ *[^\W_]+_ *\] *(?=:?=)", code):
            return several[0].replace("_", "") + code[several.end() :]
        if re.match(r"\w+ *\[[^\]]*_", code):
            raise refusal("only definitions such as a[n_] := ... are supported", code)
        return code
    name, variable, test, inside, outside, body = match.groups()
    sign = {"Positive": f"{variable} > 0", "NonNegative": f"{variable} >= 0"}.get(test)
    return " /; ".join([f"{name}[{variable}] = {body}", *filter(None, [sign, inside, outside])])


def _statements(code: str) -> list[str]:
    code = re.sub(r"\\\[Formal([A-Z])\]", lambda match: match[1].lower(), code)
    code = re.sub(r"\\\[([A-Za-z]+)\]", r" \1", code)
    return list(map(_statement, lines(code, r"(?<!/);")))


MATHEMATICA = Language(
    "Mathematica",
    r"(?:Solve(?:Value)?|RecurrenceTable|LinearRecurrence|Root|\bDerivative) *\["
    r"|\w\[ *[^\W_]+_ *(?:[\]/?,]|Integer)|\bD\[\w+\[",
    r"(?s)\(\*.*?\*\)",
    _statements,
)
#: An expression with these may be in the core grammar too, which comes first.
EXPRESSION = replace(MATHEMATICA, mark=r"\b(?:Sum|Product|Table|Series|Binomial|Limit|Sqrt)\[|K\[")
