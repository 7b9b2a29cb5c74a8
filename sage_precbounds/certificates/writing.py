"""One Lean file: the checker, a certificate, and the theorem that they prove."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from importlib.resources import files
from itertools import groupby
from typing import Any, NamedTuple

from .._version import VERSION
from .certificate import (
    Addend,
    ByClasses,
    Certificate,
    Hypothesis,
    Identity,
    Lemma,
    Reason,
    Solving,
)
from .forms import TermForm
from .notation import DEFINITIONS, Notation
from .syntax import Assertion, Syntax, term
from .theory import Theory

#: The parts of the checker, in their order.
CHECKER = ("Algebra.lean", "Facts.lean", "Checker.lean")
_WIDTH = 100
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "!=": "ne"}
_HEAD = f"""\
/-! Written by sage_precbounds {VERSION}. Check it with `lean FILE`, under Lean 4.33.

Read only the last section, "The theorem". If Lean reports no error, and lists no axioms but
`propext`, `Classical.choice` and `Quot.sound`, that theorem is proved. -/
"""
_FIELD = (
    "{K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]",
    "[Std.IsLinearOrder K] [Lean.Grind.OrderedRing K] (r : K)",
)


class Wanted(NamedTuple):
    """What the theorem says: not all of ``refuted`` hold, and all of ``proved`` do.

    Either may be empty. Among the refuted, one is marked as false.
    """

    refuted: Sequence[Assertion]
    proved: Sequence[Assertion]

    @property
    def goals(self) -> list[Assertion]:
        """The assertions that the certificate must prove."""
        return [*(own for own in self.refuted if not own.is_true), *self.proved]

    @property
    def groups(self) -> list[list[Assertion]]:
        """The proved assertions, by their ranges."""
        return [list(group) for _, group in groupby(self.proved, lambda own: (own.low, own.high))]


def checker_source() -> str:
    """Return the checker, with the proof that it is sound."""
    return "\n".join((files(__package__) / name).read_text("utf-8") for name in CHECKER)


def _list(items: Iterable[Any], separator: str = ", ") -> str:
    return f"[{separator.join(map(str, items))}]"


def _tuple(*items: Any) -> str:
    return f"⟨{', '.join(map(str, items))}⟩"


def _monomial(atoms: Iterable[Sequence[int]]) -> str:
    return _list(_tuple(*atom) for atom in atoms)


def _form(form: TermForm) -> str:
    return _list(f"({_monomial(m)}, {_list(p.list())})" for m, p in form.items())


def _range(low: int, high: int | None) -> str:
    return _tuple(low, "none" if high is None else f"some {high}")


def _expression(syntax: Syntax) -> str:
    parts = [f"({_expression(own)})" if own.kind != "n" else ".n" for own in syntax.operands]
    if syntax.value is not None:
        parts.append(_tuple(*syntax.value) if syntax.kind == "term" else str(syntax.value))
    return " ".join([f".{syntax.kind}", *parts])


def _statement(assertion: Assertion) -> str:
    left, relation, right, low, high, is_true = assertion
    sides = _expression(left), f".{_RELATIONS[relation]}", _expression(right)
    return _tuple(_range(low, high), str(is_true).lower(), *sides)


class _CertificateWriter:
    def __init__(self, hypotheses: Sequence[Hypothesis]) -> None:
        self.hypotheses = [own for own in hypotheses if not own.skipped]
        self.numbers: dict[Lemma, int] = {}

    def _addend(self, addend: Addend) -> str:
        uses = (_tuple(self.numbers[c.lemma], c.stride, c.shift) for c in addend.citations)
        return _tuple(_list(addend.weight.list()), _monomial(addend.monomial), _list(uses))

    def _identity(self, identity: Identity) -> str:
        right = _list(map(self._addend, identity.right), ",\n    ")
        return _tuple(self._addend(identity.left), right)

    def reason(self, reason: Reason) -> str:
        if reason is None:
            return ".compute"
        if isinstance(reason, Identity):
            return f"(.identity {self._identity(reason)})"
        if isinstance(reason, ByClasses):
            return f"(.classes {_list(map(self._identity, reason.identities))})"
        return f"(.split {reason.last} {self.reason(reason.early)} {self.reason(reason.late)})"

    def step(self, step: Solving | Lemma | tuple[Lemma, ...]) -> str:
        if isinstance(step, Solving):
            equation, atom, lead, low, high = step
            return (
                f".solve {self.numbers[equation]} {_tuple(*atom)} {_list(lead.list())} {low} {high}"
            )
        for lemma in [step] if isinstance(step, Lemma) else step:
            self.numbers[lemma] = len(self.numbers)
        if isinstance(step, Lemma):
            assert step.hypothesis
            self.hypotheses += [step.hypothesis] * (step.hypothesis not in self.hypotheses)
            place = self.hypotheses.index(step.hypothesis)
            return f".assume {place} {_form(step.multiplier)} {self.reason(step.reason)}"
        facts = (_tuple(_range(s.low, s.high), f".{s.sign.value}", _form(s.form)) for s in step)
        lists = facts, (self.reason(lemma.reason) for lemma in step)
        return "\n  ".join([".prove", *(_list(items, ",\n   ") for items in lists)])

    def section(self, certificate: Certificate) -> str:
        """Write the certificate. This completes ``hypotheses``."""
        steps = {f"step{j} : Step": self.step(step) for j, step in enumerate(certificate.steps)}
        endings = (
            _tuple(_form(own.multiplier), self.reason(own.defined), self.reason(own.cleared))
            for own in certificate.conclusions
        )
        lists = {
            "hypotheses : List Statement": (_statement(own.assertion) for own in self.hypotheses),
            "goals : List Statement": (_statement(own.goal) for own in certificate.conclusions),
            "endings : List Ending": endings,
        }
        definitions = {name: "\n  " + _list(items, ",\n   ") for name, items in lists.items()}
        definitions |= {name: " " + text for name, text in steps.items()}
        definitions["steps : List Step"] = " " + _list(name.split()[0] for name in steps)
        return "\n".join(
            [
                "/-! # The certificate -/\n",
                "set_option maxRecDepth 1000000",
                "set_option maxHeartbeats 0\n",
                "namespace PrecBounds",
                *(f"noncomputable def {name} :={text}" for name, text in definitions.items()),
                "theorem passes : check hypotheses goals steps endings := by decide +kernel",
                "end PrecBounds\n",
            ]
        )


def _binders(assertion: Assertion) -> tuple[str, str]:
    """Return the arguments that a statement with this range takes, as the checker and as typed."""
    low, high = "low" if assertion.low else "_", "_" if assertion.high is None else "high"
    return f"n {low} {high}", " ".join(name for name in ("n", low, high) if name != "_")


def _justified(hypothesis: Hypothesis) -> str:
    if hypothesis.proof:
        return hypothesis.proof
    if not hypothesis.assertion.has_index:
        return f"fun _ _ _ => {hypothesis.name}"
    return "fun {} => {name} {}".format(*_binders(hypothesis.assertion), name=hypothesis.name)


def _projection(place: int, count: int) -> str:
    return ".2" * place + ".1" * (place < count - 1)


def _proof(wanted: Wanted) -> str:
    """Return the term that takes the conclusion out of ``all``, the conjunction of the goals."""
    goals = iter(f"all{'.2' * j}.1" for j in range(len(wanted.goals)))
    parts = []
    for place, own in enumerate(wanted.refuted):
        if not own.is_true:
            conjunct = "claimed" + _projection(place, len(wanted.refuted))
            parts.append(f"fun claimed => {next(goals)} 0 .refl .refl {conjunct}")
    for group in wanted.groups:
        first = group[0]
        low = "low" if first.low else "n.zero_le"
        arguments = f"n {low} {'trivial' if first.high is None else 'high'}"
        binder = f"fun {_binders(first)[1]} => "
        if not any(own.has_index for own in group):
            binder, arguments = "", "0 .refl .refl"
        each = [f"{goal} {arguments}" for _, goal in zip(group, goals, strict=False)]
        parts.append(binder + (_tuple(*each) if len(each) > 1 else each[0]))
    return _tuple(*parts) if len(parts) > 1 else parts[0]


def _wrapped(words: Iterable[str], indent: str = "    ") -> str:
    """Fill lines with some pieces, which are broken only if one is too long by itself."""
    lines: list[str] = []
    for word in words:
        if lines and len(lines[-1]) + len(word) < _WIDTH and "∀" not in word:
            lines[-1] += " " + word
        else:
            lines.append(indent * bool(lines) + word)
    return "\n".join(lines)


def _sequences(theory: Theory, assertions: Iterable[Assertion]) -> list[int]:
    """Return the numbers of the sequences that some assertions use, or spell out."""
    pending, used = [part for own in assertions for part in own.walk()], set()
    while pending:
        part = pending.pop()
        if part.kind == "term" and part.value.sequence not in used:
            used.add(part.value.sequence)
            spelling = theory.variables[part.value.sequence].spelling
            pending += spelling.walk() if spelling else ()
    return sorted(used)


def _statement_lines(theory: Theory, wanted: Wanted, names: Sequence[str]) -> list[str]:
    """Write the statement of the theorem, for the sequences that have these names in Lean."""
    notation = Notation(theory)
    given = [name for name in names if name not in ("", "r", *DEFINITIONS)]
    head = ["theorem claim", *_FIELD * bool(theory.root)]
    head += [f"({' '.join(given)} : Nat → {notation.field})"] * bool(given)
    head += [
        f"({own.name} : {notation.conjunction([own.assertion], own.skipped)})"
        for own in theory.hypotheses
    ]
    parts = [notation.conjunction(group) for group in wanted.groups]
    parts[:-1] = [f"({part})" if part[0] == "∀" or "∧" in part else part for part in parts[:-1]]
    parts[:0] = [f"¬ ({notation.conjunction(wanted.refuted)})"] if wanted.refuted else []
    return [_wrapped(head) + " :", f"    {' ∧ '.join(parts)} :="]


def _proof_lines(
    theory: Theory, wanted: Wanted, used: Sequence[int], hypotheses: Sequence[Hypothesis]
) -> list[str]:
    """Write the proof. Lean sees by unfolding that the checker's statements are the theorem's."""
    notation = Notation(theory)
    lines = [f"  let sequences : Nat → Nat → {notation.field} := fun"]
    for own in used:
        is_root = theory.root and own == theory.root.atom.sequence
        function = "_ => r" if is_root else f"n => {notation.typed(term(own, 1, 0))}"
        lines.append(f"    | {own} => fun {function}")
    given = [*(_justified(own) + "," for own in hypotheses), "trivial"]
    if hypotheses:
        given[0], given[-1] = "⟨" + given[0], given[-1] + "⟩"
    start = "  have all := PrecBounds.sound sequences PrecBounds.passes"
    return [
        *lines,
        "    | _ => fun _ => 0",
        _wrapped([start, *given]),
        "  " + _proof(wanted),
    ]


def lean_file(
    theory: Theory, certificate: Certificate, wanted: Wanted, remarks: Sequence[str]
) -> str:
    """Write the file. The remarks become the comment of the theorem."""
    writer = _CertificateWriter(theory.hypotheses)
    section = writer.section(certificate)
    given = (own.assertion for own in (*theory.hypotheses, *writer.hypotheses))
    stated = [*given, *wanted.refuted, *wanted.proved]
    used = _sequences(theory, stated)
    names = [theory.variables[own].name for own in used]
    comment = "\n".join(textwrap.fill(remark, _WIDTH - 4) for remark in remarks)
    theorem = [
        "/-! # The theorem -/\n",
        *(DEFINITIONS[name] + "\n" for name in DEFINITIONS if name in names),
        *["attribute [local instance] Lean.Grind.Semiring.natCast\n"] * bool(theory.root),
        *[f"/-- {comment} -/"] * bool(comment),
        *_statement_lines(theory, wanted, names),
        *_proof_lines(theory, wanted, used, writer.hypotheses),
        "\n#print axioms claim\n",
    ]
    return "\n".join([_HEAD, checker_source(), section, *theorem])
