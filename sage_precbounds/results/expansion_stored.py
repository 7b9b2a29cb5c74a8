"""The stored form of an asymptotic expansion."""

from __future__ import annotations

from typing import Any

from .._sage import QQ
from ..expansions.statement import Part, Statement
from . import exact_data as exact
from .expansion import AsymptoticExpansion, Term
from .storage import Kind, record, register


def _part_data(part: Part) -> dict[str, Any]:
    return {
        "constant": exact.complex_ball_data(part.constant),
        "field": exact.field_data(part.field),
        "kappa": str(part.kappa),
        "root": exact.element_data(part.root),
        "stretched": [[str(e), exact.element_data(c)] for e, c in part.stretched],
        "exponent": exact.element_data(part.exponent),
        "series": [[str(p), int(k), exact.element_data(a)] for p, k, a in part.series],
    }


def _part_from(data: dict[str, Any]) -> Part:
    field = exact.field_from(data["field"])
    return Part(
        exact.complex_ball_from(data["constant"]),
        field,
        QQ(data["kappa"]),
        exact.element_from(field, data["root"]),
        tuple((QQ(e), exact.element_from(field, c)) for e, c in data["stretched"]),
        exact.element_from(field, data["exponent"]),
        tuple((QQ(p), k, exact.element_from(field, a)) for p, k, a in data["series"]),
    )


_EXPANSION = ("statement", "sequence", "digits", "assumption")
_KINDS = {
    "expansion part": Kind(Part, _part_data, _part_from),
    "expansion statement": record(Statement, "start", "parts", "errors", "vanishing", "is_real"),
    "expansion term": record(
        Term, "coefficient", "ratio", "kappa", "root", "stretched", "exponent", "log_power"
    ),
    "expansion": record(AsymptoticExpansion, *_EXPANSION, **{key: f"_{key}" for key in _EXPANSION}),
}

register(_KINDS, (AsymptoticExpansion, Term))
