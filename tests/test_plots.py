"""The pictures hold the right points, and can be saved."""

import math

import pytest
from reference import exact_terms, n, z

from sage_precbounds import InputError, Recurrence, bound_sequence, majorant
from sage_precbounds._sage import QQ, RealBallField

ERF = "y'' + 2*z*y' = 0, y(0) = 0, y'(0) = 1"


def drawn(picture):
    """The points of each labelled curve of a picture, as a dictionary from x to y."""
    return {
        part.options().get("legend_label"): dict(zip(part.xdata, part.ydata, strict=True))
        for part in picture
        if hasattr(part, "xdata")
    }


def saves(picture, folder):
    picture.save(str(folder / "picture.png"))
    return (folder / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_values_that_overflow_a_float(tmp_path):
    polynomials = [-n - 1, -1, 1]
    bound = bound_sequence(Recurrence(polynomials), [1, 1])
    picture = bound.plot(1000, title="involutions")
    last = exact_terms(polynomials, [1, 1], 1001)[1000]
    curves = drawn(picture[0])
    assert curves["|u(n)|"][1000] == pytest.approx(math.log10(int(last)), abs=1e-9)
    assert curves["bound"][1000] > curves["|u(n)|"][1000] > 1000
    assert drawn(picture[1])[None][1000] == pytest.approx(float(last / bound(1000)))
    assert saves(picture, tmp_path)


def test_zeros_are_left_out():
    curves = drawn(bound_sequence("u(n+2) = u(n)/3", [0, 1]).plot(9)[0])
    assert list(curves["|u(n)|"]) == [1, 3, 5, 7, 9]
    assert list(curves["bound"]) == list(range(10))


@pytest.mark.parametrize(
    ("equation", "ini"),
    [
        ("u(n+1) = 2*u(n)", [0]),
        ("(n+1)*u(n+1) = (4-n)*u(n)", [1]),
        ("u(n+1) = u(n)/(n+1)^3", [RealBallField(30)(0).add_error(1)]),
    ],
)
def test_odd_sequences_can_be_drawn(equation, ini, tmp_path):
    assert saves(bound_sequence(equation, ini).plot(), tmp_path)


def test_the_picture_starts_with_the_bound():
    bound = bound_sequence("u(n+1) = 2*u(n)", [1], start=20)
    assert min(drawn(bound.plot()[0])["bound"]) == 20
    with pytest.raises(InputError, match="starts at index 20"):
        bound.plot(20)


def test_true_tails_of_erf(tmp_path):
    picture = majorant(ERF).plot(5, 150)
    curves = drawn(picture)
    real, imaginary = curves["true tail at z = r"], curves["true tail at z = i*r"]
    terms = {2 * k + 1: QQ(5) ** (2 * k + 1) / math.factorial(k) / (2 * k + 1) for k in range(300)}
    for first in (0, 51, 150):
        tail = [(index, term) for index, term in terms.items() if index >= first]
        alternating = sum(term * (-1) ** (index // 2) for index, term in tail)
        assert real[first] == pytest.approx(math.log10(abs(alternating)), abs=0.05)
        assert imaginary[first] == pytest.approx(math.log10(sum(t for _, t in tail)), abs=0.05)
    assert all(height >= imaginary[x] - 1e-6 for x, height in curves["tail bound"].items())
    assert saves(picture, tmp_path)


def test_tails_of_a_rational_function_and_of_a_polynomial(tmp_path):
    assert "true tail at z = r" in drawn(majorant(1 / (1 - z - z**2)).plot(QQ("1/2")))
    assert saves(majorant("(1+z)*y' = 3*y, y(0) = 1").plot(2), tmp_path)


def test_a_lower_bound_is_marked_on_the_ratio():
    bound = bound_sequence(Recurrence([-4 * n - 2, n + 2]), [1], two_sided=True)
    levels = {part.ydata[0] for part in bound.plot(30)[1] if len(getattr(part, "ydata", ())) == 2}
    assert sorted(levels) == pytest.approx([float(bound.lower(9) / bound(9)), 1])
