"""Time, peak memory and overshoot of both algorithms on the reference sequences.

The overshoot is the least ratio of the bound to the term for 1000 <= n < 2000. The memory is
the peak of a new process that bounds the one sequence with both algorithms.
"""

from statistics import median

from benchmarks.measure import fastest, fresh, peak_megabytes
from sage_precbounds import Recurrence, bound_sequence
from tests.reference import SEQUENCES, coefficients, initial_values, integer_terms


def log_overshoot(bound, terms):
    ratios = (bound(n) / abs(terms[n]) for n in range(1000, 2000) if terms[n])
    return min(float(ratio.log(10)) for ratio in ratios)


def measure(case):
    arguments = Recurrence(coefficients(case)), initial_values(case)
    times = [fastest(bound_sequence, *arguments, algorithm=name) for name in ("sharp", "cauchy")]
    megabytes = peak_megabytes()
    terms = integer_terms(coefficients(case), initial_values(case), 2000)
    options = ({}, {"start": 1000}, {"algorithm": "cauchy"})
    logs = [log_overshoot(bound_sequence(*arguments, **chosen), terms) for chosen in options]
    return [1000 * times[0], 10 ** logs[0], 10 ** logs[1], 1000 * times[1], logs[2], megabytes]


def show(name, row):
    print(
        "{:26}{:9.0f}{:11.3f}{:12.3f}{:11.0f}{:11.1f}{:9.0f}".format(name, *row),  # noqa: UP032
        flush=True,
    )


def main():
    print(f"Sage and the package alone: {peak_megabytes():.0f} MB")
    print(f"{'':26} sharp ms  overshoot  start=1000  cauchy ms  its log10  peak MB")
    rows = []
    for case in SEQUENCES:
        rows.append(fresh(measure, case))
        show(case["name"], rows[-1])
    for summary in (median, max):
        show(summary.__name__, [summary(column) for column in zip(*rows, strict=True)])
