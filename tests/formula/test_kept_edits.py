"""After any sequence of edits, a kept model gives what a fresh one does, bit for bit."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betasheet.caches import clear_caches
from betasheet.errors import InputError
from betasheet.formula import replay
from betasheet.formula.compiler import compile_cells
from betasheet.formula.recording import Recording
from betasheet.formula.symbols import ModelParameter, ancestry, trial
from betasheet.workbook.recalculate import recalculate
from support.random_edits import RandomWorkbook

SAMPLES = np.array([[10, 7.5, 1, 12], [4, 6.1, 0, 2], [1.5, 1.1, -2, 5]])
EDITS = 12


def bits(value):
    return value.numbers.tobytes(), value.kinds.tobytes(), value.words and value.texts.tolist()


def compiled(workbook, book):
    """All that can be told of each output's compilation, with the values that it read."""
    found = []
    for output in workbook.outputs:
        cells = Recording(book)
        try:
            model = compile_cells(cells, {}, workbook.inputs, [output])
            program = model.program(0)
            steps = [(each.name, each.cell, bits(trial(each))) for each in ancestry(program.terms)]
            found += [program, program.cost, program.size, steps, model.formulas, model.unfollowed]
            found += [list(model.upstream.areas), program.by_steps(SAMPLES).tobytes()]
        except InputError as error:
            found.append(str(error))
        found.append({question for question in cells.replies() if question[0] == "values"})
    return found


def without_calls(workbook):
    book = workbook.book.copy()
    for call in workbook.calls:
        book.remove(book.filled[call])
    return recalculate(book).book


def calculated(workbook):
    result = recalculate(workbook.book)
    return repr((result.book.stored, result.cleared, [call.status.text for call in result.calls]))


def assert_same_when_kept(seed, states_of, look):
    """Look at each state of a workbook as it is edited, and then at each again with nothing kept."""
    workbook, history = RandomWorkbook(seed), []
    clear_caches()
    for _ in range(EDITS):
        state = states_of(workbook)
        history.append((state, look(*state), workbook.edit()))
    for done, (state, kept, _) in enumerate(history):
        clear_caches()
        assert kept == look(*state), f"seed {seed}, after {[edit for *_, edit in history[:done]]}"


def frozen(workbook):
    """A copy that later edits leave alone."""
    return SimpleNamespace(book=workbook.book.copy(), inputs=workbook.inputs, outputs=workbook.outputs)


def check_compiled(seed):
    assert_same_when_kept(seed, lambda workbook: (frozen(workbook), without_calls(workbook)), compiled)


@settings(max_examples=40)
@given(st.integers(0, 10**9))
@pytest.mark.slow
def test_a_kept_model_is_the_one_that_a_fresh_compilation_gives(seed):
    check_compiled(seed)


@settings(max_examples=15)
@given(st.integers(0, 10**9))
@pytest.mark.slow
def test_calc_gives_the_same_cells_and_statuses_whatever_is_kept(seed):
    assert_same_when_kept(seed, lambda workbook: (frozen(workbook),), calculated)


@pytest.mark.slow
@pytest.mark.parametrize(
    "seeds", [range(20), pytest.param(range(20, 400), marks=pytest.mark.further)], ids=str
)
def test_many_more_sequences(seeds):
    for seed in seeds:
        check_compiled(seed)


BROKEN_GUARDS = {
    "pins": (ModelParameter, "numbers", property(lambda self: self.plain.numbers)),
    "kinds": (replay, "_alike", lambda first, second: True),
    "structure": ("betasheet.formula.kept.gives", lambda cells, replies: True),
}


@pytest.mark.parametrize("guard", BROKEN_GUARDS)
def test_the_edits_find_a_broken_guard(guard, monkeypatch):
    monkeypatch.setattr(*BROKEN_GUARDS[guard])
    with pytest.raises(AssertionError, match="seed"):
        for seed in range(40):
            check_compiled(seed)
    clear_caches()
