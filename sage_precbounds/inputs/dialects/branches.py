"""A function of a program, with its conditionals, written as values and a recurrence."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable

from ...limits import check_limit
from ..text.algebra import affine
from ..text.clauses import parse_expression
from ..text.roles import Roles
from .code import closing, refusal, renamed, split, unbracketed

Condition = Callable[[int], bool]
#: The formula that applies at an index, or ``None`` where the code gives no value.
Formula = Callable[[int], str | None]

_SIGNS = {
    **{"<=": operator.le, ">=": operator.ge, "==": operator.eq, "!=": operator.ne},
    **{"<>": operator.ne, "<": operator.lt, ">": operator.gt, "=": operator.eq},
}
_COMPARISON = "|".join(_SIGNS)
_CONNECTIVE = r"\b(?:and|or)\b"
_CONDITIONALS = ("if", "If", "ifelse", "piecewise", "Which", "Piecewise", "Switch")
_OPENING = re.compile(r"(\w*)\s*([(\[{])")
_INDEXING = re.compile(r"\s*\[")


class _Branches:
    """Reads code in ``variable``. No condition changes outside the span of ``thresholds``."""

    def __init__(self, variable: str, first: int) -> None:
        self.variable, self.first = variable, first
        self.thresholds: set[int] = set()

    def _comparison(self, left: str, sign: str, right: str) -> Condition:
        line = affine(parse_expression(f"({left}) - ({right})", Roles(variable=self.variable)))
        if line is None or set(line) - {"", self.variable}:
            raise refusal(
                f"only conditions that compare {self.variable} with a number are supported",
                f"{left} {sign} {right}",
            )
        slope, constant = line.get(self.variable, 0), line.get("", 0)
        if slope:
            self.thresholds |= {int((-constant / slope).floor()), int((-constant / slope).ceil())}
        return lambda n: bool(_SIGNS[sign](slope * n + constant, 0))

    def condition(self, code: str) -> Condition:
        code = unbracketed(code)
        for sign, combine in ((r"\|\||\bor\b", any), (r"&&|\band\b", all)):
            if len(parts := split(code, sign)) > 1:
                return _combined(combine, list(map(self.condition, parts)))
        if len(parts := split(code, r"\bin\b")) == 2:
            members = filter(None, split(unbracketed(parts[1], "([{"), ","))
            return _combined(any, [self._comparison(parts[0], "==", m) for m in members])
        parts = split(code, _COMPARISON, keep=True)
        if negation := re.match(r"not\b|!", code):
            operand = code[negation.end() :].strip()
            if code[0] == "!" and unbracketed(operand) == operand != self.variable:
                raise refusal("languages differ on how far ! reaches; write !(...)", code)
            denied = self.condition(operand)
            return lambda n: not denied(n)
        if code in ("True", "true"):
            return lambda n: True
        parts = parts if parts[1:] else [code, "!=", "0"]
        triples = (parts[i : i + 3] for i in range(0, len(parts) - 1, 2))
        return _combined(all, [self._comparison(*triple) for triple in triples])

    def _choice(self, arguments: list[str]) -> Formula:
        """Read conditions and values in turn, and perhaps a last value for all other cases."""
        cases = [
            (self.condition(condition), self.formula(value) if value else _undefined)
            for condition, value in zip(arguments[::2], arguments[1::2], strict=False)
        ]
        other = self.formula(arguments[-1]) if len(arguments) % 2 and arguments[-1] else _undefined
        return lambda n: next((value for holds, value in cases if holds(n)), other)(n)

    def _conditional(self, function: str, arguments: list[str]) -> Formula:
        if len(arguments) < 2 and function != "Piecewise":
            raise refusal("a conditional needs a condition and a value", arguments[0])
        if function == "Piecewise":
            pairs = (split(pair[1:-1], ",") for pair in split(arguments[0][1:-1], ","))
            arguments = [part for pair in pairs for part in pair[::-1]] + arguments[1:]
        elif function == "Switch":
            subject, *arguments = arguments
            arguments[::2] = ["True" if c == "_" else f"{subject} == {c}" for c in arguments[::2]]
        elif function == "If":
            arguments = arguments[:3]  # a fourth is for a condition that is not decided
        return self._choice(arguments)

    def _entry(self, listed: str, index: str) -> Formula:
        """Read ``[1, 1, 2][n]``, where Maple may write ``1$2`` for ``1, 1``."""
        arguments: list[str] = []
        for item in filter(None, split(listed, ",")):
            repeated = re.fullmatch(r"(.+)\$ *(\d{1,3})", item)
            value = repeated[1] if repeated else item
            for _ in range(int(repeated[2]) if repeated else 1):
                arguments += [f"{index} == {self.first + len(arguments) // 2}", value]
        return self._choice(arguments)

    def formula(self, code: str) -> Formula:
        code = code.strip()
        operands = split(code, _CONNECTIVE)
        if operands[1:] and not all(_is_comparison(unbracketed(part)) for part in operands):
            raise refusal(
                "'and' and 'or' may only join comparisons here; write a conditional", code
            )
        if operands[1:] or _is_comparison(code):
            return self._choice([code, "1", "0"])
        parts: list[str | Formula] = []
        position = 0
        while match := _OPENING.search(code, position):
            function, end = match[1], closing(code, match.end() - 1)
            inside, choice = code[match.end() : end], None
            if function in _CONDITIONALS:
                choice = self._conditional(function, split(inside, ","))
            elif function == "Boole":
                choice = self._choice([inside, "1", "0"])
            elif not function and (indexing := _INDEXING.match(code, end + 1)):
                end = closing(code, indexing.end() - 1)
                choice = self._entry(inside, unbracketed(code[indexing.end() : end], "["))
            if choice:
                is_whole = not code[: match.start()] and end + 1 == len(code)
                parts += (
                    [choice] if is_whole else [code[position : match.start()], "(", choice, ")"]
                )
            elif function.lower() in ("sum", "add", "prod", "product", "mul"):
                parts.append(code[position : end + 1])
            else:
                parts.append(code[position : match.end()])
                for argument in split(inside, ","):
                    parts += [self.formula(argument), ", "]
                parts[-1] = code[end]
            position = end + 1
        parts.append(code[position:])

        def chosen(n: int) -> str | None:
            texts = [part if isinstance(part, str) else part(n) for part in parts]
            return None if None in texts else "".join(filter(None, texts))

        return chosen


def _is_comparison(code: str) -> bool:
    """Whether the value of some code can only be true or false."""
    return len(split(code, _COMPARISON)) > 1 and len(split(code, _CONNECTIVE)) == 1


def _undefined(_: int) -> None:
    return None


def _combined(combine: Callable[..., bool], conditions: list[Condition]) -> Condition:
    return lambda n: combine(holds(n) for holds in conditions)


def clauses_of(name: str, variable: str, body: str, first: int) -> list[str]:
    """Return what ``name(variable) = body`` says, in the core grammar."""
    branches = _Branches(variable, first)
    formula = branches.formula(body)
    low, high = min(branches.thresholds, default=0), max(branches.thresholds, default=0)
    check_limit("singular_index", high - low, "the number of terms before the equation holds")
    texts = {n: formula(n) for n in range(low - 1, high + 2)}
    last, lowest, term = texts[high + 1], texts[low - 1], f"{name}({variable})"
    if last is None:
        raise refusal(f"{name} has no value for large {variable}; add that case", body)
    exceptions = [n for n, text in texts.items() if text != last]
    if not exceptions:
        return [f"{term} = {last}"]

    def recurs(text: str | None) -> bool:
        return text is None or bool(re.search(rf"\b{re.escape(name)}\s*[(\[]", text))

    start, clauses = exceptions[-1] + 1, []
    if recurs(lowest):  # below its first value, such a function never returns
        begin = next((n for n in range(low, start) if not recurs(texts[n])), start)
    else:
        begin = next(n for n, text in texts.items() if text != lowest)
        clauses.append(f"{term} = {lowest} for {variable} < {begin}")
    for n in range(begin, start):
        if (text := texts[n]) is not None:
            clauses.append(f"{name}({n}) = {renamed(text, {variable: f'({n})'})}")
    return [*clauses, f"{term} = {last} for {variable} >= {start}"]
