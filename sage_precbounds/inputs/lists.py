"""Lists and paths as they are typed in a box or after a flag. This loads no Sage."""

from __future__ import annotations

import re

from ..errors import InputError


def _items(text: str) -> list[str]:
    """Split at the commas and semicolons that are outside all brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character in ",;" and not depth:
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items]


def read_list(text: str, what: str) -> list[str]:
    """Split a list of values, with or without its brackets. A ball keeps its own."""
    items = _items(text)
    if len(items) == 1 and re.fullmatch(r"\[.*\]|\{.*\}", items[0]):
        inner = _items(items[0][1:-1])
        is_ball = len(inner) == 1 and text.count("[") == 1 and "+/-" in text
        items = items if is_ball else inner
    if not all(items):
        raise InputError(f"{what} holds an empty value; separate the values by single commas")
    return items


def read_vertices(text: str) -> list[str]:
    """Split a path at its commas or at its arrows."""
    return read_list(re.sub("->|\N{RIGHTWARDS ARROW}", ",", text), "the path")


def read_point(text: str) -> str | list[str]:
    """Return one point, or the vertices of a path."""
    vertices = read_vertices(text)
    return vertices if vertices[1:] else vertices[0]
