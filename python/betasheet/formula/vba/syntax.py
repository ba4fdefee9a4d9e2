"""Parsed VBA. An expression is a tree, and a procedure is a flat list of instructions with jumps."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from betasheet.formula.vba.data import Datum

SUFFIX_TYPES = {"%": "integer", "&": "long", "!": "single", "#": "double", "@": "currency", "$": "string"}


class Name(NamedTuple):
    """The name of a variable, a constant or a procedure."""

    word: str
    """In lower case, as are all names that are looked up."""
    text: str
    suffix: str = ""


DATE = Name("#date", "a date")
"""What a date in the source is read as. It is refused where it is used."""


class Member(NamedTuple):
    """A name after a dot, as in `cells.Count`."""

    owner: "Node"
    word: str
    text: str


class Applied(NamedTuple):
    """A call, or an element of an array or a range. An argument that is left empty is None."""

    target: "Node"
    arguments: "tuple[Node | None, ...]"
    named: "tuple[tuple[str, Node], ...]" = ()


class Unary(NamedTuple):
    """A minus sign, `Not`, or the parentheses that make a copy of a variable."""

    operator: str
    operand: "Node"


class Chain(NamedTuple):
    """Operators that are applied from the left, so that a long sum stays one level deep."""

    first: "Node"
    rest: "tuple[tuple[str, Node], ...]"


class TypeTest(NamedTuple):
    """The test `TypeOf operand Is type`."""

    operand: "Node"
    type: str


Node: TypeAlias = Datum | Name | Member | Applied | Unary | Chain | TypeTest
Bounds: TypeAlias = tuple[tuple[Node | None, Node], ...]
"""The lower bound, if it is given, and the upper bound of each dimension."""


class Declaration(NamedTuple):
    """A variable, a constant, a parameter or a field."""

    name: str
    type: str
    bounds: Bounds | None = None
    """None for no array, and empty for a dynamic one."""
    value: Node | None = None
    """That of a constant, or the default of a parameter."""
    marks: frozenset[str] = frozenset()
    """Such of `const`, `static`, `private`, `byval`, `optional` and `paramarray` as apply."""


class Assign(NamedTuple):
    """Give a variable a value or, with `Set`, an object."""

    target: Node
    value: Node
    is_set: bool = False


class Hold(NamedTuple):
    """Keep a value in a hidden variable, as `Select Case` does. With `is_object`, a range stays one."""

    name: Name
    value: Node
    is_object: bool = False


class CallStatement(NamedTuple):
    """Call a procedure, and drop any result."""

    call: Node


class Jump(NamedTuple):
    """Go to a label: always, or where the condition is as `when` says."""

    label: str
    condition: Node | None = None
    when: bool = False


class GoSub(NamedTuple):
    """Go to a subroutine, or come back from one."""

    label: str
    """It is empty for `Return`."""


class ForPart(NamedTuple):
    """A part of a `For` loop: its `start`, the `test` that leaves it for the label, or its `next`."""

    part: str
    counter: Name
    label: str
    limits: tuple[Node, ...] = ()


class NextItem(NamedTuple):
    """A turn of `For Each`, which leaves for the label after the last item."""

    target: Name
    items: Name
    place: Name
    label: str


class ReDim(NamedTuple):
    """Give an array new bounds or, with none, erase it."""

    target: Node
    bounds: Bounds
    type: str = ""
    preserves: bool = False


class OnError(NamedTuple):
    """Say what is to happen at a run-time error."""

    label: str
    """That of the handler, or `next`, or empty for none."""


class Resume(NamedTuple):
    """Leave a handler of errors."""

    label: str
    """A label, or `next`, or empty for the statement that failed."""


class Refuse(NamedTuple):
    """A statement that is not translated, with the reason."""

    reason: str


Instruction: TypeAlias = (
    Assign | Hold | CallStatement | Jump | GoSub | ForPart | NextItem | ReDim | OnError | Resume | Refuse
)


class Loop(NamedTuple):
    """The instructions from a label to the last jump back to it."""

    first: int
    last: int


@dataclass(eq=False)
class Procedure:
    """A Function or a Sub."""

    name: str
    module: "Module"
    is_function: bool = False
    is_private: bool = False
    parameters: list[Declaration] = field(default_factory=list)
    variables: dict[str, Declaration] = field(default_factory=dict)
    """Those that it declares, its result among them."""
    assigned: set[str] = field(default_factory=set)
    """The names that it assigns to."""
    words: set[str] = field(default_factory=set)
    """All the words of its statements."""
    code: list[Instruction] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    """The line of each instruction."""
    labels: dict[str, int] = field(default_factory=dict)
    loops: dict[int, Loop] = field(default_factory=dict)
    """By their first instructions."""
    line: int = 0
    fault: tuple[int, str] | None = None
    """The line and the reason, if it cannot be translated at all."""


@dataclass(eq=False)
class Module:
    """A standard module."""

    name: str
    base: int = 0
    compares_text: bool = False
    is_explicit: bool = False
    letter_types: dict[str, str] = field(default_factory=dict)
    """The types that `DefDbl` and its kin give, by a name's first letter."""
    variables: dict[str, Declaration] = field(default_factory=dict)
    records: dict[str, list[Declaration]] = field(default_factory=dict)
    enumerations: set[str] = field(default_factory=set)
    procedures: dict[str, Procedure] = field(default_factory=dict)
    fault: tuple[int, str] | None = None
    """The line and the reason, if a line outside its procedures cannot be read."""

    def implied_type(self, word: str, suffix: str) -> str:
        """The type of a name that has no `As`."""
        return SUFFIX_TYPES.get(suffix) or self.letter_types.get(word[0], "variant")
