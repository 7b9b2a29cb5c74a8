"""The commands and their options."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NoReturn

from .._version import VERSION
from ..errors import InputError
from ..limits import Limits

_COMMANDS = {
    "growth": "the growth n!^kappa * alpha^n * ... of the solutions",
    "bound": "a proved bound on every term (the default)",
    "majorant": "a majorant series, and bounds on the tails of the series",
    "order": "how many terms of the series reach an accuracy",
    "sum": "the sum of the series, with a proved error bound",
}
_FUNCTIONS = {
    "asymptotic_growth": "growth",
    "bound_sequence": "bound",
    "truncation_order": "order",
    "sum_series": "sum",
}
_LIMITS = [field.name for field in fields(Limits)]
_PICTURES = (".png", ".svg", ".pdf", ".eps")
_OPTION = re.compile(r"--[A-Za-z][\w-]*(=.*)?|-[A-Za-z]", re.DOTALL)

_OVERVIEW = """\
usage: precbounds [COMMAND] [EQUATION ...] [OPTIONS]

Proved bounds for the solutions of linear recurrences and differential equations.

commands:
{commands}

EQUATION is the equation with its initial values, or a file that holds them. Without it, they
are read from standard input. `precbounds COMMAND --help` lists the options of a command.

examples:
  precbounds "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"
  precbounds bound "(n+2)*c(n+1) = (4n+2)*c(n)" --ini 1 --at 10^6 --plot catalan.png
  precbounds growth recurrence.txt --json
  precbounds order "y' = y, y(0) = 1" -z -100 --eps 1e-50
  precbounds sum "y'' + y = 0, y(0) = 0, y'(0) = 1" -z 1+2*I --digits 30

exit status: 0 with a result, 1 if no proof was found, 2 for bad input"""


class _Parser(argparse.ArgumentParser):
    """A parser that raises its errors, and knows which of its options take a value."""

    def __init__(self, command: str) -> None:
        super().__init__(
            prog=f"precbounds {command}",
            usage="%(prog)s [EQUATION ...] [OPTIONS]",
            description=f"Print {_COMMANDS[command].removesuffix(' (the default)')}. EQUATION is "
            "the equation with its initial values, or a file that holds them; without it, they "
            "are read from standard input.",
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")

    def valued_options(self) -> set[str]:
        """Return the names of the options that take a value."""
        return {name for a in self._actions if a.nargs != 0 for name in a.option_strings}


def _integer(text: str) -> int:
    """Read 1000, 10^3, 10**3, 2*10^3 or 1e3."""
    plain = text.replace("\N{MINUS SIGN}", "-").replace("**", "^").replace(" ", "")
    if match := re.fullmatch(r"([-+]?\d{1,999})(?:(?:[eE]|\*10\^)(\d{1,3}))?", plain):
        return int(match[1]) * 10 ** int(match[2] or 0)
    if match := re.fullmatch(r"(\d{1,4})\^(\d{1,3})", plain):
        return int(match[1]) ** int(match[2])
    raise argparse.ArgumentTypeError(f"{text!r} is not an integer such as 1000, 10^6 or 1e6")


def _count(text: str) -> int:
    if _integer(text) < 0:
        raise argparse.ArgumentTypeError(f"{text} is negative")
    return _integer(text)


def _limit(text: str) -> tuple[str, int]:
    name, equals, size = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write NAME=SIZE, with one of {', '.join(_LIMITS)}")
    return name.strip().replace("-", "_"), _integer(size)


def _picture(text: str) -> str:
    if not text.lower().endswith(_PICTURES):
        raise argparse.ArgumentTypeError(f"the name {text} must end in {', '.join(_PICTURES)}")
    return text


def _add_input(add: Any) -> None:
    add("-f", "--file", help="read the equation from FILE, or from standard input for -")
    add("--encoding", metavar="NAME", help="the encoding of the file (default: detected)")
    add(
        "--ini",
        metavar="VALUES",
        help="initial values, as in 1,1/2,zeta(3) or, with their indices, 0=1,5=2; "
        "for a differential equation, Taylor coefficients",
    )
    add("--offset", type=_integer, metavar="N", help="the index of the first term")
    add("--valid-from", type=_integer, metavar="N", help="the first n where the equation holds")
    add("--recessive", action="store_true", help="take the slowest solution, scaled by one value")
    add(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=SIZE",
        help=f"raise a limit on the size of the problem: {', '.join(_LIMITS)}",
    )


def _add_question(group: Any, command: str) -> None:
    add = group.add_argument
    if command == "bound":
        add("--start", type=_integer, metavar="N", help="prove the bound only for n >= N")
        add("--at", type=_integer, action="append", metavar="N", help="evaluate the bound at N")
    if command == "majorant":
        add("-r", "--radius", metavar="R", help="bound the series and its tails on |z| <= R")
        add("--tail", type=_count, action="append", metavar="N", help="bound the tail from N on")
    if command in ("order", "sum"):
        add("-z", "--z", "--at", required=True, help="the point, such as -1/2, 1+2*I or pi/4")
        accuracy = group.add_mutually_exclusive_group().add_argument
        accuracy("--eps", help="the largest absolute error, such as 1e-100 (default: 1e-16)")
        accuracy("--digits", type=_count, metavar="D", help="the same as --eps 1e-D")
    if command in ("majorant", "order", "sum"):
        add("--derivative", type=_count, default=0, metavar="J", help="take the J-th derivative")
    if command == "order":
        add("--minimal", action="store_true", help="compute terms to find the least order at Z")
    if command != "growth":
        add("--algorithm", choices=["sharp", "cauchy"], help="use this method and no other")


def _add_output(group: Any, command: str) -> None:
    add, style = group.add_argument, group.add_mutually_exclusive_group().add_argument
    style("--latex", action="store_true", help="write the result in LaTeX")
    style("--json", action="store_true", help="write versioned JSON, with exact values")
    add("--terms", type=_count, default=8, metavar="K", help="show K first terms (default: 8)")
    if command != "growth":
        what = "the terms and their bound" if command == "bound" else "the tails and their bound"
        add("--plot", type=_picture, metavar="FILE", help=f"draw {what}: {', '.join(_PICTURES)}")
        add("--plot-stop", type=_integer, metavar="N", help="the last index in the picture")


def _parser(command: str) -> _Parser:
    parser = _Parser(command)
    parser.add_argument("--version", action="version", version=f"precbounds {VERSION}")
    _add_input(parser.add_argument_group("input").add_argument)
    _add_question(parser.add_argument_group("question"), command)
    _add_output(parser.add_argument_group("output"), command)
    return parser


def _separate(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the options and the other words.

    Equations and numbers can start with a minus sign, which argparse takes for an option.
    """
    valued = set().union(*(_parser(command).valued_options() for command in _COMMANDS))
    options: list[str] = []
    others: list[str] = []
    stream = iter(words)
    for word in stream:
        if word == "--":
            others += stream
        elif word in valued:
            value = next(stream, "--")
            is_missing = value == "--" or (value.startswith("--") and _OPTION.fullmatch(value))
            options += [word, value] if is_missing else [f"{word}={value}"]
        elif _OPTION.fullmatch(word):
            options.append(word)
        else:
            others.append(word)
    return [option for option in options if option != "--"], others


def overview() -> str:
    """Return the help of the whole program."""
    return _OVERVIEW.format(commands="\n".join(f"  {n:10}{t}" for n, t in _COMMANDS.items()))


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Read a command line. Its ``equation`` is the list of the words that are not options."""
    options, others = _separate(words)
    is_named = bool(others) and others[0] in _COMMANDS
    if not is_named and ({"-h", "--help"} & set(options) or others == ["help"]):
        print(overview())
        raise SystemExit(0)
    command = others.pop(0) if is_named else "bound"
    if not is_named and len(others) > 1 and re.fullmatch(r"[A-Za-z]{3,}", others[0]):
        raise InputError(f"there is no command {others[0]}; use one of {', '.join(_COMMANDS)}")
    parser = _parser(command)
    arguments = parser.parse_args(options, argparse.Namespace(command=command, equation=others))
    if command == "majorant" and arguments.radius is None:
        for option in ("tail", "plot", "derivative"):
            if getattr(arguments, option):
                parser.error(f"--{option} needs --radius R, for the disk |z| <= R")
    if command != "growth" and arguments.plot_stop is not None and not arguments.plot:
        parser.error("--plot-stop needs --plot FILE")
    return arguments


def in_flags(message: str) -> str:
    """Name commands and options where a message names Python functions and keywords."""
    message = re.sub(r"call inside `with raised_limits\((\S+)\)`", r"pass --limit \1", message)
    message = re.sub(r"\b(recessive|minimal)=True", r"--\1", message)
    message = re.sub(r"""\balgorithm=["'](\w+)["']""", r"--algorithm \1", message)
    message = re.sub(r"; note that a Python float.*", "", message)
    message = re.sub("|".join(_FUNCTIONS), lambda m: f"`precbounds {_FUNCTIONS[m[0]]}`", message)
    message = message.replace("algorithm=None", "no --algorithm")
    message = re.sub(r"\b(offset|start|derivative|eps|ini)=", r"--\1 ", message)
    message = re.sub(r"(?<![\w-])ini\b", "--ini", message)
    return message.replace("valid_from=", "--valid-from ").replace("valid_from", "--valid-from")
