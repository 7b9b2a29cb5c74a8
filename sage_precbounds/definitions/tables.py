"""The terms of the sequences of a system, found by imposing its equations one index at a time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._sage import QQ, ZZ
from ..errors import InputError
from ..formulas.building import negative
from ..formulas.tree import Node
from ..limits import check_limit
from .closure import Effort
from .definition import Definition
from .formulas.evaluation import FormulaValues, Outside
from .shapes import affine, written_poles

#: A name and an index.
Slot = tuple[str, int]
#: A linear form in the terms that are not known yet. The key ``None`` stands for 1.
Unsolved = dict[Slot | None, Any]

_ONE: Unsolved = {None: QQ.one()}


def _combined(*pairs: tuple[Any, Unsolved]) -> Unsolved:
    total: Unsolved = {}
    for weight, form in pairs:
        for key, entry in form.items():
            total[key] = total.get(key, 0) + weight * entry
    return {key: entry for key, entry in total.items() if entry}


class Table:
    """``differences[j]`` is 0 from ``starts[j]`` on, and each member begins at ``firsts``."""

    def __init__(self, definition: Definition, outside: Outside) -> None:
        self._index, self._helpers = definition.names.index, definition.helpers
        self._effort = Effort("the work of computing the terms")
        self._evaluation = FormulaValues(definition, outside, self._effort)
        self.differences = [
            Node("sum", None, (a, negative(b)), b.place) for a, b in definition.equations
        ]
        calls = [node for tree in self.differences for node in tree.walk() if self._is_member(node)]
        self._known: dict[Slot, Unsolved] = {}
        for word, values in definition.values.items():
            if any(value.parts for value in values.values()):
                raise InputError("the values of a system must be exact algebraic numbers")
            self._known |= {(word, n): _combined((v.exact, _ONE)) for n, v in values.items()}
        given = [n for _, n in self._known]
        default = min(given, default=0) if definition.offset is None else definition.offset
        self.firsts = {n.value[0]: min(definition.values.get(n.value[0], [default])) for n in calls}
        subject = definition.names.sequence
        self.offset = self.firsts[subject] if definition.offset is None else definition.offset
        self.firsts[subject] = min(self.offset, self.firsts[subject])
        self.starts = [self._start(tree, definition) for tree in self.differences]
        # Before the others start, an equation that holds only given terms is not meant.
        for j, difference in enumerate(self.differences):
            while self.starts[j] < max(self.starts) and all(
                shift is not None and (word, self.starts[j] + shift) in self._known
                for word, shift in self._calls(difference)
            ):
                self.starts[j] += 1
        self._next, self._last_given = min(self.starts), max(given, default=default)
        shifts = [abs(int(self._shift(node) or 0)) for node in calls]
        self._reach = 2 * len(self.firsts) * (max(shifts, default=0) + 1)
        check_limit(
            "singular_index",
            max(self._last_given, self.offset, *self.starts) - min(self._next, default),
            "the span of the given values",
        )

    def _is_member(self, node: Node) -> bool:
        return node.kind == "unknown" and node.value[0] not in self._helpers

    def holds_member(self, node: Node) -> bool:
        """Whether a tree holds a term of one of the unknowns."""
        return node.has_unknown and (
            self._is_member(node) or any(map(self.holds_member, node.children))
        )

    def _shift(self, call: Node) -> Any:
        form = affine(call.children[0]) or {}
        is_shift = {*form} - {""} == {self._index} and form[self._index] == 1
        return form.get("", QQ.zero()).floor() if is_shift else None

    def _calls(self, tree: Node) -> list[tuple[str, Any]]:
        """Return the name of each term of a member, and its shift if it has one."""
        return [(n.value[0], self._shift(n)) for n in tree.walk() if self._is_member(n)]

    def _start(self, difference: Node, definition: Definition) -> int:
        """An equation holds once its terms exist. With a sum, it also follows the given values."""
        if definition.valid_from is not None:
            return definition.valid_from
        calls = self._calls(difference)
        starts = [self.firsts[word] - shift for word, shift in calls if shift is not None]
        if any(n.kind == "total" and self.holds_member(n) for n in difference.walk()):
            for word, shift in [call for call in calls if call[1] is not None][:1]:
                past = self.firsts[word]
                while (word, past) in self._known:
                    past += 1
                starts.append(past - shift)
        return int(max(starts, default=min(self.firsts.values())))

    def missing(self, word: str, n: int) -> list[Slot]:
        """Impose the equations that hold a term or a given value, and say what it still needs."""
        last = max(n, self._last_given, *self.starts)
        while self._next <= last or (
            {*self._resolved((word, n))} - {None} and self._next <= last + self._reach
        ):
            for difference, start in zip(self.differences, self.starts, strict=True):
                if self._next >= start:
                    self._impose(difference, self._next)
            self._next += 1
        return sorted(key for key in self._resolved((word, n)) if key)

    def meet_poles(self) -> None:
        """Impose the equations past each index where a divisor is 0, even one that cancels."""
        if poles := [abs(pole) for tree in self.differences for pole in written_poles(tree)]:
            # A sum up to n - h meets a pole h steps later, and the delays of nested sums add up.
            totals = (n for tree in self.differences for n in tree.walk() if n.kind == "total")
            ends = (affine(total.children[2]) or {} for total in totals)
            last = max(poles) + sum(int(abs(end.get("", 0))) for end in ends)
            check_limit("singular_index", last - self._next, "the distance to a pole")
            self.missing(next(iter(self.firsts)), last + self._reach)

    def term(self, word: str, n: int) -> Any:
        """Return one term."""
        if missing := self.missing(word, n):
            listed = ", ".join(f"{name}({k})" for name, k in missing)
            raise InputError(
                f"{listed} {'are' if missing[1:] else 'is'} missing: the equations do not "
                f"determine {word}({n}); give more initial values"
            )
        return self._resolved((word, n)).get(None, QQ.zero())

    def value(self, node: Node, indices: Mapping[str, int]) -> Any:
        """Return the value of a tree, whose terms are all determined."""
        while missing := [key for key in self._form(node, indices) if key]:
            for key in missing:
                self.term(*key)
        return self._form(node, indices).get(None, QQ.zero())

    def _resolved(self, slot: Slot) -> Unsolved:
        form = self._known.get(slot)
        if form is None:
            return {slot: QQ.one()}
        if any(key in self._known for key in form):
            parts = ((c, self._resolved(key) if key else _ONE) for key, c in form.items())
            self._known[slot] = form = _combined(*parts)
        return form

    def _impose(self, difference: Node, n: int) -> None:
        form = self._form(difference, {self._index: n})
        if slots := [key for key in form if key]:
            slot = max(slots, key=lambda key: key[1])
            self._known[slot] = _combined((-1 / (QQ.one() * form.pop(slot)), form))
        elif form:
            raise difference.error(
                f"the values contradict this equation at {self._index} = {n}; correct them, or "
                f"add 'for {self._index} >= {n + 1}' if it holds only later"
            )

    def _integer(self, node: Node, indices: Mapping[str, int]) -> int:
        value: Any = None if self.holds_member(node) else self._evaluation.function(node)(indices)
        if value not in ZZ:
            raise node.error("this must be an integer that no unknown decides")
        return int(value)

    def _form(self, node: Node, indices: Mapping[str, int]) -> Unsolved:
        self._effort.spend(0.5)
        if not self.holds_member(node):
            return _combined((self._evaluation.function(node)(indices), _ONE))
        if node.kind == "unknown":
            word, n = node.value[0], self._integer(node.children[0], indices)
            if n < self.firsts[word]:
                raise node.error(
                    f"there is no term {word}({n}); give it, or start the equation later"
                )
            return self._resolved((word, n))
        if node.kind == "total":
            low, high = (self._integer(end, indices) for end in node.children[1:])
            self._effort.spend(max(high - low, 0))
            forms = [
                self._form(node.children[0], {**indices, node.value: k})
                for k in range(low, high + 1)
            ]
            return _combined(*((1, form) for form in forms))
        forms = [self._form(child, indices) for child in node.children]
        if node.kind in ("sum", "negative"):
            return _combined(*((1 if node.kind == "sum" else -1, form) for form in forms))
        forms.sort(key=lambda form: any(form))
        if node.kind != "product" or (all(forms) and any(map(any, forms[:-1]))):
            raise node.error(
                "no recurrence was found: this is neither linear nor a convolution of known terms, "
                "and such a sequence is seldom P-recursive"
            )
        for form in forms[:-1]:
            forms[-1] = _combined((form.get(None, 0), forms[-1]))
        return forms[-1]
