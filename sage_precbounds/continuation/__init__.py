"""Analytic continuation of the solutions of a differential equation along a path."""
