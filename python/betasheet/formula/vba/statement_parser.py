"""Turns the statements of one procedure into instructions. Every block becomes labels and jumps."""

from dataclasses import dataclass
from itertools import count

from betasheet.formula.vba.data import INTEGER, whole
from betasheet.formula.vba.expression_parser import ExpressionParser, deeper
from betasheet.formula.vba.lexer import END, Token, Unreadable
from betasheet.formula.vba.operators import COMPARISONS
from betasheet.formula.vba.syntax import (
    Applied,
    Assign,
    CallStatement,
    Chain,
    Declaration,
    ForPart,
    GoSub,
    Hold,
    Instruction,
    Jump,
    Loop,
    Member,
    Name,
    NextItem,
    Node,
    OnError,
    Procedure,
    ReDim,
    Refuse,
    Resume,
    Unary,
)

_EXIT = "#exit"
_OF_FILES = (
    "open",
    "close",
    "print",
    "write",
    "input",
    "line",
    "get",
    "put",
    "seek",
    "kill",
    "mkdir",
    "rmdir",
)
_REFUSED = {
    **dict.fromkeys(_OF_FILES, "uses a file"),
    **dict.fromkeys(("stop", "end"), "stops all macros"),
}


@dataclass
class _Block:
    """A block that is open."""

    word: str
    label: str
    """The start of the names of its labels and its hidden variables."""
    waiting: str = ""
    """The label to which its last test jumps if it fails."""
    subject: Node | None = None
    counter: Name | None = None

    @property
    def end(self) -> str:
        return f"{self.label} end"

    def hidden(self, role: str) -> Name:
        return Name(f"{self.label} {role}", role)


class StatementParser:
    """The writer of one procedure's code. A statement that cannot be read becomes a refusal in its place.

    A statement that starts with a keyword is read by the method `_read_KEYWORD`, which is found by its name.
    """

    def __init__(self, procedure: Procedure, *, is_static: bool) -> None:
        self._procedure, self._is_static = procedure, is_static
        self._blocks: list[_Block] = []
        self._serials = count()
        self._line, self._tokens = 0, ExpressionParser([])

    def add_line(self, number: int, tokens: list[Token]) -> bool:
        """Add a line, and say whether it ended the procedure. Raises Unreadable if blocks do not match."""
        self._line, self._tokens = number, ExpressionParser(tokens)
        line = self._tokens
        self._procedure.words.update(token.word for token in tokens)
        is_label = line.peek(1).word == ":" and not hasattr(self, f"_read_{line.peek().word}")
        if line.peek().kind == "number" or (line.peek().kind == "name" and is_label):
            self._place(line.take().text.lower())
        while line.peek() is not END:
            if line.peek().word == "end" and line.peek(1).word in ("function", "sub", "property"):
                self._finish()
                return True
            if not line.skip(":"):
                self._statement()
        while self._blocks and self._blocks[-1].word == "line if":
            self._close("line if")
        return False

    def _finish(self) -> None:
        procedure = self._procedure
        if self._blocks:
            raise Unreadable(f"ends the procedure inside a block of {self._blocks[-1].word.title()}")
        self._place(_EXIT)
        for place, each in enumerate(procedure.code):
            if isinstance(each, Jump | OnError | Resume | GoSub) and each.label not in ("", "next"):
                first = procedure.labels.get(each.label)
                if first is None:
                    procedure.code[place] = Refuse(f"goes to {each.label[:30]}, which is no label")
                elif first <= place and isinstance(each, Jump | Resume):
                    procedure.loops[first] = Loop(first, place)

    def _statement(self) -> None:
        line = self._tokens
        line.subject = next((block.subject for block in reversed(self._blocks) if block.subject), None)
        word, start, blocks = line.peek().word, line.place, len(self._blocks)
        read = getattr(self, f"_read_{word}", None)
        try:
            if read:
                line.take()
                read()
            else:
                self._simple()
            if not line.ends_statement and word not in ("if", "else", "elseif"):
                raise line.unexpected()
        except Unreadable as reason:
            if len(self._blocks) != blocks or (read and word not in ("set", "call", "let", "on", "redim")):
                raise
            line.place = start + 1
            line.skip_statement()
            self._emit(Refuse(str(reason)))

    def _simple(self, *, is_set: bool = False) -> None:
        """An assignment, or a call with no brackets round its arguments."""
        line = self._tokens
        start, word = line.place, line.peek().word
        if word in _REFUSED and line.peek(1).word not in ("=", "(", "."):
            raise Unreadable(_REFUSED[word])
        if line.skip("debug", ".", "print"):
            while not line.ends_statement:
                if not (line.skip(";") or line.skip(",")):
                    self._emit(Hold(Name("#printed", ""), line.expression()))
            return
        target = line.reference()
        if line.skip("="):
            value = line.expression()
            if not line.ends_statement:
                raise line.unexpected()
            self._note_assigned(target)
            self._emit(Assign(target, value, is_set))
            return
        line.place = start
        target = line.reference(stops_at_space=True)
        call = target if isinstance(target, Applied) and line.ends_statement else line.applied(target)
        if not line.ends_statement:
            raise line.unexpected()
        if call is target and len(call.arguments) == 1 and (only := call.arguments[0]):
            # Without Call, the brackets are the argument's.
            call = call._replace(arguments=(Unary("(", only),))
        self._emit(CallStatement(call))

    def _note_assigned(self, target: Node) -> None:
        if isinstance(target, Name):
            self._procedure.assigned.add(target.word)

    def _emit(self, instruction: Instruction) -> None:
        self._procedure.code.append(instruction)
        self._procedure.lines.append(self._line)

    def _place(self, label: str) -> None:
        self._procedure.labels[label] = len(self._procedure.code)

    def _open(self, word: str) -> _Block:
        deeper(len(self._blocks))
        self._blocks.append(_Block(word, f"#{next(self._serials)}"))
        return self._blocks[-1]

    def _innermost(self, *words: str) -> _Block:
        if not self._blocks or self._blocks[-1].word not in words:
            raise Unreadable(f"belongs to no block of {words[0].title()}")
        return self._blocks[-1]

    def _close(self, word: str) -> None:
        block = self._innermost(word)
        if block.waiting:
            self._place(block.waiting)
        self._place(block.end)
        self._blocks.pop()

    def _expression(self, *ends: str) -> Node:
        """The expression that heads a block. If it cannot be read, the block is still followed."""
        line = self._tokens
        start = line.place
        try:
            return line.expression()
        except Unreadable as reason:
            line.place = start
            while not line.ends_statement and line.peek().word not in ends:
                line.take()
            self._emit(Refuse(str(reason)))
            return whole(0)

    def _test(self, block: _Block, condition: Node) -> None:
        block.waiting = f"#{next(self._serials)}"
        self._emit(Jump(block.waiting, condition))

    def _end_branch(self, block: _Block) -> None:
        if block.waiting:
            self._emit(Jump(block.end))
            self._place(block.waiting)
            block.waiting = ""

    def _jump_to_number(self) -> None:
        if self._tokens.peek().kind == "number":
            self._read_goto()

    def _read_if(self) -> None:
        line, condition = self._tokens, self._expression("then")
        if line.peek().word != "goto":
            line.require("then")
        self._test(self._open("if" if line.peek() is END else "line if"), condition)
        self._jump_to_number()

    def _read_elseif(self) -> None:
        block = self._innermost("if")
        self._end_branch(block)
        self._test(block, self._expression("then"))
        self._tokens.require("then")

    def _read_else(self) -> None:
        while self._blocks and self._blocks[-1].word == "line if" and not self._blocks[-1].waiting:
            self._close("line if")
        self._end_branch(self._innermost("if", "line if"))
        self._jump_to_number()

    def _read_end(self) -> None:
        if self._tokens.ends_statement:
            self._emit(Refuse(_REFUSED["end"]))
        else:
            self._close(self._tokens.name().word)

    def _read_endif(self) -> None:
        self._close("if")

    def _read_select(self) -> None:
        self._tokens.require("case")
        self._emit(Hold(self._open("select").hidden("key"), self._expression()))

    def _read_case(self) -> None:
        line, block = self._tokens, self._innermost("select")
        self._end_branch(block)
        if line.skip("else"):
            return
        body, conditions = f"#{next(self._serials)}", [self._case(block.hidden("key"))]
        while line.skip(","):
            conditions.append(self._case(block.hidden("key")))
        for condition in conditions[:-1]:
            self._emit(Jump(body, condition, when=True))
        self._test(block, conditions[-1])
        self._place(body)

    def _case(self, key: Name) -> Node:
        line = self._tokens
        line.skip("is")
        if line.peek().word in COMPARISONS:
            return Chain(key, ((line.take().word, self._expression()),))
        first = self._expression()
        if not line.skip("to"):
            return Chain(key, (("=", first),))
        return Chain(key, ((">=", first), ("and", Chain(key, (("<=", self._expression()),)))))

    def _read_for(self) -> None:
        line, block = self._tokens, self._open("for")
        is_each = line.skip("each")
        counter = line.name_node()
        self._note_assigned(counter)
        line.require("in" if is_each else "=")
        if is_each:
            self._emit(Hold(block.hidden("items"), self._expression(), is_object=True))
            self._emit(Hold(block.hidden("place"), whole(0)))
            self._place(block.label)
            self._emit(NextItem(counter, block.hidden("items"), block.hidden("place"), block.end))
            return
        first = self._expression("to")
        line.require("to")
        limits = (
            first,
            self._expression("step"),
            self._expression() if line.skip("step") else whole(1, INTEGER),
        )
        block.counter = counter
        self._emit(ForPart("start", counter, block.end, limits))
        self._place(block.label)
        self._emit(ForPart("test", counter, block.end))

    def _read_next(self) -> None:
        line = self._tokens
        while True:
            block = self._innermost("for")
            if block.counter:
                self._emit(ForPart("next", block.counter, block.end))
            self._emit(Jump(block.label))
            self._close("for")
            if not line.ends_statement:
                line.name()
            if not line.skip(","):
                return

    def _read_do(self) -> None:
        block = self._open("do")
        self._place(block.label)
        if not self._tokens.ends_statement:
            self._emit(self._loop_test(block.end, jumps_if="until"))

    def _read_loop(self) -> None:
        label = self._innermost("do").label
        self._emit(Jump(label) if self._tokens.ends_statement else self._loop_test(label, jumps_if="while"))
        self._close("do")

    def _loop_test(self, label: str, jumps_if: str) -> Jump:
        word = self._tokens.peek().word
        if not (self._tokens.skip("while") or self._tokens.skip("until")):
            raise self._tokens.unexpected()
        return Jump(label, self._expression(), word == jumps_if)

    def _read_while(self) -> None:
        block = self._open("while")
        self._place(block.label)
        self._emit(Jump(block.end, self._expression()))

    def _read_wend(self) -> None:
        self._emit(Jump(self._innermost("while").label))
        self._close("while")

    def _read_with(self) -> None:
        subject, block = self._expression(), self._open("with")
        block.subject = block.hidden("subject")
        self._emit(Hold(block.subject, subject, is_object=True))

    def _read_exit(self) -> None:
        word = self._tokens.name().word
        if word in ("function", "sub", "property"):
            self._emit(Jump(_EXIT))
        elif block := next((each for each in reversed(self._blocks) if each.word == word), None):
            self._emit(Jump(block.end))
        else:
            raise Unreadable(f"belongs to no block of {word[:30].title()}")

    def _label(self) -> str:
        if self._tokens.peek().kind not in ("name", "number"):
            raise self._tokens.unexpected()
        return self._tokens.take().text.lower()

    def _read_goto(self) -> None:
        self._emit(Jump(self._label()))

    def _read_gosub(self) -> None:
        self._emit(GoSub(self._label()))

    def _read_return(self) -> None:
        self._emit(GoSub(""))

    def _read_on(self) -> None:
        line = self._tokens
        line.skip("local")
        line.require("error")
        if line.skip("resume", "next"):
            self._emit(OnError("next"))
        else:
            line.require("goto")
            label = self._label()
            self._emit(OnError("" if label == "0" else label))

    def _read_resume(self) -> None:
        label = "" if self._tokens.ends_statement else self._label()
        self._emit(Resume("" if label == "0" else label))

    def _declare(self, *marks: str) -> None:
        for each in self._tokens.declarations(self._procedure.module, *marks):
            self._procedure.variables[each.name] = each

    def _read_dim(self) -> None:
        self._declare(*["static"] if self._is_static else [])

    def _read_static(self) -> None:
        self._declare("static")

    def _read_const(self) -> None:
        self._declare("const")

    def _read_redim(self) -> None:
        line, procedure = self._tokens, self._procedure
        preserves = line.skip("preserve")
        while True:
            target: Node = line.subject if line.peek().word == "." and line.subject else line.name_node()
            while line.skip("."):
                target = Member(target, *line.name_node()[:2])
            line.require("(")
            bounds, type_ = line.bounds(), line.type_name() if line.skip("as") else ""
            if not bounds:
                raise line.unexpected()
            if isinstance(target, Name):  # it declares the array, if nothing else does
                implied = type_ or procedure.module.implied_type(target.word, target.suffix)
                declaration = Declaration(target.word, implied, (), marks=frozenset({"redim"}))
                procedure.variables.setdefault(target.word, declaration)
            self._emit(ReDim(target, bounds, type_, preserves))
            if not line.skip(","):
                return

    def _read_erase(self) -> None:
        self._emit(ReDim(self._tokens.reference(), ()))
        while self._tokens.skip(","):
            self._emit(ReDim(self._tokens.reference(), ()))

    def _read_set(self) -> None:
        self._simple(is_set=True)

    def _read_let(self) -> None:
        self._simple()

    def _read_call(self) -> None:
        target = self._tokens.reference()
        self._emit(CallStatement(target if isinstance(target, Applied) else Applied(target, ())))
