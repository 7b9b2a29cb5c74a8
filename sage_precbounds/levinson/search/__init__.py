"""Choosing indices, lengths, precisions and blocks for the checks. No proof is here."""
