"""MOVED to upper.majorant."""

from .upper.majorant import *  # noqa: F403  # MOVED
