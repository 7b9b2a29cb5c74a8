"""MOVED to formulas/decimals.py."""

from ..formulas.decimals import *  # noqa: F403  # MOVED
