"""Labels, signatures and typesetting, blanked out so that all positions stay the same."""

from __future__ import annotations

import re

from ...formulas.tree import Place
from ..dialects.latex import plain_latex
from .words import KEYWORDS

#: The start and the end of some characters.
Span = tuple[int, int]

DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.? +\d{1,2},? +\d{4}"
_DASH = r"[-\u2010-\u2015\u2212]{1,2} {0,3}"
_FROM = r"(?<![\w(\[])From "

_COMMENTS = re.compile(
    "|".join(
        [
            r"^[ \ufeff]{0,9}%[A-Za-z] A\d{6}",
            r"\((?:Start|End)\)",
            rf"(?:{_DASH}|{_FROM}|\\\\ (?=_[A-Z]))_[^\W\d_][^_\n=]{{1,80}}_"
            rf"(?:(?:,| and) _[^_\n=]{{2,80}}_)*"
            rf"(?: \([^()\n=]{{1,80}}\))?(?:,? {DATE})?"
            rf"(?:,? (?:after|following) _[^_\n=]{{2,80}}_)?:?",
            rf"(?:(?<=[\s.]){_DASH}|{_FROM})[A-ZÀ-Þ](?:[^\W\d_]|[ .,'’]|(?<=[^ ])-\b){{2,120}}"
            rf"(?:\([\w.@ -]{{1,60}}\(AT\)[\w. -]{{1,60}}\))?,? {DATE}:?",
            r"(?<![\w.])(?:[Oo]\.)?[Gg]\.f\.:?(?: [A-Za-z]\([a-z]\))? satisfies\b",
            r"\A(?:[A-Z][\w'’-]{2,30} ){1,3}(?:numbers|sequence)(?= [A-Za-z](?:\(n\)|_n) ?=)",
            r"(?<=\[[a-z])_(?=\])",
            r"\b(?:[DP]-finite(?: with recur(?!rence\b)[a-z]{2,5}\b)?|P-recursive)\b",
            r"\\(?:begin|end)\{(?:equation|align|aligned|gather|multline|split|eqnarray)\*?\}",
            r"\\(?:label|tag)\{[^{}\n]{0,80}\}",
        ]
    ),
    re.MULTILINE,
)
_WRAPPED = re.compile(
    r"(\\(?:text|textrm|mbox|mathrm|mathit|operatorname) ?\{)([^{}\n]{0,200})\}",
)
_CASES = re.compile(r"\\begin\{cases\}((?:(?!\\begin).)*?)\\end\{cases\}", re.DOTALL)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LABEL = re.compile(r"(?:^|(?<=[:;])|(?<=[\d)]\. ))([^\n:;=]|[<>]=){1,200}?:(?!=)", re.MULTILINE)
_RANGE = re.compile(r"\b[A-Za-z] ?(?:>=|>|≥) ?-?\d+(?= *[):,])")
_WORDS = re.compile(r"(?!\s*-)[\w\s.,'’()\[\]\ufeff-]*:")
#: A label or a remark with one of these says when or how the formula holds, or denies it.
QUALIFIER = re.compile(
    r"(?i)\b(?:even|odd|primes?|mod(?:ulo)?|GF|multiples?|divisible|except\w*|unless|only|large|"
    r"if|when|greater|less|least|most|after|beyond|positive|otherwise|else|thereafter|offset|"
    r"until|up to|eventually|sufficiently|asymptotic\w*|approx\w*|round\w*|floor|ceiling|nearest|"
    r"wrong\w*|false|untrue|incorrect|invalid|erroneous|disprov\w*|refut\w*|fail\w*|not|never|"
    r"\w+n['’]t|(?:for|from|at) +(?:all +)?(?:(?-i:[b-z])(?![\w(.])|\d+))\b"
)


def _label(match: re.Match[str]) -> str:
    """Blank a label such as ``Recurrence (for n > 2):``, all but its range."""
    label = match[0]
    found = _RANGE.search(label)
    words = label[: found.start()] + label[found.end() :] if found else label
    if not _WORDS.fullmatch(words):
        return label
    if qualifier := QUALIFIER.search(words):
        if qualifier[0].lower().split()[0] in (*KEYWORDS, "from", "even", "odd"):
            return label  # the grammar reads it, or knows why it does not
        raise Place(match.string, *match.span()).error(
            f"this label could change the meaning, as it says {qualifier[0]!r}; remove it"
        )
    if not found and not re.search(r"[^\W\d_]{2}|\w\.\w\.", words):
        return label
    kept = " " * found.start() + found[0] if found else ""
    return kept.ljust(len(label) - 1) + ";"


def _cases(match: re.Match[str]) -> str:
    """Make each ``&`` of a ``cases`` environment open the condition of its line."""
    before = match.string[: match.start()].rstrip(" &$\r\n")
    if before and not before.endswith(("=", ",", ";", ":", "\\[")):
        return match[0]  # it is only a part of a side
    body = re.sub(r"(?:, {0,9})?(?<!=)&(?! ?=)", lambda sign: "∀".rjust(len(sign[0])), match[1])
    return (" " * (match.start(1) - match.start()) + body).ljust(len(match[0]) - 1) + ";"


def without_prose(text: str, skipped: list[Span] | None = None) -> str:
    """Replace by spaces what surrounds a formula of the OEIS or of a paper.

    The places of the words that go are added to ``skipped``.
    """
    spans = [] if skipped is None else skipped

    def comment(match: re.Match[str]) -> str:
        if re.search(r"\b(?:even|odd|except|unless|only|mod)\b", match[0]):
            return match[0]
        spans.extend([match.span()] * (not re.match(r"\\\w", match[0])))
        return " " * len(match[0])

    def label(match: re.Match[str]) -> str:
        kept = _label(match)
        if kept != match[0]:  # all of it but its range
            found, (start, end) = _RANGE.search(kept), match.span()
            spans.append((start, start + found.start() if found else end))
            spans.extend([(start + found.end(), end)] if found else [])
        return kept

    text = _COMMENTS.sub(comment, plain_latex(text.translate(_FULL_WIDTH)))
    text = _CASES.sub(_cases, text)
    text = _WRAPPED.sub(lambda match: " " * len(match[1]) + match[2] + " ", text)
    return _LABEL.sub(label, text) if ":" in text else text
