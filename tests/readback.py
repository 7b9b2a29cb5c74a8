"""Read a printed expansion back, with no help from the package: only Python's parser and balls."""

import ast
import operator
import re

from sage_precbounds._sage import (
    QQ,
    ZZ,
    ComplexBallField,
    ComplexIntervalField,
    PolynomialRing,
    QQbar,
)

_BALL = re.compile(r"\[(\S*) ?\+/- ([^\]]+)\]")
_NUMBER = re.compile(r"(?<![\w.])\d[\d.]*(?:e-?\d+)?")
_ROOT = re.compile(r"(\w+) is the root of (.*) in (.*)")
_BOUND = re.compile(r"\|(\w+)\(\w+\)\| <= (.*)")
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def decimal(text):
    digits, _, exponent = text.partition("e")
    whole, _, places = digits.partition(".")
    return ZZ(whole + places, 10) * QQ(10) ** (int(exponent or 0) - len(places))


def _tree(text):
    text = _BALL.sub(lambda match: f"ball({match[1] or 0}, {match[2]})", text)
    text = re.sub(r"(\w+)!", r"factorial(\1)", text).replace("^", "**")
    return ast.parse(_NUMBER.sub(r"'\g<0>'", text).strip(), mode="eval").body


def _power(base, exponent):
    if exponent.parent() is QQ and exponent.denominator() == 1:
        return base ** ZZ(exponent)
    return base if base.is_zero() else (base.log() * exponent).exp()


class Printed:
    """A statement as printed. Calling it encloses all that it allows a term to be."""

    def __init__(self, text, bits=256):
        self.ring, self.names, self.bounds = ComplexBallField(bits), {}, {}
        self.names |= {"I": self.ring(0, 1), "pi": self.ring.pi()}
        ((self.index, start),) = set(re.findall(r" for all (\w+) >= (\d+)$", text, re.MULTILINE))
        self.start = int(start)
        lines = re.sub(r" for all .*", "", re.sub(r"\n +", " ", text)).split("\n")
        equality, *values = lines[0].split(", ")
        self.sum = self._compiled(_tree(equality.split(" = ")[1]))
        closed_forms = []
        for line in values + lines[1:]:
            if match := _BOUND.fullmatch(line):
                self.bounds[match[1]] = self._compiled(_tree(match[2]))
            elif match := _ROOT.fullmatch(line):
                self.names[match[1]] = self._root(match[2], self._constant(match[3]))
            elif re.match(r"\w+ = ", line):
                for name, value, *exact in (item.split(" = ") for item in line.split(", ")):
                    self.names[name] = self._constant(value)
                    closed_forms += [(name, form) for form in exact]
        for name, form in closed_forms:
            assert self.names[name].overlaps(self._constant(form)), form

    def _constant(self, text):
        return self.ring(self._compiled(_tree(text))(None))

    def _root(self, polynomial, box):
        roots = PolynomialRing(QQ, "x")(polynomial).roots(QQbar, multiplicities=False)
        boxes = ComplexIntervalField(self.ring.precision())
        balls = [self.ring(root.interval_fast(boxes)) for root in roots]
        (root,) = [ball for ball in balls if ball.overlaps(box)]
        assert box.contains_exact(root.squash()) or root.imag().contains_zero()
        return root

    def _call(self, name, values, n):
        ring = self.ring
        if name == "ball":
            return ring(ring.base_ring()(values[0]).add_error(ring.base_ring()(values[1])))
        if name in self.bounds:
            size, zero = ring(self.bounds[name](n)).real(), ring.base_ring().zero()
            return ring(zero.add_error(size), zero.add_error(size))
        if name == "factorial":
            return (ring(values[0]) + 1).gamma()
        if name == "gamma":
            return ring(values[0]).gamma()
        assert name in {"sqrt", "exp", "log", "cos", "sin", "arccos", "abs", "arg", "real", "imag"}
        return ring(getattr(ring(values[0]), name)())

    def _compiled(self, node):
        """Return a function of the index. Rationals stay exact until they meet a ball."""
        if isinstance(node, ast.Constant):
            number = decimal(node.value)
            return lambda n: number
        if isinstance(node, ast.Name):
            return (lambda n: n) if node.id == self.index else lambda n: self.names[node.id]
        if isinstance(node, ast.UnaryOp):
            assert isinstance(node.op, ast.USub)
            inner = self._compiled(node.operand)
            return lambda n: -inner(n)
        if isinstance(node, ast.Call):
            arguments = [self._compiled(argument) for argument in node.args]
            return lambda n: self._call(node.func.id, [f(n) for f in arguments], n)
        left, right = self._compiled(node.left), self._compiled(node.right)
        if isinstance(node.op, ast.Pow):
            return lambda n: _power(self.ring(left(n)), right(n))
        return lambda n: _OPERATORS[type(node.op)](left(n), right(n))

    def __call__(self, n):
        assert n >= self.start
        return self.ring(self.sum(QQ(n)))
