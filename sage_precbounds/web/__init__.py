"""The server of ``precbounds serve``: a dictionary, and a page for any pasted equation."""
