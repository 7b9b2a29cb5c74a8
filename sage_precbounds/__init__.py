"""Proved bounds for P-recursive sequences and D-finite series."""
