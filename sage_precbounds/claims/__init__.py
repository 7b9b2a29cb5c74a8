"""Inequalities and limits. The proofs are in docs/proofs/claims.rst.

A claim is read into formulas. Past some index, the sign of a formula is that of the leading term
of its expansion; where all terms cancel, the formula is replaced by a sequence of its own. Before
that index, the expansion settles blocks of indices, and the terms settle the rest.

Each room builds on those before it: ``terms``, ``identities``, ``ring``, ``checks``, ``search``.
To trust a result, read all but the last, which chooses what is tried, and what puts the checked
facts together there: ``prove`` with ``_Prover.settle``, and ``limit_of`` with ``_LimitSearch``.

The way of one claim: ``inputs/claims`` makes a ``Claim`` of ``Condition`` objects. ``prove`` gives
each of their formulas a ``SignSearch``. That has each ``Source`` describe its sequence, combines
the descriptions in a ``Ring``, and reads the sign for large n from a ``ClassExpansion``. A
``Sweep`` covers the indices before. The ``Outcome`` becomes the ``Theorem`` of a ``Verdict``.
"""
