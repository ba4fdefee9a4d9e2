"""A workbook's modules, parsed. What cannot be read is noted, and matters only if it is called."""

from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_lowercase

from betasheet.caches import cached
from betasheet.formula.reader import VbaModule
from betasheet.formula.vba.data import whole
from betasheet.formula.vba.directives import compiled_lines
from betasheet.formula.vba.expression_parser import ExpressionParser
from betasheet.formula.vba.lexer import END, Line, Token, Unreadable, lines
from betasheet.formula.vba.statement_parser import StatementParser
from betasheet.formula.vba.syntax import Chain, Declaration, Module, Node, Procedure

_MODIFIERS = ("public", "private", "friend", "global", "static")
_PROCEDURES = ("function", "sub", "property")
_LETTER_TYPES = {
    "defbool": "boolean",
    "defbyte": "byte",
    "defint": "integer",
    "deflng": "long",
    "defsng": "single",
    "defdbl": "double",
    "defstr": "string",
    "defvar": "variant",
    "defcur": "currency",
    "defdate": "date",
    "defobj": "object",
}


@dataclass(frozen=True)
class Project:
    """The standard modules, by their names in lower case."""

    modules: dict[str, Module]

    def called_from_cells(self, name: str) -> list[Procedure]:
        """The functions that a name such as `F` or `MODULE1.F` may mean: the public ones, if any."""
        owner, _, word = name.lower().rpartition(".")
        modules = [each for key, each in self.modules.items() if owner in ("", key)]
        found = [each for module in modules if (each := module.procedures.get(word)) and each.is_function]
        return [each for each in found if not each.is_private] or found

    def with_those_named(self, procedures: list[Procedure]) -> list[Procedure]:
        """These procedures, and then each that any of them names, however indirectly."""
        found = list(procedures)
        for caller in found:  # grows as we go
            hidden = {*caller.variables, *(each.name for each in caller.parameters)}
            for word in sorted(caller.words - hidden):
                public = (each.procedures.get(word) for each in self.modules.values())
                named = caller.module.procedures.get(word) or next(
                    (each for each in public if each and not each.is_private), None
                )
                if named and named not in found:
                    found.append(named)
        return found


@cached(8)
def parsed(modules: tuple[VbaModule, ...]) -> Project:
    """The project of these modules."""
    return Project({each.name.lower(): _module(each) for each in modules})


def _module(source: VbaModule) -> Module:
    module = Module(source.name)
    remaining = compiled_lines(module, lines(source.text))
    for number, tokens in remaining:
        line = ExpressionParser(tokens)
        try:
            while line.peek() is not END:
                if not line.skip(":") and _declare(module, line, number, remaining):
                    break
        except Unreadable as reason:
            module.fault = module.fault or (number, str(reason))
    return module


def _declare(module: Module, line: ExpressionParser, number: int, remaining: Iterator[Line]) -> bool:
    """Read one declaration of a module, and say whether it took further lines."""
    marks = []
    while line.peek().word in _MODIFIERS:
        marks.append(line.take().word)
    word = line.peek().word
    if word in _PROCEDURES:
        _procedure(module, line, marks, number, remaining)
        return True
    if word in ("type", "enum"):
        line.take()
        _members(module, word, line.name().word, marks, remaining)
        return True
    if line.skip("option"):
        option, setting = line.take().word, line.peek().text.lower()
        module.is_explicit |= option == "explicit"
        module.base = int(setting == "1") if option == "base" else module.base
        module.compares_text |= option == "compare" and setting == "text"
        line.skip_statement()
    elif line.skip("declare"):
        line.skip("ptrsafe")
        line.take()
        token, fault = line.name(), (number, "declares a routine of another program")
        module.procedures[token.word] = Procedure(token.text, module, True, "private" in marks, fault=fault)
        line.skip_statement()
    elif word in _LETTER_TYPES:
        line.take()
        while not line.ends_statement:
            first = line.name().word
            last = line.name().word if line.skip("-") else first
            module.letter_types |= {
                each: _LETTER_TYPES[word] for each in ascii_lowercase if first <= each <= last
            }
            line.skip(",")
    elif word in ("const", "dim") or marks:
        if word in ("const", "dim"):
            line.take()
        marks = [] if {"public", "global"}.intersection(marks) else ["private"]
        for each in line.declarations(module, *marks, "const" if word == "const" else "static"):
            module.variables[each.name] = each
    else:
        raise line.unexpected()
    return False


def _members(module: Module, word: str, name: str, marks: list[str], remaining: Iterator[Line]) -> None:
    """Read the fields of a Type, or the constants of an Enum."""
    members: list[Declaration] = []
    for _, tokens in remaining:
        line = ExpressionParser(tokens)
        if line.skip("end", word):
            break
        members.append(line.declaration(module))
    if word == "type":
        module.records[name] = members
        return
    module.enumerations.add(name)
    start: Node = whole(0)
    after = 0
    for member in members:
        start, after = (member.value, 0) if member.value else (start, after)
        value = Chain(start, (("+", whole(after)),))
        module.variables[member.name] = Declaration(
            member.name, "long", None, value, frozenset({"const", *marks})
        )
        after += 1


def _procedure(
    module: Module, line: ExpressionParser, marks: list[str], number: int, remaining: Iterator[Line]
) -> None:
    word = line.take().word
    if word == "property":
        line.take()
    token = line.name()
    procedure = Procedure(token.text, module, word == "function", "private" in marks, line=number)
    if module.procedures.setdefault(token.word, procedure) is not procedure:
        module.procedures[token.word].fault = number, "defines the procedure a second time"
    parser, tokens = StatementParser(procedure, is_static="static" in marks), []
    try:
        if word == "property":
            raise Unreadable("is a Property")
        _signature(procedure, line, token)
        while line.peek() is not END:
            tokens.append(line.take())
        while not parser.add_line(number, tokens):
            number, tokens = next(remaining, (number, []))
            if not tokens:
                raise Unreadable("is the last, and the procedure has no end")
    except Unreadable as reason:
        procedure.fault = number, str(reason)
        while not _ends_procedure(tokens) and (following := next(remaining, None)):
            tokens = following[1]


def _ends_procedure(tokens: list[Token]) -> bool:
    return len(tokens) > 1 and tokens[-2].word == "end" and tokens[-1].word in _PROCEDURES


def _signature(procedure: Procedure, line: ExpressionParser, name: Token) -> None:
    module = procedure.module
    if line.skip("("):
        while not line.skip(")"):
            if procedure.parameters:
                line.require(",")
            marks = []
            while line.peek().word in ("optional", "byval", "byref", "paramarray"):
                marks.append(line.take().word)
            procedure.parameters.append(line.declaration(module, *marks))
    type_ = line.type_name() if line.skip("as") else module.implied_type(name.word, name.suffix)
    bounds = () if line.skip("(", ")") else None
    if procedure.is_function:
        procedure.variables[name.word] = Declaration(name.word, type_, bounds)
