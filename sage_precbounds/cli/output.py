"""An answer in its three forms: text, LaTeX and JSON. docs/cli.rst describes the JSON."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from typing import Any

from .._sage import QQ, SR, ComplexBall, Infinity, QQbar, RealBall, RealBallField
from .._version import VERSION
from ..numbers.balls import algebraic_ball, real_if_possible
from ..numbers.lazy import field_degree, is_lazy, known_polynomial
from ..numbers.radicals import radical
from ..results.decimals import DecimalBall, components, write_ball
from ..results.exact_data import algebraic_data
from ..results.printing import Printer
from ..results.remarks import typeset
from .arguments import in_flags

JSON_VERSION = 1
_LONGEST_TERM = 60
#: In a field of this degree, Sage soon finds the polynomial of a number, and so its radical.
_QUICK_DEGREE = 4
_TYPESETTING = (
    (r"\\", " "),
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
    (r"[_%#&$]", r"\\\g<0>"),
    ("√", r"\\sqrt"),
    ("∧", r"\\wedge"),
)


@dataclass
class Answer:
    """What was read, and the result: lines of ``text``, formulas in ``latex``, and ``data``.

    ``notes`` say how the input was taken, and ``assumptions`` what was not proved. Each is added
    to a result that does not already show it.
    """

    reading: str
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    term_names: list[str] = field(default_factory=list)
    terms: list[Any] = field(default_factory=list)
    offset: int = 0
    #: More lines under the reading and the terms; with ``is_bare``, none of these is written.
    heading: list[str] = field(default_factory=list)
    is_bare: bool = False
    text: list[str] = field(default_factory=list)
    latex: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)

    def add(self, text: str, latex: str) -> None:
        """Add one statement to the result."""
        self.text.append(text)
        self.latex.append(latex)

    def assume(self, *sentences: str | None) -> None:
        """Record what the result rests on."""
        self.assumptions = list(dict.fromkeys(filter(None, [*self.assumptions, *sentences])))

    def _heading(self) -> list[str]:
        lines = f"Read as: {self.reading}".replace("\n", "\n         ").splitlines()
        if self.terms:
            shown = ", ".join(map(_short_term, self.terms))
            lines.append(f"Terms:   {', '.join(self.term_names[:2])}, ... = {shown}, ...")
        return [] if self.is_bare else lines + "\n".join(self.heading).splitlines()

    def _unsaid(self) -> list[str]:
        said = "\n".join(self.text)
        return [] if self.is_bare else [s for s in self.notes + self.assumptions if s not in said]

    def _result(self) -> str:
        return "\n".join(map(in_flags, self.text + self._unsaid()))

    def as_text(self) -> str:
        """Return the reading, the first terms and the result."""
        return "\n".join([*self._heading(), "", self._result()]).strip("\n")

    def as_latex(self) -> str:
        """Return displayed formulas, under comments that hold the reading and the terms."""
        comments = [f"% {line}" for line in self._heading()]
        formulas = [*self.latex[:-1], typeset(self.latex[-1], self._unsaid())]
        return "\n".join(comments + [f"\\[\n{in_flags(line)}\n\\]" for line in formulas])

    def as_json(self, command: str) -> str:
        """Return one JSON object."""
        read = {"reading": self.reading, "offset": str(self.offset), "notes": self.notes}
        assumption = "\n".join(self.assumptions) or None
        document = {
            "format": "precbounds",
            "version": JSON_VERSION,
            "release": VERSION,
            "command": command,
            "input": {**read, "terms": [number_data(term) for term in self.terms]},
            "result": {**self.data, "assumption": assumption, "text": self._result()},
        }
        return json.dumps(document, indent=2)


def _short_term(term: Any) -> str:
    """Write a term for a quick look: a ball with a few digits, a long fraction with its ends."""
    if isinstance(term, RealBall | ComplexBall):
        return write_ball(_brief(term))
    text = str(term)
    if len(text) <= _LONGEST_TERM:
        return text
    return re.sub(r"(\d{10})\d{10,}(\d{10})", r"\1...\2", text)


def _brief(ball: RealBall | ComplexBall) -> list[DecimalBall]:
    """Round a ball to about twelve digits, as Sage prints it."""
    written = (str(RealBallField(40)(x)).strip("[]").partition("+/-") for x in components(ball))
    return [DecimalBall(mid.strip() or "0", radius.strip() or "0") for mid, _, radius in written]


def typeset_number(text: str) -> str:
    """Turn a number as it is typed or printed, such as 1.5e-20 or sqrt(2)*I, into LaTeX."""
    for pattern, replacement in _TYPESETTING:
        text = re.sub(pattern, replacement, text)
    return text


def ball_data(parts: list[DecimalBall]) -> dict[str, Any]:
    """Return the JSON of a real ball, or of a complex one from its two parts."""
    data = [part._asdict() for part in parts]
    return data[0] if len(data) == 1 else {"real": data[0], "imaginary": data[1]}


def number_data(number: Any) -> Any:
    """Return a rational as a string, an algebraic number exactly, or a ball."""
    if isinstance(number, RealBall | ComplexBall):
        return ball_data(_brief(number))
    if number is Infinity:
        return "infinity"
    if is_lazy(number) and field_degree(number) <= _QUICK_DEGREE:
        number.exactify()
    exact = algebraic_data(number)
    if isinstance(exact, str):
        return str(QQ(exact))
    ball = algebraic_ball(number, 64)
    is_real = ball.imag().is_zero()
    short = radical(QQbar(number)) if is_real else None
    return {
        "algebraic": exact,
        "radical": None if short is None else Printer().expression(short),
        "enclosure": ball_data(_brief(ball.real() if is_real else ball)),
    }


def number_text(number: Any) -> str:
    """Write an algebraic number as a rational, a short radical, or else a small ball."""
    data = number_data(number)
    if isinstance(data, str):
        return data
    polynomial, ball = known_polynomial(number), algebraic_ball(number, 64)
    if data["radical"] is None and polynomial is not None and polynomial.degree() == 2:
        centre = -polynomial[1] / 2
        height = SR(polynomial[0] - centre**2).sqrt() * SR(-1).sqrt()
        if ball.imag().is_nonzero():
            return str(centre + height if ball.imag() > 0 else centre - height)
    return data["radical"] or write_ball(_brief(real_if_possible(ball)))
