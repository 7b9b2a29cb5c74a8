"""Sphinx settings. ``make docs`` builds the manual, and ``make test`` runs its examples."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from sage_precbounds._version import VERSION  # noqa: E402

project = "sage_precbounds"
release = version = VERSION

extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
highlight_language = "text"

autodoc_member_order = "bysource"
autodoc_typehints = "none"

html_title = f"sage_precbounds {VERSION}"
html_show_copyright = False
html_theme_options = {"page_width": "1080px", "description": "Proved bounds for recurrences"}
