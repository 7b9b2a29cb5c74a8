"""Exact numbers, number fields and the balls that enclose them."""
