"""Short programs that define a sequence or a function, translated into the core grammar."""

from __future__ import annotations

import re

from ...limits import check_limit
from ..text.constants import CONSTANTS
from .branches import clauses_of
from .code import ASSIGNMENT, NAME, ROUNDING, Language, call, refusal, renamed, split, unbracketed
from .maple import MAPLE
from .mathematica import EXPRESSION, MATHEMATICA
from .pari import PARI
from .python import PYTHON
from .remarks import skipped_notes
from .solvers import equations_of, solved_equations

_LANGUAGES = (MATHEMATICA, PYTHON, MAPLE, PARI, EXPRESSION)
_TAGS = {language.name: language for language in _LANGUAGES[:4]}
_TAGS |= dict.fromkeys(["Sage", "SageMath"], PYTHON)
#: The OEIS names the language of a program before it.
_TAG = re.compile(rf"\A\s*\ufeff?(?:%[A-Za-z] A\d{{6}} )?\(({'|'.join(_TAGS)})\)")
_PROMPT = re.compile(
    r"^\ufeff?(?:%[A-Za-z] A\d{6} )?"
    r"(?:(?:sage:|>>>|\.{3}|\.{4}:|>|\?|gp ?>)(?: |$)|In ?\[\d+\]:=? ?)?",
    re.MULTILINE,
)
_SETUP = re.compile(
    r"import .*|from (?!.* as ).*|restart|(?:with|Clear(?:All)?|var|default)[(\[].*[)\]]"
    r"|[\w, ()]+ = (?:symbols|Symbol|var|[Ff]unction)\([^()]*\)(?:\(\w\))?"
)
#: The ranges of Mathematica, Maple and Python that leave terms out.
_STEP = re.compile(r"\{(?:[^{},]+,){3}|[Rr]ange[(\[](?:[^()\[\],]+,){2}|\.\.[^()\[\],]+, *\w")
_DISPLAYS = {
    *("Table", "Array", "Range", "Print", "Map", "Do", "seq", "map", "vector", "apply", "list"),
    *("print", "print1", "lprint", "range", "for", "in", "from", "to", "do", "od", "end", "sep"),
}
_HEAD = re.compile(rf"({NAME}) *[(\[] *(?:({NAME})|(-?\d+)) *[)\]]")


class _Program:
    """The statements of a program, sorted by what they do."""

    def __init__(self, language: Language, statements: list[str]) -> None:
        self.language = language
        self.names: dict[str, str] = {}
        self.functions: set[str] = set()
        #: The name, the variable, the condition and the body of each definition.
        self.definitions: list[tuple[str, str, str, str]] = []
        self.values: list[tuple[str, str, str]] = []
        self.equations: list[str] = []
        #: The functions of several arguments, and an expression that stands alone.
        self.formulas: list[str] = []
        self.expression: list[str] = []
        self.skipped: list[str] = []
        self.shown: list[str] = []
        self.unused: dict[str, str] = {}
        others = [statement for statement in statements if not self._take(statement)]
        for statement in others:
            if self._displays(statement):
                self.skipped.append(statement)
                self.shown.append(statement)
            elif len(others) == 1 and self._is_expression(statement):
                self.expression.append(self._expanded(statement))
            elif "=" in statement and not self.definitions:
                self.equations += equations_of(self._expanded(statement))
            else:
                raise refusal(
                    "this statement neither defines the sequence nor just shows its terms, so it "
                    "could change the meaning; remove it",
                    statement,
                )

    def _is_expression(self, statement: str) -> bool:
        """Whether a statement is a formula of its own, which uses all the functions defined."""
        is_relation = len(split(unbracketed(statement, "{[("), "=")) > 1
        return not (
            is_relation or self.equations or _STEP.search(statement) or self._roots(statement)
        )

    def _roots(self, code: str = "") -> list[str]:
        """Return the functions that neither another function nor ``code`` calls."""
        names = dict.fromkeys(entry[0] for entry in self.definitions)
        bodies = [(entry[0], entry[3]) for entry in self.definitions]
        bodies += [("", body) for body in [code, *self.formulas]]
        called = {n for own, body in bodies for n in re.findall(NAME, body) if n != own}
        return [name for name in names if name not in called]

    def _expanded(self, code: str, bound: str = "") -> str:
        """Put in the code that names stand for."""
        used = [name for name in re.findall(NAME, code) if name in self.names and name != bound]
        length = len(code) + sum(len(self.names[name]) for name in used)
        check_limit("text_length", length, "the length of the program with its names replaced")
        for name in used:
            self.unused.pop(name, None)
        return renamed(code, {name: self.names[name] for name in used})

    def _solves(self, code: str) -> bool:
        found = solved_equations(self._expanded(code)) if solved_equations(code) else None
        if found:
            self.equations += found[0]
            self.skipped += found[1]
            self.functions |= set(re.findall(rf"({NAME})[(\[]", " ".join(found[0])))
        return bool(found)

    def _take(self, statement: str) -> bool:
        """Record a statement that defines something, and say whether it does."""
        if _SETUP.fullmatch(statement):
            self.skipped.append(statement)
            return True
        head, *rest = split(statement, ASSIGNMENT, keep=True)
        body = " ".join(rest[1:])
        if re.fullmatch(NAME, head) and body:
            return self._assign(head, body, statement)
        if body and re.fullmatch(rf"{NAME} *[(\[] *{NAME}(?: *, *{NAME})+ *[)\]]", head):
            self.formulas.append(f"{head} = {body}")
            return True
        term = _HEAD.fullmatch(head)
        if not term or not body:
            return self._solves(statement)
        if len(split(body, ",")) > 1:
            raise refusal("a comma does not end a statement; write a semicolon", statement)
        self.functions.add(term[1])
        if term[2]:
            body = re.sub(rf"^{term[1]} *[(\[] *{term[2]} *[)\]] *:?=(?!=)", "", unbracketed(body))
            body, *guards = split(body, "/;")
            self.definitions.append((term[1], term[2], " && ".join(f"({g})" for g in guards), body))
            return True
        *terms, value = split(statement, ASSIGNMENT)
        found = [(m[1], m[3], value) for m in map(_HEAD.fullmatch, terms) if m and m[3]]
        self.values += found if len(found) == len(terms) else []
        return len(found) == len(terms)

    def _assign(self, name: str, body: str, statement: str) -> bool:
        if name in self.names or name in self.functions:
            raise refusal(f"{name} is assigned twice; keep one", statement)
        if call(body)[0] in _DISPLAYS or " for " in body:
            return False
        if self._solves(body):
            self.functions.add(name)
            return True
        if chain := re.fullmatch(rf"({NAME}) = (.*)", body) if ":=" not in statement else None:
            self._assign(chain[1], chain[2], statement)
            body = chain[1]
        body = self._expanded(body)
        is_list = body[0] in "[{" or len(split(body, "[,=]")) > 1
        self.names[name], self.unused[name] = body if is_list else f"({body})", statement
        return True

    def _displays(self, statement: str) -> bool:
        """Whether a statement only lists terms, with no arithmetic on them."""
        code = re.sub(rf"^{NAME} *:?=(?!=)|\"[^\"]*\"|'[^']*'|/@", " ", statement)
        names = "|".join(map(re.escape, self.functions))
        term = rf"\b(?:{names})\b(?: *[(\[] *(?:\w+|#)(?: *[-+] *\d+)? *[)\]])?"
        code, count = re.subn(term, "§", code) if names else (code, 0)
        words = {w for w, applied in re.findall(rf"({NAME}) *([(\[@]?)", code) if w[1:] or applied}
        is_plain = not re.search(r"[*/^!%]|[-+] *[(\[]*§|§[)\]]* *[-+=(\[]|§ *:=", code)
        is_plain = is_plain and not _STEP.search(code)
        return bool(count) and is_plain and words <= _DISPLAYS | {*self.names}

    def _functions(self) -> list[str]:
        """Return the clauses of all the functions. The one that the program is for comes first."""
        names = list(dict.fromkeys(entry[0] for entry in self.definitions))
        if others := {entry[0] for entry in self.values} - {*names}:
            raise refusal("the program defines two functions, one by values alone", min(others))
        shown = [name for name in names if name in re.findall(NAME, " ".join(self.shown))]
        first = shown or self._roots(" ".join(self.expression))
        if len(first) > 1:
            raise refusal("the program defines two functions; keep one", ", ".join(first))
        names.sort(key=lambda name: name not in first)
        return [clause for name in names for clause in self._function(name)]

    def _function(self, name: str) -> list[str]:
        """Join the definitions: single values first, then those with a condition."""
        definitions = [entry for entry in self.definitions if entry[0] == name]
        variable, values = definitions[0][1], (v for v in self.values if v[0] == name)
        cases = [(f"{variable} == {int(index)}", self._expanded(v)) for _, index, v in values]
        for _, own, guard, body in sorted(definitions, key=lambda entry: not entry[2]):
            parts = (renamed(self._expanded(part, own), {own: variable}) for part in (guard, body))
            cases.append((next(parts) or "True", next(parts)))
        if len(dict(cases)) < len(cases):
            raise refusal("a case is defined twice; keep one", name)
        body = f"if({', '.join(part for case in cases for part in case)})"
        return clauses_of(name, variable, body, self.language.first)

    def text(self) -> str:
        """Return what the program states."""
        if self.definitions:
            clauses = self._functions()
        else:
            clauses = [f"{name}({k}) = {self._expanded(value)}" for name, k, value in self.values]
        if not (self.definitions or self.equations or self.expression):  # as in rec := {...}
            for name in [name for name in self.unused if re.search(r"[={]", self.names[name])]:
                self.equations += equations_of(self._expanded(name))
        text = "; ".join([*self.expression, *clauses, *self.equations, *self.formulas])
        declared = " ".join(s for s in self.skipped if re.search(r"\b(?:symbols|Symbol|var)\(", s))
        for name in sorted(
            {*re.findall(NAME, declared)} & {*re.findall(NAME, text)} & {*CONSTANTS}
        ):
            if not re.search(rf"\w\({name}\b", text):  # it is not the index
                raise refusal(f"{name} is a free symbol here; substitute a number for it", text)
        self.skipped += self.unused.values()
        return text


def languages_of(text: str) -> list[Language]:
    """List the languages in which a text may be a program."""
    if tag := _TAG.match(text):
        return [_TAGS[tag[1]]]
    return [language for language in _LANGUAGES if re.search(language.mark, text)]


def untagged(text: str) -> str:
    """Remove the name of the language before a program."""
    return text[tag.end() :].removeprefix(" ") if (tag := _TAG.match(text)) else text


def translated(text: str, language: Language) -> tuple[str, tuple[str, ...]]:
    """Return a program in the core grammar, and the notes on how it was read."""
    code = _PROMPT.sub("", text.replace("\r\n", "\n").replace("−", "-"))
    comments = re.findall(language.comment, code)
    code = re.sub(language.comment, " ", code)
    program = _Program(language, language.statements(code))
    result = program.text()
    if re.search(r"\\(?![0-9])", result):
        raise refusal(ROUNDING, result)
    powers = ("^ is read as a power, as in Sage",) * (language is PYTHON and "^" in code)
    return result, (*skipped_notes([*program.skipped, *comments]), *powers)
