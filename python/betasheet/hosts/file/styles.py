"""What little we need of a workbook's formats."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from betasheet.formula.scalars import is_date_format, is_percent_format
from betasheet.workbook.packaging.markup import MAIN
from betasheet.workbook.packaging.package import Package

_BUILT_IN_PERCENT = (9, 10)
# Those from 27 to 36 and from 50 to 58 are East Asian, and those from 71 are Thai.
_BUILT_IN_DATE = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82))


@dataclass(frozen=True)
class NumberStyles:
    """The values of a cell's `s` attribute that show its number as a percentage, and as a date or time."""

    percent: frozenset[str] = frozenset()
    date: frozenset[str] = frozenset()


def number_styles(package: Package, main: str) -> NumberStyles:
    """What the styles of a workbook say of how numbers are shown. `main` names the workbook's part."""
    part = package.related(main, "styles")
    if not part:
        return NumberStyles()
    root = package.xml(part)
    own = {
        each.get("numFmtId"): each.get("formatCode", "")
        for each in root.iterfind(f"{MAIN}numFmts/{MAIN}numFmt")
    }
    formats = [style.get("numFmtId") for style in root.iterfind(f"{MAIN}cellXfs/{MAIN}xf")]

    def styles(built_in: Iterable[int], is_of_kind: Callable[[str], bool]) -> frozenset[str]:
        wanted = {key for key, code in own.items() if is_of_kind(code)}
        wanted.update(key for key in map(str, built_in) if key not in own)
        return frozenset(str(number) for number, key in enumerate(formats) if key in wanted)

    return NumberStyles(styles(_BUILT_IN_PERCENT, is_percent_format), styles(_BUILT_IN_DATE, is_date_format))
