"""Recorded instructions, made ready for the interpreter."""

from collections.abc import Callable, Sequence
from copy import copy
from ctypes import addressof, c_char
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betasheet.machine.assembly import Assembly
from betasheet.machine.code import Code, Floats, Number
from betasheet.machine.loading import Interpreter
from betasheet.machine.operations import LANES

# The most floats in a block's registers, and the most samples in it. The registers should fit the processor's
# second cache. A block goes round a loop until its last sample is done, and Python's steps want many samples.
_STRAIGHT, _WITH_LOOPS, _WITH_PAUSES = (60_000, 256), (60_000, 128), (1_000_000, 4096)
_NARROWEST = 32


def _address(array: NDArray[Any]) -> int:
    """Where a writable, contiguous array starts. It is several times as quick as `array.ctypes.data`."""
    return addressof(c_char.from_buffer(array.data)) if array.size else 0


class Routine:
    """A function from an array of (inputs, samples) to one of (outputs, samples), with NaN for any error.

    It is safe to call from several threads. No sample's results depend on the others.
    """

    def __init__(self, interpreter: Interpreter, code: Code, outputs: Sequence[Number]) -> None:
        handed_back = code.handed_back()
        self._hands_back = handed_back is not None
        outputs = outputs if handed_back is None else [*outputs, handed_back]
        self._interpreter, self._outputs = interpreter, len(outputs)
        self._assembly = assembly = Assembly(code, outputs)
        self._take(assembly.constants)
        floats, widest = _WITH_PAUSES if assembly.pauses else _WITH_LOOPS if assembly.has_loops else _STRAIGHT
        width = min(floats // max(assembly.registers, 1), widest)
        self._width = max(_NARROWEST, width - width % LANES)

    def _take(self, constants: Floats) -> None:
        self._constants, assembly = constants, self._assembly  # the addresses point into these
        self._addresses = (
            _address(assembly.words),
            _address(constants) + constants.nbytes,
            _address(assembly.tables),
        )

    def with_parameters(self, numbers: Sequence[float]) -> "Routine":
        """This routine with numbers for its code's parameters, in their order."""
        routine, constants = copy(self), self._constants.copy()
        first_to_last = constants[::-1]
        first_to_last[: len(numbers)] = np.array(numbers)[:, None]
        routine._take(constants)
        return routine

    def __call__(self, inputs: Floats, otherwise: Callable[[Floats], Floats | float]) -> Floats:
        """The outputs. `otherwise` gives those of the samples that are handed back, from their inputs."""
        outputs = self._run(inputs if inputs.dtype == np.float64 else inputs.astype(np.float64))
        if not self._hands_back:
            return outputs
        if len(columns := np.flatnonzero(outputs[-1])):
            outputs[:-1, columns] = otherwise(inputs[:, columns])
        return outputs[:-1]

    def _run(self, inputs: Floats) -> Floats:
        assembly, (rows, samples) = self._assembly, inputs.shape
        if rows < assembly.inputs:  # the interpreter itself checks nothing
            raise ValueError(f"The routine reads {assembly.inputs} rows of inputs, and was given {rows}.")
        if assembly.pauses and samples > self._width:
            starts = range(0, samples, self._width)
            return np.hstack([self._run(inputs[:, start : start + self._width]) for start in starts])
        outputs = np.empty((self._outputs, samples))
        if not samples:
            return outputs
        width = min(self._width, samples + -samples % LANES)
        room = np.empty(assembly.registers * width + LANES)
        address = _address(room)
        skipped = -address % (8 * LANES)  # so that no vector straddles two lines of the cache
        row_step, sample_step = inputs.strides
        start = _address(inputs) if inputs.flags.carray else inputs.ctypes.data
        arguments = (*self._addresses, address + skipped, start, _address(outputs))
        sizes = (row_step // 8, sample_step // 8, samples, width)
        position = self._interpreter(*arguments, *sizes, 0)
        while position >= 0:
            registers = room[skipped // 8 :][: assembly.registers * width].reshape(-1, width)
            step, reads, writes = assembly.pauses[position]
            registers[writes] = step(registers[reads])
            position = self._interpreter(*arguments, *sizes, position + 1)
        return outputs
