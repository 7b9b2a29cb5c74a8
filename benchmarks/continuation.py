"""``evaluate`` against ore_algebra's ``numerical_solution``, and how its cost scales.

Arguments: a stride through the cases, then the numbers of digits (default: 1 100 1000 10000).
The one argument ``large`` runs only ore_algebra's large examples, and the far points.
The peer gets its operator, its coordinates and its vertices ready made.
"""

import importlib.util
import sys
import warnings
from statistics import geometric_mean

from benchmarks.measure import fastest, peak_megabytes, timed
from sage_precbounds import (
    DifferentialEquation,
    bound_sequence,
    evaluate,
    monodromy_matrices,
    sum_series,
    transition_matrix,
)
from sage_precbounds._sage import QQ, SR, ComplexBallField, QQbar
from sage_precbounds.numbers.fields import RATIONALS
from sage_precbounds.numbers.roots import roots
from tests.reference import Z, coefficients, initial_values, load, number, z

TARGETS = {True: {100: 1, 1000: 2, 10000: 4}, False: {100: 2.5, 1000: 8, 10000: 12}}
ARCTAN = DifferentialEquation([0, 2 * z, z**2 + 1]), [0, 1]


def vertices(case):
    points = map(number, case.get("path") or ["0", case["point"]])
    return [x if x in QQ or x == SR.pi() else QQbar(x) for x in points]


def peer_call(case, eps):
    """Return the peer's computation of a case. It takes coordinates in its own local basis."""
    from ore_algebra import OreAlgebra

    operator, values = OreAlgebra(Z, "Dz")(coefficients(case)), initial_values(case)
    variable, ini = SR.var("z"), []
    for monomial in operator.local_basis_monomials(0):
        powers = [k for k in range(len(values)) if (monomial - variable**k).is_trivial_zero()]
        ini.append(values[powers[0]] if powers else 0)
    path = vertices(case)
    return lambda: operator.numerical_solution(ini, path, eps)


def ratio(case, digits):
    """Return our seconds and the peer's, after checking that the two values agree."""
    eps, equation = QQ(10) ** -digits, DifferentialEquation(coefficients(case))
    arguments = equation, initial_values(case), vertices(case), eps
    runs = 2 if digits <= 1000 else 1
    ours, value = min((timed(evaluate, *arguments) for _ in range(runs)), key=lambda run: run[0])
    try:
        theirs, other = min((timed(peer_call(case, eps)) for _ in range(runs)), key=lambda r: r[0])
    except (ValueError, NotImplementedError):
        return ours, None
    ring = ComplexBallField(4 * digits)
    assert value.rad() <= eps and ring(value).overlaps(ring(other))
    return ours, theirs


def against_peer(stride, sizes):
    compiled = importlib.util.find_spec("ore_algebra.analytic.naive_sum_c") is not None
    print(f"ore_algebra runs {'compiled' if compiled else 'uncompiled'}")
    ratio(load("continuation")[0], 20)
    for name in ("continuation", "truncation_orders"):
        for digits in sizes:
            print(f"\n{name}, {digits} digits{'ours ms':>31}  peer ms   ratio")
            ratios = []
            for case in load(name)[::stride]:
                ours, theirs = ratio(case, digits)
                label = case.get("name") or f"{case['function']} at {case['point']}"
                line = f"{label:48}{1000 * ours:9.1f}"
                if theirs is not None:
                    ratios.append(theirs / ours)
                    line += f"{1000 * theirs:9.0f}{ratios[-1]:8.1f}"
                print(line, flush=True)
            target = TARGETS[compiled].get(digits)
            print(f"geometric mean {geometric_mean(ratios):.1f} on {len(ratios)} (target {target})")


def scaling():
    print("\nseconds for 10^4 and 10^5 digits, and their ratio")
    zeta = "(n+1)^3*u(n+1) = n^3*u(n), u(1) = 1"
    calls = {
        "arctan at pi": lambda d: evaluate(*ARCTAN, SR.pi(), digits=d),
        "exp at pi": lambda d: evaluate("y' = y", [1], SR.pi(), digits=d),
        "zeta(3) from 1/n^3": lambda d: sum_series(zeta, None, 1, digits=d),
    }
    for name, call in calls.items():
        low, high = (timed(call, digits)[0] for digits in (10**4, 10**5))
        print(f"{name:22}{low:8.2f}{high:8.2f}{high / low:7.1f}", flush=True)
    print("\nseconds for 100 digits of arctan at distance 10^-k from I")
    for k in (10, 30, 100):
        seconds = fastest(evaluate, *ARCTAN, QQbar.gen() * (1 - QQ(10) ** -k), digits=100)
        print(f"k = {k:3}{seconds:8.2f}")


def far_out():
    apery = "n^3*a(n) = (34n^3-51n^2+27n-5)*a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5"
    unit = fastest(bound_sequence, apery)
    print("\n15 digits, in default bounds of the Apery numbers")
    calls = {
        "arctan at 10^300": lambda: evaluate(*ARCTAN, QQ(10) ** 300),
        "arctan at 10^1000": lambda: evaluate(*ARCTAN, QQ(10) ** 1000),
        "arctan at infinity": lambda: evaluate(*ARCTAN, "Infinity"),
        "derivative 400 of exp": lambda: evaluate("y' = y", [1], 1, derivative=400),
    }
    for name, call in calls.items():
        print(f"{name:24}{fastest(call) / unit:6.1f}")


def _root(operator, real, imaginary=0):
    """Return the singular point that is nearest to a rough position."""
    near = ComplexBallField(53)(real, imaginary)
    found = roots(RATIONALS, Z(operator.leading_coefficient().list()))
    return min(found, key=lambda root: abs(root.ball(64) - near).mid()).number


def large_examples():
    """Time the examples of ore_algebra's own documentation, whose operators it supplies."""
    from ore_algebra.analytic.examples import misc
    from ore_algebra.analytic.monodromy import monodromy_matrices as peer_monodromy
    from ore_algebra.examples import fcc

    second, third = misc.pichon2_dop, misc.pichon3_dop
    start = _root(third, -0.695, -0.435)
    paths = {
        "pichon2_dop": (second, [_root(second, 0.0138, 0.06), _root(second, 0.109)], 53),
        "pichon3_dop": (third, [start, start.conjugate()], 200),
    }
    loops = {"fcc.dop5": (fcc.dop5, -1, 128), "chyzak1_dop": (misc.chyzak1_dop, 0, 266)}
    print(f"\n{'ours s':>20}  peer s   ratio")
    for name, (operator, where, bits) in (paths | loops).items():
        eps = QQ(2) ** -bits
        if name in paths:
            ours, found = timed(transition_matrix, operator, where, eps)
            theirs, other = timed(operator.numerical_transition_matrix, where, eps)
            assert found.trace().overlaps(other.trace())
        else:
            ours, found = timed(monodromy_matrices, operator, where, eps)
            theirs, other = timed(peer_monodromy, operator, where, eps)
            # The two choose different loops, whose matrices are conjugate.
            assert all(any(m.trace().overlaps(own.trace()) for _, own in found) for m in other)
        print(f"{name:12}{ours:8.2f}{theirs:8.2f}{theirs / ours:8.1f}", flush=True)


def main(stride=1, *sizes):
    warnings.simplefilter("ignore")
    has_peer = importlib.util.find_spec("ore_algebra") is not None
    if not sizes:
        far_out()
        if has_peer:
            large_examples()
    if stride == "large":
        return
    if not sizes:
        scaling()
        print(f"peak memory {peak_megabytes():.0f} MB (target 1000)\n")
    if not has_peer:
        print("skipped the comparison: ore_algebra is not installed")
    else:
        against_peer(stride, sizes or (100, 1000, 10000))


if __name__ == "__main__":
    main(*(word if word == "large" else int(word) for word in sys.argv[1:]))
