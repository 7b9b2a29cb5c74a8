"""What the pages of the dictionary cost, and how many of their entries are settled.

An argument takes only every so-many-th entry of the dictionary.
"""

import os
import sys
from collections import Counter
from statistics import median

from sage_precbounds import report
from sage_precbounds.web.dictionary import FUNCTIONS, SEQUENCES


def processor_seconds():
    """Count the workers too, which are finished children of this process."""
    return sum(os.times()[:4])


def main(stride=1):
    report("y' = y, y(0) = 1", parts=["bound", "graph"])  # loads the graphics
    statuses, times, sizes = Counter(), [], []
    for name, equation in list((FUNCTIONS | SEQUENCES).items())[::stride]:
        start = processor_seconds()
        page = report(equation, seconds=120)
        sizes.append(len(page.html().encode()) / 1000)
        times.append(processor_seconds() - start)
        statuses.update(entry.status for entry in page)
        print(f"{name:34}{times[-1]:6.1f} s{sizes[-1]:6.0f} kB", flush=True)
        for entry in page:
            if entry.status in ("not proved", "refused"):
                print(f"    {entry.title}, {entry.status}: {entry.text}")
    print(f"{len(times)} pages: median {median(times):.1f} s, most {max(times):.1f} s")
    print(f"size: median {median(sizes):.0f} kB, most {max(sizes):.0f} kB")
    print(", ".join(f"{count} {status}" for status, count in statuses.most_common()))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
