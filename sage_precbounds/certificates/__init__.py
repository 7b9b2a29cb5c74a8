"""Theorems that Lean checks. The method is in docs/proofs/certificates.rst.

The three ``.lean`` files are the checker, with its proof. Nothing in Python is trusted:
``checking.py`` mirrors the checker only so that no file is written that Lean would reject.
"""
