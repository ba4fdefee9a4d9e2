"""REL_PERCENTILE: the values that any cell stays below with given probabilities."""

from dataclasses import replace

from betasheet import special
from betasheet.errors import InputError, NoSolution
from betasheet.formula.scalars import Grid
from betasheet.methods.sampling.plan import FEWEST_SAMPLES
from betasheet.reliability.functions import planning, sampling
from betasheet.reliability.functions.common import (
    COMMON_OPTIONS,
    EVALUATIONS,
    PARAMETERS,
    STATUS_AND_TRACE,
    UPDATED,
    of_model_functions,
    trace_answer,
)
from betasheet.reliability.model import Model, read_model
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.block import Block
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import Option, Parameter
from betasheet.sheet.findings import Findings
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.output import Output, columns
from betasheet.sheet.presenting import present
from betasheet.sheet.solves import solved
from betasheet.sheet.tables.numbers import NotANumber, has_decimal_comma, is_blank, read_number
from betasheet.sheet.tables.options import Count

_MOST_SAMPLES = 4_000_000
_SEARCHED_ERROR = 1e-4  # of the value, where it is the worst over search rows
# There is no limit to forget and errors are left out. A cell part-way through a model reads few variables.
_ASSUMED = {"limit": 0.0, "undefined": "safe", "unused": "ok"}


def _answer(call: Call) -> Answer:
    try:
        if call.arguments["cell"] is None:
            call.required_block("cell")  # which says so
        block = call.required_block("probabilities")
        probabilities = _read_probabilities(block)
        call, model = quantity_model(call)
        call = replace(call, cells=model.standing_in) if model.standing_in else call
        so_far = Status("", model.warnings, model.notes)
        if call.output == "trace":
            return trace_answer(call, model, so_far)
        return present(call, _findings(model, call, block, probabilities), so_far)
    except (InputError, NoSolution) as error:
        return Answer.failure(error, call.output)


def quantity_model(call: Call) -> tuple[Call, Model]:
    """The call with its argument `cell` renamed to g, and the model of that."""
    arguments = {("g" if name == "cell" else name): given for name, given in call.arguments.items()}
    call = replace(call, arguments=arguments)
    return call, read_model(call, assumed=_ASSUMED)


def _read_probabilities(block: Block) -> list[float]:
    """The probabilities, row by row, passing over empty cells."""
    among_commas = any(has_decimal_comma(value) for row in block.rows for value in row)
    probabilities = []
    for row, values in enumerate(block.rows):
        for column, value in enumerate(values):
            if is_blank(value):
                continue
            subject = f"The probability in {block.where(row, column)}" if block.origin else "A probability"
            try:
                probabilities.append(number := read_number(value, among_commas=among_commas))
            except NotANumber as error:
                raise InputError(f"{subject} {error}") from None
            if not 0 < number < 1:
                raise InputError(
                    f"{subject} is {number:g}, but must lie between 0 and 1, such as 0.05 or 5%."
                )
    if not probabilities:
        raise InputError("The argument probabilities is empty. Give one or more, such as 0.05.")
    return probabilities


def _findings(model: Model, call: Call, block: Block, probabilities: list[float]) -> Findings:
    from betasheet.methods.evidence.spread import percentiles
    from betasheet.reliability.functions import conditional

    plan = planning.read_plan(model, call, for_side=False)
    posterior, quantity = conditional.posterior_of(model, plan), model.problem.within(_SEARCHED_ERROR).g
    result = solved(percentiles, quantity, posterior, tuple(probabilities), plan)
    values = iter(result.values.tolist())
    shaped: Grid = [[None if is_blank(item) else next(values) for item in row] for row in block.rows]
    labels = [f"at {each:g}" for each in probabilities]
    furthest = float(abs(special.ndtri(probabilities)).max())
    is_column = len(shaped) == len(labels) > 1 and len(shaped[0]) == 1
    return Findings(
        {"mean": result.mean, "sd": result.sd, "samples": result.samples, "evaluations": result.evaluations},
        warnings=lambda: [
            *of_model_functions(call, model, None, furthest, has_limit=False),
            *result.warnings,
        ],
        notes=[f"From {result.samples:,} weighted samples, seed {result.seed}."],
        grids={
            "value": shaped.copy,
            "ci": result.ci.tolist,
            "posterior": lambda: conditional.posterior_rows(model, plan),
        },
        row_labels={
            "ci": labels,
            "posterior": [row.name for row in model.table.rows],
            **({"value": labels} if is_column else {}),
        },
        result=result,
    )


REL_PERCENTILE = WorksheetFunction(
    "REL_PERCENTILE",
    "The value that any cell stays below with each probability, given any observed rows. It needs no limit.",
    (
        Parameter("cell", 'A cell that depends on the variables, or text such as "R-S".'),
        PARAMETERS[1],
        Parameter(
            "correlation", "A square range of correlations. Left empty, variables are independent.", True
        ),
        Parameter("probabilities", "One probability, such as 0.05, or a range of them."),
        Parameter("output", 'Left out, the percentiles. Or "status", "ci", "mean" or "sd".', True),
        replace(PARAMETERS[4], help='Text such as "seed=7", or a range of keys and values.'),
    ),
    _answer,
    outputs={
        "value": Output("percentile", "The percentiles, laid out as the probabilities are."),
        "ci": Output(
            "95% interval of each percentile",
            "The lower and upper 95% limits that sampling leaves, side by side, a row for each probability.",
            columns=columns("lower", "upper"),
        ),
        "mean": Output("mean", "The cell's mean, over the samples where it is a number."),
        "sd": Output("SD", "The cell's standard deviation, likewise."),
        "samples": sampling.OUTPUTS["samples"],
        **EVALUATIONS,
        "posterior": UPDATED["posterior"],
        **STATUS_AND_TRACE,
    },
    options={
        **{key: COMMON_OPTIONS[key] for key in ("correlation", "fixed", "strict")},
        "unused": replace(
            COMMON_OPTIONS["unused"],
            help="Whether a variable that the cell never reaches is allowed: ok by default.",
        ),
        "samples": Option(
            Count(FEWEST_SAMPLES, _MOST_SAMPLES), "An exact count, in place of a precision to reach."
        ),
        "seed": planning.OPTIONS["seed"],
    },
    default_output="value",
)
