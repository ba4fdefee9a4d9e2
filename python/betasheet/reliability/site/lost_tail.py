"""The warning that a row takes its SD from a fit of few tests, but not the fit's Student's tail."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from betasheet import special
from betasheet.errors import InputError, NoSolution
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import mentions
from betasheet.formula.reader import CellReader
from betasheet.methods.form import form
from betasheet.methods.problem import Problem
from betasheet.methods.site.fit import SiteFit
from betasheet.probability import Distribution, Lognormal, Normal
from betasheet.probability.student import LogStudentT, StudentT
from betasheet.reliability.tables.variables import VariableRow
from betasheet.sheet.call import Call
from betasheet.sheet.solves import solved
from betasheet.sheet.tables.words import listed

_LEAST_LOSS, _LEAST_SHARE = 0.1, 0.03  # a loss of beta matters if it is more than both
_LEAST_AT_TARGET = 0.02
_HIGHEST_BETA = 4.7  # far beyond the usual targets, even hundreds of tests have a tail that shows
_OWN_JUDGEMENT = 1.5  # a spread that is so many times the fit's is mostly not from the tests
_GIVES_SD = re.compile(r'REL_FIT\(.*"(sd|variables)"', re.IGNORECASE | re.DOTALL)
_ARITHMETIC = frozenset(
    {"ROUND", "ROUNDUP", "CEILING", "SQRT", "SUMSQ", "ABS", "MAX", "REL_VARIANCE_REDUCTION"}
)


class _Layer(NamedTuple):
    """One variable of a fit."""

    mean: float
    sd: float
    freedom: float


def lost_tail(
    call: Call,
    fits: Sequence[SiteFit],
    rows: Collection[VariableRow],
    beta: float,
    problems: Sequence[Problem],
) -> Iterator[str]:
    """A warning if the tails that these rows drop matter at this beta.

    FORM measures the loss on the `problems`. With none, each row is taken to govern.
    """
    layers = [
        _Layer(*each)
        for fit in fits
        for each in zip(fit.mean.tolist(), fit.sd.tolist(), fit.freedom.tolist(), strict=True)
    ]
    beta = min(abs(beta), _HIGHEST_BETA) if math.isfinite(beta) else _HIGHEST_BETA
    target = float(call.options.get("target", 0))
    if all(math.isinf(layer.freedom) for layer in layers):
        return
    dropped = {row.name: freedom for row in rows if (freedom := _dropped_freedom(call.cells, row, layers))}
    if not dropped:
        return
    fewest = min(dropped.values())
    if not _matters(beta, -float(special.ndtri(special.stdtr(fewest, -beta))), target):
        return
    effect = "Few tests give a wider tail than this"
    if betas := _betas_by_form(problems, dropped):
        if not _matters(abs(betas[0]), abs(betas[1]), target):
            return
        effect = f"With them, FORM's beta is {betas[1]:.2f}, not {betas[0]:.2f}"
    takes = "takes its SD" if len(dropped) == 1 else "take their SDs"
    yield (
        f"{listed(list(dropped))} {takes} from REL_FIT, but not its degrees of freedom ({fewest:.3g}). "
        f'{effect}. Use the whole row of REL_FIT\'s output "variables".'
    )


def _matters(beta: float, with_tail: float, target: float) -> bool:
    least = _LEAST_AT_TARGET if with_tail < target <= beta else max(_LEAST_LOSS, _LEAST_SHARE * beta)
    return beta - with_tail > least


def _dropped_freedom(cells: CellReader, row: VariableRow, layers: Sequence[_Layer]) -> float | None:
    """The degrees of freedom of the layer that gives a row its spread, if the row has more."""
    own = row.role
    if not isinstance(own, Distribution) or own.is_constant:
        return None
    freedom = own.freedom if isinstance(own, StudentT | LogStudentT) else math.inf

    def widening(layer: _Layer) -> float:
        """The row's SD over the layer's, or the same for their COVs if that is nearer to 1."""
        ratio = own.sd / layer.sd
        of_covs = ratio * abs(layer.mean / own.mean) if layer.mean and own.mean else ratio
        return min(ratio, of_covs, key=lambda each: abs(math.log(each)))

    layer = next((layer for layer in layers if math.isclose(widening(layer), 1)), None)
    if layer is None and _reads_fitted_sd(cells, row):  # as when it is rounded or reduced
        narrow = (layer for layer in layers if widening(layer) < _OWN_JUDGEMENT)
        layer = min(narrow, key=lambda layer: abs(layer.mean - own.mean), default=None)
    return layer.freedom if layer and layer.freedom + 1 < freedom else None


def _reads_fitted_sd(cells: CellReader, row: VariableRow) -> bool:
    """Whether the row's SD or COV comes from a fit by plain arithmetic, other than by way of its Mean."""
    areas, seen = [cell.area for cell in (row.sd_cell, row.cov_cell) if cell], {row.mean_cell}
    for area in areas:  # grows as we go
        for cell, formula in cells.formulas(area).items():
            if cell in seen:
                continue
            seen.add(cell)
            if _GIVES_SD.search(formula.text):
                return True
            # What an IF or a lookup reads may be only a check that the inputs are complete.
            read = mentions(formula, Locator.of(cells))
            if all(call.name in _ARITHMETIC for call in read.calls):
                areas += read.areas
    return False


def _betas_by_form(problems: Sequence[Problem], dropped: dict[str, float]) -> tuple[float, float] | None:
    """The least beta as the rows stand, and with their tails. None if FORM cannot tell."""
    if not problems:
        return None
    joint = problems[0].joint
    marginals = dict(zip(joint.names, joint.marginals, strict=True))
    for name, freedom in dropped.items():
        own = marginals[name]
        if not isinstance(own, Normal | StudentT | Lognormal | LogStudentT):
            return None
        kind = StudentT if isinstance(own, Normal | StudentT) else LogStudentT
        marginals[name] = kind(own.mean, own.sd, freedom)
    try:
        widened = replace(joint, marginals=tuple(marginals.values()))
        return (
            min(solved(form, problem).beta for problem in problems),
            min(solved(form, replace(problem, joint=widened)).beta for problem in problems),
        )
    except (InputError, NoSolution):
        return None
