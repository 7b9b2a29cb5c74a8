"""Run every benchmark, or those named: ``python -m benchmarks peer scaling``."""

import importlib
import sys

NAMES = ("sequences", "peer", "scaling", "lattices", "limits", "sums", "truncation_table")

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name} ==", flush=True)
        importlib.import_module(f"benchmarks.{name}").main()
