"""MOVED to upper.advice."""

from .upper.advice import *  # noqa: F403  # MOVED
