"""Proved bounds, expansions, inequalities and values, for recurrences and differential equations.

EXAMPLES::

    sage: from sage_precbounds import bound_sequence
    sage: bound_sequence("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1")
    |c(n)| <= 0.565 * 4^n * (n + 0.68)^(-3/2) for all n >= 0

Importing the package also adds its functions, as methods, to ore_algebra's operators.
"""

import importlib
import os
import sys
from typing import TYPE_CHECKING, Any

from ._version import VERSION
from .errors import (
    InputError,
    InputTypeError,
    LimitExceeded,
    NotProved,
    PrecBoundsError,
    WrongThread,
)
from .limits import current_limits, raised_limits

__version__ = VERSION

__all__ = [
    "AsymptoticExpansion",
    "ClosedForm",
    "Derivation",
    "DifferentialEquation",
    "Growth",
    "InputError",
    "InputTypeError",
    "LimitExceeded",
    "Majorant",
    "NotProved",
    "PrecBoundsError",
    "Recurrence",
    "Report",
    "SequenceBound",
    "Verdict",
    "WrongThread",
    "asymptotic_expansion",
    "asymptotic_growth",
    "bound_sequence",
    "closed_form",
    "current_limits",
    "enclose",
    "evaluate",
    "find_recurrence",
    "guess_recurrence",
    "majorant",
    "monodromy_matrices",
    "prove_inequality",
    "raised_limits",
    "report",
    "sequence_limit",
    "sum_series",
    "transition_matrix",
    "truncation_order",
]


def _runs_as_command() -> bool:
    """Whether the command line is starting, which must answer ``--help`` without loading Sage."""
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":
        return sys.orig_argv[-len(sys.argv)] in (__name__, f"-m{__name__}")
    return os.path.basename(program) == "precbounds"


if TYPE_CHECKING or not _runs_as_command():
    from .api import (
        AsymptoticExpansion,
        ClosedForm,
        Derivation,
        DifferentialEquation,
        Growth,
        Majorant,
        Recurrence,
        Report,
        SequenceBound,
        Verdict,
        asymptotic_expansion,
        asymptotic_growth,
        bound_sequence,
        closed_form,
        enclose,
        evaluate,
        find_recurrence,
        guess_recurrence,
        majorant,
        monodromy_matrices,
        prove_inequality,
        report,
        sequence_limit,
        sum_series,
        transition_matrix,
        truncation_order,
    )


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(".api", __name__), name)
