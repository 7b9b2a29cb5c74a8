"""The constants of the listed parts, kept linear in the wide initial values."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._sage import ComplexBall
from ..equations.sequence import Component
from ..equations.work import charge
from ..levinson.theorem import Approximation
from ..numbers.polynomials import dot
from .listing import Listing


@dataclass(frozen=True)
class Constants:
    """Constant j is a number in ``slack[j]``, plus each ``rows[i][j]`` times ``weights[i]``."""

    weights: list[Any]
    rows: list[dict[int, ComplexBall]]
    slack: dict[int, ComplexBall]

    @classmethod
    def of(cls, expansion: Approximation, listing: Listing) -> Constants:
        """Return the constants that an expansion gives to the parts of a listing."""
        *rows, slack = (
            listing.of_parts(expansion.system.constants(vector))
            for vector in [*expansion.measured, expansion.slack]
        )
        return cls(expansion.weights, rows, slack)

    @property
    def balls(self) -> dict[int, ComplexBall]:
        """Enclosures of the constants."""
        return {
            j: slack + dot(self.weights, [row[j] for row in self.rows])
            for j, slack in self.slack.items()
        }

    def subtracted(
        self, components: list[Component], listing: Listing, indices: range, bits: int
    ) -> list[Component]:
        """Subtract the listed parts from components that hold the terms at ``indices``.

        The slack becomes one more component.
        """
        charge(len(indices) * len(self.slack) * (15 + bits / 200))
        columns = [listing.units[j].solutions(indices, bits) for j in self.slack]
        values = list(zip(*columns, strict=True)) or [()] * len(indices)
        zeros = [next(iter(self.slack.values()), 0) * 0] * len(indices)
        result = []
        for (weight, terms), row in zip(
            [*components, (1, zeros)], [*self.rows, self.slack], strict=True
        ):
            factors = [row[j] for j in self.slack]
            pairs = zip(terms, values, strict=False)
            result.append((weight, [term - dot(factors, list(value)) for term, value in pairs]))
        return result
