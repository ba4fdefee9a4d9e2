"""The routines by which the machine runs one Program. The machine is imported only to make one."""

from functools import partial
from typing import TYPE_CHECKING

from betasheet.caches import cached
from betasheet.formula.fingerprints import digest, identity
from betasheet.machine.waiting import LazyRoutine

if TYPE_CHECKING:
    from betasheet.formula.program import Program
    from betasheet.machine.code import Code, Register
    from betasheet.machine.loading import Interpreter
    from betasheet.machine.routine import Routine

# Rough nanoseconds: to start a step in numpy, without a kernel too; for one of its numbers; and to lower one.
_A_STEP, _WITHOUT_KERNEL, _A_NUMBER, _TO_LOWER = 2_000, 20_000, 2, 5_000
_LEAST_TO_LOWER, _A_CALL = 1_000_000, 10_000
# A step that the machine pauses for costs several of numpy's own.
_MOST_LEFT_TO_LIBRARY = 0.15
_A_CLOSED_FORM = 15  # steps
_MANY_INPUTS = 16
_MOST_NUMBERS = 1_000_000
_ARITHMETIC = frozenset({"+", "-", "*", "/", "last+", "last-"})


def time_by_steps(program: "Program", samples: int) -> float:
    """Roughly, the nanoseconds that one call takes by numpy's steps."""
    return (
        _A_STEP * program.size + _WITHOUT_KERNEL * program.without_kernel + _A_NUMBER * program.cost * samples
    )


def time_to_lower(program: "Program") -> float:
    """Roughly, the nanoseconds that it takes to write the program's instructions."""
    return _LEAST_TO_LOWER + _TO_LOWER * (3 * program.cost - 2 * program.size)  # an array's cells take longer


class _Family:
    """The routines of the programs that differ only in their parameters, as a model does after most edits."""

    def __init__(self) -> None:
        self.values, self.gradients = LazyRoutine(), LazyRoutine()
        self.is_worthwhile: bool | None = None
        self.lowered: tuple[Code, list[Register]] | None = None


@cached(64)
def _family(fingerprint: bytes) -> _Family:
    return _Family()


class CompiledWay:
    """The routines of one program, each made when it is first worth making.

    Its parameters are the fixed numbers that only plain arithmetic reads.
    """

    def __init__(self, program: "Program") -> None:
        looked_at = {
            read
            for function, reads, _, _ in program.steps
            if function.name not in _ARITHMETIC
            for read in reads
        }
        constants = {slot: program.slots[slot] for slot in program.constant_slots}
        self._parameters = {
            slot: value.number
            for slot, value in constants.items()
            if value.number is not None and slot not in looked_at
        }
        fixed = [None if slot in self._parameters else identity(value) for slot, value in constants.items()]
        steps = [(function.name, reads, writes) for function, reads, writes, _ in program.steps]
        self._family = _family(digest((len(program.inputs), fixed, steps, program.outputs)))
        self._own: dict[Routine, Routine] = {}  # each of the family's routines, with these parameters
        self._in_use: Routine | None = None  # the one for values, once every call is to go by it

    def is_worthwhile(self, program: "Program") -> bool:
        family = self._family
        if family.is_worthwhile is None:
            from betasheet.formula.lowering.lowerer import LOWERED

            left = sum(
                _A_CLOSED_FORM if function.in_samples else function.operation not in LOWERED
                for function, _, _, _ in program.steps
            )
            family.is_worthwhile = (
                left <= _MOST_LEFT_TO_LIBRARY * program.size and program.cost <= _MOST_NUMBERS
            )
        return family.is_worthwhile

    def routine(self, program: "Program", samples: int) -> "Routine | None":
        """The routine for a call on so many samples, or None if that is to go by the steps."""
        if self._in_use:
            return self._in_use
        lazy, saved = self._family.values, max(time_by_steps(program, samples) - _A_CALL, 0)
        if lazy.is_due(saved, time_to_lower(program)) and self.is_worthwhile(program):
            routine = self._with_parameters(lazy.get(partial(self._of_values, program)))
            self._in_use = routine if lazy.is_earned(time_to_lower(program)) else None
            return routine
        return None

    def gradient_routine(self, program: "Program") -> "Routine | None":
        """The routine that gives each output and then its derivatives, or None if there can be none."""
        if not self.is_worthwhile(program):
            return None
        return self._with_parameters(self._family.gradients.get(partial(self._of_gradients, program)))

    def _with_parameters(self, shared: "Routine | None") -> "Routine | None":
        if shared and shared not in self._own:
            self._own[shared] = shared.with_parameters(list(self._parameters.values()))
        return shared and self._own[shared]

    def _lowered(self, program: "Program") -> "tuple[Code, list[Register]]":
        from betasheet.formula.lowering.lowerer import Lowerer
        from betasheet.machine.code import Code

        code = Code()
        return code, Lowerer(code)(program, code.inputs(len(program.inputs)), list(self._parameters))

    def _of_values(self, program: "Program", interpreter: "Interpreter") -> "Routine":
        from betasheet.machine.routine import Routine

        lowered = self._lowered(program)
        routine = Routine(interpreter, *lowered)
        if len(program.inputs) >= _MANY_INPUTS:  # its gradients are likely to be wanted next
            self._family.lowered = lowered
        return routine

    def _of_gradients(self, program: "Program", interpreter: "Interpreter") -> "Routine | None":
        from betasheet.machine.reverse import derivatives
        from betasheet.machine.routine import Routine

        (code, outputs), self._family.lowered = self._family.lowered or self._lowered(program), None
        if (slopes := derivatives(code, outputs, code.inputs(len(program.inputs)))) is None:
            return None
        rows = [
            row for output, its_slopes in zip(outputs, slopes, strict=True) for row in (output, *its_slopes)
        ]
        return Routine(interpreter, code, rows)
