"""What recurrences and differential equations have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, Self

from .._sage import Polynomial, latex
from ..numbers.fields import Field
from .coefficients import make_integral


class LinearEquation(ABC):
    """A nonzero linear equation whose coefficients are polynomials over ``field``.

    The coefficients have coprime integer coordinates, and the last one is not zero.
    """

    #: What the unknown is called when nothing else names it.
    _default_name: str
    field: Field
    coefficients: tuple[Polynomial, ...]

    @classmethod
    def over(cls, field: Field, polynomials: Iterable[Polynomial]) -> Self:
        """Build the equation from polynomials that are already over ``field``."""
        equation = cls.__new__(cls)
        equation._store(field, list(polynomials))
        return equation

    def _store(self, field: Field, polynomials: list[Polynomial]) -> None:
        while not polynomials[-1]:
            polynomials = polynomials[:-1]
        self.field = field
        self.coefficients = tuple(make_integral(field, polynomials))

    @property
    def order(self) -> int:
        """The index of the last coefficient."""
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        """The largest degree of a coefficient."""
        return max(int(polynomial.degree()) for polynomial in self.coefficients)

    @property
    def variable(self) -> Polynomial:
        """The variable of the coefficients."""
        return self.coefficients[-1].parent().gen()

    def _numbers(self) -> list[list[Any]]:
        return [[self.field.algebraic(c) for c in p.list()] for p in self.coefficients]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LinearEquation) or type(self) is not type(other):
            return False
        mine, theirs = self._numbers(), other._numbers()
        scale = theirs[-1][-1] / mine[-1][-1]
        return [[scale * number for number in row] for row in mine] == theirs

    def __hash__(self) -> int:
        return hash(tuple(polynomial.degree() for polynomial in self.coefficients))

    @abstractmethod
    def _unknown(self, name: str, k: int) -> str:
        """Write the unknown that the k-th coefficient multiplies."""

    def _write(self, name: str, show: Callable[[Polynomial], str], times: str) -> str:
        text = ""
        for k, polynomial in reversed(list(enumerate(self.coefficients))):
            if not polynomial:
                continue
            negative = str(polynomial).startswith("-")
            factor = show(-polynomial if negative else polynomial)
            if " + " in factor or " - " in factor:
                factor = f"({factor})"
            sign = (" - " if negative else " + ") if text else ("-" if negative else "")
            text += sign + ("" if factor == "1" else factor + times) + self._unknown(name, k)
        return text + " = 0"

    def text(self, name: str) -> str:
        """Write the equation for an unknown called ``name``."""
        text = self._write(name, str, "*")
        if self.field.is_rational or self.field.ring.variable_name() == "I":
            return text
        return (
            f"{text}, where {self.field.ring.gen()} is the root {self.field.generator} "
            f"of {self.field.ring.polynomial()}"
        )

    def latex(self, name: str) -> str:
        """Write the equation in LaTeX for an unknown called ``name``."""
        return self._write(name, lambda polynomial: str(latex(polynomial)), r"\, ")

    def __repr__(self) -> str:
        return self.text(self._default_name)

    def _latex_(self) -> str:
        return self.latex(self._default_name)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"
