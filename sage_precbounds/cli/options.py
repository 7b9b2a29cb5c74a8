"""The commands, and the options of each."""

from __future__ import annotations

import argparse
import mimetypes
import re
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ..limits import Limits

COMMANDS = {
    "recurrence": "a proved recurrence for a sum, a generating function or an equation",
    "guess": "a recurrence that fits a list of terms, without a proof",
    "solve": "a closed form, or that there is none",
    "growth": "the growth n!^kappa * alpha^n * ... of the solutions",
    "bound": "a proved bound on every term (the default)",
    "expand": "an asymptotic expansion, with its constants and a proved error",
    "limit": "the limit of the sequence, or of an expression in it",
    "prove": "whether an inequality holds, and from where",
    "majorant": "a majorant series, and bounds on the tails of the series",
    "order": "how many terms of the series reach an accuracy",
    "sum": "the sum of the series, with a proved error bound",
    "eval": "the value of the function at a point, continued along a path",
    "value": "a number given by a sum, a product, a continued fraction or a limit",
    "monodromy": "the monodromy matrices of a differential equation",
    "report": "all that can be proved, as text or as one HTML page",
    "serve": "the address of a local web page that makes reports",
}
_LIMITS = [field.name for field in fields(Limits)]
_PICTURES = (".png", ".svg", ".pdf", ".eps")
_DRAWN = {
    "bound": "the terms and their bound",
    "expand": "the true error and its bound",
    **dict.fromkeys(("majorant", "order", "sum"), "the tails and their bound"),
}

_Add = Callable[..., Any]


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


def _positive(text: str) -> int:
    if _integer(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not positive")
    return _integer(text)


def _port(text: str) -> int:
    if not 0 <= _integer(text) < 2**16:
        raise argparse.ArgumentTypeError(f"{text} is not a port, from 0 to {2**16 - 1}")
    return _integer(text)


def _limit(text: str) -> tuple[str, int]:
    name, equals, size = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write NAME=SIZE, with one of {', '.join(_LIMITS)}")
    return name.strip().replace("-", "_"), _integer(size)


def _other(text: str) -> tuple[str, str]:
    """Read ``b: b(n) = ...``, or take the name that the text starts with."""
    match = re.fullmatch(r"\s*([^\W\d]\w*)\s*[:=](?!=)(.+)", text, re.DOTALL)
    if match and not re.search(r"_(\d|.$)", match[1]):
        return match[1], match[2]
    if match := re.match(r"\s*([^\W\d_]+)[(\[_]", text):
        return match[1], text
    raise argparse.ArgumentTypeError('write a name and a sequence, as in "b: b(n) = ..., b(0) = 1"')


def _picture(text: str) -> str:
    if not text.lower().endswith(_PICTURES):
        raise argparse.ArgumentTypeError(f"the name {text} must end in {', '.join(_PICTURES)}")
    return text


def _page(text: str) -> str:
    if mimetypes.MimeTypes().guess_type(text)[0] not in (None, "text/html"):
        raise argparse.ArgumentTypeError(f"the page is HTML, so {text} should end in .html")
    return text


def _add_limit(add: _Add) -> None:
    add(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=SIZE",
        help=f"raise a limit on the size of the problem: {', '.join(_LIMITS)}",
    )


def _add_solution(add: _Add, command: str) -> None:
    if command != "guess":
        add(
            "--ini",
            metavar="VALUES",
            help="initial values, as in 1,1/2,zeta(3) or, with their indices, 0=1,5=2; "
            "for a differential equation, Taylor coefficients",
        )
    add("--offset", type=_integer, metavar="N", help="the index of the first term")
    if command in ("recurrence", "guess"):
        return
    add("--valid-from", type=_integer, metavar="N", help="the first n where the equation holds")
    if command == "solve":
        return
    add("--recessive", action="store_true", help="take the slowest solution, scaled by one value")
    add(
        "--assume-cancellation",
        action="store_true",
        help="take a fastest part that is numerically zero as zero; the result says so",
    )


def _add_sequence_question(add: _Add, command: str) -> None:
    if command in ("expand", "report"):
        add("--order", type=_positive, default=3, metavar="K", help="an error n^-K (default: 3)")
    if command in ("expand", "limit", "report", "value"):
        add("--digits", type=_positive, default=15, metavar="D", help="D digits (default: 15)")
    if command in ("bound", "expand"):
        what = "the bound" if command == "bound" else "the expansion"
        add("--start", type=_integer, metavar="N", help=f"prove {what} only for n >= N")
        add("--at", type=_integer, action="append", metavar="N", help=f"evaluate {what} at N")
    if command == "recurrence":
        add("--proof", action="store_true", help="print the proof, with its certificates")
    if command == "bound":
        add("--two-sided", action="store_true", help="prove a lower bound of the same shape too")
    if command == "limit":
        add("--of", "--expression", metavar="EXPRESSION", help="such as a(n+1)/a(n)")
    if command == "prove":
        add("--claim", help='such as "a(n+1) > 2*a(n) for n >= 3", positive or log-convex')
    if command in ("limit", "prove"):
        add(
            "--other",
            type=_other,
            action="append",
            default=[],
            metavar="SEQUENCE",
            help='another sequence, such as "b: b(n) = n*b(n-1), b(0) = 1"',
        )
    if command == "report":
        add("--at", action="append", default=[], metavar="Z", help="evaluate the series at Z")
        add("--claim", action="append", default=[], help="decide this inequality too")
        add("--seconds", type=_positive, metavar="S", help="the time allowed to each part")


def _add_series_question(group: Any, command: str) -> None:
    add = group.add_argument
    if command == "majorant":
        add("-r", "--radius", metavar="R", help="bound the series and its tails on |z| <= R")
        add("--tail", type=_count, action="append", metavar="N", help="bound the tail from N on")
    if command in ("order", "sum"):
        add("-z", "--z", "--at", required=True, help="the point, such as -1/2, 1+2*I or pi/4")
    if command == "eval":
        add("-z", "--z", "--at", "--path", required=True, help="a point, or a path such as 0,I,-2")
    if command == "monodromy":
        add("--base", default="0", metavar="Z", help="where the loops start (default: 0)")
    if command in ("order", "sum", "eval", "monodromy"):
        accuracy = group.add_mutually_exclusive_group().add_argument
        default = "15 significant digits" if command == "eval" else "1e-16"
        accuracy("--eps", help=f"the largest absolute error, such as 1e-100 (default: {default})")
        meaning = "D significant digits" if command in ("sum", "eval") else "the same as --eps 1e-D"
        accuracy("--digits", type=_count, metavar="D", help=meaning)
    if command in ("majorant", "order", "sum", "eval"):
        add("--derivative", type=_count, default=0, metavar="J", help="take the J-th derivative")
    if command == "order":
        add("--minimal", action="store_true", help="compute terms to find the least order at Z")
    if command in ("bound", "majorant", "order", "sum"):
        add("--algorithm", choices=["sharp", "cauchy"], help="use this method and no other")


def _add_output(group: Any, command: str) -> None:
    add, style = group.add_argument, group.add_mutually_exclusive_group().add_argument
    style("--latex", action="store_true", help="write the result in LaTeX")
    style("--json", action="store_true", help="write versioned JSON, with exact values")
    if command == "report":
        style(
            "-o",
            "--output",
            type=_page,
            metavar="FILE",
            help="write one HTML page, with its pictures",
        )
    if command not in ("monodromy", "value"):
        add("--terms", type=_count, default=8, metavar="K", help="show K first terms (default: 8)")
    if command in ("prove", "bound"):
        add("--lean", metavar="FILE", help="write the theorem with a proof that `lean FILE` checks")
    if command in _DRAWN:
        kinds = ", ".join(_PICTURES)
        add("--plot", type=_picture, metavar="FILE", help=f"draw {_DRAWN[command]}: {kinds}")
        add("--plot-stop", type=_integer, metavar="N", help="the last index in the picture")


def _add_server(add: _Add) -> None:
    add("--port", type=_port, metavar="P", help="the port on this machine; 0 for any free one")
    add("--seconds", type=_positive, metavar="S", help="the time allowed to each part")
    add("--megabytes", type=_positive, metavar="M", help="the memory allowed to each part")
    add("--no-browser", action="store_true", help="do not open the page in a browser")
    _add_limit(add)


def add_options(parser: argparse.ArgumentParser, command: str) -> None:
    """Give a parser the options of a command."""
    if command == "serve":
        _add_server(parser.add_argument)
        return
    add = parser.add_argument_group("input").add_argument
    add("-f", "--file", help="read the equation from FILE, or from standard input for -")
    add("--encoding", metavar="NAME", help="the encoding of the file (default: detected)")
    if command not in ("monodromy", "value"):
        _add_solution(add, command)
    _add_limit(add)
    question = parser.add_argument_group("question")
    _add_sequence_question(question.add_argument, command)
    _add_series_question(question, command)
    _add_output(parser.add_argument_group("output"), command)
