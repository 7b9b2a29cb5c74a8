"""Exact answers: closed forms, and constants that are proved or guessed."""
