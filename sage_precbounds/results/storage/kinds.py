"""The stored form of what results are made of: numbers, formulas, sequences and shapes."""

from __future__ import annotations

from typing import Any

from ..._sage import (
    QQ,
    ZZ,
    AlgebraicNumber,
    ComplexBall,
    Expression,
    Integer,
    PolynomialRing,
    Rational,
    RealBall,
)
from ...equations.differential import DifferentialEquation
from ...equations.linear import LinearEquation
from ...equations.problem import Names
from ...equations.recurrence import Recurrence
from ...equations.sequence import ExplicitSequence
from ...expansions.statement import Part, Statement
from ...formulas.tree import Node, Place
from ...numbers.fields import Field
from ...numbers.values import Constant, Value
from ...recessive.scale import RightSideScale
from ...recessive.sequence import RecessiveSequence
from ...reduction.assumption import Assumption
from ...scales.scale import Scale
from ...upper.shapes.binomial import Binomial
from ...upper.shapes.envelope import Cover, Envelope
from ...upper.shapes.factors import Logarithm, Power, Stretched
from ...upper.shapes.models import Model, ModelSeries
from ...upper.shapes.proofs import SequenceProof, SeriesProof
from . import numbers as exact
from .format import Kind, decode, encode, record, register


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


def _formula_data(node: Node) -> list[Any]:
    """An alias is kept as it is written, and a typed product keeps its right to brackets."""
    if node.kind == "alias":
        return _formula_data(node.children[0])
    kind = "typed product" if node.kind == "product" and node.place else node.kind
    return [kind, encode(node.value), *map(_formula_data, node.children)]


def _formula_from(data: list[Any]) -> Node:
    kind, place = ("product", Place("", 0, 0)) if data[0] == "typed product" else (data[0], None)
    return Node(kind, decode(data[1]), tuple(map(_formula_from, data[2:])), place)


def _part_data(part: Part) -> dict[str, Any]:
    scale = part.scale
    return {
        "constant": exact.complex_ball_data(part.constant),
        "field": exact.field_data(part.field),
        "kappa": str(scale.kappa),
        "root": exact.element_data(scale.root),
        "stretched": [[str(e), exact.element_data(c)] for e, c in scale.stretched],
        "exponent": exact.element_data(scale.exponent),
        "series": [[str(p), int(k), exact.element_data(a)] for p, k, a in part.series],
    }


def _part_from(data: dict[str, Any]) -> Part:
    field = exact.field_from(data["field"])
    root, exponent = (exact.element_from(field, data[key]) for key in ("root", "exponent"))
    stretched = tuple((QQ(e), exact.element_from(field, c)) for e, c in data["stretched"])
    return Part(
        exact.complex_ball_from(data["constant"]),
        Scale(field, QQ(data["kappa"]), root, stretched, exponent),
        tuple((QQ(p), k, exact.element_from(field, a)) for p, k, a in data["series"]),
    )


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
    "expression": Kind(Expression, exact.expression_data, exact.expression_from),
    "formula": Kind(Node, _formula_data, _formula_from),
    "names": record(
        Names,
        "sequence",
        "index",
        "variable",
        "function",
        "notes",
        "guess",
        "definition",
        "reading",
    ),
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
    "expansion part": Kind(Part, _part_data, _part_from),
    "expansion statement": record(Statement, "start", "parts", "errors", "vanishing", "is_real"),
}

register(_KINDS, (Recurrence, DifferentialEquation, ExplicitSequence, RecessiveSequence))
