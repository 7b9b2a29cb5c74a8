"""How many terms of a series give a required accuracy."""

from __future__ import annotations

from .._sage import ZZ, Integer
from ..equations.sequence import PRecursiveSequence
from ..numbers.values import Value
from ..upper.shapes.proofs import SeriesProof
from .minimal import minimal_order
from .tails import Tails
from .tolerance import read_tolerance


def truncation_order(
    sequence: PRecursiveSequence,
    proof: SeriesProof,
    z: Value,
    eps: Value,
    derivative: int,
    minimal: bool,
) -> Integer:
    """Return an N such that every tail from an index n >= N is within eps.

    That holds on the disk of radius ``|z|``. With ``minimal`` it holds at z, for the least N.
    """
    tolerance = read_tolerance(eps)
    if minimal:
        return ZZ(minimal_order(sequence, proof, z, eps, derivative))
    return ZZ(Tails(proof.covers, z, derivative).order(tolerance))
