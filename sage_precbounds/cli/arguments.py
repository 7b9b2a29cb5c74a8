"""A command line, read; and messages, put in its words."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from .._version import VERSION
from ..errors import InputError
from .options import COMMANDS, add_options

_FUNCTIONS = {
    "find_recurrence": "recurrence",
    "guess_recurrence": "guess",
    "closed_form": "solve",
    "asymptotic_growth": "growth",
    "bound_sequence": "bound",
    "asymptotic_expansion": "expand",
    "sequence_limit": "limit",
    "prove_inequality": "prove",
    "truncation_order": "order",
    "sum_series": "sum",
    "evaluate": "eval",
    "monodromy_matrices": "monodromy",
}
#: "evaluate" is also a plain word.
_FUNCTION = re.compile(
    rf"`?\b({'|'.join(name for name in _FUNCTIONS if '_' in name)})\b(?:\(\))?`?"
    r"|`(evaluate)`|\b(evaluate)(?:\(\)|(?= gives))"
)
_OPTION = re.compile(r"--[A-Za-z][\w-]*(=.*)?|-[A-Za-z]", re.DOTALL)
_OPERANDS = {
    "limit": "[EQUATION ...] [EXPRESSION] ",
    "prove": "[EQUATION ...] CLAIM ",
    "serve": "",
    "guess": "[TERMS ...] ",
    "value": "[EXPRESSION] ",
}

_OVERVIEW = """\
usage: precbounds [COMMAND] [EQUATION ...] [OPTIONS]

Proved bounds, expansions and values for the solutions of linear recurrences and
differential equations.

commands:
{commands}

EQUATION is an equation with its initial values, a sum or a generating function, or a file that
holds one. Without it, standard input is read. `precbounds COMMAND --help` lists the options.

examples:
  precbounds "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"
  precbounds bound "(n+2)*c(n+1) = (4n+2)*c(n)" --ini 1 --at 10^6 --plot catalan.png
  precbounds recurrence "a(n) = Sum_{{k=0..n}} binomial(n,k)^3"
  precbounds expand recurrence.txt --order 5 --digits 50 --json
  precbounds limit "f(n) = f(n-1) + f(n-2), f(0) = f(1) = 1" "f(n+1)/f(n)"
  precbounds prove "(n+2)*c(n+1) = (4n+2)*c(n), c(0) = 1" log-convex --lean claim.lean
  precbounds order "y' = y, y(0) = 1" -z -100 --eps 1e-50
  precbounds sum "y'' + y = 0, y(0) = 0, y'(0) = 1" -z 1+2*I --digits 30
  precbounds eval "(1+z)*y' = 1, y(0) = 0" --path 0,I,-2
  precbounds value "Sum_{{n>=1}} 1/(n^2*binomial(2n,n))" --digits 50
  precbounds report recurrence.txt -o page.html

exit status: 0 with a result, 1 if no proof was found, 2 for bad input"""


class _Parser(argparse.ArgumentParser):
    """A parser that raises its errors, and knows which of its options take a value."""

    def __init__(self, command: str) -> None:
        about = (
            " EQUATION is the equation with its initial values, or a file that holds them; "
            "without it, they are read from standard input."
        )
        super().__init__(
            prog=f"precbounds {command}",
            usage=f"%(prog)s {_OPERANDS.get(command, '[EQUATION ...] ')}[OPTIONS]",
            description=f"Print {COMMANDS[command].removesuffix(' (the default)')}."
            + about * (command not in ("serve", "guess", "value")),
            allow_abbrev=False,
        )
        self.add_argument("--version", action="version", version=f"precbounds {VERSION}")
        add_options(self, command)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")

    def valued_options(self) -> set[str]:
        """Return the names of the options that take a value."""
        return {name for a in self._actions if a.nargs != 0 for name in a.option_strings}


def _separate(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the options and the other words.

    Equations and numbers can start with a minus sign, which argparse takes for an option.
    So ``-z=-1`` is an option, and ``-z=z'`` an equation.
    """
    valued = set().union(*(_Parser(command).valued_options() for command in COMMANDS))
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
        elif _OPTION.fullmatch(word) or (word.partition("=")[0] in valued and "'" not in word):
            options.append(word)
        else:
            others.append(word)
    return [option for option in options if option != "--"], others


def overview() -> str:
    """Return the help of the whole program."""
    return _OVERVIEW.format(commands="\n".join(f"  {n:12}{t}" for n, t in COMMANDS.items()))


def _take_question(arguments: argparse.Namespace, parser: _Parser) -> None:
    """Take a claim, or an expression, from the word that follows the equation."""
    words = arguments.equation
    has_spare = len(words) > (arguments.file is None)
    if arguments.command == "prove" and arguments.claim is None:
        if not words:
            parser.error("give a claim after the equation, or with --claim")
        arguments.is_alone = not has_spare
        arguments.claim = words.pop()
    is_open = arguments.command == "limit" and arguments.of is None and has_spare
    if is_open and "=" not in words[-1] and any(map(str.isalpha, words[-1])):
        arguments.of = words.pop()


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Read a command line. Its ``equation`` is the list of the words that are not options."""
    options, others = _separate(words)
    is_named = bool(others) and others[0] in COMMANDS
    if not is_named and ({"-h", "--help"} & set(options) or others == ["help"]):
        print(overview())
        raise SystemExit(0)
    command = others.pop(0) if is_named else "bound"
    if not is_named and len(others) > 1 and re.fullmatch(r"[A-Za-z]{3,}", others[0]):
        raise InputError(f"there is no command {others[0]}; use one of {', '.join(COMMANDS)}")
    parser = _Parser(command)
    arguments = parser.parse_args(options, argparse.Namespace(command=command, equation=others))
    if command == "guess" and len(others) > 1:
        arguments.equation = [", ".join(word.strip(", ") for word in others)]
    if command == "serve" and others:
        parser.error("serve takes no equation: type it in the page")
    if command in ("limit", "prove"):
        _take_question(arguments, parser)
    if command == "majorant" and arguments.radius is None:
        for option in ("tail", "plot", "derivative"):
            if getattr(arguments, option):
                parser.error(f"--{option} needs --radius R, for the disk |z| <= R")
    if getattr(arguments, "plot_stop", None) is not None and not arguments.plot:
        parser.error("--plot-stop needs --plot FILE")
    return arguments


def in_flags(message: str) -> str:
    """Name commands and options where a message names Python functions and keywords."""
    message = re.sub(r"call inside `with raised_limits\((\S+)\)`", r"pass --limit \1", message)
    message = re.sub(
        r"\b(recessive|minimal|two_sided|assume_cancellation)=True",
        lambda match: f"--{match[1].replace('_', '-')}",
        message,
    )
    message = re.sub(r"""\balgorithm=["'](\w+)["']""", r"--algorithm \1", message)
    message = re.sub(r"; note that a Python float.*", "", message)
    message = _FUNCTION.sub(lambda m: f"`precbounds {_FUNCTIONS[m[m.lastindex or 0]]}`", message)
    message = message.replace("algorithm=None", "no --algorithm").replace("others=", "--other ")
    keywords = r"(?<!--limit )\b(offset|start|derivative|eps|ini|digits|order)="
    message = re.sub(keywords, r"--\1 ", message)
    message = re.sub(r"(?<![\w-])ini\b", "--ini", message)
    return message.replace("valid_from=", "--valid-from ").replace("valid_from", "--valid-from")
