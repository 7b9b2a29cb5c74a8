"""Run every benchmark, or those named: ``python -m benchmarks sums scaling``."""

import importlib
import sys

NAMES = (
    *("sequences", "scaling", "lattices", "limits", "sums", "truncation_table", "continuation"),
    *("expansions", "cancellation", "claims", "pasted", "report"),
    *("definitions", "telescoping", "exact", "certificates"),
)

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name} ==", flush=True)
        importlib.import_module(f"benchmarks.{name}").main()
