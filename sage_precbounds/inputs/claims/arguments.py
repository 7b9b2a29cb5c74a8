"""The arguments ``equation`` and ``others`` of a claim or a limit, read into sequences."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ...equations.problem import Problem
from ...errors import InputError, InputTypeError
from ...formulas.tree import Node
from ..reading import read_problem, read_problems
from ..text.constants import function_name
from .reading import Reader
from .sequences import Sequences


def _abbreviation(name: str, item: Any, names: list[str], index: str) -> tuple[Node, str] | None:
    """Return the tree and the index of ``b(n) = expression`` in the rest, or of that side."""
    with suppress(InputError, InputTypeError):
        reader = Reader(Sequences(dict.fromkeys(names)), index)  # type: ignore[arg-type]
        *left, right = reader.sides(item)
        named = {node.value[0] for node in right.walk() if node.kind == "unknown"}
        if left:
            term = left[0]
            is_own = term.kind == "unknown" and (
                term.value[0] == name or term.value[0] not in names
            )
            if not is_own or [str(child) for child in term.children] != [reader.index]:
                return None
        if named and named <= set(names) - {name}:
            return right, reader.index
    return None


def _other_problem(name: str, item: Any) -> Problem:
    is_pair = isinstance(item, tuple | list) and len(item) == 2
    is_pair = is_pair and (item[1] is None or isinstance(item[1], list | tuple | Mapping))
    try:
        return read_problem(*item) if is_pair else read_problem(item)
    except (InputError, InputTypeError) as error:
        raise type(error)(f"in the sequence {name} of others: {error}") from None


def _main_names(problem: Problem, others: Mapping[str, Any]) -> list[str]:
    """Return the names of the main sequence. One that has none of its own answers to u and a."""
    own, index = problem.names.sequence, problem.names.index
    is_named = problem.reading is not None and problem.differential is None
    names = dict.fromkeys([own] if is_named and not problem.names.definition else [own, "u", "a"])
    free = [name for name in names if name not in others and name != index]
    if not free or (is_named and own in others):
        raise InputError(f"{own} names the main sequence already; choose another name in others")
    return free


def reader_of(
    equation: Any,
    ini: Any,
    others: Any,
    offset: Any,
    valid_from: Any,
    recessive: bool,
    assume: bool,
) -> Reader:
    """Solve for the sequences, and return the reader of what is said about them."""
    if others is not None and not isinstance(others, Mapping):
        raise InputTypeError(
            f"others must be a dictionary such as {{'b': (equation, ini)}}, not {others!r:.200}"
        )
    if equation is None and (ini is not None or recessive):
        raise InputError("initial values and recessive=True need an equation")
    given = {str(name): item for name, item in (others or {}).items()}
    system: Mapping[str, Problem] = (
        {} if equation is None else read_problems(equation, ini, offset, valid_from)
    )
    problems, main, index = dict[str, Problem](), [], "n"
    if system:
        first = system[next(iter(system))]
        main = [name for name in _main_names(first, given) if name not in list(system)[1:]]
        problems, index = dict.fromkeys(main, first), first.names.index
    names, abbreviations = [*main, *list(system)[1:], *given], {}
    for name, item in given.items():
        if not name.isidentifier():
            raise InputError(f"{name!r} cannot name a sequence; use a name such as 'b'")
        if name == index or function_name(name) or name in list(system)[1:]:
            raise InputError(
                f"{name} names a function, the index or a sequence; choose another name in others"
            )
        if found := _abbreviation(name, item, names, index):
            abbreviations[name] = found
        else:
            problems[name] = _other_problem(name, item)
    sequences = Sequences(ChainMap(problems, system), main, recessive, assume)  # type: ignore[arg-type]
    sequences.abbreviations.update(abbreviations)
    for name in [*main[:1], *(name for name in given if name in problems)]:
        sequences.source(name)
    return Reader(sequences, index)
