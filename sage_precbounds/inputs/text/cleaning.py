"""Labels, signatures and typesetting, blanked out so that all positions stay the same."""

from __future__ import annotations

import re

_DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.? +\d{1,2},? +\d{4}"
_DASH = r"[-\u2010-\u2015\u2212]{1,2} {0,3}"
_PROSE = r"[^\n=<>≤≥\[\]()]{0,200}"
_CREDIT = r"(?i:from|corrected|edited|added|simplified|rewritten|see|cf|conjectured?|proved|by)\b"

_COMMENTS = re.compile(
    "|".join(
        [
            r"^[ \ufeff]{0,9}%[A-Za-z] A\d{6}",
            r"\((?:Start|End)\)",
            rf"(?:{_DASH}|\bFrom )_[^\W\d_][^_\n=]{{1,80}}_(?:(?:,| and) _[^_\n=]{{2,80}}_)*"
            rf"(?: \([^()\n=]{{1,80}}\))?(?:,? {_DATE})?"
            rf"(?:,? (?:after|following) _[^_\n=]{{2,80}}_)?:?",
            rf"(?:(?<=[\s.]){_DASH}|\bFrom )[A-ZÀ-Þ](?:[^\W\d_]|[ .,'’]|(?<=[^ ])-\b){{2,120}}"
            rf"(?:\([\w.@ -]{{1,60}}\(AT\)[\w. -]{{1,60}}\))?,? {_DATE}:?",
            rf"\[{_CREDIT}{_PROSE}\]|\({_CREDIT}{_PROSE}\)",
            rf"(?<=\. )[\[(]_?[A-Z][a-z.]{_PROSE}[\])]",
            r"(?:\\forall|∀|\bfor(?: all)?|(?<=,)) *[a-z] ?(?:\\in|∈| in )"
            r" ?(?:\\mathbb ?\{[NZ]\}|[ℕℤNZ])"
            r"(?= *(?:[,;.$]|$))",
            r"(?<![\w.])(?:[Oo]\.)?[Gg]\.f\.:?(?: [A-Za-z]\([a-z]\))? satisfies\b",
            r"(?<=\[[a-z])_(?=\])",
            r"\b(?:[DP]-finite|P-recursive)\b",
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
#: A label or an aside with one of these says when or how the formula holds, so it stays.
_QUALIFIER = re.compile(
    r"(?i)\b(?:even|odd|primes?|mod|multiples?|divisible|except|unless|only|large|if|when|"
    r"greater|less|least|most|after|beyond|positive|otherwise|else|thereafter|offset|"
    r"asymptotic\w*|approx\w*|(?:for|from|at) +(?:all +)?(?:(?-i:[b-z])(?![\w(.])|\d+))\b"
)


def _blank(match: re.Match[str]) -> str:
    is_aside = match[0][0] in "(["
    return match[0] if is_aside and _QUALIFIER.search(match[0]) else " " * len(match[0])


def _label(match: re.Match[str]) -> str:
    """Blank a label such as ``Recurrence (for n > 2):``, all but its range."""
    label = match[0]
    found = _RANGE.search(label)
    words = label[: found.start()] + label[found.end() :] if found else label
    if _QUALIFIER.search(words) or not _WORDS.fullmatch(words):
        return label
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


def without_prose(text: str) -> str:
    """Replace by spaces what surrounds a formula of the OEIS or of a paper."""
    text = _COMMENTS.sub(_blank, text.translate(_FULL_WIDTH))
    text = _CASES.sub(_cases, text)
    text = _WRAPPED.sub(lambda match: " " * len(match[1]) + match[2] + " ", text)
    return _LABEL.sub(_label, text) if ":" in text else text
