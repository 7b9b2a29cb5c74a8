from ..numbers.radicals import Combination, Radical, RadicalBasis, Surd, as_radical  # MOVED # noqa
