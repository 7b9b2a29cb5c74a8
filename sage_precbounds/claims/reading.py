"""Expressions and claims, read from text or from Sage and SymPy into formulas."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._sage import QQ, ZZ, Expression, QQbar
from ..errors import InputError, InputTypeError
from ..inputs.text.constants import CONSTANTS, Evaluator, function_name
from ..inputs.text.parser import Parser
from ..inputs.text.ranges import read_range
from ..inputs.text.roles import Roles
from ..inputs.text.symbolic import is_symbolic, is_sympy, to_tree
from ..inputs.text.tokens import CLOSING, COMPARISONS, Token, partners, tokenize
from ..inputs.text.tree import Node, Place, Range
from ..inputs.values import read_value
from ..limits import check_limit
from . import formulas
from .constants import algebraic_formula, value_formula
from .formulas import Formula
from .prover import Claim, Comparison
from .sources import Source
from .special import Linear, SpecialFunctions, Unsupported

#: What each word claims, and whether that is strict unless said otherwise.
_WORDS = {
    "positive": ("{0} > 0", True),
    "negative": ("{0} < 0", True),
    "nonnegative": ("{0} > 0", False),
    "nonpositive": ("{0} < 0", False),
    "increasing": ("{1} > {0}", True),
    "decreasing": ("{1} < {0}", True),
    "nondecreasing": ("{1} > {0}", False),
    "nonincreasing": ("{1} < {0}", False),
    "convex": ("{0} + {2} > 2*{1}", False),
    "concave": ("{0} + {2} < 2*{1}", False),
    "logconvex": ("{0}*{2} > {1}^2", False),
    "logconcave": ("{0}*{2} < {1}^2", False),
}
_WORD = re.compile(
    r"\s*(?:(?P<name>\w+)(?:\(\w\))?\s+is\s+)?(?P<adverb>strictly\s+|weakly\s+)?"
    r"(?P<word>(?:(?:non|log)[-_ ]?)?[a-z]+)\b(?P<rest>\s*(?:$|[,;.]|\(|for\b|if\b|when\b).*)",
    re.IGNORECASE | re.DOTALL,
)
_UNEQUAL = re.compile(r"!=|≠|<>|\\neq?\b")
_FACTORIAL_EQUALS = re.compile(r"(?<=\S)!==")
_LAST_TERM = re.compile(r"\b([^\W\d]\w*)\([^()]*\)$")
_BARS = re.compile(r"(?:\\left)?\|([^|]*?)(?:\\right)?\|")
_CONDITIONS = {"for", "if", "when", "whenever", "where", "with"}
_FILLERS = {"all", "every", "each", "any", "integer", "integers"}
_SAGE_RELATIONS = {"eq": "=", "ne": "!=", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}


class Chain(NamedTuple):
    """Expressions and the relations between them. A condition follows a word such as "if"."""

    sides: Sequence[Node]
    signs: Sequence[str]
    is_condition: bool = False

    @property
    def has_terms(self) -> bool:
        """Whether it speaks of a sequence."""
        return any(node.kind == "unknown" for side in self.sides for node in side.walk())

    def is_range(self, others: Sequence[Chain]) -> bool:
        """Whether it is meant to restrict the other chains, rather than to be proved."""
        names = [side.kind == "name" for side in self.sides if not side.is_constant]
        is_aside = names == [True] or (not self.has_terms and any(c.has_terms for c in others))
        return bool(others) and (self.is_condition or is_aside)


def _clauses(tokens: list[Token]) -> list[tuple[list[Token], bool]]:
    """Cut a text at its commas and words, and at the brackets of an aside such as ``(n > 1)``.

    Each clause comes with whether it is a condition.
    """
    asides = {
        position
        for pair in partners(tokens).items()
        if any(token.kind in COMPARISONS for token in tokens[pair[0] : pair[1]])
        for position in pair
    }
    clauses: list[list[Token]] = [[]]
    conditions, depth = [False], 0
    for position, token in enumerate(tokens):
        word = token.value.lower() if token.kind == "name" else ""
        is_mark = token.kind in (",", ";", "end") or word in (*_CONDITIONS, "and", "then")
        is_stop = token.kind == "." and tokens[position + 1].kind in ("end", "\n")
        if position in asides or (not depth and (is_mark or is_stop)):
            goes_on = conditions[-1] and (word == "and" or position in asides or not clauses[-1])
            conditions.append(word in _CONDITIONS or goes_on)
            clauses.append([])
        elif token.kind != "\n" and (clauses[-1] or word not in _FILLERS):
            depth += (token.kind in CLOSING) - (token.kind in CLOSING.values())
            clauses[-1].append(token)
    for clause in filter(None, clauses):
        last = clause[-1].place
        clause.append(Token("end", None, Place(last.text, last.end, last.end)))
    return [pair for pair in zip(clauses, conditions, strict=True) if pair[0]]


class Reader:
    """Reads formulas in the sequences of ``sources``, of which the first is the main one."""

    def __init__(self, sources: Mapping[str, Source], index: str) -> None:
        self.sources, self.index = sources, index
        self._special = SpecialFunctions()

    def _choose_index(self, names: Sequence[str]) -> None:
        """Take the index of the sequence if it occurs, and else the one that does."""
        free = [n for n in names if n not in CONSTANTS and n not in self.sources and len(n) == 1]
        if self.index not in names and (free or "i" in names):
            self.index = free[0] if free else "i"

    def _parsers(self, text: str) -> list[tuple[Parser, bool]]:
        clauses = _clauses(tokenize(text))
        if not clauses:
            raise InputError("the text is empty; write an expression in the terms, such as a(n)")
        names = [token.value for clause, _ in clauses for token in clause if token.kind == "name"]
        self._choose_index([name for name in names if not function_name(name)])
        roles = Roles(next(iter(self.sources)), self.index)
        return [(Parser(clause, roles), is_condition) for clause, is_condition in clauses]

    def _trees(self, expressions: Sequence[Any]) -> list[Node]:
        trees = [to_tree(expression) for expression in expressions]
        self._choose_index([n.value for tree in trees for n in tree.walk() if n.kind == "name"])
        return trees

    def _linear(self, node: Node) -> Linear | None:
        """Return (a, b) if an expression is visibly a*n + b, with rational a and b."""
        if node.is_constant:
            value = Evaluator()(node)
            return (QQ.zero(), value) if value.parent() is QQ else None
        if node.kind == "name" and node.value == self.index:
            return QQ.one(), QQ.zero()
        if node.kind not in ("sum", "negative", "product"):
            return None
        a, b = QQ.zero(), QQ({"sum": 0, "product": 1, "negative": -1}[node.kind])
        for part in map(self._linear, node.children):
            if part is None or (node.kind != "sum" and a and part[0]):
                return None
            c, d = part
            a, b = (a + c, b + d) if node.kind == "sum" else (a * d + b * c, b * d)
        return a, b

    def _term(self, node: Node) -> Formula:
        name, derivative = node.value
        if name not in self.sources or derivative:
            raise node.error(
                f"there is no sequence {name}{chr(39) * derivative}, only "
                f"{', '.join(self.sources)}; give further ones as others={{name: equation}}"
            )
        index = self._linear(node.children[0]) if node.children else None
        if index is None or index[0] not in ZZ or index[1] not in ZZ or index[0] < 0:
            raise node.error(
                f"an index must be like {self.index} + 1, 2*{self.index} or 3, with integers"
            )
        check_limit("order", ZZ(index[0]), "the step of a subsequence")
        check_limit("singular_index", abs(ZZ(index[1])), "the shift of an index")
        if not index[0] and index[1] < self.sources[name].offset:
            raise node.error(f"the sequence starts at index {self.sources[name].offset}")
        return formulas.term(self.sources[name], *index)

    def _real(self, node: Node) -> Formula:
        formula = self.formula(node)
        if not formulas.is_real(formula):
            raise node.error("this is not known to be real, as it must be here; take its abs(...)")
        return formula

    def _power(self, node: Node) -> Formula:
        base, exponent = node.children
        linear = self._linear(exponent)
        if linear and not linear[0] and linear[1] in ZZ:
            check_limit("degree", abs(ZZ(linear[1])), "the size of an exponent")
            return formulas.power(self.formula(base), linear[1])
        value = read_value(Evaluator()(base)) if base.is_constant and linear else None
        if linear and value and value.is_exact and value.exact != 0:
            is_whole = linear[0] in ZZ and linear[1] in ZZ
            is_small = linear[0].denominator() * linear[1].denominator() <= 4
            if is_whole or (is_small and value.exact in QQ and QQ(value.exact) > 0):
                for e in linear:  # refuses a power that is past the limits
                    Evaluator().power(node, Evaluator()(base), e)
                exact = value.exact if is_whole else QQbar(value.exact)
                step, factor = (algebraic_formula(exact**e) for e in linear)
                return formulas.product(factor, Formula("geometric", step.value))
        return Formula("raise", None, (self._real(base), self._real(exponent)))

    def _call(self, node: Node) -> Formula:
        function, first = node.value, node.children[0]
        if function == "abs":
            return Formula("abs", None, (self.formula(first),))
        if function == "sqrt":
            return Formula("raise", None, (self._real(first), formulas.number(QQ((1, 2)))))
        if function in ("exp", "log"):
            return Formula(function, None, (self._real(first),))
        if function not in ("factorial", "gamma", "double_factorial", "pochhammer", "binomial"):
            raise node.error(
                f"{function} is supported for constants only; give its values as a sequence, "
                "in others={name: equation}"
            )
        arguments = [self._linear(child) for child in node.children]
        try:
            if None not in arguments:
                return getattr(self._special, function)(*arguments)
        except Unsupported:
            pass
        raise node.error(
            f"the arguments of {function} must be like {self.index} + 1 or 2*{self.index}, "
            "with no count that decreases"
        )

    def formula(self, node: Node) -> Formula:
        """Convert a tree."""
        kind = node.kind
        if node.is_constant:
            return value_formula(read_value(Evaluator()(node)))
        if kind == "name" and node.value == self.index:
            return formulas.INDEX
        if kind == "name":
            raise node.error(f"unknown parameter {node.value}; substitute a number for it")
        if kind in ("unknown", "power", "call"):
            return {"unknown": self._term, "power": self._power, "call": self._call}[kind](node)
        parts = [self.formula(child) for child in node.children]
        if kind in ("sum", "product"):
            return formulas.total(*parts) if kind == "sum" else formulas.product(*parts)
        if kind == "negative":
            return formulas.product(formulas.number(-1), *parts)
        if kind == "inverse":
            return formulas.power(parts[0], -1)
        raise node.error("this operation is not supported in a claim or a limit")

    def expression(self, expression: Any) -> Formula:
        """Read one expression; by default, the general term of the main sequence."""
        if expression is None:
            return formulas.term(next(iter(self.sources.values())), 1, 0)
        if isinstance(expression, str):
            (parser, _), *others = self._parsers(_without_bars(expression))
            if others:
                raise others[0][0].next.place.error("a limit takes one expression, and no range")
            return self.formula(parser.expression())
        if not is_symbolic(expression) or _relation(expression):
            raise InputTypeError(
                f"{expression!r:.200} is not an expression; give text such as 'a(n+1)/a(n)', "
                "or a Sage or SymPy expression"
            )
        return self.formula(self._trees([expression])[0])

    def _spelled_out(self, text: str) -> str:
        """Replace a word such as "positive" by its claim."""
        match = _WORD.fullmatch(text)
        word = re.sub("[-_ ]", "", match["word"].lower()) if match else ""
        if not match or word not in _WORDS:
            return text
        self._choose_index(re.findall(r"\b[a-zA-Z]\b", match["rest"]))
        template, is_strict = _WORDS[word]
        if match["adverb"] and word.startswith("non"):
            raise InputError(f"'{match['adverb']}{match['word']}' is ambiguous; drop the adverb")
        if not (match["adverb"].lower().startswith("s") if match["adverb"] else is_strict):
            template = template.replace("> ", ">= ").replace("< ", "<= ")
        name = match["name"] or next(iter(self.sources))
        terms = (f"{name}({self.index}{shift})" for shift in ("", "+1", "+2"))
        return f"{template.format(*terms)} {match['rest'].strip()}"

    def _takes_factorial(self, text: str) -> bool:
        """Whether a text ends in anything but a space or a term, so that ``!`` could go with it."""
        term = _LAST_TERM.search(text)
        return bool(text[-1:].strip()) and not (term and term[1] in self.sources)

    def _text_chains(self, text: str) -> list[Chain]:
        text = _without_bars(_FACTORIAL_EQUALS.sub("! =", self._spelled_out(text)))
        unequal = [match.start() for match in _UNEQUAL.finditer(text)]
        if any(text[i] == "!" and self._takes_factorial(text[:i]) for i in unequal):
            raise InputError(
                "this != may be a factorial before an equals sign; add spaces, as in "
                "'n! = a(n)' or 'n != a(n)'"
            )
        text, chains = _UNEQUAL.sub(lambda match: "=".ljust(len(match[0])), text), []
        for parser, is_condition in self._parsers(text):
            is_unequal = any(t.kind == "=" and t.place.start in unequal for t in parser.tokens)
            sides, signs = parser.chain()
            signs = ["!=" if is_unequal and sign == "=" else sign for sign in signs]
            chains.append(Chain(sides, signs, is_condition))
        return chains

    def _chains(self, claim: Any) -> list[Chain]:
        if isinstance(claim, str):
            return self._text_chains(claim)
        items = list(claim) if isinstance(claim, list | tuple) else [claim]
        if items and all(isinstance(item, str) for item in items):
            return self._text_chains(", ".join(items))
        items = [
            p for i in items for p in (i.args if is_sympy(i) and type(i).__name__ == "And" else [i])
        ]
        if any(isinstance(i, bool) or type(i).__name__.startswith("Boolean") for i in items):
            raise InputTypeError(
                "the claim was evaluated to True or False before the call; write it as text, or "
                "with SymPy's Eq and Ne, and give a chain as a list of relations"
            )
        relations = [relation for item in items if (relation := _relation(item))]
        if not items or len(relations) < len(items):
            raise InputTypeError(
                f"{claim!r:.200} is not a claim; give text such as 'a(n) < 2^n for n >= 1', "
                "a word such as 'positive', or a Sage or SymPy relation"
            )
        trees = iter(self._trees([side for sides, _ in relations for side in sides]))
        return [Chain([next(trees), next(trees)], [sign]) for _, sign in relations]

    def _comparisons(self, sides: Sequence[Node], signs: Sequence[str]) -> list[Comparison]:
        if not signs or ".." in signs:
            raise sides[0].error(
                "this is not a claim: write a comparison, or one of the words positive, "
                "nonnegative, increasing, decreasing, convex, log-convex and log-concave"
            )
        if "!=" in signs and len(signs) > 1:
            raise sides[-1].error("a chain with != is ambiguous; write one claim for each pair")
        read = self.formula if set(signs) <= {"=", "!="} else self._real
        parts = [read(side) for side in sides]
        pairs = zip(parts, signs, parts[1:], strict=False)
        return [comparison for pair in pairs for comparison in _without_modulus(Comparison(*pair))]

    def _range(self, chain: Chain) -> Range:
        sides, signs, _ = chain
        if not signs or "!=" in signs or [s.kind for s in sides if not s.is_constant] != ["name"]:
            raise sides[0].error(
                f"the only condition that a claim takes is a range, such as {self.index} >= 2; "
                f"for the even indices, write 2*{self.index} for {self.index}"
            )
        return read_range(sides, signs, self.index)

    def claim(self, claim: Any) -> Claim:
        """Read comparisons that must all hold, and at most one range."""
        chains = self._chains(claim)
        ranges: list[Range] = []
        comparisons, texts = [], []
        for position, chain in enumerate(chains):
            sides, signs, _ = chain
            if chain.is_range(chains[:position] + chains[position + 1 :]):
                ranges.append(self._range(chain))
                continue
            comparisons += self._comparisons(sides, signs)
            written = (f" {sign} {side}" for sign, side in zip(signs, sides[1:], strict=True))
            texts.append(str(sides[0]) + "".join(written))
        if not comparisons:
            raise ranges[0].node.error("there are only ranges; add the claim")
        ends = [
            [e for r in ranges if (e := getattr(r, end)) is not None] for end in ("low", "high")
        ]
        if max(map(len, ends)) > 1:
            raise ranges[-1].node.error("a claim takes one range; make one call for each")
        low, high = (found[0] if found else None for found in ends)
        for end in (low, high):
            check_limit("start", abs(end or 0), "an end of the range")
        return Claim(tuple(comparisons), low, high, self.index, " and ".join(texts))


def _without_bars(text: str) -> str:
    return _BARS.sub(r" abs(\1)", text)


def _relation(item: Any) -> tuple[Sequence[Any], str] | None:
    """Return the sides and the sign of a Sage or SymPy relation."""
    if isinstance(item, Expression) and item.is_relational():
        return item.operands(), _SAGE_RELATIONS[item.operator().__name__]
    if is_sympy(item) and item.is_Relational:
        return item.args, item.rel_op.replace("==", "=")
    return None


def _without_modulus(comparison: Comparison) -> list[Comparison]:
    """Write ``|x| < y``, for a real x, as ``x < y`` and ``-x < y``."""
    left, relation, right = comparison
    small, large = (left, right) if relation[0] == "<" else (right, left)
    if relation[0] not in "<>" or small.kind != "abs" or not formulas.is_real(small.children[0]):
        return [comparison]
    (inner,), relation = small.children, relation.replace(">", "<")
    sides = (inner, formulas.product(formulas.number(-1), inner))
    return [Comparison(side, relation, large) for side in sides]
