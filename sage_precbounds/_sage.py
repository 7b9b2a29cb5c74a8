"""The one place that imports Sage.

SageMath and passagemath both need their top-level module loaded before any other.
"""

import functools
import importlib
import threading
from typing import Any

from .errors import WrongThread

if threading.current_thread() is not threading.main_thread():
    raise WrongThread

#: Only the thread that loaded Sage has a stack for PARI. A process that it forks keeps both.
this_thread = threading.local()
this_thread.has_pari = True

try:
    importlib.import_module("sage.all")
except ImportError:
    try:
        importlib.import_module("sage.all__sagemath_symbolics")
    except ImportError as error:
        raise ImportError(
            "sage_precbounds needs Sage: run it inside SageMath, or install it with its "
            'extra, as in pip install ".[passagemath]"'
        ) from error

from cypari2.handle_error import PariError
from sage.arith.functions import lcm
from sage.arith.misc import bernoulli
from sage.arith.misc import gcd as _gcd
from sage.functions import all as sage_functions
from sage.functions import trig as trigonometric
from sage.functions.gamma import gamma
from sage.functions.generalized import unit_step
from sage.functions.log import exp, log, polylog
from sage.functions.other import binomial, factorial, symbolic_sum
from sage.functions.transcendental import zeta
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.lazy_import import LazyImport
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field import NumberField
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.complex_roots import complex_roots
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, AlgebraicNumber, QQbar, number_field_elements_from_algebraics
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element, Vector
from sage.structure.sage_object import SageObject
from sage.symbolic import constants as symbolic_constants
from sage.symbolic.constants import constants_name_table
from sage.symbolic.expression import Expression, symbol_table
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

# Graphics load on first use: they are slow to import, and a part of their own in passagemath.
Graphics = LazyImport("sage.plot.graphics", "Graphics")
GraphicsArray = LazyImport("sage.plot.multigraphics", "GraphicsArray")
line2d = LazyImport("sage.plot.line", "line2d")
point2d = LazyImport("sage.plot.point", "point2d")
text2d = LazyImport("sage.plot.text", "text")


def gcd(first: Any, second: Any = None) -> Any:
    """Sage's ``gcd``, but quick on a list: passagemath retries a failing import for each one."""
    if second is not None:
        return _gcd(first, second)
    items = [ZZ(item) if isinstance(item, int) else item for item in first] or [ZZ.zero()]
    return functools.reduce(_gcd, items[1:] or items, items[0])
