"""MOVED to formulas/."""

from ..formulas.building import name  # MOVED
from ..formulas.converting import from_expression


class Printer:  # noqa
    def __init__(self, latex=False, series=False):  # type: ignore  # noqa
        self.write, self.series = (lambda node: node._latex_()) if latex else str, series

    def expression(self, expression):  # type: ignore  # noqa
        return self.write(from_expression(expression, self.series))

    def name(self, word):  # type: ignore  # noqa
        return self.write(name(word))
