"""Reads the theorem of a Lean file back, with no help from the package, and tests it on terms."""

import math
import operator
import re

from sage_precbounds._sage import QQ, ZZ

_TOKEN = re.compile(r"\d+|\w+|\S")
_RELATIONS = {
    "<": operator.lt,
    "≤": operator.le,
    ">": operator.gt,
    "≥": operator.ge,
    "=": operator.eq,
    "≠": operator.ne,
}
_FUNCTIONS = {
    "factorial": lambda k: QQ(math.factorial(k)),
    "doubleFactorial": lambda k: QQ(math.prod(range(k, 0, -2))),
}


def theorem(text):
    """Return the hypotheses of ``claim`` by their names, and its conclusion."""
    statement = text[text.rindex("\ntheorem claim") :].partition(":=")[0]
    hypotheses, depth, start = {}, 0, 0
    for place, character in enumerate(statement):
        depth += (character in "([{") - (character in ")]}")
        if character == "(" and depth == 1:
            start = place + 1
        elif character == ")" and not depth:
            name, _, body = statement[start:place].partition(" : ")
            if not re.fullmatch("(Nat → )?(Rat|K)", body):
                hypotheses[name] = body
        elif character == ":" and not depth:
            return hypotheses, statement[place + 1 :].strip()
    raise AssertionError(statement)


class _Reader:
    """Turns a proposition into a function of n, with Lean's rules for / by 0 and for indices."""

    def __init__(self, text, names, count):
        self.tokens, self.names, self.count = [*_TOKEN.findall(text), ""], names, count

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens[0] in wanted else None

    def proposition(self):
        if self.take("∀"):
            assert [self.tokens.pop(0) for _ in range(4)] == ["n", ":", "Nat", ","]
            body = self.proposition()
            return lambda _: all(body(QQ(k)) for k in range(self.count))
        left = self.simple()
        if not (word := self.take("∧", "→")):
            return left
        right = self.proposition()
        return lambda n: left(n) and right(n) if word == "∧" else not left(n) or right(n)

    def opens_proposition(self):
        depth = 0
        for token in self.tokens:
            depth += (token == "(") - (token == ")")
            if not depth or token in _RELATIONS:
                return bool(depth)
        return False

    def simple(self):
        is_negated = self.take("¬")
        if is_negated or self.opens_proposition():
            assert self.take("(")
            inner = self.proposition()
            assert self.take(")")
            return lambda n: inner(n) != bool(is_negated)
        left, relation, right = self.sum(), _RELATIONS[self.tokens.pop(0)], self.sum()
        return lambda n: bool(relation(left(n), right(n)))

    def _chain(self, operand, operations):
        first, others = operand(), []
        while word := self.take(*operations):
            others.append((operations[word], operand()))

        def value(n):
            total = first(n)
            for operation, other in others:
                total = operation(total, other(n))
            return total

        return value

    def sum(self):
        return self._chain(self.product, {"+": operator.add, "-": operator.sub})

    def product(self):
        return self._chain(self.power, {"*": operator.mul, "/": lambda a, b: a / b if b else 0 * a})

    def power(self):
        if self.take("-"):
            inner = self.power()
            return lambda n: -inner(n)
        base = self.atom()
        if not self.take("^"):
            return base
        exponent = self.atom()
        return lambda n: base(n) ** max(ZZ(exponent(n)), 0)

    def atom(self):
        word = self.tokens.pop(0)
        if word == "(":
            inner = self.sum()
            assert not self.take(":") or self.take("Rat", "K")
            assert self.take(")")
            return inner
        if word.isdigit() or word in ("n", "r"):
            return lambda n: n if word == "n" else self.names["r"] if word == "r" else QQ(word)
        if word == "pochhammer":
            x, count = self.atom(), self.atom()
            return lambda n: QQ(math.prod(x(n) + k for k in range(int(count(n)))))
        function, index = {**_FUNCTIONS, **self.names}[word], self.atom()
        return lambda n: function(max(int(index(n)), 0))


def is_true(proposition, names, count=60):
    """Whether a proposition holds of some sequences, with ∀ taken over the n below ``count``."""
    reader = _Reader(proposition, names, count)
    function = reader.proposition()
    assert reader.tokens == [""]
    return function(None)


def assert_reads_back(text, names, count=60):
    """The sequences in ``names`` satisfy the hypotheses of a file, and its conclusion."""
    hypotheses, conclusion = theorem(text)
    for proposition in (*hypotheses.values(), conclusion):
        assert is_true(proposition, names, count), proposition
