"""The plain data that the engines hand back: a constant and a shape."""
