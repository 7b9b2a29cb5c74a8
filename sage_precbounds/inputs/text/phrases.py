"""The phrases of English that belong to a definition, such as "Expansion of", as tokens."""

from __future__ import annotations

import re

from ...formulas.tree import Place
from .tokens import Token

_EXPANSION = (
    r"(?:(?:Taylor\ )?coefficients\ (?:in|of)\ )?(?:the\ )?"
    r"(?:(?:(?:Taylor|Maclaurin|power)\ )?(?:series\ )?expansion\ of"
    r"|(?:Taylor|Maclaurin)\ (?:series|coefficients)\ (?:of|for))\b"
)
_HEAD = r"[^\W\d_]\w{0,20}[(\[]\ ?[^\W\d_](?:,\ ?[^\W\d_]){0,20}\ ?[)\]]"
_HEADING = re.compile(
    rf"""[\s\ufeff]*(?:%[A-Z]\ A\d{{6}}\ )?
    (?:(?P<title>conjectur(?:e|ed|al)|empirical|[^\W\d_][\w\ '’()-]{{2,120}}(?=[:;])):?;?\ +)??
    (?=(?:the\ )?(?:{_EXPANSION}|(?:[eo]\.\ ?)?g\.\ ?f\b|[eo]?gf\b|(?:\w+\ )?generating\ ))
    (?P<expansion>{_EXPANSION}\ *)?
    (?:(?:the\ )?(?:
        (?P<exponential>e\.\ ?g\.\ ?f\b\.?|egf\b(?![(\[_])
            |exponential\ generating\ (?:function|series)\b)
        |(?P<ordinary>(?:o\.\ ?)?g\.\ ?f\b\.?|o?gf\b(?![(\[_])
            |(?:ordinary\ )?generating\ (?:function|series)\b)
    )\ *(?:is\b|[:=])?)?
    (?:\s*(?:(?P<head>{_HEAD}|[^\W\d_]),?\ +)?(?:satisf(?:ies|ying)|such\ that|where|defined\ by)\b
        (?:\ the(?:\ \w{{1,20}})?\ equation\b)?\ *:?)?""",
    re.VERBOSE | re.IGNORECASE,
)
_NUMBER = r"(?:,?\ A\d{6}|\ \((?:cf\.\ |see\ )?A\d{6}\))?"
_OPENING = r"(?P<is>\bis\ )?(?:\bthe\ )?"
_PHRASES = re.compile(
    rf"""{_OPENING}\b(?:
        (?P<constant>constant\ (?:term|coefficient)\ (?:in|of)\b(?:\ {_EXPANSION})?
            |(?-i:CT)(?=[ (\[]))
        |(?P<diagonal>(?:main\ )?diagonal\ of\b(?:\ (?:the\ )?(?:rational\ )?function\b:?)?
            (?:\ +{_HEAD}\ *=)?)
        |(?P<coefficient>coefficient\ of\b)
        |(?P<reversion>(?:series\ reversion|reversion|compositional\ inverse)\ of\b(?:\ g\.f\.)?)
    )
    |\b(?P<within>in\ {_EXPANSION})
    |,?\ \(?in\ (?:ascending\ )?powers\ of\ (?P<powers>[^\W\d_])\)?
        (?=[.,;]?(?:\s*$|\ where)|[.,;]\s)
    |(?:\b(?:is|are|denotes?)\ |=\ ?|(?<=[)]\ )(?=the\ ))(?:the\ |a\ )?(?:
        (?P<catalan>(?:(?:o\.)?g\.f\.|generating\ function)\ (?:of|for)\ (?:the\ )?
            (?:A000108|Catalan\ numbers{_NUMBER}))
        |(?:[a-z]-?th\ )?(?P<named>harmonic|Fibonacci|Lucas|Catalan)\ numbers?\b{_NUMBER}
    )""",
    re.VERBOSE | re.IGNORECASE,
)
#: Words that name some kind of series. Where they are not understood, they are never skipped.
SERIES_WORDS = re.compile(r"(?i)g\. ?f\b|\b[a-z]?gf\b|generating|exponential|dirichlet|expansion")


def heading(text: str) -> Token | None:
    """Return the label that makes a text a series. Its value is the match, with named parts."""
    match = _HEADING.match(text)
    if not match or not any(match.group("expansion", "exponential", "ordinary")):
        return None
    return Token("heading", match, Place(text, *match.span()))


def is_series_formula(text: str) -> bool:
    """Whether a text is the label of a series, and then an expression with no equation."""
    first = heading(text)
    return bool(first and "=" not in text[first.place.end :] and "satisf" not in first.value[0])


def phrases(text: str) -> list[Token]:
    """Return the heading and the phrases of a text, in order."""
    first = heading(text)
    tokens = [first] if first else []
    for match in _PHRASES.finditer(text, first.place.end if first else 0):
        kind = next(kind for kind, words in match.groupdict().items() if words and kind != "is")
        start = match.end("is") if match["is"] else match.start()
        if match["is"]:
            tokens.append(Token("=", None, Place(text, *match.span("is"))))
        tokens.append(Token(kind, match[kind], Place(text, start, match.end())))
    return tokens
