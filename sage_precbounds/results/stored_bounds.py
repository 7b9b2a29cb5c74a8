"""The stored form of numbers, equations, sequences and upper bounds."""

from __future__ import annotations

from typing import Any

from .._sage import (
    QQ,
    ZZ,
    AlgebraicNumber,
    ComplexBall,
    Integer,
    PolynomialRing,
    Rational,
    RealBall,
)
from ..equations.differential import DifferentialEquation
from ..equations.linear import LinearEquation
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..numbers.fields import Field
from ..numbers.values import Constant, Value
from ..recessive.scale import RightSideScale
from ..recessive.sequence import RecessiveSequence
from ..reduction.assumption import Assumption
from ..upper.shapes.binomial import Binomial
from ..upper.shapes.envelope import Cover, Envelope
from ..upper.shapes.factors import Logarithm, Power, Stretched
from ..upper.shapes.models import Model, ModelSeries
from ..upper.shapes.proofs import SequenceProof, SeriesProof
from . import exact_data as exact
from .advice import Advice
from .growth import Growth
from .majorant import Majorant
from .sequence_bound import SequenceBound
from .storage import Kind, decode, encode, record, register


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


def _equation(cls: type) -> Kind:
    return Kind(cls, _equation_data, lambda data: _equation_from(cls, data))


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
        decode(data["offset"]),
        decode(data["anchor"]),
        decode(data["constants"]),
        tuple(tuple(exact.element_from(field, x) for x in column) for column in data["columns"]),
        decode(data["names"]),
    )


def _result(cls: type, *attributes: str) -> Kind:
    """A record whose keys are the names of its attributes, without the marks of privacy."""
    keys = {attribute.lstrip("_"): attribute for attribute in attributes}
    return record(cls, *keys, **keys)


_KINDS = {
    "tuple": Kind(tuple, lambda t: list(map(encode, t)), lambda data: tuple(map(decode, data))),
    "integer": Kind(Integer, str, ZZ),
    "rational": Kind(Rational, str, QQ),
    "algebraic": Kind(AlgebraicNumber, exact.algebraic_data, exact.algebraic_from),
    "real ball": Kind(RealBall, exact.real_ball_data, exact.real_ball_from),
    "complex ball": Kind(ComplexBall, exact.complex_ball_data, exact.complex_ball_from),
    "right side scale": record(RightSideScale, "unit", "recurrence", "n", "right"),
    "constant": Kind(Constant, exact.constant_data, exact.constant_from),
    "value": record(Value, "exact", "parts"),
    "names": record(Names, "sequence", "index", "variable", "function", "notes"),
    "recurrence": _equation(Recurrence),
    "differential equation": _equation(DifferentialEquation),
    "sequence": Kind(ExplicitSequence, _sequence_data, _sequence_from),
    "recessive sequence": record(
        RecessiveSequence, "recurrence", "offset", "index", "value", "names"
    ),
    "stretched": record(Stretched, "power", "weight"),
    "power": record(Power, "shift", "weight"),
    "logarithm": record(Logarithm, "shift", "weight"),
    "binomial": record(Binomial, "degree"),
    "model": record(Model, "irregularity", "strength"),
    "model series": record(ModelSeries, "polynomial", "constant", "alpha", "model"),
    "envelope": record(Envelope, "start", "constant", "kappa", "alpha", "factors", "stop"),
    "cover": record(Cover, "head", "envelope"),
    "sequence proof": record(SequenceProof, "algorithm", "envelope", "is_sharp", "looks_recessive"),
    "series proof": record(SeriesProof, "algorithm", "cover", "finer", "closed_form"),
    "assumption": record(Assumption, "recurrence", "index", "dropped"),
    "advice": record(Advice, "later", "seeming"),
    "growth": _result(Growth, "equation", "names", "fastest", "_rank", "_assumption"),
    "sequence bound": _result(
        SequenceBound, "_proof", "sequence", "_assumption", "_lower", "_advice"
    ),
    "majorant": _result(Majorant, "_proof", "sequence", "_assumption"),
}

register(
    _KINDS,
    (
        Recurrence,
        DifferentialEquation,
        ExplicitSequence,
        RecessiveSequence,
        Growth,
        SequenceBound,
        Majorant,
    ),
)
