"""The default bound against ore_algebra's ``bound_coefficients(order=1)``.

The peer proves more, a two-sided expansion. It gets the differential equation ready made.
"""

import importlib.util
import warnings
from statistics import geometric_mean

from benchmarks.measure import fastest, timed
from sage_precbounds import Recurrence, bound_sequence
from tests.reference import SEQUENCES, N, Z, coefficients, exact_terms, initial_values


def peer_seconds(case):
    """Return the time of the peer, or ``None`` where it gives no answer."""
    from ore_algebra import OreAlgebra
    from ore_algebra.analytic.singularity_analysis import bound_coefficients

    operator = OreAlgebra(N, "Sn")(coefficients(case)).to_D(OreAlgebra(Z, "Dz"))
    terms = exact_terms(coefficients(case), initial_values(case), 30)
    try:
        return timed(
            bound_coefficients, operator, terms, order=1, known_analytic=[0], output="list"
        )[0]
    except (ValueError, NotImplementedError, AssertionError, TypeError):
        return None


def main():
    if importlib.util.find_spec("ore_algebra") is None:
        print("skipped: ore_algebra is not installed")
        return
    warnings.simplefilter("ignore")
    peer_seconds(SEQUENCES[1])
    compiled = importlib.util.find_spec("ore_algebra.analytic.naive_sum_c") is not None
    print(f"ore_algebra runs {'compiled' if compiled else 'uncompiled'}")
    print(f"{'':26}  ours ms  peer ms   ratio")
    ours, theirs = {}, {}
    for case in SEQUENCES:
        name = case["name"]
        ours[name] = fastest(bound_sequence, Recurrence(coefficients(case)), initial_values(case))
        seconds = peer_seconds(case)
        line = f"{name:26}{1000 * ours[name]:9.0f}"
        if seconds is not None:
            theirs[name] = seconds
            line += f"{1000 * seconds:9.0f}{seconds / ours[name]:8.0f}"
        print(line, flush=True)
    ratios = [seconds / ours[name] for name, seconds in theirs.items()]
    print(f"geometric mean {geometric_mean(ratios):.0f} (target 20), on {len(ratios)} sequences")
    print(f"least ratio {min(ratios):.0f} (target 5)")
    slowest = max(seconds for name, seconds in ours.items() if name not in theirs)
    print(f"peer on Apery over our slowest other: {theirs['apery'] / slowest:.0f} (target 1)")
