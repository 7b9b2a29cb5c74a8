"""The calls that wrap an equation, such as ``RSolve[...]`` or ``rectoproc(...)``."""

from __future__ import annotations

import re

from .code import NAME, call, refusal, split, unbracketed

_SOLVER = re.compile(
    r"(?:Asymptotic|N)?[RD]Solve(?:Value)?|RecurrenceTable|[rd]solve|rectoproc|LinearRecurrence"
    r"|Differen(?:ce|tial)Root|HolonomicFunction"
)
_TARGET = rf"({NAME})(?: *[(\[] *{NAME} *[)\]])?"
_AROUND = ("print", "Print", "simplify", "Simplify", "FullSimplify")
#: Arguments that choose which terms are shown, or how they are computed.
_OPTION = re.compile(rf"(?:type *= *)?'?{NAME}'?|\{{[^{{}},=]+(?:,[^{{}},=]+){{0,2}}\}}")


def equations_of(code: str) -> list[str]:
    """Return the members of a list or a set of equations. An expression is equal to 0."""
    inside = unbracketed(code, "[{(")
    members = [member for member in split(inside, r",|&&|\bunion\b") if member]
    if members != [inside]:
        return [equation for member in members for equation in equations_of(member)]
    return [inside if len(split(inside, "=")) > 1 else f"{inside} = 0"]


def _items(code: str) -> list[str]:
    return split(unbracketed(code, "[{"), ",")


def _linear_recurrence(arguments: list[str], code: str) -> list[str]:
    kernel, values = _items(arguments[0]), _items(arguments[1]) if arguments[1:] else []
    if len(kernel) != len(values) or len(arguments) > 3:
        raise refusal("LinearRecurrence needs as many initial values as coefficients", code)
    right = " + ".join(f"({c})*a(n-{k})" for k, c in enumerate(kernel, 1))
    return [f"a(n) = {right}", *(f"a({k}) = {value}" for k, value in enumerate(values, 1))]


def _holonomic(arguments: list[str], code: str) -> list[str]:
    if len(arguments) not in (2, 4) or (arguments[2:] and arguments[3][:1] != "["):
        raise refusal("give the object itself, or its values as a list of derivatives", code)
    values = _items(arguments[3]) if arguments[2:] else []
    derivatives = (f"y^({k})({arguments[2]}) = {value}" for k, value in enumerate(values))
    return [f"({arguments[0]})*y({arguments[1]}) = 0", *derivatives]


def solved_equations(code: str) -> tuple[list[str], list[str]] | None:
    """Return the equations in the call of a solver, and the arguments that are skipped."""
    function, arguments, rest = call(code)
    if function in _AROUND and len(arguments) == 1 and not rest:
        return solved_equations(arguments[0])
    if not _SOLVER.fullmatch(function):
        if _SOLVER.search(code):
            raise refusal("what is around the solver could change its result; remove it", code)
        return None
    if rest and not (function.endswith("Root") and re.fullmatch(rf"\[ *{NAME} *\]", rest)):
        raise refusal("what follows the solver could change its result; remove it", rest)
    if function == "LinearRecurrence":
        return _linear_recurrence(arguments, code), [a for a in arguments[2:] if a[:1] == "{"]
    if function == "HolonomicFunction":
        return _holonomic(arguments, code), []
    if function.endswith("Root"):
        head, inner, rest = call(arguments[0])
        if head != "Function" or len(inner) != 2 or rest or arguments[1:]:
            raise refusal(f"{function} needs one argument, Function[{{y, n}}, equations]", code)
        return equations_of(inner[1]), []
    equations, skipped = equations_of(arguments[0]), []
    unknown = ""
    for position, argument in enumerate(arguments[1:]):
        argument = re.sub(r"^(?:ics|init) *= *", "", argument)
        target = re.fullmatch(_TARGET, unbracketed(argument, "{"))
        if position == 0 and target:
            unknown = target[1]
        elif position == 0 and all(re.fullmatch(_TARGET, item) for item in _items(argument)):
            skipped.append(argument)  # the unknowns of a system
        elif argument[:1] == "{" and "=" in argument:
            equations += [re.sub(r"^(-?\d+) =", rf"{unknown}(\1) =", e) for e in _items(argument)]
        elif function == "rsolve" and unknown and argument[:1] in ("[", "("):
            values = filter(None, split(argument[1:-1], ","))
            equations += [f"{unknown}({k}) = {value}" for k, value in enumerate(values)]
        elif position and _OPTION.fullmatch(argument):
            skipped += [argument] * (argument[0] == "{")
        else:
            raise refusal(
                f"this argument of {function} could change its result; remove it", argument
            )
    return equations, skipped
