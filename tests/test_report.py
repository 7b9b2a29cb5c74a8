"""What a report says is true, its Sage lines give it, and the user's text stays text."""

import ast
import json
import pickle
import pickletools
import re
import subprocess
import sys
from html.parser import HTMLParser
from importlib.util import find_spec
from pathlib import Path

import pytest
from trial_report import check_series_equation, trial

import sage_precbounds
from conftest import sage_namespace
from sage_precbounds import (
    DifferentialEquation,
    InputError,
    InputTypeError,
    Recurrence,
    bound_sequence,
    report,
)
from sage_precbounds._sage import QQ, SR, PolynomialRing, RealBallField, latex
from sage_precbounds.api.reports import FUNCTIONS
from sage_precbounds.pages import about_equation, about_series, about_signs, about_size
from sage_precbounds.pages.numbers import short
from sage_precbounds.pages.question import Question, source
from sage_precbounds.web import dictionary
from sage_precbounds.web.wording import on_the_page

CATALAN = "(n + 1)*c(n) = (4*n - 2)*c(n-1), c(0) = 1"
RECURRENCES = [
    CATALAN,
    "F(n) = F(n-1) + F(n-2), F(0) = 0, F(1) = 1",
    "H(n) = H(n-1) + 1/n, H(0) = 0",
    "d(n) = n*d(n-1) + (-1)^n, d(0) = 1",
    "2*g(n) = 2*(n - 1)*g(n-1) + (n - 1)*(n - 2)*g(n-3), g(0) = 1, g(1) = 0, g(2) = 0",
    "n^2*A(n) = (11*n^2 - 11*n + 3)*A(n-1) + (n - 1)^2*A(n-2), A(0) = 1, A(1) = 3",
    "3*n*P(n) = (2*n - 1)*P(n-1) - 3*(n - 1)*P(n-2), P(0) = 1, P(1) = 1/3",
    "q(n) = n - 1 + 2/n*Sum_{k=0..n-1} q(k), q(0) = 0",
]
MARKUP = '<img src=x onerror="alert(1)">$\\href{x}{y}$'
needs_web = pytest.mark.skipif(
    not all(map(find_spec, ["jinja2", "latex2mathml"])),
    reason="jinja2 or latex2mathml is not installed",
)


def entries(function, equation, *arguments, ini=None, **keywords):
    """Compute one part here, without a worker."""
    return list(function(Question(FUNCTIONS, equation, ini, keywords), *arguments))


def run(line, **names):
    """Return the value of a line as typed in Sage."""
    from sage.repl.preparse import preparse

    namespace = sage_namespace() | vars(sage_precbounds) | names
    *statements, last = ast.parse(preparse(line)).body
    exec(compile(ast.Module(statements, []), "line", "exec"), namespace)  # noqa: S102
    return eval(compile(ast.Expression(last.value), "line", "eval"), namespace)  # noqa: S307


@pytest.fixture(scope="module")
def catalan():
    return report(CATALAN, points=["1/4", "1/5"], claims=["c(n) < 3^n", MARKUP], seconds=300)


def test_every_part_appears(catalan):
    assert [(entry.title, entry.status) for entry in catalan if entry.status != "proved"] == [
        ("Recurrence", "as read"),
        ("Initial values", "as read"),
        ("The terms and their bound", "illustration"),
        ("The error of the expansion", "illustration"),
        ("Claim", "disproved"),
        ("Claim", "refused"),
        ("Their map", "illustration"),
        ("Graph", "illustration"),
    ]
    assert catalan["Generating series"].text.startswith("(4*z^2 - z)*y' + (2*z - 1)*y = -1,")
    assert catalan["Radius of convergence"].text == "R = 1/4"
    assert catalan["Singular points"].text == "z = 0, 1/4"
    assert catalan["Limit"].text == "lim c(n) = +Infinity"
    assert catalan["Limit of the ratio"].text == "lim c(n+1)/c(n) = 4"
    values = [entry for entry in catalan if entry.title == "Value"]
    assert len(values) == 5
    for entry in values:
        point, written = re.fullmatch(r"y\((.*?)\) (?:in|=) (.*)", entry.text).groups()
        z = RealBallField(200)(QQ(point))
        assert RealBallField(200)(written).overlaps((1 - (1 - 4 * z).sqrt()) / (2 * z))


def test_each_sage_line_gives_its_statement(catalan):
    for entry in catalan:
        if entry.status not in ("proved", "disproved"):
            continue
        result = run(entry.sage)
        if entry.sage.startswith("report("):
            assert result[entry.title].text == entry.text
        elif entry.title == "Truncation orders":
            assert [list(map(str, row)) for row in result] == [[*r[1:]] for r in entry.table[1:]]
        elif entry.title == "Exact constant":
            assert entry.text == f"c(n) ~ {result} * 4^n * n^(-3/2)"
        elif entry.title == "Growth":
            assert entry.text == f"c(n) = O({result})"
        elif entry.title == "Terms needed":
            assert f" {result} or more terms" in entry.text
        elif entry.title == "First terms":
            assert str(result)[1:-1] in entry.text
        elif entry.title.startswith(("Value", "Limit")):
            exact = getattr(result, "exact", None)
            is_infinite = "Infinity" in str(result)
            assert entry.text.endswith(str(result if is_infinite else short(exact or result, 15)))
        elif entry.sage.startswith("prove_"):
            ending = f">= {result.start}" if entry.status == "proved" else result.counterexample
            assert result.holds == (entry.status == "proved")
            assert entry.text.startswith(result.claim.partition(" for ")[0])
            assert entry.text.endswith(f" {ending}")
        else:
            assert repr(result) in entry.text and str(latex(result)) in entry.latex
    with pytest.raises(InputError):
        run(next(entry.sage for entry in catalan if entry.status == "refused"))


@pytest.mark.parametrize(
    "text",
    ['"); 1/0; ("', "a\\", '\\"', "'''\n\"\"\"", "2^3 [1..2] R.<x> = %s # \r\0\u2028\ud800 é"],
)
def test_text_is_quoted(text):
    assert run(f"[{source(text)}, 2^3]") == [text, 8]
    assert source(text).isprintable()


def test_lines_for_other_kinds_of_input():
    n = PolynomialRing(QQ, "n").gen()
    for equation, ini, keywords in [
        (Recurrence([-n - 1, 2]), {3: QQ((1, 2))}, {"offset": 3}),
        (DifferentialEquation([-n, 0, 1]), [1, "1/3"], {}),
        (["a(n) = a(n-1) + n", "a(0) = 1"], None, {}),
        (Recurrence([SR(2).sqrt(), -1]), [SR.pi()], {}),
    ]:
        (entry,) = entries(about_equation.first_terms, equation, 3, ini=ini, **keywords)
        reading = entries(about_equation.reading, equation, ini=ini, **keywords)[0]
        is_named = any("stand for" in note for note in reading.notes)
        terms = run(entry.sage, **({"equation": equation, "ini": ini} if is_named else {}))
        is_own = entry.sage.startswith("report(")
        assert entry.text in repr(terms) if is_own else str(terms)[1:-1] in entry.text


def test_prints_typesets_and_pickles(catalan):
    data = pickle.dumps(catalan, 2)
    named = {item for code, item, _ in pickletools.genops(data) if code.name == "GLOBAL"}
    assert named == {"sage_precbounds.bounds.storage restore"}
    assert list(pickle.loads(data)) == list(catalan)
    assert "Radius of convergence (proved):\n    R = 1/4" in repr(catalan)
    assert catalan["Expansion"].latex in latex(catalan) and "\\href" not in latex(catalan)
    assert json.loads(json.dumps(catalan.as_data()))["sections"][0]["heading"] == "The equation"


class Tags(HTMLParser):
    def __init__(self, document):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(document)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


@needs_web
def test_the_file_is_self_contained(catalan, tmp_path):
    catalan.save(tmp_path / "page.html")
    for document in ((tmp_path / "page.html").read_text("utf-8"), catalan._repr_html_()):
        found = Tags(document)
        assert found.tags.count("svg") == 4 and "math" in found.tags and "img" not in found.tags
        links = {value for key, value in found.attributes if key.endswith(("href", "src"))}
        names = [value for key, value in found.attributes if key == "id"]
        assert links <= {"data:,", *(f"#{name}" for name in names)}
        assert len(set(names)) == len(names)
        assert not re.search(r"url\((?!#)|@import", document)
        assert MARKUP[:20] in found.text
    with pytest.raises(InputError, match="cannot write"):
        catalan.save(tmp_path / "no folder" / "page.html")


@needs_web
def test_mathml_holds_no_markup_from_a_formula():
    from sage_precbounds.pages.mathml import lines

    ((line, _),) = lines(
        r"\frac{\text{<b>&#60;i>}}{\href{http://a.test}{x}} \text{<img src=x>} < 1"
    )
    found = Tags(line)
    assert all(tag.startswith("m") or tag in ("span", "wbr") for tag in found.tags)
    assert "href" not in dict(found.attributes) and "<img src=x>" in found.text
    assert re.search("<msup><mrow>.*</mrow><mrow><mn>2", lines(r"\binom{n}{k}^{2}")[0][0])
    assert Tags(lines(r"\arg w")[0][0]).text == "argw"


def test_works_without_the_web_libraries():
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["flask", "jinja2", "latex2mathml", "psutil"]))
        from sage_precbounds import report
        from sage_precbounds.web.server import serve
        page = report("y' = y", [1], parts=["terms"])
        assert "1/24" in repr(page) and "pip install" in page._repr_html_()
        for call in (page.html, serve):
            try:
                call()
            except ImportError as error:
                print(error)
    """
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=Path(__file__).parents[1], capture_output=True, text=True
    )
    assert done.stdout.count("pip install") == 2, done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"equation": "a(n) = a(n-1)^2"}, "linear"),
        ({"equation": "y'' = y, y(0) = 1"}, "missing"),
        ({"parts": ["nothing"]}, "the parts are"),
        ({"order": 0}, "at least 1"),
        ({"terms": 1.5}, "integer"),
        ({"seconds": 0}, "seconds"),
    ],
)
def test_bad_input_raises(arguments, cause):
    with pytest.raises((InputError, InputTypeError), match=cause):
        report(**{"equation": CATALAN, **arguments})


def test_without_values_it_speaks_of_all_solutions():
    page = report("a(n) = a(n-1) + a(n-2)")
    assert [entry.title for entry in page if entry.status == "proved"] == [
        "Generating series",
        "Growth",
        "Singular points",
    ]
    assert "every solution" in page["Growth"].notes[0]


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("a(n) = n*a(n-1), a(0) = 1", "R = 0"),
        ("a(n) = 3*a(n-1) - 2*a(n-2), a(0) = 1, a(1) = 1", "R = 1"),
        ("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1", "R = (sqrt(5) - 1)/2"),
        ("x*y' = 3*y, y'''(0) = 6", "R = infinity"),
        ("y' = 1/(4 + x^2), y(0) = 0", "R = 2"),
    ],
)
def test_radius(equation, expected):
    assert [entry.text for entry in entries(about_series.radius, equation)] == [expected]


def test_a_radius_is_only_bounded_where_the_bound_is_not_sharp():
    ini = [1, RealBallField(53)(1).add_error(1e-10)]
    (entry,) = entries(about_series.radius, "a(n) = 3*a(n-1) - 2*a(n-2)", ini=ini)
    assert entry.text == "R >= 1/2"


def test_a_lower_bound_starts_where_it_can():
    question = Question(FUNCTIONS, RECURRENCES[3])
    entry = next(about_size.bound(question))
    assert entry.title == "Two-sided bound" and entry.text.endswith("n >= 2")


@pytest.mark.parametrize(
    ("function", "equation", "text"),
    [
        (about_signs.sign, "a(n) = -2*a(n-1), a(0) = 1", "(-1)^n*a(n) > 0 for all n >= 0"),
        (about_signs.sign, "a(n) = a(n-1) - 1, a(0) = 7", "a(n) < 0 for all n >= 8"),
        (
            about_signs.sign,
            "y'' = -y, y(0) = 0, y'(0) = 1",
            "u(n) >= 0 is false at n = 3\nu(n) <= 0 is false at n = 1",
        ),
        (about_signs.sign, "a(n) = a(n-1) - 1, a(0) = 999", "a(n) < 0 for all n >= 1000"),
        (
            about_signs.log_concavity,
            "a(n) = 1000*a(n-1) + 1, a(0) = 1",
            "a(n+1)^2 > a(n)*a(n+2) for all n >= 0",
        ),
        (about_signs.monotonicity, "y' = y, y(0) = 1", "u(n+1) < u(n) for all n >= 1"),
        (
            about_signs.log_concavity,
            "a(k) = 2*a(k-1), a(0) = 1",
            "a(k+1)^2 = a(k)*a(k+2) for all k >= 0",
        ),
    ],
)
def test_the_claim_that_is_chosen(function, equation, text):
    (entry,) = entries(function, equation)
    assert (entry.text, entry.status) == (text, "disproved" if "false" in text else "proved")


def test_words_say_no_more_than_the_claim():
    (entry,) = entries(about_signs.sign, "a(n) = a(n-1) + 1, a(0) = -2")
    assert entry.notes == ("The terms are positive from there on. The first exception is n = 0.",)


def test_a_claim_of_the_reader_is_judged_on_its_whole_range():
    (entry,) = entries(about_signs.claim, CATALAN, "2^n < c(n) <= 4^n")
    assert (entry.status, entry.text) == ("disproved", "2^n < c(n) <= 4^n is false at n = 0")
    assert entry.latex.startswith(r"2^{n} < c(n) \le 4^{n}")
    assert entry.notes[0] == "It is true for all n >= 5."
    (entry,) = entries(about_signs.claim, CATALAN, "c(n) < 2^n for 1 <= n <= 4")
    assert (entry.status, entry.text) == ("proved", "c(n) < 2^n for all 1 <= n <= 4")


def test_values_that_stand_away_from_zero():
    page = report("x*y' = 1, y(1) = 0", points=[["I", "-1"]])
    assert [entry.text for entry in page if entry.status != "illustration"][:3] == [
        "x*y' = 1",
        "y(1) = 0",
        "x = 0",
    ]
    first, _, last = [entry.text for entry in page if entry.title == "Value"]
    assert first.startswith("y(3/2) in [0.405465108108164 ") and "3.14159265358979" in last
    after, before = entries(about_series.some_values, "y'' = -y, y(pi) = 0, y'(pi) = 1", 10)
    assert after.text.startswith("y(pi + 1) in [0.8414709848 ")
    assert before.text.startswith("y(pi - 1) in [-0.8414709848 ")


def test_a_right_side_that_is_not_written_out():
    (entry,) = entries(about_equation.other_side, "P(n) = P(n-1)/n, P(0) = pi")
    assert entry.text.startswith("y' - y = Q(z), ") and "Q is a polynomial" in entry.notes[0]


def test_what_rests_on_an_assumption_says_so():
    equation = "(n+2)*u(n+2) + (n^3+n^2-9n-12)*u(n+1) = (4n^4+22n^3+38n^2+26n+6)*u(n)"
    parts = ["terms", "growth", "expansion", "ratio"]
    page = report(equation, [1, 3], parts=parts, order=1, assume_cancellation=True)
    assert [entry.title for entry in page if entry.status == "proved"] == ["First terms"]
    for entry in map(page.__getitem__, ["Growth", "Expansion", "Limit of the ratio"]):
        assert entry.status == "conditional" and "assume_cancellation=True" in entry.sage
        assert "assumed" in entry.text and "assumed" in entry.latex
        assert "".join([entry.text, *entry.notes]).count("assumed, not proved") == 1
    assert page["Growth"].text.startswith("u(n) = O(n! * 4^n * n^(-1/2)), if")
    assert report(CATALAN, parts=["growth"], assume_cancellation=True)["Growth"].status == "proved"


def test_what_rests_on_a_guess_says_so():
    page = report("1, 2, 4, 8, 16, 32, 64", parts=["terms", "other side", "radius"], seconds=300)
    given, *others = page
    assert given.status == "as read" and len(others) == 4 and "confirm" in page.assumption
    for entry in others:
        assert entry.status == "guessed" and "guessed" in entry.text and "guessed" in entry.latex


def test_a_plain_number_keeps_its_assumption():
    equation = "a(n) = n*a(n-1) - 1, a(0) = exp(1) - 1"
    page = report(equation, parts=["limit", "truncation", "values"], assume_cancellation=True)
    assert page["Limit"].text.startswith("lim a(n) = 0, if")
    assert page.assumption == page["Limit"].notes[-1]
    for entry in map(page.__getitem__, ["Limit", "Truncation orders", "Value"]):
        assert entry.status == "conditional" and entry.notes[-1].startswith("assumed, not proved")


def test_the_generator_of_a_field_is_not_named_like_the_sequence():
    equation = "w(n) = 2^(1/3)*w(n-1) + w(n-2)/n, w(0) = 1, w(1) = 1"
    (entry,) = entries(about_equation.other_side, equation)
    assert "r*" in entry.text.partition("=")[0] and "w" not in entry.latex.partition("=")[0]
    assert entry.text.splitlines()[1].startswith("r is the root of x^3 - 2 in [1.2599")


def test_exact_values_are_written_exactly():
    equation = "a(n) = I*a(n-2), a(0) = 1, a(1) = sqrt(2)"
    assert entries(about_equation.reading, equation)[1].text == "a(0) = 1, a(1) = sqrt(2)"
    (entry,) = entries(about_equation.first_terms, equation, 2)
    assert entry.text.endswith("= 1, [1.414213562 +/- 4e-10], ...")


def test_a_value_outside_the_disk_names_its_way():
    found = entries(about_series.some_values, "(1 + x)*y' = 1, y(0) = 0", 10)
    assert [entry.notes for entry in found] == [(), (), ("Along the segment from 0.",)]


def test_an_operator_is_typeset_as_its_equation():
    entry = entries(about_equation.reading, "x*Dx^2 + Dx + x", ini=[1])[0]
    assert entry.text == "x*y'' + y' + x*y = 0" and entry.latex and "Dx^2" in entry.notes[-1]


def test_a_growth_rate_comes_with_its_polynomial():
    (entry,) = entries(about_size.growth, dictionary.SEQUENCES["Tribonacci numbers"])
    assert entry.text.startswith("T(n) = O(w^n)\nw is the root of x^3 - x^2 - x - 1 in [1.83928")


def test_a_guessed_constant_is_marked_and_spoils_nothing_else():
    franel = "n^2*f(n) = (7*n^2 - 7*n + 2)*f(n-1) + 8*(n - 1)^2*f(n-2), f(0) = 1, f(1) = 2"
    page = report(franel, parts=["closed form", "constant"], seconds=300)
    *_, entry = page
    assert (entry.title, entry.status, page.assumption) == ("Guessed constant", "guessed", None)
    assert "guessed, not proved" in entry.text and "guessed, not proved" in entry.latex
    assert len(list(page)) == 3


@pytest.mark.parametrize(
    "call",
    [
        lambda: bound_sequence("a(n) = a(n-1) + 1, a(0) = 0, a(1) = 5"),
        lambda: bound_sequence("a(n) = a(n-1) + a(n-2)", recessive=True, ini={}),
        lambda: bound_sequence("a(n) = -a(n-2), a(0) = 1", recessive=True),
        lambda: bound_sequence("a(n) = a(n-10^6)"),
        lambda: sage_precbounds.prove_inequality(CATALAN, None, "b(n) > c(n)"),
    ],
)
def test_a_message_on_the_page_names_no_argument(call):
    keyword = re.compile(r"valid_from|others|raised_limits|\w=(True|\d)")
    with pytest.raises(sage_precbounds.PrecBoundsError, match=keyword) as raised:
        call()
    assert not keyword.search(on_the_page(str(raised.value)).partition("\n    ")[0])


def test_a_value_says_which_branch_it_took():
    (entry,) = entries(about_series.value, "(1+z^2)*y' = 1, y(0) = 0", (0, "I", "2*I"), 10)
    assert "branch" in entry.text and "branch" in entry.latex


def test_a_sum_in_a_recurrence_is_typeset_as_typed():
    entry = entries(about_equation.reading, RECURRENCES[-1])[0]
    assert entry.latex.startswith(r"q(n) = n - 1 + \frac{2}{n}\,\sum_{k=0}^{n - 1} q(k) \quad")


def test_a_definition_and_its_lean_files():
    parts = ["terms", "radius", "sign"]
    page = report("E.g.f.: 1/(1 - 2*x)", parts=parts, claims="a(n) > 1", lean=True, seconds=300)
    assert page["Definition"].status == "as read" and page["Derived recurrence"].proof.text
    assert page["Radius of convergence"].text == "R = 0"
    for title in ("Sign", "Claim"):
        assert page[title].lean == run(page[title].sage).lean()
    assert list(pickle.loads(pickle.dumps(page))) == list(page)


def test_a_sequence_without_a_limit():
    (entry,) = entries(about_signs.limit, "a(n) = -a(n-1), a(0) = 1", 15)
    assert (entry.status, entry.text) == ("proved", "a(n) has no limit")


@pytest.mark.parametrize(
    "equation",
    [
        *RECURRENCES,
        "a(n) = 3*a(n-1) + n, a(4) = 1/2",
        "(n - 3)*a(n) = (n - 3)*a(n-1), a(0) = 1, a(3) = 5",
        "a(n) = (n - 4)*a(n-1), a(0) = 1",
    ],
)
def test_the_generating_series_solves_its_equation(equation):
    check_series_equation(Question(FUNCTIONS, equation))


@pytest.mark.parametrize(
    "equation",
    [
        *RECURRENCES,
        *dictionary.FUNCTIONS.values(),
        "a(n) = -(n - 1)*a(n-1) - (a(n-2) - 2*3^n)/(2*n)/5 + 2*(-(n + 1)), a(0) = a(1) = 1",
        "a(n) = -n^2*a(n-1) - -2*a(n-2) + (2*n)!/n! - binomial(2*n, n)*(1/2)^n, a(0) = a(1) = 1",
        "a(n) = 2*0.5*a(n-1) + 3*(1/n) + (2^2)^n - sqrt(2)*a(n-2)/(-3), a(0) = a(1) = 1",
        "(x*y')' + x*y = 0, y(0) = 1",
    ],
)
def test_the_typeset_equation_reads_back(equation):
    question = Question(FUNCTIONS, equation)
    again = ", ".join(entry.screen for entry in about_equation.reading(question))
    pairs = zip(
        Question(FUNCTIONS, again).sequence.balls(8), question.sequence.balls(8), strict=True
    )
    assert all(mine.overlaps(theirs) for mine, theirs in pairs)


@pytest.mark.parametrize("seed", range(4))
def test_trial(seed):
    assert trial(seed)["report parts"] == 1
