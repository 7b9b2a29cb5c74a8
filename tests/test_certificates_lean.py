"""The real Lean accepts what the package writes, and rejects it once it is changed."""

import re

import pytest
import test_certificate_hypotheses as poles
import test_certificate_roots as roots
from certificate_cases import CASES, written
from leaning import ABSENT, LEAN, compile_checker, complaints, is_clean, own_part, run

from sage_precbounds import prove_inequality

pytestmark = pytest.mark.skipif(not LEAN, reason=ABSENT)


def changed(name, *pairs):
    """Replace some texts in the part of a file that follows the checker."""
    text = written(name)
    own = before = own_part(text)
    for old, new in pairs:
        assert old in own
        own = own.replace(old, new)
    return text.removesuffix(before) + own


def changed_weight():
    weight = re.search(r"\.prove.*?\.identity ⟨⟨\[(\d+)", own_part(written("walls")), re.DOTALL)
    return changed(
        "walls", (weight[0], weight[0].removesuffix(weight[1]) + str(int(weight[1]) + 1))
    )


# Most changes are made in the checker's copy of the statement too, or they would be easy to see.
CHANGES = {
    "a value, in the theorem alone": lambda: changed("increasing", ("u 1 = 1", "u 1 = 2")),
    "a value": lambda: changed(
        "walls", ("u 1 = 5", "u 1 = 0"), ("⟨0, 0, 1⟩, .eq, .number 5", "⟨0, 0, 1⟩, .eq, .number 0")
    ),
    "the range, in the theorem alone": lambda: changed(
        "increasing", ("1 ≤ n → u n", "0 ≤ n → u n")
    ),
    "the range": lambda: changed(
        "late start", ("13 ≤ n", "12 ≤ n"), ("⟨⟨13, none⟩", "⟨⟨12, none⟩")
    ),
    "a coefficient": lambda: changed("walls", ("34*n^3", "33*n^3"), (".number 34", ".number 33")),
    "the certificate": changed_weight,
    "an exception": lambda: poles.written("a pole").replace("n ≠ 3 →", "n ≠ 2 →"),
}

# Their statements are tested in test_certificate_statements.py.
ODD_CLAIMS = {
    "no hypothesis": (None, "n^2 + 1 > 0"),
    "a Greek name, from -1": ("α(k) = 2*α(k-1), α(-1) = 1", "α(k) > 2^k"),
    "a late symbol": (None, "pochhammer(1/2, n) < 10^6*(2*n-1)!!/3^n"),
}

# So are these, in the modules that write them.
OTHERS = {
    "a divisor with two signs": poles,
    "exceptions": poles,
    "a sum over a factorial": poles,
    "a(n) < 4^n/sqrt(n+1)": roots,
    "a(n) > gamma(n-1/2)/gamma(n+3/2)": roots,
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lean")
    compile_checker(folder)
    texts = [*map(written, CASES), *(change() for change in CHANGES.values())]
    texts += [prove_inequality(given, None, claim).lean() for given, claim in ODD_CLAIMS.values()]
    texts += [module.written(name) for name, module in OTHERS.items()]
    return dict(
        zip([*CASES, *CHANGES, *ODD_CLAIMS, *OTHERS], complaints(texts, folder), strict=True)
    )


@pytest.mark.parametrize("name", [*CASES, *ODD_CLAIMS, *OTHERS])
def test_lean_accepts(name, outcomes):
    assert outcomes[name] == ""


@pytest.mark.parametrize("name", CHANGES)
def test_lean_rejects_a_change_of(name, outcomes):
    assert "error" in outcomes[name]
    assert "sorryAx" in outcomes[name]


def test_a_file_needs_nothing_else(tmp_path):
    status, output = run(written("right side"), tmp_path)
    assert status == 0
    assert is_clean(output), output
