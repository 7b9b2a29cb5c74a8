"""Formulas, sums, generating functions, equations and systems, read into a ``Definition``."""
