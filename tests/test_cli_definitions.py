"""The commands that start from a definition, a list of terms or a number."""

import json
import re
from fractions import Fraction

import pytest
from test_cli import contains, result, run  # noqa: F401

from sage_precbounds.cli.main import main

# ruff: noqa: F811

FRANEL = "a(n) = Sum_{k=0..n} binomial(n,k)^3"
CATALAN = [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786, 208012, 742900]


def test_recurrence(run, result):
    data = result("recurrence", FRANEL)
    assert data["recurrence"] == [["-8", "-16", "-8"], ["-16", "-21", "-7"], ["4", "4", "1"]]
    assert (data["valid_from"], data["ini"], data["assumption"]) == ("0", ["1", "2"], None)
    assert data["proof"] in run("recurrence", FRANEL, "--proof")
    assert data["proof"] not in run("recurrence", FRANEL)


@pytest.mark.parametrize("terms", [CATALAN, [", ".join(map(str, CATALAN))]])
def test_a_guess_says_so_in_each_form(run, result, terms):
    data = result("guess", *terms)
    assert data["recurrence"] == [["-2", "-4"], ["2", "1"]] and data["proof"] is None
    assert data["assumption"].startswith("guessed")
    assert run("guess", *terms).count("guessed") == 1
    assert run("guess", *terms, "--latex").count("guessed") == 1


def test_terms_are_guessed_by_no_other_command(capsys):
    assert main(["bound", ", ".join(map(str, CATALAN))]) == 2
    assert "precbounds guess" in capsys.readouterr().err
    assert main(["guess", "2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37"]) == 1


def test_solve(run, result):
    assert "(2*n)!/(n!*(n + 1)!) for all n >= 0" in run("solve", "A(x) = 1 + x*A(x)^2")
    assert result("solve", FRANEL)["formula"] is None and "No closed form" in run("solve", FRANEL)
    perrin = result("solve", "a(n) = a(n-2) + a(n-3), a(0) = 3, a(1) = 0, a(2) = 2")["formula"]
    assert sorted(perrin["text"].split(" + ")) == ["root1^n", "root2^n", "root3^n"]
    assert all("algebraic" in number for number in perrin["numbers"].values())


def test_value(run, result, capsys):
    data = result("value", "Sum_{n>=1} n/((n+2)*(n+4)*(n+8))", "--digits", 30)
    assert data["exact"] == "4/35" and contains(data["value"], Fraction(4, 35), 1e-30)
    assert "2.63343652677866" in run("value", "2 + 3/(4 + 5/(6 + 7/(8 + 9/(10 + ...))))")
    assert r"\sum_{n \ge 0}" in run("value", "Sum_{n>=0} 1/n!", "--latex")
    assert main(["value", "Sum_{n>=1} 1/n"]) == 2 and "diverges" in capsys.readouterr().err


def test_every_command_takes_a_definition(run, result):
    data = json.loads(run("expand", "G.f.: 1/sqrt(1-4*x)", "--json"))
    assert data["input"]["terms"][:4] == ["1", "2", "6", "20"]
    assert data["result"]["exact_constant"] == {"text": "1/sqrt(pi)", "numbers": {}}
    assert result("prove", FRANEL, "log-convex")["holds"]
    assert result("limit", FRANEL, "a(n+1)/a(n)")["exact"] == "8"
    assert len(re.findall("read as", run("bound", FRANEL), re.IGNORECASE)) == 1
    assert contains(result("eval", "f(z) = 1/(1-z-z^2)", "-z", "1/2")["value"], 4, 1e-14)


def test_a_claim_may_stand_alone(result):
    assert result("prove", "Sum_{k=0..n} binomial(n,k)^2 = binomial(2n,n)")["holds"]
    assert result("prove", "n! > 3^n")["start"] == "7"


def test_local_monomials_and_infinity(result):
    data = result("eval", "x*y'' + y' = 0", "--ini", "log(x)=1,1=2", "--path", "0,1")
    assert contains(data["value"], 2, 1e-14)
    data = result("eval", "(1+z)^2*y' = 1, y(0) = 0", "--path", "0,Infinity")
    assert contains(data["value"], 1, 1e-14)
