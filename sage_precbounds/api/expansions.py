"""Exactly how: two-sided asymptotic expansions."""

__all__: list[str] = []
