"""Parsed relations, made into problems: their values, their range, and their right side."""
