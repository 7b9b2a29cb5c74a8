"""Run many trials, outside the test suite: ``make campaign SEEDS="0 5000"``."""

import multiprocessing
import signal
import sys
import traceback
from collections import Counter, defaultdict

from trial import trial

SECONDS = 120


def _too_long(*_):
    raise TimeoutError(f"no answer in {SECONDS} s of processor time")


def attempt(seed):
    signal.signal(signal.SIGPROF, _too_long)
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        return seed, trial(seed)
    except Exception:
        return seed, traceback.format_exc(limit=-4)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def main(first, stop):
    counts, faults = defaultdict(Counter), 0
    with multiprocessing.Pool() as pool:
        for seed, outcome in pool.imap_unordered(attempt, range(first, stop)):
            if isinstance(outcome, str):
                faults += 1
                print(f"seed {seed}:\n{outcome}", flush=True)
            else:
                counts[outcome.pop("kind")].update(equations=1, **outcome)
            if seed % 250 == 0:
                print(f"... seed {seed}", flush=True)
    counts["all"] = sum(counts.values(), Counter())
    for kind, count in counts.items():
        print(f"{kind:22}", ", ".join(f"{name} {int(total)}" for name, total in count.items()))
    print(f"{faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
