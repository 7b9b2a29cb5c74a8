"""The results that users hold: their values, formulas, plots and stored form."""

from . import stored_bounds as stored_bounds  # tells pickle how to store them
