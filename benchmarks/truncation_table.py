"""Truncation orders on the paper's Table 1, for both algorithms, beside the known figures.

``limit`` is the least order that any majorant series can prove, and ``minimal`` the least order
at the point itself. ``ore_algebra`` needs the terms for its figures; ``-`` means that it proves
no order in the range searched.
"""

from benchmarks.measure import timed
from sage_precbounds import DifferentialEquation, truncation_order
from sage_precbounds._sage import QQ
from tests.reference import coefficients, initial_values, load, number

KNOWN = {"paper": "published", "ore_algebra": "ore_algebra", "limit": "majorant_limit"}


def cells():
    """Yield the name of each cell, its orders by column, and the seconds of ours."""
    options = {"default": {}, "cauchy": {"algorithm": "cauchy"}, "minimal=True": {"minimal": True}}
    for case in load("truncation_orders"):
        problem = DifferentialEquation(coefficients(case)), initial_values(case)
        for i, digits in enumerate(case["digits"]):
            orders, seconds = {}, {}
            for name, keywords in options.items():
                point, eps = number(case["point"]), QQ(10) ** -digits
                seconds[name], orders[name] = timed(
                    truncation_order, *problem, point, eps, **keywords
                )
            orders |= {name: case[key][i] for name, key in KNOWN.items()}
            orders["minimal"] = case["minimal"][i]
            yield f"{case['function']} at {case['point']}, 1e-{digits}", orders, seconds


def main():
    rows = []
    for label, orders, seconds in cells():
        if not rows:
            print(" " * 50 + "".join(f"{name:>13}" for name in [*orders, "seconds"]))
        figures = "".join(f"{order or '-'!s:>13}" for order in orders.values())
        print(f"{label:50}{figures}{seconds['default']:13.3f}", flush=True)
        rows.append((orders, seconds))
    print(f"\nOf {len(rows)} cells: at most the paper's order, within 2% + 5 of the limit")
    for name in ("default", "cauchy", "paper", "ore_algebra"):
        known = [orders for orders, _ in rows if orders[name] is not None]
        better = sum(orders[name] <= orders["paper"] for orders in known)
        close = sum(orders[name] <= 1.02 * orders["limit"] + 5 for orders in known)
        print(f"{name:>13}{better:6}{close:6}")
    print("minimal=True is least in", sum(o["minimal=True"] == o["minimal"] for o, _ in rows))
    for name in rows[0][1]:
        times = sorted(seconds[name] for _, seconds in rows)
        print(f"{name}: median {times[len(times) // 2]:.3f} s, longest {times[-1]:.3f} s")
