"""Smaller recurrences for one solution, whose fastest growth is closer to its own."""
