"""The release number, apart so that it can be read without loading Sage."""

VERSION = "0.3.0"
