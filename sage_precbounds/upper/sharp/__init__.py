"""Bounds with the true asymptotic shape. The proof is in docs/proofs/sharp.rst."""
