"""The stored form of results. Each result registers its own kind, beside its class."""

from . import kinds as kinds  # registers the parts that results are made of
from .format import VERSION, Kind, decode, encode, record, reduce, register, restore

__all__ = ["VERSION", "Kind", "decode", "encode", "record", "reduce", "register", "restore"]
