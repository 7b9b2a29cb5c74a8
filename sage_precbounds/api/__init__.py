"""The public names. Each function is also a method of ore_algebra's operators."""

from ..equations.sequence import PRecursiveSequence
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
from .definitions import Derivation, find_recurrence, guess_recurrence
from .exact import ClosedForm, closed_form
from .expansions import AsymptoticExpansion, asymptotic_expansion
from .guard import guard_class, publish
from .numbers import enclose
from .reports import Report, report
from .values import evaluate, monodromy_matrices, sum_series, transition_matrix

__all__ = [
    "AsymptoticExpansion",
    "ClosedForm",
    "Derivation",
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
    "closed_form",
    "enclose",
    "evaluate",
    "find_recurrence",
    "guess_recurrence",
    "majorant",
    "monodromy_matrices",
    "prove_inequality",
    "report",
    "sequence_limit",
    "sum_series",
    "transition_matrix",
    "truncation_order",
]

guard_class(PRecursiveSequence)
_functions = publish(globals(), __all__)
install({name: f for name, f in _functions.items() if name not in ("enclose", "guess_recurrence")})
