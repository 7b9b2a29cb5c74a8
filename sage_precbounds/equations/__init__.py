"""Recurrences, differential equations, and the sequences that they define."""
