"""Tails, truncation orders and sums, from the shape of a bound."""
