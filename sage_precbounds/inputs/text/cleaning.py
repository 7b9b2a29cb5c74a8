"""Labels, signatures and typesetting, blanked out so that all positions stay the same."""

from __future__ import annotations

import re

from ..dialects.latex import plain_latex

#: The start and the end of some characters.
Span = tuple[int, int]

DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.? +\d{1,2},? +\d{4}"
_DASH = r"[-\u2010-\u2015\u2212]{1,2} {0,3}"
_PROSE = r"[^\n=<>≤≥\[\]()]{0,200}"
_CREDIT = r"(?i:from|corrected|edited|added|simplified|rewritten|see|cf|conjectured?|proved|by)\b"

_COMMENTS = re.compile(
    "|".join(
        [
            r"^[ \ufeff]{0,9}%[A-Za-z] A\d{6}",
            r"\((?:Start|End)\)",
            rf"(?:{_DASH}|\bFrom )_[^\W\d_][^_\n=]{{1,80}}_(?:(?:,| and) _[^_\n=]{{2,80}}_)*"
            rf"(?: \([^()\n=]{{1,80}}\))?(?:,? {DATE})?"
            rf"(?:,? (?:after|following) _[^_\n=]{{2,80}}_)?:?",
            rf"(?:(?<=[\s.]){_DASH}|\bFrom )[A-ZÀ-Þ](?:[^\W\d_]|[ .,'’]|(?<=[^ ])-\b){{2,120}}"
            rf"(?:\([\w.@ -]{{1,60}}\(AT\)[\w. -]{{1,60}}\))?,? {DATE}:?",
            rf"\[{_CREDIT}{_PROSE}\]|\({_CREDIT}{_PROSE}\)",
            rf"(?<=\. )[\[(]_?[A-Z][a-z.]{_PROSE}[\])]",
            r"(?:\\forall|∀|\bfor(?: all)?|(?<=,)) *[a-z] ?(?:\\in|∈| in )"
            r" ?(?:\\mathbb ?\{[NZ]\}|[ℕℤNZ])"
            r"(?= *(?:[,;.$]|$))",
            r"(?<![\w.])(?:[Oo]\.)?[Gg]\.f\.:?(?: [A-Za-z]\([a-z]\))? satisfies\b",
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
#: A label or an aside with one of these says when or how the formula holds, so it stays.
_QUALIFIER = re.compile(
    r"(?i)\b(?:even|odd|primes?|mod|multiples?|divisible|except|unless|only|large|if|when|"
    r"greater|less|least|most|after|beyond|positive|otherwise|else|thereafter|offset|"
    r"asymptotic\w*|approx\w*|(?:for|from|at) +(?:all +)?(?:(?-i:[b-z])(?![\w(.])|\d+))\b"
)
#: Nor is an aside or a sentence skipped with one of these, which may change or deny the formula.
_CHANGE = (
    r"\b(?:wrong\w*|false|incorrect|invalid|erroneous|fail\w*|not|never|but|however|instead|"
    r"\w+n['’]t|should|must|until|up to|apart|eventually|sufficiently|exceptions?|modulo|"
    r"(?:un)?sign(?:s|ed)?|alternat(?:e|es|ing)|negat\w*|absolute|round\w*|floor|ceiling|nearest|"
    r"multipl(?:y|ied)|divided?|times|twice|doubled?|hal(?:f|ved?)|squared|plus|minus|subtract\w*|"
    r"shift\w*|skip\w*|omit\w*|ignor\w*|prepend\w*|replac\w*|revers\w*|bisection|zeros?|nonzero|"
    r"numerators?|denominators?|reciprocals?|index\w*|indices|valid|holds?|"
    r"(?:start|begin)\w* (?:at|from|with)|(?:first|second|initial|other|few) (?:\w+ )?terms?)\b"
)
MEANINGFUL = re.compile(f"{_QUALIFIER.pattern}|{_CHANGE}")


def _is_kept(comment: str) -> bool:
    if comment[0] in "([":
        return bool(MEANINGFUL.search(re.sub(r"_[^_]+_", "", comment)))
    return bool(re.search(r"\b(?:even|odd|except|unless|only)\b", comment))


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


def without_prose(text: str, skipped: list[Span] | None = None) -> str:
    """Replace by spaces what surrounds a formula of the OEIS or of a paper.

    The places of the words that go are added to ``skipped``.
    """
    spans = [] if skipped is None else skipped

    def comment(match: re.Match[str]) -> str:
        if _is_kept(match[0]):
            return match[0]
        spans.extend([match.span()] * (match[0][0] != "\\"))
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
