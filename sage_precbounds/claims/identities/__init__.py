"""Exact work: numbers with symbols, the recurrence of an expression, signs at one index."""
