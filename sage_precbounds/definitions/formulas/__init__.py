"""Formulas, sums and products: their terms, and their recurrences by creative telescoping."""
