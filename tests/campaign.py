"""Run many trials, outside the test suite: ``make campaign SEEDS="0 5000"``.

Each seed goes to the ``trial`` of every file ``trial_AREA.py``, or of the areas named after the
seeds: ``make campaign SEEDS="0 100 claims expansions"``.
"""

import importlib
import multiprocessing
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict
from pathlib import Path

SECONDS = 120
AREAS = sorted(
    file.stem.removeprefix("trial_") for file in Path(__file__).parent.glob("trial_*.py")
)


class TooLong(BaseException):
    """Not an ``Exception``, so that no fallback in the package can swallow it."""


def _too_long(*_):
    raise TooLong(f"no answer in {SECONDS} s of processor time")


def attempt(job):
    """Return the job with its counts, or with the text of its fault."""
    area, seed = job
    trial, start = importlib.import_module(f"trial_{area}").trial, time.process_time()
    signal.signal(signal.SIGPROF, _too_long)
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        counts = {name: count for name, count in trial(seed).items() if name != "kind"}
        return job, {"seeds": 1, "seconds": time.process_time() - start, **counts}
    except (Exception, TooLong):
        return job, traceback.format_exc(limit=-4)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def main(first, stop, *areas):
    jobs = [(area, seed) for seed in range(int(first), int(stop)) for area in areas or AREAS]
    counts, faults = defaultdict(Counter), 0
    with multiprocessing.Pool() as pool:
        for (area, seed), outcome in pool.imap_unordered(attempt, jobs):
            if isinstance(outcome, str):
                faults += 1
                print(f"{area}, seed {seed}:\n{outcome}", flush=True)
            else:
                counts[area].update(outcome)
            if seed % 250 == 0 and area == jobs[0][0]:
                print(f"... seed {seed}", flush=True)
    for area, count in counts.items():
        print(f"{area:14}", ", ".join(f"{name} {int(total)}" for name, total in count.items()))
    print(f"{faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
