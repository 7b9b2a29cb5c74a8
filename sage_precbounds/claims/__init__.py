"""Inequalities and limits. The proofs are in docs/proofs/claims.rst.

A claim is read into formulas. Past some index, the sign of a formula is that of the leading term
of its expansion; where all terms cancel, the formula is replaced by a sequence of its own. Before
that index, the expansion settles blocks of indices, and the terms settle the rest.

Each room builds on those before it: ``terms``, ``identities``, ``ring``, ``checks``, ``search``.
To trust a result, read all but the last, which only chooses what is tried.
"""
