"""How the costs grow with the order and the degree, on seeded dense random recurrences."""

import random
from itertools import count, islice

from benchmarks.measure import fastest, fresh, peak_megabytes, timed
from sage_precbounds import Recurrence, asymptotic_growth, bound_sequence
from sage_precbounds._sage import ComplexBallField
from tests.reference import N

SEEDS = 8


def dense(order, degree, seed):
    """Coefficients of one degree, the last with no root in N, and initial values."""
    generator = random.Random(seed)

    def polynomial(least):
        lower = [generator.randint(least, 9) for _ in range(degree)]
        return N([*lower, generator.randint(least, 9) or 1])

    polynomials = [polynomial(-9) for _ in range(order)] + [polynomial(1)]
    return polynomials, [generator.randint(-9, 9) for _ in range(order)]


def characteristic_roots(polynomials):
    characteristic = N([p.leading_coefficient() for p in polynomials])
    return characteristic.change_ring(ComplexBallField(53)).roots(multiplicities=False)


def has_complex_dominant_pair(polynomials):
    return (
        not max(characteristic_roots(polynomials), key=lambda r: r.abs().mid())
        .imag()
        .contains_zero()
    )


def growth():
    print("kappa and alpha at order 50, degree 20, over isolating the roots (target 10)")
    candidates = (dense(50, 20, seed)[0] for seed in count())
    for polynomials in islice(filter(has_complex_dominant_pair, candidates), 4):
        peer = fastest(characteristic_roots, polynomials)
        ours = fastest(lambda p: tuple(asymptotic_growth(Recurrence(p))), polynomials)
        print(f"{1000 * ours:8.1f} ms{1000 * peer:8.1f} ms{ours / peer:7.1f}", flush=True)


def sharp_bounds(order, degree):
    bound_sequence(Recurrence([-1, -1, 1]), [0, 1])
    times = []
    for seed in range(SEEDS):
        polynomials, values = dense(order, degree, seed)
        seconds, b = timed(bound_sequence, Recurrence(polynomials), values)
        times.append((seconds, b.is_sharp))
    return times, peak_megabytes()


def main():
    growth()
    print(f"\ndefault bounds for {SEEDS} seeds")
    totals = {}
    for order, degree in ((10, 5), (20, 10), (50, 20)):
        times, megabytes = fresh(sharp_bounds, order, degree)
        totals[order] = sum(seconds for seconds, _ in times)
        print(
            f"order {order}, degree {degree}: {totals[order]:.2f} s in all, slowest "
            f"{max(times)[0]:.2f} s, {sum(sharp for _, sharp in times)} sharp, "
            f"peak {megabytes:.0f} MB",
            flush=True,
        )
    print(f"order 20 over order 10: {totals[20] / totals[10]:.1f} (target 20, under 1000 MB)")
