"""The choice of a dialect for a text."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from ...errors import InputError
from ...limits import check_limit
from ..text.clauses import parse_document
from ..text.document import Document
from ..text.phrases import is_series_formula
from .code import Language
from .mathematica import EXPRESSION, MATHEMATICA
from .operators import EULER, OperatorText
from .programs import languages_of, translated, untagged

Result = TypeVar("Result")
Use = Callable[[Document], Result]
#: Takes a text in the core grammar, and the notes on how it was translated.
Read = Callable[[str, tuple[str, ...]], Result]


def _formulas(text: str, use: Use[Result]) -> Result:
    """Read a text in the core grammar, or else as one with operators."""
    # In θ^2 - x(θ+1), the core grammar would see a sequence x.
    if re.search(EULER, text) and (operators := OperatorText(text)).generators:
        return _first([lambda: use(operators.document()), lambda: use(parse_document(text))], 0)
    try:
        return use(parse_document(text))
    except InputError:
        if is_series_formula(text) or not (operators := OperatorText(text)).generators:
            raise
    return use(operators.document())


def _program(text: str, language: Language, read: Read[Result]) -> Result:
    core, notes = translated(text, language)
    try:
        return read(core, notes)
    except InputError as error:
        if "\n" in str(error):
            error.args = (f"{error}\nThat line is how the {language.name} program was read.",)
        raise


def _first(readings: Sequence[Callable[[], Result]], blamed: int) -> Result:
    """Return the first reading that succeeds, or raise the error of the ``blamed`` one."""
    errors = []
    for reading in readings:
        try:
            return reading()
        except InputError as error:
            errors.append(error)
    raise errors[blamed]


def in_any_dialect(text: str, read: Read[Result]) -> Result:
    """Return what ``read`` makes of a text, in the first dialect in which it raises no error."""
    check_limit("text_length", len(text), "the length of the text")
    text = re.sub(r"(?<!\\)\\\r?\n", "", text)  # a line that Maple, PARI or Python continues
    languages, text = languages_of(text), untagged(text)
    formulas = partial(read, text, ())
    if MATHEMATICA in languages:  # the core reads a[n_] too, but not as a definition by cases
        return _first([partial(_program, text, MATHEMATICA, read), formulas], 0)
    programs = [partial(_program, text, language, read) for language in languages]
    return _first([formulas, *programs], int(languages not in ([], [EXPRESSION])))


def read_text(text: str, use: Use[Result]) -> Result:
    """Return what ``use`` makes of the linear equation that a text states."""

    def read(core: str, notes: tuple[str, ...]) -> Result:
        return _formulas(core, lambda found: use(replace(found, notes=(*notes, *found.notes))))

    return in_any_dialect(text, read)


def is_equation_text(text: str) -> bool:
    """Whether a text is meant as an equation, with an = sign or without, and not as a function."""
    if re.search(r"[=≔]|\\coloneqq", text) or languages_of(text):
        return True
    if re.search(r"['′″]|\bdiff\(|(?<![^\W\d])(?:Sn|D[xzt])\b|[SD]_\{?[nxzt]", text):
        return True
    if re.search(r"(?<![^\W\d])[xzt]\b", text) and OperatorText(text).generators:
        return True
    terms = re.findall(r"(?<![^\W\d])([^\W\d_])(?:[(\[]|_[{(]?) *([a-z])\b", text)
    return any(head != index for head, index in terms)
