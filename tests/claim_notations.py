"""Random expressions and claims as trees: their exact values, and their spelling in each notation.

Nothing here uses the package's parser or its writers.
"""

import math
import operator
from fractions import Fraction

#: The sequence has both signs, so that a misplaced bar shows.
EQUATION = "a(n) = a(n-1) - 2*a(n-2), a(0) = -1, a(1) = 2"
TERMS = [-1, 2]
while len(TERMS) < 30:
    TERMS.append(TERMS[-1] - 2 * TERMS[-2])

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "!=": operator.ne,
}
SUM, PRODUCT, POWER, ATOM = range(4)


def draw(generator, depth):
    """Return a tree, as nested tuples."""
    if not depth:
        number, term = ("number", generator.randint(2, 5)), ("term", generator.randint(0, 2))
        return generator.choice([number, number, term, term, term, ("n",), ("factorial",)])
    kind = generator.choice([*"+--***/", "abs", "abs", "abs", "negative", "power", "geometric"])
    first, second = (draw(generator, generator.randrange(depth // 2, depth)) for _ in range(2))
    if kind == "abs" and generator.random() < 0.3:
        return kind, ("-", ("*", draw(generator, 0), (kind, first)), second)
    if kind in ("power", "geometric"):
        return (kind, first, generator.choice([2, 3, -1]))
    return (kind, first) if kind in ("abs", "negative") else (kind, first, second)


def value(tree, n):
    kind, *rest = tree
    if kind in ("number", "term"):
        return Fraction(rest[0] if kind == "number" else TERMS[n + rest[0]])
    if kind in ("n", "factorial"):
        return Fraction(n if kind == "n" else math.factorial(n))
    first = value(rest[0], n)
    if kind in ("abs", "negative"):
        return abs(first) if kind == "abs" else -first
    if kind in ("power", "geometric"):
        return first ** rest[1] if kind == "power" else Fraction(rest[1]) ** n * first
    apply = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}[kind]
    return apply(first, value(rest[1], n))


class Notation:
    """Writes a tree with no bracket that the usual precedence makes needless."""

    def __init__(self, **spellings):
        self.spellings = {
            "term": "a({})",
            "factorial": "n!",
            "abs": "abs({})",
            "brackets": "({})",
            "power": "{}^{}",
            "+": "{} + {}",
            "-": "{} - {}",
            "*": "{}*{}",
            "range": "{} for {} <= n <= {}",
            **spellings,
        }

    def write(self, tree, binding=SUM):
        text, own = self._written(tree)
        return self.spellings["brackets"].format(text) if own < binding else text

    def _written(self, tree):
        kind, *rest = tree
        spell = self.spellings.get(kind, "").format
        if kind in ("number", "n"):
            return str(rest[0]) if rest else "n", ATOM if not rest or rest[0] >= 0 else SUM
        if kind == "term":
            return spell(f"n+{rest[0]}" if rest[0] else "n"), ATOM
        if kind == "factorial":
            return spell(), POWER
        if kind == "abs":
            return spell(self.write(rest[0])), ATOM
        if kind == "negative":
            return "-" + self.write(rest[0], PRODUCT), SUM
        if kind == "geometric":
            return self._written(("*", ("power", ("number", rest[1]), "n"), rest[0]))
        if kind == "power":
            exponent = rest[1] if rest[1] != -1 or "{{" in self.spellings["power"] else "(-1)"
            return spell(self.write(rest[0], ATOM), exponent), POWER
        if kind in "+-":
            return spell(self.write(rest[0]), self.write(rest[1], PRODUCT)), SUM
        if kind == "/" and "/" in self.spellings:
            return spell(*map(self.write, rest)), PRODUCT
        left, right = self.write(rest[0], PRODUCT), self.write(rest[1], POWER)
        if kind == "/":
            return f"{left}/{right}", PRODUCT
        is_glued = "glued" in self.spellings and not right[0].isdigit()
        if is_glued and rest[0][0] in ("number", "term", "abs"):
            return left + self.spellings["glued"] + right, PRODUCT
        return spell(left, right), PRODUCT

    def claim(self, left, relation, right, low, high):
        sign = self.spellings.get(relation, relation)
        return self.spellings["range"].format(
            f"{self.write(left)} {sign} {self.write(right)}", low, high
        )


class Objects:
    """Builds a tree from the objects of Sage or of SymPy."""

    def __init__(self, a, n, number, factorial, relations):
        self.a, self.n, self.number, self.factorial = a, n, number, factorial
        self.relations = {**RELATIONS, "=": operator.eq, **relations}

    def write(self, tree):
        kind, *rest = tree
        if kind in ("number", "term"):
            return self.number(rest[0]) if kind == "number" else self.a(self.n + rest[0])
        if kind in ("n", "factorial"):
            return self.n if kind == "n" else self.factorial(self.n)
        first = self.write(rest[0])
        if kind in ("abs", "negative"):
            return abs(first) if kind == "abs" else -first
        if kind in ("power", "geometric"):
            return first ** rest[1] if kind == "power" else self.number(rest[1]) ** self.n * first
        second = self.write(rest[1])
        if kind in "+-":
            return first + second if kind == "+" else first - second
        return first * second if kind == "*" else first / second

    def claim(self, left, relation, right, low, high):
        return [
            self.relations[relation](*map(self.write, (left, right))),
            self.n >= low,
            self.n <= high,
        ]


_LATEX = {
    "term": "a_{{{}}}",
    "brackets": r"\left({}\right)",
    "power": "{}^{{{}}}",
    "*": r"{} \cdot {}",
    "/": r"\frac{{{}}}{{{}}}",
    "glued": " ",
    "<=": r"\le",
    ">=": r"\geq",
    "!=": r"\neq",
    "range": r"${}, \quad {} \le n \le {}$",
}
TEXTS = {
    "plain": Notation(),
    "bars": Notation(abs="|{}|", glued=""),
    "tight bars": Notation(abs="|{}|", glued="", **{"+": "{}+{}", "-": "{}-{}"}),
    "latex": Notation(abs=r"\left|{}\right|", **_LATEX),
    "latex vert": Notation(abs=r"\lvert {} \rvert", **_LATEX),
    "latex bars": Notation(abs="|{}|", **_LATEX),
    "mathematica": Notation(
        term="a[{}]", abs="Abs[{}]", glued=" ", range="{} && {} <= n <= {}", **{"=": "=="}
    ),
    "python": Notation(term="a[{}]", factorial="factorial(n)", power="{}**{}", **{"=": "=="}),
    "maple": Notation(range="{} for n = {}..{}", **{"!=": "<>"}),
    "unicode": Notation(abs="|{}|", **{"*": "{}·{}", "-": "{} − {}", "<=": "≤", "!=": "≠"}),
}
