"""One seeded trial of a report: each part answers or declines, and what it says is true."""

import random
import re
from importlib.util import find_spec

from reference import integer_terms
from trouble import TROUBLE

from sage_precbounds import PrecBoundsError, Recurrence
from sage_precbounds._sage import QQ
from sage_precbounds.api.reports import FUNCTIONS
from sage_precbounds.pages.about_equation import series_equation
from sage_precbounds.pages.parts import READING, Wishes, further_parts
from sage_precbounds.pages.question import Question

COUNT = 500
#: The parts that make statements of their own, rather than show the result of one call.
OWN = ("terms", "other side", "sign", "monotonicity", "log-concavity", "radius", "singular points")
DIFFERENCES = {
    "u(n) ? 0": lambda u, n: u[n],
    "(-1)^n*u(n) ? 0": lambda u, n: (-1) ** n * u[n],
    "u(n+1) ? u(n)": lambda u, n: u[n + 1] - u[n],
    "u(n+1)^2 ? u(n)*u(n+2)": lambda u, n: u[n + 1] ** 2 - u[n] * u[n + 2],
}


def check_claim(entry, terms):
    left, relation, right, first = re.search(
        r"(\S+) ([<>=]+) (\S+) for all n >= (\d+)", entry.text
    ).groups()
    for n in range(int(first), COUNT - 2):
        difference = DIFFERENCES[f"{left} ? {right}"](terms, n)
        assert not (difference > 0 and ">" not in relation), (entry, n)
        assert not (difference < 0 and "<" not in relation), (entry, n)
        assert not (difference.is_zero() and "=" not in relation), (entry, n)


def check_series_equation(question):
    left, right = series_equation(question)
    ring = left.coefficients[0].parent()
    stop = question.sequence.head_stop + 30
    series = ring([0] * question.sequence.offset + [QQ(term) for term in question.sequence[:stop]])
    image = sum(p * series.derivative(j) for j, p in enumerate(left.coefficients))
    image = image.truncate(stop - left.order)
    assert image.degree() < question.sequence.head_stop if right is None else image == right


def trial(seed):
    """Raise at a false statement, or at an error that the package did not mean to raise."""
    generator = random.Random(seed)
    polynomials, given = TROUBLE[seed % len(TROUBLE)](generator)
    question = Question(FUNCTIONS, Recurrence(polynomials), dict(given))
    check_series_equation(question)
    part = generator.choice([part for part in further_parts(Wishes()) if part.name in OWN])
    try:
        entries = [*READING.entries(question), *part.entries(question)]
    except PrecBoundsError:
        return {"report parts": 1, "report parts declined": 1}
    claims = [e for e in entries if e.status == "proved" and e.sage.startswith("prove_")]
    for entry in claims:
        check_claim(entry, integer_terms(polynomials, given, COUNT))
    if find_spec("latex2mathml"):
        from sage_precbounds.pages.mathml import lines

        assert all(lines(entry.screen or entry.latex) for entry in entries if entry.latex)
    return {"report parts": 1, "report claims checked": len(claims)}
