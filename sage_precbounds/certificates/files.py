"""The Lean file of a verdict or of a bound."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count

from ..claims.statement import Comparison, Premise, Theorem
from ..errors import LimitExceeded, NotProved
from ..formulas.tree import Node, within_stack
from ..limits import current_limits
from ..upper.shapes.envelope import Envelope
from .assembly import assembled
from .bounds import BoundReader, Radicand, printed_base
from .checking import Rejected, checked_work
from .comments import about_assumptions, about_index, about_premise
from .roots import AdjoinedRoot
from .signs import SignProver
from .syntax import Assertion, number
from .theory import Theory, too_late
from .transcribing import Transcriber, TreeReader, unsupported
from .writing import Wanted, lean_file

#: The work that each unit of the limit ``certificate_terms`` pays for. The kernel keeps about
#: 10 kB for each unit of work, so the default stays below 4 GB.
_WORK_PER_TERM = 140


def _named(premises: Sequence[Premise]) -> Iterator[tuple[Premise, str]]:
    """Yield each premise with its name in Lean. A sequence called u, v or w keeps that name."""
    kept = {premise.name for premise in premises} & {"u", "v", "w"}
    names = chain("uvw", (f"u{k}" for k in count(4)))
    free = (name for name in names if name not in kept)
    for premise in sorted(premises, key=lambda own: (bool(own.names.definition), own.name)):
        yield premise, premise.name if premise.name in kept else next(free)


def _premises(transcriber: Transcriber, premises: Sequence[Premise]) -> dict[str, int]:
    """State some sequences, and return their numbers by the user's names."""
    numbers = {}
    for premise, name in _named(premises):
        transcriber.remarks += about_premise(premise, name)
        numbers[premise.name] = transcriber.premise(premise, name)
    return numbers


def _written(state: Callable[[Transcriber], Wanted], root: Radicand | None = None) -> str:
    """Search, check and write. A multiple irrational root is adjoined only as a last resort."""
    theory = Theory()
    prover = SignProver(theory)
    transcriber = Transcriber(prover)
    if root:
        theory.root = AdjoinedRoot(theory, root.degree, root.radicand, prover.assume)
        transcriber.remarks.append(
            "The numbers are those of any ordered field that has the root r, such as the reals."
        )
    try:
        wanted = state(transcriber)
        conclusions = [prover.conclude(goal) for goal in wanted.goals]
    except NotProved:
        if root or not prover.missing_root or not (root := Radicand.of(prover.missing_root)):
            raise
        return _written(state, root)
    certificate = assembled(theory, conclusions)
    if checked_work(certificate) > _WORK_PER_TERM * current_limits().certificate_terms:
        raise NotProved(
            "the one that was found would take Lean too long; to have it, call inside "
            "`with raised_limits(certificate_terms=...)`"
        )
    return lean_file(theory, certificate, wanted, transcriber.remarks)


def _file(state: Callable[[Transcriber], Wanted], root: Radicand | None = None) -> str:
    try:
        with within_stack():
            return _written(state, root)
    except (NotProved, LimitExceeded, Rejected) as error:
        raise NotProved(f"there is no certificate for Lean: {error}") from None


def _without_bars(comparison: Comparison) -> list[Comparison]:
    """Write ``|x| < y`` as ``-y < x`` and ``x < y``."""
    left, relation, right = comparison
    small, large = (left, right) if relation[0] == "<" else (right, left)
    if relation[0] not in "<>" or (small.kind, small.value) != ("call", "abs"):
        return [comparison]
    (inner,), relation = small.children, relation.replace(">", "<")
    below = Comparison(Node("negative", None, (large,)), relation, inner)
    return [below, Comparison(inner, relation, large)]


def verdict_file(theorem: Theorem) -> str:
    """Return the file that proves a verdict: its counterexample, and the range where it holds."""
    comparisons = [own for given in theorem.comparisons for own in _without_bars(given)]

    def state(transcriber: Transcriber) -> Wanted:
        numbers = _premises(transcriber, theorem.premises)
        transcriber.remarks += about_assumptions(theorem)
        origin = min(int(theorem.start or 0), 0)
        transcriber.remarks += about_index(theorem.index, origin)

        def read(low: int, high: int | None, stride: int, shift: int) -> list[Assertion]:
            reader = TreeReader(transcriber, numbers, theorem.index, low)
            reader.index_stride, reader.index_shift = stride, shift
            read = [
                Assertion(reader.read(a), relation, reader.read(b))
                for a, relation, b in comparisons
            ]
            span = (low, high) if any(own.has_index for own in read) else (0, 0)
            return [own._replace(low=span[0], high=span[1]) for own in read]

        refuted, proved = [], []
        if theorem.counterexample is not None:
            refuted = _with_failure(transcriber.theory, read(0, 0, 0, int(theorem.counterexample)))
        if theorem.start is not None:
            last = None if theorem.last is None else int(theorem.last) - origin
            proved = read(int(theorem.start) - origin, last, 1, origin)
        return Wanted(refuted, proved)

    return _file(state)


def _with_failure(theory: Theory, assertions: list[Assertion]) -> list[Assertion]:
    """Mark as false the first of some assertions without n that is."""
    for place, assertion in enumerate(assertions):
        sign, *parts = assertion.signed()
        if (
            max([0, *(a.shift for part in parts for a in part.atoms)])
            > current_limits().certificate_terms
        ):
            raise too_late()
        top, bottom = (part.value(theory.term, 0) for part in parts)
        if top is not None and bottom and not sign.allows(top / bottom):
            assertions[place] = assertion._replace(is_true=False)
            return assertions
    raise unsupported("a claim that fails because it is undefined")


def bound_file(premise: Premise | None, upper: Envelope, lower: Envelope | None = None) -> str:
    """Return the file that proves a printed bound. ``lower`` is its lower side, as printed."""

    def state(transcriber: Transcriber) -> Wanted:
        if premise is None:
            raise NotProved("the bound was stored without its question; prove it again")
        (sequence,) = _premises(transcriber, [premise]).values()
        transcriber.remarks += about_index(premise.names.index)
        reader = BoundReader(transcriber, sequence)
        assertions, exponent = reader.assertions(upper, lower)
        if exponent > 1:
            transcriber.remarks.append(f"The printed bound is raised to the power {exponent}.")
        if upper.stop is None or upper.vanishes_at(upper.start):
            return Wanted([], assertions)
        head = [own._replace(high=int(upper.stop) - 1) for own in assertions]
        return Wanted([], [*head, Assertion(reader.term, "=", number(0), int(upper.stop))])

    base = None if upper.vanishes_at(upper.start) else printed_base(upper.alpha)
    return _file(state, base if base and base.centre and base.multiple else None)
