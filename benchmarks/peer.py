"""Timing ore_algebra's ``bound_coefficients``, which gets its differential equation ready made."""

import importlib.util
import warnings

from benchmarks.measure import timed
from tests.reference import SEQUENCES, N, Z, coefficients, exact_terms, initial_values


def peer_seconds(case, **options):
    """Return the time of the peer, or ``None`` where it gives no answer."""
    from ore_algebra import OreAlgebra
    from ore_algebra.analytic.singularity_analysis import bound_coefficients

    operator = OreAlgebra(N, "Sn")(coefficients(case)).to_D(OreAlgebra(Z, "Dz"))
    terms = exact_terms(coefficients(case), initial_values(case), 30)
    options |= {"known_analytic": [0], "output": "list"}
    try:
        return timed(bound_coefficients, operator, terms, **options)[0]
    except (ValueError, NotImplementedError, AssertionError, TypeError):
        return None


def peer_state():
    """Warm the peer up, and say whether it is compiled; ``None`` if it is absent."""
    if importlib.util.find_spec("ore_algebra") is None:
        print("skipped: ore_algebra is not installed")
        return None
    warnings.simplefilter("ignore")
    peer_seconds(SEQUENCES[1], order=1)
    compiled = importlib.util.find_spec("ore_algebra.analytic.naive_sum_c") is not None
    print(f"ore_algebra runs {'compiled' if compiled else 'uncompiled'}")
    return compiled
