"""Generating functions: their series, and their algebraic and differential equations."""
