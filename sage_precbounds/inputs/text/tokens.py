"""Text cut into numbers, names and signs, whatever its typography."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...formulas.tree import Place
from ...limits import check_limit
from .cleaning import without_prose

CLOSING = {"(": ")", "[": "]", "{": "}"}
COMPARISONS = ("=", "<", ">", "<=", ">=")

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏᵐⁱ", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙₖₘᵢ"
_LEVELLED = str.maketrans(_RAISED + _LOWERED, "0123456789+-()nkmi" * 2)
_LETTER = rf"[^\W\d_{_RAISED}{_LOWERED}¼-¾⅐-⅞]"
_ORDER = r"(?:\^(?:[0-9]{1,9}|\{[0-9]{1,9}\})|[²³⁴-⁹])?"
_GAP = "[ ]{0,12}"
_SYMBOL = rf"(?:{_LETTER}|\\[A-Za-z]{{2,10}}(?![A-Za-z]))"

_SPELLINGS = {
    "-": "\u2010 \u2011 \u2012 \u2013 \u2014 \u2212",
    "*": r"· ⋅ × ∙ • ∗ \cdot \times \ast",
    "/": r"÷ ∕ ⁄ \div",
    "^": "** ˆ",
    "=": r"== := ≔ \coloneqq",
    "<=": r"≤ ⩽ ≦ \leqq \le \leq \leqslant",
    ">=": r"≥ ⩾ ≧ \geqq \ge \geq \geqslant",
    "<": r"\lt",
    ">": r"\gt",
    "'": r"′ ’ \prime",
    "...": r"… ⋯ \dots \ldots \cdots \dotsb \dotsc \ddots ⋱",
    "\n": r"\\ \quad \qquad",
    "{": r"\{",
    "}": r"\}",
    ",": ": &&",
    "sum": r"sum Sum SUM \sum Σ ∑",
    "product": r"prod Prod product Product PRODUCT \prod ∏",
    "integral": r"int Int integral Integral integrate Integrate \int ∫",
    "mod": r"\bmod \mod",
    "->": r"-> → \to \rightarrow \longrightarrow",
    "over": r"\over",
    "frac": r"\frac \dfrac \tfrac",
    "binom": r"\binom \dbinom \tbinom",
    "choose": r"\choose",
    "root": r"√ \sqrt",
    "for": r"∀ \forall",
    "": r"\left \right \big \Big \bigl \bigr \Bigl \Bigr \bigg \Bigg \biggl \biggr \displaystyle "
    r"\nonumber \, \; \: \! \( \) \[ \] & ` \ ",
}
_SIGNS = {written: sign for sign, all_ in _SPELLINGS.items() for written in all_.split(" ")}
_SIGNS |= {sign: sign for sign in [*"+-*/^=<>()[]{},;!_'.$%\n", "<=", ">=", "..", "...", "!!"]}
_SIGNS |= {"//": "//", "\\": "//"}
_SIGNS["\r"] = "\n"
_PARITIES = ("even", "odd")
_ROUNDINGS = {"\\lfloor": "floor", "⌊": "floor", "\\lceil": "ceil", "⌈": "ceil"}
_ROUNDING_ENDS = {"\\rfloor": "floor", "⌋": "floor", "\\rceil": "ceil", "⌉": "ceil"}

_TOKEN = re.compile(
    rf"""(?P<space>[^\S\r\n]+|[\ufeff\u200b-\u200d\u2061\u2062]|(?<=\$)\$|\$(?![0-9]+[ ]?\)))
    |(?P<hypergeometric>(?<![\w)\]}}])(?:\{{\}})?(?:_\{{?[0-9]\}}?[ ]?F_\{{?[0-9]\}}?|[₀-₉]F[₀-₉]))
    |(?P<number>(?:[0-9]+(?:\.[0-9]+)?|(?<![\w)\]}}.])\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    |(?P<leibniz>(?:(?P<frac>\\[dt]?frac\{{{_GAP})|(?P<round>\())?
        d{_GAP}(?P<above>{_ORDER})[ ]?(?P<of>{_SYMBOL})?
        (?(frac)\}}\{{{_GAP}|(?(round)\)/\(|[ ]?/[ ]?))
        d[ ]{{0,2}}(?P<by>{_SYMBOL})(?P<below>{_ORDER})
        (?(frac)\}}|(?(round)\)|(?!{_LETTER}))))
    |(?P<newton>\\(?P<dots>d{{1,3}})ot(?:(?P<brace>\{{)|[ ])(?P<dotted>{_LETTER})(?(brace)\}}))
    |(?P<operator>(?:\(D@@(?P<times>[0-9]{{1,9}})\)|D(?P<power>{_ORDER}))
        (?:(?P<open>\()|[ *]?)(?P<operand>[fguvwyFY])(?(open)\)|(?!\w)))
    |(?P<member>(?:\\in|∈|(?<=\w[ ])in[ ]){_GAP}
        (?:\\mathbb[ ]?(?:\{{[NZ]\}}|[NZ])|\\?[ℕℤNZ])(?![\w^(\[]))
    |(?P<name>(?i:bessel|legendre|chebyshev|jacobi)_[A-Za-z](?=[(\[])
        |{_LETTER}(?:{_LETTER}|[0-9]|_{_LETTER}(?={_LETTER}))*)
    |(?P<fraction>[¼-¾⅐-⅞])|(?P<raised>[{_RAISED}]+)|(?P<lowered>[{_LOWERED}]+)
    |(?P<primes>[″‴"]|\^\{{(?:\\prime[ ]?)+\}}|\^\\prime)
    |(?P<sign>\\[A-Za-z]+|\\[^ 0-9]|\*\*|&&|//|->|[=:<>!]=|\.{{2,3}}|!!|[\s\S])""",
    re.VERBOSE,
)
_UNSUPPORTED = {
    "roundings to the nearest and congruences are not supported; write them with floor or mod":
        ("round", "pmod"),
    "a bar is not read here; write abs(...). A sum over divisors is seldom P-recursive":
        ("|", "mid"),
    "this environment is not supported here; cases must be a whole right side": ("begin",),
    "this stands for two signs; choose one": ("pm", "mp", "±", "∓"),
    "this is not an equality; give an exact equation": ("~", "≈", "!=", "≠", "ne", "neq", "sim"),
}  # fmt: skip
_REFUSALS = {word.lower(): message for message, words in _UNSUPPORTED.items() for word in words}


class Token(NamedTuple):
    """``kind`` is ``number``, ``name``, ``derivative``, ``end``, or a sign in its plain spelling.

    The ``value`` of a derivative is its function, its order, and its variable if it has one.
    That of a ``parity`` is 0 for even and 1 for odd. The kind ``d/d`` is a derivative of what
    follows, and has ``None`` for its function.
    """

    kind: str
    value: Any
    place: Place

    def touches(self, following: Token) -> bool:
        """Whether no space comes between the two."""
        return self.place.end == following.place.start


def _order(written: str) -> int:
    return int(written.translate(_LEVELLED).strip("^{}") or 1)


def _pieces(match: re.Match[str], place: Place) -> Iterator[tuple[str, Any]]:
    kind, written = match.lastgroup, match[0]
    refusal = _REFUSALS.get(written.lstrip("\\").lower())
    if written in ("\\n", "\\k", "\\m"):
        refusal = "ambiguous backslash; write / for a division, or break the line"
    if refusal:
        raise place.error(refusal)
    if written.lower() in _PARITIES:
        yield "parity", _PARITIES.index(written.lower())
    elif kind == "number" or (kind == "name" and written not in _SIGNS):
        yield kind, written.replace("−", "-")
    elif kind == "member":
        yield kind, None
    elif kind == "hypergeometric":
        yield "name", "hyp{}f{}".format(*filter(str.isdigit, written.translate(_LEVELLED)))
    elif written in _ROUNDINGS:
        yield from [("name", _ROUNDINGS[written]), ("(", _ROUNDINGS[written] + "(")]
    elif written in _ROUNDING_ENDS:
        yield ")", _ROUNDING_ENDS[written] + "("
    elif written == "\\" and not match.string[match.end() : match.end() + 1].isdigit():
        return  # a space of LaTeX
    elif kind == "leibniz":
        if _order(match["above"]) != _order(match["below"]):
            raise place.error("the two orders of this derivative differ; make them equal")
        function, variable = (name and name.lstrip("\\") for name in match.group("of", "by"))
        yield "derivative" if function else "d/d", (function, _order(match["above"]), variable)
    elif kind == "newton":
        yield "derivative", (match["dotted"], len(match["dots"]), None)
    elif kind == "operator":
        yield "derivative", (match["operand"], _order(match["times"] or match["power"]), None)
    elif kind in ("raised", "lowered"):
        yield from [("^" if kind == "raised" else "_", None), ("{", None)]
        for part in re.findall(r"[0-9]+|.", written.translate(_LEVELLED)):
            yield ("number" if part.isdigit() else "name" if part.isalpha() else part), part
        yield "}", None
    elif kind == "fraction":
        top, bottom = unicodedata.normalize("NFKC", written).split("⁄")
        if match.string[max(match.start() - 9, 0) : match.start()].rstrip()[-1:].isdigit():
            raise place.error("ambiguous mixed number; write it with + or *")
        yield from [("{", None), ("number", top), ("/", None), ("number", bottom), ("}", None)]
    elif kind == "primes":
        yield from [("'", None)] * (written.count("prime") or (3 if written == "‴" else 2))
    elif kind == "space":
        return
    elif written in _SIGNS:
        sign = _SIGNS[written]
        if sign:
            yield ("name", sign) if sign == "for" else (sign, None)
    elif written[1:].isalpha() or written in "∂∞":
        yield "name", written.lstrip("\\")
    else:
        raise place.error(f"the character {written!r} has no meaning here; remove or replace it")


def tokenize(text: str) -> list[Token]:
    """Return the tokens of a text, whose brackets then match. The last one is ``end``."""
    check_limit("text_length", len(text), "the length of the text")
    return scan(text, without_prose(text))


def scan(text: str, cleaned: str) -> list[Token]:
    """Return the tokens of ``cleaned``, with their places in ``text``, which is as long."""
    tokens: list[Token] = []
    opened: list[Token] = []
    for match in _TOKEN.finditer(cleaned):
        place = Place(text, *match.span())
        for kind, value in _pieces(match, place):
            token = Token(kind, value, place)
            if kind in CLOSING:
                opened.append(token)
                check_limit("nesting", len(opened), "the nesting of brackets")
            elif kind in CLOSING.values():
                if not opened or CLOSING[(opening := opened.pop()).kind] != kind:
                    raise place.error("this bracket matches no opening one; balance the brackets")
                if {opening.value, value} == {"floor(", "ceil("}:
                    raise place.error(_REFUSALS["round"])
            tokens.append(token)
    if opened:
        raise opened[-1].place.error("this bracket is never closed; balance the brackets")
    end = tokens[-1].place.end if tokens else 0
    return [*tokens, Token("end", None, Place(text, end, end))]


def ended(tokens: Sequence[Token]) -> list[Token]:
    """Return some tokens, at least one, followed by ``end``."""
    last = tokens[-1].place
    return [*tokens, Token("end", None, Place(last.text, last.end, last.end))]


def group_end(tokens: Sequence[Token], start: int) -> int:
    """Return the position after the token at ``start``, or after the bracket that it opens."""
    depth = 0
    for position in range(start, len(tokens)):
        depth += (tokens[position].kind in CLOSING) - (tokens[position].kind in CLOSING.values())
        if depth <= 0:
            return position + 1
    return len(tokens)


def split_at(tokens: Sequence[Token], kinds: Sequence[str]) -> tuple[list[list[Token]], list[str]]:
    """Return the parts between the signs of these kinds outside brackets, and those signs."""
    parts: list[list[Token]] = [[]]
    signs, position = [], 0
    while position < len(tokens):
        end = group_end(tokens, position)
        if tokens[position].kind in kinds:
            signs.append(tokens[position].kind)
            parts.append([])
        else:
            parts[-1] += tokens[position:end]
        position = end
    return parts, signs


def partners(tokens: list[Token]) -> dict[int, int]:
    """Map the position of each opening bracket to that of its closing one."""
    found, opened = {}, []
    for position, token in enumerate(tokens):
        if token.kind in CLOSING:
            opened.append(position)
        elif token.kind in CLOSING.values():
            found[opened.pop()] = position
    return found
