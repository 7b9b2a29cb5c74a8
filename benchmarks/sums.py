"""A million digits of the Chudnovsky sum against FLINT's pi, and how the costs scale.

Each of the two runs in a fresh process, since FLINT keeps its pi.
"""

from benchmarks.measure import fastest, fresh, peak_megabytes, timed
from sage_precbounds import DifferentialEquation, Recurrence, sum_series, truncation_order
from sage_precbounds._sage import QQ, SR, PolynomialRing, RealBallField

n, z = PolynomialRing(QQ, "n").gen(), PolynomialRing(QQ, "z").gen()
LINEAR = 545140134 * n + 13591409
CHUDNOVSKY = [
    24 * (6 * n + 1) * (2 * n + 1) * (6 * n + 5) * LINEAR(n + 1),
    640320**3 * (n + 1) ** 3 * LINEAR,
]
CASES = {
    "Chudnovsky": (Recurrence(CHUDNOVSKY), [13591409], 1),
    "exp(-100)": (DifferentialEquation([-1, 1]), [1], -100),
    "arctan(1/2)": (DifferentialEquation([0, 2 * z, z**2 + 1]), [0, 1], QQ((1, 2))),
    "cos(z)/(1-z) at 1/2": (DifferentialEquation([z - 1, 2, z - 1]), [1, 1], QQ((1, 2))),
    "exp(sqrt(2))": (DifferentialEquation([-1, 1]), [1], QQ(2).sqrt()),
    "exp(pi)": (DifferentialEquation([-1, 1]), [1], SR.pi()),
}
DIGITS = 10**6
BITS = int(DIGITS * 3.3219281) + 1


def peer():
    return timed(RealBallField(BITS).pi)[0]


def product():
    """Return the seconds and the peak megabytes of the sum, after checking its value."""
    sum_series(*CASES["Chudnovsky"], QQ(10) ** -10)
    eps = QQ(10) ** -DIGITS
    seconds, total = timed(sum_series, *CASES["Chudnovsky"], eps)
    megabytes = peak_megabytes()
    reals = total.parent()
    assert total.rad() <= eps and total.overlaps(reals(640320**3).sqrt() / (12 * reals.pi()))
    return seconds, megabytes


def main():
    reference, (seconds, megabytes) = fresh(peer), fresh(product)
    print(f"Chudnovsky sum, 10^6 digits: {seconds:.2f} s, peak {megabytes:.0f} MB (target 500)")
    print(f"first pi(): {reference:.2f} s, ratio {seconds / reference:.2f} (target 5)")
    for function, sizes, target in (
        (truncation_order, (10**3, 10**6), 3),
        (sum_series, (10**4, 10**5), 25),
    ):
        print(f"\n{function.__name__}, {sizes[0]} and {sizes[1]} digits (target ratio {target})")
        for name, case in CASES.items():
            low, high = (fastest(function, *case, QQ(10) ** -digits) for digits in sizes)
            print(f"{name:22}{low:8.3f} s{high:8.3f} s{high / low:7.1f}", flush=True)
