"""The text of the equation and of its initial values, wherever and however it was saved."""

from __future__ import annotations

import codecs
import os
import re
import sys
from argparse import Namespace
from contextlib import suppress
from typing import Any, BinaryIO

from ..errors import InputError
from ..inputs.lists import read_list
from ..limits import check_limit, current_limits

#: UTF-32 comes first, as its mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_FILE_NAME = re.compile(r"[^=()]*\.[A-Za-z]{2,5}|(\.{0,2}|~)/[^=()]*")


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # An equation is mostly ASCII, so the places of the zero bytes give a wide encoding away.
    zeros = tuple(2 * data[i::4].count(0) > len(data[i::4]) for i in range(4))
    wide = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    if zeros in wide:
        return wide[zeros]
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _read(stream: BinaryIO, name: str, encoding: str | None) -> tuple[str, list[str]]:
    most = 4 * current_limits().text_length + 4
    data = b"".join(_chunks(stream, most))
    if len(data) > most:
        check_limit("text_length", len(data), f"the number of bytes read from {name}")
    chosen = encoding or _detect(data)
    try:
        text = data.decode(chosen).replace("\ufeff", "").rstrip("\x1a\x00")
    except LookupError:
        raise InputError(f"there is no encoding {chosen}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError:
        text = None
    if text is None or _CONTROL.search(text) or text.startswith(("{\\rtf", "%PDF")):
        raise InputError(
            f"{name} is not plain text in {chosen}; save it as plain text in UTF-8, or name its "
            "encoding with --encoding"
        )
    guessed = chosen == "cp1252" and not encoding
    notes = [f"{name} is not UTF-8, and was read as cp1252; --encoding names another"] * guessed
    return re.sub(r"\r+\n?", "\n", text), notes


def _chunks(stream: BinaryIO, most: int) -> list[bytes]:
    """Read to the end of a stream, or a little past ``most`` bytes if it goes on."""
    chunks: list[bytes] = []
    size = 1 << 16
    while len(chunks) * size <= most:
        chunks.append(stream.read(size))
        if len(chunks[-1]) < size:
            break
    return chunks


def _refuse_to_overwrite(stream: BinaryIO, arguments: Namespace) -> None:
    """Raise if an option would write to the file that holds the equation."""
    for option in ("output", "plot", "lean"):
        target = getattr(arguments, option, None) or ""
        with suppress(OSError):
            is_file = os.path.isfile(target)
            if is_file and os.path.samestat(os.stat(target), os.fstat(stream.fileno())):
                raise InputError(f"{target} holds the equation; name another file for --{option}")


def read_equation(arguments: Namespace) -> tuple[str, list[str]]:
    """Return the text of the equation, and notes on what had to be guessed to read it."""
    words, name = arguments.equation, arguments.file
    if name is not None and words:
        raise InputError("give the equation as an argument or with --file, not both")
    if len(words) == 1 and (
        words[0] == "-" or os.path.exists(words[0]) or _FILE_NAME.fullmatch(words[0])
    ):
        words, name = [], words[0]
    if words:
        return "\n".join(words), []
    if name is None and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("give an equation or a file; `precbounds --help` has examples")
    try:
        if name in (None, "-"):
            name = "standard input"
            _refuse_to_overwrite(sys.stdin.buffer, arguments)
            text, notes = _read(sys.stdin.buffer, name, arguments.encoding)
        else:
            with open(name, "rb") as stream:
                _refuse_to_overwrite(stream, arguments)
                text, notes = _read(stream, name, arguments.encoding)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    if not text.strip():
        raise InputError(f"{name} holds no equation; `precbounds --help` has examples")
    return text, notes


def read_ini(text: str) -> list[str] | dict[Any, str]:
    """Split the value of ``--ini`` into a list, or into values by index or by local monomial."""
    items = read_list(text, "--ini")
    if not any(re.search("[=:]", item) for item in items):
        return items
    keys = [re.split("[=:]", item)[0].strip() for item in items]
    if any(re.fullmatch(r"(log|ln|sqrt)\(.*|[^\W\d]\w*(\s*[*^].*)?|\(.*", key) for key in keys):
        if len(set(keys)) < len(keys) or not all(re.search("[=:]", item) for item in items):
            raise InputError("give each monomial of --ini once, with its value, as in log(x)=1,1=0")
        return {
            key: re.split("[=:]", item, maxsplit=1)[1]
            for key, item in zip(keys, items, strict=True)
        }
    values: dict[int, str] = {}
    for item in items:
        match = re.fullmatch(r"(-?\d{1,30})\s*[=:]\s*(.+)", item)
        if match is None:
            raise InputError(
                f"cannot read {item!r} in --ini; write the first terms, as in 1,1/2, or each with "
                "its index, as in 0=1,5=2 (values such as a(0) = 1 go with the equation)"
            )
        if int(match[1]) in values:
            raise InputError(f"--ini gives the index {match[1]} twice; give it once")
        values[int(match[1])] = match[2]
    return values
