"""Asymptotic expansions, and their layout for a reader."""
