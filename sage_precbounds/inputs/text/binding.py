"""The part of the parser that binds variables: sums and their kin, and coefficients of series."""

from __future__ import annotations

from abc import ABC
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile

from ..._sage import ZZ
from ...formulas.tree import Node
from ...limits import check_limit
from .algebra import affine, difference, fresh_name, from_affine, names_in, number, product, renamed
from .ambiguity import is_group
from .constants import CONSTANTS, Evaluator
from .cursor import Cursor
from .sums import Binder
from .tokens import CLOSING, COMPARISONS, Token, ended, group_end

PHRASES = ("constant", "diagonal", "coefficient", "reversion")
#: The kinds of token that may open a factor.
STARTS = (
    *("number", "name", "derivative", "d/d", "frac", "binom", "root", "total"),
    *CLOSING,
    *PHRASES,
)
EXTRACTIONS = ("Coefficient", "SeriesCoefficient", "coeff", "polcoeff", "polcoef")
#: In ``Sum_{k=1..n} 2k - 1``, what is written with these alone is often meant to go on.
_MONOMIAL = {"number", "name", "*", "^", "-"}
_NOUNS = {"total": "sum", "multiplied": "product", "limit": "limit", "coefficient": "coefficient"}


def _is_integer(node: Node) -> bool:
    """Whether an expression is plainly an integer wherever its variables are."""
    if node.kind == "call" and node.value in ("floor", "ceil"):
        return True
    if node.kind == "number":
        return node.value in ZZ
    is_closed = node.kind in ("name", "bound", "sum", "product", "negative")
    is_closed |= node.kind == "call" and node.value in ("min", "max", "mod")
    is_closed |= node.kind == "power" and node.children[1].kind in ("number", "name", "bound")
    if is_closed and all(map(_is_integer, node.children)):
        return True
    line = affine(node)
    return line is not None and all(c in ZZ for c in line.values())


def whole_end(end: Node, sign: str, is_upper: bool) -> Node:
    """Return the first or last integer of a range, whose index has this ``sign`` to ``end``."""
    if not _is_integer(end):
        if sign == "=":
            raise end.error(
                "ambiguous start, as the ends of a sum must be integers; write floor or ceiling"
            )
        end = Node("call", "floor" if is_upper == (sign == "<=") else "ceil", (end,), end.place)
    if sign != "<":
        return end
    moved = difference(end, number(1 if is_upper else -1, end.place))
    line = None if any(part.kind == "bound" for part in end.walk()) else affine(moved)
    return moved if line is None else from_affine(line, end.place)


def _strided(
    index: str, operands: list[Node], origin: Node, step: int, *ends: Node
) -> tuple[list[Node], Node, Node]:
    """Put ``step*index + origin`` for an index, and return the operands and the new ends."""
    place, is_zero = origin.place, affine(origin) == {}
    image = product(number(step, place), Node("bound", index), place=place)
    image = image if is_zero else Node("sum", None, (image, origin), place)

    def moved(end: Node, is_upper: bool) -> Node:
        if any(part.kind == "infinity" for part in end.walk()):
            return end
        if end is origin:
            return number(0, place)
        gap = end if is_zero else difference(end, origin)
        ratio = product(gap, Node("inverse", None, (number(step, place),), place), place=place)
        rounded = whole_end(ratio, "<=", is_upper)
        return number(Evaluator()(rounded), place) if rounded.is_constant else rounded

    return (
        [renamed(o, {index: image}) for o in operands],
        moved(ends[0], False),
        moved(ends[1], True),
    )


def _factors(node: Node) -> tuple[Node, ...]:
    return node.children if node.kind == "product" else (node,)


def _free_names(node: Node) -> list[str]:
    return list(dict.fromkeys(part.value for part in node.walk() if part.kind == "name"))


def _untruncated(node: Node) -> Node:
    """Remove the terms such as ``x*O(x^n)``, by which PARI stops a series."""

    def is_bound(term: Node) -> bool:
        return any(f.kind == "unknown" and f.value == ("O", 0) for f in _factors(term))

    kept = [_untruncated(c) for c in node.children if not (node.kind == "sum" and is_bound(c))]
    is_single = node.kind == "sum" and len(kept) == 1
    return kept[0] if is_single else Node(node.kind, node.value, tuple(kept), node.place)


class Binding(Cursor, ABC):
    """Reads what binds a variable, given the rules for its operands."""

    @contextmanager
    def _naming(self, meanings: dict[str, Node]) -> Iterator[None]:
        roles = self.roles
        self.roles = replace(roles, constants={**roles.constants, **meanings})
        self.exponents += 1
        check_limit("nesting", self.exponents, "the nesting of sums")
        yield
        self.exponents -= 1
        self.roles = roles

    def _later_terms(self, names: Sequence[str]) -> list[bool]:
        """Say for each term after the next one whether it uses one of these names freely."""
        uses, position = [False], self.position
        hidden: set[str] = set()
        while (token := self.tokens[position]).kind not in ("end", ",", *CLOSING.values()):
            if token.kind in COMPARISONS:
                break
            is_binary = self.tokens[position - 1].kind not in ("*", "/", "^", "+", "-")
            if token.kind in ("+", "-") and is_binary and position > self.position:
                uses, hidden = [*uses, False], set()
            end = group_end(self.tokens, position)
            for inner in self.tokens[position:end]:
                if inner.kind == "total":
                    hidden.add(inner.value.name)
                elif inner.kind == "[":
                    hidden.update(names)
                uses[-1] |= inner.kind == "name" and inner.value in {*names} - hidden
            position = end
        return uses[1:]

    def _operand_of(self, kind: str, names: Sequence[str], first: Token) -> Node:
        """Read an operand with no brackets: one term, or all those that need the variables."""
        position = self.tokens.index(first, 0, self.position)
        outer = list(takewhile(lambda t: t.kind == "total", reversed(self.tokens[:position])))
        names = [*names, *(token.value.name for token in outer if token.place == first.place)]
        before = self.tokens[position - len(outer) - 1]
        later = self._later_terms(names)
        may_be_constant = kind == "multiplied" or not CONSTANTS.keys().isdisjoint(names)
        if any(later) and (later[-1] or kind == "limit") and not may_be_constant:
            return self._sum()
        for name in [*names, *(t.value.name for t in outer if t.value.kind != "limit")]:
            if any(self._later_terms([name])):
                raise self._since(first).error(
                    f"ambiguous {_NOUNS[kind]}, as {name} is also used in a later term; put all "
                    "that it applies to in brackets"
                )
        start, position = self.next, self.position
        negated = self._take("-")
        body = self._product()
        kinds = {token.kind for token in self.tokens[position : self.position]}
        if later and kinds <= _MONOMIAL and not body.has_unknown and self._goes_on():
            raise self._since(first).error(
                f"ambiguous {_NOUNS[kind]}, which may hold the next term or not; put all that it "
                "applies to in brackets"
            )
        if kind == "multiplied" or before.kind in ("/", "^"):
            *others, last = _factors(body)
            meanings = {self.roles.constants[name].value for name in names}
            if others and not is_group(body) and not names_in(last) & meanings:
                raise last.error(
                    f"ambiguous {_NOUNS[kind]}, which may hold this factor or not; put all that "
                    "it applies to in brackets, or move the factor before it"
                )
        if later:
            self.notes.append(f"the {_NOUNS[kind]} is taken over {str(body)[:100]} alone")
        return self._node(start, "negative", None, body) if negated else body

    def _goes_on(self) -> bool:
        """Whether the term after the next sign starts with a number, or with a plain name."""
        kinds = [token.kind for token in self.tokens[self.position + 1 : self.position + 3]]
        return kinds[:1] == ["number"] or (kinds[:1] == ["name"] and kinds[1] not in "([_")

    def _end(self, tokens: list[Token], sign: str, is_upper: bool, token: Token) -> Node:
        infinity = Node("infinity", None, (), token.place)
        if not tokens:
            return infinity if is_upper else Node("negative", None, (infinity,), token.place)
        end = type(self)(ended(tokens), self.roles, self.allowance).expression()
        # In a program, an index may start at a fraction. In print, it is an integer in the range.
        sign = "<=" if sign == "=" and not token.value.is_closed else sign
        return end if token.value.kind == "integral" else whole_end(end, sign, is_upper)

    def _total(self, token: Token) -> Node:
        """Read the operand of a sum, a product, a continued fraction, a limit or an integral."""
        binder: Binder = token.value
        roles, kind = self.roles, binder.kind
        low = self._end(binder.low, binder.signs[0], False, token)
        high = self._end(binder.high, binder.signs[1], True, token)
        if kind == "integral":
            return self._integral(token, low, high)
        if binder.name in (roles.variable, roles.unknown):
            raise token.place.error("a sum needs an index of its own; rename it")
        taken = {meaning.value for meaning in roles.constants.values() if meaning.kind == "bound"}
        if binder.name in taken and binder.signs[0] != "=":
            raise token.place.error(
                f"ambiguous range, as {binder.name} is already an index; write k = low..high"
            )
        index = fresh_name(binder.name, taken)
        with self._naming({binder.name: Node("bound", index)}):
            if kind == "continued":
                operands = [number(1, token.place), *self._arguments()][-2:]
            elif binder.is_closed or (self.next.kind, self.next.place) == ("total", token.place):
                operands = [self._atom()]
            else:
                operands = [self._operand_of(kind, [binder.name], token)]
        self.indices.add(binder.name)
        if binder.low and binder.low is binder.high:
            return renamed(operands[0], {index: low})
        if binder.step > 1:
            origin = low if binder.residue is None else number(binder.residue, token.place)
            operands, low, high = _strided(index, operands, origin, binder.step, low, high)
        return self._node(token, kind, index, *operands, *[low, high] * (kind != "limit"))

    def _integral(self, token: Token, low: Node, high: Node) -> Node:
        if high.kind not in ("name", "bound") or affine(low) != {}:
            raise token.place.error(
                "integrals are supported only from 0 to the variable of a series; differentiate"
            )
        with self._naming({token.value.name: high}):
            return self._node(token, "call", "integral", self._atom())

    def _is_extraction(self) -> bool:
        """Whether the bracket just read opens ``[x^n]``, before a series."""
        end = group_end(self.tokens, self.position - 1)
        inside = self.tokens[self.position : end - 1]
        first = next((token for token in inside if token.kind != "("), self.next)
        meaning = self.roles.constants.get(first.value) if first.kind == "name" else None
        return (
            first.kind == "name"
            and not self.roles.is_differential
            and first.value not in (self.roles.variable, self.roles.unknown, *self.roles.sequences)
            and (meaning.kind == "name" if meaning else first.value in "xyztuvwqs")
            and any(token.kind == "^" for token in inside)
            and self.tokens[end].kind in STARTS
        )

    def _extraction(self, token: Token, closing: str) -> Node:
        """Read the rest of ``[x^n y^n] f`` or of ``coefficient of x^n/n! in f``."""
        exponents: dict[str, Node] = {}
        scales: list[Node] = []
        for factor in _factors(self._product()):
            base, exponent = factor.children if factor.kind == "power" else (factor, number(1))
            variables = [part.value for part in _factors(base) if part.kind == "name"]
            if factor.kind == "inverse" and exponents:
                scales += factor.children
            elif len(variables) == len(_factors(base)) == len({*variables} - {*exponents}):
                exponents |= dict.fromkeys(variables, exponent)
            else:
                raise factor.error("a coefficient is that of a monomial, such as x^n*y^n")
        if self.roles.variable in exponents or any(names_in(s) & {*exponents} for s in scales):
            raise self._since(token).error("the variable of a series needs a name of its own")
        if not (self._take(closing) or (closing == "within" and self._take_word("in"))):
            raise self._unexpected("a closing bracket" if closing == "]" else "'in'")
        with self._naming({name: Node("name", name) for name in exponents}):
            series = self._operand_of("coefficient", list(exponents), token)
        return product(
            *scales, self._coefficient(token, series, exponents), place=self._since(token)
        )

    def _coefficient(self, token: Token, series: Node, exponents: dict[str, Node]) -> Node:
        if not exponents:
            raise self._since(token).error("this series has no variable")
        bound = renamed(series, {name: Node("bound", name) for name in exponents})
        return self._node(token, "coefficient", tuple(exponents), bound, *exponents.values())

    def _variables(self, series: Node) -> list[str]:
        taken = (self.roles.variable, *self.roles.sequences)
        return [name for name in _free_names(series) if name not in taken]

    def _phrase(self, token: Token) -> Node:
        if token.kind == "coefficient":
            return self._extraction(token, "within")
        is_call = self.next.kind in CLOSING and token.touches(self.next)
        operand: Callable[[], Node] = self._atom if is_call else self._sum
        series = operand()
        if token.kind == "reversion":
            return self._node(token, "call", "reversion", series)
        index = Node("name", self.roles.variable, (), token.place)
        exponent = index if token.kind == "diagonal" else number(0, token.place)
        return self._coefficient(token, series, dict.fromkeys(self._variables(series), exponent))

    def _called_extraction(self, token: Token) -> Node:
        """Read ``Coefficient[f, x, n]`` and its spellings in Maple and PARI."""
        roles = self.roles
        self.roles = replace(roles, sequences=roles.sequences | {"series"})
        series, *rest = self._arguments(has_lists=True)
        self.roles = roles
        series = _untruncated(series) if token.value.startswith("pol") else series
        if series.kind == "unknown" and len(series.children) == 3 and len(rest) == 2:
            inner, variable, order = series.children  # Maple's series(f, x, n + 1)
            margin = affine(difference(order, rest[1])) or {}
            if str(variable) != str(rest[0]) or any(margin) or margin.get("", 0) <= 0:
                raise series.error("this series must reach past the coefficient; give it whole")
            series = inner
        pairs = []
        if token.value.startswith("pol") and len(rest) in (1, 2):
            names = self._variables(series)
            if rest[1:] or len(names) == 1:
                pairs = [(rest[1] if rest[1:] else Node("name", names[0]), rest[0])]
        elif token.value == "SeriesCoefficient":
            if all(len(r.children) == 3 and affine(r.children[1]) == {} for r in rest):
                pairs = [(r.children[0], r.children[2]) for r in rest if r.kind == "list"]
        elif len(rest) == 2:
            pairs = [(rest[0], rest[1])]
        elif len(rest) == 1 and rest[0].kind == "power":
            pairs = [(rest[0].children[0], rest[0].children[1])]
        if not pairs or any(x.kind != "name" or x.value == self.roles.variable for x, _ in pairs):
            raise self._since(token).error("this coefficient is not understood; write [x^n] f(x)")
        return self._coefficient(token, series, {x.value: exponent for x, exponent in pairs})
