"""The comment of a theorem: how its names and its hypotheses answer to the user's."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..claims.statement import Premise, Theorem

#: Words that a reader, or a script, takes for a sign that a file is no proof.
_ALARMING = re.compile("sorry|axiom|native|theorem|import|unsafe")
_LONGEST = 400


def _quoted(text: str, sentence: str) -> list[str]:
    """Return a sentence about a text of the user's, if that can be a harmless part of a comment."""
    if len(text) > _LONGEST or not text.isprintable() or "`" in text or _ALARMING.search(text):
        return []
    return [sentence.format("`" + text.replace("/-", "/ -").replace("-/", "- /") + "`")]


def about_index(index: str, shift: int = 0) -> list[str]:
    """Say that the index of the conclusion is the user's, less ``shift``."""
    if shift:
        return [f"In the conclusion, n is the index of the claim plus {-shift}."]
    return _quoted(index, "The index {} is called n here.") * (index != "n")


def about_premise(premise: Premise, name: str) -> Iterator[str]:
    """Say which sequence has this name in Lean, and where its recurrence comes from."""
    if premise.name != name:
        yield from _quoted(premise.name, f"The sequence {{}} is called {name} here.")
    if premise.offset < 0:
        yield f"It starts at {premise.offset}, so {name} n is its term at n - {-premise.offset}."
    if premise.names.guess:
        yield f"The recurrence of {name} is a guess. It is a hypothesis, and not proved."
    if premise.names.definition:
        yield from _quoted(premise.names.definition, "Its definition was read as {}.")
        yield (
            f"The recurrence and the first terms of {name} were derived from its definition. "
            "The theorem is about that recurrence: Lean does not check the derivation."
        )
    elif premise.is_differential:
        yield (
            f"The sequence {name} has the Taylor coefficients of the function. The theorem is "
            "about their recurrence: Lean does not check that it follows from the equation."
        )


def about_assumptions(theorem: Theorem) -> Iterator[str]:
    """Say that a derived recurrence may rest on a sequence that the statement does not name."""
    if theorem.assumptions and any(premise.names.definition for premise in theorem.premises):
        yield "A derivation may rest on a guess or an assumption, and then so do the hypotheses."
        for line in theorem.assumptions:
            yield from _quoted(line, "The verdict says {}.")
