"""Claims and expressions, from text or from Sage and SymPy."""
