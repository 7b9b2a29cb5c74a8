"""Sentences beside a formula: skipped and shown if they only give credit, else an error."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from ...errors import InputError
from ...formulas.tree import Place
from ..text.cleaning import DATE, QUALIFIER, Span
from ..text.constants import CONSTANTS, function_name
from ..text.words import FILLERS, KEYWORDS

_LONGEST_QUOTE = 160
_WORD = re.compile(r"[^\W\d_]+")
_LINK = r"(?:https?://|www\.|arXiv:|doi:)[^\s()\[\]]*[^\s()\[\].,;]"
_SIGNATURE = r"(?<![\w})\]])_[A-ZÀ-Þ][^_\n=]{1,80}_(?![\w{(])|(?<=- )~~~+"
_BOUNDARY = re.compile(
    r"(?P<opening>[(\[{])|(?P<closing>[)\]}])|(?P<after>[.,](?=\s)|[;\n])"
    r"|\s(?=[(\[]\*? ?_?[^\W\d_]{2}|[(\[]_|[-\u2010-\u2015]{1,2} *(?:_|[A-ZÀ-Þ][^\W\d_]|\[[A-Z])"
    r"|#|// |/\*|(?:see|cf)\b)"
)
_FORMULA = re.compile(r"[=<>≤≥≔\\^+′]|(?<![(/])\*(?![)/])|\w[(\[]|[^\W_]_[\w{(]|\b[^\W\d_]'(?!s)")
#: Names, dates and the numbers of citations, which say nothing about the sequence.
_CITATION = re.compile(
    rf"{_LINK}|(?:(?:after|following) )?_[^_\n=]{{2,80}}_(?:'s)?|{DATE}|\bA\d{{6}}\b"
    r"|\b(?:1[6-9]|20)\d\d[a-z]?\b|\b(?:[eo]\.)?g\.f\.|\b[ei]\.[ge]\.|\bet al\b\.?|\bD\.E\."
    r"|(?i:\b(?:eqs?|equations?|formulas?|pp?|pages?|th[m]?|theorem|lemma|prop(?:osition)?|table"
    r"|cor(?:ollary)?|sec(?:tion)?|ch(?:apter)?|vol|no|ex(?:ample|ercise)?|refs?|entry|problem)"
    r"\.? ?\(?\d[\d.-]*[a-z]?\)?)|[§#] ?\d[\d.]*|\[\d+\]|\b[A-Z]{3,} \d[\d.]*"
    r"|(?i:\b(?:first|second|third|last) (?=reference|link|paper|comment|formula|edition))"
    r"|(?i:\b(?:adapted|adjusted) to (?:the )?(?:new )?offset)|\b[A-Z]\.|(?<=\w)['’]s\b|~~~+"
)
#: Nor is a remark skipped with one of these, which may change the terms.
_CHANGE = re.compile(
    r"(?i)\b(?:but|however|instead|should|must|apart|differs?|valid|holds?|absolute|negat\w*|"
    r"(?:un)?sign(?:s|ed)?|alternat(?:e|es|ing)|add|take|multipl(?:y|ied)|divided?|times|twice|"
    r"doubled?|hal(?:f|ved?)|squared|plus|minus|subtract\w*|shift\w*|skip\w*|omit\w*|ignor\w*|"
    r"prepend\w*|replac\w*|revers\w*|bisection|partial sums|zeros?|nonzero|numerators?|"
    r"denominators?|reciprocals?|index\w*|indices|(?:start|begin)\w* (?:at|from|with)|"
    r"(?:first|second|initial|other|few|\w+th|third) (?:\w+ )?terms?)\b|\d+|(?-i:\b[b-z]\b)|[!~|%]"
)
_OPERATION = re.compile(
    r"(?i)\b(?:transforms?|convolution|differences?|sums?|products?|inverse|squares?|powers?|roots?"
    r"|log\w*|derivative|integral|coefficients? (?:of|in)|decimal|digits|(?:of|by|in|to)\s*$)"
)
#: A sentence that has one of these among its first words says where the formula comes from.
_CREDITS = re.compile(
    r"(?i)see|cf|compare|pro(?:of|ved|ven)|verified|checked|confirmed|corrected|edited|follows"
    r"|conjectured|derived|obtained|found|guessed|thanks|due|according|source|references?"
)
#: So does a bracket that opens in this way.
_ASIDE = r"\s*[(\[](?i:from|by|added|simplified|rewritten)\b"
#: Any other sentence may only have names and these words.
_PLAIN = FILLERS | {
    *("a", "an", "and", "of", "in", "on", "as", "it", "its", "these", "they", "was", "were", "for"),
    *("numbers", "number", "polynomials", "function", "generating", "formula", "known", "called"),
    *("paper", "article", "book", "link", "links", "above", "below", "well", "classical", "used"),
    *("theorem", "page", "comment", "comments", "here", "added", "contributed", "name", "using"),
    *("simplified", "rewritten", "typo", "fixed", "note", "remark", "de", "van", "von", "der"),
}
_KNOWN = KEYWORDS | FILLERS | {name.lower() for name in CONSTANTS}
_KNOWN |= {"golden", "ratio", "theta", "even", "odd"}


def _pieces(text: str) -> Iterator[Span]:
    """Cut a text wherever a remark could start, outside brackets."""
    start = depth = 0
    for match in _BOUNDARY.finditer(text):
        depth = max(depth + bool(match["opening"]) - bool(match["closing"]), 0)
        if not depth and not match["opening"] and not match["closing"]:
            yield start, match.end()
            start = match.end()
    yield start, len(text)


def _is_foreign(word: str) -> bool:
    is_long = len(word) > 2 or word.lower() in ("cf", "eq")
    return is_long and word.lower() not in _KNOWN and not function_name(word)


def _doubt(remark: str) -> str:
    """Say why a remark may bear on the formula, or return an empty string."""
    text = _CITATION.sub(" ", re.sub(r"[(/]\*|\*[)/]|//(?= )", " ", remark))
    found = QUALIFIER.search(text) or _CHANGE.search(text)
    if found:
        return f"it says {found[0]!r}"
    for sentence in re.split(r"[.;]\s", text):
        words = _WORD.findall(sentence)
        if any(map(_CREDITS.fullmatch, words[:4])) or re.match(_ASIDE, sentence):
            continue
        for position, word in enumerate(words):
            # The first word has a capital anyway. It is a name where a sentence would not stand.
            follower = words[1].lower() if words[1:] else ""
            is_name = word[0].isupper() and (
                position > 0
                or word.isupper()
                or follower in ("numbers", "sequence", "recurrence", "equation", "and")
                or (sentence.lstrip()[0] != word[0] and all(w[0].isupper() for w in words))
            )
            if not is_name and word.lower() not in _PLAIN:
                return f"{word!r} is not understood"
    return ""


def check_label(label: str) -> None:
    """Refuse a label that may say what to do with the expression after it."""
    text = _CITATION.sub(" ", label)
    if found := QUALIFIER.search(text) or _CHANGE.search(text) or _OPERATION.search(text):
        raise InputError(
            f"the label {quoted(label)} could change the meaning, as it says {found[0]!r}; "
            "remove it"
        )


def _check_formula(text: str, cleaned: str, span: Span) -> None:
    """Refuse a formula that is a part of a sentence."""
    sentence = r"(?<![\\\w])[^\W\d_]+(?:,? +[^\W\d_]+(?![\w(\[']))+"
    for match in re.compile(sentence).finditer(cleaned, *span):
        if len(set(filter(_is_foreign, _WORD.findall(match[0])))) > 1:
            raise Place(text, *match.span()).error(
                "these words come with a formula, and could change the meaning; "
                "keep only the equation, its range and its initial values"
            )


def without_remarks(text: str, cleaned: str) -> tuple[str, list[Span]]:
    """Blank the remarks that are left in ``cleaned``, a copy of ``text``, and list them."""
    shadow = re.sub(_LINK, lambda match: "L" * len(match[0]), cleaned)
    shadow = re.sub(_SIGNATURE, lambda match: "N".ljust(len(match[0]), "n"), shadow)
    pieces = [(span, bool(_FORMULA.search(shadow, *span))) for span in _pieces(shadow)]
    formulas = [span for span, is_formula in pieces if is_formula]
    symbols = {word for span in formulas for word in _WORD.findall(shadow, *span)}
    skipped = []
    for is_formula, run in groupby(pieces, lambda piece: piece[1]):
        spans = [span for span, _ in run]
        if is_formula or not formulas:
            for span in spans:
                _check_formula(text, shadow, span)
            continue
        starts = (
            span[0]
            for span in spans
            if re.match(rf"[\s\W]*[A-Z]\.\s|\s*\[\d+\]|{_ASIDE}", shadow[slice(*span)])
            or any(_is_foreign(w) and w not in symbols for w in _WORD.findall(shadow, *span))
        )
        start, end = next(starts, None), spans[-1][1]
        if start is None:
            continue
        dash = re.search(r"(?<=\.)\s+-\s*$", cleaned[max(start - 9, 0) : start])
        start -= len(dash[0]) if dash else 0
        remark, before = text[start:end], cleaned[max(start - 200, 0) : start].rstrip()[-1:]
        start += len(remark) - len(remark.lstrip())
        is_signed = re.search(rf"{_SIGNATURE}|{DATE}", remark)
        may_be_term = remark.lstrip()[:1] in "-−" and before != "." and not is_signed
        if may_be_term or (before and before in "+-−*/^="):
            continue
        if doubt := _doubt(remark):
            raise Place(text, start, start + len(remark.strip())).error(
                f"this remark could change the meaning, as {doubt}; remove it, or state it as a "
                "formula or a range"
            )
        skipped.append((start, end))
    letters = list(cleaned)
    for start, end in skipped:
        letters[start:end] = ";".ljust(end - start)
    return "".join(letters), skipped


def quoted(text: str) -> str:
    """Return some of the user's text on one line, in quotes, fit for a note."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    line = line.replace("$", "\uff04")  # a dollar would open a formula in a typeset remark
    return f'"{line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 3] + "..."}"'


def skipped_notes(parts: Iterable[str]) -> tuple[str, ...]:
    """Return the note that shows what was skipped, if anything was."""
    quotes = list(dict.fromkeys(map(quoted, parts)))
    more = [f"and {len(quotes) - 8} more"] * (len(quotes) > 8)
    return (f"skipped: {', '.join(quotes[:8] + more)}",) if quotes else ()


def skipped_parts(text: str, spans: list[Span]) -> list[str]:
    """Join the spans that touch, and leave out labels that only announce a recurrence."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and not text[joined[-1][1] : start].strip(" .,;"):
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    idle = {"d", "p", "finite", "recursive", "start", "end", "with", "for", *FILLERS}
    idle -= {"conjecture", "conjectured", "conjectural", "conjecturally", "empirical"}
    parts = (text[start:end].strip().strip(",;:").strip() for start, end in joined)
    return [part for part in parts if set(re.findall(r"[^\W_]+|~", part.lower())) - idle]
