"""What people paste around and instead of the core grammar of ``text/``.

Each dialect is rewritten into that grammar, which alone gives a meaning. Nothing is run.
"""
