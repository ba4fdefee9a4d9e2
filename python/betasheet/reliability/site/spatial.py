"""REL_CORRELATION and REL_VARIANCE_REDUCTION: the correlation of ground between points, and over a length."""

import numpy as np

from betasheet.errors import InputError
from betasheet.methods.site.averaging import point_correlation, variance_reduction
from betasheet.probability import Floats
from betasheet.probability.fields import CorrelationFunction
from betasheet.reliability.site.number_columns import NumberColumn, is_words, require_one_unit
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.block import Block
from betasheet.sheet.call import Call, read_given, read_line
from betasheet.sheet.closed_form import closed_form_function
from betasheet.sheet.declaration import Option, Parameter
from betasheet.sheet.equation import ClosedForm
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.inherited import inherited_warnings
from betasheet.sheet.quantity import Quantity, Valid
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import is_nothing, read_number
from betasheet.sheet.tables.options import Choice
from betasheet.sheet.tables.shown import as_shown

_MOST_POINTS, _MOST_AXES = 1000, 3
_FUNCTIONS = {"markov": CorrelationFunction.MARKOV, "gaussian": CorrelationFunction.SQUARED_EXPONENTIAL}


def _read_positions(block: Block) -> tuple[Floats, list[str]]:
    """The points (count, axes), less headings and empty rows, and any warnings.

    One row of over three runs across.
    """
    lines = Lines.of(as_shown(block), across=len(block.rows) == 1 and len(block.rows[0]) > _MOST_AXES)
    filled = [line for line, items in enumerate(lines.values) if not all(map(is_nothing, items))]
    first = next((line for line in filled if not all(map(is_words, lines.values[line]))), len(lines.values))
    headings, rows = [line for line in filled if line < first], [line for line in filled if line >= first]
    if len(lines.values[0]) > _MOST_AXES or not 0 < len(rows) <= _MOST_POINTS:
        raise InputError(
            f"The positions from {lines.where(0, 0)} must have one to three columns, and a row for each of "
            f"1 to {_MOST_POINTS:,} points."
        )
    columns = [NumberColumn(lines, at, "position", headings) for at in range(len(lines.values[0]))]
    positions = np.column_stack([column.numbers(rows) for column in columns])
    require_one_unit(*columns)
    # Alone, the numbers of evenly spaced points are coordinates, with theta in spacings.
    counts = [column.numbering(each) for column, each in zip(columns, positions.T.tolist(), strict=True)]
    return positions, [
        f"{said}, but its numbers are taken for a coordinate. Leave that column out, or mend the heading."
        for said in counts
        if said and len(columns) > 1
    ]


def _read_theta(block: Block, axes: int) -> Floats:
    given = read_line(block, "theta")
    if len(given) not in (1, axes):
        raise InputError(f"theta must be one number, or one for each of the {axes} columns of positions.")
    scales = []
    for value, where in given:
        place = f" in {where}" if block.origin else ""
        scales.append(read_given("theta", value, place, read_number))
        if scales[-1] <= 0:
            raise InputError(f"theta{place} is {scales[-1]:g}, but must be more than 0.")
    return np.array(scales)


def _correlation(call: Call) -> Answer:
    positions, warnings = _read_positions(call.required_block("positions"))
    theta = _read_theta(call.required_block("theta"), positions.shape[1])
    with np.errstate(over="ignore"):
        matrix = point_correlation(positions, theta, _FUNCTIONS[str(call.options.get("function", "markov"))])
    return Answer(
        matrix.tolist(), lambda: Status(warnings=[*warnings, *inherited_warnings(call)]), is_array=True
    )


REL_CORRELATION = WorksheetFunction(
    "REL_CORRELATION",
    "The correlation matrix of a soil property at several points, for a variable at each.",
    (
        Parameter("positions", "A row for each point, with one to three coordinates. It may have a header."),
        Parameter("theta", "The scale of fluctuation, in the positions' unit: one, or one for each column."),
        Parameter("options", 'Text such as "function=gaussian", or a range of keys and values.', True),
    ),
    _correlation,
    details=("The correlation at a distance r is `exp(-2 r / theta)`. Empty rows are not points.",),
    options={
        "function": Option(
            Choice(*_FUNCTIONS), "markov by default. gaussian is the smoother exp(-pi (r / theta)^2)."
        )
    },
)

REL_VARIANCE_REDUCTION = closed_form_function(
    "REL_VARIANCE_REDUCTION",
    ClosedForm(
        "The variance of a soil property's mean over a length, as a share of its variance at a point.",
        "Gamma^2 = 2 (x - 1 + exp(-x)) / x^2, where x = 2 length / theta",
        "Vanmarcke's variance function for the correlation exp(-2 r / theta). Multiply an SD by its root.",
        (
            Quantity("length", "The length that is averaged over", "", Valid.NOT_NEGATIVE),
            Quantity("theta", "The scale of fluctuation, in the length's unit", "", Valid.POSITIVE),
        ),
        variance_reduction,
    ),
)
