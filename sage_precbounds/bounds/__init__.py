"""The results that users hold: their values, formulas, plots and stored form."""

from . import storage as storage  # tells pickle how to store them
