"""One page for any equation."""

__all__: list[str] = []
