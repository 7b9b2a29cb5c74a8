"""Seeded fuzzing: any spelling reads back, and any damage gives an error of the package."""

import random

import pytest
from reference import N, exact_terms, load, n, random_recurrence

from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import PrecBoundsError
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.inputs.values import read_value

RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def spelled(generator, polynomials, values):
    choice = generator.choice
    name, index = choice(["a", "u", "T", "seq", "β", "e", "x"]), choice("nkmi")
    brackets = choice(["({})", "[{}]", "_{{{}}}", "_({})"])
    times = choice(["*", " * ", " ", "·", r" \cdot "])
    lag = generator.randint(0, len(polynomials))

    def term(k):
        return name + brackets.format(f"{index}{k - lag:+}" if k != lag else index)

    def factor(polynomial):
        text = ""
        for power, c in N(polynomial(n - lag)).dict().items():
            raised = choice(
                [f"^{power}", f"**{power}", f"^{{{power}}}", str(power).translate(RAISED)]
            )
            text += f"{int(c):+}" + (choice(["", times]) + index + raised if power else "")
        return choice(["({})", "[{}]", r"\left({}\right)"]).format(text or "0")

    left, right = [], []
    for k, polynomial in enumerate(polynomials):
        side = choice([left, right])
        side.append(factor(polynomial if side is left else -polynomial) + times + term(k))
    equation = choice([" = ", "=", " == "]).join(" + ".join(side) or "0" for side in (left, right))
    equation += choice(
        ["", f" for {index} >= {lag}", f", {index} > {lag - 1}", f" ({index} ≥ {lag})"]
    )
    clauses = [f"{name}{brackets.format(i)} = {value}" for i, value in enumerate(values)]
    clauses.insert(choice([0, len(clauses)]), equation)
    text = choice([", ", "; ", "\n", "\r\n", " and "]).join(clauses).replace("-", choice("-−"))
    label = choice(["", "Recurrence: ", "D-finite with recurrence ", "\ufeff"])
    return label + text + choice(["", ".", ". - _A. Name_, Jan 01 2000", "\n"])


@pytest.mark.parametrize("seed", range(10))
def test_random_recurrences_survive_random_spellings(seed):
    generator = random.Random(seed)
    for _ in range(15):
        polynomials, values = random_recurrence(generator, order=4, degree=3)
        text = spelled(generator, polynomials, values)
        expected = exact_terms(polynomials, values, 15)
        problem = read_problem(text)
        assert solve(problem)[:15] == expected, text
        assert solve(read_problem(problem.reading, values))[:15] == expected, problem.reading


SEEDS = [case["text"] for case in load("typed")] + [
    "z*y''' + 2*y'' + z*y' = 1/(1-z), y(0)=0, y'(0)=1",
    "diff(y(x), x, 2) + dy/dx = x^2y^(3), D(y)(0) = pi/4",
    r"u_{n+1} = \frac{n}{2} u_n + \binom{2n}{n} \sqrt{2}^n, \quad u_0 = zeta(3)",
    "a(n) = n for n = 0, 1; otherwise a(n) = a(n-2) + (2n-1)!! (n >= 2)",
    "a(n) = 1 for n < 2, a(n) = I*a(n-3) + 0^n",
    "1 - exp(-1) + sqrt(2)*gamma(1/3)^2",
]
PIECES = [
    *"anyxzkIe0123456789+-*/^=<>()[]{},;:.!'_ \n²ₙ−√$\\",
    *["a(n)", "a(0)", "y'", " for ", " if ", "n>2", "n<2", "...", "..", r"\frac", "binomial(n,2)"],
    *["sqrt(n)", "(n-n)", "pi", "1e9", "^-", "/0", "log(0)", "diff(", "(-1)!", "2^n", "0.5"],
]


@pytest.mark.parametrize("seed", range(10))
def test_damaged_text_raises_only_errors_of_the_package(seed):
    generator = random.Random(seed)
    outcomes = set()
    for _ in range(400):
        text = generator.choice(SEEDS)
        for _ in range(generator.randint(1, 3)):
            start = generator.randrange(len(text) + 1)
            end = start + generator.choice([0, 0, 1, 1, 4])
            text = text[:start] + generator.choice([generator.choice(PIECES), ""]) + text[end:]
        try:
            solve(read_problem(text)) if "=" in text else read_value(text)
            outcomes.add("read")
        except PrecBoundsError:
            outcomes.add("refused")
        except Exception as error:
            raise AssertionError(repr(text)) from error
    assert outcomes == {"read", "refused"}
