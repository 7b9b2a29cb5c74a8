"""Python, with Sage and SymPy. The code is parsed by ``ast``, and never compiled or run."""

from __future__ import annotations

import ast
import re
import textwrap
import warnings

from ...errors import InputError
from .code import LOOPS, Language, refusal

_MODULES = ("math", "sympy", "sp", "sym", "functools", "fractions", "mpmath", "gmpy2")
_IDENTITIES = ("S", "Integer", "ZZ", "QQ", "SR", "Rational", "Fraction", "sympify")
_DECORATORS = re.compile(r"(?i)(?:\w+\.)?(?:lru_)?(?:cache|memoi[zs]e)\w*(?:\(.*\))?")


def _code(text: str) -> ast.expr:
    """Return a node that is written as ``text``."""
    return ast.Name(text)


class _Writer(ast.NodeTransformer):
    """Rewrites an expression so that ``ast.unparse`` gives the common spelling."""

    def __init__(self, source: str) -> None:
        self.source = source

    def text(self, node: ast.AST) -> str:
        return ast.unparse(self.visit(node))

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        is_decimal = isinstance(node.value, float)
        return _code(ast.get_source_segment(self.source, node) or "") if is_decimal else node

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        return _code(f"if({', '.join(map(self.text, (node.test, node.body, node.orelse)))})")

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if isinstance(node.op, ast.FloorDiv):
            return _code(f"floor(({self.text(node.left)})/({self.text(node.right)}))")
        if isinstance(node.op, ast.Mod):
            return _code(f"mod({self.text(node.left)}, {self.text(node.right)})")
        return self.generic_visit(node)

    def visit_Dict(self, node: ast.Dict) -> ast.expr:
        pairs = zip(node.keys, node.values, strict=True)
        return _code(f"{{{', '.join(f'{self.text(k or v)} = {self.text(v)}' for k, v in pairs)}}}")

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        owner = self.text(node.value)
        if owner == "S" and node.attr in ("Half", "One", "Zero"):
            return _code({"Half": "(1/2)", "One": "1", "Zero": "0"}[node.attr])
        return _code(node.attr if owner in _MODULES else f"({owner}).{node.attr}")

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        function, arguments = ast.unparse(node.func), list(map(ast.unparse, node.args))
        if node.keywords:
            return node
        if function == "int":
            raise refusal("int rounds, which is not supported; remove it", ast.unparse(node))
        if function == "Eq" and len(arguments) == 2:
            return _code(" = ".join(arguments))
        if function in _IDENTITIES and len(arguments) in (1, 2):
            return _code(f"(({')/('.join(arguments)}))" if arguments[1:] else f"({arguments[0]})")
        if method := re.fullmatch(r"\((.*)\)\.diff", function):
            return _code(f"diff({', '.join([method[1], *arguments])})")
        at = re.fullmatch(r"\((?:diff|Derivative)\((\w+)\((\w+)\)(.*)\)\)\.subs", function)
        count = at and re.fullmatch(rf", {at[2]}, (\d+)|(?:, {at[2]})*", at[3])
        if at and count and len(arguments) == 2 and arguments[0] == at[2]:
            return _code(f"{at[1]}^({count[1] or at[3].count(',') or 1})({arguments[1]})")
        if function == "pow" and len(arguments) == 2:
            return _code(f"(({arguments[0]})^({arguments[1]}))")
        return node

    def value(self, statements: list[ast.stmt], rest: str = "") -> str:
        """Return what a block returns, where ``rest`` is what the code after it returns."""
        for statement in reversed(statements):
            match statement:
                case ast.Return(value=ast.expr() as returned):
                    rest = self.text(returned)
                case ast.If(test, body, other):
                    values = (self.value(block, rest) for block in (body, other))
                    rest = f"if({self.text(test)}, {', '.join(values)})"
                case ast.Raise():
                    rest = ""
                case ast.Expr(ast.Constant(str())):
                    pass
                case _:
                    raise refusal(LOOPS, ast.unparse(statement))
        return rest

    def statement(self, node: ast.stmt) -> str:
        match node:
            case ast.FunctionDef(name, arguments, body, decorators):
                if not all(_DECORATORS.fullmatch(ast.unparse(d)) for d in decorators):
                    raise refusal("a decorator could change the values; keep only a cache", name)
            case ast.Assign([ast.Name(name)], ast.Lambda(arguments, returned)):
                body = [ast.Return(returned)]
            case ast.Expr(ast.Lambda(arguments, returned)):
                name, body = "a", [ast.Return(returned)]
            case _:
                return " ".join(self.text(node).split())
        if not arguments.args or arguments.vararg or arguments.kwonlyargs or arguments.defaults:
            raise refusal("only a function of plain arguments is supported; substitute them", name)
        return f"{name}({', '.join(a.arg for a in arguments.args)}) = {self.value(body)}"


def _statements(code: str) -> list[str]:
    # Sage's powers and ranges
    code = re.sub(r"(?<=in )[(\[](\w+) *\.\. *([^()\[\]]+)[)\]]", r"range(\1, \2 + 1)", code)
    code = textwrap.dedent(code.replace("^", "**")).strip()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            module = ast.parse(code)
    except (SyntaxError, ValueError, MemoryError) as error:
        raise InputError(f"this is not valid Python: {error}") from None
    return list(map(_Writer(code).statement, module.body))


PYTHON = Language(
    "Python",
    r"\bdef +\w+ *\(|(?:=|^) *lambda +\w+ *:|\bimport +[\w*]|\b(?:Eq|symbols|HolonomicFunction)\("
    r"|\b[rd]solve\((?![^;]*:=)(?!\s*\{)",
    r"#.*",
    _statements,
    first=0,
)
