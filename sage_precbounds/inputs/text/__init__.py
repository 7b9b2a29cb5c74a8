"""Formulas that are written out: text, and Sage or SymPy relations.

Text is cleaned, cut into tokens and parsed; symbolic relations are converted to the same trees.
No text is ever evaluated as code.
"""
