"""
Conditions as text. These lines extend the grammar of :mod:`..text`::

    relations   = disjunction {separator disjunction}    where "and" is no separator by itself
    disjunction = conjunction {"or" conjunction}
    conjunction = negation {"and" negation}
    negation    = {"not"} (chain | "(" relations ")")
    comparison  = ... | "!=" | "≠"
    product     = ... | product "%" factor
    atom        = ... | function "(" sum {"," sum} ")"

So ``and`` binds more tightly than ``or``, as in Python, and a comma binds least.
"""

from __future__ import annotations

from typing import NoReturn

from ...support.tokens import Scanner
from ..text import COMPARISONS, Affine, Parser
from .conditions import FUNCTIONS, Condition, Junction, Terms, combination, negation

_COMPARISONS = (*COMPARISONS, "!=")


class _SetParser(Parser):
    def __init__(self, text: str, where: str, names: tuple[str, ...], terms: Terms) -> None:
        super().__init__(text, where, names, "variables or parameters")
        self._terms = terms

    def expected(self, what: str) -> NoReturn:
        Scanner.expected(self, what)

    def whole(self) -> Condition:
        """Read the whole text."""
        is_listed = self.take("[")
        found = self._list("]" if is_listed else "end")
        if is_listed and not self.take("end"):
            self.expected("nothing after the closing bracket")
        return found

    def _list(self, last: str) -> Condition:
        found: list[Condition] = []
        while not self.take(last):
            found.append(self._disjunction())
            if self.next.kind not in (",", last):
                self.expected("an operator such as *, or a comma between relations")
            while self.take(","):
                pass
        return Junction(True, found)

    def _disjunction(self) -> Condition:
        found = [self._conjunction()]
        while self.take("or"):
            found.append(self._conjunction())
        return Junction(False, found) if found[1:] else found[0]

    def _conjunction(self) -> Condition:
        found = [self._negation()]
        while self.next.text == "and" and self._tokens[self._position + 1].kind not in (
            ",",
            "end",
            "]",
        ):
            self.take(",")
            found.append(self._negation())
        return Junction(True, found)

    def _opens_a_condition(self) -> bool:
        """Tell whether a bracket follows that holds a comparison, and so is no part of a sum."""
        depth, position = 0, self._position
        while (kind := self._tokens[position].kind) not in (*_COMPARISONS, "end"):
            depth, position = depth + (kind == "(") - (kind == ")"), position + 1
            if depth <= 0:
                return False
        return depth > 0

    def _negation(self) -> Condition:
        is_negated = False
        while self.take("not"):
            is_negated = not is_negated
        if self._opens_a_condition():
            self.take("(")
            self._descend()
            found = self._list(")")
            self._depth -= 1
        else:
            links, left = [], self.sum()
            while comparison := self.take(*_COMPARISONS):
                right = self.sum()
                links.append(self._terms.compared(left, comparison.kind, right))
                left = right
            if not links:
                self.expected("an operator, or a comparison such as >= 0 for each form")
            found = Junction(True, links)
        return negation(found) if is_negated else found

    def _product(self, first: Affine | None = None) -> Affine:
        form = super()._product(first)
        while operator := self.take("%"):
            modulus = self._factor()
            if set(modulus) != {""} or not modulus[""]:
                self.fail("this is not linear; take remainders by numbers other than 0", operator)
            form = super()._product(self._terms.remainder(form, modulus[""]))
        return form

    def _atom(self) -> Affine:
        function = self.next
        if function.text not in FUNCTIONS or self._tokens[self._position + 1].kind != "(":
            return super()._atom()
        self.take("name")
        self.take("(")
        self._descend()
        forms = [combination((1, self.sum()))]
        while function.text in ("min", "max") and self.next.text == "," and self.take(","):
            forms.append(combination((1, self.sum())))
        if not self.take(")"):
            self.expected("an operator or a closing bracket")
        self._depth -= 1
        return dict(self._terms.call(function.text, forms))


def read_condition(text: str, where: str, names: tuple[str, ...], terms: Terms) -> Condition:
    """
    Return the condition in a ``text`` that errors call ``where``, and that has only ``names``.
    """
    return _SetParser(text, where, names, terms).whole()
