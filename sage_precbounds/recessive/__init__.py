"""The solution of slowest growth."""
