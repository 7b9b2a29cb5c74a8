"""The one tree of a formula, and its writers."""
