"""The commands for expansions, claims, paths and reports, and the flags that came with them."""

import json
import re
import signal
import subprocess
import urllib.request
from fractions import Fraction

import pytest
from readback import Printed
from test_cli import EXP, FIBONACCI, PROGRAM, ROOT, contains, result, run  # noqa: F401

from sage_precbounds._sage import ComplexBallField, RealBallField
from sage_precbounds.cli.arguments import in_flags
from sage_precbounds.cli.main import main
from sage_precbounds.cli.options import COMMANDS

# ruff: noqa: F811

CATALAN = "(n+2)*c(n+1) = (4n+2)*c(n), c(0) = 1"
LOG = "(1+z)*y' = 1, y(0) = 0"
REALS = RealBallField(400)


def exactly(ball):
    return Fraction(str(ball.mid().exact_rational()))


PI = exactly(REALS.pi())


def test_expand(run, result):
    words = ["expand", CATALAN, "--order", 2, "--digits", 30, "--start", 5, "--at", 10]
    data = result(*words, "--at", "10^30")
    assert contains(data["constant"], exactly(REALS.pi().rsqrt()), Fraction(1, 10**30))
    assert [(t["ratio"], t["root"], t["exponent"]) for t in data["terms"]] == [
        ("1", "4", "-3/2"),
        ("-9/8", "4", "-5/2"),
    ]
    near, far = (value["value"] for value in data["values"])
    assert data["start"] == "5" and contains(near, 16796, 250)
    assert far["midpoint"].endswith("e602059991327962390427477789403")
    text = run(*words).split("\n\n")[1]
    assert Printed(text[: text.index("\nc(10)")])(10).overlaps(ComplexBallField(53)(16796))
    assert result("expand", "a(n) = -a(n-2), a(0) = a(1) = 1")["constant"] is None


def test_two_sided(result):
    data = result(CATALAN, "--two-sided", "--at", 10)
    (value,) = data["values"]
    assert 15000 < Fraction(value["at_least"]) <= 16796 <= Fraction(value["at_most"])
    assert 0 < Fraction(data["lower_constant"]["midpoint"]) < Fraction(data["constant"])


@pytest.mark.parametrize("words", [["bound"], ["expand"], ["growth"], ["sum", "-z", "1/2"]])
def test_an_assumption_is_shown_once_in_every_form(run, result, words):
    words = [*words, "a(n) = n*a(n-1) - 1, a(0) = exp(1) - 1", "--assume-cancellation"]
    assert run(*words).count("assumed") == run(*words, "--latex").count("assumed") == 1
    assert "assumed" in result(*words)["assumption"]


def test_limit(result):
    data = result("limit", FIBONACCI, "f(n+1)/f(n)", "--digits", 40)
    assert contains(data["value"], exactly((1 + REALS(5).sqrt()) / 2), Fraction(1, 10**39))
    assert result("limit", FIBONACCI, "--of", "-f(n)")["value"] == "-infinity"
    total = result("limit", "s(n) = s(n-1) + 1/n^2", "s(0) = 0")
    assert contains(total["value"], PI**2 / 6, Fraction(1, 10**14))
    other = ["--other", "b: b(n) = 4*b(n-1), b(0) = 1"]
    assert contains(result("limit", CATALAN, "c(n)/b(n)", *other)["value"], 0, 0)


def test_prove(result, tmp_path):
    data = result("prove", FIBONACCI, "f(n) > n^2")
    assert (data["holds"], data["counterexample"], data["start"]) == (False, "0", "13")
    path = tmp_path / "catalan.txt"
    path.write_text(CATALAN)
    data = result("prove", path, "log-convex")
    assert (data["holds"], data["counterexample"]) == (True, None)
    assert data == result("prove", "-f", path, "log-convex")
    other = ["--other", "b(n) = 4*b(n-1), b(0) = 1"]
    assert result("prove", "--claim", "c(n) <= b(n)", CATALAN, *other)["holds"]


def test_digits_of_a_sum_are_significant(result):
    kummer = "z*y'' + (1 - z)*y' - 900*y = 0, y(0) = 1"
    true = exactly(ComplexBallField(4000)(-120).hypergeometric([900], [1]).real())
    data = result("sum", kummer, "-z", -120, "--digits", 20)
    assert contains(data["value"], true, abs(true) / 10**20)
    assert Fraction(data["value"]["radius"]) <= Fraction(data["eps"]) <= abs(true) / 10**19
    assert result("sum", EXP, "-z", 100, "--digits", 5)["value"]["midpoint"] == "2.68812e43"


def test_eval(result):
    eps = Fraction(1, 10**29)
    for path, sign in (("0,I,-2", 1), ("[0, -I, -2]", -1)):
        value = result("eval", LOG, "--path", path, "--digits", 30)["value"]
        assert contains(value["real"], 0, eps) and contains(value["imaginary"], sign * PI, eps)
    slope = result("eval", "z*y' = 1, y(1) = 0", "-z", 3, "--derivative", 1, "--eps", "1e-30")
    assert contains(slope["value"], Fraction(1, 3), eps) and "y'(z)" in slope["text"]


def test_monodromy(run, result):
    data = result("monodromy", "(1 + z^2)*y'' + 2*z*y' = 0", "--digits", 20)
    corners = [loop["matrix"][0][1]["real"] for loop in data["loops"]]
    assert sorted(contains(corner, PI, Fraction(2, 10**20)) for corner in corners) == [False, True]
    assert "around I:" in data["text"] and "around -I:" in data["text"]
    assert "no finite singular point" in run("monodromy", "y' = y")


def test_a_short_option_with_an_equals_sign(run):
    assert "0.367879441171442" in run("eval", EXP, "-z=-1")
    assert "0.367879441171442" in run("eval", "-f=f', f(0) = 1", "-z=1")


def test_report(run, tmp_path):
    path = tmp_path / "page.html"
    words = ["report", "a(n) = 2*a(n-1), a(0) = 1", "--claim", "a(n) > n", "--at", "1/4"]
    assert run(*words, "-o", path).endswith(f"Wrote {path}\n")
    assert "<html" in path.read_text("utf-8")
    data = json.loads(run(*words, "--json"))["result"]
    assert data["sections"] and "Claim (proved)" in data["text"] and "y(1/4)" in data["text"]


def test_report_with_an_assumption(result):
    data = result("report", "a(n) = n*a(n-1) - 1, a(0) = exp(1) - 1", "--assume-cancellation")
    assert "Growth (conditional)" in data["text"] and data["assumption"].startswith("assumed")


def test_serve():
    command = [*PROGRAM, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            (address,) = re.findall(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"<form" in direct.open(address, timeout=60).read()
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 0
        finally:
            process.kill()


@pytest.mark.parametrize(
    "words",
    [
        ["expand", FIBONACCI, "--at", 100],
        ["bound", CATALAN, "--two-sided", "--at", 100],
        ["limit", FIBONACCI, "f(n+1)/f(n)"],
        ["prove", FIBONACCI, "f(n) >= 0"],
        ["eval", LOG, "--path", "0,I,-2", "--derivative", 4],
        ["monodromy", "(1 - z)*y' = y/2"],
    ],
    ids=lambda words: words[0],
)
def test_latex(run, words):
    output = run(*words, "--latex")
    body = [line for line in output.splitlines() if not line.startswith("%")]
    assert (body[0], body[-1]) == (r"\[", r"\]") and output.count("{") == output.count("}")
    assert not any(sign in line for line in body for sign in ("<=", ">=", "*", "+/-"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["expand", CATALAN, "--order", "0"], "not positive"),
        (["expand", CATALAN, "--digits", "10^9"], "pass --limit expansion_digits=..."),
        (["expand", CATALAN, "--start", "9", "--at", "3"], "--start 3"),
        (["limit", "a(n) = -a(n-1), a(0) = 1"], "no limit"),
        (["limit", CATALAN, "--other", "3"], "write a name"),
        (["prove", CATALAN], "give a claim"),
        (["prove", CATALAN, "positive", "--other", "b: 1", "--other", "b: 2"], "twice"),
        (["eval", LOG, "-z", "-2"], "-1"),
        (["eval", LOG, "--path", "0,,1"], "empty value"),
        (["monodromy", LOG, "--ini", "1"], "unrecognized"),
        (["report", CATALAN, "-o", "page.html", "--json"], "not allowed"),
        (["serve", CATALAN], "takes no equation"),
        (["serve", "--port", "70000"], "not a port"),
    ],
)
def test_bad_input(words, message, capsys):
    assert main(words) == 2
    captured = capsys.readouterr()
    assert captured.out == "" and captured.err.count("precbounds: error: ") == 1
    assert message in captured.err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_its_help(command, capsys):
    with pytest.raises(SystemExit) as stop:
        main([command, "--help"])
    assert stop.value.code == 0 and f"usage: precbounds {command} " in capsys.readouterr().out
    assert f"``{command}``" in (ROOT / "docs" / "cli.rst").read_text("utf-8")


def test_messages_name_flags():
    message = "evaluate it with `evaluate`, two_sided=True or digits=5; "
    assert in_flags(message + "call inside `with raised_limits(start=...)`") == (
        "evaluate it with `precbounds eval`, --two-sided or --digits 5; pass --limit start=..."
    )


def test_an_output_is_checked_before_it_is_written(tmp_path, capsys):
    source = tmp_path / "equation.html"
    source.write_text(CATALAN)
    (tmp_path / "link.png").symlink_to(source)
    for words, said in [
        (["report", source, "-o", source], "holds the equation"),
        (["bound", source, "--plot", tmp_path / "link.png"], "holds the equation"),
        (["report", source, "-o", tmp_path / "page.pdf"], "the page is HTML"),
    ]:
        assert main(list(map(str, words))) == 2
        assert said in capsys.readouterr().err
    assert source.read_text() == CATALAN and not (tmp_path / "page.pdf").exists()


def test_a_path_may_have_arrows(result):
    assert result("eval", LOG, "--at", "0 -> I -> -2") == result("eval", LOG, "--at", "0,I,-2")
