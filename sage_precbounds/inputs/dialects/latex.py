"""LaTeX brought to a few plain spellings, with all positions kept."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...formulas.tree import Place

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]{0,40}\}){0,40}\}){0,60}\}"
_LETTER = r"(?:[A-Za-z]|\\[A-Za-z]{2,10}(?![A-Za-z]))"
_FONT = re.compile(
    r"\\(?P<font>math(?:cal|scr|frak|bf|sf|tt)|boldsymbol|bm|(?:wide)?(?:hat|tilde)|bar|overline)"
    rf"(?: ?\{{ ?(?P<braced>{_LETTER}) ?\}}| (?P<bare>[A-Za-z]))"
    r"|\{\\(?P<switch>cal|bf|sf) (?P<switched>[A-Za-z])\}"
)
_FRACTION = re.compile(rf"\\[dtic]?frac ?(?P<top>{_GROUP}) ?(?P<bottom>{_GROUP})")
_MACRO = re.compile(
    rf"\\(?:deriv|ideriv|dv|odv)(?:\[(\d{{1,9}})\])?\{{({_LETTER}?)\}}\{{({_LETTER})\}}"
)
_UPRIGHT = re.compile(r"\\(?:mathrm|text|textrm|operatorname|rm|mathop)(?![A-Za-z])|\\[,!;]")
_SET = r"(?:\\in|∈|\bin) ?(?:\\math(?:bb|bf) ?(?:\{[NZ]\}|[NZ])|\\[NZ]\b|[ℕℤNZ])"
_POSITIVE = r"\^\{?(?:[*+]|\\ast|\\star)\}?|_\{ ?> ?0 ?\}| ?\\setminus ?\\\{0\\\}"
_SYSTEM = r"(?:array|matrix|dcases|rcases|alignedat|alignat)\*?"

Rewriting = str | Callable[[re.Match[str]], str]


def _closed(match: re.Match[str]) -> str:
    """Drop the brace that opens a system, and the invisible one that closes it."""
    return " " * len(match[1]) + match[2]


def _cases(match: re.Match[str]) -> str:
    body = re.sub(r"(?<==) {0,9}&", lambda sign: " " * len(sign[0]), match[2])
    return r"\begin{cases}".ljust(len(match[1])) + body + r"\end{cases}"


def _derivative(match: re.Match[str]) -> str:
    """Write a fraction of differentials, however it is braced, as ``d^2y/dx^2``."""
    top, bottom = (re.sub(r"[{} ]|\\left|\\right", "", _UPRIGHT.sub("", g)) for g in match.groups())
    above = re.fullmatch(rf"d(\^\d{{1,9}})?({_LETTER})?(\({_LETTER}\))?", top)
    below = re.fullmatch(rf"d{_LETTER}(\^\d{{1,9}})?", bottom)
    if not above or not below or (above[3] and not above[2]):
        return match[0]
    return f" d{above[1] or ''}{above[2] or ''}/{bottom}{above[3] or ''}"


def _macro(match: re.Match[str]) -> str:
    order = f"^{match[1]}" if match[1] else ""
    return f" d{order}{match[2]}/d{match[3]}{order}"


_RULES: list[tuple[str, Rewriting]] = [
    (r"(?<=\\\\)\*?\[-?[\d.]{1,6} ?(?:pt|mm|cm|ex|em)\]", ""),
    (r"\\(?:[hv]space\*?|[hv]?phantom)\{[^{}]{0,40}\}|\\m(?:skip|kern) ?-?[\d.]{1,6}mu", ""),
    (r"(?<!\\)\\(?:(?:en|thin|med|thick)?space|(?:no)?limits|notag|textstyle)(?![a-z])", ""),
    (r"(?<=[,;])~+|~+(?=\\text|\\q?quad)|~{2,}", ""),
    (r"\\(?:left|[Bb]igg?l?) ?\\lbrace", r"\left\{"),
    (r"\\(?:right|[Bb]igg?r?) ?\\rbrace", r"\right\}"),
    (r"(\\left ?\\\{)((?:(?!\\left ?\\\{).)*?)\\right ?\.", _closed),
    (
        rf"(\\begin\{{{_SYSTEM}\}}(?:\{{(?:[lcr| \d]|@\{{[^{{}}]*\}}){{1,20}}\}})?)"
        rf"((?:(?!\\begin).)*?)\\end\{{{_SYSTEM}\}}",
        _cases,
    ),
    (r"\\(?:begin|end)\{(?:gathered|displaymath|math|flalign|subequations)\*?\}", ""),
    (rf"{_SET} ?(?:{_POSITIVE})", ">=1"),
    (rf"{_SET}_(?:0|\{{0\}})", ">=0"),
    (rf"{_SET}_\{{ ?(?:\\geq?|\\geqslant|≥) ?(\d+) ?\}}", lambda match: f">={match[1]}"),
    (r"\\genfrac\{?\(\}?\{?\)\}?\{0(?:\.0)?pt\}\{\d?\}", r"\binom"),
    (_FRACTION.pattern, _derivative),
    (_MACRO.pattern, _macro),
    (r"\\(?:ifrac|cfrac|nicefrac|sfrac)(?![a-z])", r"\frac"),
    (r"(?<!\\)\\\*", "*"),
    (r"\^\{('{1,9})\}", lambda match: match[1]),
]


def _without_fonts(text: str, original: str) -> str:
    """Drop the font or accent of a letter, unless it tells two symbols apart."""
    fonts: dict[str, str] = {}
    rest = re.sub(r"\\(?:text|mbox|begin|end)\w*\{[^{}]*\}", " ", _FONT.sub(" ", text))
    plain = set(re.findall(r"\\[A-Za-z]+|[A-Za-z]+", rest))

    def bare(match: re.Match[str]) -> str:
        font = match["font"] or match["switch"]
        letter = match["braced"] or match["bare"] or match["switched"]
        may_be_constant = font in ("bar", "overline") or letter in "eEiI"
        if may_be_constant and not re.match(r" ?[_(']", text[match.end() :]):
            return match[0]
        if letter in plain or fonts.setdefault(letter, font) != font:
            raise Place(original, *match.span()).error(
                f"{letter} is written in two styles, which may be two symbols, and only one "
                "unknown is supported; use one style"
            )
        return letter.rjust(len(match[0]))

    return _FONT.sub(bare, text)


def plain_latex(text: str) -> str:
    """Return a text of the same length, without the LaTeX that only the eye needs."""
    original = text
    if "\\" not in text and "∈" not in text and " in " not in text:
        return text
    for pattern, rewriting in _RULES:

        def padded(match: re.Match[str], rewriting: Rewriting = rewriting) -> str:
            new = rewriting if isinstance(rewriting, str) else rewriting(match)
            return new.ljust(len(match[0])) if len(new) <= len(match[0]) else match[0]

        text = re.sub(pattern, padded, text, flags=re.DOTALL)
    # Braces around a lone letter, as in {a}_{n}, unless they are an argument.
    text = re.sub(r"(\\[A-Za-z]+ ?|[_^}] ?)?\{([A-Za-z])\}(?=_)", _unbraced, text)
    return _without_fonts(text, original)


def _unbraced(match: re.Match[str]) -> str:
    is_argument = match[1] and not re.match(r"\\(?:cdot|times|q?quad|displaystyle)", match[1])
    return match[0] if is_argument else (match[1] or "") + match[2].rjust(3)
