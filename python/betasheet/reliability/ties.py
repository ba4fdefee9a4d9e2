"""Which cell of the engineer's model each variable stands in for."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice
from operator import itemgetter

from betasheet.errors import InputError
from betasheet.formula.address import Area, Cell
from betasheet.formula.coercion import number_in
from betasheet.formula.compiler import CompiledCells, value_of
from betasheet.formula.kept import upstream_of
from betasheet.formula.locator import Locator, Site, parsed
from betasheet.formula.look_alikes import as_it_looks
from betasheet.formula.precedents import Precedents, mentions
from betasheet.formula.reader import HIDDEN_FORMULA, CellReader
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import Scalar, same_scalar
from betasheet.formula.symbols import trial
from betasheet.formula.syntax import Call, Group, Name, Node, Reference, TableReference
from betasheet.probability import Distribution
from betasheet.reliability.tables.variables import VariableRow

_LONGEST_CHAIN = 64
_SAME = 1e-9
_BY_RISK = "@RISK function"
# No characteristic or design value is both so many times off the mean and so many SDs from it.
_OTHER_SCALE, _FAR = 8.0, 2.0
_FAR_FROM_ZERO = 10.0  # in SDs, for a deviation, whose mean sets no scale
_SWAPPED = 3.0  # in SDs, for a cell that holds the mean of another variable
_MEGA_FOR_KILO = 500.0  # beside a mean above this, a 1 may be 1 MPa


@dataclass(frozen=True)
class Tie:
    """The cell that one variable stands in for."""

    cell: Cell
    how: str
    """Which rule chose it, for the trace."""
    others: tuple[Cell, ...] = ()
    """Any further cells that it stands in for."""

    @property
    def cells(self) -> tuple[Cell, ...]:
        return self.cell, *self.others


def followers(ties: Mapping[str, Tie]) -> dict[Cell, Cell]:
    """The further cells of all the ties, each with its tie's first cell."""
    return {cell: tie.cell for tie in ties.values() for cell in tie.others}


class References:
    """Follows formulas and names that do nothing but point at one cell, and remembers where they lead."""

    def __init__(self, cells: CellReader) -> None:
        self.cells = cells
        self._locator = Locator.of(cells)
        self._copied: dict[tuple[Cell, bool], Cell | None] = {}
        self._named: dict[tuple[str, str], Cell | None] = {}

    def copied_by(self, cell: Cell, *, must_be_seen: bool = False) -> Cell | None:
        """The cell that this cell's formula plainly refers to, or None if it does anything else.

        A formula that the host hides is taken for anything else, unless it `must_be_seen`.
        """
        if (cell, must_be_seen) not in self._copied:
            self._copied[cell, must_be_seen] = self._copied_by(cell, must_be_seen)
        return self._copied[cell, must_be_seen]

    def _copied_by(self, cell: Cell, must_be_seen: bool) -> Cell | None:
        formula = self.cells.formulas(cell.area).get(cell)
        if formula is None or formula.area.size > 1:
            return None
        try:
            return self._target(parsed(formula.text), Site.of(formula.area))
        except Unsupported as error:
            if formula.text == HIDDEN_FORMULA and must_be_seen:
                raise InputError(f"{cell} {error}.") from None
            return None

    def reads_any(self, cell: Cell, others: Iterable[Cell]) -> bool:
        """Whether the cell has a formula that reads any of these cells, itself or through other formulas."""
        formula = self.cells.formulas(cell.area).get(cell)
        if formula is None:
            return False
        return any(map(Precedents(self.cells).follow(mentions(formula, self._locator).areas).reaches, others))

    def numbers_in(self, cell: Cell) -> list[Cell]:
        """The cells with numbers in the range that this cell's formula is, or in those that it averages."""
        formula = self.cells.formulas(cell.area).get(cell)
        try:
            areas = self._ranges(parsed(formula.text), Site.of(formula.area)) if formula else []
        except Unsupported:
            return []
        held = (sorted(self.cells.values(area).items(), key=itemgetter(0)) for area in areas)
        return list({found: None for items in held for found, value in items if _is_numeric(value)})

    def _ranges(self, node: Node, site: Site, depth: int = 0) -> list[Area]:
        match node:
            case Group(members) | Call("AVERAGE" | "SINGLE", members):
                return [area for each in members for area in self._ranges(each, site, depth)]
            case Name() if depth < _LONGEST_CHAIN and (definition := self._locator.definition(node, site)):
                return self._ranges(*definition, depth + 1)
            case Reference():
                return self._locator.areas(node, site)
            case TableReference() if column := self._locator.table_area(node, site):
                return [column]
        raise Unsupported("is no reference")

    def sources(self, cell: Cell) -> Iterator[Cell]:
        """The cell that this cell copies, the one that that copies, and so on."""
        source = self.copied_by(cell, must_be_seen=True)
        for _ in range(_LONGEST_CHAIN):
            if source is None or source == cell:
                return
            yield source
            source = self.copied_by(source, must_be_seen=True)

    def named(self, name: str, sheet: str) -> Cell | None:
        """The one cell that a defined name means on that sheet, or None."""
        if not self._locator.is_defined(name, sheet):
            return None
        if (name, sheet) not in self._named:
            try:
                definition = self._locator.definition(Name(None, name), Site.of(Area(sheet, 1, 1, 1, 1)))
                self._named[name, sheet] = definition and self._target(*definition)
            except Unsupported:
                self._named[name, sheet] = None
        return self._named[name, sheet]

    def _target(self, node: Node, site: Site) -> Cell | None:
        for _ in range(_LONGEST_CHAIN):
            match node:
                case Group((inner,)) | Call("SINGLE", (inner,)):
                    node = inner
                case Name() if definition := self._locator.definition(node, site):
                    node, site = definition
                case Reference():
                    area, *others = self._locator.areas(node, site)
                    return area.first if area.size == 1 and not others else None
                case TableReference() if column := self._locator.table_area(node, site):
                    return column.first if column.size == 1 else None
                case _:
                    break
        return None


def _is_numeric(value: Scalar) -> bool:
    """Whether a cell holds a number, even one typed as text, which arithmetic would still use."""
    return isinstance(value, float) or (isinstance(value, str) and number_in(value) is not None)


def _less_those_that_follow(references: References, several: Sequence[Cell]) -> list[Cell]:
    """The cells, less any whose formula reads another of them, as that may do more than copy it."""
    return [cell for cell in several if not references.reads_any(cell, filter(cell.__ne__, several))] or [
        *several
    ]


def find_ties(cells: CellReader, rows: Sequence[VariableRow], outputs: Sequence[Cell]) -> dict[str, Tie]:
    """Each variable's tie, by its name. A variable with no cell of any kind is left out.

    The first that applies is taken: its Cell, its x, a defined name that `outputs` read, and its Mean.
    """
    references = References(cells)
    model = cache(lambda: upstream_of(cells, [cell.area for cell in outputs]))

    def tie(row: VariableRow) -> Tie | None:
        if row.risk_cell:
            return Tie(row.risk_cell, _BY_RISK)
        if row.link_cell:
            if target := references.copied_by(row.link_cell):
                return Tie(target, "Cell")
            if several := references.numbers_in(row.link_cell):
                first, *others = _less_those_that_follow(references, several)
                return Tie(first, "Cell", tuple(others))
            raise InputError(
                f"{row.link_cell} must be a plain reference to the model's input for {row.name}, "
                "such as =Inputs!C7. For several cells that hold numbers, write =AVERAGE(C7:C18)."
            )
        if row.x_cell and (value_of(cells, row.x_cell) not in (None, "") or model().reaches(row.x_cell)):
            return Tie(row.x_cell, "x")
        spellings = dict.fromkeys((row.name, as_it_looks(row.name)))
        named = dict.fromkeys(
            references.named(each, sheet) for each in spellings for sheet in cells.sheet_names()
        )
        used = [cell for cell in named if cell and model().reaches(cell)]
        if len(used) > 1:
            raise InputError(
                f"The name {row.name} means both {used[0]} and {used[1]} in the model. "
                "Add a Cell column to the table to say which is the variable."
            )
        if used:
            return Tie(used[0], "defined name")
        return Tie(row.mean_cell, "Mean") if row.mean_cell else None

    ties = {row.name: found for row in rows if (found := tie(row))}
    owners: dict[Cell, str] = {}
    for name, found in ties.items():
        for cell in found.cells:
            if (owner := owners.setdefault(cell, name)) != name:
                raise InputError(f"{owner} and {name} are both tied to {cell}. Give each its own cell.")
    return ties


def tie_warnings(
    references: References,
    rows: Sequence[VariableRow],
    ties: dict[str, Tie],
    upstream: Precedents,
    moves_g: Callable[[Sequence[Cell]], bool],
) -> Iterator[str]:
    """Warnings that a variable's quantity is also in a cell that does not vary with it.

    Also that a mean or SD is worked out from a variable's trial value. `moves_g` tries whether g depends on
    cells that it refers to, as a lookup or a guard refers to many that it does not use.
    """
    owners = {cell: name for name, tie in ties.items() for cell in tie.cells}
    yield from islice(chain(_unequal_cells(references.cells, ties), _replaced_formulas(references, ties)), 1)

    def is_used(cell: Cell) -> bool:
        return upstream.reaches(cell) and moves_g([cell])

    for row in rows:
        if row.name in ties and upstream.reaches(cell := ties[row.name].cell):
            yield from islice(_second_routes(references, row, cell, owners, is_used), 1)
            spreads = filter(None, (row.sd_cell, row.cov_cell)) if ties[row.name].how == "Mean" else ()
            if spread := next(filter(is_used, spreads), None):
                yield (
                    f"{row.name} is tied to its Mean, and g also reads its spread in {spread}, as for a "
                    "characteristic value. That counts its scatter twice. Point a Cell column at that value."
                )
            if row.bias_cell and is_used(row.bias_cell):
                yield (
                    f"{row.name} has its Bias in its mean, and g also reads that Bias in {row.bias_cell}. "
                    "Check that it is not counted twice: g should read the variable alone."
                )
    trials = {tie.cell: name for name, tie in ties.items() if tie.how == "x"}
    for row in rows if trials else ():
        areas = [cell.area for cell in (row.mean_cell, row.sd_cell) if cell]
        moments = Precedents(references.cells, trials).follow(areas)
        if read := next((cell for cell in trials if moments.reaches(cell)), None):
            yield (
                f"The mean or SD of {row.name} is worked out from {read}, which is only a trial value of "
                f"{trials[read]}. It does not vary with it: use a correlation, or put the relation in g."
            )


def _unequal_cells(cells: CellReader, ties: Mapping[str, Tie]) -> Iterator[str]:
    """Warnings that the cells of one variable hold different numbers, and so may be different quantities."""
    for name, tie in ties.items():
        for other in tie.others:
            first, second = value_of(cells, tie.cell), value_of(cells, other)
            if not same_scalar(first, second, tolerance=_SAME):
                yield (
                    f"{name} is tied to cells that differ: {tie.cell} holds {_shown(first)} and "
                    f"{other.address} {_shown(second)}. All take the same value in a sample. Tie only those "
                    "of one quantity."
                )


def _replaced_formulas(references: References, ties: Mapping[str, Tie]) -> Iterator[str]:
    """Warnings that one of a variable's several cells has a formula, whose work the samples undo."""
    for name, tie in ties.items():
        for cell in tie.cells if tie.others else ():
            if references.cells.formulas(cell.area) and not references.copied_by(cell):
                yield f"{name} replaces the formula in {cell}. Type its number there, or leave it out."


def _shown(value: Scalar) -> str:
    return f"{value:.6g}" if isinstance(value, float) else f"the text {value!r}"


def misfit_warnings(
    cells: CellReader, rows: Sequence[VariableRow], ties: dict[str, Tie], compiled: CompiledCells
) -> Iterator[str]:
    """A warning if a variable's cell holds what cannot be that quantity in the table's unit.

    The model was built for the number that it holds, so g would get every sample in the wrong unit. A typed
    x is only a start for Solver, and a 0 or a typed 1 only keeps a place, so those say nothing.
    """
    roles = {row.name: row.role for row in rows if isinstance(row.role, Distribution)}
    owners = {role.mean: name for name, role in roles.items()}
    for (name, tie), symbol in zip(ties.items(), compiled.inputs, strict=True):
        role, number = roles.get(name), trial(symbol).scalar()
        if role is None or role.is_constant or tie.how in ("Mean", _BY_RISK) or not isinstance(number, float):
            continue
        if number == 0 or not compiled.upstream.reaches(tie.cell):
            continue
        is_other_scale = not 1 / _OTHER_SCALE < role.mean / number < _OTHER_SCALE
        is_deviation = abs(role.mean) < role.sd and 1 < abs(number) / role.sd < _FAR_FROM_ZERO
        is_others_mean = owners.get(number, name) != name and abs(number - role.mean) > _SWAPPED * role.sd
        if is_deviation or not (is_other_scale or is_others_mean) or abs(role.to_normal(number)) <= _FAR:
            continue
        keeps_a_place = tie.how == "x" or (number == 1 and role.mean < _MEGA_FOR_KILO)
        if not keeps_a_place or cells.formulas(tie.cell.area):
            yield (
                f"{name} has a mean of {role.mean:.4g}, but its cell {tie.cell} holds {number:.4g}. Check "
                "that it is the right cell, with the same unit and sign. If so, type a typical value there."
            )
            return


def _second_routes(
    references: References,
    row: VariableRow,
    cell: Cell,
    owners: dict[Cell, str],
    is_used: Callable[[Cell], bool],
) -> Iterator[str]:
    """Warnings that g reads a variable's quantity in another cell too, which does not vary with it."""
    twins = {}
    for source in references.sources(cell):
        if source in owners:
            copied = f"{owners[source]} in {source.address}"
            yield f"{row.name} is tied to {cell}, which copies {copied}. They vary separately."
        twins[source] = "copies"
    for source in (row.mean_cell, *references.sources(row.mean_cell)) if row.mean_cell else ():
        if source in owners and source != cell:
            break
        twins.setdefault(source, "has its mean in")
    if named := references.named(row.name, cell.sheet):
        twins.setdefault(named, "shares its name with")
    for twin, relation in twins.items():
        if twin not in owners and owners.keys().isdisjoint(references.sources(twin)) and is_used(twin):
            also = f"g also reads {twin.address}, where {row.name} does not vary."
            yield f"{row.name} is tied to {cell}, and {relation} {twin}. {also}"
