"""LaTeX as lines of HTML and MathML that can wrap, which MathML alone does not.

The converter leaves character references unresolved, and its own serialiser then unescapes all
text. So the tree is written out here, where every text is escaped and no attribute is a link.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_ATTRIBUTES = {
    *("columnalign", "displaystyle", "fence", "form", "linethickness", "lspace", "mathvariant"),
    *("maxsize", "minsize", "movablelimits", "rspace", "scriptlevel", "stretchy", "width"),
}
_RELATIONS, _OPERATIONS = set("=<>≤≥≪∈≠∼"), set("+−·±")
_PRIMES = set("′″‴")
_TIGHT, _UPRIGHT = {"/", "|", "!", *_PRIMES}, set("ΓΔΘΛΞΠΣΦΨΩ∞")
_OPENING, _CLOSING = set("([{"), set(")]}")
#: In characters: a line does not break after a short piece, and breaks inside a long one.
_SHORT, _LONG = 4, 26
#: So many characters of words stay on one line, as "for all" does.
_PHRASE = 8
_THIN_SPACE = "0.167em"


def _text(element: Element) -> str:
    return unescape("".join(element.itertext()))


def _is_tall(element: Element) -> bool:
    return any(child.tag in ("mfrac", "munder", "munderover", "mtable") for child in element.iter())


def _polish(element: Element) -> None:
    """Give symbols the size and the spacing that they have in TeX, where a browser differs."""
    if element.tag == "msup" and len(element) > 2:  # the power of a binomial coefficient
        base = Element("mrow")
        base.extend(element[:-1])
        element[:] = [base, element[-1]]
    if element.tag == "msup" and set(_text(element[1])) <= _PRIMES:
        element.tag = "mrow"  # a prime is already raised
    if element.tag == "msub" and _text(element[0]) == "lim":
        element.tag = "munder"
        element[0].attrib |= {"lspace": "0", "movablelimits": "false"}
    is_tall = _is_tall(element)
    previous = ""
    for child in element:
        if child.tag != "mtext" and _text(child) == "~" and not len(child):
            child.text = "∼"
        text = _text(child)
        if len(child):
            _polish(child)
        elif child.tag != "mtext" and re.fullmatch(r"\\[a-z]{2,}", text):
            child.text = text[1:]  # a function that the converter does not know, such as arg
        elif text in _TIGHT:
            child.tag = "mo"
            child.attrib |= {"lspace": "0", "rspace": "0", "stretchy": "false"}
        elif text in _OPERATIONS or text in _RELATIONS:
            is_sign = text in _OPERATIONS and previous in {"", ",", *_RELATIONS, *_OPENING}
            child.tag = "mo"
            child.set("form", "prefix" if is_sign else "infix")
        elif "fence" in child.attrib:
            child.set("stretchy", str(is_tall).lower())
        elif text in _UPRIGHT:
            child.tag = "mi"
            child.set("mathvariant", "normal")
        previous = text or previous


def _markup(element: Element) -> str:
    attributes = "".join(
        f' {key}="{escape(value)}"' for key, value in element.items() if key in _ATTRIBUTES
    )
    content = escape(unescape(element.text or "")) + "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"


def _flattened(row: Element) -> Iterator[Element]:
    """Yield the pieces of a row, and those of its long brackets, which no longer stretch."""
    for child in row:
        if child.tag != "mrow" or len(_text(child)) <= _LONG:
            yield child
            continue
        for fence in child.iterfind("mo[@fence='true'][@stretchy='true']"):
            fence.attrib |= {"minsize": "2.2em", "maxsize": "2.2em"}
        yield from _flattened(child)


def _line(row: Element) -> str:
    """Write a row as short ``math`` elements, between which a browser may break the line.

    A clause, which follows a comma or a gap, moves to the next line whole if it fits there.
    """
    clauses = [""]
    group: list[Element] = []

    def close(after: str = "") -> None:
        if group:
            clauses[-1] += f'<math displaystyle="true">{"".join(map(_markup, group))}</math><wbr>'
        clauses[-1] += after
        group.clear()

    def end_clause(space: str) -> None:
        close()
        clauses.extend([space, ""])

    depth = 0  # of the brackets typed without a size, which are short and stay whole
    for element in _flattened(row):
        text = _text(element)
        if element.tag == "mtext":
            words = text if len(text) <= _PHRASE else text.replace("\N{NO-BREAK SPACE}", " ")
            close(f'<span class="words">{escape(words)}</span>')
        elif element.tag == "mn" and len(text) > _LONG:
            close(f'<span class="digits">{escape(text)}</span>')
        elif element.tag == "mspace" and element.get("width") != _THIN_SPACE:
            end_clause('<span class="gap"> </span>')
        else:
            size = len("".join(map(_text, group)))
            if element.get("form") == "infix" and size > (_LONG if depth else _SHORT):
                close()
            group.append(element)
            if "fence" not in element.attrib:
                depth = max(depth + sum((c in _OPENING) - (c in _CLOSING) for c in text), 0)
            if text == "," and not depth:
                end_clause(" ")
    close()
    clauses[2::2] = [text and f'<span class="clause">{text}</span>' for text in clauses[2::2]]
    return "".join(clauses)


def lines(latex: str) -> list[tuple[str, bool]]:
    r"""Return the HTML of each line of a formula, and whether that line is a remark in words.

    EXAMPLES::

        sage: # optional - latex2mathml
        sage: from sage_precbounds.pages.mathml import lines
        sage: lines(r"\text{<b>}")
        [('<span class="words">&lt;b&gt;</span>', True)]
    """
    (row,) = convert_to_element(latex, display="block")
    _polish(row)
    rows = [row]
    if len(row) == 1 and row[0].tag == "mtable" and all(len(line) == 1 for line in row[0]):
        rows = [line[0] for line in row[0]]
    return [(_line(row), _is_remark(row)) for row in rows]


def _is_remark(row: Element) -> bool:
    words = "".join(_text(element) for element in row if element.tag == "mtext")
    return len("".join(words.split())) > len("".join(_text(row).split())) / 2
