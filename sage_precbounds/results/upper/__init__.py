"""Upper bounds: on the terms of a sequence, and on the coefficients of its series."""
