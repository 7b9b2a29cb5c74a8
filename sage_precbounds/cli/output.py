"""An answer in its three forms: text, LaTeX and JSON. docs/cli.rst describes the JSON."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from .._sage import (
    QQ,
    SR,
    ZZ,
    AlgebraicNumber,
    ComplexBall,
    Infinity,
    QQbar,
    RealBall,
    RealBallField,
    latex,
)
from .._version import VERSION
from ..errors import InputError
from ..formulas.building import ONE, power, product, words
from ..formulas.converting import from_expression
from ..formulas.decimals import DecimalBall, components, write_ball
from ..formulas.latex import display
from ..formulas.tree import Node
from ..inputs.text.clauses import parse_expression
from ..inputs.text.constants import LONG_NUMBERS
from ..inputs.text.roles import Roles
from ..numbers.balls import algebraic_ball, real_if_possible
from ..numbers.lazy import field_degree, is_lazy, known_polynomial
from ..numbers.radicals import radical
from ..results.storage.numbers import algebraic_data
from .arguments import in_flags

JSON_VERSION = 1
_LONGEST_TERM = 60
#: In a field of this degree, Sage soon finds the polynomial of a number, and so its radical.
_QUICK_DEGREE = 4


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

    def add(self, statement: Node, text: str | None = None) -> None:
        """Add one statement. ``text`` stands for it in plain text, with numbers as typed."""
        self.text.append(str(statement) if text is None else text)
        self.latex.append(display([statement]))

    def add_result(self, result: Any, label: str = "") -> None:
        """Add a result that prints and typesets itself."""
        lines = repr(result).split("\n")
        self.text.append(label + "\n".join(s for s in lines if s != f"read as: {self.reading}"))
        self.latex.append(str(latex(result)))

    def assume(self, *sentences: str | None) -> None:
        """Record what the result rests on."""
        lines = (line for sentence in sentences if sentence for line in sentence.splitlines())
        self.assumptions = list(dict.fromkeys([*self.assumptions, *lines]))

    def _heading(self) -> list[str]:
        lines = f"Read as: {self.reading}".replace("\n", "\n         ").splitlines()
        lines = lines if self.reading else []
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
        formulas = self.latex + [
            display(map(words, unsaid)) for unsaid in [self._unsaid()] if unsaid
        ]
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


def typed(text: str) -> Node:
    """Return the tree of a number as it was typed or printed, such as 1.5e-20 or sqrt(2)*I."""
    if match := re.fullmatch(r"(\d+(?:\.\d+)?)(?:[eE]\+?(-?\d+))?", text):
        mantissa = Node("decimal", QQ(Fraction(match[1])))
        return product(
            [ONE if match[1] == "1" else mantissa, power(Node("number", QQ(10)), ZZ(match[2] or 0))]
        )
    try:
        return parse_expression(text, Roles(), LONG_NUMBERS)
    except InputError:
        return words(text)


def ball_tree(parts: list[DecimalBall]) -> Node:
    """Return the tree of a ball that is already rounded."""
    return Node("ball", tuple(parts))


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
        "radical": None if short is None else str(from_expression(short)),
        "enclosure": ball_data(_brief(ball.real() if is_real else ball)),
    }


def formula_data(formula: Any) -> dict[str, Any] | None:
    """Return a symbolic expression as text, with a name for each algebraic number in it."""
    if formula is None:
        return None
    names: dict[str, Any] = {}

    def named(node: Node) -> Node:
        if node.kind == "number" and isinstance(node.value, AlgebraicNumber):
            data = number_data(node.value)
            word = next((w for w in names if names[w] == data), f"root{len(names) + 1}")
            names[word] = data
            return Node("name", word)
        return Node(node.kind, node.value, tuple(map(named, node.children)))

    return {"text": str(named(from_expression(formula))), "numbers": names}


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
