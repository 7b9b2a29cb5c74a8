"""Maple."""

from __future__ import annotations

import re

from .code import LOOPS, NAME, Language, refusal, split, unbracketed

_PROCEDURE = re.compile(rf"(?s)({NAME}) *:=\s*proc *\( *({NAME})(?: *:: *\w+)? *\)(?:::\w+)?")
_ARROW = re.compile(rf"^({NAME}) *:= *\(? *({NAME}(?:, *{NAME})*)(?: *:: *\w+)? *\)? *->")
_KEYWORD = r"\b(?:end\s+(?:if|proc)|if(?!\()|then|elif|else|fi|end)\b|;|:(?![=:-])"
#: What Maple does not read as a mathematician would.
_FALSE_FRIENDS = {
    r"!!": "Maple may read !! as two factorials; write (x!)!, or give the formula alone",
    r"\bgamma *\(": "in Maple, gamma(n) is a Stieltjes constant; write GAMMA",
    r"(?<![\w.])\d+\(": "Maple drops a bracket that follows a number; write *",
}


class _Procedure:
    """Reads the body of a procedure from ``parts``, its keywords and the code between them."""

    def __init__(self, code: str) -> None:
        self.parts = [part for part in split(code, _KEYWORD, keep=True)[::-1] if part]
        self.code = code

    def _take(self, *words: str) -> str:
        word = " ".join(self.parts[-1].split()) if self.parts else ""
        if words and word not in words:
            raise refusal(f"expected {words[0]} in this procedure", word or self.code)
        if not self.parts:
            raise refusal("the procedure has no end", self.code)
        self.parts.pop()
        return word

    def block(self) -> list[str | list[tuple[str, list]]]:
        """Read statements: an expression, or the conditions and blocks of an ``if``."""
        statements: list[str | list[tuple[str, list]]] = []
        while self.parts and not re.match(r"(?:end|fi|elif|else)\b", self.parts[-1]):
            word = self._take()
            if word == "if":
                cases = []
                while word in ("if", "elif", "else"):
                    condition = "True" if word == "else" else self._take()
                    if word != "else":
                        self._take("then")
                    cases.append((condition, self.block()))
                    word = self._take("end if", "fi", "end", "elif", "else")
                statements.append(cases)
            elif not re.match(r"[;:]$|(?:options?|description)\b", word):
                statements.append(word)
        return statements

    def end(self) -> str:
        """Read the end of the procedure, and return the code after it."""
        self._take("end proc", "end")
        return " ".join(self.parts[::-1])


def _value(statements: list, rest: str | None) -> str:
    """Return what a block gives, where ``rest`` is the value of the statements after it, if any."""
    for statement in reversed(statements):
        if isinstance(statement, list):
            cases = ", ".join(f"{test}, {_value(block, rest)}" for test, block in statement)
            rest = f"if({cases}, {rest or ''})"
            continue
        returned = re.fullmatch(r"(?s)(?:return\b|RETURN(?= *\())(.*)", statement)
        if re.search(r":=|\b(?:local|global|for|while|do)\b", statement):
            raise refusal(LOOPS, statement)
        if rest is not None and not returned:
            raise refusal("this value is not returned, so Maple drops it; add return", statement)
        rest = unbracketed(returned[1]) if returned else statement
    return rest or ""


def _statements(code: str) -> list[str]:
    for pattern, cause in _FALSE_FRIENDS.items():
        if found := re.search(pattern, code):
            raise refusal(cause, code[found.start() :])
    code = re.sub(r"\bgfun *(?::- *(\w+)|\[ *(\w+) *\])", r"\1\2", code)
    code = re.sub(r"\bif(?=\()", "if ", code).replace("`if`", "if")
    definitions = []
    while match := _PROCEDURE.search(code):
        procedure = _Procedure(code[match.end() :])
        body = _value(procedure.block(), None).replace("procname", match[1])
        definitions.append(f"{match[1]}({match[2]}) = {body}")
        code = f"{code[: match.start()]}; {procedure.end()}"
    if re.search(r"\bproc\b", code):
        raise refusal("only a procedure with a name and one argument is supported", code)
    others = [" ".join(part.split()) for part in split(code, r";|:(?![=:-])(?<!::)") if part]
    return [*definitions, *(_ARROW.sub(r"\1(\2) =", statement) for statement in others)]


MAPLE = Language(
    "Maple",
    r"\bproc *\(|:= *\(? *\w+(?:, *\w+)*(?:::\w+)? *\)? *->|\b(?:rectoproc|[rd]solve)\]? *\("
    r"|(?<![\w)\]])[^\W_]+ *:= *(?:\{|[^;:\n,=<>]*=)",
    r"#.*",
    _statements,
)
