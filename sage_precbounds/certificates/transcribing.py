"""The user's trees and premises, as statements. What has no exact reading in Lean is refused."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .._sage import QQ, ZZ, Rational, gcd
from ..claims.statement import Premise
from ..equations.initial import solve
from ..equations.problem import Problem
from ..errors import NotProved
from ..formulas.tree import Node
from ..limits import current_limits
from . import syntax
from .certificate import BY_DEFINITION, Hypothesis
from .deduction import holds
from .forms import RING, Atom, N, TermForm, moved
from .quotients import named_quotient
from .signs import SignProver
from .syntax import ONE, Assertion, Sign, Syntax, number, operation, product, term
from .theory import Theory, Variable, too_late

#: The largest exponent that is multiplied out.
_LARGEST_POWER = 1000
#: A binomial coefficient or a Pochhammer symbol with no n is a product of at most so many factors.
_LONGEST_PRODUCT = 8
#: The most indices that a recurrence may skip, once it has started.
_MOST_SKIPPED = 24
_POWER_LEMMAS = "Lean.Grind.Semiring.pow_"


def unsupported(what: str) -> NotProved:
    """Return the error for something that a statement cannot hold."""
    return NotProved(f"{what} is outside what certificates cover")


def _rational(value: Any) -> Rational:
    try:
        return QQ(value)
    except (TypeError, ValueError):
        raise unsupported("a number that is not rational") from None


def _common_roots(polynomials: Iterable[Any]) -> set[int]:
    common = gcd([RING.zero(), *polynomials])
    return {int(n) for n, _ in common.roots(ZZ)} if common else set()


class Transcriber:
    """Adds sequences to a theory as the trees call for them.

    Unless it ``may_skip``, a recurrence that skips indices gives way to a derived one.
    """

    def __init__(self, prover: SignProver, may_skip: bool = True) -> None:
        self.prover, self.theory, self.may_skip = prover, prover.theory, may_skip
        self._functions: dict[Any, int] = {}
        #: Sentences that a reader of the statement must know.
        self.remarks: list[str] = []
        #: For each given sequence, the user's index of its term at 0 in Lean.
        self.origins: dict[int, int] = {}
        #: Whether a claim was raised to a power, which may be false where the claim is true.
        self.is_raised = False

    def _ruled(
        self, variable: Variable, rule: Hypothesis, values: Mapping[int, Hypothesis]
    ) -> None:
        own = self.theory.variables.index(variable)
        *variable.early, variable.rule = map(self.prover.assume, rule.pieces())
        atoms = [atom for atom in variable.rule.form.atoms if atom.sequence == own]
        if not atoms or any(atom.stride != 1 for atom in atoms):
            raise unsupported("this form of the recurrence")
        variable.top, variable.terms = max(atoms), []
        variable.values = {k: self.prover.assume(value) for k, value in values.items()}

    def powers(self, base: Syntax, is_rational: bool = True) -> int:
        """Return the number of the sequence of the powers of a constant."""
        if base not in self._functions:
            variable = Variable(base=base, is_rational=is_rational)
            own = self._functions[base] = self.theory.add(variable)
            step = Assertion(term(own, 1, 1), "=", operation("mul", term(own, 1, 0), base))
            first = Assertion(term(own, 0, 0), "=", ONE, 0, 0)
            self._ruled(
                variable,
                Hypothesis(step, proof=f"fun n _ _ => {_POWER_LEMMAS}succ _ n"),
                {0: Hypothesis(first, proof=f"fun _ _ _ => {_POWER_LEMMAS}zero _")},
            )
        return self._functions[base]

    def factorials(self, step: int = 1) -> int:
        """Return the number of the sequence n!, or with ``step=2`` of n!!."""
        name = "factorial" if step == 1 else "doubleFactorial"
        if name not in self._functions:
            variable = Variable(name)
            own = self._functions[name] = self.theory.add(variable)
            following = operation("mul", syntax.polynomial(N + step), term(own, 1, 0))
            firsts = (Assertion(term(own, 0, k), "=", ONE, 0, 0) for k in range(step))
            self._ruled(
                variable,
                Hypothesis(
                    Assertion(term(own, 1, step), "=", following),
                    proof=f"fun n _ _ => PrecBounds.cast_step n {step} _",
                ),
                {
                    k: Hypothesis(first, proof="fun _ _ _ => Lean.Grind.Semiring.natCast_one")
                    for k, first in enumerate(firsts)
                },
            )
        return self._functions[name]

    def rising(self, x: Rational) -> int:
        """Return the number of the sequence x (x + 1) ... (x + n - 1)."""
        if self.theory.root:
            raise unsupported("a Pochhammer symbol together with an irrational root")
        if (key := ("pochhammer", x)) not in self._functions:
            variable = Variable(key[0], parameter=number(x))
            own = self._functions[key] = self.theory.add(variable)
            factor = operation("add", syntax.INDEX, number(x))
            step = Assertion(term(own, 1, 1), "=", operation("mul", factor, term(own, 1, 0)))
            first = Assertion(term(own, 0, 0), "=", ONE, 0, 0)
            rule, value = (Hypothesis(own, proof=BY_DEFINITION) for own in (step, first))
            self._ruled(variable, rule, {0: value})
        return self._functions[key]

    def premise(self, premise: Premise, name: str) -> int:
        """State a sequence by its own recurrence and values, and return its number."""
        if premise.is_recessive:
            raise unsupported("a solution that is chosen by its slow growth")
        if not premise.recurrence.field.is_rational:
            raise unsupported("a coefficient that is not rational")
        if not all(value.is_exact for _, value in premise.values):
            raise unsupported("a value that is not rational")
        origin = min(int(premise.offset), 0)
        variable = Variable(name, offset=premise.offset - origin)
        own, suffix = self.theory.add(variable), "" if name == "u" else f"_{name}"
        self.origins[own] = origin
        failure = unsupported("a right side that is not rational")
        ways = [(premise, self._typed)] if premise.relation else []
        unforced = premise.unforced if premise.has_right_side else premise
        ways += [(unforced, self._listed)] if unforced else []
        for source, stated in ways:
            values = {int(k) - origin: _rational(value.exact) for k, value in source.values}
            try:
                rule = stated(source, own, "rec" + suffix)
                self._ruled(variable, rule, {})
                if any(
                    len(m) > 1 and any(a.sequence == own for a in m) for m in variable.rule.form
                ):
                    raise unsupported("a coefficient that is not rational in n")
                given = self._valued(unforced, variable, values)
            except NotProved as error:
                failure = error
                continue
            self.theory.hypotheses += [*given, rule]
            is_derived = premise.is_differential or premise.names.definition
            was_typed = premise.relation or premise.has_right_side
            if stated == self._listed and was_typed and not is_derived:
                self.remarks.append(
                    f"The recurrence and the first terms of {name} were derived from the equation "
                    "as it was typed, which has no such form. Lean does not check that step."
                )
            if len(given) > len(values):
                added = sorted(set(variable.values) - set(values))
                self.remarks.append(
                    f"The values of {name} at {', '.join(map(str, added))} were not given as such: "
                    "the equation forces them."
                )
            return own
        raise failure

    def _typed(self, premise: Premise, own: int, name: str) -> Hypothesis:
        """State a recurrence as it was typed, but for the n where a given value stands in for it.

        Those are its poles and its exceptions: see "Poles and exceptions" in ``certificates.rst``.
        """
        assert premise.relation
        low = max(premise.valid_from, premise.offset) + premise.lag
        reader = TreeReader(self, {premise.names.sequence: own}, premise.names.index, max(low, 0))
        reader.index_shift, reader.names_quotients = min(low, 0), True
        left, right = map(reader.read, premise.relation)
        rule = Assertion(left, "=", right, max(low, 0))
        _, top, bottom = rule.signed()
        # Where a recurrence does not apply, all the stored coefficients are 0.
        silent = _common_roots(
            moved(RING(p.list()), 1, reader.index_shift - premise.lag)
            for p in premise.recurrence.coefficients
        )
        found = _common_roots(bottom.values()) | (silent - _common_roots(top.values()))
        skipped = sorted(n for n in found if n >= rule.low)
        last = reader.index_shift - premise.lag + premise.recurrence.order
        given = dict(premise.values)
        if any(n + last not in given for n in skipped):
            raise unsupported("a pole at a term that is not given")
        while skipped and skipped[0] == rule.low:
            rule = rule._replace(low=skipped.pop(0) + 1)
        if len(skipped) > _MOST_SKIPPED * self.may_skip:
            raise unsupported("a recurrence with so many exceptions")
        return Hypothesis(rule, name, skipped=tuple(skipped))

    def _listed(self, premise: Premise, own: int, name: str) -> Hypothesis:
        """State a recurrence with no right side by its coefficients."""
        origin, first = self.origins[own], max(premise.valid_from, premise.offset)
        *others, last = (moved(RING(p.list()), 1, origin) for p in premise.recurrence.coefficients)
        left = TermForm.of(last, Atom(own, 1, len(others)))
        right = TermForm.total(((Atom(own, 1, k),), -p) for k, p in enumerate(others))
        rule = Assertion(syntax.spelled(left), "=", syntax.spelled(right), first - origin)
        return Hypothesis(rule, name)

    def _valued(
        self, unforced: Premise | None, variable: Variable, given: dict[int, Rational]
    ) -> list[Hypothesis]:
        """Give a variable its values, and check that the hypotheses have one solution.

        ``unforced`` is the same sequence with no right side. It gives the values that are missing.
        """
        own, shift = variable.top.sequence, variable.top.shift
        rules = [*variable.early, variable.rule]
        free = list(range(variable.offset, rules[0].low + shift))
        for rule in rules:
            roots = _common_roots([rule.form[(variable.top,)]])
            free += [
                n + shift for n in roots if n >= rule.low and variable.rule_at(n + shift) is rule
            ]
        last = max([*free, *given, variable.offset])
        if last > current_limits().certificate_terms:
            raise too_late()
        values = dict(given)
        if missing := [k for k in free if k not in given]:
            if unforced is None:
                raise unsupported("a right side that is not rational")
            where = unforced.offset, unforced.valid_from
            sequence = solve(Problem(unforced.recurrence, dict(unforced.values), *where))
            values |= {k: _rational(sequence[k + self.origins[own]]) for k in missing}
        prefix = "h" if variable.name == "u" else f"h{variable.name}_"
        hypotheses = {
            k: Hypothesis(Assertion(term(own, 0, k), "=", number(value), 0, 0), f"{prefix}{k}")
            for k, value in sorted(values.items())
        }
        variable.values = {k: self.prover.assume(value) for k, value in hypotheses.items()}
        # Past the last given value and singular index, the rule only defines the next term.
        for rule in reversed(rules):
            last = last if rule.high is None else rule.high + shift
            if not holds(self.theory, Sign.ZERO, rule.form, range(rule.low, last - shift + 1)):
                raise unsupported("a recurrence with exceptions")
        return list(hypotheses.values())


class TreeReader:
    """Reads trees in ``index``, for n from ``low`` on. ``sequences`` numbers the unknowns.

    The user's index is ``index_stride * n + index_shift``.
    """

    index_stride, index_shift = 1, 0
    #: Whether a quotient of hypergeometric terms becomes a sequence, as in a right side.
    names_quotients = False

    def __init__(
        self, transcriber: Transcriber, sequences: Mapping[str, int], index: str, low: int
    ) -> None:
        self.transcriber, self.sequences, self.index, self.low = transcriber, sequences, index, low
        self.theory: Theory = transcriber.theory

    def polynomial(self, node: Node) -> Any:
        """Return a tree that is a polynomial in n."""
        top, bottom = self.read(node).fraction()
        if top.atoms or set(bottom) != {()} or bottom[()].degree() > 0:
            raise unsupported("an index or an exponent that is not linear in n")
        return top.get((), RING.zero()) / bottom[()][0]

    def _linear(self, p: Any) -> tuple[int, int]:
        if p.degree() > 1 or p.denominator() != 1:
            raise unsupported("a root, or an index that is not linear in n,")
        return int(p[1]), int(p[0])

    def _term(self, sequence: int, index: Any) -> Syntax:
        stride, shift = self._linear(index - self.transcriber.origins.get(sequence, 0))
        if stride < 0 or stride * self.low + shift < self.theory.variables[sequence].offset:
            raise unsupported("a term before the first one of its sequence")
        return term(sequence, stride, shift)

    def _power(self, base: Node, exponent: Node) -> Syntax:
        stride, shift = self._linear(self.polynomial(exponent))
        own = self.read(base)
        if not stride and abs(shift) <= _LARGEST_POWER:
            return (
                syntax.power(own, shift) if shift >= 0 else product([], [syntax.power(own, -shift)])
            )
        if any(part.kind in ("n", "term") for part in own.walk()):
            large = f"an exponent above {_LARGEST_POWER}"
            raise unsupported("a power in which both parts vary" if stride else large)
        sign = 1 if (stride or shift) > 0 else -1
        stride, shift, powers = sign * stride, sign * shift, self.transcriber.powers(own)
        result = term(powers, stride, shift)
        if stride * self.low + shift < 0:
            result = product([term(powers, stride, 0)], [term(powers, 0, -shift)])
        return result if sign > 0 else product([], [result])

    def _factorial(self, index: Any, step: int = 1) -> tuple[Syntax, list[Syntax]]:
        """Return a factorial as a later one, whose index is not negative, and what divides that."""
        stride, shift = self._linear(index)
        count = max(-((stride * self.low + shift) // step), 0)
        if count > _LARGEST_POWER:
            raise too_late()
        divisors = [syntax.polynomial(index + step * (j + 1)) for j in range(count)]
        return self._term(self.transcriber.factorials(step), index + step * count), divisors

    def _call(self, function: str, arguments: tuple[Node, ...]) -> Syntax:
        if function not in ("factorial", "double_factorial", "gamma", "binomial", "pochhammer"):
            raise unsupported(f"the function {function}")
        x, *others = map(self.polynomial, arguments)
        if not others:
            if x.denominator() != 1:
                raise unsupported(f"the function {function} at a fraction")
            step = 2 if function == "double_factorial" else 1
            top, divisors = self._factorial(x - 1 if function == "gamma" else x, step)
            return product([top], divisors)

        def factorial(index: Any) -> Syntax:
            return self._term(self.transcriber.factorials(), index)

        (k,) = others
        if k in ZZ and 0 <= k[0] <= (_LONGEST_PRODUCT if x.degree() < 1 else _LARGEST_POWER):
            way = 1 if function == "pochhammer" else -1
            factors = [syntax.polynomial(x + way * j) for j in range(int(k[0]))]
            return product(factors, [number(ZZ(k[0]).factorial())] * (way < 0))
        if x.degree() < 1 and not (k in ZZ and x in ZZ and x[0] >= (function == "pochhammer")):
            rising = self._term(
                self.transcriber.rising(x[0] if function == "pochhammer" else -x[0]), k
            )
            if function == "pochhammer":
                return rising
            sign = self._term(self.transcriber.powers(number(-1)), k)
            return product([sign, rising], [factorial(k)])
        if function == "pochhammer":
            return product([factorial(x + k - 1)], [factorial(x - 1)])
        # As x >= 0, this is right for every integer k: 1/m! is 0 where m is negative.
        top, (first, zeros), (second, more) = factorial(x), *map(self._factorial, (k, x - k))
        return product([top, *zeros, *more], [first, second])

    def read(self, node: Node) -> Syntax:
        """Return a tree in the syntax of the checker."""
        own = self._read(node)
        return self._named(own) if self.names_quotients and not node.has_unknown else own

    def _named(self, own: Syntax) -> Syntax:
        """Name a quotient of hypergeometric terms. A sum is multiplied by a named inverse."""
        top, bottom = own.fraction()
        if not bottom.atoms:
            return own
        if len(top) > 1 and own.kind in ("mul", "div"):
            left, right = own.operands
            right = right if own.kind == "mul" else operation("div", ONE, right)
            if own.kind == "mul" or left != ONE:
                return operation("mul", self._named(left), self._named(right))
        return named_quotient(self.transcriber.prover, own, self.low)

    def _read(self, node: Node) -> Syntax:
        kind, children = node.kind, node.children
        if kind in ("number", "decimal"):
            return number(_rational(node.value))
        if kind == "name" and node.value == self.index:
            return syntax.polynomial(moved(N, self.index_stride, self.index_shift))
        if kind == "unknown" and node.value[0] in self.sequences and len(children) == 1:
            return self._term(self.sequences[node.value[0]], self.polynomial(children[0]))
        if kind == "sum":
            return syntax.signed_sum(
                (True, self.read(c.children[0])) if c.kind == "negative" else (False, self.read(c))
                for c in children
            )
        if kind == "negative":
            return syntax.negative(self.read(children[0]))
        if kind in ("product", "inverse"):
            total = ONE
            for factor in children if kind == "product" else [node]:
                if factor.kind == "inverse":
                    total = operation("div", total, self.read(factor.children[0]))
                else:
                    total = product([total, self._read(factor)])
            return total
        if kind == "power":
            return self._power(*children)
        if kind == "call":
            return self._call(node.value, children)
        raise unsupported(
            "a sum or a product" if kind in ("total", "multiplied") else "this formula"
        )
