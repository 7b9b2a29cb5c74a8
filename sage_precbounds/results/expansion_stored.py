"""MOVED into expansions/expansion.py."""  # MOVED
