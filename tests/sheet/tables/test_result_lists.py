"""A typed summary is told from a test that equals one by chance."""

import numpy as np
import pytest

from betasheet.sheet.block import Block
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.result_lists import ListedResults, typed_summaries
from support.analyses import calculated

DEPTHS = {
    "four to a boring": lambda _: [2, 4, 6, 8] * 3,
    "three to a boring": lambda _: [2, 4, 6] * 4,
    "one boring": lambda _: range(12),
    "irregular": lambda random: np.sort(random.choice(np.arange(1, 9.1, 0.5), (3, 4))).ravel(),
    "shuffled": lambda random: random.permutation([2, 4, 6] * 4),
}
FIRST = [["A", 2, 31], ["A", 4, 36], ["A", 6, 30], ["A", 8, 35]]  # their mean is 33
SECOND = [["B", 2, 38], ["B", 4, 32], ["B", 6, 37], ["B", 8, 33]]  # and theirs is 35


def false_alarms(depths, count):
    random, alarms = np.random.default_rng(0), 0
    for at in range(count):
        mean, sd, decimals = [(1.5, 0.5, 1), (33, 2, 0), (19, 0.6, 1)][at % 3]
        values = (mean * np.exp(random.normal(size=12) * sd / mean)).round(decimals).tolist()
        lines = Lines.of(Block([[each] for each in values]), across=False)
        results = ListedResults(range(12), values, [(float(each),) for each in depths(random)])
        alarms += any(typed_summaries(lines, None, results, "test", "values"))
    return alarms


@pytest.mark.parametrize("count", [200, pytest.param(6000, marks=[pytest.mark.slow, pytest.mark.further])])
@pytest.mark.parametrize("layout", DEPTHS)
def test_clean_rounded_lists_seldom_raise_an_alarm(layout, count):
    assert false_alarms(DEPTHS[layout], count) <= 0.005 * count


def status(rows, options=""):
    return calculated(f'REL_FIT(C1:C20,A1:B20,,"status","theta=1; {options}")', rows)


@pytest.mark.parametrize(
    ("rows", "where"),
    [
        ([*FIRST, *SECOND, [None, 5, 34]], "C9"),
        ([*FIRST, *SECOND, [None, 5, 35]], "C9"),
        ([*FIRST, *SECOND, [], [None, 9, 34]], "C10"),
        ([*FIRST, [None, 5, 33], [], *SECOND], "C5"),
        ([*FIRST, [None, 5, 33], *SECOND], "C5"),
        ([*FIRST, *SECOND, [None, 40, 272]], "C9"),
        ([*FIRST, *SECOND[:3], [None, 8, 34.14]], "C8"),
    ],
    ids=["of all", "of a boring", "set apart", "ends a block", "between borings", "a total", "more digits"],
)
def test_a_typed_summary_is_reported_and_can_be_dismissed(rows, where):
    assert f"{where} looks like a summary" in status(rows)
    assert "looks like a summary" not in status(rows, "summary=ok")


@pytest.mark.parametrize(
    "rest",
    [
        [["B", 5, 33], ["B", 7, 37]],
        [[], ["B", 5, 33], ["B", 7, 37]],
        [["A", 9, "n/a"], ["A", 10, 33]],
    ],
    ids=["starts a boring", "starts a block", "follows a lost test"],
)
def test_a_test_that_equals_the_mean_is_a_test(rest):
    assert "summary" not in status([*FIRST, *rest])
