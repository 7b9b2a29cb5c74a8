"""PARI/GP."""

from __future__ import annotations

import re

from .code import LOOPS, NAME, Language, call, lines, refusal, split, unbracketed


def _value(statements: list[str]) -> str:
    """Return the value of a sequence such as ``if(n < 2, return(1)); n*a(n-1)``."""
    first, *rest = statements
    function, arguments, after = call(first)
    if function == "return" and not after:
        return arguments[0]
    if function in ("my", "local", "for", "while") or (rest and not _returns_early(first)):
        raise refusal(LOOPS, first)
    return f"if({arguments[0]}, {_value(arguments[1:])}, {_value(rest)})" if rest else first


def _returns_early(code: str) -> bool:
    function, arguments, after = call(code)
    return (
        function == "if" and len(arguments) == 2 and not after and call(arguments[1])[0] == "return"
    )


def _statements(code: str) -> list[str]:
    pending = [
        part for line in lines(code, ";") for part in split(unbracketed(line, "{"), ";") if part
    ][::-1]
    statements = []
    while pending:
        statement = pending.pop()
        if head := re.match(rf"({NAME} *\( *{NAME} *\) *=)(?!=)(.*)", statement):
            body = [part for part in split(unbracketed(head[2], "{"), ";") if part] or [""]
            while pending and _returns_early(body[-1]):
                body.append(pending.pop())
            statement = f"{head[1]} {_value(body)}"
        if re.search("<<|>>", statement):
            raise refusal("a shift of bits is not supported; write a power of 2", statement)
        if re.search(r"(?<![<>=!])[<>]=?[^,;()&|<>]*[<>]", statement):
            raise refusal("PARI does not chain comparisons; join them with &&", statement)
        statements.append(statement)
    return statements


PARI = Language(
    "PARI",
    r"\w\( *\w+ *\) *= *(?:\{\s*)?(?:[^;\n=]*[-+*/(] *)?(?:if|my|local) *\(",
    r"\\\\.*|/\*(?s:.*?)\*/",
    _statements,
)
