"""Input past the limits, and large input below them, each under caps on memory and time."""

import resource

from benchmarks.measure import fresh, peak_megabytes, timed
from sage_precbounds import LimitExceeded, bound_sequence, sum_series
from sage_precbounds._sage import QQ

SECONDS, GIGABYTES = 120, 4
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"
CASES = {
    "usual: involutions": lambda: bound_sequence(INVOLUTIONS),
    "n^(10^9)": lambda: bound_sequence("a(n) = n^(10^9)*a(n-1), a(0) = 1"),
    "leading n - 10^12": lambda: bound_sequence("(n - 10^12)*a(n) = a(n-1), a(0) = 1"),
    "10,000 brackets": lambda: bound_sequence(f"a(n) = {'(' * 10**4}a(n-1){')' * 10**4}", [1]),
    "a(n - 10^9)": lambda: bound_sequence("a(n) = a(n - 10^9)", [1]),
    "10^10^10": lambda: bound_sequence("a(n) = 10^(10^10)*a(n-1)", [1]),
    "sum at 1 - 10^-30": lambda: sum_series("a(n) = a(n-1)", [1], 1 - QQ(10) ** -30, 1e-10),
    "term 10^12": lambda: bound_sequence(INVOLUTIONS).sequence[10**12],
    "order 100": lambda: bound_sequence("n*a(n) = (n+1)*a(n-1) + 2*n*a(n-100)", [1] * 100),
    "degree 100": lambda: bound_sequence("(n+1)^100*a(n) = (n^100 + 1)*a(n-1) + a(n-2)", [1, 1]),
    "10^4-digit coefficients": lambda: bound_sequence(
        "(10^10000 + 1)*n*a(n) = 10^10000*(n + 1)*(a(n-1) + a(n-2))", [1, 1]
    ),
    "singular index 9,000": lambda: bound_sequence(
        "(n - 9000)*a(n) = (n - 9000)*(a(n-1) + n*a(n-2)), a(0) = a(1) = a(9000) = 1"
    ),
    "text of 10^5 characters": lambda: bound_sequence("a(n) = " + "a(n-1) + " * 11000 + "0", [1]),
    "moduli 1 and 0.9995": lambda: bound_sequence(
        "1000*a(n+3) = 2000*a(n+2) - 1999*a(n+1) + 999*a(n)", [7, 0, 1], start=200
    ),
    "start 10^99": lambda: bound_sequence(INVOLUTIONS, start=10**99)(10**99),
    "term 10^6": lambda: bound_sequence(INVOLUTIONS).sequence[10**6],
}


def capped(name):
    bound_sequence("a(n) = 2*a(n-1)", [1])
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (GIGABYTES << 30, GIGABYTES << 30))

    def outcome():
        try:
            return getattr(CASES[name](), "algorithm", "answered")
        except LimitExceeded as error:
            return "refused: " + str(error).split("past the limit ")[1].split()[0]

    return *timed(outcome), peak_megabytes()


def main():
    for name in CASES:
        seconds, outcome, megabytes = fresh(capped, name)
        print(f"{name:26}{seconds:8.3f} s{megabytes:7.0f} MB  {outcome}", flush=True)
