"""What an engine returns for a sequence, and for its series."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ..._sage import Expression, RealBall
from .envelope import Cover, Envelope


@dataclass(frozen=True, eq=False)
class SequenceProof:
    """|u(n)| <= envelope.value(n) for all n >= envelope.start.

    ``is_sharp`` is set only when limsup |u(n)| / v(n) > 0 is proved. ``looks_recessive`` is a
    hint for the user, not a theorem: the terms computed have no visible dominant part.
    """

    algorithm: str
    envelope: Envelope
    is_sharp: bool = False
    looks_recessive: bool = False


class ClosedMajorant(ABC):
    """A series v with |u(n)| <= v_n for all n, known by more than its envelope."""

    @abstractmethod
    def coefficient(self, n: int) -> RealBall:
        """Enclose v_n."""

    @abstractmethod
    def value(self, radius: RealBall) -> RealBall | None:
        """Enclose v(radius) inside the disk of convergence, or return ``None`` for no formula."""

    @abstractmethod
    def formula(self, z: Expression) -> Expression:
        """Return a series in z whose coefficients are at least those of v."""


@dataclass(frozen=True, eq=False)
class SeriesProof:
    """A majorant series v of the sequence.

    v is ``closed_form`` if there is one, and ``cover`` then bounds its coefficients; otherwise
    v is ``cover`` itself. Each of ``finer`` also covers the sequence, though maybe not v, with
    the same kappa and alpha: they are too long to print, and give better tails.
    """

    algorithm: str
    cover: Cover
    finer: tuple[Cover, ...] = ()
    closed_form: ClosedMajorant | None = None

    @property
    def covers(self) -> tuple[Cover, ...]:
        """All the covers of the sequence, ``cover`` first."""
        return (self.cover, *self.finer)
