"""The Lean file of a verdict or of a bound."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count

from ..claims.statement import Comparison, Premise, Theorem
from ..errors import LimitExceeded, NotProved
from ..formulas.tree import within_stack
from ..limits import current_limits
from ..upper.shapes.envelope import Envelope
from .assembly import assembled
from .bounds import BoundReader, Radicand, printed_base
from .checking import Rejected, checked_work
from .comments import about_assumptions, about_index, about_premise
from .raising import ClaimReader
from .roots import AdjoinedRoot
from .signs import SignProver
from .syntax import OPPOSITES, Assertion, number
from .theory import Theory, too_late
from .transcribing import Transcriber, unsupported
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


def _written(
    state: Callable[[Transcriber], Wanted], root: Radicand | None = None, may_skip: bool = True
) -> str:
    """Search, check and write.

    The last resorts are to adjoin a multiple irrational root, and to state a derived recurrence
    for one that skips indices.
    """
    theory = Theory()
    prover = SignProver(theory)
    transcriber = Transcriber(prover, may_skip)
    if root:
        theory.root = AdjoinedRoot(theory, root.degree, root.radicand, prover.assume)
        transcriber.remarks.append(
            "The numbers are those of any ordered field that has the root r, such as the reals."
        )
    try:
        wanted = state(transcriber)
        conclusions = [prover.conclude(goal) for goal in wanted.goals]
    except NotProved as error:
        if not root and prover.missing_root and (found := Radicand.of(prover.missing_root)):
            return _written(state, found, may_skip)
        if any(own.skipped for own in theory.hypotheses):
            return _written(state, root, may_skip=False)
        if transcriber.is_raised:
            raise NotProved(f"once the claim is raised to a power, {error}") from None
        raise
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


def verdict_file(theorem: Theorem) -> str:
    """Return the file that proves a verdict: its counterexample, and the range where it holds."""

    def state(transcriber: Transcriber) -> Wanted:
        numbers = _premises(transcriber, theorem.premises)
        transcriber.remarks += about_assumptions(theorem)
        origin = min(int(theorem.start or 0), 0)
        transcriber.remarks += about_index(theorem.index, origin)

        def reader(low: int, stride: int, shift: int) -> ClaimReader:
            own = ClaimReader(transcriber, numbers, theorem.index, low)
            own.index_stride, own.index_shift = stride, shift
            return own

        wanted, proved = Wanted([], []), []
        if theorem.counterexample is not None:
            wanted = _failure(reader(0, 0, int(theorem.counterexample)), theorem.comparisons)
        if theorem.start is not None:
            high = None if theorem.last is None else int(theorem.last) - origin
            own = reader(int(theorem.start) - origin, 1, origin)
            for comparison in theorem.comparisons:
                degree = own.degree(comparison)
                proved += own.raised(comparison, degree) if degree > 1 else own.plain(comparison)
            low, high = (own.low, high) if any(each.has_index for each in proved) else (0, 0)
            proved = [each._replace(low=low, high=high) for each in proved]
        return Wanted(wanted.refuted, [*wanted.proved, *proved])

    return _file(state)


def _truth(theory: Theory, assertion: Assertion) -> bool | None:
    """Whether an assertion without n is true, or ``None`` if it is undefined."""
    sign, *parts = assertion.signed()
    last = max([0, *(atom.shift for part in parts for atom in part.atoms)])
    if last > current_limits().certificate_terms:
        raise too_late()
    top, bottom = (part.value(theory.term, 0) for part in parts)
    return sign.allows(top / bottom) if top is not None and bottom else None


def _failure(reader: ClaimReader, comparisons: Sequence[Comparison]) -> Wanted:
    """Say that not all of some comparisons hold at one index, or that the opposite of one does."""
    degrees = [(own, reader.degree(own)) for own in comparisons]
    plain = [each for own, degree in degrees if degree == 1 for each in reader.plain(own)]
    plain = [own._replace(high=0) for own in plain]
    for place, assertion in enumerate(plain):
        if _truth(reader.theory, assertion) is False:
            plain[place] = assertion._replace(is_true=False)
            return Wanted(plain, [])
    for (left, relation, right), degree in (own for own in degrees if own[1] > 1):
        opposite = reader.raised(Comparison(left, OPPOSITES[relation], right), degree)
        if all(_truth(reader.theory, own) for own in opposite):
            reader.transcriber.remarks.append(
                f"The claim fails at {reader.index_shift}: the conclusion starts with the opposite "
                "inequality there."
            )
            return Wanted([], [own._replace(high=0) for own in opposite])
    raise unsupported("a claim that fails where it is undefined, or where a power hides that,")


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
