"""The path that stored pickles name."""
