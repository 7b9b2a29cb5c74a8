"""The writers of the one tree say the same, and long LaTeX fits the page of an article."""

import pickle
import random
import re
import shutil
import subprocess

import pytest
from readback import Printed

from sage_precbounds import (
    Recurrence,
    asymptotic_expansion,
    bound_sequence,
    guess_recurrence,
    majorant,
)
from sage_precbounds._sage import QQ, SR, ComplexBallField, PolynomialRing, QQbar, RealBallField
from sage_precbounds._sage import latex as sage_latex
from sage_precbounds.equations.problem import Names
from sage_precbounds.formulas import building as build
from sage_precbounds.formulas.converting import factored, formula, recurrence_side
from sage_precbounds.formulas.latex import display, latex
from sage_precbounds.formulas.symbolic import symbolic
from sage_precbounds.formulas.tree import Node
from sage_precbounds.inputs.text.clauses import parse_expression
from sage_precbounds.inputs.text.roles import Roles
from sage_precbounds.results import storage
from sage_precbounds.results.remarks import assumption_text

n = PolynomialRing(QQ, "n").gen()
N, POINT = build.name("n"), QQ((7, 3))


def random_tree(generator, depth):
    """Return a tree, in any shape that the parser or a builder can give, and its exact value."""
    if not depth:
        value = generator.choice([POINT, QQ(2), QQ(-3), QQ((5, 4)), QQ((-2, 7))])
        leaf = generator.choice([build.number, build.decimal, lambda q: Node("number", q)])
        return (N if value == POINT else leaf(value)), value
    (a, x), (b, y) = (random_tree(generator, generator.randrange(depth)) for _ in range(2))
    k = generator.choice([2, 3, -1, -2])
    choices = [
        (build.added([a, b]), x + y),
        (Node("sum", None, (a, Node("negative", None, (b,)))), x - y),
        (Node("sum", None, (a, b)), x + y),
        (build.product([a, b], generator.random() < 0.5), x * y),
        (Node("product", None, (a, b)), x * y),
        (build.negative(a), -x),
    ]
    if y:
        choices += [(build.quotient(a, b), x / y), (build.power(b, k), y**k)]
        choices += [(Node("product", None, (Node("inverse", None, (b,)), a)), x / y)]
    return generator.choice(choices)


def value_of(tree):
    return QQ(symbolic(tree).subs(n=POINT))


def test_the_writers_agree_on_random_trees():
    generator = random.Random(1)
    for _ in range(300):
        tree, value = random_tree(generator, 5)
        assert value_of(tree) == value
        assert Printed(f"u(n) = {tree} for all n >= 0")(POINT).overlaps(
            ComplexBallField(200)(value)
        )
        for written in (str(tree), latex(tree)):
            assert value_of(parse_expression(written, Roles("u", "n"))) == value, written
        assert str(storage.decode(storage.encode(tree))) == str(tree)


def test_broken_lines_say_the_same():
    generator, count = random.Random(2), 0
    for _ in range(100):
        tree, value = random_tree(generator, 7)
        rows = display([tree], 70)
        joined = re.sub(
            r"\\begin\{array\}\{l\}|\\end\{array\}|\\\\\n\\qquad \{\}|\\Big[lr]|\n", "", rows
        )
        if "wedge" not in joined:
            assert value_of(parse_expression(joined, Roles("u", "n"))) == value, rows
            count += "\n" in rows
    assert count > 20


@pytest.mark.parametrize(
    ("item", "text", "typeset"),
    [
        ((4 * n + 2) / (3 * n), "(4*n + 2)/(3*n)", r"\frac{4\,n + 2}{3\,n}"),
        (QQbar(3 * QQbar.gen() - 13), "-13 + 3*I", r"-13 + 3\,i"),
        ((n**2 + n + 1).roots(QQbar)[0][0], "-1/2 - sqrt(3)/2*I", None),
        (ComplexBallField(53)(-13, -3), "-13 - 3*I", r"-13 - 3\, i"),
        (SR(2) ** SR.var("n").factorial(), "2^(n!)", "2^{n!}"),
        (factored(-6 * (n + QQ((1, 2))) * (n + 2) ** 3), "-3*(2*n + 1)*(n + 2)^3", None),
        (
            build.product([build.summation("k", build.name("k"), build.ZERO, N), N]),
            "sum(k, k, 0, n)*n",
            r"\left(\sum_{k=0}^{n} k\right)\,n",
        ),
    ],
    ids=str,
)
def test_what_a_person_would_write(item, text, typeset):
    assert str(formula(item)) == text and latex(formula(item)) == (typeset or latex(formula(item)))


HOSTILE = r"$\input{other}$ 50% a_b ^ ~ # & {} é ≥ " + "\ue000"


def test_words_stay_words():
    typeset = latex(build.words(HOSTILE))
    assert (
        r"\input" not in typeset and typeset.isascii() and not re.search(r"(?<!\\)[$%#&]", typeset)
    )


def test_a_guess_shows_in_every_form():
    names = Names(guess="the recurrence was fitted to 9 terms", definition="1, 2, 4")
    for function in (bound_sequence, majorant, asymptotic_expansion):
        result = function("a(n) = 2*a(n-1), a(0) = 1")
        object.__setattr__(result.sequence, "names", names)
        for again in (result, pickle.loads(pickle.dumps(result))):
            assert again.assumption == assumption_text(names) and names.guess in repr(again)
            assert "guessed, not proved" in sage_latex(again) and "read as: 1, 2, 4" in repr(again)


def test_a_proved_constant_is_printed_and_stored_and_a_guessed_constant_is_not():
    expansion = asymptotic_expansion(Recurrence([-n - QQ((1, 3)), 1]), [1], order=1)
    assert "_exact" not in vars(expansion)
    again = pickle.loads(pickle.dumps(expansion))
    assert str(vars(again)["_exact"]) == "1/gamma(1/3)" and "] = 1/gamma(1/3)\n" in repr(again)
    franel = Recurrence([8 * (n + 1) ** 2, 7 * n**2 + 21 * n + 16, -((n + 2) ** 2)])
    expansion = asymptotic_expansion(franel, [1, 2], order=1)
    assert "pi" in str(expansion.guess_constant()) and "pi" not in repr(expansion)


def test_the_constant_of_a_guess_warns():
    expansion = asymptotic_expansion(guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429]))
    for method in (expansion.exact_constant, expansion.guess_constant):
        with pytest.warns(UserWarning, match="guessed, not proved"):
            assert str(method()) == "1/sqrt(pi)"


def test_skipped_text_stays_out_of_a_paper():
    result = bound_sequence("a(n) = 2*a(n-1), a(0) = 1. - _Jane Doe_, Jan 01 2020")
    assert "Jane" in repr(result) and "Jane" in result._repr_latex_()
    assert "Jane" not in sage_latex(result)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_long_formulas_fit_an_article(tmp_path):
    apery = Recurrence([(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3])
    results = [
        asymptotic_expansion(apery, [1, 5], order=8, digits=120),
        asymptotic_expansion(Recurrence([-n - 1, -1, 1]), [1, 1], order=4),
        asymptotic_expansion(Recurrence([n + 1, -n, n + 2]), [1, 1], order=5),
        asymptotic_expansion(Recurrence([n + 3, n + 1, 0, -n - 2]), [3, 0, 2], order=5),
        bound_sequence(Recurrence([-n - 1, -1, 1]), [1, 1], two_sided=True),
        majorant(Recurrence([1, 1, 0, -1]), [3, 0, 2]),
    ]
    long = (n + 2) ** 25 + n
    trees = [
        build.relation(recurrence_side([long, long(3 * n)], "a", "n"), "=", 10**150),
        *map(formula, [long / (n + 1), (n + 1) / long]),
        build.call("sqrt", formula(long)),
        build.power(N, formula(long)),
        build.words(HOSTILE * 3 + "W" * 90 + " many more words" * 20),
    ]
    formulas = [*map(sage_latex, results), *(display([tree]) for tree in trees)]
    body = "\n".join(f"\\[{typeset}\\]" for typeset in formulas)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and not re.findall("Overfull.*", done.stdout), done.stdout


@pytest.mark.parametrize("digits", [45, 200])
def test_a_long_number_is_never_broken_inside_braces(digits):
    tiny = formula(QQ(9) / 10**digits)
    huge = formula(RealBallField(800)(10) ** 10**digits / 3)
    for rows in (display([tiny]), display([huge]), display([tiny], float("inf"))):
        assert all(row.count("{") == row.count("}") for row in rows.splitlines())


def test_typed_brackets_are_stored():
    bound = bound_sequence("Expansion of (1/x) * Series_Reversion(x * (1 - x)).")
    assert "(1/x)*" in repr(bound) and repr(pickle.loads(pickle.dumps(bound))) == repr(bound)
