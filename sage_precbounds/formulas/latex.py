"""A tree in LaTeX, for math mode with ``amsmath``. Nothing that a user typed is copied unparsed."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby

from .._sage import QQ, SR
from .._sage import latex as sage_latex
from .breaking import (
    CLAUSE,
    DIGIT,
    FACTOR,
    LINE,
    ROW,
    SIGN,
    TERM,
    WORD,
    broken,
    inside_brackets,
    unbroken,
    width,
)
from .decimals import DecimalBall, write_ball
from .text import ATOM, POWER, PRODUCT, RELATION, is_factorial, strength, text
from .tree import Node

_SIGNS = {
    **{sign: sign for sign in "<=>"},
    **{"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "<<": r"\ll"},
    **{"~": r"\sim", "->": r"\to", "in": r"\in"},
}
_COMMANDS = {
    **{f: f"\\{f}" for f in ("exp", "log", "arg", "zeta", "sin", "cos", "tan")},
    **{f: f"\\{f}" for f in ("sinh", "cosh", "tanh", "arcsin", "arccos", "arctan")},
    **{"gamma": r"\Gamma", "real": r"\operatorname{Re}", "imag": r"\operatorname{Im}"},
}
#: These take their first argument as a subscript.
_INDEXED = {
    **{"fibonacci": "F", "lucas": "L", "catalan_number": "C", "harmonic_number": "H"},
    **{"legendre_P": "P", "chebyshev_T": "T", "chebyshev_U": "U", "hermite": "H", "laguerre": "L"},
    **{f"bessel{letter.lower()}": letter for letter in "JYIK"},
    **{f"bessel_{letter}": letter for letter in "JYIK"},
    "polylog": r"\operatorname{Li}",
}
_FENCES = {
    "abs": ("|", "|"),
    "modulus": ("|", "|"),
    "floor": (r"\lfloor ", r"\rfloor "),
    "ceil": (r"\lceil ", r"\rceil "),
}
_OPERATORS = {"total": r"\sum", "multiplied": r"\prod", "continued": r"\mathop{\mathrm{K}}"}
#: These reach as far to the right as a product does.
_OPEN = {*_OPERATORS, "limit", "coefficient"}
_SPECIAL = re.compile(r"[\\^_<>|{}#$%&~]")
_ESCAPES = {"^": "{}^{\\wedge}", "\\": "\\backslash ", "~": "\\sim ", "<": "<", ">": ">", "|": "|"}
_LONG_NUMBER = re.compile(r"\d{40,}")


def latex(node: Node) -> str:
    r"""Write a tree on one line.

    EXAMPLES::

        sage: from sage_precbounds.formulas.converting import formula
        sage: from sage_precbounds.formulas.latex import latex
        sage: print(latex(formula(3*sqrt(3)/(2*sqrt(pi)))))
        \frac{3\,\sqrt{3}}{2\,\sqrt{\pi}}
    """
    return unbroken(_Typesetter(math.inf).write(node))


def display(lines: Iterable[Node], room: float = LINE) -> str:
    """Write some trees one under the other, broken into lines at most ``room`` points wide."""
    rows = []
    for line in lines:
        whole = _Typesetter(math.inf).write(line)
        fits = all(width(row) <= room for row in whole.split(ROW))
        rows += broken(whole, math.inf) if fits else broken(_Typesetter(room).write(line), room)
    if len(rows) == 1:
        return rows[0]
    # After the end of a row, a square bracket would open a length.
    body = " \\\\\n".join("{}" * row.startswith("[") + row for row in rows)
    return f"\\begin{{array}}{{l}}\n{body}\n\\end{{array}}"


def _name(word: str) -> str:
    return str(sage_latex(SR.symbol(word)))


def _primed(function: str, order: int) -> str:
    return function + ("'" * order if order < 4 else f"^{{({order})}}")


def _plain(words: str) -> str:
    """Typeset text. MathJax takes no escapes inside text, so such words go outside it."""
    if words.strip(" ") in (",", ""):
        return f",{CLAUSE}" * ("," in words)
    letters = (c for c in unicodedata.normalize("NFKD", words) if not unicodedata.combining(c))
    words = "".join(c if " " <= c <= "~" else " " if c.isspace() else "?" for c in letters)
    pieces = []
    for special, run in groupby(re.split("( )", words), lambda word: bool(_SPECIAL.search(word))):
        joined = "".join(run)
        if special:
            escaped = _SPECIAL.sub(lambda match: _ESCAPES.get(match[0], "\\" + match[0]), joined)
            pieces.append(rf"\mathrm{{{escaped}}}")
        elif joined:
            spaced = (rf"\text{{{word}}}" for word in re.findall(" *[^ ]{1,24} *| +", joined))
            pieces.append(WORD.join(spaced) + CLAUSE * joined.endswith(" "))
    return "".join(pieces)


def _breakable(digits: re.Match[str]) -> str:
    """Let a line end inside a long number, unless that stands in a fraction or an exponent."""
    before = digits.string[: digits.start()]
    return digits[0] if before.count("{") > before.count("}") else DIGIT.join(digits[0])


def _is_open(node: Node) -> bool:
    is_chain = node.kind == "product" and all(c.kind != "inverse" for c in node.children)
    return node.kind in _OPEN or (is_chain and _is_open(node.children[-1]))


class _Typesetter:
    """Writes LaTeX with marks for the ends of lines, and with no closed box wider than ``room``."""

    def __init__(self, room: float) -> None:
        self._room = room

    def _is_wide(self, written: str, share: float) -> bool:
        return self._room < math.inf and width(written) > share * self._room

    def _fenced(self, written: str, left: str = "(", right: str = ")") -> str:
        if self._is_wide(written, 0.5):
            return rf"\Bigl{left}{inside_brackets(written)}\Bigr{right}"
        return rf"\left{left}{unbroken(written)}\right{right}"

    def write(self, node: Node, needed: int = RELATION) -> str:
        """Write a tree, in brackets if it holds together less tightly than ``needed``."""
        written = self._written(node)
        is_raised = node.kind == "derivative" or (node.kind == "unknown" and node.value[1] > 3)
        own = PRODUCT if node.kind in _OPEN else POWER if is_raised else strength(node)
        return self._fenced(written) if own < needed else written

    def _written(self, node: Node) -> str:
        kind, value, children = node.kind, node.value, node.children
        if kind in ("number", "decimal", "ball"):
            return _LONG_NUMBER.sub(_breakable, self._number(node))
        if kind in ("name", "bound"):
            return _name(value)
        if kind == "symbol":
            return str(value[1])
        if kind == "sum":
            return self._sum(node)
        if kind == "negative":
            return "-" + self.write(children[0], PRODUCT)
        if kind in ("product", "inverse"):
            return self._quotient(children if kind == "product" else [node], bool(value))
        if kind == "power":
            return self._power(*children)
        if kind == "call":
            return self._call(node)
        if kind in _OPEN:
            return self._operator(node)
        parts = list(map(self.write, children))
        if kind == "words":
            gaps = [f" {CLAUSE}\\quad ".join(map(_plain, words.split("\t"))) for words in value]
            pieces = [piece for pair in zip(gaps, [*parts, ""], strict=True) for piece in pair]
            return " ".join(filter(None, pieces)).replace(" ,", ",").replace("  ", " ")
        if kind == "relation":
            signed = zip(value, parts[1:], strict=True)
            return parts[0] + "".join(f" {SIGN}{_SIGNS[sign]} {part}" for sign, part in signed)
        listed = f", {TERM}".join(parts)
        if kind == "unknown":
            argument = self._fenced(listed) if "\\" in listed else f"({unbroken(listed)})"
            return _primed(_name(value[0]), value[1]) + argument * bool(listed)
        if kind == "derivative":
            return _primed(self._fenced(listed), value)
        return {"alias": listed, "infinity": r"\infty", "list": self._fenced(listed, "[", "]")}[
            kind
        ]

    def _number(self, node: Node) -> str:
        if node.kind == "ball":
            written = write_ball([DecimalBall(*part) for part in node.value], latex=True)
            return written.replace(" + ", f" {TERM}+ ").replace(r"\pm", rf"{FACTOR}\pm")
        if node.kind == "decimal" or node.value.parent() is QQ:
            sign, top, bottom = re.fullmatch("(-?)([^/]*)/?(.*)", text(node)).groups()  # type: ignore[union-attr]
            if not bottom or self._is_wide(max(top, bottom, key=len), 0.8):
                return text(node)
            return rf"{sign}\frac{{{top}}}{{{bottom}}}"
        return str(sage_latex(node.value))

    def _sum(self, node: Node) -> str:
        mark = TERM if node.value is None else ROW
        is_nested = [c.kind == "sum" and mark == TERM for c in node.children]
        first, *rest = map(self.write, node.children, [PRODUCT * nested for nested in is_nested])
        return first + "".join(
            f" {mark}- {t[1:]}" if t[0] == "-" else f" {mark}+ {t}" for t in rest
        )

    def _product(self, factors: Sequence[Node], spaced: bool = False) -> str:
        if len(factors) < 2:
            return self.write(factors[0]) if factors else "1"
        written = [self.write(f, ATOM if _is_open(f) else PRODUCT) for f in factors[:-1]]
        return self._joined([*written, self.write(factors[-1], PRODUCT)], spaced)

    def _joined(self, factors: Sequence[str], spaced: bool = False) -> str:
        written = factors[0]
        for factor in factors[1:]:
            has_dot = spaced or factor[0].isdigit() or factor.startswith(r"\frac")
            written += (rf" {FACTOR}\cdot " if has_dot else rf"{FACTOR}\,") + factor
        return written

    def _quotient(self, factors: Sequence[Node], spaced: bool) -> str:
        """Set a product as a fraction, with the unknown after it where it is a factor."""
        below = [factor.children[0] for factor in factors if factor.kind == "inverse"]
        above = [factor for factor in factors if factor.kind != "inverse"]
        if not below:
            return self._product(above, spaced)
        after = []
        if len(above) > 1 and (above[-1].kind == "unknown" or above[-1].kind in _OPEN):
            after = [self.write(above.pop())]
        top, bottom = self._product(above), self._product(below)
        if self._is_wide(bottom, 0.85):
            parts = [self._fenced(top), self._fenced(bottom) + "^{-1}"]
        elif self._is_wide(top, 0.85):
            parts = [rf"\frac{{1}}{{{unbroken(bottom)}}}", self._fenced(top)]
        else:
            parts = [rf"\frac{{{unbroken(top)}}}{{{unbroken(bottom)}}}"]
        return self._joined(parts + after)

    def _power(self, base: Node, exponent: Node) -> str:
        above = text(exponent)
        if not re.fullmatch(r"-?\d+/\d+", above):
            above = self.write(exponent)
        if self._is_wide(above, 0.9):
            return rf"{self.write(base, ATOM)} \mathbin{{{{}}^{{\wedge}}}} {self._fenced(above)}"
        return f"{self.write(base, ATOM)}^{{{unbroken(above)}}}"

    def _call(self, node: Node) -> str:
        function, children = node.value, node.children
        if function in ("factorial", "double_factorial"):
            inner = self.write(children[0], ATOM + is_factorial(children[0]))
            return inner + ("!" if function == "factorial" else "!!")
        parts = list(map(self.write, children))
        listed = f", {TERM}".join(parts)
        if function == "modulus" and children[0].kind in ("unknown", "name"):
            return f"|{listed}|"
        if function in _FENCES and len(parts) == 1:
            return self._fenced(listed, *_FENCES[function]).strip()
        if function == "sqrt" and self._is_wide(listed, 0.8):
            return self._fenced(self._fenced(listed) + "^{1/2}")
        if function in ("sqrt", "binomial") and not self._is_wide(listed, 0.9):
            command = r"\sqrt" if function == "sqrt" else r"\binom"
            return command + "".join(f"{{{unbroken(part)}}}" for part in parts)
        if function == "pochhammer":
            return f"{self._fenced(parts[0])}_{{{unbroken(parts[1])}}}"
        if function.startswith("hypergeom") and children[0].kind == children[1].kind == "list":
            upper, lower = ([self.write(c) for c in items.children] for items in children[:2])
            rows = f"; {TERM}".join(f", {TERM}".join(row) for row in (upper, lower, parts[2:]))
            return f"{{}}_{{{len(upper)}}}F_{{{len(lower)}}}{self._fenced(rows)}"
        if function in _INDEXED and len(parts) <= 2:
            return f"{_INDEXED[function]}_{{{unbroken(parts[0])}}}" + "".join(
                map(self._fenced, parts[1:])
            )
        if len(function) == 1:
            return _name(function) + self._fenced(listed)
        escaped = function.replace("_", r"\_")
        return _COMMANDS.get(function, rf"\mathrm{{{escaped}}}") + self._fenced(listed)

    def _operator(self, node: Node) -> str:
        """Write a sum, a product, a continued fraction, a limit or a coefficient."""
        kind, children = node.kind, node.children
        body = self.write(children[0], PRODUCT)
        if kind == "limit":
            return rf"\lim_{{{_name(node.value)} \to \infty}} {body}"
        if kind == "coefficient":
            powers = map(self._power, (Node("name", word) for word in node.value), children[1:])
            return rf"[{' '.join(powers)}]\,{body}"
        if kind == "continued":
            body = self._quotient([children[0], Node("inverse", None, children[1:2])], False)
        index, (low, high) = _name(node.value), map(latex, children[-2:])
        is_endless = children[-1].kind == "infinity"
        ends = rf"_{{{index} \ge {low}}}" if is_endless else f"_{{{index}={low}}}^{{{high}}}"
        return f"{_OPERATORS[kind]}{ends} {body}"
