"""Statements in Lean's own notation, as a reader sees them."""

from __future__ import annotations

from collections.abc import Sequence

from .forms import Atom
from .syntax import Assertion, Syntax
from .theory import Theory

_SUM, _PRODUCT, _POWER, _APPLIED, _ATOM = range(5)
_OPERATORS = {
    "add": ("+", _SUM),
    "sub": ("-", _SUM),
    "mul": ("*", _PRODUCT),
    "div": ("/", _PRODUCT),
}
_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠"}

#: The functions that a statement may use beside the given sequences.
DEFINITIONS = {
    "factorial": """\
def factorial : Nat → Nat
  | 0 => 1
  | n + 1 => (n + 1) * factorial n""",
    "doubleFactorial": """\
def doubleFactorial : Nat → Nat
  | 0 | 1 => 1
  | n + 2 => (n + 2) * doubleFactorial n""",
    "pochhammer": """\
def pochhammer (x : Rat) : Nat → Rat
  | 0 => 1
  | n + 1 => (n + x) * pochhammer x n""",
}


def _index(atom: Atom) -> str:
    _, stride, shift = atom
    if not stride:
        return str(shift)
    text = ("n" if stride == 1 else f"{stride}*n") + (f"{shift:+}" if shift else "")
    return text if text == "n" else f"({text})"


class Notation:
    """Writes the statements of a theory. Every name comes from the package, none from the user."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.field = theory, "K" if theory.root else "Rat"

    def _term(self, atom: Atom) -> tuple[str, int]:
        variable = self.theory.variables[atom.sequence]
        if self.theory.root and atom == self.theory.root.atom:
            return variable.name, _ATOM
        if variable.spelling:
            return self._written(variable.spelling)
        if variable.base:
            return f"{self._bound(variable.base, _ATOM)}^{_index(atom)}", _POWER
        if variable.parameter:
            return (
                f"{variable.name} {self._bound(variable.parameter, _ATOM)} {_index(atom)}",
                _APPLIED,
            )
        return f"{variable.name} {_index(atom)}", _APPLIED

    def _written(self, syntax: Syntax) -> tuple[str, int]:
        kind, value, operands = syntax
        if kind == "term":
            return self._term(value)
        if not operands:
            return ("n" if kind == "n" else str(value)), _ATOM
        if kind == "neg":
            return "-" + self._bound(operands[0], _POWER), _PRODUCT
        if kind == "pow":
            return f"{self._bound(operands[0], _ATOM)}^{value}", _POWER
        symbol, binding = _OPERATORS[kind]
        left, right = self._bound(operands[0], binding), self._bound(operands[1], binding + 1)
        is_tight = binding == _PRODUCT and left.lstrip("-").isdigit() and " " not in right
        is_tight = is_tight and (right[0] == "n" or (kind == "div" and right.isdigit()))
        return (left + symbol + right if is_tight else f"{left} {symbol} {right}"), binding

    def _bound(self, syntax: Syntax, binding: int) -> str:
        text, own = self._written(syntax)
        return text if own >= binding else f"({text})"

    def typed(self, syntax: Syntax) -> str:
        """Write an expression with its type."""
        return f"({self._bound(syntax, _SUM)} : {self.field})"

    def relation(self, assertion: Assertion) -> str:
        """Write the relation of an assertion, without its range and whether it is true."""
        atoms = (part.value for part in assertion.walk() if part.kind == "term")
        names = {self.theory.variables[atom.sequence].name for atom in atoms}
        # Without a given sequence, Lean would take the numbers for natural ones.
        is_typed = names - {"", *DEFINITIONS}
        left = self._bound(assertion.left, _SUM) if is_typed else self.typed(assertion.left)
        symbol = _RELATIONS.get(assertion.relation, assertion.relation)
        return f"{left} {symbol} {self._bound(assertion.right, _SUM)}"

    def conjunction(self, assertions: Sequence[Assertion], skipped: Sequence[int] = ()) -> str:
        """Write some assertions with one range, which is left out if they have no n."""
        text, (low, high) = " ∧ ".join(map(self.relation, assertions)), assertions[0][3:5]
        if not any(assertion.has_index for assertion in assertions):
            return text
        conditions = f"{low} ≤ n → " * bool(low) + f"n ≤ {high} → " * (high is not None)
        conditions += "".join(f"n ≠ {n} → " for n in skipped)
        return f"∀ n : Nat, {conditions}{text}"
