"""Each function of the catalogue, in a real LibreOffice."""

import re
from functools import partial

import pytest

from betasheet.cli.opening import calculated
from betasheet.hosts.live.rehearsal import stage
from betasheet.workbook.summarise import summarise
from support.every_function import covering_workbooks
from support.live_sheets import shown_values

pytestmark = pytest.mark.slow


def refused(book):
    """LibreOffice takes `variables` only as a reference, so it refuses a REL_FIT in that place."""
    nested = (each for each in book.all_formulas() if re.search(r'REL_FORM\("[^"]*",\S*REL_FIT', each.text))
    return [f"{each.area.first} shows 'Err:504'" for each in nested]


def test_every_function_gives_what_calc_gives(office, tmp_path):
    for path, names in covering_workbooks().items():
        file, done = calculated(path, ())
        results = summarise(done).results
        numeric = [each for each in results if any(isinstance(x, float) for row in each.rows for x in row)]
        assert names <= {each.function for each in numeric}, path.name
        file.save(done.book, tmp_path / path.name)  # sizes the arrays, which LibreOffice does not spill
        document = office.open(tmp_path / path.name)
        document.run("book.calculateAll()")  # or the stored results might be shown
        found = stage.differences(partial(shown_values, document), done.book)
        assert [text.partition(", not ")[0] for text in found] == refused(done.book)
        document.close()
