"""The exact growth of the solutions of a recurrence."""
