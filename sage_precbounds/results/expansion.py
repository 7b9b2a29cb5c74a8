"""MOVED to expansions.expansion."""

from .expansions.expansion import *  # noqa: F403  # MOVED
