"""MOVED to upper.sequence_bound."""

from .upper.sequence_bound import *  # noqa: F403  # MOVED
