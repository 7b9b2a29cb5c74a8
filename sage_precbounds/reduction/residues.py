"""Images of a field modulo primes, their powers and their products, and the way back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .._sage import GF, QQ, ZZ, Integer, matrix
from ..numbers.fields import Exact, Field

#: Primes are taken downward from here: products fit a machine word, and no round number is near.
_LARGEST_PRIME = 1_987_654_321
#: A reconstruction is believed when it has this many bits to spare.
_SPARE_BITS = 24


@dataclass(frozen=True)
class Residues:
    """The map from ``field`` to the integers modulo ``modulus`` with the generator at ``root``."""

    field: Field
    modulus: Integer
    root: Integer

    def image(self, element: Exact) -> Integer:
        """Reduce an element. Raise ``ZeroDivisionError`` if the prime is in its denominator."""
        total = ZZ.zero()
        for coordinate in reversed(element.list()):
            total = (total * self.root + QQ(coordinate) % self.modulus) % self.modulus
        return total

    def joined(
        self, other: Residues, mine: Sequence[Integer], theirs: Sequence[int]
    ) -> tuple[Residues, list[Integer]]:
        """Return the map modulo the product of two coprime moduli, and the images under it."""
        modulus = self.modulus * other.modulus
        unit = self.modulus * self.modulus.inverse_mod(other.modulus)
        pairs = zip([self.root, *mine], [other.root, *theirs], strict=True)
        root, *images = ((a + (b - a) * unit) % modulus for a, b in pairs)
        return Residues(self.field, modulus, root), images

    def preimages(self, residues: Sequence[Integer]) -> list[Exact] | None:
        """Return the :meth:`preimage` of each residue, if they have much of one denominator."""
        numbers, denominator = [], ZZ.one()
        for residue in residues:
            number = self.preimage(residue * denominator % self.modulus)
            if number is None:
                return None
            numbers.append(number / denominator)
            denominator *= number.denominator()
        return numbers

    def preimage(self, residue: Integer) -> Exact | None:
        """Return the element with that image, if one is much smaller than chance would give."""
        degree = self.field.ring.degree()
        if self.field.is_rational:
            try:
                element = residue.rational_reconstruction(self.modulus)
            except (ArithmeticError, ValueError):
                return None
            short = [element.numerator(), element.denominator()]
        else:
            # The lattice of the (x_0, ..., x_(degree-1), y) where x(root) = y * residue.
            lattice = matrix.identity(ZZ, degree + 1)
            for i in range(1, degree):
                lattice[i, 0] = -self.root.powermod(i, self.modulus)
            lattice[0, 0], lattice[degree, 0] = self.modulus, residue
            basis = lattice.transpose().__pari__()
            short = [ZZ(entry) for entry in (basis * basis.qflll())[0]]
            if not short[-1]:
                return None
            element = self.field.ring(short[:-1]) / short[-1]
        bits = sum(entry.nbits() + 1 for entry in short)
        return element if bits + _SPARE_BITS < self.modulus.nbits() else None


def prime_residues(field: Field) -> Iterator[Residues]:
    """Yield maps modulo distinct primes, always the same ones."""
    prime = ZZ(_LARGEST_PRIME)
    while True:
        prime = prime.previous_prime()
        if field.is_rational:
            yield Residues(field, prime, ZZ.one())
            continue
        roots = field.ring.polynomial().change_ring(GF(prime)).roots()
        simple = [ZZ(root) for root, multiplicity in roots if multiplicity == 1]
        if simple:
            yield Residues(field, prime, min(simple))
