"""
Linear relations and lists of numbers as text. The text is parsed, and never evaluated.

This is the whole grammar. Square brackets mark what is optional, and braces what may repeat::

    relations  = chain {separator chain}         perhaps between "[" and "]"
    separator  = "," | ";" | "and" | a new line
    chain      = sum comparison sum {comparison sum}
    comparison = "<" | "<=" | "≤" | ">" | ">=" | "≥" | "=" | "=="
    sum        = product {("+" | "-") product}
    product    = factor {("*" | "/") factor | attached}
    factor     = {"+" | "-"} atom [("^" | "**") factor]
    atom       = number | name | "(" sum ")"

An *attached* factor starts with a name or a bracket, and follows a number or a closing bracket
with no space between, as in ``2x`` and ``(1/2)(x + y)``. Across a space that would turn the
forgotten comma of ``x >= 0 y >= 0`` into the product ``0*y``.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn, Union

from gmpy2 import mpq, mpz

from ..support.rationals import Q

LONGEST = 200_000  # characters of one text
DEEPEST = 50  # brackets and exponents within each other
_MOST_BITS = 2**14  # of a numerator or a denominator
_CONTEXT = 30  # characters that an error quotes on each side of its place

_SPELLINGS = {
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("·⋅×", "*"),
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys([";", "and"], ","),
    "=": "==",
    "≠": "!=",
    "**": "^",
}
_COMPARISONS = ("<", "<=", ">", ">=", "==")
_TOKEN = re.compile(
    r"""(?P<space>[\s\ufeff]+)
    | (?P<number>[0-9]+\.?[0-9]* | \.[0-9]+)
    | (?P<name>[^\W\d_]\w*)
    | (?P<sign>[<>=!]= | \*\* | .)""",
    re.VERBOSE,
)

#: An affine form, as coefficients by the names of its variables. The constant has the name "".
Affine = dict[str, Q]
#: A number, or a list of these.
Nested = Union[Q, list["Nested"]]


class Relation(NamedTuple):
    """The statement that a ``form`` is to 0 as the ``comparison`` says."""

    form: Affine
    comparison: str


class _Token(NamedTuple):
    kind: str  # "number", "name", "end", or the usual spelling of a sign
    text: str
    start: int


class _Parser:
    """A descent through the grammar, with a method for each of its lines."""

    def __init__(self, text: str, where: str, names: tuple[str, ...] | None, lists: str) -> None:
        if len(text) > LONGEST:
            raise ValueError(
                f"{where} has {len(text)} characters, but a text may have {LONGEST}; give a list "
                "of shorter texts"
            )
        self._text, self._where, self._lists = text, where, lists
        self._names = None if names is None else set(names)
        self._tokens = list(self._scan())
        self._position = self._depth = 0

    def _scan(self) -> Iterator[_Token]:
        last, brackets = "", 0
        for match in _TOKEN.finditer(self._text):
            kind, text = match.lastgroup or "", match[0]
            if kind == "space":
                # As in Python, a line goes on after an operator and within round brackets.
                is_complete = last in ("number", "name", ")") and not brackets
                if not (is_complete and text.splitlines() != [text]):
                    continue
                kind = ","
            elif kind == "sign" or text in _SPELLINGS:
                kind = _SPELLINGS.get(text, text)
            last, brackets = kind, brackets + (kind == "(") - (kind == ")")
            yield _Token(kind, text, match.start())
        yield _Token("end", "", len(self._text))

    def fail(self, cause: str, token: _Token | None = None) -> NoReturn:
        """Raise an error that quotes the text, and points at ``token`` or else at the next one."""
        place = (token or self.next).start
        start = max(place - _CONTEXT, 0)
        quoted = "".join(
            c if c.isprintable() else " " for c in self._text[start : place + _CONTEXT]
        )
        raise ValueError(
            f"{self._where}, at character {place + 1}: {cause}\n"
            f"    {quoted.rstrip()}\n    {' ' * (place - start)}^"
        )

    def expected(self, what: str) -> NoReturn:
        """Raise an error that says ``what`` should stand in place of the next token."""
        token = self.next
        if token.kind == "!=" or token.text in ("or", "not"):
            self.fail(f"{token.text} describes no convex set; join <, <=, ==, >= and > by commas")
        found = "the end" if token.kind == "end" else repr(token.text[:_CONTEXT])
        self.fail(f"found {found}; write {what}")

    @property
    def next(self) -> _Token:
        """The token that is read next."""
        return self._tokens[self._position]

    def take(self, *kinds: str) -> _Token | None:
        """Read the next token if it is of one of the ``kinds``."""
        if self.next.kind not in kinds:
            return None
        self._position += 1
        return self._tokens[self._position - 1]

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > DEEPEST:
            self.fail(f"more than {DEEPEST} brackets or exponents are open; multiply some out")

    def _checked(self, c: Q, token: _Token) -> Q:
        if max(c.numerator.bit_length(), c.denominator.bit_length()) > _MOST_BITS:
            self._too_large(token)
        return c

    def _too_large(self, token: _Token) -> NoReturn:
        self.fail(f"a number has more than {_MOST_BITS} bits; give such input without text", token)

    def relations(self) -> list[Relation]:
        """Read the whole text as relations."""
        found: list[Relation] = []
        last = "]" if self.take("[") else "end"
        while not self.take(last):
            found += self._chain()
            if self.next.kind not in (",", last):
                self.expected("an operator such as *, or a comma between relations")
            while self.take(","):
                pass
        if last != "end" and not self.take("end"):
            self.expected("nothing after the closing bracket")
        return found

    def _chain(self) -> list[Relation]:
        found, left = [], self.sum()
        while comparison := self.take(*_COMPARISONS):
            right = self.sum()
            difference = {x: left.get(x, 0) - right.get(x, 0) for x in {**left, **right}}
            found.append(Relation(difference, comparison.kind))
            left = right
        if not found:
            self.expected("an operator, or a comparison such as >= 0 for each form")
        return found

    def sum(self) -> Affine:
        """Read a sum."""
        total = self._product()
        while sign := self.take("+", "-"):
            for x, c in self._product().items():
                total[x] = self._checked(total.get(x, 0) + (c if sign.kind == "+" else -c), sign)
        return total

    def _is_attached(self) -> bool:
        before, token = self._tokens[self._position - 1], self.next
        touches = before.start + len(before.text) == token.start
        return touches and before.kind in ("number", ")") and token.kind in ("name", "(")

    def _product(self) -> Affine:
        # The constant factors are collected, so that a long form is multiplied only once.
        form, scale = self._factor(), mpq(1)
        while self.next.kind in ("*", "/") or self._is_attached():
            operator = self.take("*", "/") or self.next
            factor = self._factor()
            if operator.kind != "/" and set(form) == {""}:
                form, factor = factor, form
            if set(factor) != {""}:
                self.fail("this is not linear; multiply and divide by numbers only", operator)
            if operator.kind == "/" and not factor[""]:
                self.fail("this divides by 0; change the divisor", operator)
            scale = scale / factor[""] if operator.kind == "/" else scale * factor[""]
            self._checked(scale, operator)
        if scale == 1:
            return form
        return {x: self._checked(c * scale, self.next) for x, c in form.items()}

    def _factor(self) -> Affine:
        is_negative = False
        while sign := self.take("+", "-"):
            is_negative ^= sign.kind == "-"
        form = self._atom()
        if operator := self.take("^"):
            self._descend()
            form = self._power(form, self._factor(), operator)
            self._depth -= 1
        return {x: -c for x, c in form.items()} if is_negative else form

    def _power(self, base: Affine, exponent: Affine, operator: _Token) -> Affine:
        if set(base) != {""} or set(exponent) != {""} or exponent[""].denominator != 1:
            self.fail("this is not linear and rational; raise a number to an integer", operator)
        c, k = base[""], int(exponent[""])
        if not c and k < 0:
            self.fail("this divides by 0; change the exponent", operator)
        if abs(k) * max(max(abs(c.numerator), c.denominator).bit_length() - 1, 1) > _MOST_BITS:
            self._too_large(operator)
        return {"": self._checked(c**k, operator)}

    def _atom(self) -> Affine:
        if token := self.take("number"):
            return {"": self._number(token)}
        if self.next.text not in ("or", "not") and (token := self.take("name")):
            return {self._name(token): mpq(1)}
        if not self.take("("):
            self.expected("a number, a name or a bracket")
        self._descend()
        form = self.sum()
        if not self.take(")"):
            self.expected("an operator or a closing bracket")
        self._depth -= 1
        return form

    def _number(self, token: _Token) -> Q:
        end = token.start + len(token.text)
        if re.match(r"[eE][-+]?[0-9]", self._text[end : end + 3]):
            self.fail("e may be an exponent or a name; write as in 2*10^3, or in 2*e + 3", token)
        whole, _, decimals = token.text.partition(".")
        if len(token.text) > _MOST_BITS:
            self._too_large(token)
        return self._checked(mpq(mpz(whole + decimals, 10), mpz(10) ** len(decimals)), token)

    def _name(self, token: _Token) -> str:
        name = token.text
        if not name.isidentifier():
            self.fail(f"{name[:_CONTEXT]} is no name; use letters, digits and _", token)
        if self.next.kind == "(":
            self.fail(f"{name[:_CONTEXT]}(...) is not linear; for a product, write *", token)
        if self._names is not None and name not in self._names:
            mend = f"is not in {self._lists}; add it there" if self._lists else "is no number"
            self.fail(f"{name[:_CONTEXT]} {mend}", token)
        return name

    def nested(self, levels: int) -> list[Nested]:
        """Read a list in round or square brackets, with that many ``levels`` of lists."""
        opening = self.take("(", "[")
        if opening is None:
            self.expected("a list, such as [(1, 0), (1, 2)]")
        found: list[Nested] = []
        closing = ")" if opening.kind == "(" else "]"
        while not self.take(closing):
            found.append(self.nested(levels - 1) if levels > 1 else self.sum()[""])
            if self.next.kind not in (",", closing):
                self.expected(f"a comma or {closing}")
            while self.take(","):
                pass
        return found


def read_relations(
    text: str, where: str, names: tuple[str, ...] | None = None, lists: str = ""
) -> list[Relation]:
    """
    Return the relations in ``text``, with one for each comparison of a chain.

    Errors call the text ``where``. If there are ``names``, no others may occur, and errors say
    that they come from the arguments ``lists``.
    """
    return _Parser(text, where, names, lists).relations()


def read_vectors(text: str, where: str) -> list[Nested]:
    """Return a list of vectors of rationals, or the columns of ``matrix([...])``."""
    parser = _Parser(text, where, (), "")
    is_matrix = parser.next.text == "matrix" and parser.take("name") and parser.take("(")
    vectors = parser.nested(2)
    if is_matrix:
        if len(set(map(len, vectors))) > 1 or not parser.take(")"):
            parser.expected("rows of one length, and then a closing bracket")
        vectors = [list(column) for column in zip(*vectors)]
    while parser.take(","):
        pass
    if not parser.take("end"):
        parser.expected("nothing after the list")
    return vectors
