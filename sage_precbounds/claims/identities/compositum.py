from ...numbers.compositum import LARGEST_DEGREE, Compositum, FieldTooLarge  # MOVED # noqa: F401
