"""The functions that only definitions use, by their standard names and by those of each system."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..._sage import QQ
from ...formulas.tree import Node, Place
from ...limits import check_limit
from .algebra import affine, fresh_name, names_in
from .constants import ARITY, function_name

#: The number of arguments of each, and its other names, in lower case and without underscores.
_FUNCTIONS = {
    "floor": (1, ""),
    "ceil": (1, "ceiling"),
    "mod": (2, "modp"),
    "min": (2, "minsymbolic"),
    "max": (2, "maxsymbolic"),
    "fibonacci": (1, "fib a000045"),
    "lucas": (1, "lucasl a000032"),
    "catalan_number": (1, "catalan a000108"),
    "harmonic_number": (1, "harmonic"),
    "legendre_P": (2, "pollegendre"),
    "chebyshev_T": (2, ""),
    "chebyshev_U": (2, ""),
    "hermite": (2, "hermiteh polhermite"),
    "laguerre": (2, "laguerrel"),
    "gen_laguerre": (3, "assoclaguerre"),
    "gegenbauer": (3, "gegenbauerc ultraspherical"),
    "jacobi_P": (4, "jacobi"),
    "hypergeometric": (3, "hypergeom hyper hypergeometricpfq"),
    "reversion": (1, "seriesreversion serreverse inverseseries"),
    "integral": (1, "intformal"),
    # These are written with the others.
    "falling_factorial": (2, "factorialpower"),
    "subfactorial": (1, "a000166"),
    "quotient": (2, "iquo"),
    "cbrt": (1, ""),
    "simplify": (1, "fullsimplify expand functionexpand"),
    "central_binomial": (1, "a000984"),
    **dict.fromkeys(["sec", "csc", "cot", "sech", "csch", "coth"], (1, "")),
}
_STANDARD = {
    alias: name
    for name, (_, aliases) in _FUNCTIONS.items()
    for alias in [name.lower().replace("_", ""), *aliases.split()]
}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh"}
_RECIPROCALS["coth"] = "tanh"
_COUNTED = re.compile(r"(?:hypergeometric|hyp)([0-9])f([0-9])")


def standard_name(name: str) -> str:
    """Return the standard name of any known function, else an empty string."""
    plain = name.lower().replace("_", "")
    return function_name(name) or _STANDARD.get(plain) or plain * bool(_COUNTED.fullmatch(plain))


def call(name: str, arguments: Sequence[Node], place: Place | None) -> Node:
    """Return the tree of a known function, called ``name``, at some arguments."""

    def node(kind: str, value: object, *children: Node) -> Node:
        return Node(kind, value, children, place)

    def inverse(operand: Node) -> Node:
        return node("inverse", None, operand)

    function, count = standard_name(name), len(arguments)
    whole = node("call", function, *arguments)
    if counted := _COUNTED.fullmatch(function):
        upper, lower = int(counted[1]), int(counted[2])
        if count == 3 and arguments[0].kind == arguments[1].kind == "list":
            arguments = [*arguments[0].children, *arguments[1].children, arguments[2]]
            if len(whole.children[0].children) != upper:
                arguments = []
        if len(arguments) != upper + lower + 1:
            raise whole.error(f"{upper}F{lower} takes {upper} + {lower} parameters and an argument")
        lists = node("list", None, *arguments[:upper]), node("list", None, *arguments[upper:-1])
        return call("hypergeometric", [*lists, arguments[-1]], place)
    shape = [argument.kind == "list" for argument in arguments]
    if function == "hypergeometric":
        items = (item for argument in arguments for item in argument.children)
        if shape != [True, True, False] or any(item.kind == "list" for item in items):
            raise whole.error(f"write two lists and an argument, as in {name}([1, 1], [2], 1/2)")
        return whole
    if any(shape):
        raise whole.error(f"{name} takes no list")
    if (function, count) == ("harmonic_number", 2) and str(arguments[1]) == "1":
        return node("call", function, arguments[0])
    if function in ("min", "max") and count > 2:
        check_limit("nesting", count, f"the number of arguments of {name}")
        return node("call", function, call(name, arguments[:-1], place), arguments[-1])
    if (function, count) == ("laguerre", 3):
        return node("call", "gen_laguerre", *arguments)
    if (function, count) == ("harmonic_number", 2) or function == "subfactorial" and count == 1:
        index = fresh_name("j", names_in(whole))
        j, one = node("bound", index), node("number", QQ.one())
        if function == "harmonic_number":
            term = inverse(node("power", None, j, arguments[1]))
            return node("total", index, term, one, arguments[0])
        sign = node("power", None, node("negative", None, one), j)
        term = node("product", None, sign, inverse(node("call", "factorial", j)))
        total = node("total", index, term, node("number", QQ.zero()), arguments[0])
        return node("product", None, node("call", "factorial", *arguments), total)
    arity = ARITY.get(function) or _FUNCTIONS[function][0]
    if count != arity:
        raise whole.error(f"{name} takes {arity} argument(s)")
    first, last = arguments[0], arguments[-1]
    if function in _RECIPROCALS:
        return inverse(node("call", _RECIPROCALS[function], first))
    if function == "falling_factorial":
        binomial = node("call", "binomial", first, last)
        return node("product", None, binomial, node("call", "factorial", last))
    if name == "iquo" and min((affine(first) or {"": -1}).values()) < 0:
        raise whole.error("iquo rounds towards 0, and this may be negative; write floor")
    if function == "quotient":
        return node("call", "floor", node("product", None, first, inverse(last)))
    if function == "central_binomial":
        return node("call", "binomial", node("product", None, node("number", QQ(2)), first), first)
    if function == "cbrt":
        return node("power", None, first, node("number", QQ((1, 3))))
    return first if function == "simplify" else whole
