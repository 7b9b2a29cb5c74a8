"""What a claim is made of: expressions in n and in the terms of sequences."""
