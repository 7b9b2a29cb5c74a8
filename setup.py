"""Build the package. Its metadata is in pyproject.toml."""

from setuptools import setup

# In pyproject.toml, no one way to write the licence suits both old and new setuptools.
setup(license="GPL-2.0-or-later")
