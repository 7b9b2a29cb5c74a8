"""MOVED."""

from .search.connection import Connection as search_of  # noqa: F401, N813  # MOVED
