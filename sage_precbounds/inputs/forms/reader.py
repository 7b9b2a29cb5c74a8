"""Trees read as linear forms in the unknown, over a number field."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from math import inf, prod
from typing import Any

from ..._sage import QQ, ZZ, Expression, Rational
from ...equations.algebraic import check_algebraic, exact_number
from ...equations.coefficients import check_power, polynomial_ring
from ...errors import InputError, InputTypeError, LimitExceeded
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.fields import common_field
from ...numbers.values import Constant, Value
from ..text.algebra import bound_by
from ..text.constants import Evaluator, UndefinedConstant
from ..values import read_value
from .arithmetic import Form, added, differentiated, scalar, times
from .factorials import Factorials
from .hypergeometric import RisingProduct

NOT_LINEAR = "the equation is not linear in the unknown; only linear equations are supported"
NO_UNKNOWN = "the unknown cancels out, so the equation is zero or false; correct it"
_COUNTING = ("factorial", "double_factorial", "gamma", "binomial", "pochhammer")


class FormReader:
    """Reads the parts of one equation, ``tree``, whose constants all lie in ``field``.

    It records the ``slots`` that are written, the integer ``poles`` of all divisions, and
    the index ``coefficients_since`` below which the coefficients of the unknown may be undefined.
    If ``transcendental``, other constants may be factors of the terms without the unknown. They
    are listed in ``symbols``.
    """

    def __init__(
        self, tree: Node, variable: str, is_differential: bool, transcendental: bool = False
    ) -> None:
        self.variable = variable
        self.is_differential = is_differential
        self.slots: set[int] = set()
        self.poles: set[int] = set()
        self.coefficients_since = -inf
        constants = dict(self._constants(tree))
        symbolic = [c for c in constants.values() if isinstance(c, Expression)]
        check_algebraic(symbolic)
        exact = {}
        self._refusals = {}
        self._values: dict[tuple[Node, str], Value] = {}
        self.symbols: list[Constant] = []
        for key, constant in constants.items():
            try:
                exact[key] = exact_number(constant)
            except LimitExceeded:
                raise
            except (InputError, InputTypeError) as refusal:
                self._refusals[key] = refusal
                if transcendental and key[1] == "value" and isinstance(refusal, InputError):
                    self._values[key] = read_value(constant)
                    exact[key] = self._values[key].exact
        self.field, images = common_field(list(exact.values()))
        self._images = dict(zip(exact, images, strict=True))
        self.n = polynomial_ring(self.field, variable).fraction_field().gen()
        self.unit = RisingProduct(self.field.ring.one())

    def _constants(self, tree: Node) -> Iterator[tuple[tuple[Node, str], Any]]:
        """Yield the largest constant parts, and for ``c^(a*n + b)`` both c^a and c^b."""
        pending, evaluate = [tree], Evaluator()
        while pending:
            node = pending.pop()
            if node.is_constant:
                yield (node, "value"), evaluate(node)
                continue
            pending += () if bound_by(node) else node.children
            if node.kind == "power" and node.children[0].is_constant and not node.has_unknown:
                base = evaluate(node.children[0])
                with suppress(UndefinedConstant, ZeroDivisionError):
                    at_0, at_1 = (Evaluator({self.variable: n})(node.children[1]) for n in (0, 1))
                    yield (node, "ratio"), evaluate.power(node, base, at_1 - at_0)
                    yield (node, "value"), evaluate.power(node, base, at_0)

    def _constant(self, node: Node, role: str = "value") -> Any:
        if (node, role) not in self._images or (node, role) in self._values:
            refusal = self._refusals.get((node, role), InputError("this has no finite value"))
            raise type(refusal)(*node.error(str(refusal)).args)
        return self._images[node, role]

    def _factor(self, node: Node) -> Form:
        """Return the form of a constant."""
        if (node, "value") not in self._values:
            return scalar(self.n, self._constant(node))
        forms = [scalar(self.n, self._images[node, "value"])]
        for weight, constant in self._values[node, "value"].parts:
            if not any(constant.same_as(known) for known in self.symbols):
                self.symbols.append(constant)
            place = next(j for j, known in enumerate(self.symbols) if constant.same_as(known))
            forms.append(scalar(self.n, weight, RisingProduct(self.unit.base, (), (place,))))
        return added(forms)

    def check_algebraic(self, node: Node) -> None:
        """Refuse any transcendental constant in a tree."""
        for part in node.walk():
            if (part, "value") in self._values:
                self._constant(part)

    def read(self, node: Node) -> Form:
        """Return the form of a tree, or say why it is not supported."""
        if node.is_constant:
            return self._factor(node)
        if node.kind == "name":
            return scalar(self.n, self.n)
        if node.kind == "unknown":
            slot = self._slot(node)
            self.slots.add(slot)
            return Form({(slot, self.unit): self.n.parent().one()})
        if node.kind == "call" and node.value in ("floor", "ceil", "mod") and node.has_unknown:
            raise node.error("this rounds the unknown, which is not linear; write / if it is exact")
        factors = sum(child.has_unknown for child in node.children)
        if factors > {"sum": inf, "negative": 1, "product": 1, "derivative": 1}.get(node.kind, 0):
            raise node.error(NOT_LINEAR)
        if node.kind == "power":
            return self._power(node)
        if node.kind == "call":
            return self._call(node)
        if node.kind not in ("sum", "derivative", "negative", "inverse", "product"):
            raise self._unsupported(node)
        forms = list(map(self.read, node.children))
        if node.kind == "sum":
            return added(forms)
        if node.kind == "derivative":
            order = node.value + max((slot or 0 for slot, _ in forms[0].terms), default=0)
            check_limit("order", order**2, "the squared order of a derivative of an expression")
            return reduce(lambda form, _: differentiated(form), range(node.value), forms[0])
        if node.kind == "negative":
            return times(scalar(self.n, -1), forms[0])
        if node.kind == "inverse":
            return self.inverse(node, forms[0])
        for child, form in zip(node.children, forms, strict=True):
            if node.has_unknown and not child.has_unknown:
                self.check_algebraic(child)
                self.coefficients_since = max(self.coefficients_since, form.since)
        return times(*forms)

    def rational(self, form: Form) -> Any:
        """Return a form as a rational function, or ``None`` if it is not one for all n."""
        if set(form.terms) - {(None, self.unit)} or form.since > -inf:
            return None
        return form.terms.get((None, self.unit), self.n.parent().zero())

    def _line(self, node: Node) -> tuple[Rational, Rational] | None:
        """Return the rationals a and b of ``a*n + b``, or ``None`` for any other tree."""
        match node.kind, node.children:
            case "sum", (Node(kind="name"), Node(is_constant=True) as last):  # the usual index
                if (shift := self._constant(last)) in ZZ:
                    return QQ.one(), QQ(shift)
        function = None if node.has_unknown else self.rational(self.read(node))
        if function is None or function.denominator().degree() > 0:
            return None
        line = function.numerator() / function.denominator()[0]
        if line.degree() > 1 or line[0] not in QQ or line[1] not in QQ:
            return None
        return QQ(line[1]), QQ(line[0])

    def _slot(self, node: Node) -> int:
        (name, order), variable = node.value, self.variable
        if self.is_differential:
            if node.children and self._line(node.children[0]) != (1, 0):
                raise node.error(
                    f"the argument of {name} is not {variable}; for a product, write {name}*(...)"
                )
            return order
        if not node.children:
            raise node.error(f"{name} has no index; write {name}({variable})")
        is_rounded = any(part.kind == "call" and not part.is_constant for part in node.walk())
        line = None if is_rounded else self._line(node.children[0])
        if line is None or line[0] != 1 or line[1] not in ZZ:
            raise node.error(
                f"the index is not {variable} plus an integer; only terms such as "
                f"{name}({variable}-2) and {name}({variable}+1) are supported in a recurrence"
            )
        return int(line[1])

    def _unsupported(self, node: Node) -> InputError:
        if self.is_differential:
            return node.error(
                f"this is not rational in {self.variable}; the coefficients and the right side "
                "of a differential equation must be rational functions"
            )
        return node.error(
            f"this is not rational in {self.variable}, as a coefficient must be; a term without "
            f"the unknown may also have factors such as 3^{self.variable}, (2*{self.variable}+1)! "
            f"and binomial(2*{self.variable}, {self.variable})"
        )

    def inverse(self, node: Node, form: Form) -> Form:
        """Return the inverse of the form of one term, and record its poles."""
        if not form.terms:
            raise node.error("division by zero; correct it")
        if len(form.terms) > 1:
            self.check_algebraic(node)
            raise self._unsupported(node)
        (((_, kernel), factor),) = form.terms.items()
        if not self.is_differential:
            # Before form.since, the zeros of the closed form are not those of the divisor.
            zeros = self.field.integer_roots(factor.numerator())
            self.poles.update(zero for zero in zeros if zero >= form.since)
        return scalar(self.n, 1 / factor, kernel.inverse(), form.since)

    def _power(self, node: Node) -> Form:
        base, exponent = node.children
        line = self._line(exponent)
        if line and not line[0] and line[1] in ZZ and not base.is_constant:
            form = self.read(base)
            form = self.inverse(node, form) if line[1] < 0 else form
            for factor in form.terms.values():
                check_power(factor, line[1])
            result = scalar(self.n, 1, since=form.since)
            for bit in ZZ(abs(line[1])).binary():
                result = times(result, result, *[form] * int(bit))
            return result
        if not line or not base.is_constant or self.is_differential:
            raise self._unsupported(node)
        if not self._constant(base) and line > (0, 0):
            return Form({}, (-line[1] / line[0]).floor() + 1 if line[0] else -inf)
        if not self._constant(base):
            raise node.error("this power of zero is undefined; correct it")
        return scalar(self.n, self._constant(node), RisingProduct(self._constant(node, "ratio")))

    def _call(self, node: Node) -> Form:
        function = node.value
        if function not in _COUNTING:
            raise self._unsupported(node)
        lines = [self._line(child) for child in node.children]
        count = lines[-1]
        if function in ("binomial", "pochhammer") and count and not count[0] and count[1] in ZZ:
            top = self.read(node.children[0])
            if count[1] >= 0:
                return self._polynomial(function, top, int(count[1]))
        if self.is_differential or not count or None in lines:
            raise self._unsupported(node)
        factorials = Factorials(self.n, node)
        first = lines[0] or count
        if any(number not in ZZ for number in (*count, first[0])):
            raise self._unsupported(node)
        if function in ("factorial", "gamma"):
            return factorials.factorial(count[0], count[1] - (function == "gamma"))
        if function == "double_factorial" and count[0] % 2 == 0:
            return factorials.double_factorial(*count)
        if function == "pochhammer":
            top_line = (first[0] + count[0], first[1] + count[1] - 1)
            return times(factorials.binomial(top_line, count), factorials.factorial(*count))
        if function == "binomial":
            return factorials.binomial(first, count)
        raise self._unsupported(node)

    def _polynomial(self, function: str, top: Form, count: int) -> Form:
        """Return ``binomial(top, count)`` or ``pochhammer(top, count)``."""
        check_limit("degree", count, "the degree of the equation")
        step = -1 if function == "binomial" else 1
        scale = QQ(1) / prod(range(1, count + 1)) if function == "binomial" else 1
        factors = [added([top, scalar(self.n, step * j)]) for j in range(count)]
        return times(scalar(self.n, scale, since=top.since), *factors)
