"""What formulas read, found from their text alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from betasheet.caches import cached
from betasheet.formula.address import Area, Cell, new_tuple
from betasheet.formula.book import Book
from betasheet.formula.library import BUILT_IN
from betasheet.formula.locator import Locator, Site
from betasheet.formula.patterns import MAKE_NAMES, Pattern
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import ErrorValue
from betasheet.formula.syntax import (
    AS_LAMBDA,
    ArrayLiteral,
    Call,
    ExternalReference,
    Group,
    Literal,
    Name,
    Node,
    OperatorChain,
    Reference,
    TableReference,
    descendants,
)

DATA_TABLES = ("TABLE", "MULTIPLE.OPERATIONS")
_READ_FURTHER = frozenset({"SUMIF", "AVERAGEIF", "LOOKUP", "TABLE"})  # than the ranges that they name
_ASK_ONLY_WHERE = frozenset({"ROW", "ROWS", "COLUMN", "COLUMNS", "AREAS", "ISREF"})
_PASS_OVER_TEXT = frozenset(
    {
        *("SUM", "SUMSQ", "SUMPRODUCT", "PRODUCT", "AVERAGE", "MEDIAN", "MIN", "MAX", "GEOMEAN", "HARMEAN"),
        *("STDEV", "STDEV.S", "STDEV.P", "STDEVP", "VAR", "VAR.S", "VAR.P", "VARP", "AVEDEV", "DEVSQ"),
        *("SLOPE", "INTERCEPT", "STEYX", "CORREL"),
    }
)
_ORDERS = frozenset({"<", "<=", ">", ">="})


class Mentions(NamedTuple):
    """What one formula spells out, itself or through names."""

    areas: Sequence[Area]
    """The areas whose contents it may read. `ROW(A1)` reads none."""
    calls: Sequence[Call]
    """Its calls of functions, as they are in the tree of its pattern. A call of a name is none."""
    divisors: Sequence[Area]
    """The areas that it divides by, as they stand."""
    unconverted: Sequence[Area]
    """The areas that it sums or orders, as they stand. Text there is not turned into a number."""
    spills: Sequence[Area]
    """The cells that the formula reads as `A1#`."""
    roams: bool
    """Whether the formula may read other cells too, which evaluating it will show."""
    links: bool
    """Whether the formula reads another workbook."""
    opaque: bool
    """Whether there is no telling what the formula reads."""
    lost: str = ""
    """`#REF!` if it refers to cells that were deleted, or else any name in it that is not defined."""


@cached(1024)
def is_function(name: str) -> bool:
    """Whether a name in capitals is that of one of Excel's functions that we follow."""
    from betasheet.formula.special_forms import SPECIAL_FORMS  # which themselves need this module

    return name in SPECIAL_FORMS or name in BUILT_IN


def _name_called(call: Call) -> Name | None:
    """The name that a call may be of, if it is of no function that we know."""
    is_ours = call.name.startswith(("REL_", "GEO_"))
    return None if is_ours or (not call.qualified and is_function(call.name)) else call.as_name


def names_made(call: Call) -> list[str]:
    """The names, in lower case, that a LET or a LAMBDA gives a meaning to."""
    made = call.arguments[: -1 : 2 if call.name == "LET" else 1] if call.name in MAKE_NAMES else ()
    return [node.name.lower() for node in made if isinstance(node, Name)]


def _roams(call: Call, site: Site) -> bool:
    def ranges_of(nodes: Sequence[Node]) -> list[Area]:
        references = (node for node in nodes if isinstance(node, Reference))
        return [node.area("") if node.slot is None else site.places[node.slot] for node in references]

    if call.name in ("SUMIF", "AVERAGEIF") and len(call.arguments) == 3:
        # The last range is stretched to the size of the first.
        ranges = ranges_of(call.arguments[::2])
        return len(ranges) < 2 or (ranges[0].height, ranges[0].width) != (ranges[1].height, ranges[1].width)
    if call.name == "LOOKUP" and len(call.arguments) == 3 and not isinstance(call.arguments[2], ArrayLiteral):
        # Too few results are stretched likewise.
        ranges = ranges_of(call.arguments[1:])
        return len(ranges) < 2 or ranges[1].size < max(ranges[0].height, ranges[0].width)
    return call.name in ("OFFSET", "INDIRECT")


def mentions(formula: Formula, locator: Locator) -> Mentions:
    """The areas and calls that a formula spells out, found once for its pattern or else for each locator."""
    try:
        pattern, places = locator.filled(formula)
    except Unsupported:
        return Mentions((), (), (), (), (), roams=False, links=False, opaque=True)
    shared = _of_pattern(pattern) if places else None
    if shared is None:
        if formula not in locator.mentions:
            locator.mentions[formula] = _find_mentions(*locator.shared_tree(formula), locator)
        found: Mentions = locator.mentions[formula]
        return found
    areas, calls, divisors, unconverted, spills, roams, links, opaque, lost = shared
    areas = places if len(areas) == len(places) else [places[slot.top] for slot in areas]
    divisors = divisors and tuple([places[slot.top] for slot in divisors])
    unconverted = unconverted and tuple([places[slot.top] for slot in unconverted])
    spills = spills and [places[slot.top] for slot in spills]
    return new_tuple(Mentions, (areas, calls, divisors, unconverted, spills, roams, links, opaque, lost))


@cached(4096)
def _of_pattern(pattern: Pattern) -> Mentions | None:
    """What all the formulas of a pattern mention, with the number of a slot as the top of each area.

    It is None if that depends on more than which places fill the slots.
    """
    for node in descendants(pattern.tree):
        if (
            isinstance(node, Name | TableReference)
            or (isinstance(node, Reference) and node.slot is None)
            or (isinstance(node, Call) and (node.name in _READ_FURTHER or _name_called(node)))
        ):
            return None
    slots = [Area("", slot, 0, slot, 0) for slot in range(pattern.slots)]
    return _find_mentions(pattern.tree, Site(slots[0], "", places=slots), Locator(Book([])))


def _find_mentions(tree: Node, own_site: Site, locator: Locator) -> Mentions:
    areas: list[Area] = []
    calls: list[Call] = []
    divisors: list[Area] = []
    unconverted: list[Area] = []
    spills: list[Area] = []
    roams = links = opaque = is_broken = False
    names_seen: set[tuple[Name, str, bool]] = set()
    waiting = [(tree, own_site, True)]
    undefined: list[Name] = []
    local: set[str] = set()

    def record(node: Node, site: Site, is_read: bool) -> None:
        nonlocal roams, links, opaque, is_broken
        if isinstance(node, Reference):
            referred_to = locator.areas(node, site)
            areas.extend(referred_to if is_read else ())
        elif isinstance(node, OperatorChain):
            roams |= node.rest[0][0] == ":"
            for operator, operand in node.rest:
                if operator == "/":
                    divisors.extend(plain_areas(operand, site, locator))
            if node.rest[0][0] in _ORDERS:
                for side in (node.first, node.rest[0][1]):
                    unconverted.extend(plain_areas(side, site, locator))
        elif isinstance(node, Call):
            if (name := _name_called(node)) and locator.is_callable(name, site):
                record(name, site, True)
                return
            if name and name.name.lower() in local:
                return
            calls.append(node)
            local.update(names_made(node))
            for argument in node.arguments if node.name in _PASS_OVER_TEXT else ():
                unconverted.extend(plain_areas(argument, site, locator))
            roams |= _roams(node, site)
            opaque |= node.name in DATA_TABLES
            if node.name == "TABLE" and len(node.arguments) == 2:
                areas.extend(_edges(site.area))
            if node.name == "ANCHORARRAY" and node.arguments and isinstance(node.arguments[0], Reference):
                spills.extend(locator.areas(node.arguments[0], site))
        elif isinstance(node, Literal):
            is_broken |= node.value is ErrorValue.REF
        elif isinstance(node, TableReference):
            if (column := locator.table_area(node, site)) and is_read:
                areas.append(column)
        elif isinstance(node, ExternalReference):
            links = True
        elif isinstance(node, Name) and (node, site.names_of, is_read) not in names_seen:
            names_seen.add((node, site.names_of, is_read))
            if definition := locator.definition(node, site):
                waiting.append((*definition, is_read))
            elif not node.name.startswith(AS_LAMBDA):
                undefined.append(node)

    try:
        while waiting:
            root, site, root_is_read = waiting.pop()
            for node, is_read in _parts(root, root_is_read):
                record(node, site, is_read)
    except Unsupported:
        opaque = True
    # If the host has a value for it, then it knows a name that it has not told us of.
    opaque |= bool(undefined) and not any(call.name in MAKE_NAMES for call in calls)
    lost = "#REF!" if is_broken else ""
    if undefined and not lost:
        lost = next((node.name for node in undefined if node.name.lower() not in local), "")
    return Mentions(areas, calls, divisors, unconverted, spills, roams, links, opaque, lost)


def _edges(table: Area) -> list[Area]:
    """The row above a data table and the column to its left, which hold its formulas and trial values."""
    sheet, top, left, bottom, right = table
    if 1 in (top, left):
        return []
    return [Area(sheet, top - 1, left - 1, top - 1, right), Area(sheet, top, left - 1, bottom, left - 1)]


def plain_areas(node: Node, site: Site, locator: Locator) -> list[Area]:
    """The areas of a reference or of a name for one, and none for anything else."""
    if isinstance(node, Name) and (definition := locator.definition(node, site)):
        node, site = definition
    return locator.areas(node, site) if isinstance(node, Reference) else []


def _parts(root: Node, is_read: bool) -> Iterator[tuple[Node, bool]]:
    """The node and all below it, from the left, each with False if only its place on the sheet counts."""
    waiting = [(root, is_read)]
    while waiting:
        node, is_read = part = waiting.pop()
        yield part
        if isinstance(node, OperatorChain):
            is_read |= node.rest[0][0] not in (":", " ")
            waiting.extend((operand, is_read) for _, operand in reversed(node.rest))
            waiting.append((node.first, is_read))
        elif isinstance(node, Call) and node.arguments:
            waiting.extend((argument, True) for argument in reversed(node.arguments[1:]))
            waiting.append((node.arguments[0], _reads_first_argument(node, is_read)))
        elif isinstance(node, Group):
            waiting.extend((member, is_read) for member in reversed(node.members))


def _reads_first_argument(call: Call, result_is_read: bool) -> bool:
    if call.qualified:
        return True
    return result_is_read if call.name in ("INDEX", "OFFSET") else call.name not in _ASK_ONLY_WHERE


class Precedents:
    """The formulas upstream of some cells, and which of them may depend on the inputs.

    What an input's own cell holds is not followed.
    """

    def __init__(self, cells: CellReader, inputs: Collection[Cell] = ()) -> None:
        self._cells = cells
        self._locator = Locator.of(cells)
        self._inputs = frozenset(inputs)
        self.areas: dict[Area, None] = {}
        """Every area reached so far, nearest first."""
        self.formulas: dict[Formula, Mentions] = {}
        self._ranges: list[Area] = []
        self._readers: defaultdict[Area | Formula, list[Area | Formula]] = defaultdict(list)
        self._varying: set[Area | Formula] = set()

    def follow(self, areas: Iterable[Area]) -> "Precedents":
        """Add these areas and everything upstream of them, and return this same object."""
        held, banded = self._reach(areas)
        varying, readers, known = self._varying, self._readers, self.formulas
        for area, bands in banded:
            self._link(bands, area)
        # From the farthest to the nearest, so that most are known to vary when met, and need no link.
        for area, formula in reversed(held):
            if formula not in varying and formula not in readers:
                mentioned = known[formula]
                if mentioned.roams or mentioned.opaque or not varying.isdisjoint(mentioned.areas):
                    varying.add(formula)
                else:
                    self._link(mentioned.areas, formula)
            if formula not in varying:
                readers[formula].append(area)
            elif area in readers:
                self._mark(area)
            else:
                varying.add(area)
        return self

    def _reach(
        self, areas: Iterable[Area]
    ) -> tuple[list[tuple[Area, Formula]], list[tuple[Area, list[Area]]]]:
        """Add the areas and formulas. Gives each new area with each formula in it, or with its bands."""
        inputs, known, reached = self._inputs, self.formulas, self.areas
        formulas_in, locator = self._cells.formulas, self._locator
        held, banded = [], []
        found = list(areas)
        for area in found:  # grows as we go
            if area in reached:
                continue
            reached[area] = None
            sheet, top, left, bottom, right = area
            if top == bottom and left == right:
                if (sheet, top, left) in inputs:
                    self._mark(area)
            else:
                self._ranges.append(area)
                if any(map(area.holds, inputs)):
                    self._mark(area)
                if area.is_tall and (bands := area.bands(self._cells.extent(sheet).bottom)):
                    banded.append((area, bands))
                    found += bands
                    continue
            for cell, formula in formulas_in(area).items():
                if cell not in inputs:
                    held.append((area, formula))
                    if formula not in known:
                        known[formula] = mentioned = mentions(formula, locator)
                        found += mentioned.areas
        return held, banded

    def varies(self, formula: Formula) -> bool:
        """Whether a formula may depend on the inputs. It is followed first, if it has not been."""
        if formula in self._varying:
            return True
        if formula not in self.formulas:
            self.follow([formula.area])
        return formula in self._varying

    def reaches(self, cell: Cell) -> bool:
        """Whether the cell lies in any area reached so far."""
        return cell.area in self.areas or any(area.holds(cell) for area in self._ranges)

    def _link(self, areas: Sequence[Area], reader: Area | Formula) -> None:
        for area in areas:
            if area in self._varying:
                self._mark(reader)
                return
            self._readers[area].append(reader)

    def _mark(self, source: Area | Formula) -> None:
        waiting = [source]
        for node in waiting:  # grows as we go
            self._varying.add(node)
            waiting += self._readers.pop(node, ())
