"""Conditional compilation, by `#If` and `#Const`."""

from collections.abc import Iterable, Iterator

from betasheet.formula.values import Value
from betasheet.formula.vba.data import Datum
from betasheet.formula.vba.expression_parser import ExpressionParser
from betasheet.formula.vba.lexer import Line, Unreadable
from betasheet.formula.vba.syntax import Chain, Module, Name, Node, Unary

_PLATFORM = dict.fromkeys(("vba6", "vba7", "win32", "win64", "true"), -1)


def compiled_lines(module: Module, every: Iterable[Line]) -> Iterator[Line]:
    """The lines that `#If` leaves in, as for 64-bit Windows."""
    constants = dict(_PLATFORM)
    blocks: list[str] = []  # for each open #If: "in" a branch that is taken, "before" one, or "after"
    left_out = 0  # how many of them are not "in"
    for number, tokens in every:
        if tokens[0].word != "#":
            if not left_out:
                yield number, tokens
            continue
        line = ExpressionParser(tokens[1:])
        try:
            word = line.take().word
            if word == "const":
                name = line.name().word
                line.require("=")
                if not left_out:
                    constants[name] = _directive_value(line.expression(), constants)
                continue
            if word != "if" and not blocks:
                raise line.unexpected()
            stage = "before" if word == "if" else blocks.pop()
            left_out -= word != "if" and stage != "in"
            if word in ("if", "elseif", "else"):
                is_met = word == "else" or _directive_value(line.expression(), constants)
                blocks.append("after" if stage != "before" else "in" if is_met else "before")
                left_out += blocks[-1] != "in"
        except Unreadable as reason:
            module.fault = module.fault or (number, str(reason))


def _directive_value(node: Node, constants: dict[str, int]) -> int:
    if isinstance(node, Name):
        return constants.get(node.word, 0)
    if isinstance(node, Datum) and node.term.number is not None and node.term.number.is_integer():
        return int(node.term.number)
    if isinstance(node, Datum) and isinstance(node.term, Value) and node.term.words:
        return int.from_bytes(str(node.term.scalar()).lower().encode(errors="replace"))  # only to be compared
    if isinstance(node, Unary):
        value = _directive_value(node.operand, constants)
        return {"not": ~value, "-": -value}.get(node.operator, value)
    if isinstance(node, Chain) and all(sign in ("and", "or", "=", "<>") for sign, _ in node.rest):
        value = _directive_value(node.first, constants)
        for sign, operand in node.rest:
            other = _directive_value(operand, constants)
            value = {
                "and": value & other,
                "or": value | other,
                "=": -(value == other),
                "<>": -(value != other),
            }[sign]
        return value
    raise Unreadable("has a condition of compilation that is not followed")
