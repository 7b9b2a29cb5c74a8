"""The page of an equation: its parts, the workers that compute them, and its HTML."""
