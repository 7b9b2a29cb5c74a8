"""Speed, memory and tightness, each against a peer or a smaller case in the same run."""
