"""The command line, in this process where that is enough and else as a real program."""

import io
import json
import math
import os
import pty
import re
import select
import shlex
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from reference import load

from sage_precbounds import bound_sequence, truncation_order
from sage_precbounds._sage import QQ, QQbar
from sage_precbounds.cli.main import main
from sage_precbounds.results.storage.numbers import algebraic_from

ROOT = Path(__file__).parents[1]
PROGRAM = [sys.executable, "-m", "sage_precbounds"]
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = 1, a(1) = 1"
FIBONACCI = "f(n) = f(n-1) + f(n-2), f(0) = 0, f(1) = 1"
EXP = "y' = y, y(0) = 1"


@pytest.fixture
def run(capsys):
    def output(*words):
        status = main([str(word) for word in words])
        captured = capsys.readouterr()
        assert (status, captured.err) == (0, "")
        return captured.out

    return output


@pytest.fixture
def result(run):
    return lambda *words: json.loads(run(*words, "--json"))["result"]


def contains(ball, number, radius):
    midpoint, width = Fraction(ball["midpoint"]), Fraction(ball["radius"])
    return abs(midpoint - number) <= width <= radius


def test_a_bare_equation_means_bound(run):
    output = run(INVOLUTIONS)
    assert output == run("bound", INVOLUTIONS) == run(*INVOLUTIONS.split(", "))
    assert output.startswith("Read as: a(n) = ")
    assert "a(0), a(1), ... = 1, 1, 2, 4, 10, 26, 76, 232, ...\n" in output
    assert output.endswith(f"\n{bound_sequence(INVOLUTIONS)!r}\n")


@pytest.mark.parametrize("case", load("typed"), ids=lambda case: case["text"][:30])
def test_typed_lines(case, capsys):
    status = main(["growth", case["text"], "--json"])
    captured = capsys.readouterr()
    if "error" in case:
        assert (status, captured.out) == (2, "")
        assert captured.err.count("precbounds: error: ") == 1
    else:
        read = json.loads(captured.out)["input"]
        assert (int(read["offset"]), read["terms"]) == (case["offset"], case["terms"])


@pytest.mark.parametrize(
    ("words", "terms"),
    [
        (["-u(n+1)+2*u(n)=0", "--ini", "-3"], "-3 -6 -12"),
        (["--ini", "-1/2, 1", "bound", "-f(n)-f(n+1)=-f(n+2)"], "-1/2 1 1/2"),
        (["--ini=[1,2]", "--", "-u(n+2) = u(n)"], "1 2 -1"),
        (["u(n+1) = n*u(n)", "--ini", "5", "--offset", "2"], "5 10 30"),
        (["u(n+1) = 2*u(n)", "--ini", "0=7,1=1", "--valid-from", "1"], "7 1 2"),
        (["u(n+1) = 2*u(n)", "--ini", "1", "--offset", "-2"], "1 2 4"),
    ],
)
def test_values_and_minus_signs(run, words, terms):
    assert json.loads(run("--json", "--terms", 3, *words))["input"]["terms"] == terms.split()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_however_saved(run, tmp_path, monkeypatch, encoding, newline):
    text = "\nf(n) = 3·f(n−1) for n ≥ 1\n\nf(0) = 2\n".replace("\n", newline)
    path = tmp_path / "my equation"
    path.write_bytes(text.encode(encoding))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    assert "= 2, 6, 18, 54," in run(path)
    assert run(path) == run("--file", path) == run()


def test_a_code_page_is_not_guessed_in_silence(run, tmp_path, capsys):
    path = tmp_path / "equation.txt"
    path.write_bytes("f(n) = n²·f(n-1), f(0) = 1".encode("cp1252"))
    assert main([str(path)]) == 0
    captured = capsys.readouterr()
    assert "= 1, 1, 4, 36," in captured.out and "read as cp1252" in captured.err
    path.write_bytes("f(n) = n²·f(n-1), f(0) = 1".encode("cp850"))
    assert run(path, "--encoding", "cp850") == captured.out


def test_growth_is_exact(result):
    growth = result("growth", "a(n) = a(n-1) + (n-1)*a(n-2)")
    assert [growth[key] for key in ("kappa", "alpha", "stretched", "exponent", "log_power")] == [
        *("1/2", "1", [["1/2", "1"]], "-1/4", 0)
    ]
    alpha = result("growth", FIBONACCI)["alpha"]
    assert algebraic_from(alpha["algebraic"]) == (1 + QQbar(5).sqrt()) / 2
    assert alpha["radical"] == "(1 + sqrt(5))/2"


def test_bound_values_are_rounded_up(result):
    bound = result("u(n) = 7*u(n-1), u(0) = 1", "--start", 2, "--at", 3, "--at", "10^3")
    assert (bound["start"], bound["is_sharp"], bound["algorithm"]) == ("2", True, "sharp")
    for value, index in zip(bound["values"], (3, 1000), strict=True):
        exact = Fraction(bound["constant"]) * 7**index
        assert exact <= Fraction(value["at_most"]) <= exact * Fraction(10001, 10000)
    huge = result(FIBONACCI, "--at", "1e30", "--algorithm", "cauchy")
    assert huge["algorithm"] == "cauchy" and "e2089876402499787337" in huge["values"][0]["at_most"]


def test_the_examples_of_the_manual(run):
    page = (ROOT / "docs" / "cli.rst").read_text("utf-8")
    examples = re.findall(
        r"^   \$ precbounds (.*)\n((?:(?!   \$)(?:   .*)?\n)*)", page, re.MULTILINE
    )
    assert len(examples) >= 3
    for command, output in examples:
        assert run(*shlex.split(command)).split() == output.split()


def test_recessive(run):
    output = run("--recessive", "j(n+1) = 2*n*j(n) - j(n-1), j(0) = 1")
    assert "slowest growth" in output and "0.575080915" in output


def test_majorant(result):
    series = result("majorant", EXP, "-r", 2, "--tail", 10, "--derivative", 1)
    true = sum(Fraction(2**k, math.factorial(k)) for k in range(9, 60))
    assert series["radius"] == "infinity"
    assert true <= Fraction(series["tails"][0]["at_most"]) <= 2 * true


def test_majorant_of_a_rational_function(result):
    series = result("majorant", "-1/(1-2z)", "-r", "1/4", "--tail", 3)
    assert series["radius"] == "1/2"
    assert Fraction(1, 4) <= Fraction(series["tails"][0]["at_most"]) < Fraction(1, 3)


def test_order(result):
    order = truncation_order(EXP, None, -100, QQ(10) ** -50)
    assert result("order", EXP, "-z", -100, "--eps", "1e-50")["order"] == str(order)
    assert result("order", EXP, "--z=-100", "--digits", 50)["order"] == str(order)
    assert result("order", EXP, "-z", 1, "--eps", "0.01", "--minimal")["order"] == "5"


def test_sum_prints_a_ball_that_holds_the_sum(result):
    eps = Fraction(1, 10**40)
    value = result("sum", "u(n+1) = u(n), u(0) = 1", "-z", "-1/2", "--digits", 40)["value"]
    assert contains(value, Fraction(2, 3), 2 * eps)
    point = ["-z", "-1/2-I/3", "--eps", "1e-40", "--derivative", 1]
    value = result("sum", "u(n+1) = u(n), u(0) = 1", *point)["value"]
    assert contains(value["real"], Fraction(36 * 77, 85**2), 2 * eps)
    assert contains(value["imaginary"], Fraction(-36 * 36, 85**2), 2 * eps)


@pytest.mark.parametrize(
    "words",
    [
        ["growth", INVOLUTIONS],
        ["bound", INVOLUTIONS, "--at", 100],
        ["majorant", FIBONACCI, "-r", "1/2", "--tail", 10],
        ["order", EXP, "-z", "−π/4"],
        ["sum", EXP, "-z", "sqrt(2)+I", "--derivative", 2],
    ],
    ids=lambda words: words[0],
)
def test_latex_and_plots(run, words, tmp_path):
    path = tmp_path / "picture.svg"
    output = run(*words, "--latex", *([] if words[0] == "growth" else ["--plot", path]))
    body = [line for line in output.splitlines() if not line.startswith("%")]
    assert (body[0], body[-1]) == (r"\[", r"\]") and output.count("{") == output.count("}")
    assert output.isascii()
    assert not any(sign in line for line in body for sign in ("<=", ">=", "*", "+/-"))
    assert words[0] == "growth" or "<svg" in path.read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["u(n) = 2*u(n-1), u(0) = 1, u(1) = 3"], "--valid-from 2"),
        (["u(n) = u(n-300)", "--ini", "1"], "pass --limit order=..."),
        ([INVOLUTIONS, "--limit", "order=1"], "past the limit order = 1"),
        ([INVOLUTIONS, "--limit", "size=1"], "no limit called size"),
        ([INVOLUTIONS, "--start", "5", "--at", "3"], "--start 3"),
        ([INVOLUTIONS, "--start", "1.5"], "not an integer"),
        ([INVOLUTIONS, "--start"], "expected one argument"),
        ([INVOLUTIONS, "--eps", "1"], "unrecognized"),
        ([INVOLUTIONS, "--json", "--latex"], "not allowed"),
        ([INVOLUTIONS, "--plot", "a.doc"], "must end in"),
        ([INVOLUTIONS, "--plot", "no/such/folder/a.png"], "cannot write"),
        (["u(n) = 2*u(n-1)", "--ini", "1,,2"], "empty value"),
        (["u(n) = 2*u(n-1)", "--ini", "0=1,0=2"], "twice"),
        (["grwoth", INVOLUTIONS], "no command grwoth"),
        (["missing.txt"], "cannot read missing.txt"),
        (["--file", sys.executable], "bytes read|not plain text"),
        (["sum", EXP], "-z"),
        (["sum", EXP, "-z", "1", "--eps", "-1e-5"], "positive"),
        (["sum", EXP, "-z", "1", "--digits", "10^20"], "--limit terms="),
        (["sum", FIBONACCI, "-z", "1"], "radius"),
        (["majorant", EXP, "--tail", "3"], "needs --radius"),
    ],
)
def test_bad_input(words, message, capsys):
    assert main(words) == 2
    captured = capsys.readouterr()
    assert captured.out == "" and captured.err.count("precbounds: error: ") == 1
    assert any(part in captured.err for part in message.split("|"))


@pytest.mark.parametrize("words", [["--help"], ["sum", "-h"], ["--version"], ["sum", EXP]])
def test_help_and_usage_errors_do_not_load_sage(words):
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], *words]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == (2 if EXP in words else 0)
    assert "sage_precbounds.cli.main" in done.stderr and " sage." not in done.stderr


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, FIBONACCI], cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_progress_on_a_terminal_and_a_quiet_interrupt():
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [*PROGRAM, "sum", EXP, "-z", "1", "--digits", "9000000"],
        cwd=ROOT,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        shown = b""
        while shown.count(b" ...") < 3 and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        while select.select([screen], [], [], 0)[0]:
            shown += os.read(screen, 4096)
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)
    assert b"reading the equation" in shown and b"\n" not in shown and shown.endswith(b"\r\x1b[K")
