"""A recursive-descent parser for expressions, which refuses what could be read in two ways."""

from __future__ import annotations

import re

from ..._sage import ZZ
from ...formulas.tree import Node
from ...limits import check_limit
from .algebra import BINDING, dotted_sum, names_in, product
from .ambiguity import is_group, is_numbering, may_be_rounded, product_doubt
from .binding import EXTRACTIONS, PHRASES, STARTS, Binding
from .constants import ARITY, CONSTANTS, decimal
from .cursor import CONGRUENCE
from .derivatives import Derivatives
from .functions import call, standard_name
from .ranges import run_of_terms
from .roles import DIFFERENTIATION
from .tokens import CLOSING, COMPARISONS, Token, group_end, split_at

#: These are also the names of constants, so they need brackets around an argument.
_GREEK = ("gamma", "zeta")


def _is_small_gamma(token: Token) -> bool:
    text, start, end = token.place
    return text[start:end] in ("γ", "\\gamma")


class Parser(Binding, Derivatives):
    """Reads expressions, and the comparisons between them."""

    def chain(self) -> tuple[list[Node], list[str]]:
        """Read all the tokens, as expressions and the comparisons between them."""
        sides, signs = [self._sum()], []
        while sign := self._take(*COMPARISONS, ".."):
            signs.append(sign.kind)
            if sign.kind == "=" and self._ahead("...", "="):
                self.position += 2
                run = run_of_terms(sides[-1], self._sum())
                sides += run
                signs += ["="] * (len(run) - 1)
            else:
                sides.append(self._remainder())
        self._expect("end", "an operator or the end of the formula")
        return sides, signs

    def expression(self) -> Node:
        """Read all the tokens, as one expression."""
        node = self._sum()
        self._expect("end", "an operator or the end of the expression")
        return node

    def _remainder(self) -> Node:
        """Read an expression, and ``mod m`` after it."""
        first, dividend = self.next, self._sum()
        if dividend.has_unknown or not (self._take("mod") or self._take_word("mod")):
            return dividend
        operands = dividend, self._sum()
        is_loose = any(n.kind in ("sum", "negative") and not is_group(n) for n in operands)
        is_loose |= any(part.kind in (*BINDING, "coefficient") for part in dividend.walk())
        if is_loose or dividend.is_constant:
            raise self._since(first).error(CONGRUENCE)
        return self._node(first, "call", "mod", *operands)

    def _is_negated(self) -> bool:
        negated = False
        while sign := self._take("+", "-"):
            negated ^= sign.kind == "-"
        return negated

    def _sum(self) -> Node:
        first = self.next
        terms: list[Node] = []
        dots = 0
        while not terms or self.next.kind in ("+", "-"):
            if terms and not dots and self._ahead("+", "...", "+"):
                self.position, dots = self.position + 2, len(terms)
            start, negated = self.next, self._is_negated()
            term = self._product()
            if negated and not terms and self._has_remainder(start):
                raise self._since(start).error("ambiguous sign; put brackets around the dividend")
            terms.append(self._node(start, "negative", None, term) if negated else term)
        terms = dotted_sum(terms, dots) if dots else terms
        return terms[0] if len(terms) == 1 else self._node(first, "sum", None, *terms)

    def _has_remainder(self, start: Token) -> bool:
        """Whether a division that rounds, or a remainder, came since a token, outside brackets."""
        first = next(j for j in range(self.position - 1, -1, -1) if self.tokens[j] is start)
        return bool(split_at(self.tokens[first : self.position], ("//", "%"))[1])

    def _product(self) -> Node:
        first = self.next
        factors = [self._power()]
        while True:
            start, before, glued = self.next, self.tokens[self.position - 1], self._is_glued
            if self._take("*", "/"):
                negated = self._is_negated()
                factor = self._power()
                factor = self._node(start, "negative", None, factor) if negated else factor
                if start.kind == "/":
                    factor = self._node(start, "inverse", None, factor)
            elif self._take("//", "%"):
                operands = [product(*factors, place=self._since(first)), self._power()]
                function = "mod" if start.kind == "%" else "quotient"
                factors, factor = [], call(function, operands, self._since(first))
            elif start.kind in STARTS and not self._ahead_word("mod", "in", "choose"):
                factor = self._power()
                # Only in a linear equation has 1/2a(n) one reading.
                shown = factor
                if self.roles.sequences and factor.has_unknown:
                    shown = Node("power" if factor.kind == "power" else "name")
                doubt = product_doubt(factors[-1], before, start, shown, glued)
                if start.kind == "(" and self._is_argument(factors[-1], factor):
                    factor = self._powered_term(factors.pop(), factor)
                    doubt = ""
                opens = len(factors) == 1 and first is self.tokens[0] and is_numbering(factors[0])
                if not glued and (opens or (self.next.kind == "end" and is_numbering(factor))):
                    doubt = "ambiguous number; remove it if it numbers the equation, else write *"
                if doubt:
                    place = factors[-1].place or start.place
                    raise place.through(self._since(start)).error(doubt)
            else:
                break
            factors.append(factor)
        return factors[0] if len(factors) == 1 else self._node(first, "product", None, *factors)

    def _is_argument(self, left: Node, bracket: Node) -> bool:
        """Whether a bracket may be the argument of a series that stands alone in ``left``."""
        sequences = self.roles.sequences
        if not names_in(left) & sequences or bracket.has_unknown or names_in(bracket) & sequences:
            return False
        is_raised = left.kind == "power" and left.children[0].kind == "name"
        return is_raised or bracket.kind == "name"

    def _powered_term(self, left: Node, argument: Node) -> Node:
        """Read ``A^2(x)`` as the square of A(x)."""
        base, exponent = left.children if left.kind == "power" else (left, left)
        is_power = exponent.kind == "number" and exponent.value in ZZ and not is_numbering(exponent)
        if not (is_power and base.kind == argument.kind == "name"):
            raise argument.error(
                "ambiguous bracket, which may be an argument; write A(x)^2, and * for a product"
            )
        term = Node("unknown", (base.value, 0), (argument,), base.place)
        return Node("power", None, (term, exponent), left.place)

    def _power(self) -> Node:
        first = self.next
        base = self._atom()
        while self.roles.is_differential and self._take("'"):
            base = self._derivative(first, base, 1)
        if self.roles.is_differential and base.has_unknown:
            base = self._applied(first, base)
        if mark := self._take("!", "!!"):
            function = "factorial" if mark.kind == "!" else "double_factorial"
            base = self._node(first, "call", function, base)
        if not self._take("^"):
            return base
        if self._is_order(first, base):
            raise self._since(first).error(
                "ambiguous exponent in brackets, which may be an order or a factorial power; "
                "remove them, or write harmonic(n, 2) or pochhammer(x, n)"
            )
        self.exponents += 1
        check_limit("nesting", self.exponents, "the nesting of exponents")
        start, negated = self.next, self._is_negated()
        exponent = self._power()
        self.exponents -= 1
        if self.tokens[self.position - 1].kind in ("!", "!!"):
            raise self._since(first).error("ambiguous factorial; write (x^y)! or x^(y!)")
        if negated:
            exponent = self._node(start, "negative", None, exponent)
        return self._node(first, "power", None, base, exponent)

    def _is_order(self, first: Token, base: Node) -> bool:
        """Whether the exponent that follows is written as in ``H_n^{(2)}`` or ``x^{(n)}``."""
        is_braced = self.next.kind == "{"
        kinds = [token.kind for token in self.tokens[self.position + is_braced :][:4]]
        if kinds[:3:2] != ["(", ")"] or base.is_constant or (is_braced and kinds[3] != "}"):
            return False
        return is_braced or (base.kind == "unknown" and first.place.text[first.place.end] == "_")

    def _check_radicand(self, token: Token, argument: Node) -> None:
        """Refuse ``√1-4x`` and ``√n+1``, whose bar may have been lost in a copy."""
        is_bare = self.tokens[self.position - 1].kind in ("number", "name")
        is_typeset = token.place.text[token.place.start] == "\\"
        may_go_on = self._is_glued and not is_typeset and not argument.is_constant
        if is_bare and self.next.kind in ("+", "-") and (may_go_on or str(argument) == "1"):
            raise self._since(token).error("ambiguous root; put its argument in brackets")

    def _atom(self) -> Node:
        before = self.tokens[self.position - 1]
        if self.roles.has_dots and (dots := self._take("...")):
            return self._node(dots, "name", "...")
        if self.roles.has_dots and self._ahead("[") and self._has_quotients():
            return self._simple_fraction()
        token = self._take(*STARTS)
        if not token:
            raise self._unexpected("a number, a name or a bracket")
        if token.kind == "number" and self._is_hypergeometric(token):
            name = f"hyp{token.value}{self._expect('name', 'a name').value}"
            return call(name, self._arguments(has_lists=True), self._since(token))
        if token.kind == "number":
            return self._node(token, "number", decimal(token.value, self.allowance))
        if token.kind == "name":
            return self._named(token)
        if token.kind in ("derivative", "d/d"):
            name, order, variable = token.value
            if self.roles.variable and variable not in (None, self.roles.variable):
                raise token.place.error(f"only derivatives in {self.roles.variable} are supported")
            return self._unknown(token, name, order) if name else self._operand(token, order)
        if token.kind == "total":
            return self._total(token)
        if token.kind in PHRASES:
            return self._phrase(token)
        if token.kind == "[" and self._is_extraction():
            return self._extraction(token, "]")
        if token.kind == "root" and self._ahead("[", "number", "]", "{"):
            exponent = self._node(token, "inverse", None, self._atom())
            return self._node(token, "power", None, self._atom(), exponent)
        if token.kind == "root":
            root = self._node(token, "call", "sqrt", self._argument(False))
            self._check_radicand(token, root.children[0])
            is_closed = self.tokens[self.position - 1].kind in (")", "}")
            if self.next.kind in STARTS and self._is_glued and not is_closed:
                raise self._since(token).error("ambiguous root; put its argument in brackets")
            return root
        if token.kind in ("frac", "binom"):
            top, bottom = self._argument(True), self._argument(True)
            if token.kind == "binom":
                return self._node(token, "call", "binomial", top, bottom)
            return self._node(
                token, "product", None, top, self._node(token, "inverse", None, bottom)
            )
        inner = self._remainder()
        if self._take("choose") or self._take_word("choose"):
            inner = self._node(token, "call", "binomial", inner, self._sum())
        elif self._take("over"):
            inverse = self._node(token, "inverse", None, self._sum())
            inner = self._node(token, "product", None, inner, inverse)
        self._expect(CLOSING[token.kind], "an operator or a closing bracket")
        if token.kind == "(" and self.next.kind == "_" and not inner.has_unknown:
            raise self._since(token).error(
                "ambiguous subscript: the factorial may rise or fall; write pochhammer(x, n)"
            )
        is_escaped = token.place.text.startswith("\\{", token.place.start)
        may_round = (token.kind == "[" or is_escaped) and not self.roles.is_differential
        if may_round and may_be_rounded(inner, before.kind, self.next.kind):
            part = "fractional" if is_escaped else "integer"
            raise self._since(token).error(
                f"ambiguous brackets, which may mean the {part} part; use round ones to group"
            )
        return Node(inner.kind, inner.value, inner.children, self._since(token))

    def _has_quotients(self) -> bool:
        inside = self.tokens[self.position + 1 : group_end(self.tokens, self.position) - 1]
        return split_at(inside, (";", ","))[1][:1] == [";"]

    def _simple_fraction(self) -> Node:
        """Read ``[1; 2, 3, ...]`` as ``1 + 1/(2 + 1/(3 + 1/...))``."""
        first = self.next
        *quotients, tail = self._arguments(has_lists=True)
        check_limit("nesting", len(quotients), "the depth of a continued fraction")
        for quotient in reversed(quotients):
            tail = self._node(
                first, "sum", None, quotient, self._node(first, "inverse", None, tail)
            )
        return tail

    def _is_hypergeometric(self, number: Token) -> bool:
        """Whether a number opens ``2F1(``."""
        name = self.next.value if self._ahead("name", "(") or self._ahead("name", "[") else ""
        is_named = name in (self.roles.unknown, *self.roles.sequences)
        return not is_named and self._is_glued and bool(re.fullmatch(r"\dF\d", number.value + name))

    def _unbracketed(self, token: Token, function: str) -> Node:
        """Read the rest of ``log 2`` or ``\\sin{1}``."""
        is_fraction = self.next.kind == "frac"
        argument = self._atom() if is_fraction else self._argument(False)
        if function == "sqrt":
            self._check_radicand(token, argument)
        is_braced = self.tokens[self.position - 1].kind == "}"
        is_term = self.next.kind == "name" and self.next.value == self.roles.unknown
        may_go_on = self.next.kind == "/" or (self.next.kind in STARTS and not is_term)
        if self.next.kind in ("^", "!") or (may_go_on and not is_braced):
            raise self._since(token).error("ambiguous argument; put it in round brackets")
        return self._node(token, "call", function, argument)

    def _argument(self, one_digit: bool) -> Node:
        """Read what a LaTeX command applies to: a group, a name, or a number."""
        token = self.next
        if token.kind in ("{", "("):
            return self._atom()
        if self._take("name"):
            return self._plain_name(token)
        digits = self._expect("number", "an argument in braces").value
        if one_digit and digits.isdigit() and digits[1:]:
            self.position -= 1
            self.tokens[self.position] = Token("number", digits[1:], token.place)
            digits = digits[0]
        return Node("number", decimal(digits, self.allowance), (), token.place)

    def _plain_name(self, token: Token) -> Node:
        if token.value in self.roles.constants:
            meaning = self.roles.constants[token.value]
            return self._node(token, meaning.kind, meaning.value, *meaning.children)
        if token.value in CONSTANTS and token.value not in (self.roles.variable, *self.indices):
            return self._node(token, "number", CONSTANTS[token.value])
        return self._node(token, "name", token.value)

    def _named(self, token: Token) -> Node:
        name, roles = token.value, self.roles
        is_applied = self.next.kind in ("(", "[")
        if name in roles.constants:
            return self._plain_name(token)
        if is_applied and name != roles.unknown and _is_small_gamma(token):
            raise token.place.error(
                "ambiguous gamma, which may be Euler's constant; write Gamma(x), or euler_gamma*x"
            )
        if name == "mod" and not is_applied:
            raise token.place.error(CONGRUENCE)
        is_own = name in (roles.unknown, roles.variable) or name in roles.sequences
        function = "" if is_own else standard_name(name)
        if is_applied and not is_own and name in EXTRACTIONS:
            return self._called_extraction(token)
        if ARITY.get(function) == 1 and (power := self._function_power(token)):
            return power
        is_bare = self.next.kind in ("{", "number", "name", "frac")
        if is_bare and ARITY.get(function) == 1 and function not in _GREEK:
            return self._unbracketed(token, function)
        if name == roles.variable or not (
            is_applied or self.next.kind in ("_", "'") or name == roles.unknown
        ):
            return self._plain_name(token)
        if name in DIFFERENTIATION and roles.is_differential and self._take("("):
            return self._differentiation(token)
        if not function or not is_applied:
            return self._unknown(token, name, self._order())
        return call(name, self._arguments(function.startswith("hyp")), self._since(token))

    def _function_power(self, token: Token) -> Node | None:
        """Read the rest of ``log^2(1 - x)``, if that follows."""
        if not (self._ahead("^", "number", "(") or self._ahead("^", "{", "number", "}", "(")):
            return None
        self.position += 1
        exponent = self._argument(False)
        base = call(token.value, self._arguments(), self._since(token))
        return self._node(token, "power", None, base, exponent)

    def _arguments(self, has_lists: bool = False) -> list[Node]:
        """Read the arguments in brackets. With ``has_lists``, semicolons may also part them."""
        closing = CLOSING[self.next.kind]
        self.position += 1
        arguments: list[Node] = []
        while not arguments or self._take(",", *";" * has_lists):
            if has_lists and (self._ahead(";") or self._ahead("-", ";")):  # no parameters
                self._take("-")
                self.position += not arguments
            else:
                arguments.append(self._list() if has_lists and self._is_list() else self._sum())
        self._expect(closing, "an operator or a closing bracket")
        return arguments

    def _is_list(self) -> bool:
        if self.next.kind not in CLOSING:
            return False
        end = group_end(self.tokens, self.position)
        if self.tokens[end].kind not in (",", ";", *CLOSING.values()):
            return False
        inside = self.tokens[self.position + 1 : end - 1]
        return self.next.kind != "(" or not inside or bool(split_at(inside, (",",))[1])

    def _list(self) -> Node:
        first, items = self.next, []
        self.position += 1
        while not self._take(CLOSING[first.kind]):
            items.append(self._sum())
            if not self._ahead(CLOSING[first.kind]):
                self._expect(",", "an operator, a comma or a closing bracket")
        return self._node(first, "list", None, *items)

    def _unknown(self, token: Token, name: str, order: int) -> Node:
        arguments = []
        if self._take("_"):
            arguments = [self._subscript(token)]
        elif self.next.kind in ("(", "["):
            arguments = self._arguments()
        if name == "C" and len(arguments) == 2 and name not in self.roles.sequences:
            return self._node(token, "call", "binomial", *arguments)
        if len(arguments) > 1 and name not in self.roles.sequences:
            raise self._since(token).error(
                f"{name} has several arguments; only sequences with one index are supported"
            )
        return self._node(token, "unknown", (name, order), *arguments)

    def _subscript(self, token: Token) -> Node:
        if self.next.kind in CLOSING:
            return self._atom()
        index = self._argument(False)
        is_signed = self._ahead("+", "number") or self._ahead("-", "number")
        last = self.tokens[self.position + is_signed]
        if self._is_glued and (self._ahead("name") or (is_signed and self.next.touches(last))):
            raise token.place.through(last.place).error(
                f"ambiguous subscript; put all of it in braces, as in {token.value}_{{n-1}}, "
                "or leave a space after it"
            )
        return index
