"""Pasted input: each kind gives its terms in many spellings, or an error that names the cause."""

# ruff: noqa: E501

import pytest
from reference import load
from solving import first_terms

from sage_precbounds._sage import QQ
from sage_precbounds.errors import InputError
from sage_precbounds.inputs.reading import read_problem

INVOLUTIONS = "1 1 2 4 10 26 76"
CATALAN = "1 1 2 5 14 42 132"
FIBONACCI = "0 1 1 2 3 5 8"
AIRY = "1 1 0 1/6 1/12 0 1/180"
BESSEL = "1 0 -1/4 0 1/64 0 -1/2304"
SINE = "0 1 0 -1/6 0 1/120 0"
EXP = "1 1 1/2 1/6 1/24 1/120 1/720"
DOUBLING = "1 1 2 4 8 16 32"
RULE = "(n+1)*a(n) = (4*n-2)*a(n-1), a(0) = 1"


@pytest.mark.parametrize("case", load("pasted"), ids=lambda case: case["text"][:60])
def test_reference_lines(case):
    assert read_problem(case["text"], case.get("ini")).offset == case["offset"]
    assert first_terms(case["text"], case.get("ini"), 8) == [QQ(term) for term in case["terms"]]


# A pair is a text with its values.
READINGS = {
    INVOLUTIONS: [
        ("a(n) - a(n-1) - (n-1)*a(n-2)", [1, 1]),
        "a_{n+1} - a_n - n a_{n-1} for n >= 1, a_0 = a_1 = 1",
        "a(0)=1 a(1)=1 a(n) = a(n-1) + (n-1) a(n-2)",
        "a_n = a_{n-1} + (n-1)a_{n-2} a_0 = 1 a_1 = 1",
        ("S_n^2 - S_n - (n+1)", [1, 1]),
        ("(Sn^2 - Sn - (n+1)) a(n) = 0", [1, 1]),
        ("(S^2 - S - n - 1) u_n = 0", [1, 1]),
        ("L = Sk**2 - Sk - k - 1", [1, 1]),
        ("-Sn^2+Sn+n+1", [1, 1]),
        "Sn^2 - Sn - n - 1, t(0) = 1, t(1) = 1",
        "RecurrenceTable[{a[n+2] == a[n+1] + (n+1) a[n], a[0] == 1,\n a[1] == 1}, a[n], {n, 20}] (* _A. Name_, Jan 01 2000 *)",
        "nmax = 20; RecurrenceTable[{a[0]==1,a[1]==1,a[n]==a[n-1]+(n-1)a[n-2]},a,{n,0,nmax}]",
        "In[1]:= RSolveValue[{a[n] == a[n-1] + (n-1) a[n-2], a[0] == a[1] == 1}, a, n]",
        "a[n_] := a[n] = If[n < 2, 1, a[n-1] + (n-1) a[n-2]]; Array[a, 20, 0]",
        "Clear[a]\na[n_ /; n <= 1] := 1\na[k_Integer] := a[k-1] + (k-1)a[k-2]\na /@ Range[0, 9]",
        "a[n_] := a[n-1] + (n-1) a[n-2] /; n > 1; a[0] = 1; a[1] = 1",
        "a[n_] := Piecewise[{{1, 0 <= n < 2}}, a[n-1] + (n-1) a[n-2]]",
        "a[n_] := Switch[n, 0, 1, 1, 1, _, a[n-1] + (n-1) a[n-2]]",
        "a[n_] := If[n < 3, {1, 1, 2}[[n+1]], a[n-1] + (n-1) a[n-2]]",
        "a:= proc(n) option remember; `if`(n<2, 1,\n  a(n-1) +(n-1)*a(n-2))\n end:\nseq(a(n), n=0..30);  # _A. Name_, Jan 01 2000",
        "a:= proc(n) option remember; `if`(n<3, [1$2, 2][n+1], a(n-1)+(n-1)*a(n-2)) end:",
        "A000085 := proc(n::nonnegint) if n = 0 then 1; elif n = 1 then 1; else procname(n-1)+(n-1)*procname(n-2); fi; end;",
        "a := proc(n) if n <= 1 then return 1 end if; a(n-1) + (n-1)*a(n-2) end proc:",
        "a := n -> piecewise(n < 2, 1, a(n-1) + (n-1)*a(n-2));",
        "a := n -> a(n-1) + (n-1)*a(n-2): a(0) := 1: a(1) := 1:",
        "> with(gfun):\n> rec := {a(n+2)-a(n+1)-(n+1)*a(n), a(0)=1, a(1)=1}:\n> f := rectoproc(rec, a(n), remember):\n> seq(f(n), n=0..9);",
        "rec := {a(n+2)-a(n+1)-(n+1)*a(n), a(0)=1, a(1)=1};",
        "rsolve({a(n) = a(n-1) + (n-1)*a(n-2), a(0) = 1, a(1) = 1}, a(n));",
        "eq := a(n) = a(n-1) + (n-1)*a(n-2); ini := a(0) = 1, a(1) = 1; rsolve({eq, ini}, a);",
        "(PARI) {a(n) = if( n<1, n==0, a(n-1) + (n-1)*a(n-2))}; /* _A. Name_, Jan 01 2000 */",
        "a(n)=if(n<2, return(1)); a(n-1)+(n-1)*a(n-2) \\\\ _A. Name_, Jan 01 2000",
        'a(n) = if(n>1, a(n-1) + (n-1)*a(n-2), 1);\nfor(n=0, 20, print1(a(n), ", "))',
        "a(n) = if(n==0 || n==1, 1, a(n-1) + (n-1)*a(n-2)); vector(30, n, a(n-1))",
        'from functools import lru_cache\n@lru_cache(maxsize=None)\ndef a(n: int) -> int:\n    """Count."""\n    if n in (0, 1):\n        return 1  # base\n    return a(n-1) + (n-1)*a(n-2)\nprint([a(n) for n in range(20)])',
        "def a(n):\n  if n == 0: return 1\n  elif n == 1: return 1\n  else: return a(n-1) + (n-1)*a(n-2)\nfor n in range(9): print(a(n), end=', ')",
        "a = lambda n: [1, 1][n] if n < 2 else a(n-1) + (n-1)*a(n-2)",
        "sage: @cached_function\n....: def a(n): return a(n-1) + (n-1)^1*a(n-2) if n > 1 else 1\nsage: [a(n) for n in (0..20)]",
        "from sympy import *\nn = symbols('n', integer=True)\ny = Function('y')\nf = y(n+2) - y(n+1) - (n+1)*y(n)\nrsolve(f, y(n), [1, 1])",
        "sp.rsolve(sp.Eq(y(n+2), y(n+1) + (n+1)*y(n)), y(n), {0: 1, 1: 1})",
        "a(n) = a(n-1) + (n-1)\na(n-2), a(0) = 1, a(1) = 1",
        "{a(n+2) - a\n(n+1) - (n+1)*a(n), a(0) = 1,\n a(1) = 1}",
        r"\mathbf{t}_0 = \mathbf t_1 = 1,~ \mathbf{t}_n = \mathbf{t}_{n-1} + (n-1)\hspace{1mm}\mathbf{t}_{n-2}",
        r"{a}_{n} = {a}_{n-1} + \left(n-1\right){a}_{n-2}, {a}_{0} = {a}_{1} = 1",
        r"\hat{a}_{n+1} = \hat a_n + n\*\hat a_{n-1}, n \in \mathbb{Z}_{>0}, \hat a_0 = \hat a_1 = 1",
        r"t_n = \left\{\begin{array}{ll} 1 & \text{if } n < 2 \\[2mm] t_{n-1} + (n-1)t_{n-2} & \text{otherwise} \end{array}\right.",
        r"\left\{\begin{aligned} t_0 &= t_1 = 1 \\ t_{n+1} &= t_n + n t_{n-1} \end{aligned}\right.",
        r"\begin{array}{rcl} t_0 & = & 1 \\ t_1 & = & t_0 \\ t_{n+1} & = & t_n + n t_{n-1} \end{array}",
        r"{\displaystyle T(n)=T(n-1)+(n-1)T(n-2),} T(0) = T(1) = 1",
        "a(n) = a(n-1) + (n-1)*a(n-2), a(2) = 2*a(1), a(1) = a(0)^2, a(0) = 1",
        ("a(n) = a(n-1) + (n-1)*a(n-2), a(0) + a(1) = 2", [1]),
    ],
    CATALAN: [
        ("(n+2)Sn - (4n+2)", [1]),
        ("Sn*(n+1) - 4*n - 2", [1]),
        ("(n+2) S_{n} - 4n - 2", [1]),
        "(n+2)*Sn c(n) = (4n+2) c(n), c(0) = 1",
        "(n+p)c(n+1) = (mn+p)c(n), c(0) = 1, where p = 2 and m = p^2",
        "m(n+1/2)c(n) = (n+2)c(n+1), c(0) = s, m = 4, s = 1",
        r"c_{n+1} = \frac{\alpha n + \beta_1}{n+\beta_1} c_n, \quad c_0 = 1, \alpha = 4, \beta_1 = 2",
        "e = 2; (n+e)*c(n+1) = (4*n+e)*c(n), c(0) = 1",
        r"DifferenceRoot[Function[{\[FormalY], \[FormalN]}, {(-2 - 4 \[FormalN]) \[FormalY][\[FormalN]] + (2 + \[FormalN]) \[FormalY][1 + \[FormalN]] == 0, \[FormalY][0] == 1}]][n]",
        "m = 4; c[0] = 1; c[n_] := c[n-1]/(n+1) (m n - 2)",
        "c(n) = if(n, (4*n-2)/(n+1)*c(n-1), 1)",
        "def c(n): return Fraction(4*n-2, n+1)*c(n-1) if n else 1",
        "c(n) = (4n-2)/(n+1)*c(n-1)*1000/10\\\n00, c(0) = 1",
        r"c_n = \ifrac{(4n-2)c_{n-1}}{n+1}, c_0 = \cos 0",
        r"c_n = \tfrac{1}{n+1}\genfrac{(}{)}{0.0pt}{}{2n}{n}",
        f"{RULE}. (Formula verified and used for computations. - _A. Name_, Mar 05 2014)",
        f"{RULE}. - _A. Name_, Jan 25 2013. Proved by _B. Name_, Nov 13 2014",
        f"{RULE}. - Conjectured by _A. Name_, Jan 04 2017, confirmed by _B. Name_, Feb 11 2018",
        f"{RULE}. - [DLMF] _A. Name_, Jan 20 2017, corrected Feb 06 2021",
        f"{RULE}. - _A. Name_, Nov 14 2011 [proved in Euler et al. (see Table 1)]",
        f"{RULE}. This follows easily from the generating function. Cf. A000108.",
        f"{RULE}, see https://example.org/a_b?c=1 and Eq. (4), p. 12",
        f"{RULE}  # Catalan numbers",
        f"Catalan numbers\n{RULE}",
        f"{RULE}. - Segner.",
        f"{RULE} (by Zeilberger's algorithm) [From A. Name, Jan 05 2009]",
        f"The following recurrence holds: {RULE}",
        "- (n+1)*a(n) + (4*n-2)*a(n-1) = 0,\na(0) = 1",
        r"c_n = \frac{4n - \sqrt[3]{8}}{n+1} c_{n-1}, c_0 = 1",
        "def c(n):\n  if n > 0: return (4*n-2)*c(n-1)/(n+1)\n  if n == 0: return 1",
        "i = symbols('i')\nrsolve((i+2)*c(i+1) - (4*i+2)*c(i), c(i), [1])",
        "(n+1)*a(n) = (4*n-2)*a(n-1) (due to Euler), a(0) = 1",
    ],
    FIBONACCI: [
        "def f(n):\n    if n < 0:\n        raise ValueError\n    return n if n <= 1 else f(n-1) + f(n-2)",
        "f[0] = 0; f[1] = 1; f[3] = 2; f[n_] := f[n-1] + f[n-2]",
        "f[0] = 0; f[5] = 5; f[n_] := f[n-1] + f[n-2]",
        "a(n) = pa(n-1) + qa(n-2), p = q = 1, a(0) = 0, a(1) = 1",
        "a(n) = Sum_{k=1..2} a(n-k), a(0) = 0, a(1) = 1",
        "a(0) = 0, a(1) = 1, a(n) = 1 + Sum_{k=0..n-2} a(k)",
        r"a_0 = 0, a_n = \sum_{k=0}^{n-1} \frac{1 - (-1)^{n-k}}{2} a_k + \frac{1 - (-1)^n}{2}",
    ],
    "7 1 2 4 8 16 32": [
        "a[0] = 7; a[1] = 1; a[n_] := 2 a[n-1]",
        "a(n) = if(n < 1, 7, 2*a(n-1) - 13*(n == 1))",
    ],
    "1 2 4 5 10 20 40": ["a[0] = 1; a[3] = 5; a[n_] := 2 a[n-1]"],
    DOUBLING: [
        "a(0) = 1, a(n) = " + total
        for total in [
            *(r"\sum_{0 \le k < n} a_k", r"\sum\limits_{i=1}^n a(n-i)", "Σ_{j=0}^{n-1} a(j)"),
            *("add(a(k), k=0..n-1)", "sum(k=0, n-1, a(k))", "Sum[a[k-1], {k, n}]"),
            *("Sum(a(k), (k, 0, n-1))", "sum(a(k), k, 0, n-1)", "sum{k=0..n-1, a(k)}"),
            *("sum(a(k) for k in range(n))", "sum([a(k-1) for k in range(1, n+1)])"),
            *("a(0) + a(1) + ... + a(n-1)", "a(n-1) + a(n-2) + … + a(1) + a(0)"),
        ]
    ]
    + ["def a(n): return sum(a(k) for k in range(n)) if n > 0 else 1"],
    AIRY: [
        ("y'' - x*y", [1, 1]),
        "y'' = xy y(0) = 1 y'(0) = 1",
        ("Dz^2 - z", [1, 1]),
        (r"\partial_x^2 - x", [1, 1]),
        (r"\left(\frac{d^2}{dx^2} - x\right) f(x) = 0", [1, 1]),
        ("(D^2 - s)w(s) = 0", [1, 1]),
        ("θ(θ-1) - x^3", [1, 1]),
        "L = D^2 - t, L y = 0, y(0) = 1, y'(0) = y(0)",
        (r"\frac{{\mathrm{d}}^{2}w}{{\mathrm{d}z}^{2}}=zw,", [1, 1]),
        (r"\deriv[2]{w}{z} = zw", [1, 1]),
        (r"\frac{{\rm d}^2 \psi(x)}{{\rm d} x^2} = x \psi(x)", [1, 1]),
        "DSolveValue[{D[y[x], {x, 2}] == x y[x], y[0] == 1, Derivative[1][y][0] == 1}, y, x]",
        "DifferentialRoot[Function[{y, x}, {y''[x] - x y[x] == 0, y[0] == 1, y'[0] == 1}]]",
        "dsolve({diff(y(x), x$2) = x*y(x), y(0) = 1, D(y)(0) = 1}, y(x), series);",
        "dsolve(y(x).diff(x, 2) - x*y(x), y(x), ics={y(0): 1, y(x).diff(x).subs(x, 0): 1})",
        "HolonomicFunction((-x) + (1)*Dx**2, x, 0, [1, 1])",
    ],
    BESSEL: [
        ("theta^2 + z^2", [1]),
        ("Dx*x*Dx + x", [1]),
        ("(x^2D^2 + xD + x^2)y = 0", [1]),
        (r"\vartheta^2 w + z^2 w = 0", [1]),
        (r"\left(z\frac{d}{dz}\right)^2 w + z^2 w = 0", [1]),
        ("(δ^2 + x^2 - ν^2) y = 0, δ = x d/dx, ν = 0", [1]),
        (
            r"z^{2}\frac{{\mathrm{d}}^{2}w}{{\mathrm{d}z}^{2}}+z\frac{\mathrm{d}w}{\mathrm{d}z}"
            r"+(z^{2}-\nu^{2})w=0, \quad \nu = 0",
            [1],
        ),
    ],
    SINE: [("(D^2 + 1)x = 0", [0, 1]), "D^2 x + x = 0, x(0) = 0, x'(0) = 1", ("D^2 + 1", [0, 1])],
    EXP: [("Dx - 1", [1]), ("θ - x", [1]), ("Dx y = y", [1]), "y' = ky, y(0) = 1, k = 1"],
    "1 2 3 4 5 6 7": [("θ - x(θ+2) = 0", [1]), ("θ^2 - t(θ+1)(θ+2)", [1])],
}  # fmt: skip


@pytest.mark.parametrize(
    ("given", "expected"), [(given, key) for key in READINGS for given in READINGS[key]], ids=str
)
def test_readings(given, expected):
    text, ini = (given, None) if isinstance(given, str) else given
    assert read_problem(text, ini).offset == 0
    assert " ".join(map(str, first_terms(text, ini, 7))) == expected


REMARKS = [
    *(". Signs alternate.", ". This holds for even indices.", " (mod 7)", ". (Up to sign)"),
    *(", rounded down", ". See Euler, but this is wrong.", ". Offset is 1.", ". Take logarithms."),
    *(". [Multiply by 2]", ". Corrected: divide by three.", "; n prime", ". Doubled."),
    *(". - _A. Name_, Jan 01 2000 (valid except at 5)", ". Negated", " # large n only"),
    *(". See Euler. Then take every other one.", ". [Add one to each term]", " (from 5 on)"),
    *(". (Take the square root)", " (from the fifth term)", ". Proved to be untrue."),
    *(". (Disproved by Euler)", r" \pmod{7}", r" \tag{mod 7}", ". (Scaled by seven)"),
]
REFUSALS = [
    *((RULE + remark, "could change the meaning|parity|congruence") for remark in REMARKS),
    *((f"{label}: {RULE}", "this label") for label in ("Modulo 7", "Up to sign", "Wrong")),
    ("a(n) = 2*a(n-1) - Catalan numbers, see A000108", "no = sign|Catalan"),
    ("a(n) = 2*a(n-1) [3]", "ambiguous number"),
    ("a(n) = 2*a(n-1)\n- a(0) = 1", "ambiguous dash"),
    ("- a(n) - 2*a(n-1) = 0\n- 2*a(0) = 1", "ambiguous dash"),
    ("Sn+1 - n^2*Sn = 0", "ambiguous subscript"),
    (r"a(0) = 1, a(n) = \sum_{i=0}^{n-1} a(i) + i", "ambiguous sum"),
    (r"a_n = a_{n-1} + \hat{e}", "unknown parameter"),
    (r"a_n = a_{n-1} \pm 1", "two signs"),
    ("a[0] = 1; a[n_] := n a[n-1]; Table[a[n], {n, 0, 9, 2}]", "could change the meaning"),
    ("a[0] = 1; a[n_] := n a[n-1]; Table[f[a[n]], {n, 0, 9}]", "f is neither"),
    ("a := n -> 2*a(n-1): a(0) := 1: seq(a(n), n=0..9, 2)", "could change the meaning"),
    ("def a(n): return n\nprint([a(n) for n in range(0, 9, 2)])", "could change the meaning"),
    ("from math import tau as pi\ndef a(n): return pi", "could change the meaning"),
    ("e = symbols('e')\nrsolve(y(n+1) - y(n) - e, y(n))", "free symbol"),
    ("def a(n): return 1 if n < 1 else (n > 2 and 5) + a(n-1)", "only join comparisons"),
    ("def a(n): return 1 if n < 1 else int(3*a(n-1)/2)", "rounds"),
    ("a(n) = if(!n-1, 1, 2*a(n-1))", "how far ! reaches"),
    ("a(n) = if(n < 1, 1, a(n-1) << 1)", "shift of bits"),
    ("a := n -> `if`(n = 0, 1, a(n-1) + gamma(n))", "Stieltjes"),
    ("a := n -> `if`(n = 0, 1, a(n-1) + (2*n)!!)", "two factorials"),
    ("a := n -> `if`(n = 0, 1, 2(n+1)*a(n-1))", "drops a bracket"),
    (f"{RULE}. The partial sums satisfy a(n) = a(n-1)", "could change the meaning"),
    ("a(n-1) + a(n-2)", r"write a\(n\) = before it"),
    ("2*a(n) + 1", "no = sign"),
    ("a(n) = a(n-1), a(1) = 2 a(0) = 4", "ambiguous space"),
    ("Sn = 2*Sn-1", "equal to 0"),
    ("Sn - 2Sn-1", "ambiguous subscript"),
    ("Sn - Dx", "several kinds"),
    ("Dx - a", "if a is a parameter"),
    ("(D^2 + k)y = 0", "unknown parameter k"),
    ("Dx/x - 1", "ambiguous division"),
    ("D^2 x + x = 0", "ambiguous operator"),
    ("Sn^(-1) - 2", "raised to a power"),
    ("y'' + θ*y = 0", "parameter"),
    ("a(n) = S*a(n-1)", "parameter"),
    ("a(n) = θ*a(n-1)", "parameter"),
    ("(θ + 1)^60 - x", "past the limit"),
    ("S_n = k S_{n-1}", "unknown parameter k"),
    ("Join[{5}, LinearRecurrence[{2}, {1}, 9]]", "around the solver"),
    ("LinearRecurrence[{2}, {1}, 9]^2", "follows the solver"),
    ("LinearRecurrence[{2}, {1, 3}, 9]", "as many initial values"),
    ("RecurrenceTable[{a[n] == 2 a[n-1], a[0] == 1}, a[n]^2, {n, 9}]", "could change its result"),
    ("a[n_] := If[EvenQ[n], 1, a[n-1]]", "compare n with a number"),
    ("a := proc(n) if n < 1 then 1 end if; 2*a(n-1) end proc", "not returned"),
    ("a := proc(n) local s; s := 1; s end", "local variables"),
    ("a(n) = if(n < 1, 1, (4*n-2)*a(n-1)\\(n+1))", "rounds"),
    ("a(n) = (4*n-2)*a(n-1)\\n, a(0) = 1", "ambiguous backslash"),
    ("a(n) = if(0 < n < 3, 1, a(n-1))", "does not chain"),
    ("a(n) = if(n < 9, a(n-1))", "no value for large n"),
    ("def a(n): return 1 if n < 1 else (4*n-2)*a(n-1)//(n+1)", "rounds"),
    ("def a(n):\n  s = 1\n  return s", "local variables"),
    ("@square\ndef a(n): return n", "decorator"),
    ("def a(n): return __import__('os').getpid()", "Python program"),
    ("k = 2; k = 3; a(n) = k*a(n-1)", "given a value twice"),
    ("a(n) = 2*a(n-1), a0 = 1", "is not used"),
    (r"\mathcal{T}_n = T_{n-1}", "two styles"),
    (r"a_n = a_{n-1} + (2)_n", "pochhammer"),
    (r"a_n = a_{n-1}, a_0 = \ln 2/3", "ambiguous argument"),
    ("a(n) = a(n-1) + a(n-2), a(0) = 1, a(1) = 2, a(1) = 3*a(0)", "contradicts the other"),
    ("a(0) = 1, a(n) = Sum_{k=0..n-1} binomial(n-1, k)*a(k)", "fixed order"),
    ("a(0) = 1, a(n) = Sum_{k=0..n-1} a(k)/(n-k)", "fixed order"),
    ("a(0) = 1, a(n) = Sum_{k=0..2*n} a(k)", "must run from"),
    ("a(0) = 1, a(n) = Sum_{k<n} a(k)", "range of this sum"),
    ("a(0) = 1, a(n) = a(n-1) + a(n-3) + ... + a(0)", "consecutive"),
    ("a(1) = 1, a(n) = Sum_{k=0..n-1} a(k)", r"a\(0\) is missing"),
    ("a(0) = 1, a(1) = 5, a(n) = Sum_{k=0..n-1} a(k)", "contradict"),
    ("a(0) = 1, a(n) = Sum_{k=0..n-1} a(k)/k", "no finite value"),
    ("a(0) = 1, a(n) = Product_{k=0..n-1} a(k)", "not linear"),
    ("a(n) = e*a(n-1) + 1", "algebraic"),
    ("a(n) = a(n-1) + pi^n", "algebraic"),
    ("a(n) = a(n-1) + 1/(n + pi)", "algebraic"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSALS)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(text)
