"""What names mean in a call, and the values that its variables start with."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from betasheet.formula.vba.conversions import fixed_whole
from betasheet.formula.vba.data import Array, Refusal, Unknown, VbaValue
from betasheet.formula.vba.project import Project
from betasheet.formula.vba.states import Recorder
from betasheet.formula.vba.syntax import Bounds, Declaration, Module, Name, Node, Procedure
from betasheet.formula.vba.variables import Frame, Place, as_type, datum_of, new_array, unset

KEPT_BETWEEN_CALLS = Unknown("reads a variable whose value is kept between calls")
_MOST_NESTED = 32  # constants that are defined by constants, and Types inside Types
_OF_THE_HOST = frozenset(
    """#date activecell activechart activesheet activewindow activeworkbook addins beep calculate cells
    charts columns command curdir date dir erl error freefile me names now null randomize range rnd rows
    selection sheets thisworkbook time timer windows workbooks worksheets""".split()  # noqa: SIM905
)
_ALWAYS_OF_THE_HOST = ("active", "selection", "thisworkbook")


class Scope(ABC):
    """The names of a project, as the present call sees them."""

    def __init__(self, project: Project, recorder: Recorder, frame: Frame) -> None:
        self.project, self.recorder, self.frame = project, recorder, frame
        self._constants: dict[int, VbaValue] = {}
        self._new_items: dict[tuple[Module, str, bool], VbaValue] = {}
        self._nesting = 0
        self.work = 0
        """How many instructions have been translated."""

    @abstractmethod
    def evaluate(self, node: Node) -> VbaValue:
        """An expression's value. A range stays one."""

    def meaning(self, word: str, module: Module | None = None) -> Place | Procedure | VbaValue | None:
        """The variable, procedure or constant of this name, or None if the project has none."""
        frame = self.frame
        if module is None:
            if place := frame.places.get(word):
                return place
            own = frame.procedure.variables.get(word)
            if own and "const" in own.marks:
                return self._constant(own, frame.procedure)
            if own and not ("redim" in own.marks and self._shared(word, None)):
                frame.places[word] = place = self.declare(own, frame.depth)
                return place
        return self._shared(word, module)

    def _shared(self, word: str, module: Module | None) -> Place | Procedure | VbaValue | None:
        frame = self.frame
        for each in [module] if module else [frame.module, *self.project.modules.values()]:
            is_own = each is frame.module
            if (found := each.procedures.get(word)) and (is_own or not found.is_private):
                return found
            if (declared := each.variables.get(word)) and (is_own or "private" not in declared.marks):
                outside = Procedure("", each)
                if "const" in declared.marks:
                    return self._constant(declared, outside)
                with self._seen_from(outside):
                    return self.declare(declared, each.name)
        return None

    def implicit(self, name: Name, *, is_target: bool = False) -> Place:
        """The variable that an undeclared name stands for, unless it may be one of Excel's or VBA's."""
        word, procedure = name.word, self.frame.procedure
        is_assigned = is_target or word in procedure.assigned
        if word in _OF_THE_HOST and (not is_assigned or word.startswith(_ALWAYS_OF_THE_HOST)):
            raise Refusal(f"uses {name.text}")
        if self.frame.module.is_explicit or (not is_assigned and word.startswith(("vb", "xl", "mso"))):
            raise Refusal(f"uses {name.text[:40]}, which is not declared or not followed")
        if faulty := next((each for each in self.project.modules.values() if each.fault), None):
            raise Refusal(
                f"uses {name.text[:40]}, which may be declared in a line of {faulty.name} that cannot be read"
            )
        type_ = self.frame.module.implied_type(word, name.suffix)
        self.frame.places[word] = place = Place((self.frame.depth, word), type_)
        self.recorder.first_values[place.key] = unset(type_)
        return place

    def declare(self, declared: Declaration, owner: int | str) -> Place:
        """The place of a declared variable."""
        place, first_values = (
            Place((owner, declared.name), self.type_of(declared)),
            self.recorder.first_values,
        )
        if place.key not in first_values:
            first_values[place.key] = self.first_value(declared, is_kept="static" in declared.marks)
        return place

    def type_of(self, declared: Declaration) -> str:
        type_ = self.plain_type(declared.type)
        return type_ if declared.bounds is None else f"{type_}()"

    def plain_type(self, type_: str) -> str:
        return "long" if any(type_ in each.enumerations for each in self.project.modules.values()) else type_

    def first_value(self, declared: Declaration, *, is_kept: bool = False) -> VbaValue:
        """What a variable holds at first. Of one that is kept between calls, only the shape is known."""
        type_ = self.plain_type(declared.type)
        if declared.bounds:
            array = new_array(type_, self.bounds(declared.bounds), self.new_item(type_, is_kept=is_kept))
            array.is_fixed = True
            return array
        if declared.bounds is None:
            return self.new_item(type_, is_kept=is_kept)
        return KEPT_BETWEEN_CALLS if is_kept else Array(type_, (), [])

    def new_item(self, type_: str, *, is_kept: bool = False) -> VbaValue:
        key = self.frame.module, type_, is_kept
        if key not in self._new_items:
            self._new_items[key] = self._made(type_, is_kept)
        return self._new_items[key]

    def _made(self, type_: str, is_kept: bool) -> VbaValue:
        for module in (self.frame.module, *self.project.modules.values()):
            if type_ in module.records:
                with self._seen_from(Procedure("", module)):
                    fields = module.records[type_]
                    items = [self.first_value(each, is_kept=is_kept) for each in fields]
                return Array(type_, (), items, {each.name: self.type_of(each) for each in fields})
        return KEPT_BETWEEN_CALLS if is_kept else unset(type_)

    def bounds(self, bounds: Bounds) -> list[tuple[int, int]]:
        def bound(node: Node) -> int:
            return fixed_whole(self.recorder, datum_of(self.recorder, self.evaluate(node)), "an array's size")

        return [(bound(lower) if lower else self.frame.module.base, bound(upper)) for lower, upper in bounds]

    def constant_in(self, procedure: Procedure, node: Node) -> VbaValue:
        """The value of an expression of constants, with the names that a procedure sees."""
        with self._seen_from(procedure):
            return self.evaluate(node)

    def _constant(self, declared: Declaration, procedure: Procedure) -> VbaValue:
        if id(declared) not in self._constants:
            assert declared.value
            value = self.constant_in(procedure, declared.value)
            type_ = self.plain_type(declared.type)
            self._constants[id(declared)] = as_type(self.recorder, value, type_) if type_ else value
        return self._constants[id(declared)]

    @contextmanager
    def _seen_from(self, procedure: Procedure) -> Iterator[None]:
        if self._nesting >= _MOST_NESTED:
            raise Refusal("uses a constant or a Type that is defined by itself")
        frame, self.frame = self.frame, Frame(procedure, self.frame.depth + 1)
        self._nesting += 1
        try:
            yield
        finally:
            self.frame = frame
            self._nesting -= 1
