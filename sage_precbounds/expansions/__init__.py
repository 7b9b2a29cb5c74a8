"""Two-sided asymptotic expansions."""
