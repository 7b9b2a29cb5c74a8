"""Expansions with errors, and their arithmetic."""
