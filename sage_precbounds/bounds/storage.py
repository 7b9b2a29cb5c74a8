"""Pickles that open in every later release, under SageMath and passagemath alike.

A pickle names :func:`restore` and holds plain data; it names no class of this package or of
Sage. The path of that function, and every tag and key below, are therefore frozen: to change
what one means, raise ``VERSION`` and keep reading the old one. See docs/storage.rst.
"""

from __future__ import annotations

import copyreg
import dataclasses
import sys
from collections.abc import Callable
from typing import Any

from .._sage import QQ, ZZ, AlgebraicNumber, Integer, PolynomialRing, Rational, RealBall
from ..equations.differential import DifferentialEquation
from ..equations.linear import LinearEquation
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..errors import InputError, InputTypeError
from ..limits import Limits, raised_limits
from ..numbers.fields import Field
from ..numbers.values import Constant, Value
from ..shapes.binomial import Binomial
from ..shapes.envelope import Cover, Envelope
from ..shapes.factors import Logarithm, Power, Stretched
from ..shapes.models import Model, ModelSeries
from ..shapes.proofs import SequenceProof, SeriesProof
from ..sharp.recessive import RecessiveSequence
from ..sharp.scale import RightSideScale
from . import exact_data as exact
from .growth import Growth
from .majorant import Majorant
from .sequence_bound import SequenceBound

VERSION = 1


@dataclasses.dataclass(frozen=True)
class _Kind:
    """How the objects of one class become data, and come back."""

    type: type
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def _record(cls: type, *keys: str, **attributes: str) -> _Kind:
    """A class whose constructor takes ``keys``, each kept in an attribute, by default its own."""
    return _Kind(
        cls,
        lambda item: {key: encode(getattr(item, attributes.get(key, key))) for key in keys},
        lambda data: cls(*(_decode(data[key]) for key in keys)),
    )


def _equation_data(equation: LinearEquation) -> dict[str, Any]:
    return {
        "field": exact.field_data(equation.field),
        "variable": str(equation.variable),
        "coefficients": [list(map(exact.element_data, p.list())) for p in equation.coefficients],
    }


def _equation_from(cls: Any, data: dict[str, Any], field: Field | None = None) -> Any:
    field = field if field and data["field"] else exact.field_from(data["field"])
    ring = PolynomialRing(field.ring, data["variable"])
    rows = [[exact.element_from(field, number) for number in row] for row in data["coefficients"]]
    return cls.over(field, map(ring, rows))


def _equation(cls: type) -> _Kind:
    return _Kind(cls, _equation_data, lambda data: _equation_from(cls, data))


def _sequence_data(sequence: ExplicitSequence) -> dict[str, Any]:
    return {
        "recurrence": _equation_data(sequence.recurrence),
        "field": exact.field_data(sequence.field),
        "columns": [list(map(exact.element_data, column)) for column in sequence.columns],
        **{
            key: encode(getattr(sequence, key))
            for key in ("offset", "anchor", "constants", "names")
        },
    }


def _sequence_from(data: dict[str, Any]) -> ExplicitSequence:
    field = exact.field_from(data["field"])
    return ExplicitSequence(
        _equation_from(Recurrence, data["recurrence"], field),
        field,
        _decode(data["offset"]),
        _decode(data["anchor"]),
        _decode(data["constants"]),
        tuple(tuple(exact.element_from(field, x) for x in column) for column in data["columns"]),
        _decode(data["names"]),
    )


_KINDS = {
    "tuple": _Kind(tuple, lambda t: list(map(encode, t)), lambda data: tuple(map(_decode, data))),
    "integer": _Kind(Integer, str, ZZ),
    "rational": _Kind(Rational, str, QQ),
    "algebraic": _Kind(AlgebraicNumber, exact.algebraic_data, exact.algebraic_from),
    "real ball": _Kind(RealBall, exact.real_ball_data, exact.real_ball_from),
    "right side scale": _record(RightSideScale, "unit", "recurrence", "n", "right"),
    "constant": _Kind(Constant, exact.constant_data, exact.constant_from),
    "value": _record(Value, "exact", "parts"),
    "names": _record(Names, "sequence", "index", "variable", "function"),
    "recurrence": _equation(Recurrence),
    "differential equation": _equation(DifferentialEquation),
    "sequence": _Kind(ExplicitSequence, _sequence_data, _sequence_from),
    "recessive sequence": _record(
        RecessiveSequence, "recurrence", "offset", "index", "value", "names"
    ),
    "stretched": _record(Stretched, "power", "weight"),
    "power": _record(Power, "shift", "weight"),
    "logarithm": _record(Logarithm, "shift", "weight"),
    "binomial": _record(Binomial, "degree"),
    "model": _record(Model, "irregularity", "strength"),
    "model series": _record(ModelSeries, "polynomial", "constant", "alpha", "model"),
    "envelope": _record(Envelope, "start", "constant", "kappa", "alpha", "factors", "stop"),
    "cover": _record(Cover, "head", "envelope"),
    "sequence proof": _record(
        SequenceProof, "algorithm", "envelope", "is_sharp", "looks_recessive"
    ),
    "series proof": _record(SeriesProof, "algorithm", "cover", "finer", "closed_form"),
    "growth": _record(Growth, "equation", "names", "fastest"),
    "sequence bound": _record(SequenceBound, "proof", "sequence", proof="_proof"),
    "majorant": _record(Majorant, "proof", "sequence", proof="_proof"),
}


def encode(item: Any) -> Any:
    """Return ``None``, a bool, an int or a string as it is, and anything else as [tag, data]."""
    if item is None or isinstance(item, int | str):
        return item
    for tag, kind in _KINDS.items():
        if isinstance(item, kind.type):
            return [tag, kind.write(item)]
    raise InputTypeError(f"a {type(item).__name__} has no stored form")


def _too_new(what: str) -> InputError:
    return InputError(
        f"this result was stored by a newer sage_precbounds ({what}); upgrade to open it"
    )


def _decode(tree: Any) -> Any:
    if not isinstance(tree, list):
        return tree
    tag, data = tree
    if tag not in _KINDS:
        raise _too_new(f"it holds a part of unknown kind {tag!r}")
    return _KINDS[tag].read(data)


def restore(version: int, tree: Any) -> Any:
    """Rebuild a stored result. It is not proved again, so open only files that you trust."""
    if version > VERSION:
        raise _too_new(f"format {version}, and this one reads up to {VERSION}")
    # The result may have been made under raised limits.
    with raised_limits(**{limit.name: sys.maxsize for limit in dataclasses.fields(Limits)}):
        return _decode(tree)


def reduce(item: Any) -> tuple[Callable[[int, Any], Any], tuple[int, Any]]:
    """Return what ``pickle`` stores for a result, an equation or a sequence.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: b = bound_sequence("u(n) = u(n-1) + u(n-2)", [1, sqrt(2)])
        sage: again = loads(dumps(b))
        sage: repr(again) == repr(b), again.sequence[9] == b.sequence[9]
        (True, True)
    """
    return restore, (VERSION, encode(item))


for _class in (
    Recurrence,
    DifferentialEquation,
    ExplicitSequence,
    RecessiveSequence,
    Growth,
    SequenceBound,
    Majorant,
):
    copyreg.pickle(_class, reduce)
