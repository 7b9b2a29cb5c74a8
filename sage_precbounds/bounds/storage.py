"""Every stored pickle calls this function under this path, which therefore never moves."""

from ..results.storage import restore

__all__ = ["restore"]
