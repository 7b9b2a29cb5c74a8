"""Processor time and peak memory."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def timed(function, *arguments, **options):
    """Return the processor seconds of one call, and its result."""
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def fastest(function, *arguments, **options):
    """Return the least time of three calls. The package keeps nothing between calls."""
    return min(timed(function, *arguments, **options)[0] for _ in range(3))


def peak_megabytes():
    """Return the peak resident size of this process, Sage included."""
    # On Linux, getrusage would report the peak of the parent process as well.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def fresh(function, *arguments):
    """Call a function in a new process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
