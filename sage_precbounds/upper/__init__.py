"""Upper bounds: their shapes, and the three ways to prove one."""
