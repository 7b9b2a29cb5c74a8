"""Is this true: inequalities and limits."""

__all__: list[str] = []
