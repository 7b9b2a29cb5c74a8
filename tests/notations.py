"""Random formulas as nested tuples, their exact values, and their spellings in each notation."""

import math
from fractions import Fraction

SUM, PRODUCT, POWER, ATOM = range(4)


def natural(rng, names):
    """Draw an expression whose values are natural numbers."""
    name = ("name", rng.choice(names))
    return rng.choice(
        [
            name,
            name,
            ("+", name, ("number", rng.randint(1, 3))),
            ("*", ("number", 2), name),
            ("+", name, ("name", rng.choice(names))),
            ("floor", name, rng.randint(2, 3)),
        ]
    )


def draw(rng, depth, names=("n",)):
    if not depth:
        return rng.choice([("number", rng.randint(1, 12)), natural(rng, names)])
    kind = rng.choice([*"+-**//^", "minus", "geometric", "!", "binomial", "sum", "sum", "product"])
    if kind in ("sum", "product") and len(names) < 3:
        index = "kj"[len(names) - 1]
        body = draw(rng, depth - 1, (*names, index))
        return kind, index, body, rng.randint(0, 2), natural(rng, names)
    if kind in ("+", "-", "*", "/"):
        return kind, draw(rng, depth - 1, names), draw(rng, rng.randrange(depth), names)
    if kind == "^":
        return kind, draw(rng, depth - 1, names), ("number", rng.randint(2, 3))
    if kind == "geometric":
        base = rng.choice([("number", rng.randint(2, 5)), ("minus", ("number", 1))])
        return "^", base, natural(rng, names)
    if kind == "!":
        return kind, natural(rng, names)
    if kind == "binomial":
        return kind, natural(rng, names), natural(rng, names)
    return "minus", draw(rng, depth - 1, names)


def value(formula, at):
    kind, *parts = formula
    if kind == "number":
        return Fraction(parts[0])
    if kind == "name":
        return Fraction(at[parts[0]])
    if kind == "floor":
        return Fraction(value(parts[0], at) // parts[1])
    if kind in ("sum", "product"):
        index, body, low, high = parts
        terms = (value(body, at | {index: k}) for k in range(low, int(value(high, at)) + 1))
        return Fraction(sum(terms) if kind == "sum" else math.prod(terms))
    x, y = value(parts[0], at), value(parts[-1], at)
    return {
        "+": lambda: x + y,
        "-": lambda: x - y,
        "*": lambda: x * y,
        "/": lambda: x / y,
        "^": lambda: x ** int(y),
        "minus": lambda: -x,
        "!": lambda: Fraction(math.factorial(int(x))),
        "binomial": lambda: Fraction(math.comb(int(x), int(y))),
    }[kind]()


def tree_value(node, at):
    """Evaluate one of the package's trees, with none of its code."""
    if node.kind == "number":
        return Fraction(str(node.value))
    if node.kind in ("name", "bound"):
        return Fraction(at[node.value])
    if node.kind in ("total", "multiplied"):
        low, high = (int(tree_value(end, at)) for end in node.children[1:])
        terms = (tree_value(node.children[0], at | {node.value: k}) for k in range(low, high + 1))
        return Fraction(sum(terms) if node.kind == "total" else math.prod(terms))
    parts = [tree_value(child, at) for child in node.children]
    return Fraction(
        {
            "sum": lambda: sum(parts),
            "product": lambda: math.prod(parts),
            "negative": lambda: -parts[0],
            "inverse": lambda: 1 / parts[0],
            "power": lambda: parts[0] ** int(parts[1]),
            "floor": lambda: math.floor(parts[0]),
            "factorial": lambda: math.factorial(int(parts[0])),
            "binomial": lambda: math.comb(*map(int, parts)),
        }[node.value if node.kind == "call" else node.kind]()
    )


#: The patterns of each notation. Those that are left out are as in the first.
NOTATIONS = {
    "OEIS": {
        "whole": "a(n) = {}.",
        "group": "({})",
        "times": ["*", " * ", ""],
        "^": "{}^{}",
        "!": "{}!",
        "floor": "floor({}/{})",
        "binomial": ["binomial({}, {})", "C({},{})"],
        "sum": "Sum_{{{0}={2}..{3}}} {1}",
        "product": "Product_{{{0}={2}..{3}}} {1}",
    },
    "LaTeX": {
        "whole": "$a_n = {}$",
        "group": ["({})", r"\left({}\right)"],
        "times": [" ", r" \cdot ", r"\,"],
        "/": r"\frac{{{}}}{{{}}}",
        "^": "{}^{{{}}}",
        "floor": r"\lfloor {}/{} \rfloor",
        "binomial": [r"\binom{{{}}}{{{}}}", r"{{{} \choose {}}}"],
        "sum": [r"\sum_{{{0}={2}}}^{{{3}}} {1}", r"\sum_{{{2} \le {0} \le {3}}} {1}"],
        "product": r"\prod_{{{0}={2}}}^{{{3}}} {1}",
    },
    "Mathematica": {
        "whole": ["a[n_] := {}", "Table[{}, {{n, 0, 20}}]"],
        "times": ["*", " "],
        "floor": ["Floor[{}/{}]", "Quotient[{}, {}]"],
        "binomial": "Binomial[{}, {}]",
        "sum": "Sum[{1}, {{{0}, {2}, {3}}}]",
        "product": "Product[{1}, {{{0}, {2}, {3}}}]",
    },
    "Maple": {
        "whole": ["a := n -> {};", "seq({}, n=0..20);", "a := proc(n) {} end proc;"],
        "times": "*",
        "binomial": "binomial({}, {})",
        "sum": "add({1}, {0}={2}..{3})",
        "product": "mul({1}, {0}={2}..{3})",
    },
    "PARI": {
        "whole": "a(n) = {};",
        "times": "*",
        "floor": r"({}\{})",
        "binomial": "binomial({}, {})",
        "sum": "sum({0}={2}, {3}, {1})",
        "product": "prod({0}={2}, {3}, {1})",
    },
    "Python": {
        "whole": ["def a(n): return {}", "a = lambda n: {}"],
        "times": "*",
        "^": "{}**{}",
        "!": "factorial({})",
        "floor": "({}//{})",
        "binomial": "comb({}, {})",
        "sum": "sum({1} for {0} in range({2}, {3} + 1))",
        "product": "prod({1} for {0} in range({2}, {3} + 1))",
    },
}


class Writer:
    """Writes formulas with as few brackets as a careful person would."""

    def __init__(self, rng, notation):
        self.rng, self.patterns = rng, NOTATIONS["OEIS"] | NOTATIONS[notation]
        self.is_print = notation in ("OEIS", "LaTeX")

    def fill(self, key, *parts):
        pattern = self.patterns[key]
        return (pattern if isinstance(pattern, str) else self.rng.choice(pattern)).format(*parts)

    def whole(self, formula):
        return self.fill("whole", self.text(formula))

    def text(self, formula, needed=SUM):
        written, strength = self.written(formula)
        return self.fill("group", written) if strength < needed else written

    def written(self, formula):
        kind, *parts = formula
        if kind in ("number", "name"):
            return str(parts[0]), ATOM
        if kind in ("+", "-"):
            return f"{self.text(parts[0])} {kind} {self.text(parts[1], PRODUCT)}", SUM
        if kind == "minus":
            return "-" + self.text(parts[0], PRODUCT), SUM
        if kind == "/" and "/" in self.patterns:
            return self.fill("/", *map(self.text, parts)), POWER
        if kind in ("*", "/"):
            left, right = self.text(parts[0], PRODUCT), self.text(parts[1], POWER)
            sign = "/" if kind == "/" else self.fill("times")
            is_plain = not right[0].isdigit() and (sign or right[0] == "(" or left.isdigit())
            if self.is_print and not (is_plain and parts[0][0] != "/") and kind == "*":
                sign = "*"
            return left + sign + right, PRODUCT
        if kind == "^":
            above = self.text(parts[1], SUM if "{{" in self.patterns["^"] else ATOM)
            return self.fill("^", self.text(parts[0], ATOM), above), POWER
        if kind == "!":
            return self.fill("!", self.text(parts[0], ATOM)), POWER
        if kind == "floor":
            return self.fill(kind, self.text(parts[0]), parts[1]), ATOM
        if kind == "binomial":
            return self.fill(kind, *map(self.text, parts)), ATOM
        index, body, low, high = parts
        body = self.text(body, PRODUCT if self.is_print else SUM)
        text = self.fill(kind, index, body, low, self.text(high))
        return text, SUM if self.is_print else ATOM


def as_object(formula, system):
    """Build a formula with the functions of Sage or SymPy that ``system`` names."""
    kind, *parts = formula
    if kind in ("number", "name"):
        return system[kind](parts[0])
    if kind == "floor":
        return system[kind](as_object(parts[0], system) / parts[1])
    if kind in ("sum", "product"):
        index, body, low, high = parts
        index, body, high = (as_object(p, system) for p in (("name", index), body, high))
        return system[kind](body, index, low, high)
    x, y = as_object(parts[0], system), as_object(parts[-1], system)
    return {
        "+": lambda: x + y,
        "-": lambda: x - y,
        "*": lambda: x * y,
        "/": lambda: x / y,
        "^": lambda: x**y,
        "minus": lambda: -x,
        "!": lambda: system["!"](x),
        "binomial": lambda: system["binomial"](x, y),
    }[kind]()
