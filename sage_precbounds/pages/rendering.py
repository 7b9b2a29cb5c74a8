"""Entries as HTML. Only this module and ``mathml`` need Jinja2 and latex2mathml."""

from __future__ import annotations

from functools import cache
from typing import Any

from .._version import VERSION


def missing_library(error: ImportError, user: str, libraries: str) -> ImportError:
    """Return the error that says what to install."""
    return ImportError(
        f"{user} needs {error.name}, which is missing; "
        f"get it with: pip install {libraries} (in SageMath: sage -pip)"
    )


@cache
def environment() -> Any:
    """Return the templates, in which every value is escaped unless it is typeset here."""
    try:
        from jinja2 import Environment, PackageLoader, StrictUndefined
        from markupsafe import Markup

        from . import mathml
    except ImportError as error:
        raise missing_library(error, "a report in HTML", "jinja2 latex2mathml") from error

    def typeset(latex: str) -> list[tuple[str, bool]]:
        """Give no line where the converter fails, so that the plain text is shown instead."""
        try:
            return [(Markup(line), is_remark) for line, is_remark in mathml.lines(latex)]
        except Exception:  # its errors have no common base
            return []

    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["typeset"] = typeset
    templates.globals["version"] = VERSION
    return templates


def render(template: str, **values: Any) -> str:
    """Fill a template of ``templates/``."""
    return str(environment().get_template(template).render(**values))
