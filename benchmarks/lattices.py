"""Return probabilities on the face-centred cubic lattices, from ore_algebra's operators."""

import importlib.util

from benchmarks.measure import timed
from sage_precbounds import bound_sequence


def main():
    if importlib.util.find_spec("ore_algebra") is None:
        print("skipped: ore_algebra is not installed")
        return
    from ore_algebra.examples import fcc

    for operator, values in ((fcc.dop4, [1]), (fcc.dop5, [1, 0]), (fcc.dop6, [1, 0])):
        seconds, b = timed(bound_sequence, operator, values)
        terms = b.sequence.balls(2000)
        overshoot = min(float(b(n) / abs(terms[n])) for n in range(1000, 2000))
        print(
            f"order {operator.order()}: {seconds:.2f} s, alpha = {b.alpha}, sharp: {b.is_sharp}, "
            f"overshoot {overshoot:.3f}\n    {b}",
            flush=True,
        )
