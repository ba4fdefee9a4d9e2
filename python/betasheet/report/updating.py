"""What observed rows have changed: pf and each variable, before and after the evidence."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from betasheet.probability import Distribution
from betasheet.probability.student import LogStudentT, StudentT
from betasheet.reliability.functions import conditional, planning
from betasheet.reliability.model import Model
from betasheet.report.figures.canvas import attempted
from betasheet.report.figures.updating import before_and_after
from betasheet.report.gather import MethodRun, ReportedProblem
from betasheet.report.parts import Part, ReportTable
from betasheet.report.results import headline
from betasheet.sheet.output import Format
from betasheet.special import ndtri, normal_quantile
from betasheet.workbook.catalogue import CATALOGUE

HEADING = "Before and after the evidence"
_PREDICTIONS, _DEAR_PREDICTIONS = 20_000, 2_000


def updating(analysis: ReportedProblem) -> Part:
    """The part on an analysis that has observed rows."""
    model, runs = analysis.model, [run for run in analysis.direct if "posterior" in run.values]
    if model is None or model.observed is None or not runs:
        return Part("")  # the results say why there are none
    run = max(runs, key=lambda each: each.exactness)
    posterior = conditional.posterior_of(model, planning.read_plan(model, run.call))
    is_dear = any(state.nested for state in model.observed.compiled_with_g.functions)
    count = _DEAR_PREDICTIONS if is_dear else _PREDICTIONS
    random, evidence = np.random.default_rng(0), posterior.evidence
    predicted = evidence.predictions(random.standard_normal((evidence.joint.dimension, count)))
    before = {
        name: _real_moments(each)
        for name, each in zip(evidence.joint.names, evidence.joint.marginals, strict=True)
    }
    for observation, values in zip(evidence.observations, predicted, strict=True):
        if (values := values[np.isfinite(values)]).size:
            before[observation.name] = values.mean(), values.std()
    note = (
        "An observed row is of the quantity that the model predicts, without the reading's error. "
        f"Its values before the evidence are from {count:,} samples drawn for this table alone."
    )
    if any(isinstance(each, StudentT | LogStudentT) for each in evidence.joint.marginals):
        note += " The SD of Student's t includes its tail here, so it is above that of the inputs."
    header = ("Variable", "Mean before", "Mean after", "SD before", "SD after", "Shift, in SDs before")
    moments = ReportTable(header, list(_moments(model, run, before)), "tnnnnn", note=note)
    figure = attempted("The figure of the variables", partial(before_and_after, posterior, predicted, count))
    return Part(HEADING, (), [_probabilities(run), moments], [figure])


def _real_moments(variable: Distribution) -> tuple[float, float]:
    """The mean and SD as a sample shows them. The `sd` of Student's t is only its scale."""
    if not isinstance(variable, StudentT | LogStudentT):
        return variable.mean, variable.sd
    values = variable.from_normal(ndtri((np.arange(_PREDICTIONS) + 0.5) / _PREDICTIONS))
    return float(values.mean()), float(values.std())


def _probabilities(run: MethodRun) -> ReportTable:
    """pf before and after. The first is asked for as a cell would, so that it has its own warnings."""
    call, line = run.call, headline(run)
    prior = CATALOGUE[run.function].answer(
        replace(call, arguments={**call.arguments, "output": [["prior_pf"]]})
    )
    pf = prior.rows[0][0]
    beta = Format.INDEX.show(-normal_quantile(pf)) if isinstance(pf, float) and 0 < pf < 1 else ""
    told = {warning for result in run.results for warning in result.status.warnings}
    own = [text for text in (prior.status.error, *prior.status.warnings) if text and text not in told]
    rows = [["Before the evidence", beta, Format.PROBABILITY.show(pf)], ["After it", line.beta, line.pf]]
    return ReportTable(("", "β", "pf"), rows, "tnn", line.method, " ".join(own))


def _moments(model: Model, run: MethodRun, before: dict[str, tuple[float, float]]) -> Iterator[list[str]]:
    observed = {row.name for row in model.table.observed}
    for row, (mean, sd) in zip(model.table.rows, run.values["posterior"].rows, strict=True):
        first, spread = before.get(row.name, (math.nan, math.nan))
        if isinstance(mean, float) and isinstance(sd, float) and spread != 0:
            numbers = [_rounded(each) for each in (first, mean, spread, sd)]
            shift = f"{(mean - first) / spread:+z.2f}" if math.isfinite(spread) else ""
            yield [f"{row.name} (observed)" if row.name in observed else row.name, *numbers, shift]


def _rounded(number: float) -> str:
    """A sampled number to four figures, as more would be noise. Empty if there is none."""
    if not math.isfinite(number):
        return ""
    return f"{number:.0f}" if 1e3 <= abs(number) < 1e9 else f"{number:#.4g}"
