"""The results that users hold: their values, formulas, plots and stored form."""
