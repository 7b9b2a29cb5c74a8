"""The recurrences of formulas and sums, before the guard that compares them with their terms."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod
from random import Random

import pytest
from trial_sums import binomial, fibonacci, harmonic, rising, trial

from sage_precbounds import Recurrence, find_recurrence, raised_limits
from sage_precbounds._sage import QQ, ComplexBallField, QQbar
from sage_precbounds.definitions.definition import Derived
from sage_precbounds.definitions.derive import Deriver
from sage_precbounds.definitions.formulas import wedges
from sage_precbounds.definitions.formulas.cells import INDEX, VARIABLES, WIDTH, Cell, Linear
from sage_precbounds.definitions.formulas.derivation import derive_formula
from sage_precbounds.definitions.formulas.evaluation import formula_terms
from sage_precbounds.errors import InputError, LimitExceeded, NotProved
from sage_precbounds.formulas.building import words
from sage_precbounds.inputs.reading import read_definition


def derived(text, ini=None, offset=0):
    return derive_formula(read_definition(f"a(n) = {text}", ini, offset), Deriver().outside)


def assert_holds(found, term, far=40):
    """Check the stored terms, and the recurrence from its very start and far from it."""
    recurrence, order = found.recurrence, found.recurrence.order
    stop = found.valid_from + order
    assert [str(x) for x in found.terms] == [str(term(n)) for n in range(found.offset, stop)]
    for first in (found.valid_from, found.valid_from + far):
        terms = [term(n) for n in range(first, first + order + 5)]
        for j in range(5):
            row = [int(p(first + j)) for p in recurrence.coefficients]
            assert row[-1] and not sum(p * x for p, x in zip(row, terms[j:], strict=False))


def total(summand, low, high):
    return lambda n: sum(summand(n, k) for k in range(low(n), high(n) + 1))


def to_n(summand):
    return total(summand, lambda n: 0, lambda n: n)


def franel(n):
    return sum(comb(n, j) ** 3 for j in range(n + 1))


def legendre(n, x):
    return sum(comb(n, k) * comb(n + k, k) * Fraction(x - 1, 2) ** k for k in range(n + 1))


ENDS = {
    "Sum_{k=0..n} binomial(2n,k)": to_n(lambda n, k: comb(2 * n, k)),
    "Sum_{k=0..n} 1/binomial(n,k)": to_n(lambda n, k: Fraction(1, comb(n, k))),
    "Sum_{k=0..n} (-1)^k*binomial(n,k)": lambda n: int(n == 0),
    "Sum_{k=n+1..2n} 1/k": total(lambda n, k: Fraction(1, k), lambda n: n + 1, lambda n: 2 * n),
    "Sum_{k=0..floor(n/3)} binomial(2n,k)": total(
        lambda n, k: comb(2 * n, k), lambda n: 0, lambda n: n // 3
    ),
    "Sum_{k=floor(n/2)..ceiling((3n-1)/4)} binomial(n,k)": total(
        comb, lambda n: n // 2, lambda n: -((1 - 3 * n) // 4)
    ),
    "Sum_{k=12..n} binomial(n,k)^2": total(lambda n, k: comb(n, k) ** 2, lambda n: 12, lambda n: n),
    "Sum_{k=0..min(n,70)} binomial(n,k)": total(comb, lambda n: 0, lambda n: min(n, 70)),
    "Sum_{k=0..n} binomial(n,k)/(n+k+1)": to_n(lambda n, k: Fraction(comb(n, k), n + k + 1)),
    "Sum_{k=0..n} binomial(n,k)/(k^2+1)": to_n(lambda n, k: Fraction(comb(n, k), k * k + 1)),
    "Sum_{k=0..n} 1/((k+1)*(k+6))": to_n(lambda n, k: Fraction(1, (k + 1) * (k + 6))),
    "Sum_{k=0..floor((2n+1)/2)} k!": to_n(lambda n, k: factorial(k)),
    "Sum_{k=0..n} binomial(2n,k) - Sum_{k=2..n-1} binomial(2n,k)": to_n(
        lambda n, k: comb(2 * n, k) * (k < 2 or k == n)
    ),
    "Sum_{k=0..n} k*k!": lambda n: factorial(n + 1) - 1,
    "Sum_{k=0..n} (n-7)*(k-3)*binomial(n,k)": to_n(lambda n, k: (n - 7) * (k - 3) * comb(n, k)),
}
CASES = {
    "Sum_{k=0..n} binomial(n-2k,k)": to_n(lambda n, k: binomial(n - 2 * k, k)),
    "Sum_{k=0..n} binomial(2k-n+9,k)": to_n(lambda n, k: binomial(2 * k - n + 9, k)),
    "Sum_{k=0..n} pochhammer(k-n+3,2k)": to_n(lambda n, k: rising(k - n + 3, 2 * k)),
    "Sum_{k=0..n} abs(n-2k)*binomial(n,k)": to_n(lambda n, k: abs(n - 2 * k) * comb(n, k)),
    "Sum_{k=0..n} binomial(n,floor(k/2))": to_n(lambda n, k: comb(n, k // 2)),
    "Sum_{k=0..n} 0^abs(n-2k)*k!": lambda n: 0 if n % 2 else factorial(n // 2),
    "Sum_{k=0..n} 1/((n-2k)!*k!)": total(
        lambda n, k: Fraction(1, factorial(n - 2 * k) * factorial(k)), lambda n: 0, lambda n: n // 2
    ),
    "Sum_{k=0..n} binomial(-1/2,k)*binomial(n/2,n-k)": to_n(
        lambda n, k: binomial(Fraction(-1, 2), k) * binomial(Fraction(n, 2), n - k)
    ),
    "Sum_{k>=0} binomial(n,2k)*binomial(n-k,n-2k)": total(
        lambda n, k: comb(n, 2 * k) * comb(n - k, k), lambda n: 0, lambda n: n // 2
    ),
    "Sum_{k=-oo..oo} (-1)^k*binomial(2n,n+3k)": lambda n: 2 * 3 ** (n - 1) if n else 1,
    "binomial(n,floor(n/2))": lambda n: comb(n, n // 2),
    "binomial(25-n,3)*binomial(30,n) + binomial(n-20,n)": lambda n: (
        binomial(25 - n, 3) * comb(30, n) + binomial(n - 20, n)
    ),
    "n!! + 0^n": lambda n: prod(range(n, 0, -2)) + (n == 0),
    "(-1)^(n*(n+1)/2)*floor(n^2/4) + mod(n,3)": lambda n: (
        (-1) ** (n * (n + 1) // 2) * (n * n // 4) + n % 3
    ),
    "Sum_{k=0..n} (-1)^binomial(2n-3k,2)*floor(n*k/2)": to_n(
        lambda n, k: (-1) ** int(binomial(2 * n - 3 * k, 2)) * (n * k // 2)
    ),
    "Sum_{k=0..n} k*binomial(k-1,k-1)": lambda n: comb(n + 1, 2),
    "binomial(n^2,3)": lambda n: comb(n * n, 3),
    "gamma(n+1/2)/sqrt(pi)": lambda n: rising(Fraction(1, 2), n),
    "Product_{k=1..n} (2k+n)/(k^2+1)": lambda n: prod(
        Fraction(2 * k + n, k * k + 1) for k in range(1, n + 1)
    ),
    "Product_{k=-n..n} (k^2+k+2)": lambda n: prod(k * k + k + 2 for k in range(-n, n + 1)),
    "Product_{k=1..n} (k-7)": lambda n: prod(range(-6, n - 6)),
    "n*cos(pi*n/2) + sin(pi*n/2)": lambda n: [n, 1, -n, -1][n % 4],
    "(((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5)": fibonacci,
}
SEQUENCES = {
    "Sum_{k=0..n} binomial(n,k)^2*harmonic(k)": to_n(lambda n, k: comb(n, k) ** 2 * harmonic(k)),
    "Sum_{k=0..n} Fibonacci(n-2k)*Catalan(k)": to_n(
        lambda n, k: fibonacci(n - 2 * k) * comb(2 * k, k) // (k + 1)
    ),
    "Sum_{k=0..n} binomial(n,k)*Sum_{j=0..k} binomial(k,j)^3": to_n(
        lambda n, k: comb(n, k) * franel(k)
    ),
    "Sum_{k=0..n} binomial(n,k)*Sum_{j=4..k} (-1)^j*binomial(k-4,j-4)": lambda n: comb(n, 4),
    "Sum_{k=0..n} Sum_{j=1..k} 1/(k*j)": to_n(lambda n, k: harmonic(k) / k if k else 0),
    "Sum_{k=0..n} b(n-k)/k!, where b(n) = n*b(n-1) + 1, b(0) = 0": to_n(
        lambda n, k: (
            Fraction(sum(prod(range(j + 1, n - k + 1)) for j in range(1, n - k + 1))) / factorial(k)
        )
    ),
    "Sum_{k=0..n} b(k)*binomial(n,k), where b(n) = 1/n for n >= 2, b(0) = 3, b(1) = 5": to_n(
        lambda n, k: comb(n, k) * (Fraction(1, k) if k > 1 else 3 + 2 * k)
    ),
    "(Sum_{k=0..n} binomial(n,k)^3)^2": lambda n: franel(n) ** 2,
    "Sum_{k=0..n} LegendreP(k,3)*2^k": to_n(lambda n, k: legendre(k, 3) * 2**k),
    "hypergeom([-n/2,(1-n)/2],[2],4)": to_n(
        lambda n, k: comb(n, 2 * k) * comb(2 * k, k) // (k + 1)
    ),
    "hypergeom([-n,-9],[-n],2)": total(
        lambda n, k: comb(9, k) * (-2) ** k, lambda n: 0, lambda n: min(n, 9)
    ),
    "Sum_{i=1..n} Sum_{j=1..n} 1/(i+j)": lambda n: sum(
        Fraction(min(s - 1, 2 * n + 1 - s), s) for s in range(2, 2 * n + 1)
    ),
    "Sum_{i>=0} Sum_{j>=0} (n!/(i!*j!*(n-i-j)!))^2": to_n(
        lambda n, k: comb(n, k) ** 2 * comb(2 * k, k)
    ),
    "Sum_{i=0..n} Sum_{j=0..floor(i/2)} binomial(n,i+j)": to_n(
        lambda n, i: sum(comb(n, i + j) for j in range(i // 2 + 1))
    ),
}


@pytest.mark.parametrize("text", ENDS)
def test_ends_and_poles(text):
    assert_holds(derived(text), ENDS[text])


@pytest.mark.parametrize("text", CASES)
def test_functions_that_change_their_formula(text):
    assert_holds(derived(text), CASES[text])


@pytest.mark.parametrize("text", SEQUENCES)
def test_sums_of_sequences_and_multiple_sums(text):
    assert_holds(derived(text), SEQUENCES[text], far=20)


@pytest.mark.parametrize(
    "call",
    [
        *["LegendreP(n,5)", "ChebyshevT(n,3)", "ChebyshevU(n,1/3)", "HermiteH(n,2)", "Lucas(3-n)"],
        *["LaguerreL(n,-1)", "LaguerreL(n,n,2)", "GegenbauerC(n,-n,-1/2)", "JacobiP(n,n,-3,2)"],
        "I^n*LegendreP(n,I)",
    ],
)
def test_explicit_sums_agree_with_three_term_recurrences(call):
    terms = formula_terms(read_definition(f"a(n) = {call}"), 0, 40)
    assert any(terms[30:])
    assert_holds(derived(call), terms.__getitem__, far=15)


def test_the_telescoper_has_the_least_order():
    apery = derived("Sum_{k=0..n} binomial(n,k)^2*binomial(n+k,k)^2").recurrence
    n = apery.variable
    assert apery == Recurrence(
        [(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3]
    )
    orders = [derived(f"Sum_{{k=0..n}} binomial(n,k)^{e}").recurrence.order for e in range(1, 7)]
    assert orders == [1, 1, 2, 2, 3, 3]
    assert derived("Sum_{k=0..n} binomial(k+6,7)^3").recurrence.order == 1


def test_the_proof_shows_the_certificate_and_the_right_side():
    steps = derived("Sum_{k=0..n} binomial(2n,k)").steps
    proof = " ".join(str(words(step.words, *step.formulas)) for step in steps)
    assert "G(n, k) = (2*k - 6*n - 5)*k/((k - 2*n - 2)*(k - 2*n - 1))*F(n, k)" in proof
    assert "F(n + 1, k) - 4*F(n, k) = G(n, k + 1) - G(n, k)" in proof
    assert "= -(2*n)!/((n + 1)*n!^2)" in proof


def test_a_wrong_certificate_is_refused(monkeypatch):
    def wrong(*arguments):
        operator, certificates = search(*arguments)
        return wedges.Telescoper([operator[0] + 1, *operator[1:]], certificates)

    search = wedges.telescoper
    monkeypatch.setattr(wedges, "telescoper", wrong)
    with pytest.raises(NotProved, match="certificate"):
        derived("Sum_{k=0..n} binomial(n,k)^2")


def test_a_certificate_may_have_poles_inside_the_range(monkeypatch):
    """Any constant may be added to a certificate; this one is written with a pole at k = 3."""

    def with_pole(*arguments):
        operator, ((k, terms),) = (found := search(*arguments)).operator, found.certificates.items()
        pole = VARIABLES[k].plus(-3)
        one = wedges.ProperTerm(numerator=wedges.multivariate(pole)).with_factors(
            [(pole, (0, 1), -1)]
        )
        return wedges.Telescoper(operator, {k: [*terms, one]})

    search = wedges.telescoper
    monkeypatch.setattr(wedges, "telescoper", with_pole)
    assert_holds(derived("Sum_{k=3..n} binomial(n,k)"), total(comb, lambda n: 3, lambda n: n))


def test_irrational_and_transcendental_terms():
    found = derived("Sum_{k=0..n} binomial(n,k)*sqrt(2)^k")
    assert found.recurrence.field.number(found.terms[2]) == (1 + QQbar(2).sqrt()) ** 2
    wallis = formula_terms(read_definition("a(n) = sqrt(pi)*gamma((n+1)/2)/gamma(n/2+1)"), 3, 5)
    assert wallis[0] == QQ((4, 3))
    assert wallis[1].ball(100).overlaps(ComplexBallField(100).pi() * 3 / 8)
    assert find_recurrence("a(n) = zeta(3) - Sum_{k=1..n} 1/k^3").recurrence.order == 2


def test_a_helper_may_be_given_by_its_recurrence():
    definition = read_definition("a(n) = Sum_{k=0..n} b(k)*b(n-k), where b(n) = n")
    given = Derived(Recurrence([1, 1, -1]), 0, 0, (QQ(0), QQ(1)))
    found = derive_formula(replace(definition, helpers={"b": given}))
    assert_holds(found, to_n(lambda n, k: fibonacci(k) * fibonacci(n - k)))


def test_given_terms_come_before_the_formula_and_are_checked_after():
    found = derived("Sum_{k=1..n} binomial(n,k)/n for n >= 1, a(0) = 5")
    assert_holds(found, lambda n: Fraction(2**n - 1, n) if n else 5)
    with pytest.raises(InputError, match=r"gives a\(2\) = 6"):
        derived("Sum_{k=0..n} binomial(n,k)^2", [1, 2, 7])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sum_{k=0..n} 1/k", "undefined at n = 0, k = 0"),
        ("Sum_{k=0..n} 1/(n-3k-1000)", "undefined at n = 1000, k = 0"),
        ("Sum_{k=0..n} 1/(k-10^9)", "undefined at n = 1000000000, k = 1000000000"),
        ("Sum_{k=0..n} binomial(3,k)*(500-k)!", "undefined at n = 501, k = 501"),
        ("Sum_{k=0..n} Sum_{j=0..k} 1/(j-400)", "undefined at n = 400, k = 400, j = 400"),
        ("Sum_{k=0..n} harmonic(50-k)", "undefined at n = 51, k = 51"),
        ("Product_{k=1..n} 1/(k-300)", "undefined at n = 300, k = 300"),
        ("1/b(n), where b(n) = (n-50)*b(n-1), b(0) = 1", "n = 50: it divides by zero"),
        ("1/(n-30)", "undefined at n = 30"),
        ("0^(40-n)", "undefined at n = 41"),
        ("Sum_{k=0..n} binomial(10^6-k,10^6-k)", "k = 1000001: conventions differ"),
        ("hypergeom([n-30,1],[2],3)", "n = 31: the hypergeometric series does not terminate"),
        ("Sum_{k>=0} binomial(n+k,k)/2^k", "finitely many terms"),
        ("Sum_{k>=0} binomial(20-n,k)", "infinitely many terms"),
        ("Sum_{k=0..n} k^n", "no recurrence was found.*P-recursive"),
        ("Sum_{k=0..n} 1/(n^2+k^2+1)", "no recurrence was found"),
        ("Sum_{k=0..n} binomial(n^2,k)", "no recurrence was found.*not linear"),
        ("Product_{k=1..n} k!", "no recurrence was found"),
        ("n!/Fibonacci(n+1)", "no recurrence was found"),
        ("1/Sum_{k=0..n} binomial(n,k)^3", "no recurrence was found"),
        ("Sum_{k=1..n} log(k)", "no recurrence was found: log"),
    ],
)
def test_refusals_name_their_cause(text, message):
    with pytest.raises(InputError, match=message):
        derived(text)


@pytest.mark.parametrize(
    "text",
    [
        *["Sum_{k=0..n} binomial(n,k)^100", "Sum_{k=0..n} binomial(n,k)^(10^9)", "(n+10^9)!"],
        *["Sum_{k=0..n} binomial(1000n,k)", "Sum_{k=0..10^9*n} binomial(n,k)", "floor(n/10^9)"],
        *["Sum_{k=0..n} 2^(10^9*k)", "Sum_{k=10^9..n} k!", "binomial(n,10^4)", "harmonic(10^9*n)"],
    ],
)
def test_huge_work_is_refused(text):
    with pytest.raises(LimitExceeded):
        derived(text)


def test_the_limit_on_work_can_be_moved():
    with raised_limits(derivation_work=100), pytest.raises(LimitExceeded, match="derivation_work"):
        derived("Sum_{k=0..n} binomial(n,k)^5")


@pytest.mark.parametrize("seed", range(12))
def test_a_section_has_each_point_once(seed):
    def form(*numbers):
        return Linear((*numbers[:3], *[0] * (WIDTH - 3)), numbers[3])

    def value(linear, point):
        return sum(a * x for a, x in zip(linear.slopes, point, strict=False)) + linear.constant

    def points(cell, ranges):
        walls = [Linear(*wall) for wall in cell.walls.items()]
        return [x for x in product(*ranges) if all(value(wall, x) >= 0 for wall in walls)]

    random = Random(seed)
    walls = [form(0, 1, 0, 0), form(0, 0, 1, 1), form(3, -2, -3, 2)]
    cell = Cell({INDEX.slopes: 0}, {1: "k", 2: "j"}).cut(*walls)
    plane = form(
        random.randint(-3, -1), random.choice([2, 4, 6]), random.choice([-6, 0, 3, 4]), seed
    )
    expected = [x for x in points(cell, [range(15), *[range(-1, 25)] * 2]) if not value(plane, x)]
    found = []
    if section := cell.section(plane):
        part, images = section
        ranges = [range(-1, 15), *(range(-90, 90) if i in part.names else [0] for i in (1, 2))]
        for x in points(part, ranges):
            found.append(tuple(value(images.get(i, VARIABLES[i]), x) for i in range(3)))
            assert found[-1][0] == part.modulus * x[0] + part.residue
    assert sorted(x for x in found if x[0] < 15) == expected


def test_random_sums():
    outcomes = [trial(seed) for seed in range(15) if seed % 8 != 7]
    assert sum("recurrences" in outcome for outcome in outcomes) >= 11
