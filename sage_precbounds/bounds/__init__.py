"""This folder exists only for stored pickles, which name ``bounds.storage.restore``.

Bounds are computed in ``upper/``, and shown by ``results/upper/``.
"""
