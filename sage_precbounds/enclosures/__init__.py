"""Numbers that are defined by infinite processes. The proofs are in docs/proofs/numbers.rst."""
