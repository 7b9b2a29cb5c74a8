"""Trees read as linear forms in the unknown, with hypergeometric terms on the right side."""
