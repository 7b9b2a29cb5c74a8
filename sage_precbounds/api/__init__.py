"""The public names. Each function is also a method of ore_algebra's operators."""

from inspect import isfunction

from ..inputs.ore_methods import install
from .bounds import (
    DifferentialEquation,
    Growth,
    Majorant,
    Recurrence,
    SequenceBound,
    asymptotic_growth,
    bound_sequence,
    majorant,
    truncation_order,
)
from .claims import Verdict, prove_inequality, sequence_limit
from .expansions import AsymptoticExpansion, asymptotic_expansion
from .reports import Report, report
from .values import evaluate, monodromy_matrices, sum_series, transition_matrix

__all__ = [
    "AsymptoticExpansion",
    "DifferentialEquation",
    "Growth",
    "Majorant",
    "Recurrence",
    "Report",
    "SequenceBound",
    "Verdict",
    "asymptotic_expansion",
    "asymptotic_growth",
    "bound_sequence",
    "evaluate",
    "majorant",
    "monodromy_matrices",
    "prove_inequality",
    "report",
    "sequence_limit",
    "sum_series",
    "transition_matrix",
    "truncation_order",
]

install({name: globals()[name] for name in __all__ if isfunction(globals()[name])})
