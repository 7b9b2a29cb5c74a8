"""An effective Levinson theorem, which ties the true solutions of a recurrence to formal ones.

The modules here are the checks: each proves what it is given, or says what was short, and none
retries. What they are given is chosen in ``search/``, which must only keep N at or past the
anchor of the sequence, and hand over its true terms there. Begin with ``theorem.py``.
"""
