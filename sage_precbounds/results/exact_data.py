"""MOVED to storage.numbers."""

from .storage.numbers import *  # noqa: F403  # MOVED
