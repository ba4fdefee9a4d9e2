"""Parses VBA's expressions, and the declarations that hold them."""

import math

import numpy as np

from betasheet.formula.values import Number
from betasheet.formula.vba.data import DOUBLE, INTEGER, KINDS, LIMITS, LONG, SINGLE, Datum, string, whole
from betasheet.formula.vba.lexer import END, TokenCursor, Unreadable
from betasheet.formula.vba.syntax import (
    DATE,
    SUFFIX_TYPES,
    Applied,
    Bounds,
    Chain,
    Declaration,
    Member,
    Module,
    Name,
    Node,
    TypeTest,
    Unary,
)

_MOST_NESTING = 64
_LEVELS = (
    "imp",
    "eqv",
    "xor",
    "or",
    "and",
    "",
    "= <> < <= > >= like is",
    "&",
    "+ -",
    "mod",
    "\\",
    "* /",
    "",
    "^",
)
_PRECEDENCE = {operator: level for level, each in enumerate(_LEVELS, 1) for operator in each.split()}
_NOT, _NEGATION = 6, 13
_RESERVED = frozenset({*_PRECEDENCE, "then", "else", "to", "as", "new", "addressof"})


class ExpressionParser(TokenCursor):
    """The reader of one line's expressions."""

    subject: Node | None = None
    """What the innermost `With` stands for."""

    def expression(self, above: int = 0, depth: int = 0) -> Node:
        """An expression of the operators whose precedence is above a level."""
        first, rest = self._operand(deeper(depth)), []
        while (level := _PRECEDENCE.get(self.peek().word, 0)) > above:
            rest.append((self.take().word, self.expression(level, depth + 1)))
        return Chain(first, tuple(rest)) if rest else first

    def _operand(self, depth: int) -> Node:
        token = self.peek()
        if token.word in ("-", "+", "not"):
            self.take()
            operand = self.expression(_NOT if token.word == "not" else _NEGATION, depth)
            return Unary("(" if token.word == "+" else token.word, operand)
        if token.kind == "number":
            return _number(self.take().text.lower())
        if token.kind == "text":
            return string(self.take().text[1:-1].replace('""', '"'))
        if self.skip("("):
            inner = self.expression(0, depth)
            self.require(")")
            return Unary("(", inner)
        if self.skip("#"):
            while self.peek().suffix != "#" and not self.peek().text.endswith("#") and self.peek() is not END:
                self.take()
            self.take()
            return DATE
        if self.skip("typeof"):
            operand = self.reference(depth)
            self.require("is")
            return TypeTest(operand, self.type_name())
        return self.reference(depth)

    def reference(self, depth: int = 0, *, stops_at_space: bool = False) -> Node:
        """A name with any members and arguments after it."""
        node: Node
        if self.peek().word == "new":
            raise Unreadable("makes an object")
        if self.peek().word == "[":
            raise Unreadable("reads or writes cells that are not among the function's arguments")
        if self.peek().word == "." and self.subject:
            node = self.subject
        elif self.peek().word in _RESERVED:
            raise self.unexpected()
        else:
            node = self.name_node()
        while self.peek().word in (".", "("):
            if stops_at_space and self.peek().is_spaced and node is not self.subject:
                break
            depth = deeper(depth)
            if self.skip("."):
                token = self.name()
                node = Member(node, token.word, token.text)
            else:
                self.take()
                node = self.applied(node, depth)
                self.require(")")
        return node

    def applied(self, target: Node, depth: int = 0) -> Applied:
        """The target with the arguments that come next."""
        arguments: list[Node | None] = []
        named = []
        while not (self.peek().word == ")" or self.ends_statement):
            if self.peek(1).word == ":=":
                word, _ = self.name().word, self.take()
                named.append((word, self.expression(0, depth)))
            else:
                arguments.append(None if self.peek().word == "," else self.expression(0, depth))
            if not self.skip(","):
                break
        return Applied(target, tuple(arguments), tuple(named))

    def name_node(self) -> Name:
        """The name that comes next."""
        token = self.name()
        return Name(token.word, token.text, token.suffix)

    def type_name(self) -> str:
        word = self.name().word
        while self.skip("."):
            word = self.name().word
        return word

    def bounds(self) -> Bounds:
        """The bounds of an array, after its opening bracket."""
        found: list[tuple[Node | None, Node]] = []
        while not self.skip(")"):
            if found:
                self.require(",")
            first = self.expression()
            found.append((first, self.expression()) if self.skip("to") else (None, first))
        return tuple(found)

    def declaration(self, module: Module, *marks: str) -> Declaration:
        """One name with its bounds, type and value, as in `Dim`, `Const` or a list of parameters."""
        token = self.name()
        bounds = self.bounds() if self.skip("(") else None
        # A constant takes its value's type.
        type_ = SUFFIX_TYPES.get(token.suffix, "") if "const" in marks else None
        if self.skip("as"):
            self.skip("new")
            type_ = self.type_name()
            if self.skip("*"):
                self.take()
                type_ = "string of fixed length"
        if type_ is None:
            type_ = "variant" if "paramarray" in marks else module.implied_type(token.word, token.suffix)
        value = self.expression() if self.skip("=") else None
        if value is None and "const" in marks:
            raise self.unexpected()
        return Declaration(token.word, type_, bounds, value, frozenset(marks))

    def declarations(self, module: Module, *marks: str) -> list[Declaration]:
        found = [self.declaration(module, *marks)]
        while self.skip(","):
            found.append(self.declaration(module, *marks))
        return found


def deeper(depth: int) -> int:
    """The next depth of nesting. Beyond the limit it raises Unreadable."""
    if depth >= _MOST_NESTING:
        raise Unreadable(f"is nested more than {_MOST_NESTING} deep")
    return depth + 1


def _number(text: str) -> Datum:
    digits, suffix = (text[:-1], text[-1]) if text[-1] in SUFFIX_TYPES else (text, "")
    if suffix == "@":
        raise Unreadable("uses the type Currency")
    if digits.startswith("&"):
        bits = int(digits[2:], 16 if digits[1] == "h" else 8)
        size, kind = (16, INTEGER) if bits < 2**16 and suffix != "&" else (32, LONG)
        if bits < 2**size:
            return whole(bits - 2**size if bits >= 2 ** (size - 1) else bits, kind)
    elif math.isfinite(number := float(digits.replace("d", "e"))):
        fitting = (kind for kind in (INTEGER, LONG) if digits.isdigit() and number <= LIMITS[kind][1])
        kind = KINDS[SUFFIX_TYPES[suffix]] if suffix else next(fitting, DOUBLE)
        if kind != SINGLE:
            return Datum(kind, Number(number))
        if number < 3.4e38:
            return Datum(kind, Number(float(np.float32(number))))
    raise Unreadable("has a number that is too large")
