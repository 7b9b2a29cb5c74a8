"""The choice of orders, indices and blocks for the checks, and the report of what they showed."""
