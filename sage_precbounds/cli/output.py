"""An answer in its three forms: text, LaTeX and JSON. docs/cli.rst describes the JSON."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, Infinity, QQbar, Rational, RealBall, RealBallField
from .._version import VERSION
from ..numbers.balls import BALLS, algebraic_ball, log_size, round_up, upper
from ..numbers.radicals import radical
from ..results.exact_data import algebraic_data
from ..results.printing import Printer, as_decimal
from .arguments import in_flags

JSON_VERSION = 1
_LONGEST_TERM = 60
_TYPESETTING = (
    (r"\*\*", "^"),
    ("\N{GREEK SMALL LETTER PI}", " pi "),
    ("\N{MINUS SIGN}", "-"),
    (r"(?<=\d)[eE]\+?(-?\d+)", r"*10^(\1)"),
    (r"(?<![\d.])1\*10\^", "10^"),
    (r"\^\(([^()]*)\)|\^(-?[\w.]+)", r"^{\1\2}"),
    (r"\^(?!\{)", r"{}^{∧}"),
    (r"sqrt\(([^()]*)\)", r"√{\1}"),
    (r"[A-Za-z]\w+", lambda name: r"\pi " if name[0] == "pi" else rf"\mathrm{{{name[0]}}}"),
    (r"(?<![A-Za-z])I\b", "i"),
    (r"\*", r" \\cdot "),
    (r"\+/-", r"\\pm"),
    ("_", r"\\_"),
    ("√", r"\\sqrt"),
    ("∧", r"\\wedge"),
)


@dataclass
class Answer:
    """What was read, and the result: lines of ``text``, formulas in ``latex``, and ``data``."""

    reading: str
    term_names: list[str] = field(default_factory=list)
    terms: list[Any] = field(default_factory=list)
    offset: int = 0
    text: list[str] = field(default_factory=list)
    latex: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)

    def add(self, text: str, latex: str) -> None:
        """Add one statement to the result."""
        self.text.append(text)
        self.latex.append(latex)

    def _heading(self) -> list[str]:
        lines = f"Read as: {self.reading}".replace("\n", "\n         ").splitlines()
        if self.terms:
            shown = ", ".join(map(_short_term, self.terms))
            lines.append(f"Terms:   {', '.join(self.term_names[:2])}, ... = {shown}, ...")
        return lines

    def as_text(self) -> str:
        """Return the reading, the first terms and the result."""
        return "\n".join([*self._heading(), "", *map(in_flags, self.text)])

    def as_latex(self) -> str:
        """Return displayed formulas, under comments that hold the reading and the terms."""
        comments = [f"% {line}" for line in self._heading()]
        return "\n".join(comments + [f"\\[\n{in_flags(line)}\n\\]" for line in self.latex])

    def as_json(self, command: str) -> str:
        """Return one JSON object."""
        terms = [number_data(term) for term in self.terms]
        document = {
            "format": "precbounds",
            "version": JSON_VERSION,
            "release": VERSION,
            "command": command,
            "input": {"reading": self.reading, "offset": str(self.offset), "terms": terms},
            "result": {**self.data, "text": "\n".join(map(in_flags, self.text))},
        }
        return json.dumps(document, indent=2)


def _short_term(term: Any) -> str:
    """Write a term for a quick look: a ball with a few digits, a long fraction with its ends."""
    if isinstance(term, RealBall | ComplexBall):
        return ball_text(term)
    text = str(term)
    if len(text) <= _LONGEST_TERM:
        return text
    return re.sub(r"(\d{10})\d{10,}(\d{10})", r"\1...\2", text)


def _parts(ball: RealBall) -> tuple[str, str]:
    """Return decimals for the midpoint and radius of a ball that contains this one."""
    midpoint, _, radius = str(RealBallField(40)(ball)).strip("[]").partition("+/-")
    return midpoint.strip() or "0", radius.strip() or "0"


def _accurate_parts(ball: RealBall, accuracy: RealBall) -> tuple[str, str]:
    """The same, with the midpoint rounded well below ``accuracy``."""
    places = max(int(-log_size(accuracy) / 2.302585092994046 + 1.999), 0)
    midpoint, unit = ball.mid().exact_rational(), ZZ(10) ** places
    scaled = (midpoint * unit).round()
    digits = str(abs(scaled)).rjust(places + 1, "0")
    cut = len(digits) - places
    text = f"{'-' if scaled < 0 else ''}{digits[:cut]}.{digits[cut:]}"
    radius = BALLS(ball.rad_as_ball()) + BALLS(abs(midpoint - scaled / unit))
    if radius.is_zero():
        return text.rstrip("0").rstrip("."), "0"
    return text.rstrip("."), _scientific(round_up(radius, 2))


def _scientific(number: Rational) -> str:
    """Write a terminating decimal exactly, in the form 1.5e-20 if it has many zeros."""
    digits, exponent = as_decimal(number) or (str(number), 0)
    return f"{digits}e{exponent}" if exponent else digits


def _components(ball: Any, accuracy: RealBall | None) -> list[tuple[str, str]]:
    reals = [ball] if isinstance(ball, RealBall) else [ball.real(), ball.imag()]
    return [_parts(x) if accuracy is None else _accurate_parts(x, accuracy) for x in reals]


def typeset_number(text: str) -> str:
    """Turn a number as it is typed or printed, such as 1.5e-20 or sqrt(2)*I, into LaTeX."""
    for pattern, replacement in _TYPESETTING:
        text = re.sub(pattern, replacement, text)
    return text


def ball_text(ball: Any, accuracy: RealBall | None = None, latex: bool = False) -> str:
    """Write a real or complex ball, with the digits that ``accuracy`` needs, or else a few."""
    written = [m if r == "0" else f"[{m} +/- {r}]" for m, r in _components(ball, accuracy)]
    if len(written) == 2:
        written[1] += "*I"
    text = " + ".join(written)
    return typeset_number(text) if latex else text


def ball_data(ball: Any, accuracy: RealBall | None = None) -> dict[str, Any]:
    """Return decimal strings for a ball that contains this one."""
    parts = [{"midpoint": m, "radius": r} for m, r in _components(ball, accuracy)]
    return parts[0] if len(parts) == 1 else {"real": parts[0], "imaginary": parts[1]}


def above(ball: RealBall) -> str:
    """Write a decimal of about six digits that is at least every point of a ball, however huge."""
    top = upper(ball)
    if top.is_zero():
        return "0"
    ring = RealBallField(128 + 2 * top.log().mid().floor().nbits())
    exponent = (ring(top).log() / ring(10).log()).mid().floor()
    if -4 <= exponent < 6:
        return _scientific(round_up(top, 6))
    return f"{_scientific(round_up(BALLS(ring(top) / ring(10) ** exponent), 6))}e{exponent}"


def number_data(number: Any) -> Any:
    """Return a rational as a string, an algebraic number exactly, or a ball."""
    if isinstance(number, RealBall | ComplexBall):
        return ball_data(number)
    if number is Infinity:
        return "infinity"
    exact = algebraic_data(number)
    if isinstance(exact, str):
        return str(QQ(exact))
    ball = algebraic_ball(number, 64)
    is_real = ball.imag().is_zero()
    short = radical(QQbar(number)) if is_real else None
    return {
        "algebraic": exact,
        "radical": None if short is None else Printer().expression(short),
        "enclosure": ball_data(ball.real() if is_real else ball),
    }
