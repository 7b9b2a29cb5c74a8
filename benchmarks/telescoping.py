"""The whole proved recurrence of a single sum, against Maxima's ``Zeilberger`` on its summand.

Maxima finds a telescoper only: it does not treat the ends. Its start, the loading of its package
and a first call are not counted. It is stopped after some seconds, which understates its time.
The folder of ``definitions.json`` is the first argument, or else ``PRECBOUNDS_OEIS``;
the second argument takes one sum in so many.
"""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.measure import timed
from sage_precbounds.definitions.derive import derive
from sage_precbounds.inputs.reading import read_definition

SECONDS = 5
#: Maxima's clock is coarse, so a fast call is repeated.
PROGRAM = """
load(zeilberger)$ max_ord: 20$ Zeilberger(binomial(n, k)^2, k, n)$
start: elapsed_run_time()$ print("started", start)$ calls: 0$
while elapsed_run_time() - start < 0.1 do
  (found: errcatch(Zeilberger({summand}, {index}, n)), calls: calls + 1)$
if found # [] and found # [[]] and listp(found[1][1]) then
  print("seconds", (elapsed_run_time() - start) / calls)$
"""


def maxima_seconds(total):
    """Return Maxima's time on a summand, or the time until it was stopped, and whether it ended."""
    program = PROGRAM.format(summand=total.children[0], index=total.value)
    run = subprocess.run(
        ["maxima", "--very-quiet", f"--batch-string={program}"],
        capture_output=True,
        text=True,
        stdin=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS)),
    )
    started, spent = (
        re.search(f"(?m)^{word} (\\S+)", run.stdout) for word in ("started", "seconds")
    )
    if spent:
        return float(spent[1]), True
    is_stopped = started and run.returncode in (-signal.SIGKILL, -signal.SIGXCPU)
    return SECONDS - float(started[1]) if is_stopped else None, False


def report(title, pairs):
    ratios = sorted(theirs / ours for ours, theirs in pairs)
    ours, theirs = (1000 * median(times) for times in zip(*pairs, strict=True))
    print(f"{title}: {len(pairs)} sums, median {ours:.0f} ms against Maxima's {theirs:.0f} ms")
    print(f"  Maxima's time over ours: {geometric_mean(ratios):.1f} in the geometric mean,")
    print(f"  from {ratios[0]:.2f} to {ratios[-1]:.0f}; below 1 for {sum(r < 1 for r in ratios)}")


def main(folder=None, sample=10):
    folder = folder or os.environ.get("PRECBOUNDS_OEIS")
    if not folder or not shutil.which("maxima"):
        print("skipped: it needs Maxima, and PRECBOUNDS_OEIS set to the folder of definitions.json")
        return
    entries = json.loads((Path(folder) / "definitions.json").read_text("utf-8"))
    entries = [entry for entry in entries if entry["kind"] == "sum"][:: int(sample)]
    derive(read_definition("a(n) = Sum_{k=0..n} binomial(n,k)^2"))
    ended, stopped = [], []
    for entry in entries:
        definition = read_definition(entry["text"], None, entry["offset"])
        total = next(node for node in definition.expression.walk() if node.kind == "total")
        ours, (theirs, has_ended) = timed(derive, definition)[0], maxima_seconds(total)
        if theirs is None:
            print(f"Maxima fails: {entry['text']}", flush=True)
        else:
            (ended if has_ended else stopped).append((ours, theirs))
    report("Where Maxima ends", ended)
    report(f"With the {len(stopped)} on which it was stopped", ended + stopped)


if __name__ == "__main__":
    main(*sys.argv[1:])
